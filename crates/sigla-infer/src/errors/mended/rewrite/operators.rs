//! Operators, and what they group.

use sigla_syntax::Span;
use sigla_syntax::ast::{ExprKind as E, Literal, LiteralKind};

use super::{Rewriter, fix};
use crate::diagnostic::{Edit, Fix};
use crate::errors::mended::page::{is_index, rebracket, surround};
use crate::errors::phrases::Phrase;

const ARITHMETIC: [&str; 5] = ["+", "-", "*", "/", "~-"];

/// A call further from an operator than this many operands was not meant to take it.
const MOST_OPERANDS: usize = 16;

/// The two sides of an operator, a `::` or a comma.
fn operands(phrase: Phrase) -> Option<[Phrase; 2]> {
    if let Some(sides) = phrase.as_cons() {
        return Some(sides);
    }
    let is_binary = phrase.as_call().is_some_and(|call| call.is_binary());
    if !is_binary && !matches!(phrase.kind(), E::Tuple(_)) {
        return None;
    }
    let mut sides = phrase.parts().skip(usize::from(is_binary));
    Some([sides.next()?, sides.last()?])
}

fn is_formula(phrase: Phrase) -> bool {
    let operator = phrase.as_call().and_then(|call| call.callee.name());
    operator.is_some_and(|name| ARITHMETIC.contains(&name.trim_end_matches('.')))
}

impl Rewriter<'_> {
    pub(super) fn arithmetic(&self, phrase: Phrase, is_float: bool) -> Option<Fix> {
        let mut pending = vec![
            phrase
                .outwards()
                .take_while(|&outer| is_formula(outer))
                .last()?,
        ];
        let other_kind = if is_float {
            LiteralKind::Int
        } else {
            LiteralKind::Float
        };
        let mut edits = Vec::new();
        while let Some(part) = pending.pop() {
            match part.kind() {
                E::Literal(Literal(kind, _)) if kind == other_kind => {
                    edits.push(self.other_literal(part)?)
                }
                E::Apply(operator, _) if is_formula(part) => {
                    let written = self.page.slice(operator.span)?;
                    match written.strip_suffix('.') {
                        Some(plain) if !is_float => edits.push(Edit::replace(operator.span, plain)),
                        None if is_float => {
                            edits.push(Edit::replace(operator.span, format!("{written}.")))
                        }
                        _ => {}
                    }
                    pending.extend(part.parts().skip(1));
                }
                _ => {}
            }
        }
        let kind = if is_float { "float" } else { "int" };
        (edits.len() > 1).then(|| fix(format!("write the whole formula for `{kind}`"), edits))
    }

    pub(super) fn append(&self, phrase: Phrase) -> Option<Fix> {
        let ([_, last], E::Construct(operator, _)) = (phrase.as_cons()?, phrase.kind()) else {
            return None;
        };
        let mut edits = self.page.in_list(last);
        edits.push(Edit::replace(operator.span(), "@"));
        Some(fix(
            "`::` adds only at the front; to add at the end, append a list",
            edits,
        ))
    }

    pub(super) fn assign(&self, phrase: Phrase) -> Option<Fix> {
        let (operator, to) = match phrase.kind() {
            E::SetInstance(_, value) | E::SetField(_, _, value) => (
                self.page
                    .find(Span::new(phrase.span().start(), value.span.start()), "<-")?,
                ":=",
            ),
            _ => {
                let ([target, _], callee) = (operands(phrase)?, phrase.as_call()?.callee);
                let is_place = matches!(target.kind(), E::Field(..)) || is_index(target);
                if !is_place || !matches!(callee.name(), Some("=" | ":=")) {
                    return None;
                }
                (callee.span(), "<-")
            }
        };
        Some(fix(
            format!("assign with `{to}`"),
            vec![Edit::replace(operator, to)],
        ))
    }

    /// Makes an operation the argument of the function on its left.
    pub(super) fn regroup(&self, phrase: Phrase) -> Vec<Fix> {
        let Some([left, right]) = operands(phrase) else {
            return Vec::new();
        };
        let mut starts = Vec::new();
        if let Some(minus) = phrase
            .as_call()
            .map(|call| call.callee)
            .filter(|callee| callee.name() == Some("-"))
            && minus.span().end() == right.span().start()
            && minus.span().start() > left.span().end()
        {
            starts.push(minus.span().start());
        }
        for side in [1, 0] {
            let edge = std::iter::successors(Some(left), |&outer| {
                if self.page.is_bracketed(outer) {
                    return None;
                }
                Some(operands(outer)?[side])
            });
            starts.extend(
                edge.take(MOST_OPERANDS)
                    .last()
                    .and_then(|operand| self.last_argument(operand))
                    .map(Span::start),
            );
        }
        starts.dedup();
        let mut ends = vec![right.span().end()];
        if let Some(call) = right
            .as_call()
            .filter(|call| call.is_plain() && !self.page.is_bracketed(right))
        {
            ends.insert(0, call.callee.span().end());
        }
        let mut found = Vec::new();
        for start in starts {
            let brackets = ends
                .iter()
                .map(|&end| surround(Span::new(start, end), "(", ")"));
            found.extend(brackets.map(|edits| {
                fix(
                    "add parentheses, since a call binds more tightly than an operator",
                    edits,
                )
            }));
        }
        found
    }

    fn last_argument(&self, phrase: Phrase) -> Option<Span> {
        match phrase.kind() {
            _ if self.page.is_bracketed(phrase) => None,
            E::Construct(_, argument) | E::Variant(_, argument) => {
                argument.map(|argument| argument.span)
            }
            _ => phrase
                .as_call()
                .filter(|call| call.is_plain())?
                .args
                .last()
                .map(|(_, last)| last.span),
        }
    }

    pub(super) fn unnest(&self, phrase: Phrase) -> Option<Fix> {
        let (span, bare) = (phrase.span(), self.page.bare(phrase));
        let are_plain = phrase.as_call()?.is_plain() && phrase.passed()?.0.is_plain();
        (are_plain && bare != span).then(|| {
            fix(
                "remove the parentheses, which make one argument of these",
                rebracket(span, bare, "", ""),
            )
        })
    }
}
