//! Types, exceptions and modules defined within an expression.

use sigla_abbrev::Type;
use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{Constructor, Expr, Ident, ModuleExpr, ModuleKind, Path, TypeGroup};
use sigla_systemf::{Binding, PatternKind, Term, TermKind};

use super::Rules;
use crate::diagnostic::{Code, loc};
use crate::errors::found::Fallible;
use crate::store::{Entity, Extension, Id, ModuleId, ModulePath, ModuleTypeId, Role};
use crate::types::Target;

/// The module system, which is built on the rules, as a rule needs it.
pub(crate) trait LocalModules {
    /// Checks `module` as the definition of `home`. Its code joins the rules' pending code.
    fn define<'a, 's>(
        &self,
        rules: &'a Rules<'a, 's>,
        module: &'s ModuleExpr<'s>,
        home: ModuleId,
    ) -> Fallible<Entity>;

    /// Checks `module` against a module type. Returns it, and its view at that type.
    fn pack<'a, 's>(
        &self,
        rules: &'a Rules<'a, 's>,
        module: &'s ModuleExpr<'s>,
        named: ModuleTypeId,
    ) -> Fallible<(ModuleId, ModuleId)>;

    /// Gives `home` the signature that the type of a packed module says it has.
    fn unpack<'a, 's>(
        &self,
        rules: &'a Rules<'a, 's>,
        package: Type,
        span: Span,
        home: ModuleId,
    ) -> Fallible<ModuleTypeId>;
}

impl<'a, 's> Rules<'a, 's> {
    /// An abbreviation is expanded where it would leave the scope; any other type may not leave it.
    pub(super) fn let_type(
        &'a self,
        group: &'s TypeGroup<'s>,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        self.c.scoped(|| {
            let target = Target::new(None, self.c.level(), Role::Named);
            self.env.definer.define_group(group.definitions, target);
            self.expr(body, ty)
        })
    }

    /// The binding that makes the tag of an exception or extension, unless it shares that of
    /// another.
    pub fn new_tag(&'a self, extension: Id<Extension>) -> Co<'a, Vec<Binding>> {
        let (f, tag) = (self.f, self.store.extensions[extension].tag);
        let value = &self.store.values[tag];
        if value.same_as.is_some() {
            return self.c.compute(Vec::new);
        }
        let var = f.new_var(value.decl.name);
        f.bind_value(tag, var);
        self.c.effect().map(move |()| {
            let ty = f.lower_scheme(value.decl.scheme, &|_| false);
            vec![f.binding(PatternKind::Bind(var), f.term(TermKind::NewTag(ty)))]
        })
    }

    /// `[%extension_constructor C]` gives a tag to a primitive, which forgets its type.
    pub(super) fn extension_constructor(&'a self, path: &Path, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f, store) = (self.c, self.f, self.store);
        let tag = match self.names.find(Namespace::Constructor, path) {
            Ok(Entity::Extension(id)) => store.extensions[id].tag,
            Ok(_) => {
                return self.refuse(
                    Code::Misplaced,
                    path.span(),
                    "this is not an exception or an extension constructor",
                );
            }
            Err(_) => return self.hole(),
        };
        let (own, result) = (c.fresh(), store.predefined.extension_constructor);
        let tag = self
            .env
            .discipline
            .value(self, tag, path.span(), own)
            .and(self.decode(own));
        c.equal(ty, c.constant(result))
            .then(tag)
            .map(move |(tag, own)| {
                let forget = f.identify_tag(self.lower(result));
                f.apply(f.ty_app(f.var(forget), vec![own]), vec![tag])
            })
    }

    pub(super) fn let_exception(
        &'a self,
        written: &'s Constructor<'s>,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = self.c;
        let home = self.store.new_module(ModulePath::Anonymous, self.c.level());
        let defined = self
            .env
            .definer
            .define_extension(home, c.level(), None, written);
        self.names.define(
            &written.name,
            defined.map_or_else(Entity::Broken, Entity::Extension),
        );
        let tag = defined.map_or(c.compute(Vec::new), |extension| self.new_tag(extension));
        tag.and(self.expr(body, ty))
            .map(move |(tag, body)| self.f.lets(tag, body))
    }

    pub(super) fn let_open(
        &'a self,
        module: &'s ModuleExpr<'s>,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let ModuleKind::Path(path) = module.kind else {
            return self.let_module(None, module, body, ty);
        };
        _ = self.names.open(module, self.names.module(path));
        self.expr(body, ty)
    }

    /// The body needs the module's signature, so the module is checked when the solver gets here,
    /// item by item. Without a name the module is opened.
    pub(super) fn let_module(
        &'a self,
        name: Option<&'s Ident>,
        module: &'s ModuleExpr<'s>,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = self.c;
        let context = self.context.get();
        let rule = move || {
            if c.is_probing() {
                self.names.entities.forget_members();
            }
            let start = self.pending.borrow().len();
            let unpacked = self.unpacked.get();
            let path = name.map_or(ModulePath::Anonymous, |name| ModulePath::Local(name.kind));
            let defined =
                self.env
                    .modules
                    .define(self, module, self.store.new_module(path, c.level()));
            let code = self.pending.borrow_mut().split_off(start);
            if let Some(error) = self.failure.take() {
                return c.propagate(error);
            }
            match (name, defined) {
                (Some(name), _) => self
                    .names
                    .define(name, defined.unwrap_or_else(Entity::Broken)),
                (None, Ok(Entity::Module(opened) | Entity::Alias(opened))) => {
                    _ = self.names.open(module, Ok(opened))
                }
                (None, Ok(_)) => {}
                (None, Err(cause)) => {
                    _ = self.names.open(module, Err(cause));
                }
            }
            let body = if self.unpacked.get() > unpacked {
                self.stated_body(body, ty)
            } else {
                self.expr(body, ty)
            };
            c.all(code)
                .and(body)
                .map(move |(code, body)| self.f.lets(code.concat(), body))
        };
        c.scoped(|| self.inspect(move || self.within(context, rule)))
            .at(loc(module.span))
    }
}
