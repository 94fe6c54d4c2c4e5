//! Another name, another way to write a constant, and wrappers.

use sigla_syntax::Span;
use sigla_syntax::ast::{ExprKind as E, Literal, LiteralKind};

use super::{Rewriter, fix};
use crate::diagnostic::{Edit, Fix, Wrapper, length};
use crate::errors::mended::page::{rebracket, surround};
use crate::errors::phrases::Phrase;

/// A phrase with more bytes than this is not wrapped: that would be no small change.
const LONGEST_WRAPPED: u32 = 200;
const MOST_VARIABLES: usize = 6;

/// How often the definition around a phrase has a name.
fn uses(phrase: Phrase, name: &str) -> usize {
    let whole = phrase.outwards().last().unwrap_or(phrase);
    whole
        .inwards()
        .filter(|other| other.name() == Some(name))
        .count()
}

impl Rewriter<'_> {
    pub(super) fn rename(&self, span: Span, phrase: Option<Phrase>, to: &str) -> Option<Fix> {
        let to = to.trim_start_matches('~');
        let name = match phrase.map(Phrase::kind) {
            Some(E::Var(path) | E::Construct(path, _)) => path.last().span,
            _ => self.page.last_word(span),
        };
        let text = match self.page.slice(name)? {
            "." => return None,
            "!" => format!("{to} "),
            written if written.starts_with('(') => format!("( {to} )"),
            _ => to.to_string(),
        };
        Some(fix(format!("use `{to}`"), vec![Edit::replace(name, text)]))
    }

    /// The variables in scope at a phrase that its neighbours do not name. Those that nothing uses
    /// come first.
    pub(super) fn spare_variables<'p>(&self, phrase: Phrase<'p>, neighbours: Span) -> Vec<&'p str> {
        let mut names: Vec<&str> = Vec::new();
        for local in phrase.locals().into_iter().take(4 * MOST_VARIABLES) {
            let name = phrase.symbols().text(local.kind);
            if !names.contains(&name) && self.page.words(neighbours, name).next().is_none() {
                names.push(name);
            }
        }
        names.sort_by_cached_key(|&name| uses(phrase, name) > 0);
        names.truncate(MOST_VARIABLES);
        names
    }

    pub(super) fn other_variables(&self, phrase: Phrase) -> Vec<Fix> {
        let is_operation =
            |outer: &Phrase| matches!(outer.kind(), E::Apply(..) | E::Construct(..) | E::Tuple(_));
        let neighbours = phrase
            .parent()
            .filter(is_operation)
            .unwrap_or(phrase)
            .span();
        let mut names = self.spare_variables(phrase, neighbours);
        // The only use of a variable gives way only to one that has none.
        if uses(phrase, phrase.name().unwrap_or_default()) == 1 && phrase.is_local() {
            names.retain(|name| uses(phrase, name) == 0);
        }
        names
            .into_iter()
            .filter_map(|name| self.rename(phrase.span(), Some(phrase), name))
            .collect()
    }

    pub(super) fn wrap(&self, phrase: Phrase, wrapper: &Wrapper) -> Option<Fix> {
        let (page, span) = (self.page, phrase.span());
        if length(span) > LONGEST_WRAPPED {
            return None;
        }
        let (before, after) = wrapper.pattern.rsplit_once('_')?;
        let is_function = before.starts_with("fun");
        let (has_inner, has_outer) = match before {
            "[" => return Some(fix(wrapper.advice, page.in_list(phrase))),
            "!" => (
                !page.is_atom(phrase)
                    || matches!(phrase.kind(), E::Field(..) | E::Apply(..))
                        && !page.is_bracketed(phrase),
                false,
            ),
            _ if is_function
                && page.bare(phrase) != span
                && !matches!(phrase.kind(), E::Annotated(..)) =>
            {
                return Some(fix(
                    wrapper.advice,
                    vec![Edit::insert(page.bare(phrase).start(), before)],
                ));
            }
            _ if is_function => (false, phrase.bound().is_none()),
            "" if phrase.as_call().is_some_and(|call| call.is_plain()) => return None,
            _ => (!page.is_atom(phrase), page.needs_atom(phrase)),
        };
        let (mut before, mut after) = (before.to_string(), after.to_string());
        if has_inner {
            before.push('(');
            after.insert(0, ')');
        }
        if has_outer {
            before.insert(0, '(');
            after.push(')');
        }
        Some(fix(wrapper.advice, surround(span, &before, &after)))
    }

    pub(super) fn unwrap(&self, phrase: Phrase) -> Option<Fix> {
        let inner = phrase.parts().last()?;
        let message = match phrase.kind() {
            E::List(_) => "remove the list brackets",
            E::Apply(..) => "remove the `!`",
            _ => "remove the `Some`",
        };
        let stands_alone = phrase.bound().is_some()
            || phrase.parent().is_some_and(|parent| {
                matches!(parent.kind(), E::Fun(..) | E::Match(..) | E::If(..))
            });
        let is_safe =
            self.page.is_atom(inner) || stands_alone && matches!(inner.kind(), E::Apply(..));
        let (before, after) = if is_safe { ("", "") } else { ("(", ")") };
        Some(fix(
            message,
            rebracket(phrase.span(), inner.span(), before, after),
        ))
    }

    pub(super) fn respell(&self, phrase: Phrase) -> Option<Fix> {
        let bare = self.page.bare(phrase);
        let within = |width| Span::new(bare.start() + width, bare.end() - width);
        match phrase.kind() {
            E::List(_) => Some(fix(
                "make it an array",
                rebracket(bare, within(1), "[|", "|]"),
            )),
            E::Array(_) if length(bare) >= 4 => {
                Some(fix("make it a list", rebracket(bare, within(2), "[", "]")))
            }
            _ => {
                let edit = self.other_literal(phrase)?;
                Some(fix(format!("write `{}`", edit.text), vec![edit]))
            }
        }
    }

    /// The same number as a float or as an integer, or the same character in other quotes.
    pub(super) fn other_literal(&self, phrase: Phrase) -> Option<Edit> {
        let E::Literal(Literal(kind, value)) = phrase.kind() else {
            return None;
        };
        let span = self.page.bare(phrase);
        let written = self.page.slice(span)?;
        let is_decimal = |digits: &str| {
            digits
                .bytes()
                .all(|byte| byte.is_ascii_digit() || b"-_ ".contains(&byte))
        };
        let text = match kind {
            LiteralKind::Int if is_decimal(written) => format!("{}.0", written.trim_end()),
            LiteralKind::Float => {
                let (whole, fraction) = written.split_once('.')?;
                fraction
                    .bytes()
                    .all(|digit| digit == b'0')
                    .then(|| whole.to_string())?
            }
            LiteralKind::Char => format!("\"{}\"", written.strip_prefix('\'')?.strip_suffix('\'')?),
            LiteralKind::String if value.len() == 1 => {
                format!("'{}'", written.strip_prefix('"')?.strip_suffix('"')?)
            }
            _ => return None,
        };
        Some(Edit::replace(span, text))
    }

    pub(super) fn separate(&self, list: Phrase) -> Option<Fix> {
        let tuple = list
            .parts()
            .next()
            .filter(|&tuple| !self.page.is_bracketed(tuple))?;
        let parts: Vec<Span> = tuple.parts().map(Phrase::span).collect();
        let mut edits = Vec::new();
        for [left, right] in parts.array_windows() {
            edits.push(Edit::replace(
                self.page.find(Span::new(left.end(), right.start()), ",")?,
                ";",
            ));
        }
        Some(fix(
            "separate the elements with `;`, since `,` makes one tuple",
            edits,
        ))
    }

    pub(super) fn swap_parts(&self, phrase: Phrase, one: usize, other: usize) -> Option<Fix> {
        let parts: Vec<Phrase> = phrase
            .as_cons()
            .map_or_else(|| phrase.parts().collect(), Vec::from);
        let message = match phrase.kind() {
            E::Tuple(_) => "swap these two components",
            _ => "put the element before the `::`, and the list after it",
        };
        Some(fix(
            message,
            self.exchange(parts.get(one)?.span(), parts.get(other)?.span())?,
        ))
    }
}
