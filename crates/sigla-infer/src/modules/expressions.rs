//! Module expressions.

use sigla_abbrev::deep;
use sigla_resolve::Namespace;
use sigla_syntax::ast::{FunctorParam, ModuleExpr, ModuleKind as M};

use super::Site;
use crate::diagnostic::Code;
use crate::matching::Purpose;
use crate::report::Fallible;
use crate::store::{Body, Component, Entity, Mode, ModuleId, ModulePath, Structure};

/// The result of a module expression.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub module: ModuleId,
    /// Whether it is one that a path names. If not, the expression has just made it.
    pub is_named: bool,
}

impl Found {
    fn new(module: ModuleId) -> Self {
        Found {
            module,
            is_named: false,
        }
    }

    fn named(module: ModuleId) -> Self {
        Found {
            module,
            is_named: true,
        }
    }
}

impl<'s> Site<'_, 's> {
    /// What `module M = written` binds `M` to: an alias, or `home`.
    pub(super) fn named_module(
        &self,
        written: &'s ModuleExpr<'s>,
        home: ModuleId,
    ) -> Fallible<Entity> {
        let store = self.store;
        let found = self.module_expr(written, Some(home))?;
        if found.is_named && store.is_aliasable(found.module) {
            return Ok(Entity::Alias(found.module));
        }
        if !found.is_named
            && self.enclosing().is_none()
            && self.new_scope() > store.modules[home].scope
        {
            // As in OCaml, a module's weak variables are older than its types are when seen from
            // outside.
            let outside = self.module(store.modules[home].path);
            store.copy(home, outside, Mode::Move);
            return Ok(Entity::Module(outside));
        }
        self.settle(found, home);
        Ok(Entity::Module(home))
    }

    /// Gives `home` the body of a module expression's result, if that is not `home` already.
    fn settle(&self, found: Found, home: ModuleId) {
        if found.is_named {
            self.store.copy(found.module, home, Mode::Strengthen);
        }
    }

    /// A module that the expression makes is `home`, or a new anonymous one.
    pub(super) fn module_expr(
        &self,
        written: &'s ModuleExpr<'s>,
        home: Option<ModuleId>,
    ) -> Fallible<Found> {
        let span = written.span;
        if let M::Path(path) = written.kind {
            return self.names.module(path).map(Found::named);
        }
        if let Some(what) = self.env.discipline.refuses_modules() {
            return Err(self.report.unsupported(span, what));
        }
        let home = home.unwrap_or_else(|| self.module(ModulePath::Anonymous));
        deep(|| {
            match written.kind {
                M::Structure(items) => self.items(home, items, false),
                M::Functor(param, body) => self.functor(param, home, |result| {
                    self.settle(
                        self.suspended(|| self.module_expr(body, Some(result)))?,
                        result,
                    );
                    Ok(())
                })?,
                M::Sealed(inner, signature) => {
                    let inner = self.module_expr(inner, None);
                    self.module_type(signature, home)?;
                    if let Ok(inner) = inner {
                        self.seal(inner.module, home, span);
                    }
                }
                M::Apply(functor, argument) => return self.apply(functor, argument, home),
                M::Unpack(_) => return Err(self.report.unsupported(span, "first-class modules")),
                _ => return Err(self.report.extension(span)),
            }
            Ok(Found::new(home))
        })
    }

    /// Makes `home` a functor. `fill` gives its result a body.
    pub(super) fn functor(
        &self,
        param: FunctorParam<'s>,
        home: ModuleId,
        fill: impl FnOnce(ModuleId) -> Fallible<()>,
    ) -> Fallible<()> {
        self.visible().scoped(|| {
            let param = param.map(|(name, signature)| {
                let module = self.module(ModulePath::Parameter(name.kind));
                let typed = self.module_type(signature, module).map(|()| module);
                let entity = typed.map_or_else(Entity::Broken, Entity::Module);
                self.names.define(name, entity);
                self.visible()
                    .add(Component::new(Namespace::Module, name.kind, entity));
                typed
            });
            let result = self.module(ModulePath::Anonymous);
            let filled = fill(result);
            self.store
                .finish(home, Body::Functor(param.transpose()?, result));
            filled
        })
    }

    /// With paths for both, equal applications are the same module. Any other makes new types.
    fn apply(
        &self,
        written: &'s ModuleExpr<'s>,
        argument: Option<&'s ModuleExpr<'s>>,
        home: ModuleId,
    ) -> Fallible<Found> {
        let store = self.store;
        let span = argument.map_or(written.span, |argument| argument.span);
        let functor = self.module_expr(written, None);
        let given = match argument {
            Some(argument) => self.module_expr(argument, None)?,
            None => {
                let unit = self.module(ModulePath::Anonymous);
                store.finish(unit, Body::Structure(Structure::default()));
                Found::new(unit)
            }
        };
        let functor = functor?;
        match self.names.parameter(functor.module, written.span)? {
            Some(param) => self.matches(given.module, param, Purpose::Argument, span)?,
            None if argument.is_none_or(|argument| matches!(argument.kind, M::Structure([]))) => {}
            None => {
                return Err(self.report.error(
                    Code::Module,
                    span,
                    "this functor is generative, and takes only `()`",
                ));
            }
        }
        if let Some(rules) = self.enclosing() {
            _ = rules.c.solve(rules.c.effect());
        }
        if functor.is_named
            && given.is_named
            && let Some(applied) = store.application(functor.module, given.module)
        {
            return Ok(Found::named(applied));
        }
        store.may_be_unprintable.set(true);
        store.instantiate_result(functor.module, given.module, home);
        Ok(Found::new(home))
    }
}
