//! The items that the solver checks: `let`, and expressions.

use hashbrown::HashMap;
use sigla_abbrev::Type;
use sigla_resolve::{BindingId, Namespace};
use sigla_syntax::Span;
use sigla_syntax::ast::{Bindings, Expr};
use smallvec::SmallVec;

use super::Site;
use super::items::Builder;
use super::step::Step;
use crate::errors::found::{Fallible, Verdict};
use crate::errors::phrases::Root;
use crate::rules::{Local, SolvedNames};
use crate::store::{CauseId, Component, Entity, ModuleId, ValueDecl};
use crate::types::Stated;

struct Belief {
    scheme: Type,
    /// Why it may be more general than the true one.
    doubt: Option<CauseId>,
}

impl<'s> Site<'_, 's> {
    pub(super) fn evaluate(&self, value: &'s Expr<'s>, item: Span) {
        self.with_rules(|step| {
            let attempt = self.report.begin(item, self.is_local());
            let solved = step.check(
                step.rules.evaluation(value),
                Root::Expr(value),
                value.span,
                &[],
            );
            self.report.settle(attempt, solved.is_some());
            if let Some(solved) = solved {
                step.emit(solved);
            }
        });
    }

    /// A definition that fails keeps its names, with what its annotations say of them.
    pub(super) fn bindings(&self, group: &'s Bindings<'s>, span: Span, builder: &mut Builder) {
        self.with_rules(|step| step.bindings(group, span, builder));
    }

    /// Makes the values among some components fit to be copied.
    pub(super) fn settle_values(&self, components: &[Component]) {
        let Some(rules) = self.enclosing() else {
            return;
        };
        for component in components {
            while let Entity::Value(id) = component.entity
                && let Some(settled) = rules.env.discipline.settle(rules, id)
                && rules.c.solve(settled).is_ok()
            {}
        }
    }

    /// Copies of a module know only the schemes of its values, so the code must have just those.
    fn restate(&self, components: &[Component]) {
        for component in components {
            if let Entity::Value(id) = component.entity {
                self.emit_later(move |rules| rules.env.discipline.export(rules, id));
            }
        }
    }

    fn stated(&self, group: &'s Bindings<'s>) -> HashMap<BindingId, Stated<'s>> {
        let all = group
            .bindings
            .iter()
            .flat_map(|binding| self.env.definer.stated(binding));
        all.filter_map(|stated| Some((self.names.resolution.defined(stated.name)?, stated)))
            .collect()
    }
}

impl<'b, 's> Step<'b, 's> {
    fn bindings(&self, group: &'s Bindings<'s>, span: Span, builder: &mut Builder) {
        let Step { rules, site } = *self;
        let attempt = site.report.begin(span, site.is_local());
        let (code, locals) = rules.bindings(group);
        let locals: SmallVec<[Local; 1]> = locals.iter().map(|&index| rules.local(index)).collect();
        let solved = self.check(code, Root::Bindings(group), span, &locals);
        let verdict = site.report.settle(attempt, solved.is_some());
        let stated = match verdict {
            Verdict::Sound => HashMap::new(),
            _ => site.stated(group),
        };
        let names = if solved.is_some() && !site.is_local() {
            rules.solved_names()
        } else {
            SolvedNames::default()
        };
        let first = builder.components.len();
        for local in locals {
            let annotation = local.binding.and_then(|binding| stated.get(&binding));
            let entity = match self.belief(local, verdict, annotation, span) {
                Ok(belief) => self.new_value(local, belief, &names, builder.home),
                Err(cause) => Entity::Broken(cause),
            };
            if let Some(binding) = local.binding {
                site.names.entities.set(binding, entity);
            }
            builder
                .components
                .push(Component::new(Namespace::Value, local.ident.kind, entity));
        }
        if let Some(solved) = solved {
            self.emit(solved);
        }
        if builder.home != site.store.root && site.env.discipline.elaborates_late() {
            site.restate(&builder.components[first..]);
        }
    }

    /// What later items may rely on of a variable, given how its definition has ended.
    fn belief(
        &self,
        local: Local<'b>,
        verdict: Verdict,
        stated: Option<&Stated>,
        span: Span,
    ) -> Fallible<Belief> {
        let store = self.site.store;
        let (scheme, doubt) = match (verdict, self.rules.c.scheme(local.name), stated) {
            (Verdict::Sound, Some(scheme), _) => (scheme, None),
            (Verdict::Sound, None, _) => return Err(self.site.report.already_reported(span)),
            (_, _, Some(stated)) if stated.is_whole => (stated.scheme, None),
            (Verdict::Partial(cause), Some(scheme), _) if !store.types.has_vars(scheme) => {
                (scheme, store.is_polymorphic(scheme).then_some(cause))
            }
            (Verdict::Partial(cause) | Verdict::Failed(cause), _, Some(stated)) => {
                (stated.scheme, Some(cause))
            }
            (Verdict::Partial(cause) | Verdict::Failed(cause), _, None) => return Err(cause),
        };
        Ok(Belief { scheme, doubt })
    }

    fn new_value(
        &self,
        local: Local<'b>,
        Belief { scheme, doubt }: Belief,
        names: &SolvedNames,
        home: ModuleId,
    ) -> Entity {
        let Step { rules, site } = *self;
        let mut decl =
            ValueDecl::new(local.ident.kind, home, scheme).at(site.report.file, local.ident.span);
        decl.doubt = doubt;
        if rules.c.scheme(local.name) == Some(scheme) {
            decl.variables = rules.variable_names(names, local, scheme);
        }
        let id = site.store.new_value(decl, None);
        rules.f.bind_value(id, local.var);
        Entity::Value(id)
    }
}
