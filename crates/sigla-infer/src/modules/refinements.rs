//! `with`: a signature in which one component is replaced, or substituted away.

use sigla_resolve::Namespace;
use sigla_syntax::ast::{Path, Refinement, TypeDefinition, TypeKind};
use sigla_syntax::{Span, Symbol};

use super::Site;
use crate::copies::{Aliases, Edit, Findings, Mode};
use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::matching::Purpose;
use crate::store::{Body, Entity, Link, ModuleId, ModulePath, Role};
use crate::types::Target;

/// The component that a `with` names.
struct Named {
    entity: Entity,
    /// The last alias on the way to it, and how many names lead up to that.
    alias: Option<(ModuleId, usize)>,
}

impl<'s> Site<'_, 's> {
    /// `names` are those of `path`, the outermost first.
    fn target(
        &self,
        base: ModuleId,
        namespace: Namespace,
        path: &Path,
        names: &[Symbol],
    ) -> Fallible<Named> {
        let mut found = Entity::Module(base);
        let mut alias = None;
        for (index, &name) in names.iter().enumerate() {
            let (Entity::Module(module) | Entity::Alias(module)) = found else {
                break;
            };
            if found == Entity::Alias(module) {
                alias = Some((module, index));
            }
            let structure = self.names.structure(module, path.span())?;
            let own = if index + 1 == names.len() {
                namespace
            } else {
                Namespace::Module
            };
            let member = self.store.lookup(structure, own, name);
            let Some(member) = member.or(structure.incomplete.map(Entity::Broken)) else {
                let message = format!(
                    "the signature has no {namespace} `{}`",
                    self.names.text(path)
                );
                return Err(self.report.error(Code::Signature, path.span(), message));
            };
            found = member;
        }
        let entity = self.names.require(Some(found), namespace, path)?;
        if let Entity::Type(ctor) = entity
            && let Some(Link::Class(_)) = self.store.decl(ctor).map(|decl| decl.link)
        {
            return Err(self.report.error(
                Code::Signature,
                path.span(),
                "this type comes with a class, and cannot be refined",
            ));
        }
        Ok(Named { entity, alias })
    }

    pub(super) fn refine(
        &self,
        base: ModuleId,
        refinement: &'s Refinement<'s>,
        destructive: bool,
        span: Span,
        home: ModuleId,
    ) -> Fallible<()> {
        let (namespace, path) = match refinement {
            Refinement::Type(definition) => (Namespace::Type, &definition.path),
            Refinement::Module(path, _) => (Namespace::Module, path),
            Refinement::ModuleType(path, _) => (Namespace::ModuleType, path),
            _ => return Err(self.report.unsupported(span, "refinements of this kind")),
        };
        let mut names: Vec<Symbol> = std::iter::successors(Some(path), |path| path.qualifier())
            .map(|path| path.last().kind)
            .collect();
        names.reverse();
        let old = self.target(base, namespace, path, &names)?;
        let new = self.replacement(refinement, old.entity, destructive, span, home)?;
        let edit = Edit {
            path: &names,
            namespace,
            new,
            destructive: false,
        };
        let removal = Edit {
            destructive: true,
            ..edit
        };
        // The refined signature must be one that the original allows, and then the component may go.
        match old.alias {
            None if !destructive => return self.edit_and_check(base, edit, home, span),
            None if self.fits_anyway(old.entity, new) => {
                let findings = self.copier.copy_edited(base, home, removal);
                if findings.has_claims {
                    self.edit_and_check(base, edit, self.module(ModulePath::Anonymous), span)?;
                }
                return self.check_findings(findings, span);
            }
            None => self.edit_and_check(base, edit, self.module(ModulePath::Anonymous), span)?,
            Some((aliased, depth)) => {
                let described = self.module(ModulePath::Anonymous);
                self.copier.copy(aliased, described, Mode::Describe);
                let inner = Edit {
                    path: &names[depth..],
                    ..edit
                };
                self.edit_and_check(described, inner, self.module(ModulePath::Anonymous), span)?;
            }
        }
        if !destructive {
            // An alias says all there is to say.
            self.copier.copy(base, home, Mode::Fresh);
            return Ok(());
        }
        if let Refinement::Type(definition) = refinement
            && !only_renames(definition)
        {
            self.check_removable(new, definition);
        }
        self.check_findings(self.copier.copy_edited(base, home, removal), span)
    }

    /// What the refinement puts in the place of `old`.
    fn replacement(
        &self,
        refinement: &'s Refinement<'s>,
        old: Entity,
        destructive: bool,
        span: Span,
        home: ModuleId,
    ) -> Fallible<Entity> {
        match refinement {
            Refinement::Type(definition) => self.replacement_type(definition, old),
            Refinement::Module(path, _) if !destructive && matches!(old, Entity::Alias(_)) => {
                let message = "this module is an alias in the signature, and cannot be refined";
                Err(self.report.error(Code::Signature, path.span(), message))
            }
            Refinement::Module(_, path) if !destructive && self.removes_aliases(span) => {
                let described = self.module(ModulePath::Anonymous);
                let module = self.names.module(path)?;
                self.copier
                    .copy_without(Aliases::All, module, described, Mode::Describe);
                Ok(Entity::Module(described))
            }
            Refinement::Module(_, path) => self.names.module(path).map(Entity::Module),
            Refinement::ModuleType(path, written) => {
                self.named_module_type(home, path.last().kind, Some(written), true)
            }
            _ => Ok(old),
        }
    }

    /// Whether the old type asks for nothing and the new one claims nothing, as in most refinements.
    fn fits_anyway(&self, old: Entity, new: Entity) -> bool {
        let bare = |entity: Entity| match entity {
            Entity::Type(ctor) if self.store.types.patterns(ctor).is_none() => {
                self.store.decl(ctor).filter(|decl| decl.claims_nothing())
            }
            _ => None,
        };
        bare(old).is_some_and(|decl| decl.manifest.is_none()) && bare(new).is_some()
    }

    fn edit_and_check(
        &self,
        base: ModuleId,
        edit: Edit,
        refined: ModuleId,
        span: Span,
    ) -> Fallible<()> {
        self.check_findings(self.copier.copy_edited(base, refined, edit), span)?;
        self.matching(span).check(refined, base, Purpose::Refine)
    }

    fn check_findings(&self, findings: Findings, span: Span) -> Fallible<()> {
        let store = self.store;
        if let Some(name) = findings.refused {
            let message = format!(
                "this refinement makes the type `{}` cyclic",
                store.text(name)
            );
            return Err(self.report.error(Code::Definition, span, message));
        }
        if findings.loses_package {
            let message = "this substitution leaves a packed module whose module type has no name";
            return Err(self.report.error(Code::Signature, span, message));
        }
        if let Some(name) = findings.alias {
            let message = format!(
                "this substitution changes a module that the signature aliases as `{}`",
                store.text(name)
            );
            return Err(self.report.error(Code::Signature, span, message));
        }
        for (functor, argument) in findings.applications {
            let &Body::Functor(Some(param), _) = store.body(functor) else {
                continue;
            };
            let matching = self.names.matcher.comparing(span);
            matching.check(argument, param, Purpose::Reapply)?;
        }
        Ok(())
    }

    /// A constraint would be lost with the definition that has it.
    pub(super) fn check_removable(&self, defined: Entity, definition: &TypeDefinition) {
        if let Entity::Type(ctor) = defined
            && self.store.types.patterns(ctor).is_some()
        {
            let message = "a type with a constraint cannot be substituted away";
            self.report.error(Code::Signature, definition.span, message);
        }
    }

    fn replacement_type(
        &self,
        definition: &'s TypeDefinition<'s>,
        old: Entity,
    ) -> Fallible<Entity> {
        let (types, Entity::Type(old)) = (&self.store.types, old) else {
            return Ok(old);
        };
        let refuse = |message| Err(self.report.error(Code::Signature, definition.span, message));
        if types.written_arity(old) != definition.params.len() {
            return refuse("this type has another number of parameters in the signature");
        }
        let target = Target {
            refines: Some(old),
            ..Target::new(None, self.new_scope(), Role::Substitution)
        };
        let new = self
            .env
            .definer
            .define_types(std::slice::from_ref(definition), target)?[0];
        if !types.param_sorts(old).eq(types.param_sorts(new))
            || !self.judge.has_same_constraints(old, new)
        {
            return refuse("this type has other constraints in the signature");
        }
        Ok(Entity::Type(new))
    }
}

/// Whether it is `('a, 'b) t := ('a, 'b) u`.
fn only_renames(definition: &TypeDefinition) -> bool {
    let Some(TypeKind::Apply(_, args)) = definition.manifest.map(|manifest| manifest.kind) else {
        return false;
    };
    let written = definition
        .params
        .iter()
        .map(|param| param.name.map(|name| name.kind));
    let passed = args.iter().map(|arg| match arg.kind {
        TypeKind::Var(name) => Some(name.kind),
        _ => None,
    });
    written.eq(passed)
}
