//! The items that the solver checks: `let`, and expressions.

use hashbrown::HashMap;
use sigla_abbrev::Type;
use sigla_constraint::{Co, Error, Solved};
use sigla_resolve::{BindingId, Namespace};
use sigla_syntax::Span;
use sigla_syntax::ast::{Bindings, Expr};
use sigla_systemf::Binding;
use smallvec::SmallVec;

use super::items::Builder;
use super::{Observer, Site, Step};
use crate::errors::explain;
use crate::errors::found::Verdict;
use crate::errors::phrases::Root;
use crate::errors::traced::Surroundings;
use crate::options::Observe;
use crate::rules::{Local, LocalType};
use crate::store::{CauseId, Component, Entity, ValueDecl};
use crate::types::Stated;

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
        let store = self.store;
        self.with_rules(|step| {
            let rules = step.rules;
            let attempt = self.report.begin(span, self.is_local());
            let (code, locals) = rules.bindings(group);
            let locals: SmallVec<[Local; 1]> =
                locals.iter().map(|&index| rules.local(index)).collect();
            let solved = step.check(code, Root::Bindings(group), span, &locals);
            let verdict = self.report.settle(attempt, solved.is_some());
            let stated = if let Verdict::Sound = verdict {
                HashMap::new()
            } else {
                self.stated(group)
            };
            let names = if solved.is_some() && !self.is_local() {
                rules.solved_names()
            } else {
                Default::default()
            };
            let first = builder.components.len();
            for local in locals {
                let value = |scheme: Type, doubt: Option<CauseId>| {
                    let id = store.new_value(
                        ValueDecl {
                            variables: if rules.c.scheme(local.name) == Some(scheme) {
                                rules.variable_names(&names, local, scheme)
                            } else {
                                Default::default()
                            },
                            doubt,
                            ..ValueDecl::new(local.ident.kind, builder.home, scheme)
                                .at(self.report.file, local.ident.span)
                        },
                        None,
                    );
                    rules.f.bind_value(id, local.var);
                    Entity::Value(id)
                };
                let annotation = local.binding.and_then(|binding| stated.get(&binding));
                let entity = match (verdict, rules.c.scheme(local.name), annotation) {
                    (Verdict::Sound, Some(scheme), _) => value(scheme, None),
                    (Verdict::Sound, None, _) => Entity::Broken(self.report.already_reported(span)),
                    (
                        _,
                        _,
                        Some(&Stated {
                            scheme,
                            is_whole: true,
                            ..
                        }),
                    ) => value(scheme, None),
                    (Verdict::Partial(cause), Some(scheme), _) if !store.types.has_vars(scheme) => {
                        value(scheme, store.is_polymorphic(scheme).then_some(cause))
                    }
                    (Verdict::Partial(cause) | Verdict::Failed(cause), _, Some(stated)) => {
                        value(stated.scheme, Some(cause))
                    }
                    (Verdict::Partial(cause) | Verdict::Failed(cause), _, None) => {
                        Entity::Broken(cause)
                    }
                };
                if let Some(binding) = local.binding {
                    self.names.entities.set(binding, entity);
                }
                builder
                    .components
                    .push(Component::new(Namespace::Value, local.ident.kind, entity));
            }
            if let Some(solved) = solved {
                step.emit(solved);
            }
            if builder.home != store.root && self.env.discipline.elaborates_late() {
                self.restate(&builder.components[first..]);
            }
        });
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

impl<'b> Step<'b, '_> {
    /// Solves one item, and reports its conflicts if they can be believed.
    pub(super) fn check(
        &self,
        code: Co<'b, Vec<Binding>>,
        root: Root,
        span: Span,
        locals: &[Local<'b>],
    ) -> Option<Solved<'b, Vec<Binding>>> {
        let Site {
            env,
            report,
            observer,
            ..
        } = self.site;
        if report.is_distrusted() && env.recorded.is_none() {
            return None;
        }
        if observer.is_some_and(|observer| observer.observe == Observe::Trace) {
            self.site.solver.trace(true);
        }
        let outcome = self.solve(code, span);
        if let Some(observer) = observer {
            self.observe(observer, locals);
        }
        if let Err(errors) = &outcome {
            self.report_conflicts(root, span, errors);
        }
        if !self.site.is_local() {
            self.rules.end_item(outcome.is_ok());
        }
        outcome.ok()
    }

    fn observe(&self, observer: Observer, locals: &[Local<'b>]) {
        let store = self.site.store;
        let names: Vec<&str> = locals
            .iter()
            .map(|local| store.text(local.ident.kind))
            .collect();
        let text = match observer.observe {
            Observe::Trace => {
                let title = if names.is_empty() {
                    "_".into()
                } else {
                    names.join(", ")
                };
                self.site
                    .solver
                    .trace(false)
                    .iter()
                    .fold(format!("let {title}\n"), |text, step| {
                        text + "  " + step + "\n"
                    })
            }
            Observe::Graph => {
                let plain = |local: &Local<'b>| {
                    if let LocalType::Plain(ty) = local.ty {
                        Some(ty)
                    } else {
                        None
                    }
                };
                let roots: Vec<_> = names
                    .iter()
                    .zip(locals)
                    .filter_map(|(&name, local)| Some((name, plain(local)?)))
                    .collect();
                if roots.is_empty() {
                    String::new()
                } else {
                    self.rules.c.draw(&roots)
                }
            }
            Observe::Abbreviations => String::new(),
        };
        observer.text.borrow_mut().push_str(&text);
    }

    fn report_conflicts(&self, root: Root, span: Span, errors: &[Error]) {
        let Site {
            env,
            judge,
            solver,
            report,
            names,
            ..
        } = self.site;
        let around = Surroundings {
            file: report.file,
            judge,
            solver,
            printer: names.printer,
            lookup: names.lookup(),
            weak_uses: env.weak_uses,
            parameter_uses: &self.rules.parameter_uses(),
        };
        for diagnostic in explain(around, root, span, errors) {
            report.report(diagnostic);
        }
    }
}
