//! System F's type declarations. They are all global, and are written last, for the constructors
//! that were used.

use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Type, Variance, deep};
use sigla_syntax::Symbol;
use sigla_systemf::{self as f, Con, Declaration, Ty, TyKind, TyVar};

use super::captures::{Capture, Captures};
use super::linker::ConKey;
use super::{Elaborator, Goal};
use crate::store::{Field, ModuleId, ModulePath, Repr, TypeDecl};

/// The constructors that the code has used.
#[derive(Default)]
pub(super) struct Declarations {
    cons: RefCell<HashMap<Ctor, Declared>>,
    undeclared: RefCell<Vec<Ctor>>,
    /// The types whose constructors or fields are used.
    pub(super) inspected: RefCell<HashSet<Ctor>>,
    /// The abbreviations that the checker must see through, although inference may not have.
    pub(super) opened: RefCell<HashSet<Ctor>>,
    /// Modules without a path, each with the one whose name it goes by.
    namesakes: RefCell<HashMap<ModuleId, ModuleId>>,
}

#[derive(Clone)]
pub(super) enum Declared {
    /// What its declaration captures comes before its own arguments.
    Con { con: Con, captured: Captures },
    /// A component of a structure that depends on some variable.
    Selected(Ty),
}

impl Elaborator<'_> {
    pub(super) fn declared(&self, ctor: Ctor) -> Declared {
        if let Some(known) = self.declarations.cons.borrow().get(&ctor) {
            return known.clone();
        }
        let declared = deep(|| self.first_use(ctor));
        self.declarations
            .cons
            .borrow_mut()
            .entry(ctor)
            .or_insert(declared)
            .clone()
    }

    fn first_use(&self, ctor: Ctor) -> Declared {
        if let Some(con) = self.predeclared(ctor) {
            return Declared::Con {
                con,
                captured: Captures::default(),
            };
        }
        if let Some(selected) = self.selection(ctor)
            && !self.types().is_closed(selected)
        {
            return Declared::Selected(selected);
        }
        // A view that has no name need not name its types either.
        let store = self.store;
        let home = store.decl(ctor).and_then(|decl| decl.home);
        if home.is_some_and(|home| store.root_path(home) == ModulePath::Anonymous)
            && let Some(hidden) = self.hidden_behind(ctor)
        {
            return self.declared(hidden);
        }
        let captured = self.captured(ctor);
        if let Some(known) = self.declarations.cons.borrow().get(&ctor) {
            return known.clone();
        }
        Declared::Con {
            con: self.new_con(ctor, &captured),
            captured,
        }
    }

    fn predeclared(&self, ctor: Ctor) -> Option<Con> {
        let known = &self.store.predefined;
        let unnamed = [
            (known.rows.empty(), Con::EMPTY_ROW),
            (known.object, Con::OBJECT),
            (known.tag, Con::TAG),
        ];
        if !known.named.contains(&ctor) {
            return unnamed
                .into_iter()
                .find(|&(own, _)| own == ctor)
                .map(|(_, con)| con);
        }
        Some(match self.store.types.name(ctor) {
            "int" => Con::INT,
            "int32" => Con::INT32,
            "int64" => Con::INT64,
            "nativeint" => Con::NATIVE_INT,
            "float" => Con::FLOAT,
            "char" => Con::CHAR,
            "string" => Con::STRING,
            "unit" => Con::UNIT,
            "bool" => Con::BOOL,
            "exn" => Con::EXN,
            "list" => Con::LIST,
            "option" => Con::OPTION,
            "array" => Con::ARRAY,
            "lazy_t" => Con::LAZY,
            _ => return None,
        })
    }

    pub(super) fn con_key(&self, ctor: Ctor) -> Option<ConKey> {
        if self.store.predefined.named.contains(&ctor) {
            return Some(ConKey::Predefined(ctor));
        }
        self.store
            .types
            .identity(ctor)
            .cloned()
            .map(ConKey::Exported)
    }

    /// A constructor that an earlier file has declared is declared again only to say what it hides. One
    /// that captures is part of a signature, and each file has its own.
    fn new_con(&self, ctor: Ctor, captured: &[Capture]) -> Con {
        self.declarations.undeclared.borrow_mut().push(ctor);
        let name = || match self.store.decl(ctor) {
            Some(decl) => self.qualified(decl.home, decl.name),
            None => self.store.types.name(ctor).to_string(),
        };
        match self.con_key(ctor) {
            Some(key) if captured.is_empty() => self.keyed_con(key, name),
            _ => {
                let name = name();
                self.program().new_con(&name)
            }
        }
    }

    /// The constructor that all files know by this key.
    pub(super) fn keyed_con(&self, key: ConKey, name: impl FnOnce() -> String) -> Con {
        if let Some(&linked) = self.linker.borrow().cons.get(&key) {
            return linked;
        }
        let name = name();
        let con = self.program().new_con(&name);
        self.linker.borrow_mut().cons.insert(key, con);
        con
    }

    pub(super) fn declare(&self, con: Con, params: Vec<TyVar>, declaration: Declaration) {
        self.linker
            .borrow_mut()
            .declarations
            .insert(con, (params, declaration));
    }

    pub(super) fn is_declared(&self, con: Con) -> bool {
        self.linker.borrow().declarations.contains_key(&con)
    }

    fn is_abstract(&self, con: Con) -> bool {
        matches!(
            self.linker.borrow().declarations.get(&con),
            Some((_, Declaration::Abstract(_)))
        )
    }

    /// Lets a module that has no path go by the name of another.
    pub fn name_after(&self, module: ModuleId, namesake: ModuleId) {
        if self.is_on() {
            self.declarations
                .namesakes
                .borrow_mut()
                .insert(module, namesake);
        }
    }

    pub(super) fn shown_path(&self, mut module: ModuleId) -> ModulePath {
        while let Some(&namesake) = self.declarations.namesakes.borrow().get(&module) {
            module = namesake;
        }
        self.store.modules[module].path
    }

    /// A readable name for a component. It need not be unique.
    pub(super) fn qualified(&self, home: Option<ModuleId>, name: Symbol) -> String {
        let store = self.store;
        let mut parts = vec![store.text(name).to_string()];
        let mut path = home.map_or(ModulePath::Anonymous, |home| self.shown_path(home));
        while parts.len() < 8 {
            let (part, outer) = match path {
                ModulePath::Unit(unit)
                    if unit != store.unit && Some(unit) != self.prelude.get() =>
                {
                    (Some(store.units.name(unit).name), None)
                }
                ModulePath::Local(name) | ModulePath::Parameter(name) => {
                    (Some(store.text(name).to_string()), None)
                }
                ModulePath::Dot(outer, name) => (Some(store.text(name).to_string()), Some(outer)),
                ModulePath::Apply(functor, _) => (None, Some(functor)),
                ModulePath::Unit(_) | ModulePath::Anonymous => break,
            };
            parts.extend(part);
            path = outer.map_or(ModulePath::Anonymous, |outer| self.shown_path(outer));
        }
        parts.reverse();
        parts.join(".")
    }

    /// The types of a variant's payloads, or of a record's fields.
    pub(super) fn component_types(&self, ctor: Ctor) -> Vec<Type> {
        let Some(decl) = self.store.decl(ctor) else {
            return Vec::new();
        };
        let payloads = decl
            .constructors()
            .iter()
            .filter_map(|constructor| self.store.stored_payload(constructor));
        payloads
            .chain(decl.fields().iter().map(|field| field.ty))
            .collect()
    }

    /// The body of an abbreviation. System F sees through a private one too, as coercions do.
    pub(super) fn stands_for(&self, ctor: Ctor) -> Option<Type> {
        match self.store.decl(ctor) {
            Some(TypeDecl {
                repr: Repr::Abstract,
                private: true,
                manifest,
                ..
            }) => *manifest,
            _ => self.store.types.body(ctor),
        }
    }

    fn declaration(&self, ctor: Ctor) -> Declaration {
        let lower = |ty: Type| self.lower(ty, &|_| true);
        if let Some(hidden) = self.hidden_behind(ctor) {
            return Declaration::Alias(lower(self.store.types.generic(hidden)));
        }
        if let Some(selected) = self.selection(ctor) {
            let params = self.own_params(ctor).into_iter();
            let args: Vec<Ty> = params.map(|param| self.types().var(param)).collect();
            return Declaration::Alias(self.types().apply(selected, &args));
        }
        if self.may_stay_abstract(ctor) {
            return match self.store.decl(ctor).map(|decl| &decl.repr) {
                Some(Repr::Open) => Declaration::Open(self.variances(ctor)),
                _ => self.abstract_declaration(ctor),
            };
        }
        match self.declared_body(ctor) {
            Some(body) => Declaration::Alias(lower(body)),
            None => self.representation(ctor),
        }
    }

    /// The variables that stand for a constructor's parameters in its declaration.
    pub(super) fn own_params(&self, ctor: Ctor) -> Vec<TyVar> {
        self.params(self.store.types.arity(ctor))
            .split_off(self.dropped_params(ctor))
    }

    pub(super) fn variances(&self, ctor: Ctor) -> Vec<f::Variance> {
        let usages = self
            .store
            .types
            .usages(ctor)
            .skip(self.dropped_params(ctor));
        usages
            .map(|usage| match usage.variance() {
                Variance::Bivariant => f::Variance::Bivariant,
                Variance::Covariant => f::Variance::Covariant,
                Variance::Contravariant => f::Variance::Contravariant,
                Variance::Invariant => f::Variance::Invariant,
            })
            .collect()
    }

    /// The declaration of a type that is no abbreviation, by its own constructors or fields.
    pub(super) fn representation(&self, ctor: Ctor) -> Declaration {
        let arity = self.store.types.arity(ctor);
        let field = |field: &Field| {
            let ty =
                self.lower_quantified(field.ty, arity..arity + field.quantifiers.len(), &|_| true);
            f::Field::new(self.name(field.name), field.mutable, ty)
        };
        let lower = |ty: Type| self.lower(ty, &|_| true);
        match self.store.decl(ctor).map(|decl| &decl.repr) {
            Some(Repr::Variant(all)) => Declaration::Variant(
                all.iter()
                    .map(|c| (self.name(c.name), self.store.stored_payload(c).map(lower)))
                    .collect(),
            ),
            Some(Repr::Record(all)) => Declaration::Record(all.iter().map(field).collect()),
            Some(Repr::Open) => Declaration::Open(self.variances(ctor)),
            _ => self.abstract_declaration(ctor),
        }
    }

    pub(super) fn abstract_declaration(&self, ctor: Ctor) -> Declaration {
        if self.store.types.result_sort(ctor) == sigla_abbrev::Sort::TYPE {
            return Declaration::Abstract(self.variances(ctor));
        }
        Declaration::Opaque(self.types().sort(f::Sort::Row))
    }

    /// Puts a parameter in the place of each capture, and returns those.
    fn abstract_captures(&self, captured: &[Capture], declaration: &mut Declaration) -> Vec<TyVar> {
        let mut params = Vec::new();
        let mut pairs = Vec::new();
        for &Capture { ctor, ty } in captured {
            let form = self.types().kind(ty);
            if let TyKind::Var(var) = form {
                params.push(var);
                continue;
            }
            let param = self.types().new_var();
            if self.store.types.arity(ctor) > self.dropped_params(ctor) {
                let kind = self.constructor_kind(ctor, &self.abstract_declaration(ctor));
                self.types().set_kind(param, kind);
            }
            params.push(param);
            pairs.push((ty, self.types().var(param)));
        }
        let parts: Vec<&mut Ty> = match declaration {
            _ if pairs.is_empty() => Vec::new(),
            Declaration::Alias(body) => vec![body],
            Declaration::Variant(all) => all
                .iter_mut()
                .filter_map(|(_, payload)| payload.as_mut())
                .collect(),
            Declaration::Record(all) => all.iter_mut().map(|field| &mut field.ty).collect(),
            _ => Vec::new(),
        };
        for part in parts {
            *part = self.types().replace(*part, &pairs);
        }
        params
    }

    /// Later files may use any of the unit's types, and only this one knows what they hide.
    pub(super) fn mention_types(&self, view: ModuleId) {
        let store = self.store;
        for module in store.submodules(view) {
            for (_, ctor) in store.labelled_types(store.listed_components(module)) {
                self.relink(ctor);
            }
        }
    }

    /// A type that was used before the unit was exported had no key then.
    fn relink(&self, ctor: Ctor) {
        if let (Declared::Con { con, .. }, Some(key)) = (self.declared(ctor), self.con_key(ctor)) {
            self.linker.borrow_mut().cons.entry(key).or_insert(con);
        }
    }

    fn note_injective(&self, con: Con, ctor: Ctor) {
        let (first, arity) = (self.dropped_params(ctor), self.store.types.arity(ctor));
        let positions = (first..arity).filter(|&index| self.judge.determines(ctor, index));
        self.linker
            .borrow_mut()
            .injective
            .insert(con, positions.map(|index| index - first).collect());
    }

    /// Declares every constructor that was used.
    pub(super) fn declare_all(&self) {
        self.declare_weak();
        self.declare_modules();
        self.follow_inspected();
        while let Some(ctor) = { self.declarations.undeclared.borrow_mut().pop() } {
            let Declared::Con { con, captured } = self.declared(ctor) else {
                continue;
            };
            if captured.is_empty() {
                self.relink(ctor);
            }
            let is_opened = self.goal != Goal::Alone
                && self.is_foreign_gadt(ctor)
                && self.declarations.inspected.borrow().contains(&ctor)
                && self.is_abstract(con);
            if !self.is_declared(con) || self.hidden_behind(ctor).is_some() || is_opened {
                let mut declaration = self.declaration(ctor);
                let mut params = self.abstract_captures(&captured, &mut declaration);
                if let Declaration::Abstract(_) = declaration {
                    self.note_injective(con, ctor);
                }
                params.extend(self.own_params(ctor));
                self.declare(con, params, declaration);
            }
            self.declare_modules();
        }
    }
}
