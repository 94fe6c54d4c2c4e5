//! Writing patterns and constants, typed or erased.

use super::{Pass, Printer};
use crate::text::Version;
use crate::{Binder, Literal, Name, Pattern, PatternKind as P, Ty, Var, deep};

impl Printer<'_> {
    pub fn literal(&mut self, literal: &Literal) -> &mut Self {
        match literal {
            Literal::Number(text) => self.put(text),
            Literal::Char(byte) if self.pass == Pass::Erased => self.quoted('\'', &[*byte]),
            Literal::Char(byte) => self.put("c").quoted('"', &[*byte]),
            Literal::String(bytes) => self.quoted('"', bytes),
        }
    }

    /// Whether the text has a notation for `()`, booleans and `::`.
    pub fn has_plain_notation(&self) -> bool {
        self.pass != Pass::Erased && self.version >= Version::Two
    }

    pub fn pattern(&mut self, pattern: Pattern) -> &mut Self {
        deep(|| self.form_of_pattern(self.program.pattern(pattern)));
        self
    }

    fn form_of_pattern(&mut self, kind: &P) -> &mut Self {
        let erased = self.pass == Pass::Erased;
        match kind {
            P::Any => self.put("_"),
            P::Bind(var) => self.var(*var),
            P::Var(var, _) if erased => self.var(*var),
            P::Var(var, ty) => self.put("(").typed_var(*var, *ty).put(")"),
            P::Alias(inner, var, ty) => self
                .put("(")
                .pattern(*inner)
                .put(" as ")
                .typed_var(*var, *ty)
                .put(")"),
            P::Literal(literal) => self.literal(literal),
            P::Range(low, high) => self
                .literal(&Literal::Char(*low))
                .put(" .. ")
                .literal(&Literal::Char(*high)),
            P::Tuple(parts) => self.put("(").patterns(parts, ",").put(")"),
            P::List(parts) => self.put("[").patterns(parts, ";").put("]"),
            P::Array(parts) => self.put("[|").patterns(parts, ";").put("|]"),
            P::Or(parts) => self
                .put("(")
                .filled(parts, " |", Self::alternative)
                .put(")"),
            P::Tag(name, payload) => {
                self.either("(tagged ", "(`").label(*name);
                if let Some((ty, _)) = payload {
                    self.last_stated(*ty);
                }
                self.payload(payload.map(|(_, inner)| inner))
            }
            P::Unpack(_, inner) | P::Reveal(_, inner) if erased => self.pattern(*inner),
            P::Unpack(vars, inner) => {
                let binders: Vec<Binder> = vars.iter().map(|&var| Binder::new(var, None)).collect();
                self.unpacked.extend(&binders);
                self.put("(unpack ")
                    .open_binders(&binders)
                    .pattern(*inner)
                    .put(")")
            }
            P::Reveal(con, inner) => self.put("(unpack type ").con(*con).payload(Some(*inner)),
            P::Construct(name, payload) => self.constructor_pattern(*name, *payload),
            P::Inject(tag, payload) => self.either("(inject ", "(").atom(*tag).payload(*payload),
            P::Record(fields) => self.braces(fields, |p, &(label, inner)| {
                p.label(label).put(" = ").pattern(inner)
            }),
            P::Lazy(inner) => self.put("(lazy").payload(Some(*inner)),
            P::Exception(inner) => self.put("(exception").payload(Some(*inner)),
            P::Coerce(inner, _) if erased => self.pattern(*inner),
            P::Coerce(inner, steps) => self
                .put("(coerce ")
                .pattern(*inner)
                .put(" ")
                .coercions(steps)
                .put(")"),
        }
    }

    /// The type variables that it unpacks are in scope within it alone.
    fn alternative(&mut self, &pattern: &Pattern) -> &mut Self {
        let outer = self.unpacked.len();
        self.pattern(pattern).close_unpacked(outer)
    }

    fn typed_var(&mut self, var: Var, ty: Ty) -> &mut Self {
        if self.pass == Pass::Erased {
            return self.var(var);
        }
        self.begin().var(var).put(" :").space().ty(ty).end()
    }

    fn patterns(&mut self, parts: &[Pattern], sign: &str) -> &mut Self {
        self.filled(parts, sign, |p, &part| p.pattern(part))
    }

    fn constructor_pattern(&mut self, name: Name, payload: Option<Pattern>) -> &mut Self {
        let program = self.program;
        match (
            program.text(name),
            payload.map(|payload| program.pattern(payload)),
        ) {
            ("[]", None) if self.pass != Pass::Erased && !self.has_own_nil => self.put("[]"),
            (text @ ("()" | "true" | "false"), None) if self.has_plain_notation() => self.put(text),
            ("::", Some(P::Tuple(parts))) if parts.len() == 2 && self.has_plain_notation() => {
                self.put("(").patterns(parts, " ::").put(")")
            }
            _ => self.either("(make ", "(").label(name).payload(payload),
        }
    }

    /// What is left of a bracketed pattern.
    fn payload(&mut self, payload: Option<Pattern>) -> &mut Self {
        if let Some(payload) = payload {
            self.put(" ").pattern(payload);
        }
        self.put(")")
    }
}
