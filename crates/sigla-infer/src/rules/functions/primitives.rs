//! The primitives whose calls have rules of their own: `|>`, `@@`, `&&`, `||` and `raise`.

use sigla_abbrev::{Shape, Type};
use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Expr, ExprKind, Label};
use sigla_systemf::{Term, TermKind};

use crate::rules::Rules;
use crate::rules::labels::is_inferred;
use crate::store::Entity;

/// A function that is applied, and what it means if it is a name.
#[derive(Clone, Copy)]
pub(in crate::rules) struct Callee<'s> {
    pub expr: &'s Expr<'s>,
    pub(super) found: Option<Entity>,
}

impl<'a, 's> Rules<'a, 's> {
    #[inline]
    pub(in crate::rules) fn callee(&self, expr: &'s Expr<'s>) -> Callee<'s> {
        let found = if let ExprKind::Var(path) = expr.kind {
            self.names.peek(Namespace::Value, path)
        } else {
            None
        };
        Callee { expr, found }
    }

    /// As in OCaml, `x |> f` and `f @@ x` are `f x`, so that `f` can have labels or guide `x`.
    #[inline]
    pub(in crate::rules) fn without_pipes(
        &self,
        function: &'s Expr<'s>,
        args: &'s [(Label, Expr<'s>)],
    ) -> (Callee<'s>, &'s [(Label, Expr<'s>)]) {
        let callee = self.callee(function);
        let [first @ (Label::None, left), second @ (Label::None, right)] = args else {
            return (callee, args);
        };
        match self.primitive_name(callee) {
            b"%revapply" if is_inferred(right) => (self.callee(right), std::slice::from_ref(first)),
            b"%apply" => (self.callee(left), std::slice::from_ref(second)),
            _ => (callee, args),
        }
    }

    /// For `&&` or `||` with both its operands, the value of the first that makes the second needless.
    #[inline]
    pub(in crate::rules) fn short_circuit(&self, callee: Callee, count: usize) -> Option<bool> {
        let (2, Some(Entity::Value(id))) = (count, callee.found) else {
            return None;
        };
        let decisive = match self.primitive_name(callee) {
            b"%sequand" => false,
            b"%sequor" => true,
            _ => return None,
        };
        let (store, bool) = (self.store, self.store.predefined.bool);
        let to = |result| store.apply(store.predefined.arrow, &[bool, result]);
        (store.value(id).scheme == to(to(bool))).then_some(decisive)
    }

    /// The name of the primitive that is called, or nothing.
    #[inline]
    pub(in crate::rules) fn primitive_name(&self, callee: Callee) -> &'s [u8] {
        let Some(Entity::Value(id)) = callee.found else {
            return b"";
        };
        let value = self.store.value(id);
        let Some(name) = value
            .primitive
            .as_ref()
            .and_then(|primitive| primitive.names.first())
        else {
            return b"";
        };
        // A primitive declared at a less general type than its own is an ordinary function.
        match &name[..] {
            b"%apply" if !self.is_type_of_pipe(value.scheme, false) => b"",
            b"%revapply" if !self.is_type_of_pipe(value.scheme, true) => b"",
            b"%raise" | b"%reraise" | b"%raise_notrace"
                if self.store.types.params_needed(value.scheme) != 1 =>
            {
                b""
            }
            _ => name,
        }
    }

    /// Whether the scheme is `('a -> 'b) -> 'a -> 'b`, perhaps with its two parameters exchanged.
    fn is_type_of_pipe(&self, scheme: Type, is_reversed: bool) -> bool {
        let types = &self.store.types;
        let sides = |ty: Type| match types.shape(ty) {
            Shape::Apply(ctor, &[param, result]) if ctor == self.store.predefined.arrow => {
                Some((param, result))
            }
            _ => None,
        };
        let Some((first, (second, result))) =
            sides(scheme).and_then(|(first, rest)| Some((first, sides(rest)?)))
        else {
            return false;
        };
        let (function, argument) = if is_reversed {
            (second, first)
        } else {
            (first, second)
        };
        let is_variable = |ty: Type| matches!(types.shape(ty), Shape::Param(_));
        sides(function) == Some((argument, result))
            && is_variable(argument)
            && is_variable(result)
            && argument != result
    }

    /// Raising has no effect that the value restriction cares about.
    pub(in crate::rules) fn raise(&'a self, exception: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let exception = self.expr(exception, self.c.apply(self.store.predefined.exn, &[]));
        self.decode(ty)
            .and(exception)
            .map(move |(ty, exception)| self.f.term(TermKind::Raise(ty, exception)))
    }

    /// The exception, if the call raises one.
    #[inline]
    pub(in crate::rules) fn raised(
        &self,
        callee: Callee,
        args: &'s [(Label, Expr<'s>)],
    ) -> Option<&'s Expr<'s>> {
        match (self.primitive_name(callee), args) {
            (b"%raise" | b"%reraise" | b"%raise_notrace", [(Label::None, exception)]) => {
                Some(exception)
            }
            _ => None,
        }
    }
}
