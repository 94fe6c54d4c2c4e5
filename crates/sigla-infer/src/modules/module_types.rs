//! Module types.

use sigla_abbrev::deep;
use sigla_resolve::Namespace;
use sigla_syntax::ast::{self, ModuleExpr, ModuleKind, ModuleTypeKind as S};
use sigla_syntax::{Span, Symbol};

use super::Site;
use crate::copies::{Aliases, Mode};
use crate::errors::found::Fallible;
use crate::store::{Body, Entity, ModuleId, ModulePath, ModuleTypeDecl};

impl<'s> Site<'_, 's> {
    /// A new model of a module type.
    pub(super) fn model(&self, written: &'s ast::ModuleType<'s>) -> Fallible<ModuleId> {
        let model = self.module(ModulePath::Anonymous);
        self.module_type(written, model)?;
        Ok(model)
    }

    /// A model that is only to be read and copied, so that a named module type can lend its own.
    fn shared_model(&self, written: &'s ast::ModuleType<'s>) -> Fallible<ModuleId> {
        let store = self.store;
        let model = self.model(written)?;
        let named = store.declared_type(model);
        let own = named.and_then(|named| store.module_type(store.canonical(named)).model);
        Ok(own.unwrap_or(model))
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
                    Entity::ModuleType(named) => self.copier.instantiate_module_type(named, home),
                    _ => return Err(self.names.unbound(Namespace::ModuleType, path)),
                },
                S::Signature(items) => self.items(home, items, true),
                S::Functor(param, result) => {
                    self.functor(param, home, |_, model| self.module_type(result, model))?
                }
                S::With(base, ..) if self.is_approximate => self.module_type(base, home)?,
                S::With(base, refinement, destructive) => {
                    let base = self.shared_model(base)?;
                    self.refine(base, refinement, destructive, written.span, home)?
                }
                S::Of(module) => self.type_of(module, home)?,
                _ => return Err(self.report.extension(written.span)),
            }
            Ok(())
        })
    }

    /// Whether the phrase at `span` has `[@remove_aliases]`.
    pub(super) fn removes_aliases(&self, span: Span) -> bool {
        self.env.attributes.borrow().remove_aliases.contains(&span)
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
            _ => {
                let outside = Site {
                    is_applicative: false,
                    ..*self
                };
                (
                    self.without_code(|| outside.module_expr(written, None))?
                        .module,
                    Mode::Fresh,
                )
            }
        };
        if !self.store.is_unopened(module)
            && let Body::Broken(cause) = *self.store.body(module)
        {
            return Err(self.report.broken_module(cause, written.span));
        }
        if self.removes_aliases(written.span) {
            self.copier.copy_without(Aliases::All, module, home, mode);
        } else {
            self.copier.copy(module, home, mode);
        }
        Ok(())
    }
}
