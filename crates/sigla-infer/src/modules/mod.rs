//! The module system.
//!
//! A module type is represented by a *model*: a module that has exactly that type. Each type belongs to the module
//! that defines it, so substituting one module for another substitutes the types of the same names. Every use of a
//! module type copies its model.

mod copy;
mod definitions;
mod expressions;
mod inclusion;
mod items;
mod module_types;
mod substitution;

use sigla_abbrev::Level;
use sigla_constraint::{Co, Error, Solved};
use sigla_syntax::Span;
use sigla_systemf::{Binding, Con, PatternKind};

use crate::checker::Checker;
use crate::entities::*;
use crate::rules::Rules;

/// Where modules are being checked: at the top level, or within the expression that some rules are for.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a, 's> {
    cx: &'a Checker<'s>,
    enclosing: Option<&'a Rules<'a, 's>>,
    /// The enclosing rules are there only to keep the code of top-level items for later.
    deferring: bool,
}

impl<'a, 's> Site<'a, 's> {
    pub fn top(cx: &'a Checker<'s>) -> Self {
        Site { cx, enclosing: None, deferring: false }
    }

    pub fn local(rules: &'a Rules<'a, 's>) -> Self {
        Site { cx: rules.cx, enclosing: Some(rules), deferring: false }
    }

    /// Checks top-level items, and elaborates them only afterwards.
    pub fn deferring(rules: &'a Rules<'a, 's>, check: impl FnOnce(Self)) {
        check(Site { deferring: true, ..Site::local(rules) });
        for code in rules.pending.take().into_iter().filter(|_| rules.cx.error_count() == 0) {
            rules
                .c
                .solve(code)
                .into_iter()
                .for_each(|solved| Step { rules, nested: false, deferred: false }.emit(solved));
        }
    }

    /// The scope for new types. No variable that exists now can meet them.
    fn new_scope(&self) -> Level {
        match self.enclosing {
            _ if self.cx.is_library() => 0,
            Some(rules) => (rules.c.advance(), rules.c.level()).1,
            None => self.cx.solver.advance(),
        }
    }

    fn module(&self, path: ModulePath) -> ModuleId {
        self.cx.new_module(path, self.new_scope())
    }

    /// Runs the rules of one item: as a definition of their own, or as part of the enclosing one.
    fn with_rules<R>(&self, run: impl for<'b> FnOnce(Step<'b, 's>) -> R) -> R {
        match self.enclosing {
            Some(rules) => rules.item(|| run(Step { rules, nested: !self.deferring, deferred: true })),
            None => self.cx.with_rules(|rules| run(Step { rules, nested: false, deferred: false })),
        }
    }

    /// Runs `check`, and puts the code that it emits under a function that nothing calls.
    fn suspended<T>(&self, check: impl FnOnce() -> T) -> T {
        let f = &self.cx.f;
        let wrap = move |code: Vec<Binding>| {
            let function = f.lambda(f.con(Con::UNIT, &[]), f.pattern(PatternKind::Any), f.lets(code, f.unit()));
            vec![f.binding(PatternKind::Any, function)]
        };
        let Some(rules) = self.enclosing else {
            let start = f.output.borrow().len();
            let result = check();
            let code = f.output.borrow_mut().split_off(start);
            f.output.borrow_mut().extend(Some(code).filter(|code| !code.is_empty()).into_iter().flat_map(wrap));
            return result;
        };
        let start = rules.pending.borrow().len();
        let result = rules.c.without_effects(check);
        let code = rules.pending.borrow_mut().split_off(start);
        rules.pending.borrow_mut().push(rules.c.all(code).map(move |code| wrap(code.concat())));
        result
    }
}

/// The rules of one item.
#[derive(Clone, Copy)]
struct Step<'b, 's> {
    rules: &'b Rules<'b, 's>,
    nested: bool,
    deferred: bool,
}

impl<'b> Step<'b, '_> {
    /// An error within an expression is left for that expression's definition to report, and so is `Err(None)`.
    fn solve(&self, code: Co<'b, Vec<Binding>>, span: Span) -> Result<Solved<'b, Vec<Binding>>, Option<Error>> {
        let rules = self.rules;
        if rules.failure.borrow().is_some() {
            return Err(None);
        }
        rules.c.solve(code.at(crate::rules::loc(span))).map_err(|error| match self.nested {
            true => rules.failure.replace(Some(error)).and(None),
            false => Some(error),
        })
    }

    /// The code of a local module waits until all the types around it are known.
    fn emit(&self, solved: Solved<'b, Vec<Binding>>) {
        let cx = self.rules.cx;
        if self.deferred {
            self.rules.pending.borrow_mut().push(solved.later());
        } else if cx.error_count() == 0 || cx.options.record_types {
            let code = solved.value().unwrap_or_default();
            cx.f.output.borrow_mut().extend(code);
        }
    }
}

impl Checker<'_> {
    /// Brings a module's names into scope. After an error there is no module, and any name might have been in it.
    pub fn open(&self, module: Option<ModuleId>, span: Span) {
        let structure = module.and_then(|module| self.require_structure(module, span).ok());
        structure.inspect(|structure| self.scope.borrow_mut().open(structure.shape.clone()));
        self.source.borrow_mut().all_doubtful |= structure.is_none_or(|structure| structure.incomplete);
    }

    /// Whether a signature can say `module M = module`. One that depends on a functor's argument is copied instead.
    fn is_aliasable(&self, mut module: ModuleId) -> bool {
        loop {
            match self.modules[module].path {
                ModulePath::Dot(outer, _) => module = outer,
                path => return !matches!(path, ModulePath::Parameter(_) | ModulePath::Apply(..)),
            }
        }
    }

    fn finish(&self, module: ModuleId, body: Body) {
        _ = self.modules[module].body.set(body);
    }

    fn structure_of(&self, components: Vec<Component>, incomplete: bool) -> Body {
        let mut shape = sigla_resolve::Shape::default();
        components.iter().for_each(|&component| {
            self.names_of(component, |namespace, name, entity| shape.export(namespace, name, entity))
        });
        Body::Structure(Structure { components, shape: shape.into(), incomplete })
    }
}
