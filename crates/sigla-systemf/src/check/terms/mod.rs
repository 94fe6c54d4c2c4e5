//! The type of a term.

pub mod bindings;
mod control;
pub mod patterns;
mod quantifiers;
pub mod recursion;
pub mod widening;

use self::bindings::near;
use crate::check::Checker;
use crate::error::Outcome;
use crate::types::Tys;
use crate::{Con, Term, TermKind, Ty, TyKind, deep};

impl Checker<'_> {
    pub fn term(&mut self, term: Term) -> Outcome<Ty> {
        match self.program.term(term) {
            TermKind::Var(var) => self.lookup(*var).map(|entry| entry.ty),
            kind => deep(|| self.compound(term, kind)),
        }
        .map_err(near(term))
    }

    pub fn expect(&mut self, term: Term, expected: Ty) -> Outcome<()> {
        let actual = self.term(term)?;
        self.same(expected, actual).map_err(near(term))
    }

    pub fn expect_constant(&mut self, term: Term, con: Con) -> Outcome<()> {
        let expected = self.constant(con);
        self.expect(term, expected)
    }

    /// The type of a statement, which is expansive.
    pub fn effect(&mut self) -> Ty {
        self.expansive = true;
        self.constant(Con::UNIT)
    }

    fn compound(&mut self, term: Term, kind: &TermKind) -> Outcome<Ty> {
        use TermKind::*;
        match kind {
            Var(var) => self.lookup(*var).map(|entry| entry.ty),
            Literal(literal) => self.literal(literal).map(|con| self.constant(con)),
            Function(param, cases) => {
                self.well_formed(*param)?;
                let result = self.shielded(|this| this.cases(&[], *param, cases, false))?;
                Ok(self.types.arrow(*param, result))
            }
            Apply(function, args) => self.apply(term, *function, args),
            TyAbs(..) => self.abstraction(term),
            TyApp(function, args) => self.application(*function, args),
            Coerce(inner, steps) => self.term(*inner).and_then(|ty| self.coerce(ty, steps)),
            Let(binding, body) => {
                let moment = self.moment();
                let ty =
                    self.scoped(|this| this.binding(binding).and_then(|()| this.term(*body)))?;
                self.return_with(moment, ty)
            }
            Match(binders, subject, cases) => self.matching(binders, *subject, cases),
            Try(body, handlers) => self.handled(*body, handlers),
            Tuple(parts) => self.tuple(parts),
            List(element, parts) => self.elements(Con::LIST, *element, parts),
            Array(element, parts) => {
                let ty = self.elements(Con::ARRAY, *element, parts);
                self.expansive |= !parts.is_empty();
                ty
            }
            Construct(ty, name, payload) => self.construct(*ty, *name, *payload),
            Record(ty, base, fields) => self.record(*ty, *base, fields),
            Field(subject, name) => self.projection(*subject, *name),
            Module(values) => self.module(values),
            SetField(record, name, value) => self.set_field(*record, *name, *value),
            NewTag(ty) => self.new_tag(*ty),
            Inject(tag, payload) => self.inject(*tag, *payload),
            If(condition, yes, no) => self.conditional(*condition, *yes, *no),
            Sequence(first, last) => self.sequence(first, *last),
            While(condition, body) => self.while_loop(*condition, *body),
            For(index, _, [first, last, body]) => self.for_loop(*index, *first, *last, *body),
            Assert(condition) => self.assertion(*condition),
            Absurd(ty) => self.well_formed(*ty).map(|()| *ty),
            Raise(ty, exception) => self.raise(*ty, *exception),
            Lazy(inner) => self.term(*inner).map(|ty| self.types.con(Con::LAZY, &[ty])),
            Object(object) => self.object(object),
            Send(object, label) => self.send(*object, *label),
            Assign(var, value) => self.assign(*var, *value),
            Copy(this, values) => self.copy(*this, values),
            Tag(ty, name, payload) => self.tagged(*ty, *name, *payload),
            Pack(ty, hidden, contents) => self.pack(*ty, hidden, *contents),
            Subsume(inner, ty) => self.subsume(*inner, *ty),
            Class(class) => self.class(term, class),
            New(class) => self.new_object(*class),
        }
    }

    fn apply(&mut self, term: Term, function: Term, args: &[Term]) -> Outcome<Ty> {
        let mut ty = self.term(function)?;
        for &arg in args {
            let head = self.head(ty)?;
            let (TyKind::Arrow, &[param, result]) = (self.types.kind(head), self.types.args(head))
            else {
                return self.not_a(ty, "a function");
            };
            self.expect(arg, param)?;
            ty = result;
        }
        self.expansive = true;
        if self.recursions.strict > 0 && args.len() == 1 && self.makes_reference(function, ty)? {
            self.recursions.allocations.insert(term);
        }
        Ok(ty)
    }

    fn tuple(&mut self, parts: &[Term]) -> Outcome<Ty> {
        if parts.len() < 2 {
            return self.wrong("a tuple has at least two components");
        }
        let mut types = Tys::new();
        for &part in parts {
            types.push(self.term(part)?);
        }
        Ok(self.types.tuple(&types))
    }

    fn elements(&mut self, container: Con, element: Ty, parts: &[Term]) -> Outcome<Ty> {
        self.well_formed(element)?;
        parts
            .iter()
            .try_for_each(|&part| self.expect(part, element))?;
        Ok(self.types.con(container, &[element]))
    }
}
