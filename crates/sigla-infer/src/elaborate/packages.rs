//! A packed module hides its shape, and holds the record of its values:
//!
//! ```text
//! (module S with type t = int)        exists (X : S). given (X::t = int) S.values[X]
//! ```
//!
//! A generative functor gives such a package too, since its body may open one.

use sigla_systemf::{Binding, Declaration, PatternKind, Term, TermKind, Ty, TyKind};

use super::Elaborator;
use super::lower::IsWeak;
use crate::copies::Mode;
use crate::store::{ModuleId, ModulePath, ModuleTypeId, Origin, Package};

/// Where a package is opened.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unpacking {
    /// By a top-level binding, so that a constant can stand for what it hides.
    Once,
    /// In a functor that is outside any expression.
    InFunctor,
    Local,
}

impl Elaborator<'_> {
    pub(super) fn package_type(&self, package: &Package, is_weak: IsWeak) -> Ty {
        let (kind, values) = (
            self.named_kind(package.named),
            self.named_values(package.named),
        );
        let var = self.types().new_var();
        self.types().set_kind(var, kind);
        let shape = self.types().var(var);
        let mut contents = self.types().apply(values, &[shape]);
        let mut constraints = package.constraints.clone();
        constraints.sort_by_key(|&(label, _)| self.store.types.label_text(label));
        for (label, ty) in constraints.into_iter().rev() {
            let mut selected = shape;
            for name in self.store.types.label_text(label).split('.') {
                let name = self.program().name(name);
                selected = self.types().select(selected, name);
            }
            let given = self.lower(ty, is_weak);
            contents = self.types().given(selected, given, contents);
        }
        self.types().exists(var, contents)
    }

    /// `view` has just the components of the package's module type.
    pub fn pack(&self, ty: Ty, view: ModuleId, is_weak: IsWeak) -> Term {
        let (shape, record) = (self.shape(view), self.module_term(view, is_weak));
        self.term(TermKind::Pack(ty, Box::new([shape]), record))
    }

    /// The type of the packages of any module with the signature of `model`.
    pub(super) fn package_like(&self, model: ModuleId) -> Ty {
        let (var, contents) = (self.parameter(model), self.values_type(model));
        self.types().exists(var, contents)
    }

    /// A module as a package of its own signature.
    pub(super) fn pack_itself(&self, module: ModuleId, is_weak: IsWeak) -> Term {
        self.pack(self.package_like(self.model_of(module)), module, is_weak)
    }

    fn model_of(&self, module: ModuleId) -> ModuleId {
        let store = self.store;
        let model = store.new_module(ModulePath::Anonymous, store.modules[module].scope);
        self.copier.copy(module, model, Mode::Fresh);
        self.name_after(model, module);
        model
    }

    /// Says that `module` comes out of a package. If it makes no type, it needs nothing of what that hides.
    pub fn prepare_unpacking(&self, module: ModuleId, place: Unpacking) {
        self.hold(module);
        self.store.modules[module].origin.set(Origin::Own);
        if !self.store.creates_types(module) && !self.store.has_huge_type(module) {
            return;
        }
        let shape = if place == Unpacking::Once {
            let name = self.module_name(module);
            let con = self.program().new_con(&name);
            self.con(con, &[])
        } else {
            let var = self.types().new_var();
            if place == Unpacking::InFunctor {
                self.enter_frame(var);
            }
            self.types().var(var)
        };
        self.shapes.describe(module, shape);
    }

    /// The binding that opens a package, whose shape has this kind, as `module`.
    fn open_package(&self, module: ModuleId, kind: Ty, package: Term) -> Binding {
        let var = self.held.borrow()[&module];
        let record = self.pattern(PatternKind::Bind(var));
        let shape = self.shapes.is_described(module).then(|| self.shape(module));
        let form = shape.map(|shape| self.types().kind(shape));
        let unpack = |hidden| {
            self.types().set_kind(hidden, kind);
            self.binding(PatternKind::Unpack(Box::new([hidden]), record), package)
        };
        match form {
            Some(TyKind::Var(hidden)) => unpack(hidden),
            Some(TyKind::Con(con)) => {
                self.declare(con, Vec::new(), Declaration::Opaque(kind));
                self.binding(PatternKind::Reveal(con, record), package)
            }
            _ => {
                let hidden = self.types().new_var();
                let stated = self.term(TermKind::Subsume(self.var(var), self.values_type(module)));
                self.binding(
                    PatternKind::Bind(var),
                    self.lets(vec![unpack(hidden)], stated),
                )
            }
        }
    }

    pub fn unpack(&self, module: ModuleId, named: ModuleTypeId, package: Term) -> Binding {
        self.open_package(module, self.named_kind(named), package)
    }

    /// Binds `result` to what a generative functor gives.
    pub fn generate(&self, functor: ModuleId, result: ModuleId, is_weak: IsWeak) -> Binding {
        let model = self.model_of(result);
        self.parameter(model);
        let kind = self.kind(model);
        self.open_package(
            result,
            kind,
            self.apply(self.module_term(functor, is_weak), vec![self.unit()]),
        )
    }
}
