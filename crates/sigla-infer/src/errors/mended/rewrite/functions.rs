//! The parameters of functions, and the cases of matches.

use sigla_syntax::Span;
use sigla_syntax::ast::{Case, ExprKind as E, Label, Pattern, PatternKind as P};

use super::{Rewriter, fix};
use crate::diagnostic::{Edit, Fix, Forwarded};
use crate::errors::mended::page::{rebracket, surround};
use crate::errors::phrases::Phrase;

const MOST_PARAMETERS: usize = 4;
const MOST_CASES: usize = 8;

/// The parameters without a label that a function starts with.
pub(super) fn parameters<'p>(function: Phrase<'p>) -> Vec<&'p Pattern<'p>> {
    let mut found = Vec::new();
    let mut rest = function.expr();
    while let E::Fun(param, body) = rest.kind
        && param.label == Label::None
        && found.len() < MOST_PARAMETERS
    {
        found.push(&param.pattern);
        rest = body;
    }
    found
}

fn cases<'p>(phrase: Phrase<'p>) -> &'p [Case<'p>] {
    match phrase.kind() {
        E::Match(_, cases) | E::Try(_, cases) | E::Function(cases) => cases,
        _ => &[],
    }
}

/// The head of a pattern that is written with `::`.
fn first_of_cons<'p>(pattern: &Pattern<'p>) -> Option<&'p Pattern<'p>> {
    match pattern.kind {
        P::Construct(
            path,
            Some(Pattern {
                kind: P::Tuple([head, _]),
                ..
            }),
        ) if head.span.end() <= path.span().start() => Some(head),
        _ => None,
    }
}

impl Rewriter<'_> {
    pub(super) fn curry(&self, function: Phrase) -> Vec<Fix> {
        let params = parameters(function);
        let mut found = Vec::new();
        for param in &params {
            if let P::Tuple(parts) = param.kind
                && let Some(texts) = parts
                    .iter()
                    .map(|part| self.page.slice(part.span))
                    .collect::<Option<Vec<_>>>()
            {
                found.push(fix(
                    "take these one by one, and not as a tuple",
                    vec![Edit::replace(param.span, texts.join(" "))],
                ));
            }
        }
        if let [first, .., last] = params[..] {
            let mut edits = surround(first.span.to(last.span), "(", ")");
            edits.extend(
                params[..params.len() - 1]
                    .iter()
                    .map(|param| Edit::insert(param.span.end(), ",")),
            );
            found.push(fix("take these as one tuple", edits));
        }
        found
    }

    pub(super) fn swap_parameters(&self, function: Phrase) -> Vec<Fix> {
        let params = parameters(function);
        let each = params
            .array_windows()
            .filter_map(|[one, other]| self.exchange(one.span, other.span));
        each.map(|edits| fix("swap these two parameters", edits))
            .collect()
    }

    pub(super) fn expand(&self, function: Phrase, forwarded: &[Forwarded]) -> Option<Fix> {
        let mut names = self.page.fresh_names(function.span());
        let (mut params, mut args) = (Vec::new(), Vec::new());
        for Forwarded { label, keeps_label } in forwarded {
            let param = label.clone().or_else(|| names.next())?;
            args.push(if *keeps_label {
                param.clone()
            } else {
                param.trim_start_matches(['~', '?']).to_string()
            });
            params.push(param);
        }
        let (params, args) = (params.join(" "), args.join(" "));
        let inner = if function.as_call().is_some_and(|call| call.is_plain()) {
            self.page.bare(function)
        } else {
            function.span()
        };
        let edits = rebracket(
            function.span(),
            inner,
            &format!("(fun {params} -> "),
            &format!(" {args})"),
        );
        Some(fix("pass a function that calls it", edits))
    }

    pub(super) fn rebracket_patterns(&self, phrase: Phrase) -> Option<Fix> {
        let (mut removed, mut added) = (Vec::new(), Vec::new());
        for Case { pattern, .. } in cases(phrase) {
            if let P::List([only]) = pattern.kind
                && first_of_cons(only).is_some()
            {
                removed.extend(rebracket(pattern.span, only.span, "", ""));
            }
            let first = match pattern.kind {
                P::Tuple([first, ..]) => Some(first),
                _ => first_of_cons(pattern),
            };
            if let Some(P::Construct(_, Some(inner)) | P::Variant(_, Some(inner))) =
                first.map(|first| first.kind)
            {
                added.extend(surround(
                    Span::new(inner.span.start(), pattern.span.end()),
                    "(",
                    ")",
                ));
            }
        }
        if !removed.is_empty() {
            return Some(fix(
                "remove the brackets, which match a list of one list",
                removed,
            ));
        }
        (!added.is_empty()).then(|| {
            fix(
                "add parentheses, since a constructor binds more tightly than `::` and `,`",
                added,
            )
        })
    }

    pub(super) fn close_match(&self, inner: Phrase) -> Vec<Fix> {
        let span = inner.span();
        let mut ending_here = inner.outwards().take_while(|outer| {
            outer.span().end() == span.end() && !self.page.is_bracketed(*outer)
        });
        if !ending_here.any(|outer| {
            outer.parent().is_some_and(|parent| {
                cases(parent)
                    .last()
                    .is_some_and(|last| last.body.span == outer.span())
            })
        }) {
            return Vec::new();
        }
        let own = cases(inner).iter().rev().skip(1).take(MOST_CASES);
        let close = |case: &Case| surround(Span::new(span.start(), case.body.span.end()), "(", ")");
        own.map(|case| {
            fix(
                "put the inner match in parentheses, so that it does not take the later cases",
                close(case),
            )
        })
        .collect()
    }
}
