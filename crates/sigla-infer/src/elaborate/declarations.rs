//! System F's type declarations. They are all global, and are written last, for the constructors that were used.

use hashbrown::HashSet;
use sigla_abbrev::{Ctor, Shape, Type, Variance, deep};
use sigla_constraint::Purpose;
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;
use sigla_systemf::{self as f, Con, Declaration, Program, TyVar};

use crate::checker::Checker;
use crate::entities::*;

impl Checker<'_> {
    pub(super) fn f_con(&self, ctor: Ctor) -> (Con, Vec<TyVar>) {
        if self.f.cons.borrow().is_empty() {
            self.f
                .cons
                .borrow_mut()
                .extend(self.predefined.shared.iter().map(|&(ctor, con)| (ctor, (con, Vec::new()))));
        }
        if let Some(known) = self.f.cons.borrow().get(&ctor) {
            return known.clone();
        }
        let name =
            self.decl(ctor).map_or_else(|| self.types.name(ctor).into(), |decl| self.qualified(decl.home, decl.name));
        let con = self.f.program.borrow_mut().new_con(&name);
        let found = (con, self.captured(ctor));
        self.f.undeclared.borrow_mut().push(ctor);
        self.f.cons.borrow_mut().entry(ctor).or_insert(found).clone()
    }

    /// A readable name for a component. It need not be unique.
    pub(super) fn qualified(&self, home: Option<ModuleId>, name: Symbol) -> String {
        let mut parts = vec![self.text(name)];
        let mut path = home.map(|home| self.modules[home].path);
        while let Some(step) = path.filter(|_| parts.len() < 8) {
            let (part, outer) = match step {
                ModulePath::Unit(name)
                    if self.library_unit(name).is_none() || self.text(name) == self.options.prelude =>
                {
                    break;
                }
                ModulePath::Unit(name) | ModulePath::Local(name) | ModulePath::Parameter(name) => (Some(name), None),
                ModulePath::Dot(outer, name) => (Some(name), Some(outer)),
                ModulePath::Apply(functor, _) => (None, Some(functor)),
                ModulePath::Anonymous => break,
            };
            parts.extend(part.map(|part| self.text(part)));
            path = outer.map(|outer| self.modules[outer].path);
        }
        parts.reverse();
        parts.join(".")
    }

    /// A local type that mentions locally abstract types takes their variables as further parameters.
    fn captured(&self, ctor: Ctor) -> Vec<TyVar> {
        let from = self.f.capture_from.get();
        if self.types.scope(ctor) < from {
            return Vec::new();
        }
        let (mut pending, mut seen, mut found) = (vec![self.types.generic(ctor)], HashSet::new(), Vec::new());
        while let Some(ty) = pending.pop() {
            self.types.walk(ty, |part| {
                if let Shape::Apply(inner, _) = self.types.shape(part)
                    && self.types.scope(inner) >= from
                    && seen.insert(inner)
                {
                    match (self.decl(inner), self.types.body(inner)) {
                        (None, None) => found.extend(self.f.lowered.borrow().get(&part).copied()),
                        (decl, body) => {
                            pending.extend(self.hidden_behind(inner).map(|hidden| self.types.generic(hidden)).or(body));
                            pending.extend(
                                decl.iter().flat_map(|decl| decl.constructors()).filter_map(|each| each.payload),
                            );
                            pending.extend(decl.iter().flat_map(|decl| decl.fields()).map(|field| field.ty));
                        }
                    }
                }
                self.types.type_scope(part) >= from
            });
        }
        self.free_variables(found)
    }

    /// The module whose code a sealed or applied one runs.
    pub fn unsealed(&self, module: ModuleId) -> ModuleId {
        let direct = self.f.sealed_modules.borrow().get(&module).copied();
        let next = direct.or_else(|| match self.modules[module].path {
            ModulePath::Apply(functor, argument) => {
                deep(|| self.application(self.unsealed(functor), self.unsealed(argument)))
            }
            ModulePath::Dot(outer, name) => Some(deep(|| self.unsealed(outer)))
                .filter(|&inner| inner != outer)
                .and_then(|inner| self.submodule(inner, name)),
            _ => None,
        });
        next.filter(|&next| next != module).map_or(module, |next| deep(|| self.unsealed(next)))
    }

    /// The constructor that a signature hides behind this one.
    fn hidden_behind(&self, ctor: Ctor) -> Option<Ctor> {
        if self.types.body(ctor).is_some() {
            return None;
        }
        let direct = self.f.sealed_types.borrow().get(&ctor).copied();
        direct.or_else(|| {
            let decl = self.decl(ctor)?;
            let inner = Some(self.unsealed(decl.home?)).filter(|&inner| Some(inner) != decl.home)?;
            let found = match (decl.role, self.structure(inner)?.shape.lookup(Namespace::Constructor, decl.name)) {
                (Role::Inline, Some(Entity::Member(owner, _))) => self.decl(owner)?.constructor(decl.name)?.inline?,
                (Role::Inline, Some(Entity::Extension(id))) => self.extensions[id].constructor.inline?,
                _ if let Some(Entity::Type(found)) = self.member(inner, Namespace::Type, decl.name) => found,
                _ => return None,
            };
            Some(found).filter(|&found| self.types.arity(found) == self.types.arity(ctor))
        })
    }

    fn declaration(&self, ctor: Ctor, captured: usize) -> Declaration {
        let lower = |ty: Type| self.lower(ty, &|_| true);
        if let Some(body) = self.hidden_behind(ctor).map(|hidden| self.types.generic(hidden)).or(self.types.body(ctor))
        {
            return Declaration::Alias(lower(body));
        }
        let own = self.types.usages(ctor).skip(self.dropped_params(ctor)).map(|usage| match usage.variance() {
            Variance::Bivariant => f::Variance::Bivariant,
            Variance::Covariant => f::Variance::Covariant,
            Variance::Contravariant => f::Variance::Contravariant,
            Variance::Invariant => f::Variance::Invariant,
        });
        let variances = std::iter::repeat_n(f::Variance::Invariant, captured).chain(own).collect();
        let arity = self.types.arity(ctor);
        let field = |field: &Field| {
            let ty = self.lower_quantified(field.ty, arity..arity + field.quantifiers.len(), &|_| true);
            f::Field::new(self.f_name(field.name), field.mutable, ty)
        };
        match self.decl(ctor).map(|decl| &decl.repr) {
            Some(Repr::Variant(all)) => {
                Declaration::Variant(all.iter().map(|c| (self.f_name(c.name), c.payload.map(lower))).collect())
            }
            Some(Repr::Record(all)) => Declaration::Record(all.iter().map(field).collect()),
            Some(Repr::Open) => Declaration::Open(variances),
            _ => Declaration::Abstract(variances),
        }
    }

    /// Declares every constructor that was used. A weak variable is an abbreviation of what it has become.
    pub fn finish_program(&self) -> Program {
        let mut weak: Vec<_> = self.f.weak.borrow().iter().map(|(&variable, &con)| (variable, con)).collect();
        weak.sort_by_key(|found| found.0);
        let solutions: Vec<_> = weak
            .iter()
            .map(|&(variable, con)| {
                let solution =
                    Some(self.solver.resolve(variable, Purpose::Elaborate)).filter(|&solution| solution != variable);
                (con, solution.map(|solution| self.lower(solution, &|id| id != u32::MAX)))
            })
            .collect();
        let unsolved: Vec<_> = self.f.weak.borrow().values().map(|&con| (con, None)).collect();
        for (con, solution) in solutions.into_iter().chain(unsolved) {
            self.f.program.borrow_mut().define(
                con,
                Vec::new(),
                solution.map_or(Declaration::Abstract(Vec::new()), Declaration::Alias),
            );
        }
        while let Some(ctor) = { self.f.undeclared.borrow_mut().pop() } {
            let (con, mut params) = self.f_con(ctor);
            self.f.capture_from.set(if params.is_empty() { u32::MAX } else { 1 });
            let declaration = self.declaration(ctor, params.len());
            params.extend(&self.f_params(self.types.arity(ctor))[self.dropped_params(ctor)..]);
            self.f.program.borrow_mut().define(con, params, declaration);
        }
        let mut program = self.f.program.take();
        self.f.output.take().into_iter().for_each(|binding| program.bind(binding));
        program
    }
}
