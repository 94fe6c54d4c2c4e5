//! The text of an example, as a pattern.

use sigla_abbrev::{Ctor, deep};
use sigla_syntax::ast::LiteralKind;

use super::examples::{Part, Search};
use super::families::Kind;

impl<'e, 'f, 'a, 's> Search<'e, 'f, 'a, 's> {
    /// With `is_argument`, anything but an atom is in brackets.
    pub(super) fn write(&self, parts: &mut std::slice::Iter<Part>, is_argument: bool) -> String {
        let Some(part) = parts.next() else {
            return "_".into();
        };
        if self.is_cons(part) {
            return bracketed(self.write_cons(parts), is_argument);
        }
        let is_applied = matches!(
            part,
            Part::Member(Kind::Data(_) | Kind::Lazy, _)
                | Part::Written(Kind::Tags(_) | Kind::Extension, ..)
        );
        let inner: Vec<String> = (0..self.arity(part))
            .map(|_| deep(|| self.write(parts, is_applied)))
            .collect();
        let name = match *part {
            Part::Member(Kind::Tuple(_), _) if inner.iter().all(|each| each == "_") => {
                return "_".into();
            }
            Part::Member(Kind::Tuple(_), _) => return format!("({})", inner.join(", ")),
            Part::Member(Kind::Record(owner), _) => return self.write_record(owner, &inner),
            Part::Written(Kind::Array, ..) => return format!("[|{}|]", inner.join("; ")),
            Part::Member(Kind::Char, byte) => format!("'{}'", [byte as u8].escape_ascii()),
            Part::Member(Kind::Data(owner), member) => self
                .decl(owner)
                .map_or("_", |decl| {
                    self.store.text(decl.constructors()[member].name)
                })
                .into(),
            Part::Member(Kind::Lazy, _) => "lazy".into(),
            Part::Written(_, ref text, _) => text.clone(),
            _ => "_".into(),
        };
        match inner.first() {
            None => name,
            Some(payload) => bracketed(format!("{name} {payload}"), is_argument),
        }
    }

    fn is_cons(&self, part: &Part) -> bool {
        let Part::Member(Kind::Data(owner), member) = *part else {
            return false;
        };
        self.decl(owner)
            .is_some_and(|decl| self.store.text(decl.constructors()[member].name) == "::")
    }

    fn write_cons(&self, parts: &mut std::slice::Iter<Part>) -> String {
        let Some(Part::Member(Kind::Tuple(2), _)) = parts.next() else {
            return "_ :: _".into();
        };
        let head = deep(|| self.write(parts, true));
        let tail = deep(|| self.write(parts, false));
        format!("{head} :: {tail}")
    }

    fn write_record(&self, owner: Ctor, values: &[String]) -> String {
        let fields = self
            .decl(owner)
            .into_iter()
            .flat_map(|decl| decl.fields())
            .zip(values);
        let given = fields.filter(|(_, value)| *value != "_");
        let given: Vec<String> = given
            .map(|(field, value)| format!("{} = {value}", self.store.text(field.name)))
            .collect();
        match given.len() {
            0 => "_".into(),
            count if count == values.len() => format!("{{ {} }}", given.join("; ")),
            _ => format!("{{ {}; _ }}", given.join("; ")),
        }
    }
}

pub(super) fn literal(value: &[u8], kind: u8) -> String {
    let suffixes = [
        (LiteralKind::Int32, "l"),
        (LiteralKind::Int64, "L"),
        (LiteralKind::NativeInt, "n"),
    ];
    let text = value.escape_ascii().to_string();
    match suffixes.into_iter().find(|&(own, _)| own as u8 == kind) {
        Some((_, suffix)) => text + suffix,
        None if kind == LiteralKind::String as u8 => format!("\"{text}\""),
        None if kind == LiteralKind::Float as u8 && !text.contains('.') => text + ".",
        None => text,
    }
}

fn bracketed(text: String, is_argument: bool) -> String {
    if is_argument {
        format!("({text})")
    } else {
        text
    }
}
