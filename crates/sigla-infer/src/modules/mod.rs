//! The module system: structures, signatures, functors, and the items in them.

mod anchors;
mod avoidance;
mod class_lets;
mod classes;
mod code;
mod coercions;
mod definitions;
mod expressions;
mod inclusions;
mod items;
mod module_types;
mod packages;
mod recursive;
mod refinements;
mod step;
mod weak_rows;

use std::cell::RefCell;

use sigla_abbrev::{Level, Type};
use sigla_constraint::Solver;
use sigla_syntax::Span;
use sigla_syntax::ast::ModuleExpr;

pub(crate) use self::items::Builder;
use self::step::Step;
use crate::copies::Copier;
use crate::errors::found::{Fallible, Reporter};
use crate::judgements::Judge;
use crate::names::Names;
use crate::options::Observe;
use crate::print::Visible;
use crate::rules::{Env, LocalModules, Rules};
use crate::store::{Entity, ModuleId, ModulePath, ModuleTypeId, Store};

/// Gives the rules their local modules.
pub(crate) struct ModuleSystem;

impl LocalModules for ModuleSystem {
    fn define<'a, 's>(
        &self,
        rules: &'a Rules<'a, 's>,
        module: &'s ModuleExpr<'s>,
        home: ModuleId,
    ) -> Fallible<Entity> {
        Site::local(rules, |site| site.named_module(module, home))
    }

    fn pack<'a, 's>(
        &self,
        rules: &'a Rules<'a, 's>,
        module: &'s ModuleExpr<'s>,
        named: ModuleTypeId,
    ) -> Fallible<(ModuleId, ModuleId)> {
        Site::local(rules, |site| site.pack(module, named))
    }

    fn unpack<'a, 's>(
        &self,
        rules: &'a Rules<'a, 's>,
        package: Type,
        span: Span,
        home: ModuleId,
    ) -> Fallible<ModuleTypeId> {
        Site::new(rules.env, Setting::Local(rules), None).unpack_type(package, span, home)
    }
}

/// What is to be recorded of the solver's work, and where.
#[derive(Clone, Copy)]
pub(crate) struct Observer<'s> {
    pub observe: Observe,
    pub text: &'s RefCell<String>,
}

#[derive(Clone, Copy)]
pub(crate) enum Setting<'a, 's> {
    /// Each item is a definition of its own.
    Top,
    /// The same, but these rules keep the code of all the items for later.
    Deferred(&'a Rules<'a, 's>),
    /// The items are within the expression that these rules are for.
    Local(&'a Rules<'a, 's>),
}

/// Where modules are being checked.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a, 's> {
    env: &'s Env<'s>,
    store: &'s Store<'s>,
    judge: Judge<'s>,
    copier: Copier<'s>,
    solver: &'s Solver,
    report: &'s Reporter<'s>,
    names: &'s Names<'s>,
    setting: Setting<'a, 's>,
    observer: Option<Observer<'s>>,
    /// In the body of an applicative functor, equal arguments must give equal types.
    is_applicative: bool,
    /// In the body of a recursive module, which is no part of the top level in System F.
    is_suspended: bool,

    /// Whether only the names and arities of types are wanted, for recursive modules to start from.
    is_approximate: bool,
    /// In the body of a recursive module, its declared signature.
    anchor: Option<ModuleId>,
}

impl<'a, 's> Site<'a, 's> {
    pub fn new(env: &'s Env<'s>, setting: Setting<'a, 's>, observer: Option<Observer<'s>>) -> Self {
        let definer = env.definer;
        Site {
            env,
            store: definer.store,
            judge: env.judge,
            copier: definer.copier,
            solver: env.solver,
            report: definer.report,
            names: definer.names,
            setting,
            observer,
            is_applicative: false,
            is_suspended: false,

            is_approximate: false,
            anchor: None,
        }
    }

    /// Checks a module within an expression, under the local equations that hold there.
    fn local<R>(rules: &'a Rules<'a, 's>, check: impl FnOnce(Self) -> R) -> R {
        let site = Site::new(rules.env, Setting::Local(rules), None);
        site.judge.assuming(rules.shown_equations(), || check(site))
    }

    fn enclosing(&self) -> Option<&'a Rules<'a, 's>> {
        match self.setting {
            Setting::Top => None,
            Setting::Deferred(rules) | Setting::Local(rules) => Some(rules),
        }
    }

    fn is_local(&self) -> bool {
        matches!(self.setting, Setting::Local(_))
    }

    fn visible(&self) -> &'s Visible<'s> {
        &self.names.printer.visible
    }

    /// Elaborates the items whose code has been kept for later.
    pub fn catch_up(&self) {
        let Setting::Deferred(rules) = self.setting else {
            return;
        };
        let pending = rules.take_code();
        if self.report.failure().is_some() {
            return;
        }
        for code in pending {
            let code = rules.c.solve(code).ok().and_then(|solved| solved.value());
            rules.f.output.borrow_mut().extend(code.unwrap_or_default());
        }
    }

    /// The scope for new types. No variable that exists now can meet them.
    fn new_scope(&self) -> Level {
        let Some(rules) = self.enclosing() else {
            return self.solver.advance();
        };
        if self.is_local() || rules.c.has_weak() {
            rules.c.advance();
        }
        rules.c.level()
    }

    fn module(&self, path: ModulePath) -> ModuleId {
        self.store.new_module(path, self.new_scope())
    }

    /// Runs the rules of one item: as a definition of their own, or as part of the enclosing one.
    fn with_rules<R>(&self, run: impl for<'b> FnOnce(Step<'b, 's>) -> R) -> R {
        match self.enclosing() {
            Some(rules) => rules.item(|| run(Step { rules, site: *self })),
            None => self.env.with_rules(|rules| {
                run(Step {
                    rules,
                    site: Site::new(self.env, Setting::Top, self.observer),
                })
            }),
        }
    }
}
