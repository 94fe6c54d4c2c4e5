//! Which tokens of a rewriter's output are the user's own.
//!
//! A rewriter prints its whole tree again: it drops comments, adds brackets, and puts generated items
//! between the user's. With the brackets left out, the user's code is still long runs of the same
//! tokens, and a diff finds those.

use imara_diff::{Algorithm, Diff, InternedInput};
use sigla_syntax::token_spans;

use super::Located;
use crate::Span;

/// What a printer adds or drops as it pleases.
const LAYOUT: &[&[u8]] = &[b"(", b")", b"begin", b"end", b";;", b";", b"|"];

pub(super) struct Alignment {
    written: Vec<Span>,
    /// For each token of the output, its place and the position of the written one that it is.
    output: Vec<(Span, Option<usize>)>,
}

fn slice(text: &[u8], span: Span) -> &[u8] {
    &text[span.start() as usize..span.end() as usize]
}

fn tokens(text: &[u8]) -> Vec<Span> {
    let mut spans = token_spans(text);
    spans.retain(|&span| !LAYOUT.contains(&slice(text, span)));
    spans
}

/// An item that is added before `let x` starts with `let` too, and a diff may take either for the
/// user's. The later one is.
fn move_additions_up(output: &mut [(Span, Option<usize>)], text: &[u8]) {
    let mut next = 0;
    while next < output.len() {
        let mut start = next;
        let added = output[start..].iter().take_while(|token| token.1.is_none());
        let mut end = start + added.count();
        next = end + 1;
        while 0 < start && start < end {
            let (before, partner) = output[start - 1];
            if partner.is_none() || slice(text, before) != slice(text, output[end - 1].0) {
                break;
            }
            output[start - 1].1 = None;
            output[end - 1].1 = partner;
            start -= 1;
            end -= 1;
        }
    }
}

impl Alignment {
    pub fn new(own: &[u8], expanded: &[u8]) -> Self {
        let (written, output) = (tokens(own), tokens(expanded));
        let mut input = InternedInput::default();
        input.update_before(written.iter().map(|&span| slice(own, span)));
        input.update_after(output.iter().map(|&span| slice(expanded, span)));
        let diff = Diff::compute(Algorithm::Histogram, &input);
        let mut kept = (0..written.len()).filter(|&index| !diff.is_removed(index as u32));
        let mut paired = Vec::new();
        for (index, span) in output.into_iter().enumerate() {
            let partner = if diff.is_added(index as u32) {
                None
            } else {
                kept.next()
            };
            paired.push((span, partner));
        }
        move_additions_up(&mut paired, expanded);
        Alignment {
            written,
            output: paired,
        }
    }

    pub fn locate(&self, span: Span) -> Located<'static> {
        let first = self
            .output
            .partition_point(|(own, _)| own.end() <= span.start());
        let end = self
            .output
            .partition_point(|(own, _)| own.start() < span.end())
            .max(first);
        let partner = |&(_, partner): &(Span, Option<usize>)| partner;
        let within = &self.output[first..end];
        if let (Some(start), Some(last)) = (
            within.iter().find_map(partner),
            within.iter().rev().find_map(partner),
        ) {
            return Located::Written(self.written[start].to(self.written[last]));
        }
        // It stands where the written tokens between its neighbours did, or else after the one before.
        let before = self.output[..first].iter().rev().find_map(partner);
        let after = self.output[end..]
            .iter()
            .find_map(partner)
            .unwrap_or(self.written.len());
        let replaced = &self.written[before.map_or(0, |before| before + 1)..after];
        let near = self
            .written
            .get(before.unwrap_or(0))
            .copied()
            .unwrap_or_default();
        Located::Generated(match replaced {
            [] => near,
            [only] => *only,
            [start, .., last] => start.to(*last),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OWN: &str = "type t = A | B [@@deriving show]\n(* why *)\nlet size x = begin 1 + name x end\nlet c = [%colour \"red\"] + 2";
    const OUTPUT: &str = "type t =\n | A\n | B [@@deriving show]\nlet rec show x = match x with | A -> \"A\" | B -> name_of x\nlet size x = 1 + (name x)\nlet c = (Rgb 255) + 2";

    /// The written text for some of the output, and whether it is the same code.
    fn origin(part: &str) -> (&'static str, bool) {
        let start = OUTPUT.find(part).unwrap() as u32;
        let located = Alignment::new(OWN.as_bytes(), OUTPUT.as_bytes())
            .locate(Span::new(start, start + part.len() as u32));
        let (Located::Written(span) | Located::Generated(span)) = located else {
            panic!("there is no other file");
        };
        (
            &OWN[span.start() as usize..span.end() as usize],
            matches!(located, Located::Written(_)),
        )
    }

    #[test]
    fn written_code_is_found_again() {
        assert_eq!(origin("(name x)"), ("name x", true));
        assert_eq!(origin("+ 2"), ("+ 2", true));
    }

    #[test]
    fn generated_code_points_at_what_it_was_made_from() {
        assert_eq!(origin("(Rgb 255)"), ("[%colour \"red\"]", false));
        assert_eq!(origin("name_of"), ("]", false));
    }
}
