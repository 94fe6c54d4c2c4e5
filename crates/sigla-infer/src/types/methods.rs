//! The types of polymorphic methods.
//!
//! The quantified variables are ordinary ones while the body is translated and its equations are
//! solved. Then each becomes a constant. They are bound in the order that they occur in, so that two
//! equal types bind them alike.

use hashbrown::HashSet;
use sigla_abbrev::{Shape, Type, deep};
use sigla_syntax::ast::{TypeExpr, TypeKind};
use sigla_syntax::{Span, Symbol};

use super::solve::{Numbering, solve};
use super::translate::{Equation, Polytype, Translator, Variable};
use crate::diagnostic::Code;
use crate::store::Store;

impl Translator<'_> {
    pub fn method(&mut self, written: &TypeExpr) -> Type {
        if !matches!(
            written.kind,
            TypeKind::Forall(..) | TypeKind::ForallAbstract(..)
        ) {
            return self.ty(written);
        }
        let types = &self.store.types;
        let (first_equation, first_variable) = (self.equations.len(), self.variables.len());
        let mut polytype = self.polytype(written);
        let outer = self.solve_locally(&mut polytype, first_equation, written.span);
        let mut tied = Numbering::starting_at(0);
        for &(variable, solution) in &outer {
            if matches!(types.shape(variable), Shape::Param(index) if index < first_variable) {
                tied.renumber(types, solution);
            }
        }
        let universals = self.universals(&polytype, &tied);
        self.quantify(polytype.body, &universals, outer, written.span)
    }

    /// The whole of a type, quantified over all its variables but those that `is_known` accepts.
    pub fn implicit_method(
        &mut self,
        written: &TypeExpr,
        is_known: &dyn Fn(Symbol) -> bool,
    ) -> Type {
        let types = &self.store.types;
        let mut polytype = Polytype::plain(self.ty(written));
        let mut tied = Vec::new();
        for variable in &mut self.variables {
            match variable.name {
                Some(name) if is_known(name) => tied.push(variable.ty),
                _ => variable.name = None,
            }
        }
        let outer = self.solve_locally(&mut polytype, 0, written.span);
        tied.extend(
            outer
                .iter()
                .flat_map(|&(_, solution)| types.params_in(solution)),
        );
        let mut universals = types.params_in(polytype.body);
        universals.retain(|variable| self.failure.is_none() && !tied.contains(variable));
        self.quantify(polytype.body, &universals, outer, written.span)
    }

    /// `outer` is what the body's equations have made of the variables around it.
    fn quantify(
        &mut self,
        body: Type,
        universals: &[Type],
        mut outer: Vec<(Type, Type)>,
        span: Span,
    ) -> Type {
        let (store, types) = (self.store, &self.store.types);
        outer.retain(|&(_, solution)| {
            types
                .params_in(solution)
                .iter()
                .all(|param| !universals.contains(param))
        });
        for (left, right) in outer {
            self.equations.push(Equation { left, right, span });
        }
        let mut used = Vec::new();
        occurrences(store, body, &mut HashSet::new(), &mut used);
        used.retain(|variable| universals.contains(variable));
        for row in types.params_in(body) {
            // No type can take the place of a row that stands only as a phantom.
            if types.sort(row) != sigla_abbrev::Sort::TYPE
                && universals.contains(&row)
                && !used.contains(&row)
            {
                used.push(row);
            }
        }
        let constants: Vec<Type> = used
            .iter()
            .map(|&variable| store.new_universal(types.sort(variable)))
            .collect();
        let body = types.rewrite(body, &mut |part| match used
            .iter()
            .position(|&variable| variable == part)
        {
            Some(position) => Some(constants[position]),
            // What is left of a variable stands only as a phantom.
            None if universals.contains(&part) => Some(store.new_phantom()),
            None => (types.params_needed(part) == 0).then_some(part),
        });
        constants
            .into_iter()
            .rfold(body, |body, constant| store.quantify(constant, body))
    }

    /// Solves the equations from `first` on, in terms of new variables. Returns what that has made of
    /// the variables that can be named elsewhere.
    fn solve_locally(
        &mut self,
        polytype: &mut Polytype,
        first: usize,
        span: Span,
    ) -> Vec<(Type, Type)> {
        let types = &self.store.types;
        let equations = self.equations.split_off(first);
        if equations.is_empty() {
            return Vec::new();
        }
        let oldest = polytype.universals.first().map(|universal| universal.ty);
        let is_outer = |variable: &&Variable| {
            variable.name.is_some()
                || types.params_needed(variable.ty) < oldest.map_or(0, |ty| types.params_needed(ty))
        };
        let mut outer: Vec<(Type, Type)> = self
            .variables
            .iter()
            .filter(is_outer)
            .map(|variable| (variable.ty, variable.ty))
            .collect();
        let mut roots: Vec<&mut Type> = polytype
            .roots()
            .chain(outer.iter_mut().map(|(_, solution)| solution))
            .collect();
        let outcome = solve(
            self.definer.judge,
            self.variables.len(),
            &equations,
            roots.iter_mut().map(|root| &mut **root),
        );
        if let Err((failure, span)) = outcome {
            let diagnostic = self
                .definer
                .wording
                .unsatisfied(Code::Mismatch, span, &failure);
            self.fail(self.definer.report.report(diagnostic));
            return Vec::new();
        }
        let mut numbering = Numbering::starting_at(self.variables.len());
        for root in roots {
            *root = numbering.renumber(types, *root);
        }
        for sort in numbering.sorts(types) {
            self.fresh(sort, span);
        }
        outer
    }
}

/// The parameters in a type, in an order that depends on no table of labels.
fn occurrences(store: &Store, ty: Type, seen: &mut HashSet<Type>, found: &mut Vec<Type>) {
    let types = &store.types;
    if types.params_needed(ty) == 0 || !seen.insert(ty) {
        return;
    }
    let Shape::Apply(ctor, args) = types.shape(ty) else {
        return found.push(ty);
    };
    let labels = store
        .predefined
        .rows
        .labels(types, ctor)
        .or_else(|| store.predefined.tags.labels(types, ctor));
    let mut order: Vec<usize> = (0..args.len())
        .filter(|&index| !types.usage(ctor, index).is_phantom())
        .collect();
    if let Some(labels) = labels {
        order[..labels.len()].sort_by_key(|&index| types.label_text(labels[index]));
    }
    for index in order {
        deep(|| occurrences(store, args[index], seen, found));
    }
}
