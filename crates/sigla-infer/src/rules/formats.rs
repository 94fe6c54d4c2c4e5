//! Format strings.
//!
//! A format is a chain of pieces, each a constructor of the format type. Their types are in the unit `Sigla_formats`.

use sigla_abbrev::{Ctor, Shape, deep};
use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{Literal, LiteralKind};
use sigla_systemf::{Term, TermKind};

use super::Rules;
use crate::Code;
use crate::entities::{Entity, ModulePath, Value};

/// The constructor's name, the text up to the end of the conversion, and the format between `%{` and `%}`.
struct Piece<'s>(&'static str, &'s [u8], Vec<Piece<'s>>);

const DEEPEST: usize = 6;

impl<'a, 's> Rules<'a, 's> {
    /// A string is a format where the type expected is known to be one.
    pub(super) fn string(&'a self, literal: Literal<'s>, span: Span, ty: Ty<'a>) -> Co<'a, Term> {
        self.inspect(move || {
            if !self.c.head(ty).is_some_and(|head| self.is_format(head)) {
                return self.literal(literal, ty);
            }
            match pieces(&mut { literal.1 }, None, 0) {
                Ok(pieces) => self.format(&pieces, span, ty),
                Err((code, message)) => self.refuse(code, span, message),
            }
        })
    }

    fn is_format(&self, head: Ctor) -> bool {
        let home = self.cx.decl(head).filter(|_| self.cx.types.name(head) == "format6").and_then(|decl| decl.home);
        home.is_some_and(|home| matches!(self.cx.modules[home].path, ModulePath::Unit(unit) if self.text(unit) == "CamlinternalFormatBasics"))
    }

    fn format(&'a self, pieces: &[Piece<'s>], span: Span, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f, cx) = (self.c, self.f, self.cx);
        let [Piece(name, text, inner), rest @ ..] = pieces else { return self.hole() };
        let unit = cx.library_unit(cx.arena.intern("Sigla_formats"));
        let Some(Entity::Value(value)) = unit.and_then(|unit| cx.member(unit, Namespace::Value, cx.arena.intern(name)))
        else {
            return self.unsupported(span, "formats without the standard library");
        };
        let Shape::Apply(_, sides @ &[payload, _]) = cx.types.shape(cx.values[value].scheme) else {
            return self.hole();
        };
        let as_tag = || cx.values.add(Value { scheme: cx.apply(cx.predefined.tag, sides), ..cx.values[value].clone() });
        let value = *cx.format_tags.borrow_mut().entry(value).or_insert_with(as_tag);
        // After the text come copies of the inner format, then the rest.
        let types = self.fresh_list(cx.types.args(payload).len().max(1));
        let parts = c.all(types.iter().enumerate().map(|(index, &ty)| match index {
            0 => self.literal(Literal(LiteralKind::String, text), ty),
            _ => deep(|| self.format(if index + 1 == types.len() { rest } else { inner }, span, ty)),
        }));
        let payload = if let [only] = types { *only } else { c.apply(cx.tuple(types.len()), types) };
        let result = c.fresh();
        let tag = self.value(value, c.apply(cx.predefined.tag, &[payload, result]));
        tag.and(parts).also(c.equal(ty, result)).map(move |(tag, parts)| {
            f.term(TermKind::Inject(
                tag,
                Some(if let [only] = parts[..] { only } else { f.term(TermKind::Tuple(parts.into())) }),
            ))
        })
    }
}

/// Reads pieces up to the end of the text, or to `%` and `close`. The last one is the end of the format.
fn pieces<'s>(text: &mut &'s [u8], close: Option<u8>, depth: usize) -> Result<Vec<Piece<'s>>, (Code, String)> {
    let (mut found, mut start) = (Vec::new(), *text);
    let bad = |message: String| Err((Code::Format, format!("this format is malformed: {message}")));
    loop {
        let Some(percent) = text.iter().position(|&byte| byte == b'%') else {
            found.push(Piece("finish", start, Vec::new()));
            return close.map_or(Ok(found), |close| bad(format!("`%{}` is missing", char::from(close))));
        };
        *text = &text[percent + 1..];
        let flags = text.iter().take_while(|byte| b"_-+ #0123456789.*".contains(byte)).count();
        let (flags, after) = text.split_at(flags);
        let (name, width) = match after {
            [] => return bad("it ends in the middle of a conversion".into()),
            [size @ (b'l' | b'n' | b'L'), b'd' | b'i' | b'u' | b'x' | b'X' | b'o', ..] => (
                Some(if *size == b'l' {
                    "int32"
                } else if *size == b'L' {
                    "int64"
                } else {
                    "nativeint"
                }),
                2,
            ),
            [b'd' | b'i' | b'u' | b'x' | b'X' | b'o' | b'l' | b'n' | b'L' | b'N', ..] => (Some("int"), 1),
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
                found.push(Piece("finish", &start[..start.len() - rest.len()], Vec::new()));
                return Ok(found);
            }
            [other, ..] => return bad(format!("`%{}` is not a conversion", other.escape_ascii())),
        };
        *text = &after[width..];
        let (own, skipped) = (&start[..start.len() - text.len()], flags.contains(&b'_'));
        let stars = flags.iter().filter(|&&byte| byte == b'*').count();
        let mut inner = Vec::new();
        if let Some(nested @ ("format" | "substitution")) = name {
            inner = if depth < DEEPEST {
                pieces(text, Some(if nested == "format" { b'}' } else { b')' }), depth + 1)?
            } else {
                Vec::new()
            };
            if inner.is_empty()
                || nested == "substitution"
                    && inner.iter().any(|piece| matches!(piece.0, "printer" | "reader" | "skipped_reader"))
            {
                return Err((
                    Code::Unsupported,
                    "formats that nest `%a` or `%r` in `%(`, or nest very deep, are not supported".into(),
                ));
            }
        }
        let name = match name {
            _ if stars > 0
                && (skipped || after[0] == b'[' || matches!(name, Some("char" | "format" | "substitution"))) =>
            {
                return bad("`*` is not allowed here".into());
            }
            Some("printer" | "action") if skipped => return bad("`_` is not allowed here".into()),
            Some("reader") if skipped => "skipped_reader",
            Some("substitution") if skipped => "skipped_substitution",
            Some(name) if !skipped => name,
            _ => continue,
        };
        let padded = !matches!(name, "printer" | "action" | "reader");
        let numeric = !matches!(name, "string" | "bool");
        found.extend(
            (0..if numeric { stars } else { stars.min(1) }).filter(|_| padded).map(|_| Piece("int", b"", Vec::new())),
        );
        found.push(Piece(name, own, inner));
        start = *text;
    }
}
