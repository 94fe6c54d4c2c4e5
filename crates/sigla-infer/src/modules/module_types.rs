//! Module types, and their refinement by `with`.

use sigla_abbrev::deep;
use sigla_resolve::Namespace;
use sigla_syntax::ast::{
    self, ModuleExpr, ModuleKind, ModuleTypeKind as S, Path, Refinement, TypeDefinition,
};
use sigla_syntax::{Span, Symbol};

use super::Site;
use crate::diagnostic::Code;
use crate::matching::Purpose;
use crate::report::Fallible;
use crate::store::{Body, Edit, Entity, Mode, ModuleId, ModulePath, ModuleTypeDecl, Role};
use crate::types::Target;

impl<'s> Site<'_, 's> {
    /// A new model of a module type.
    pub(super) fn model(&self, written: &'s ast::ModuleType<'s>) -> Fallible<ModuleId> {
        let model = self.module(ModulePath::Anonymous);
        self.module_type(written, model)?;
        Ok(model)
    }

    pub(super) fn named_module_type(
        &self,
        home: ModuleId,
        name: Symbol,
        written: Option<&'s ast::ModuleType<'s>>,
        substituted: bool,
    ) -> Fallible<Entity> {
        let model = written.map(|written| self.model(written)).transpose()?;
        Ok(Entity::ModuleType(self.store.new_module_type(
            ModuleTypeDecl {
                name,
                home,
                model,
                substituted,
            },
        )))
    }

    /// Gives `home` the body that the module type describes.
    pub(super) fn module_type(
        &self,
        written: &'s ast::ModuleType<'s>,
        home: ModuleId,
    ) -> Fallible<()> {
        deep(|| {
            match written.kind {
                S::Path(path) => match self.names.find(Namespace::ModuleType, path)? {
                    Entity::ModuleType(named) => self.store.instantiate_module_type(named, home),
                    _ => return Err(self.names.unbound(Namespace::ModuleType, path)),
                },
                S::Signature(items) => self.items(home, items, true),
                S::Functor(param, result) => {
                    self.functor(param, home, |model| self.module_type(result, model))?
                }
                S::With(base, refinement, destructive) => self.refine(
                    self.model(base)?,
                    refinement,
                    destructive,
                    written.span,
                    home,
                )?,
                S::Of(module) => self.type_of(module, home)?,
                _ => return Err(self.report.extension(written.span)),
            }
            Ok(())
        })
    }

    /// Only a module that is reached through an alias keeps the identity of its types.
    fn type_of(&self, written: &'s ModuleExpr<'s>, home: ModuleId) -> Fallible<()> {
        let (module, mode) = match written.kind {
            ModuleKind::Path(path) => (
                self.names.module(path)?,
                if self.names.passes_alias(path) {
                    Mode::Describe
                } else {
                    Mode::Fresh
                },
            ),
            _ => (
                self.suspended(|| self.module_expr(written, None))?.module,
                Mode::Fresh,
            ),
        };
        if let Body::Broken(cause) = *self.store.body(module) {
            return Err(self.report.broken_module(cause, written.span));
        }
        self.store.copy(module, home, mode);
        Ok(())
    }

    /// The component of `base` that a `with` names, given the names on the way to it.
    fn target(
        &self,
        base: ModuleId,
        namespace: Namespace,
        path: &Path,
        names: &[Symbol],
    ) -> Fallible<Entity> {
        let store = self.store;
        let mut found = Entity::Module(base);
        for (index, &name) in names.iter().enumerate() {
            let (Entity::Module(module) | Entity::Alias(module)) = found else {
                break;
            };
            let structure = self.names.structure(module, path.span())?;
            let member = store.lookup(
                structure,
                if index + 1 == names.len() {
                    namespace
                } else {
                    Namespace::Module
                },
                name,
            );
            let Some(member) = member.or(structure.incomplete.map(Entity::Broken)) else {
                let message = format!(
                    "the signature has no {namespace} `{}`",
                    self.names.text(path)
                );
                return Err(self.report.error(Code::Signature, path.span(), message));
            };
            found = member;
        }
        self.names.require(Some(found), namespace, path)
    }

    fn refine(
        &self,
        base: ModuleId,
        refinement: &'s Refinement<'s>,
        destructive: bool,
        span: Span,
        home: ModuleId,
    ) -> Fallible<()> {
        let store = self.store;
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
        let new = match refinement {
            Refinement::Type(definition) => self.replacement_type(definition, old)?,
            Refinement::Module(_, path) => Entity::Module(self.names.module(path)?),
            Refinement::ModuleType(path, written) => {
                self.named_module_type(home, path.last().kind, Some(written), true)?
            }
            _ => old,
        };
        // The refined signature must be one that the original allows, and then the component may
        // go.
        let edit = |destructive| {
            Some(Edit {
                path: &names,
                namespace,
                new,
                destructive,
            })
        };
        let refined = if destructive {
            self.module(ModulePath::Anonymous)
        } else {
            home
        };
        store.copy_edited(base, refined, edit(false));
        self.matches(refined, base, Purpose::Refine, span)?;
        if destructive {
            store.copy_edited(base, home, edit(true));
        }
        Ok(())
    }

    fn replacement_type(
        &self,
        definition: &'s TypeDefinition<'s>,
        old: Entity,
    ) -> Fallible<Entity> {
        let (types, Entity::Type(old)) = (&self.store.types, old) else {
            return Ok(old);
        };
        let target = Target {
            home: None,
            scope: self.new_scope(),
            role: Role::Substitution,
        };
        let new = self
            .env
            .definer
            .define_types(std::slice::from_ref(definition), target)?[0];
        if types.written_arity(old) != types.written_arity(new) {
            return Err(self.report.error(
                Code::Signature,
                definition.span,
                "this type has another number of parameters in the signature",
            ));
        }
        if types.arity(old) != types.arity(new) {
            return Err(self.report.unsupported(
                definition.span,
                "refinements that change the constraints of a type",
            ));
        }
        Ok(Entity::Type(new))
    }
}
