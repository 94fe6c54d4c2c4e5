//! The variables of a pattern.

use sigla_abbrev::Sort;
use sigla_constraint::{Co, Ty};
use sigla_syntax::ast::{Ident, Pattern, PatternKind as P};
use sigla_syntax::visit::{Visitor, walk_pattern};
use sigla_systemf::{self as f, PatternKind as F};

use super::Bound;
use crate::diagnostic::loc;
use crate::rules::Rules;
use crate::rules::variables::{LocalKind, LocalType};

impl<'a, 's> Rules<'a, 's> {
    pub(in crate::rules) fn variable_pattern(
        &'a self,
        name: &Ident,
        ty: Ty<'a>,
        kind: LocalKind,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let variable = self.recorded(
            name.span,
            ty,
            self.bind_variable(name, LocalType::Plain(ty), kind, bound),
        );
        variable.map(move |(var, ty)| self.f.pattern(F::Var(var, ty)))
    }

    pub(in crate::rules) fn alias(
        &'a self,
        inner: &'s Pattern<'s>,
        name: &Ident,
        kind: LocalKind,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let own = also.unwrap_or_else(|| self.c.fresh());
        let parts = self
            .pattern(inner, ty, Some(own), bound)
            .and(self.bind_variable(name, LocalType::Plain(own), kind, bound));
        parts.map(move |(inner, (var, ty))| {
            let is_any = matches!(self.f.program().pattern(inner), F::Any);
            self.f.pattern(if is_any {
                F::Var(var, ty)
            } else {
                F::Alias(inner, var, ty)
            })
        })
    }

    pub(in crate::rules) fn bind_variable(
        &'a self,
        name: &Ident,
        ty: LocalType<'a>,
        kind: LocalKind,
        bound: &mut Bound,
    ) -> Co<'a, (f::Var, f::Ty)> {
        let binding = self.names.resolution.defined(name);
        let earlier = binding.and_then(|binding| bound.shared.get(&binding).copied());
        let own = match (bound.outside, ty) {
            (Some(level), LocalType::Plain(_)) => {
                LocalType::Plain(self.c.exists(Sort::TYPE, level))
            }
            _ => ty,
        };
        let index = earlier.unwrap_or_else(|| self.new_local(*name, binding, own, kind));
        bound.locals.push(index);
        let local = self.local(index);
        if let (LocalType::Plain(first), LocalType::Plain(outside), LocalType::Plain(inside)) =
            (local.ty, own, ty)
            && earlier.is_some()
            && bound.outside.is_some()
        {
            // The alternatives must agree without the equations of any of them.
            let agreement = self.c.equal(first, outside).at(loc(name.span));
            self.state.agreements.borrow_mut().0.push(agreement);
            return self
                .c
                .equal(outside, inside)
                .then(self.decode_local(local.ty))
                .map(move |ty| (local.var, ty));
        }
        let typed = self
            .decode_local(if bound.outside.is_some() {
                local.ty
            } else {
                ty
            })
            .map(move |ty| (local.var, ty));
        match (earlier, local.ty, ty) {
            (None, ..) if bound.outside.is_none() => typed,
            (_, LocalType::Plain(first), LocalType::Plain(again)) => {
                self.c.equal(first, again).then(typed)
            }
            (None, ..) => typed,
            (_, first, again) => self.same_scheme(first, again).then(typed),
        }
    }

    /// A pattern that has an error still binds its variables.
    pub(super) fn variables_alone(
        &'a self,
        pattern: &'s Pattern<'s>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let mut variables = Variables(Vec::new());
        variables.visit_pattern(pattern);
        for name in variables.0 {
            _ = self.bind_variable(
                name,
                LocalType::Plain(self.c.fresh()),
                LocalKind::Ordinary,
                bound,
            );
        }
        self.wildcard()
    }
}

/// Collects the variables of a pattern.
struct Variables<'s>(Vec<&'s Ident>);

impl<'s> Visitor<'s> for Variables<'s> {
    fn visit_pattern(&mut self, pattern: &'s Pattern<'s>) {
        if let P::Var(name) | P::Alias(_, name) = &pattern.kind {
            self.0.push(name);
        }
        walk_pattern(self, pattern);
    }
}
