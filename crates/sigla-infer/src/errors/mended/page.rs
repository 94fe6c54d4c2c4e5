//! The text of phrases, and where they need brackets.

use sigla_syntax::Span;
use sigla_syntax::ast::ExprKind as E;

use crate::diagnostic::Edit;
use crate::errors::phrases::Phrase;

#[derive(Clone, Copy)]
pub(super) struct Page<'t> {
    pub text: &'t [u8],
}

impl<'t> Page<'t> {
    /// There is none if it is not UTF-8, which the text of an edit must be.
    pub fn slice(self, span: Span) -> Option<&'t str> {
        std::str::from_utf8(self.bytes(span)).ok()
    }

    pub fn bytes(self, span: Span) -> &'t [u8] {
        self.text
            .get(span.start() as usize..span.end() as usize)
            .unwrap_or_default()
    }

    /// The first place of some characters within a span.
    pub fn find(self, within: Span, wanted: &str) -> Option<Span> {
        let mut windows = self.bytes(within).windows(wanted.len());
        let start = within.start() + windows.position(|window| window == wanted.as_bytes())? as u32;
        Some(Span::new(start, start + wanted.len() as u32))
    }

    /// Where a name stands within a span as a word of its own.
    pub fn words(self, within: Span, name: &str) -> impl Iterator<Item = u32> {
        let mut offset = within.start();
        self.bytes(within)
            .split(|&byte| !is_in_word(byte))
            .filter_map(move |word| {
                let start = offset;
                offset += word.len() as u32 + 1;
                (word == name.as_bytes()).then_some(start)
            })
    }

    /// The name that a span ends with.
    pub fn last_word(self, span: Span) -> Span {
        let count = self
            .bytes(span)
            .iter()
            .rev()
            .take_while(|&&byte| is_in_word(byte))
            .count();
        if count == 0 {
            span
        } else {
            Span::new(span.end() - count as u32, span.end())
        }
    }

    /// Names for new variables, which do not occur within a span.
    pub fn fresh_names(self, within: Span) -> impl Iterator<Item = String> {
        let usual = ["x", "y", "z"].into_iter().map(String::from);
        let names = usual.chain((1..).map(|number| format!("x{number}")));
        names.filter(move |name| self.words(within, name).next().is_none())
    }

    /// Whether its span starts and ends with parentheses of its own, or with `begin` and `end`.
    pub fn is_bracketed(self, phrase: Phrase) -> bool {
        let span = phrase.span();
        let text = self.bytes(span);
        let after_begin = text.strip_prefix(b"begin").and_then(<[u8]>::first);
        let opens = text.starts_with(b"(") || after_begin.is_some_and(|&next| !is_in_word(next));
        let is_own = |part: Phrase| part.span() == span || part.span().start() > span.start();
        opens && phrase.inwards().all(is_own)
    }

    /// Its span without its own parentheses.
    pub fn bare(self, phrase: Phrase) -> Span {
        let span = phrase.span();
        if self.bytes(span).starts_with(b"(") && self.is_bracketed(phrase) {
            return Span::new(span.start() + 1, span.end() - 1);
        }
        span
    }

    /// Whether it can be an argument as it stands.
    pub fn is_atom(self, phrase: Phrase) -> bool {
        self.is_bracketed(phrase)
            || match phrase.kind() {
                E::Literal(_) => !self.bytes(phrase.span()).starts_with(b"-"),
                E::Var(_)
                | E::List(_)
                | E::Array(_)
                | E::Record(..)
                | E::Field(..)
                | E::Send(..) => true,
                E::Construct(_, argument) | E::Variant(_, argument) => argument.is_none(),
                _ => phrase
                    .as_call()
                    .is_some_and(|call| call.callee.name() == Some("!") || is_index(phrase)),
            }
    }

    /// Whether an application in its place would need brackets.
    pub fn needs_atom(self, phrase: Phrase) -> bool {
        let Some(parent) = phrase.parent() else {
            return false;
        };
        match parent.kind() {
            E::Apply(..) if is_index(parent) => phrase.span().start() == self.bare(parent).start(),
            E::Apply(..) => parent.as_call().is_some_and(|call| call.is_prefix()),
            E::SetField(record, ..) | E::Record(Some(record), _) => record.span == phrase.span(),
            E::Construct(..)
            | E::Variant(..)
            | E::Field(..)
            | E::Send(..)
            | E::Assert(_)
            | E::Lazy(_) => true,
            _ => false,
        }
    }

    /// Its text, fit to be an argument.
    pub fn atom(self, phrase: Phrase) -> Option<String> {
        let text = self.slice(phrase.span())?;
        Some(if self.is_atom(phrase) {
            text.into()
        } else {
            format!("({text})")
        })
    }

    /// Puts it into list brackets, which take the place of parentheses that it no longer needs.
    pub fn in_list(self, phrase: Phrase) -> Vec<Edit> {
        let (span, bare) = (phrase.span(), self.bare(phrase));
        if bare == span
            || matches!(
                phrase.kind(),
                E::Tuple(_) | E::Sequence(..) | E::Annotated(..)
            )
        {
            return surround(span, "[", "]");
        }
        rebracket(span, bare, "[", "]")
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'')
}

/// Whether it is written `a.(i)` or `s.[i]`.
pub(super) fn is_index(phrase: Phrase) -> bool {
    phrase
        .as_call()
        .is_some_and(|call| !call.is_prefix() && !call.is_binary())
}

pub(super) fn surround(span: Span, before: &str, after: &str) -> Vec<Edit> {
    let both = [
        Edit::insert(span.start(), before),
        Edit::insert(span.end(), after),
    ];
    both.into_iter()
        .filter(|edit| !edit.text.is_empty())
        .collect()
}

/// Other text in place of what `outer` has on each side of `inner`.
pub(super) fn rebracket(outer: Span, inner: Span, before: &str, after: &str) -> Vec<Edit> {
    let both = [
        Edit::replace(Span::new(outer.start(), inner.start()), before),
        Edit::replace(Span::new(inner.end(), outer.end()), after),
    ];
    let changes = |edit: &Edit| !edit.text.is_empty() || edit.span.start() < edit.span.end();
    both.into_iter().filter(changes).collect()
}
