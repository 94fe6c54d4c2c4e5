//! Format strings.
//!
//! A format is a chain of pieces, each a constructor of the format type. Their types are in the
//! unit `Sigla_formats`.

use sigla_abbrev::{Ctor, deep};
use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{Literal, LiteralKind};
use sigla_systemf::{Term, TermKind};

use super::Rules;
use crate::diagnostic::Code;
use crate::store::{Body, Entity, ModulePath, ValueId};

struct Piece<'s> {
    /// That of its constructor.
    name: &'static str,
    /// Up to the end of the conversion.
    text: &'s [u8],
    /// The format between `%{` and `%}`.
    inner: Vec<Piece<'s>>,
}

impl<'s> Piece<'s> {
    fn plain(name: &'static str, text: &'s [u8]) -> Self {
        Piece {
            name,
            text,
            inner: Vec::new(),
        }
    }
}

const DEEPEST: usize = 6;

impl<'a, 's> Rules<'a, 's> {
    /// A string is a format where the type expected is known to be one.
    pub(super) fn string(&'a self, literal: Literal<'s>, span: Span, ty: Ty<'a>) -> Co<'a, Term> {
        let Literal(_, text) = literal;
        self.inspect(move || match self.c.head(ty) {
            Some(head) if self.is_format(head) => match pieces(&mut { text }, None, 0) {
                Ok(pieces) => self.format(&pieces, span, ty),
                Err((code, message)) => self.refuse(code, span, message),
            },
            None if text.contains(&b'%') => {
                self.report.guess();
                self.literal(literal, ty)
            }
            _ => self.literal(literal, ty),
        })
    }

    fn is_format(&self, head: Ctor) -> bool {
        let store = self.store;
        if store.types.name(head) != "format6" {
            return false;
        }
        match store
            .decl(head)
            .and_then(|decl| decl.home)
            .map(|home| store.modules[home].path)
        {
            Some(ModulePath::Unit(unit)) => {
                store.interfaces.name(unit).name == "CamlinternalFormatBasics"
            }
            _ => false,
        }
    }

    /// The function that builds a piece of this name.
    fn piece_function(&self, name: &str) -> Option<ValueId> {
        let store = self.store;
        let Body::Structure(pieces) =
            store.body(store.unit_module(store.interfaces.find("Sigla_formats")?))
        else {
            return None;
        };
        match store.lookup(pieces, Namespace::Value, store.symbols.intern(name))? {
            Entity::Value(function) if store.value(function).doubt.is_none() => Some(function),
            _ => None,
        }
    }

    fn format(&'a self, pieces: &[Piece<'s>], span: Span, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f, store) = (self.c, self.f, self.store);
        let [Piece { name, text, inner }, rest @ ..] = pieces else {
            return self.hole();
        };
        let found = self
            .piece_function(name)
            .map(|function| (function, store.types.args(store.value(function).scheme)));
        let Some((function, &[payload, _])) = found else {
            return self.unsupported(span, "formats without the standard library");
        };
        // After the text come copies of the inner format, then the rest.
        let types = self.fresh_list(store.types.args(payload).len().max(1));
        let parts = c.all(types.iter().enumerate().map(|(index, &ty)| match index {
            0 => self.literal(Literal(LiteralKind::String, text), ty),
            _ => deep(|| {
                self.format(
                    if index + 1 == types.len() {
                        rest
                    } else {
                        inner
                    },
                    span,
                    ty,
                )
            }),
        }));
        let payload = if let [only] = types {
            *only
        } else {
            c.apply(store.tuple(types.len()), types)
        };
        let result = c.fresh();
        let tag = self.env.discipline.value(
            self,
            store.as_tag(function),
            span,
            c.apply(store.predefined.tag, &[payload, result]),
        );
        tag.and(parts)
            .also(c.equal(ty, result))
            .map(move |(tag, parts)| {
                f.term(TermKind::Inject(
                    tag,
                    Some(if let [only] = parts[..] {
                        only
                    } else {
                        f.term(TermKind::Tuple(parts.into()))
                    }),
                ))
            })
    }
}

/// Reads pieces up to the end of the text, or to `%` and `close`. The last one is the end of the
/// format.
fn pieces<'s>(
    text: &mut &'s [u8],
    close: Option<u8>,
    depth: usize,
) -> Result<Vec<Piece<'s>>, (Code, String)> {
    let mut found = Vec::new();
    let mut start = *text;
    let bad = |message: String| Err((Code::Format, format!("this format is malformed: {message}")));
    loop {
        let Some(percent) = text.iter().position(|&byte| byte == b'%') else {
            found.push(Piece::plain("finish", start));
            return close.map_or(Ok(found), |close| {
                bad(format!("`%{}` is missing", char::from(close)))
            });
        };
        *text = &text[percent + 1..];
        let flags = text
            .iter()
            .take_while(|byte| b"_-+ #0123456789.*".contains(byte))
            .count();
        let (flags, after) = text.split_at(flags);
        let (name, width) = match after {
            [] => return bad("it ends in the middle of a conversion".into()),
            [b'l', b'd' | b'i' | b'u' | b'x' | b'X' | b'o', ..] => (Some("int32"), 2),
            [b'L', b'd' | b'i' | b'u' | b'x' | b'X' | b'o', ..] => (Some("int64"), 2),
            [b'n', b'd' | b'i' | b'u' | b'x' | b'X' | b'o', ..] => (Some("nativeint"), 2),
            [
                b'd' | b'i' | b'u' | b'x' | b'X' | b'o' | b'l' | b'n' | b'L' | b'N',
                ..,
            ] => (Some("int"), 1),
            [b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H', ..] => (Some("float"), 1),
            [b's' | b'S', ..] => (Some("string"), 1),
            [b'c' | b'C', ..] => (Some("char"), 1),
            [b'b' | b'B', ..] => (Some("bool"), 1),
            [b'a', ..] => (Some("printer"), 1),
            [b't', ..] => (Some("action"), 1),
            [b'r', ..] => (Some("reader"), 1),
            [b'{', ..] => (Some("format"), 1),
            [b'(', ..] => (Some("substitution"), 1),
            [b'!' | b'%' | b'@' | b',', ..] => (None, 1),
            [b'[', set @ ..] => {
                let first = 1 + usize::from(set.starts_with(b"^"));
                let Some(length) = set.iter().skip(first).position(|&byte| byte == b']') else {
                    return bad("`]` is missing".into());
                };
                (Some("string"), first + length + 2)
            }
            [closing, rest @ ..] if Some(*closing) == close => {
                *text = rest;
                found.push(Piece::plain("finish", &start[..start.len() - rest.len()]));
                return Ok(found);
            }
            [other, ..] => return bad(format!("`%{}` is not a conversion", other.escape_ascii())),
        };
        *text = &after[width..];
        let own = &start[..start.len() - text.len()];
        let skipped = flags.contains(&b'_');
        let stars = flags.iter().filter(|&&byte| byte == b'*').count();
        let mut inner = Vec::new();
        if let Some(nested @ ("format" | "substitution")) = name {
            inner = if depth < DEEPEST {
                pieces(
                    text,
                    Some(if nested == "format" { b'}' } else { b')' }),
                    depth + 1,
                )?
            } else {
                Vec::new()
            };
            if inner.is_empty()
                || nested == "substitution"
                    && inner
                        .iter()
                        .any(|piece| matches!(piece.name, "printer" | "reader" | "skipped_reader"))
            {
                return Err((
                    Code::Unsupported,
                    "formats that nest `%a` or `%r` in `%(`, or nest very deep, are not supported"
                        .into(),
                ));
            }
        }
        let name = match name {
            _ if stars > 0
                && (skipped
                    || after[0] == b'['
                    || matches!(name, Some("char" | "format" | "substitution"))) =>
            {
                return bad("`*` is not allowed here".into());
            }
            Some("printer" | "action") if skipped => return bad("`_` is not allowed here".into()),
            Some("reader") if skipped => "skipped_reader",
            Some("substitution") if skipped => "skipped_substitution",
            Some(name) if !skipped => name,
            _ => continue,
        };
        let widths = match name {
            "printer" | "action" | "reader" => 0,
            "string" | "bool" => stars.min(1),
            _ => stars,
        };
        found.extend(std::iter::repeat_with(|| Piece::plain("int", b"")).take(widths));
        found.push(Piece {
            name,
            text: own,
            inner,
        });
        start = *text;
    }
}
