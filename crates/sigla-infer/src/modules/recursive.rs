//! Recursive modules, after Leroy, *A Proposal for Recursive Modules in Objective Caml*.
//!
//! The signatures are first approximated, then read twice with each reading in the place of the
//! modules, and at last copied so that they refer to themselves. A body is checked against its
//! signature with the modules unrolled: each turn puts the bodies' own types for the declared ones.

use sigla_abbrev::{Declaration, Variance, deep};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{
    Ident, Item, ItemKind as I, ModuleExpr, ModuleKind, ModuleType, Representation, TypeParam,
};

use super::items::Builder;
use super::{Setting, Site};
use crate::copies::{Mode, Substitution};
use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::rules::ItemCode;
use crate::store::{Entity, Incidental, ModuleId, ModulePath, Origin, Param, Place, TypeDecl};

struct Member<'s> {
    name: &'s Ident,
    signature: &'s ModuleType<'s>,
    body: Option<&'s ModuleExpr<'s>>,
}

impl<'s> Member<'s> {
    fn of(item: &'s Item<'s>) -> Option<Self> {
        let (name, signature, body) = match &item.kind {
            I::ModuleDeclaration(name, signature) => (name, *signature, None),
            I::Module(name, module) if let ModuleKind::Sealed(body, signature) = module.kind => {
                (name, signature, Some(body))
            }
            _ => return None,
        };
        Some(Member {
            name,
            signature,
            body,
        })
    }
}

/// The signatures of a group.
struct Declared {
    /// They refer to themselves.
    modules: Vec<ModuleId>,
    /// The last reading, in which a module's name means an earlier one.
    sources: Vec<ModuleId>,
    /// The earlier readings, each with the position of its module.
    earlier: Vec<(ModuleId, usize)>,
}

impl<'a, 's> Site<'a, 's> {
    pub(super) fn recursive_modules(
        &self,
        items: &'s [Item<'s>],
        span: Span,
        builder: &mut Builder,
    ) {
        let mut members = Vec::new();
        let mut outcome = Ok(());
        for item in items {
            match Member::of(item) {
                Some(member) => members.push(member),
                None => {
                    let message = "a recursive module needs a signature";
                    outcome = Err(self.report.error(Code::Module, item.span, message));
                }
            }
        }
        let declared = outcome.and_then(|()| self.declare_recursive(&members, span, builder.home));
        for (index, item) in items.iter().enumerate() {
            let (I::Module(name, _) | I::ModuleDeclaration(name, _)) = &item.kind else {
                continue;
            };
            match &declared {
                Ok(declared) => {
                    self.define_member(name, declared.modules[index], index > 0, builder)
                }
                &Err(cause) => self.define(builder, Namespace::Module, name, Err(cause)),
            }
        }
        let (Ok(declared), false) = (declared, builder.is_signature) else {
            return;
        };
        if self.enclosing().is_some() || !self.has_code() {
            return self.recursive_bodies(&members, &declared);
        }
        // No type can go to System F before all the bodies have said what it is.
        self.env.with_rules(|rules| {
            let site = Site {
                setting: Setting::Deferred(rules),
                ..*self
            };
            site.recursive_bodies(&members, &declared);
            site.catch_up();
        });
    }

    /// With `is_later`, it is not the first of its group.
    fn define_member(&self, name: &Ident, module: ModuleId, is_later: bool, builder: &mut Builder) {
        let first = builder.components.len();
        let follows = is_later
            && builder
                .components
                .last()
                .is_some_and(|last| last.is_recursive);
        self.define(builder, Namespace::Module, name, Ok(Entity::Module(module)));
        // A module that is called `_` is no component.
        if let Some(component) = builder.components.get_mut(first) {
            component.is_recursive = true;
            component.joined = follows;
        }
    }

    /// Reads each signature into a new module, with the names bound to `earlier`.
    fn read_signatures(
        &self,
        members: &[Member<'s>],
        earlier: &[Entity],
    ) -> Vec<Fallible<ModuleId>> {
        self.names.entities.forget_members();
        for (member, &entity) in members.iter().zip(earlier) {
            self.names.define(member.name, entity);
        }
        let read = |member: &Member<'s>| {
            let module = self.module(ModulePath::Local(member.name.kind));
            self.module_type(member.signature, module).map(|()| module)
        };
        members.iter().map(read).collect()
    }

    fn declare_recursive(
        &self,
        members: &[Member<'s>],
        span: Span,
        home: ModuleId,
    ) -> Fallible<Declared> {
        let store = self.store;
        let mut readings = self.readings(members)?;
        let sources: Vec<ModuleId> = readings
            .pop()
            .into_iter()
            .flatten()
            .collect::<Fallible<_>>()?;
        let scope = self.new_scope();
        let modules: Vec<ModuleId> = members
            .iter()
            .map(|member| store.new_submodule(home, member.name.kind, scope))
            .collect();
        let earlier = readings.iter().flat_map(|reading| reading.iter().zip(0..));
        let earlier: Vec<_> = earlier
            .filter_map(|(module, index)| Some((module.ok()?, index)))
            .collect();
        let pairs: Vec<_> = earlier
            .iter()
            .map(|&(module, index)| (module, sources[index]))
            .collect();
        match self.copier.tie_modules(&sources, &modules, &pairs) {
            Ok(()) => Ok(Declared {
                modules,
                sources,
                earlier,
            }),
            Err(error) => Err(self
                .report
                .report(self.env.definer.ill_formed(&error, span))),
        }
    }

    /// Each reading of the signatures, from the approximation to the last.
    fn readings(&self, members: &[Member<'s>]) -> Fallible<Vec<Vec<Fallible<ModuleId>>>> {
        let entities = |modules: &[Fallible<ModuleId>]| {
            Vec::from_iter(
                modules
                    .iter()
                    .map(|module| module.map_or_else(Entity::Broken, Entity::Module)),
            )
        };
        let unread: Vec<_> = members
            .iter()
            .map(|_| Entity::Module(self.module(ModulePath::Anonymous)))
            .collect();
        let approximations = Site {
            is_approximate: true,
            ..*self
        }
        .read_signatures(members, &unread);
        approximations
            .iter()
            .try_for_each(|module| module.map(drop))?;
        let mut readings = vec![approximations];
        if !self.is_approximate {
            let checkpoint = self.report.checkpoint();
            readings.push(self.read_signatures(members, &entities(&readings[0])));
            let has_errors = self.report.checkpoint() != checkpoint;
            let usable = readings[1]
                .iter()
                .zip(&readings[0])
                .map(|(second, first)| second.or(*first));
            let usable = entities(&Vec::from_iter(usable));
            let again = || self.read_signatures(members, &usable);
            readings.push(if has_errors {
                self.report.rereading(again)
            } else {
                again()
            });
        }
        self.names.entities.forget_members();
        Ok(readings)
    }

    /// Gives an item of a signature its approximation. Returns false if it is read as usual.
    pub(super) fn approximate(&self, item: &'s Item<'s>, builder: &mut Builder) -> bool {
        let mut declare = |name: &Ident, params: &[TypeParam], injective: bool| {
            let unknown = |param: &TypeParam| Param {
                variance: Variance::Invariant,
                injective,
                ..Param::from(param)
            };
            let store = self.store;
            let ctor = store.types.declare(
                Declaration::new(store.text(name.kind), params.len()).scope(self.new_scope()),
            );
            store.set_decl(
                ctor,
                TypeDecl {
                    home: Some(builder.home),
                    place: Incidental(Some(Place {
                        file: self.report.file,
                        span: name.span,
                    })),
                    params: params.iter().map(unknown).collect(),
                    ..TypeDecl::new(name.kind, store.types.generic(ctor))
                },
            );
            self.define(builder, Namespace::Type, name, Ok(Entity::Type(ctor)));
        };
        match item.kind {
            I::Type(group) => group.definitions.iter().for_each(|definition| {
                declare(
                    definition.path.name(),
                    definition.params,
                    !matches!(definition.representation, Representation::Abstract),
                )
            }),
            I::Class(_, classes) => {
                classes
                    .iter()
                    .for_each(|class| declare(&class.name, class.params, false));
                let cause = self.report.likely_cause(item.span);
                builder.lacks(cause);
            }
            I::Value(_) | I::TypeSubstitution(_) | I::Exception(_) | I::Extend(_) => {}
            _ => return false,
        }
        true
    }

    fn recursive_bodies(&self, members: &[Member<'s>], declared: &Declared) {
        let mut actual = Vec::new();
        let mut codes = Vec::new();
        for (member, &module) in members.iter().zip(&declared.modules) {
            let (body, code) = self.gathering_code(|| self.recursive_body(member, module));
            actual.extend(body);
            codes.push(code);
        }
        if actual.len() < members.len() {
            return;
        }
        for (member, body) in members.iter().zip(&mut actual) {
            *body = self.anchored_body(*body, member.name);
        }
        let mut unrolled = actual.clone();
        for _ in 1..members.len() {
            unrolled = self.with_modules(&actual, declared, &unrolled, Mode::Strengthen);
        }
        let bodies = self.with_modules(&actual, declared, &unrolled, Mode::Strengthen);
        let views = self.with_modules(&declared.sources, declared, &unrolled, Mode::Fresh);
        for (index, member) in members.iter().enumerate() {
            let span = member.body.map_or(member.name.span, |body| body.span);
            let ((), code) = self.gathering_code(|| self.seal(bodies[index], views[index], span));
            codes[index].extend(code);
        }
        self.emit_recursive(&declared.modules, views, codes);
    }

    fn recursive_body(&self, member: &Member<'s>, declared: ModuleId) -> Option<ModuleId> {
        let inside = Site {
            anchor: Some(declared),
            is_suspended: true,
            ..*self
        };
        let own = self.module(self.store.modules[declared].path);
        let found = inside.module_expr(member.body?, Some(own)).ok()?;
        Some(found.module)
    }

    fn gathering_code<T>(&self, check: impl FnOnce() -> T) -> (T, Vec<ItemCode<'a>>) {
        match self.enclosing() {
            Some(rules) if self.has_code() => rules.gathering_code(check),
            _ => (check(), Vec::new()),
        }
    }

    /// Each module has a view of its body at its signature, and the code of that.
    fn emit_recursive(
        &self,
        modules: &[ModuleId],
        views: Vec<ModuleId>,
        codes: Vec<Vec<ItemCode<'a>>>,
    ) {
        let Some(rules) = self.enclosing() else {
            return;
        };
        if !self.has_code() {
            return;
        }
        let (c, f) = (rules.c, rules.f);
        for (&module, &view) in modules.iter().zip(&views) {
            self.store.modules[module].origin.set(Origin::Sealed(view));
        }
        f.prepare_recursive(modules, self.is_local());
        let (modules, views) = (c.slice(modules.iter().copied()), c.slice(views));
        let codes = c.all(codes.into_iter().map(|code| c.all(code)));
        rules.defer(codes.map(move |codes| {
            let bodies = codes
                .into_iter()
                .map(|code| code.concat())
                .zip(views.iter().copied());
            f.recursive_modules(modules, bodies.collect(), &rules.weak())
        }));
    }

    /// Copies of `sources`, in which each of `images` stands for one of the recursive modules.
    fn with_modules(
        &self,
        sources: &[ModuleId],
        declared: &Declared,
        images: &[ModuleId],
        mode: Mode,
    ) -> Vec<ModuleId> {
        let copy = |&source: &ModuleId| {
            let target = self.module(ModulePath::Anonymous);
            let mut substitution = Substitution::new(self.copier, self.store.modules[target].scope);
            substitution
                .modules
                .extend(declared.modules.iter().copied().zip(images.iter().copied()));
            substitution.modules.extend(
                declared
                    .earlier
                    .iter()
                    .map(|&(module, index)| (module, images[index])),
            );

            substitution.arguments = substitution.modules.clone();
            deep(|| substitution.copy(source, target, mode));
            target
        };
        sources.iter().map(copy).collect()
    }
}
