//! Solves the equations within a written type, and numbers the variables that remain.

use hashbrown::HashMap;
use sigla_abbrev::{Shape, Sort, Type, Types};
use sigla_solver::{Backend, Failure, Purpose};
use sigla_syntax::Span;

use super::translate::{Equation, Polytype, Translator, Universal};
use crate::diagnostic::Code;
use crate::store::Store;

/// Solves equations over so many variables, and replaces each root by its solved form.
pub(super) fn solve<'r>(
    store: &Store,
    variables: usize,
    equations: &[Equation],
    roots: impl IntoIterator<Item = &'r mut Type>,
) -> Result<(), (Failure, Span)> {
    let types = &store.types;
    let mut scratch = store.scratch.borrow_mut();
    scratch.snapshot();
    let mut args = vec![None; variables];
    // A root that is a whole side is not built again, which would unroll its cycles.
    let mut sides = HashMap::new();
    let mut unify = |&Equation { left, right, span }: &Equation| {
        let mut both = || {
            let one = scratch.build(left, &mut args)?;
            let other = scratch.build(right, &mut args)?;
            sides.insert(right, other);
            scratch
                .unify(one, other)
                .and_then(|()| scratch.check_cycles())
        };
        both().map_err(|failure: Failure| (failure, span))
    };
    let outcome = equations.iter().try_for_each(&mut unify);
    if outcome.is_ok() {
        let built: Vec<_> = roots
            .into_iter()
            .map(|root| {
                (
                    sides
                        .get(root)
                        .map_or_else(|| scratch.build(*root, &mut args), |&node| Ok(node)),
                    root,
                )
            })
            .collect();
        for (node, root) in built {
            let Ok(node) = node else { continue };
            *root = types.rewrite(scratch.decode(node, Purpose::Show), &mut |part| match types
                .shape(part)
            {
                Shape::Var(id) => Some(types.sorted_param(id as usize, types.sort(part))),
                _ => (!types.has_vars(part)).then_some(part),
            });
        }
    }
    scratch.rollback();
    outcome
}

impl Translator<'_> {
    /// Replaces each root by its solved form, whose variables are parameters in no useful order.
    pub fn solve<'r>(&mut self, code: Code, roots: impl IntoIterator<Item = &'r mut Type>) {
        if self.equations.is_empty() {
            return;
        }
        let mut roots: Vec<&mut Type> = roots.into_iter().map(|root| &mut *root).collect();
        roots.extend(self.written.iter_mut().map(|written| &mut written.ty));
        if let Err((failure, span)) =
            solve(self.store, self.variables.len(), &self.equations, roots)
        {
            let diagnostic = self.definer.names.printer.unsatisfied(code, span, &failure);
            self.fail(self.definer.report.report(diagnostic));
        }
    }

    /// The variables that a solved polytype quantifies. One that names an open object type or
    /// variant quantifies its row.
    pub fn universals(&mut self, polytype: &Polytype, outer: &Numbering) -> Vec<Type> {
        let store = self.store;
        let mut found = Vec::new();
        for &Universal { name, ty, .. } in &polytype.universals {
            let variable = store
                .open_tail(ty)
                .unwrap_or_else(|| store.types.expand_head(ty));
            if !matches!(store.types.shape(variable), Shape::Param(_))
                || outer.has(variable)
                || found.contains(&variable)
            {
                let message = format!(
                    "`'{}` cannot be universal, since this type ties it to another",
                    store.text(name.kind)
                );
                self.fail(
                    self.definer
                        .report
                        .error(Code::Polymorphism, name.span, message),
                );
            }
            found.push(variable);
        }
        found
    }
}

/// New, consecutive parameters for old ones, in order of first occurrence.
#[derive(Clone, Default)]
pub(crate) struct Numbering {
    offset: usize,
    new: HashMap<Type, Type>,
    pub old: Vec<Type>,
}

impl Numbering {
    pub fn starting_at(offset: usize) -> Self {
        Numbering {
            offset,
            ..Self::default()
        }
    }

    pub fn has(&self, old: Type) -> bool {
        self.new.contains_key(&old)
    }

    pub fn get(&self, old: Type) -> Option<Type> {
        self.new.get(&old).copied()
    }

    pub fn renumber(&mut self, types: &Types, ty: Type) -> Type {
        types.rewrite(ty, &mut |part| match types.shape(part) {
            Shape::Param(_) => Some(*self.new.entry(part).or_insert_with(|| {
                self.old.push(part);
                types.sorted_param(self.offset + self.old.len() - 1, types.sort(part))
            })),
            _ => (types.params_needed(part) == 0).then_some(part),
        })
    }

    /// Forgets all but the first `count` parameters, and returns the others.
    pub fn truncate(&mut self, count: usize) -> Vec<Type> {
        let dropped = self.old.split_off(count);
        for old in &dropped {
            self.new.remove(old);
        }
        dropped
    }

    pub fn sorts(&self, types: &Types) -> Vec<Sort> {
        self.old.iter().map(|&old| types.sort(old)).collect()
    }
}
