//! Solving one item, and what becomes of its errors and its code.

use sigla_abbrev::Type;
use sigla_constraint::{Co, Error, Name, Purpose, Solved};
use sigla_syntax::Span;
use sigla_systemf::Binding;

use super::{Observer, Site};
use crate::diagnostic::loc;
use crate::errors::explain;
use crate::errors::found::{Attempt, Fallible, Verdict};
use crate::errors::phrases::Root;
use crate::errors::traced::Surroundings;
use crate::options::Observe;
use crate::rules::{Local, LocalType, Rules};

/// The rules of one item.
#[derive(Clone, Copy)]
pub(super) struct Step<'b, 's> {
    pub(super) rules: &'b Rules<'b, 's>,
    pub(super) site: Site<'b, 's>,
}

impl<'b, 's> Step<'b, 's> {
    /// A conflict within an expression is left for that expression's definition to report, and so
    /// there are no errors here.
    pub(super) fn solve(
        &self,
        code: Co<'b, Vec<Binding>>,
        span: Span,
    ) -> Result<Solved<'b, Vec<Binding>>, Vec<Error>> {
        let (rules, code) = (self.rules, code.at(loc(span)));
        if rules.has_conflict() {
            return Err(Vec::new());
        }
        if self.site.is_local() {
            return rules.c.solve(code).map_err(|error| {
                rules.note_conflict(error);
                // The rest of the local module is given up.
                self.site.report.mute();
                Vec::new()
            });
        }
        if self.site.env.recorded.is_none() {
            return rules.c.solve_all(code);
        }
        // An item with an error has types to show, but must not fix the weak variables of others.
        rules.c.transaction(|| {
            let outcome = rules.c.recover(code).into_result();
            outcome.inspect_err(|_| rules.flush_recorded())
        })
    }

    /// The code of a local module waits until all the types around it are known.
    pub(super) fn emit(&self, solved: Solved<'b, Vec<Binding>>) {
        if !self.site.has_code() {
            return;
        }
        if self.site.enclosing().is_some() {
            self.rules.defer(solved.later());
        } else if self.site.report.failure().is_none() {
            let code = solved.value().unwrap_or_default();
            self.rules.f.output.borrow_mut().extend(code);
        }
    }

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

    /// Ends a definition that is of no use unless it is sound. Returns the scheme of `name` too.
    pub(super) fn require_sound(
        &self,
        attempt: Attempt,
        solved: Option<Solved<'b, Vec<Binding>>>,
        name: Name<'b>,
        span: Span,
    ) -> Fallible<(Solved<'b, Vec<Binding>>, Type)> {
        let Site { report, solver, .. } = self.site;
        match (
            report.settle(attempt, solved.is_some()),
            solved,
            self.rules.c.scheme(name),
        ) {
            (Verdict::Sound, Some(solved), Some(scheme)) => {
                Ok((solved, solver.resolve(scheme, Purpose::Show)))
            }
            (Verdict::Partial(cause) | Verdict::Failed(cause), ..) => Err(cause),
            _ => Err(report.already_reported(span)),
        }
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
}
