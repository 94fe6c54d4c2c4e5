//! Types, exceptions and modules defined within an expression.

use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Constructor, Expr, Ident, ModuleExpr, ModuleKind, TypeGroup};
use sigla_systemf::{Binding, PatternKind, Term, TermKind};

use super::{Rules, loc};
use crate::entities::*;
use crate::modules::Site;

impl<'a, 's> Rules<'a, 's> {
    /// An abbreviation is expanded where it would leave the scope; any other type may not leave it.
    pub(super) fn let_type(&'a self, group: &'s TypeGroup<'s>, body: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        self.cx.scoped(|| {
            self.c.scoped(|| {
                let ctors = self.cx.define_types(group.definitions, group.recursive, None, self.c.level(), Role::Named);
                self.cx.type_components(group, &ctors).into_iter().for_each(|component| self.cx.bind(component));
                self.expr(body, ty)
            })
        })
    }

    /// The binding that makes the tag of a new exception or extension.
    pub fn new_tag(&'a self, extension: Id<Extension>) -> Co<'a, Vec<Binding>> {
        let (cx, f) = (self.cx, self.f);
        let value = &cx.values[cx.extensions[extension].tag];
        let var = cx.f_var(value.name);
        value.code.set(ValueCode::Bound(var));
        self.c.effect().map(move |()| {
            let ty = cx.lower_scheme(value.scheme, &|_| false);
            vec![f.binding(PatternKind::Bind(var), f.term(TermKind::NewTag(ty)))]
        })
    }

    pub(super) fn let_exception(
        &'a self,
        written: &'s Constructor<'s>,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, cx) = (self.c, self.cx);
        let defined = cx.define_extension(cx.new_module(ModulePath::Anonymous, c.level()), c.level(), None, written);
        let tag = defined.filter(|defined| defined.1).map_or(c.compute(Vec::new), |defined| self.new_tag(defined.0));
        let body = cx.scoped(|| {
            cx.bind(Component::new(
                Namespace::Constructor,
                written.name.kind,
                defined.map_or(Entity::Broken, |defined| Entity::Extension(defined.0)),
            ));
            self.expr(body, ty)
        });
        tag.and(body).map(move |(tag, body)| self.f.lets(tag, body))
    }

    pub(super) fn let_open(&'a self, module: &'s ModuleExpr<'s>, body: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let ModuleKind::Path(path) = module.kind else { return self.let_module(None, module, body, ty) };
        self.cx.scoped(|| {
            self.cx.open(self.cx.module(path).ok(), module.span);
            self.expr(body, ty)
        })
    }

    /// The body needs the module's signature, so the module is checked when the solver gets here, item by item.
    /// Without a name the module is opened.
    pub(super) fn let_module(
        &'a self,
        name: Option<&'s Ident>,
        module: &'s ModuleExpr<'s>,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, cx, context) = (self.c, self.cx, self.suspend());
        let rule = move || {
            let (site, start) = (Site::local(self), self.pending.borrow().len());
            let path = name.map_or(ModulePath::Anonymous, |name| ModulePath::Local(name.kind));
            let defined = site.named_module(module, cx.new_module(path, c.level()));
            let code = self.pending.borrow_mut().split_off(start);
            if let Some(error) = self.failure.take() {
                return c.propagate(error);
            }
            match (name, defined) {
                (Some(name), _) => cx.bind(Component::new(Namespace::Module, name.kind, defined)),
                (None, Entity::Module(module) | Entity::Alias(module)) => cx.open(Some(module), body.span),
                (None, _) => cx.open(None, body.span),
            }
            c.all(code).and(self.expr(body, ty)).map(move |(code, body)| self.f.lets(code.concat(), body))
        };
        c.scoped(|| self.inspect(move || self.resume(context, rule))).at(loc(module.span))
    }
}
