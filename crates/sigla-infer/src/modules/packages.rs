//! The modules in first-class modules.

use sigla_abbrev::{Declaration, Level, Shape, Type};
use sigla_constraint::{Policy, Purpose as Reading};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ModuleExpr};

use super::Site;
use super::items::Builder;
use crate::copies::{Edit, Mode, Substitution};
use crate::diagnostic::Code;
use crate::elaborate::Unpacking;
use crate::errors::found::Fallible;
use crate::errors::phrases::Root;
use crate::matching::Purpose;
use crate::rules::keep;
use crate::store::{Body, Entity, ModuleId, ModulePath, ModuleTypeId, Role, Structure, TypeDecl};

impl<'s> Site<'_, 's> {
    fn instance(&self, named: ModuleTypeId) -> ModuleId {
        let instance = self.module(ModulePath::Anonymous);
        self.copier.instantiate_module_type(named, instance);
        instance
    }

    /// Returns the module, and its view at the module type.
    pub(super) fn pack(
        &self,
        written: &'s ModuleExpr<'s>,
        named: ModuleTypeId,
    ) -> Fallible<(ModuleId, ModuleId)> {
        let outer = self.new_scope();
        let actual = self.module_expr(written, None)?.module;
        self.age_weak_variables(actual, outer);
        let view = self.matching(written.span).check_argument(
            actual,
            self.instance(named),
            self.sealing(),
        )?;
        Ok((actual, view))
    }

    /// The weak variables of a packed module belong to the expression around it, so the signature cannot
    /// make them stand for the module's own types.
    fn age_weak_variables(&self, module: ModuleId, outer: Level) {
        let (store, types, Some(rules)) = (self.store, &self.store.types, self.enclosing()) else {
            return;
        };
        if store.modules[module].path != ModulePath::Anonymous {
            return;
        }
        for component in store.listed_components(module) {
            let Entity::Value(id) = component.entity else {
                continue;
            };
            types.walk(
                self.solver.resolve(store.value(id).scheme, Reading::Show),
                |part| {
                    if let Shape::Var(_) = types.shape(part) {
                        let c = rules.c;
                        _ = c.solve(c.equal(c.exists(types.sort(part), outer), c.constant(part)));
                    }
                    types.has_vars(part)
                },
            );
        }
    }

    /// Gives `home` the signature in the type of a packed module, and returns its name.
    pub(super) fn unpack_type(
        &self,
        ty: Type,
        span: Span,
        home: ModuleId,
    ) -> Fallible<ModuleTypeId> {
        let (store, types) = (self.store, &self.store.types);
        let refuse = |message: String| Err(self.report.error(Code::Module, span, message));
        let shown = || self.names.printer.show(ty);
        let Some(package) = store.package(ty) else {
            self.report.guess();
            return refuse(match types.shape(types.expand_head(ty)) {
                Shape::Apply(..) => format!("this is `{}`, and not a packed module", shown()),
                _ => "the signature of this packed module is not known: annotate it".into(),
            });
        };
        if package
            .constraints
            .iter()
            .any(|&(_, ty)| types.has_vars(ty) || types.params_needed(ty) > 0)
        {
            self.report.guess();
            return refuse(format!(
                "a module cannot be unpacked while its type, `{}`, has variables; `(type a)` can name them",
                shown()
            ));
        }
        let scope = store.modules[home].scope;
        let target = |remaining: usize| {
            if remaining == 0 {
                home
            } else {
                store.new_module(ModulePath::Anonymous, scope)
            }
        };
        let mut module = target(package.constraints.len());
        self.copier.instantiate_module_type(package.named, module);
        for (index, &(label, manifest)) in package.constraints.iter().enumerate().rev() {
            let refined = target(index);
            self.constrain(module, label, manifest, refined);
            module = refined;
        }
        Ok(package.named)
    }

    /// `(val e)`
    pub(super) fn unpack(&self, value: &'s Expr<'s>, home: ModuleId) -> Fallible<()> {
        let (store, span) = (self.store, value.span);
        if let Some(what) = self.env.discipline.refuses_rows() {
            return Err(self.report.unsupported(span, what));
        }
        self.with_rules(|step| {
            let (rules, c) = (step.rules, step.rules.c);
            let attempt = self.report.begin(span, self.is_local());
            let named = keep(c, std::cell::Cell::new(None));
            let (name, term) = c.generalise_one(Policy::None, |_, ty| rules.expr(value, ty));
            let code = term.map(move |term| {
                Vec::from_iter(named.get().map(|named| rules.f.unpack(home, named, term)))
            });
            let solved = step.check(code, Root::Expr(value), span, &[]);
            let (solved, scheme) = step.require_sound(attempt, solved, name, span)?;
            named.set(Some(self.unpack_type(
                rules.with_equations(scheme),
                span,
                home,
            )?));
            if self.is_applicative && store.creates_types(home) {
                self.refuse_new_types("unpacking this module", span);
            }
            if self.has_code() {
                self.prepare_unpacking(home);
                step.emit(solved);
            }
            Ok(())
        })
    }

    pub(super) fn prepare_unpacking(&self, module: ModuleId) {
        let f = self.env.elaborator;
        let place = match self.enclosing() {
            Some(rules) if self.is_local() || self.is_suspended || f.functors.get() > 0 => {
                rules.note_unpacking();
                Unpacking::Local
            }
            _ if f.functors.get() > 0 => Unpacking::InFunctor,
            _ => Unpacking::Once,
        };
        f.prepare_unpacking(module, place);
    }

    /// No component that stays visible may be packed with a module type that `:=` has taken away.
    pub(super) fn check_package_names(&self, builder: &Builder, span: Span) {
        let store = self.store;
        let visible = store.visible(&Structure::new(builder.components.clone(), None));
        let holder = self.module(ModulePath::Anonymous);
        store.finish(holder, Body::Structure(Structure::new(visible, None)));
        let mut substitution = Substitution::new(self.copier, store.modules[holder].scope);
        substitution.copy(holder, self.module(ModulePath::Anonymous), Mode::Fresh);
        if substitution.loses_package() {
            self.report.error(
                Code::Signature,
                span,
                "this module type is substituted away, so no module can be packed with it",
            );
        }
    }

    /// A module of this package type, or of the module type that this constant stands for.
    fn contents(&self, ty: Type, span: Span) -> Option<ModuleId> {
        if let Shape::Apply(ctor, []) = self.store.types.shape(ty)
            && let Some(named) = self.store.signature_of(ctor)
        {
            return Some(self.instance(named));
        }
        let module = self.module(ModulePath::Anonymous);
        self.unpack_type(ty, span, module).ok().map(|_| module)
    }

    /// Makes sure of the module types that the solver has taken to fit each other.
    pub fn check_packages(&self, span: Span) {
        let store = self.store;
        let mut checked = hashbrown::HashSet::new();
        while let Some(pair @ (actual, wanted)) =
            { store.predefined.signatures.assumed.borrow_mut().pop() }
        {
            if !checked.insert(pair) || self.report.failure().is_some() {
                continue;
            }
            let Some((actual, wanted)) =
                self.contents(actual, span).zip(self.contents(wanted, span))
            else {
                continue;
            };
            let matching = self.names.matcher.comparing(span);
            _ = matching.check(actual, wanted, Purpose::Repack);
        }
    }

    /// Gives `refined` the signature of `module`, in which the type with this label is `manifest`.
    fn constrain(&self, module: ModuleId, label: u32, manifest: Type, refined: ModuleId) {
        let (store, types) = (self.store, &self.store.types);
        let text = types.label_text(label);
        let path: Vec<_> = text
            .split('.')
            .map(|name| store.symbols.intern(name))
            .collect();
        let new = types.declare(Declaration::new(text, 0).scope(store.modules[refined].scope));
        let decl = TypeDecl {
            manifest: Some(manifest),
            role: Role::Substitution,
            ..TypeDecl::new(path[path.len() - 1], types.generic(new))
        };
        _ = self.judge.install(vec![(new, decl)], Vec::new());
        let edit = Edit {
            path: &path,
            namespace: Namespace::Type,
            new: Entity::Type(new),
            destructive: false,
        };
        self.copier.copy_edited(module, refined, edit);
    }
}
