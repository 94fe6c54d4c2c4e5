//! Module expressions.

use sigla_abbrev::deep;
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{FunctorParam, ModuleExpr, ModuleKind as M, Path};

use super::Site;
use super::copy::Mode;
use super::inclusion::Purpose;
use crate::Code;
use crate::checker::Checker;
use crate::entities::*;
use crate::lookup::Reported;

impl<'s> Site<'_, 's> {
    /// What `module M = written` binds `M` to: an alias, or `home`.
    pub fn named_module(&self, written: &'s ModuleExpr<'s>, home: ModuleId) -> Entity {
        match self.module_expr(written, Some(home)) {
            Some((module, true)) if self.cx.is_aliasable(module) => Entity::Alias(module),
            Some((_, false)) if self.enclosing.is_none() && self.new_scope() > self.cx.modules[home].scope => {
                // As in OCaml, a module's weak variables are older than its types are when seen from outside.
                let outside = self.module(self.cx.modules[home].path);
                self.cx.copy(home, outside, Mode::Move);
                Entity::Module(outside)
            }
            Some(found) => Entity::Module(self.settle(found, home)),
            None => Entity::Broken,
        }
    }

    /// Gives `home` the body of a module expression's result, if that is not `home` already.
    fn settle(&self, (module, named): (ModuleId, bool), home: ModuleId) -> ModuleId {
        if named {
            self.cx.copy(module, home, Mode::Strengthen);
        }
        home
    }

    /// The module, and whether it is one that a path names. If not, it is `home`, or a new anonymous one.
    pub(super) fn module_expr(&self, written: &'s ModuleExpr<'s>, home: Option<ModuleId>) -> Option<(ModuleId, bool)> {
        let (cx, span) = (self.cx, written.span);
        let home = || home.unwrap_or_else(|| self.module(ModulePath::Anonymous));
        let new = |home| Some((home, false));
        deep(|| match written.kind {
            M::Path(path) => cx.module(path).ok().map(|module| (module, true)),
            _ if cx.options.mlf && !cx.is_library() => {
                (cx.unsupported(span, "under --mlf, module definitions"), None).1
            }
            M::Structure(items) => {
                let home = home();
                self.items(home, items, false);
                new(home)
            }
            M::Functor(param, body) => {
                let home = home();
                let fill = |result| {
                    self.suspended(|| {
                        self.module_expr(body, Some(result)).map(|found| self.settle(found, result)).is_some()
                    })
                };
                self.functor(param, home, fill).then(|| new(home))?
            }
            M::Sealed(inner, signature) => {
                let (home, inner) = (home(), self.module_expr(inner, None));
                let known = self.module_type(signature, home);
                inner.filter(|_| known).inspect(|inner| self.seal(inner.0, home, span));
                known.then(|| new(home))?
            }
            M::Apply(functor, argument) => self.apply(functor, argument, home()),
            M::Unpack(_) => (cx.unsupported(span, "first-class modules"), None).1,
            _ => (cx.unsupported(span, "extension nodes"), None).1,
        })
    }

    /// Makes `home` a functor. `fill` gives its result a body, with the parameter in scope.
    pub(super) fn functor(&self, param: FunctorParam<'s>, home: ModuleId, fill: impl FnOnce(ModuleId) -> bool) -> bool {
        let cx = self.cx;
        cx.scoped(|| {
            let mut known = true;
            let param = param.map(|(name, signature)| {
                let module = self.module(ModulePath::Parameter(name.kind));
                known = self.module_type(signature, module);
                cx.bind(Component::new(
                    Namespace::Module,
                    name.kind,
                    if known { Entity::Module(module) } else { Entity::Broken },
                ));
                module
            });
            let result = self.module(ModulePath::Anonymous);
            known &= fill(result);
            cx.finish(home, Body::Functor(param, result));
            known
        })
    }

    /// With paths for both, equal applications are the same module. Any other makes new types.
    fn apply(
        &self,
        written: &'s ModuleExpr<'s>,
        argument: Option<&'s ModuleExpr<'s>>,
        home: ModuleId,
    ) -> Option<(ModuleId, bool)> {
        let (cx, span) = (self.cx, argument.map_or(written.span, |argument| argument.span));
        let empty = argument.is_none_or(|argument| matches!(argument.kind, M::Structure([])));
        let (functor, given) =
            (self.module_expr(written, None), argument.map(|argument| self.module_expr(argument, None)));
        let (functor, functor_named) = functor?;
        let (given, given_named) = given.unwrap_or_else(|| {
            let unit = self.module(ModulePath::Anonymous);
            cx.finish(unit, Body::Structure(Structure::default()));
            Some((unit, false))
        })?;
        match *cx.require_functor(functor, written.span).ok()? {
            Body::Functor(Some(param), _) if !self.check_inclusion(given, param, Purpose::Argument, span) => {
                return None;
            }
            Body::Functor(None, _) if !empty => {
                return (cx.error(Code::Module, span, "this functor is generative, and takes only `()`"), None).1;
            }
            _ => {}
        }
        self.enclosing.inspect(|rules| _ = rules.c.solve(rules.c.effect()));
        if functor_named && given_named {
            return cx.application(functor, given).map(|applied| (applied, true));
        }
        cx.has_hidden.set(true);
        cx.instantiate_result(functor, given, home);
        Some((home, false))
    }
}

impl Checker<'_> {
    fn require_functor(&self, module: ModuleId, span: Span) -> Result<&Body, Reported> {
        match self.body(module) {
            body @ Body::Functor(..) => return Ok(body),
            Body::Broken => self.explain_missing_unit(module, span),
            _ => self.error(Code::Module, span, "this module is not a functor, and cannot be applied"),
        }
        Err(Reported)
    }

    /// `F(X)` in a path.
    pub fn apply_path(&self, functor: &Path, argument: &Path) -> Result<ModuleId, Reported> {
        let (applied, given) = (self.module(functor)?, self.module(argument)?);
        let Body::Functor(Some(param), _) = *self.require_functor(applied, functor.span())? else {
            self.error(Code::Module, functor.span(), "a generative functor cannot be applied in a path");
            return Err(Reported);
        };
        let known = self.applications.borrow().contains_key(&(applied, given));
        if !known && !Site::top(self).check_inclusion(given, param, Purpose::Compare, argument.span()) {
            return Err(Reported);
        }
        self.application(applied, given).ok_or(Reported)
    }

    /// The one module that applying a functor to an argument gives.
    pub fn application(&self, functor: ModuleId, argument: ModuleId) -> Option<ModuleId> {
        if let Some(&known) = self.applications.borrow().get(&(functor, argument)) {
            return Some(known);
        }
        let Body::Functor(Some(_), _) = self.body(functor) else { return None };
        let scope = self.modules[functor].scope.max(self.modules[argument].scope);
        let applied = self.new_module(ModulePath::Apply(functor, argument), scope);
        self.applications.borrow_mut().insert((functor, argument), applied);
        self.instantiate_result(functor, argument, applied);
        Some(applied)
    }
}
