//! Module expressions.

use sigla_abbrev::deep;
use sigla_resolve::Namespace;
use sigla_syntax::ast::{FunctorParam, ModuleExpr, ModuleKind as M, ModuleType};
use sigla_syntax::{Span, Symbol};

use super::Site;
use crate::copies::{Aliases, Mode};
use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::store::{Body, Component, Entity, ModuleId, ModulePath, Origin, Structure};

/// The result of a module expression.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub module: ModuleId,
    /// Whether it is one that a path names. If not, the expression has just made it.
    pub is_named: bool,
    /// What types can call it. Each application runs anew, but equal ones have one path.
    path: Option<ModuleId>,
    /// What a functor's result calls it. As in OCaml, that is the path under any signature.
    as_argument: Option<ModuleId>,
}

impl Found {
    fn new(module: ModuleId) -> Self {
        Found {
            module,
            is_named: false,
            path: None,
            as_argument: None,
        }
    }

    fn named(module: ModuleId) -> Self {
        Found {
            module,
            is_named: true,
            path: Some(module),
            as_argument: Some(module),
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
        if found.path.is_none()
            && self.enclosing().is_none()
            && self.new_scope() > store.modules[home].scope
        {
            // As in OCaml, a module's weak variables are older than its types are when seen from
            // outside.
            let outside = self.module(store.modules[home].path);
            self.copier.copy(home, outside, Mode::Move);
            return Ok(Entity::Module(outside));
        }
        self.settle(found, home);
        Ok(Entity::Module(home))
    }

    /// Gives `home` the body of a module expression's result, if that is not `home` already.
    fn settle(&self, found: Found, home: ModuleId) {
        if found.is_named {
            self.copier.copy(found.module, home, Mode::Strengthen);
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
        let home = home.unwrap_or_else(|| self.module(ModulePath::Anonymous));
        deep(|| {
            match written.kind {
                M::Structure(items) => self.items(home, items, false),
                M::Functor(param, body) => self.functor_expr(param, body, home)?,
                M::Sealed(inner, signature) => {
                    let inner = self.module_expr(inner, None);
                    self.module_type(signature, home)?;
                    if let Ok(inner) = inner {
                        self.seal(inner.module, home, span);
                        return Ok(Found {
                            as_argument: inner.as_argument,
                            ..Found::new(home)
                        });
                    }
                }
                M::Apply(functor, argument) => return self.apply(functor, argument, home),
                M::Unpack(value) => self.unpack(value, home)?,
                _ => return Err(self.report.extension(span)),
            }
            Ok(Found::new(home))
        })
    }

    /// Makes `home` a functor. `fill` is given its parameter, and gives its result a body.
    pub(super) fn functor(
        &self,
        param: FunctorParam<'s>,
        home: ModuleId,
        fill: impl FnOnce(Option<ModuleId>, ModuleId) -> Fallible<()>,
    ) -> Fallible<()> {
        self.visible().scoped(|| {
            let param = param.map(|(name, signature)| {
                let typed = self.parameter(name.kind, signature);
                let entity = typed.map_or_else(Entity::Broken, Entity::Module);
                self.names.define(name, entity);
                self.visible()
                    .add(Component::new(Namespace::Module, name.kind, entity));
                typed
            });
            let result = self.module(ModulePath::Anonymous);
            self.env.elaborator.name_after(result, home);
            let filled = fill(param.and_then(Result::ok), result);
            self.store
                .finish(home, Body::Functor(param.transpose()?, result));
            filled
        })
    }

    fn parameter(&self, name: Symbol, signature: &'s ModuleType<'s>) -> Fallible<ModuleId> {
        let written = self.module(ModulePath::Parameter(name));
        self.module_type(signature, written)?;
        if !self.copier.has_aliases(Aliases::Internal, written) {
            return Ok(written);
        }
        let param = self.module(ModulePath::Parameter(name));
        self.copier
            .copy_without(Aliases::Internal, written, param, Mode::Fresh);
        Ok(param)
    }

    fn functor_expr(
        &self,
        param: FunctorParam<'s>,
        body: &'s ModuleExpr<'s>,
        home: ModuleId,
    ) -> Fallible<()> {
        let inside = Site {
            is_applicative: param.is_some(),

            anchor: None,
            ..*self
        };
        self.functor(param, home, |param, result| {
            let mut outcome = Ok(());
            self.emit_function(home, param, || {
                outcome = inside
                    .module_expr(body, Some(result))
                    .map(|found| self.settle(found, result));
                inside.close_weak_rows(result);
                outcome.is_ok().then_some(result)
            });
            outcome
        })
    }

    /// With paths for both, equal applications have the same types. Any other makes new ones.
    fn apply(
        &self,
        written: &'s ModuleExpr<'s>,
        argument: Option<&'s ModuleExpr<'s>>,
        home: ModuleId,
    ) -> Fallible<Found> {
        let store = self.store;
        let span = argument.map_or(written.span, |argument| argument.span);
        let outside = Site {
            anchor: None,
            ..*self
        };
        let functor = outside.module_expr(written, None);
        let given = match argument {
            Some(argument) => outside.module_expr(argument, None)?,
            None => {
                let unit = self.module(ModulePath::Anonymous);
                store.finish(unit, Body::Structure(Structure::default()));
                Found::new(unit)
            }
        };
        let functor = functor?;
        let view = match self.names.parameter(functor.module, written.span)? {
            Some(param) => Some(self.matching(span).check_argument(
                given.module,
                param,
                self.sealing(),
            )?),
            None => {
                self.check_generative(functor.module, argument, span)?;
                None
            }
        };
        if let Some(rules) = self.enclosing() {
            _ = rules.c.solve(rules.c.effect());
        }

        Ok(self.result(functor, given, view, home, span))
    }

    /// Gives `home` the result of an application. `view` is the argument as the functor sees it.
    fn result(
        &self,
        functor: Found,
        given: Found,
        view: Option<ModuleId>,
        home: ModuleId,
        span: Span,
    ) -> Found {
        let store = self.store;
        let application =
            |functor: Option<ModuleId>| self.copier.application(functor?, given.as_argument?);
        let found = Found {
            path: application(functor.path),
            as_argument: application(functor.as_argument),
            ..Found::new(home)
        };
        if let Some(applied) = found.path {
            self.copier.describe_result(applied, home);
            self.emit_call(functor.module, view, home);
            return found;
        }
        let is_forgotten = view.is_some() && given.as_argument.is_none();
        let mut result = home;
        if is_forgotten {
            result = self.module(ModulePath::Anonymous);
            self.env.elaborator.name_after(result, home);
        }
        self.copier.instantiate_result(
            functor.module,
            given.as_argument.unwrap_or(given.module),
            result,
        );
        store.modules[result]
            .origin
            .set(Origin::Applied(functor.module, view));
        self.emit_call(functor.module, view, result);
        if is_forgotten {
            self.forget_argument(given.module, result, home, span);
        }
        found
    }

    fn check_generative(
        &self,
        functor: ModuleId,
        argument: Option<&ModuleExpr>,
        span: Span,
    ) -> Fallible<()> {
        if argument.is_some_and(|argument| !matches!(argument.kind, M::Structure([]))) {
            return Err(self.report.error(
                Code::Module,
                span,
                "this functor is generative, and takes only `()`",
            ));
        }
        if self.is_applicative && self.store.creates_types(functor) {
            self.refuse_new_types("this application", span);
        }
        Ok(())
    }

    pub(super) fn refuse_new_types(&self, what: &str, span: Span) {
        let message = format!(
            "{what} makes new types, but the functor around it must give equal types for equal arguments"
        );
        let diagnostic = self.report.diagnostic(Code::Module, span, message);
        self.report.report(
            diagnostic.note("give that functor a last parameter `()`, to make it generative"),
        );
    }
}
