//! Module types, and their refinement by `with`.

use sigla_abbrev::deep;
use sigla_resolve::Namespace;
use sigla_syntax::ast::{self, Ident, ModuleKind, ModuleTypeKind as S, Path, Refinement, TypeDefinition};
use sigla_syntax::{Span, Symbol};

use super::Site;
use super::copy::{Edit, Mode};
use super::inclusion::Purpose;
use crate::Code;
use crate::entities::*;

impl<'s> Site<'_, 's> {
    /// A new model of a module type.
    pub(super) fn model(&self, written: &'s ast::ModuleType<'s>) -> Option<ModuleId> {
        Some(self.module(ModulePath::Anonymous)).filter(|&model| self.module_type(written, model))
    }

    pub(super) fn named_module_type(
        &self,
        home: ModuleId,
        name: Ident,
        written: Option<&'s ast::ModuleType<'s>>,
        substituted: bool,
    ) -> Entity {
        match written.map(|written| self.model(written)) {
            Some(None) => Entity::Broken,
            model => Entity::ModuleType(self.cx.module_types.add(ModuleType {
                name: name.kind,
                home,
                model: model.flatten(),
                substituted,
            })),
        }
    }

    /// Gives `home` the body that the module type describes. Returns false after an error that leaves it none.
    pub(super) fn module_type(&self, written: &'s ast::ModuleType<'s>, home: ModuleId) -> bool {
        let cx = self.cx;
        deep(|| match written.kind {
            S::Path(path) => {
                let Ok(Entity::ModuleType(named)) = cx.find(Namespace::ModuleType, path) else { return false };
                cx.instantiate_module_type(named, home);
                true
            }
            S::Signature(items) => (self.items(home, items, true), true).1,
            S::Functor(param, result) => self.functor(param, home, |model| self.module_type(result, model)),
            S::With(base, refinement, destructive) => self
                .model(base)
                .and_then(|base| self.refine(base, refinement, destructive, written.span, home))
                .is_some(),
            S::Of(module) => {
                // Only a module reached through an alias keeps the identity of its types.
                let found = match module.kind {
                    ModuleKind::Path(path) => {
                        cx.module(path).ok().map(|found| (found, cx.passes_alias(path))).filter(|found| {
                            !matches!(cx.body(found.0), Body::Broken)
                                || (cx.explain_missing_unit(found.0, module.span), false).1
                        })
                    }
                    _ => self.suspended(|| self.module_expr(module, None)).map(|found| (found.0, false)),
                };
                found
                    .map(|(module, alias)| cx.copy(module, home, if alias { Mode::Describe } else { Mode::Fresh }))
                    .is_some()
            }
            _ => (cx.unsupported(written.span, "extension nodes"), false).1,
        })
    }

    /// The component of `base` that a `with` names, and the names on the way to it.
    fn target(&self, base: ModuleId, namespace: Namespace, path: &Path) -> Option<(Vec<Symbol>, Entity)> {
        let cx = self.cx;
        let mut names: Vec<Symbol> =
            std::iter::successors(Some(path), |path| if let Path::Dot(outer, _) = path { Some(outer) } else { None })
                .map(|path| path.last().kind)
                .collect();
        names.reverse();
        let (&last, outer) = names.split_last()?;
        let structure = cx.require_structure(base, path.span()).ok()?;
        let found = outer
            .iter()
            .try_fold(base, |module, &name| cx.submodule(module, name))
            .and_then(|module| cx.member(module, namespace, last));
        match found {
            None if !structure.incomplete => cx.error(
                Code::Signature,
                path.span(),
                format!("the signature has no {namespace} `{}`", cx.path_text(path)),
            ),
            Some(Entity::Unsupported(reason)) => cx.uses_unsupported(path.last(), reason),
            None | Some(Entity::Broken) => cx.consequence(path.span()),
            Some(found) => return Some((names, found)),
        }
        None
    }

    fn refine(
        &self,
        base: ModuleId,
        refinement: &'s Refinement<'s>,
        destructive: bool,
        span: Span,
        home: ModuleId,
    ) -> Option<()> {
        let cx = self.cx;
        let (namespace, path) = match refinement {
            Refinement::Type(definition) => (Namespace::Type, &definition.path),
            Refinement::Module(path, _) => (Namespace::Module, path),
            Refinement::ModuleType(path, _) => (Namespace::ModuleType, path),
            _ => return None,
        };
        let (names, old) = self.target(base, namespace, path)?;
        let new = match refinement {
            Refinement::Type(definition) => self.replacement_type(definition, old)?,
            Refinement::Module(_, path) => Entity::Module(cx.module(path).ok()?),
            Refinement::ModuleType(path, written) => {
                Some(self.named_module_type(home, path.last(), Some(written), true))
                    .filter(|&new| new != Entity::Broken)?
            }
            _ => return None,
        };
        // The refined signature must be one that the original allows, and then the component may go.
        let edit = |destructive| Some(Edit { path: &names, namespace, new, destructive });
        let refined = if destructive { self.module(ModulePath::Anonymous) } else { home };
        cx.copy_edited(base, refined, edit(false));
        if !cx.is_library() && !self.check_inclusion(refined, base, Purpose::Refine, span) {
            return None;
        }
        if destructive {
            cx.copy_edited(base, home, edit(true));
        }
        Some(())
    }

    fn replacement_type(&self, definition: &'s TypeDefinition<'s>, old: Entity) -> Option<Entity> {
        let (cx, Entity::Type(old)) = (self.cx, old) else { return None };
        let new =
            cx.define_types(std::slice::from_ref(definition), false, None, self.new_scope(), Role::Substitution)[0]?;
        if cx.types.written_arity(old) != cx.types.written_arity(new) {
            cx.error(Code::Signature, definition.span, "this type has another number of parameters in the signature");
        } else if cx.types.arity(old) != cx.types.arity(new) {
            cx.unsupported(definition.span, "refinements that change the constraints of a type");
        } else {
            return Some(Entity::Type(new));
        }
        None
    }
}
