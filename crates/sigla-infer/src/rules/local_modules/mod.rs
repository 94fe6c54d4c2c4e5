//! Types and modules that are defined within an expression.

mod packages;

use sigla_abbrev::Type;
use sigla_constraint::{Co, Error, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, Ident, ModuleExpr, ModuleKind, TypeGroup};
use sigla_systemf::{Binding, Term};

use super::Rules;
use crate::diagnostic::loc;
use crate::errors::found::Fallible;
use crate::store::{Entity, ModuleId, ModulePath, ModuleTypeId, Role};
use crate::types::Target;

/// The module system, which is built on the rules, as a rule needs it.
pub(crate) trait LocalModules {
    /// Checks `module` as the definition of `home`. Its code is [deferred](Rules::defer).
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

/// How far the modules within a definition have got.
#[derive(Default)]
pub(super) struct Progress<'a> {
    /// Their code, which waits until all the types around it are known.
    code: Vec<ItemCode<'a>>,
    /// The first conflict in them.
    conflict: Option<Error>,
    /// How many have been unpacked.
    unpacked: u32,
}

pub(crate) type ItemCode<'a> = Co<'a, Vec<Binding>>;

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
        let rule = move || self.module_and_body(name, module, body, ty);
        self.c.scoped(|| self.later(rule)).at(loc(module.span))
    }

    fn module_and_body(
        &'a self,
        name: Option<&'s Ident>,
        module: &'s ModuleExpr<'s>,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = self.c;
        let unpacked = || self.state.local_modules.borrow().unpacked;
        let earlier = unpacked();
        let path = name.map_or(ModulePath::Anonymous, |name| ModulePath::Local(name.kind));
        let home = self.store.new_module(path, c.level());
        let (defined, code) = self.gathering_code(|| self.env.modules.define(self, module, home));
        if let Some(error) = self.take_conflict() {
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
            (None, Err(cause)) => _ = self.names.open(module, Err(cause)),
        }
        let body = if unpacked() > earlier {
            self.stated_body(body, ty)
        } else {
            self.expr(body, ty)
        };
        c.all(code)
            .and(body)
            .map(move |(code, body)| self.f.lets(code.concat(), body))
    }

    /// Runs a rule that defines modules when the solver gets here, in the present context.
    fn later<T: 'a>(&'a self, rule: impl Fn() -> Co<'a, T> + Copy + 'a) -> Co<'a, T> {
        let context = self.context.get();
        self.inspect(move || {
            if self.c.is_probing() {
                self.names.entities.forget_members();
            }
            self.within(context, rule)
        })
    }
}

/// For the module system.
impl<'a> Rules<'a, '_> {
    /// Keeps the code of an item until all the types around it are known.
    pub fn defer(&self, code: ItemCode<'a>) {
        self.state.local_modules.borrow_mut().code.push(code);
    }

    /// Runs `check`, and takes the code that it defers.
    pub fn gathering_code<T>(&self, check: impl FnOnce() -> T) -> (T, Vec<ItemCode<'a>>) {
        let progress = &self.state.local_modules;
        let start = progress.borrow().code.len();
        let result = check();
        (result, progress.borrow_mut().code.split_off(start))
    }

    pub fn take_code(&self) -> Vec<ItemCode<'a>> {
        std::mem::take(&mut self.state.local_modules.borrow_mut().code)
    }

    /// Leaves a conflict for the definition around the module to report.
    pub fn note_conflict(&self, error: Error) {
        self.state.local_modules.borrow_mut().conflict = Some(error);
    }

    #[inline]
    pub fn has_conflict(&self) -> bool {
        self.state
            .local_modules
            .if_used()
            .is_some_and(|progress| progress.conflict.is_some())
    }

    fn take_conflict(&self) -> Option<Error> {
        self.state.local_modules.borrow_mut().conflict.take()
    }

    pub fn note_unpacking(&self) {
        self.state.local_modules.borrow_mut().unpacked += 1;
    }
}
