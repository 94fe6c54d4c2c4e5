//! Or-patterns, whose alternatives must agree on their variables.

use sigla_constraint::{Co, Let, Policy, Ty};
use sigla_syntax::ast::Pattern;
use sigla_systemf::{self as f, PatternKind as F};

use super::Bound;
use crate::rules::Rules;
use crate::rules::variables::LocalType;

/// What the variables of an or-pattern must satisfy once its alternatives have ended.
#[derive(Default)]
pub(in crate::rules) struct Agreements<'a>(pub(super) Vec<Co<'a, ()>>);

impl<'a, 's> Rules<'a, 's> {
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
            let pattern = self.alternative(bound, |bound| rule(part, bound));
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
                    .all(std::mem::take(&mut self.state.agreements.borrow_mut().0)),
            ),
            _ => parts,
        };
        parts.map(move |parts| self.f.pattern(F::Or(parts.into())))
    }

    /// The types of one variable in two alternatives, of which at least one is a polymorphic field.
    pub(super) fn same_scheme(&'a self, first: LocalType<'a>, again: LocalType<'a>) -> Co<'a, ()> {
        self.c.generalise(Policy::None, |binders| {
            let mut constants = Vec::new();
            let first = self.at_constants(first, &mut constants, binders);
            let again = self.at_constants(again, &mut constants, binders);
            self.c.equal(first, again)
        })
    }

    /// A type with these constants for its quantifiers, in order. It adds those that are missing.
    fn at_constants(
        &'a self,
        ty: LocalType<'a>,
        constants: &mut Vec<Ty<'a>>,
        binders: &mut Let<'a>,
    ) -> Ty<'a> {
        let (template, given) = match ty {
            LocalType::Plain(ty) => return ty,
            LocalType::Quantified(template, args) => (template, args),
        };
        let mut args = Vec::new();
        let mut used = 0;
        for (sort, &arg) in self.store.sorts_of_params(template).zip(given) {
            if let Some(arg) = arg {
                args.push(arg);
                continue;
            }
            if used == constants.len() {
                constants.push(self.rigid(binders, sort));
            }
            args.push(constants[used]);
            used += 1;
        }
        self.c.template(template, &args)
    }

    fn alternative(
        &'a self,
        bound: &mut Bound,
        rule: impl FnOnce(&mut Bound) -> Co<'a, f::Pattern>,
    ) -> Co<'a, f::Pattern> {
        let Some(case) = bound.case else {
            return rule(bound);
        };
        let level = bound.outside.unwrap_or(self.c.level());
        let outer = bound.outside.replace(level);
        let pattern = self
            .c
            .scoped(|| rule(bound).also(self.end_alternative(case)));
        bound.outside = outer;
        pattern
    }
}
