//! The variables of a pattern, and how its alternatives agree on them.

use sigla_abbrev::Sort;
use sigla_constraint::{Co, Ty};
use sigla_syntax::ast::{Ident, Pattern};
use sigla_systemf::{self as f, PatternKind as F};

use super::patterns::Bound;
use super::{LocalKind, LocalType, Rules};
use crate::diagnostic::loc;

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn variable_pattern(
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

    pub(super) fn alias(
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

    pub(super) fn bind_variable(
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
            self.matches.borrow_mut().agreements.push(agreement);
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

    /// The types of one variable in two alternatives, of which at least one is a polymorphic field.
    fn same_scheme(&'a self, first: LocalType<'a>, again: LocalType<'a>) -> Co<'a, ()> {
        let (c, types) = (self.c, &self.store.types);
        c.generalise(sigla_constraint::Policy::None, |binders| {
            let mut constants = Vec::new();
            let mut instance = |ty: LocalType<'a>| match ty {
                LocalType::Plain(ty) => ty,
                LocalType::Quantified(template, args) => {
                    let mut next = 0;
                    let params = types.params_of(template).into_iter().zip(args);
                    let args: Vec<Ty<'a>> = params
                        .map(|(param, arg)| {
                            arg.unwrap_or_else(|| {
                                if next == constants.len() {
                                    constants.push(c.apply(
                                        binders.rigid(
                                            "'any",
                                            param.map_or(Sort::TYPE, |param| types.sort(param)),
                                        ),
                                        &[],
                                    ));
                                }
                                next += 1;
                                constants[next - 1]
                            })
                        })
                        .collect();
                    c.template(template, &args)
                }
            };
            c.equal(instance(first), instance(again))
        })
    }

    /// In a case that is a scope, so is each alternative: what one finds out does not hold in the others.
    pub(super) fn alternatives(
        &'a self,
        parts: &'s [Pattern<'s>],
        bound: &mut Bound,
        mut rule: impl FnMut(&'s Pattern<'s>, &mut Bound) -> Co<'a, f::Pattern>,
    ) -> Co<'a, f::Pattern> {
        let start = bound.locals.len();
        let mut all = Vec::new();
        let parts = self.c.all(parts.iter().map(|part| {
            let pattern = if let Some(case) = bound.case {
                let level = bound.outside.unwrap_or(self.c.level());
                let outer = bound.outside.replace(level);
                let pattern = self
                    .c
                    .scoped(|| rule(part, bound).also(self.end_alternative(case)));
                bound.outside = outer;
                pattern
            } else {
                rule(part, bound)
            };
            for index in bound.locals.drain(start..) {
                bound
                    .shared
                    .extend(self.local(index).binding.map(|binding| (binding, index)));
                all.push(index);
            }
            pattern
        }));
        all.sort_unstable();
        all.dedup();
        bound.locals.extend(all);
        let parts = match (bound.case, bound.outside) {
            (Some(_), None) => parts.also(
                self.c
                    .all(std::mem::take(&mut self.matches.borrow_mut().agreements)),
            ),
            _ => parts,
        };
        parts.map(move |parts| self.f.pattern(F::Or(parts.into())))
    }
}
