//! The items that the solver checks: `let`, and expressions.

use std::cell::Cell;

use sigla_constraint::{Co, Solved};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{Bindings, Expr};
use sigla_systemf::Binding;

use super::items::Builder;
use super::{Site, Step};
use crate::entities::*;
use crate::rules::{Local, LocalType};
use crate::{Code, Observe};

impl<'s> Site<'_, 's> {
    pub(super) fn evaluate(&self, value: &'s Expr<'s>) {
        self.with_rules(|step| {
            let errors = self.cx.error_count();
            step.check(step.rules.evaluation(value), value.span, errors, &[])
                .into_iter()
                .for_each(|solved| step.emit(solved));
        });
    }

    /// The names of a definition that fails are broken, so that using them is no further error.
    pub(super) fn bindings(&self, group: &'s Bindings<'s>, span: Span, builder: &mut Builder) {
        let cx = self.cx;
        self.with_rules(|step| {
            let (rules, errors) = (step.rules, cx.error_count());
            let (code, locals) = rules.bindings(group);
            let locals: smallvec::SmallVec<[Local; 1]> = locals.iter().map(|&index| rules.local(index)).collect();
            let solved = step.check(code, span, errors, &locals);
            for local in locals {
                let scheme = rules.c.scheme(local.name).filter(|_| solved.is_some() && cx.error_count() == errors);
                let (name, code) = (local.ident.kind, Cell::new(ValueCode::Bound(local.var)));
                let value = scheme
                    .map(|scheme| cx.values.add(Value { name, home: builder.home, scheme, code, primitive: None }));
                self.add(
                    builder,
                    Component::new(Namespace::Value, name, value.map_or(Entity::Broken, Entity::Value)),
                    None,
                );
            }
            solved.into_iter().for_each(|solved| step.emit(solved));
        });
    }
}

impl<'b> Step<'b, '_> {
    /// Solves one item and reports its errors. `errors` is their number before its constraint was built.
    fn check(
        &self,
        code: Co<'b, Vec<Binding>>,
        span: Span,
        errors: usize,
        locals: &[Local<'b>],
    ) -> Option<Solved<'b, Vec<Binding>>> {
        let (cx, observe) = (self.rules.cx, self.rules.cx.options.observe.filter(|_| !self.nested));
        if observe == Some(Observe::Trace) {
            cx.solver.trace(true);
        }
        let outcome = self.solve(code, span);
        if let Some(observe) = observe {
            self.observe(observe, locals);
        }
        // Beside a construct that is not covered, any other error may be no real one.
        let trusted = cx.diagnostics.borrow()[errors..].iter().all(|found| found.code != Code::Unsupported);
        cx.diagnostics
            .borrow_mut()
            .extract_if(errors.., |found| !trusted && found.code != Code::Unsupported)
            .for_each(drop);
        let solved =
            outcome.map_err(|error| error.filter(|_| trusted).inspect(|error| cx.report_conflict(error, span))).ok();
        cx.hints.borrow_mut().retain(|_| self.nested);
        solved
    }

    fn observe(&self, observe: Observe, locals: &[Local<'b>]) {
        let cx = self.rules.cx;
        let names: Vec<String> = locals.iter().map(|local| cx.text(local.ident.kind)).collect();
        let text = match observe {
            Observe::Trace => {
                let title = if names.is_empty() { "_".into() } else { names.join(", ") };
                cx.solver.trace(false).iter().fold(format!("let {title}\n"), |text, step| text + "  " + step + "\n")
            }
            Observe::Graph => {
                let plain = |local: &Local<'b>| if let LocalType::Plain(ty) = local.ty { Some(ty) } else { None };
                let roots: Vec<_> =
                    names.iter().zip(locals).filter_map(|(name, local)| Some((&**name, plain(local)?))).collect();
                if roots.is_empty() { String::new() } else { self.rules.c.draw(&roots) }
            }
            _ => String::new(),
        };
        cx.observed.borrow_mut().push_str(&text);
    }
}
