//! Whether a module has all that a signature asks for.

mod components;
mod declarations;
mod differences;
mod functors;
mod modules;
mod problems;
#[cfg(test)]
mod tests;

use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::Type;
use sigla_constraint::Solver;
use sigla_syntax::{Span, Symbol};

use self::modules::{Fit, Walk};
use self::problems::Problem;
use crate::copies::{Copier, Substitution};
use crate::errors::found::{Fallible, Reporter};
use crate::errors::worded::Wording;
use crate::judgements::Judge;
use crate::print::Printer;
use crate::store::{CauseId, ModuleId, Store, ValueId};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The signature becomes a view of the module: its values are bound to coercions of the module's.
    Seal,
    /// There is no code.
    Compare,
    /// There is no code, and the components must come in the same order.
    Identify,
    /// The values are known to agree.
    Refine,
    /// Like `Identify`, where a packed module is given another module type.
    Repack,
    /// There is no code. A substitution has changed the argument of a functor in a path.
    Reapply,
}

impl Purpose {
    fn is_ordered(self) -> bool {
        matches!(self, Purpose::Identify | Purpose::Repack)
    }
}

/// A module's value, and what a signature says of it.
#[derive(Clone, Copy)]
pub(crate) struct Coercion {
    pub actual: ValueId,
    pub wanted: ValueId,
    /// The scheme of `wanted`, in terms of the module's own types.
    pub scheme: Type,
    pub purpose: Purpose,
    pub span: Span,
}

/// How values are matched. Only the solver can fix weak variables, and produce code.
pub(crate) trait Coercions {
    /// Whether the value has the scheme.
    fn coerce(&self, coercion: Coercion) -> bool;

    /// Makes `functor` a function of `param`. Its body is the code that `body` emits, and then the
    /// module that that returns.
    fn function(
        &self,
        _functor: ModuleId,
        _param: Option<ModuleId>,
        body: &mut dyn FnMut() -> Option<ModuleId>,
    ) {
        body();
    }

    /// Makes `result` what the functor gives for a view of its argument.
    fn call(&self, _functor: ModuleId, _view: Option<ModuleId>, _result: ModuleId) {}
}

/// What all the matches of one file share.
pub(crate) struct Matcher<'m> {
    pub store: &'m Store<'m>,
    pub judge: Judge<'m>,
    pub copier: Copier<'m>,
    pub solver: &'m Solver,
    pub wording: Wording<'m>,
    report: &'m Reporter<'m>,
    printer: &'m Printer<'m>,
    fits: RefCell<HashSet<Fit>>,
}

impl<'m> Matcher<'m> {
    pub fn new(
        judge: Judge<'m>,
        copier: Copier<'m>,
        solver: &'m Solver,
        report: &'m Reporter<'m>,
        printer: &'m Printer<'m>,
    ) -> Self {
        Matcher {
            store: judge.store,
            judge,
            copier,
            solver,
            wording: Wording::new(judge, printer, report.file),
            report,
            printer,
            fits: RefCell::default(),
        }
    }

    /// A match at `span`, whose values go to `coercions`.
    pub fn at<'a>(&'a self, span: Span, coercions: &'a dyn Coercions) -> Matching<'a> {
        Matching {
            matcher: self,
            store: self.store,
            report: self.report,
            printer: self.printer,
            coercions,
            span,
        }
    }

    /// A match that only compares schemes, and changes nothing. It is enough where only types come of it.
    pub fn comparing(&self, span: Span) -> Matching<'_> {
        self.at(span, self)
    }
}

impl Coercions for Matcher<'_> {
    fn coerce(&self, coercion: Coercion) -> bool {
        let own = self.solver.resolve(
            self.store.value(coercion.actual).scheme,
            sigla_constraint::Purpose::Show,
        );
        self.judge.is_instance(coercion.scheme, own)
    }
}

/// One match of a module against a signature, at one place.
#[derive(Clone, Copy)]
pub(crate) struct Matching<'m> {
    matcher: &'m Matcher<'m>,
    store: &'m Store<'m>,
    report: &'m Reporter<'m>,
    printer: &'m Printer<'m>,
    coercions: &'m dyn Coercions,
    span: Span,
}

enum Mismatch {
    Differs(Vec<Problem>),
    /// A type or module that it needs is broken, so that the rest cannot be judged.
    Broken(CauseId),
}

type Outcome = Result<(), Mismatch>;

fn differs(message: String) -> Outcome {
    Err(Mismatch::Differs(vec![Problem::new(message)]))
}

impl<'m> Matching<'m> {
    pub fn check(self, actual: ModuleId, wanted: ModuleId, purpose: Purpose) -> Fallible<()> {
        self.matches(actual, wanted, purpose)
            .map_err(|mismatch| self.report(mismatch, purpose))
    }

    /// Matches an argument against a functor's parameter. To seal it is to make a view of it, with
    /// just the parameter's components.
    pub fn check_argument(
        self,
        argument: ModuleId,
        param: ModuleId,
        purpose: Purpose,
    ) -> Fallible<ModuleId> {
        self.argument(argument, param, purpose)
            .map_err(|mismatch| self.report(mismatch, purpose))
    }

    fn argument(
        self,
        argument: ModuleId,
        mut param: ModuleId,
        purpose: Purpose,
    ) -> Result<ModuleId, Mismatch> {
        if purpose == Purpose::Seal {
            param = self.matcher.copier.view(argument, param);
        }
        self.matches(argument, param, purpose)?;
        Ok(param)
    }

    fn report(self, mismatch: Mismatch, purpose: Purpose) -> CauseId {
        match mismatch {
            Mismatch::Broken(cause) => cause,
            Mismatch::Differs(problems) => self.report.report(self.diagnostic(problems, purpose)),
        }
    }

    fn matches(self, actual: ModuleId, wanted: ModuleId, purpose: Purpose) -> Outcome {
        let store = self.store;
        let Matcher { judge, copier, .. } = *self.matcher;
        Walk {
            matching: self,
            judge,
            copier,
            store,
            to_actual: Substitution::new(copier, store.modules[wanted].scope),
            matched: HashMap::new(),
            lost: HashSet::new(),
            problems: 0,
        }
        .module(actual, wanted, purpose)
    }

    fn consequence(self, cause: CauseId, name: Symbol) -> CauseId {
        self.report.consequence(cause, self.span, Some(name))
    }
}
