//! How a type is found again in another module with the same components.

use sigla_abbrev::Ctor;
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use super::Store;
use super::declarations::Role;
use super::entities::{Component, Constructor, Entity, ModuleId, TypeDecl};

/// What tells a type from the others of its module, in any module that has them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum TypeLabel {
    Named(Symbol),
    /// The tail of this private row type.
    Row(Symbol),
    /// The record in a constructor of this type, or else of an extension.
    Inline {
        owner: Option<Symbol>,
        constructor: Symbol,
    },
}

impl Store<'_> {
    /// The types that some components define, inline records too.
    pub fn labelled_types(&self, components: &[Component]) -> Vec<(TypeLabel, Ctor)> {
        let mut found = Vec::new();
        for component in components {
            let (owner, constructors) = match component.entity {
                Entity::Type(ctor) => {
                    found.push((TypeLabel::Named(component.name), ctor));
                    let row = self.decl(ctor).and_then(TypeDecl::private_row);
                    found.extend(row.map(|row| (TypeLabel::Row(component.name), row)));
                    (
                        Some(component.name),
                        self.decl(ctor).map_or(&[][..], TypeDecl::constructors),
                    )
                }
                Entity::Extension(id) => {
                    (None, std::slice::from_ref(&self.extensions[id].constructor))
                }
                _ => continue,
            };
            for &Constructor { name, inline, .. } in constructors {
                let label = TypeLabel::Inline {
                    owner,
                    constructor: name,
                };
                found.extend(inline.map(|inline| (label, inline)));
            }
        }
        found
    }

    /// The type that a module has under a label.
    pub fn labelled_type(&self, module: ModuleId, label: TypeLabel) -> Option<Ctor> {
        let named = |name| match self.member(module, Namespace::Type, name)? {
            Entity::Type(ctor) => Some(ctor),
            _ => None,
        };
        match label {
            TypeLabel::Named(name) => named(name),
            TypeLabel::Row(name) => self.decl(named(name)?)?.private_row(),
            TypeLabel::Inline {
                owner: Some(owner),
                constructor,
            } => self.decl(named(owner)?)?.constructor(constructor)?.inline,
            TypeLabel::Inline {
                owner: None,
                constructor,
            } => {
                let candidates =
                    self.candidates(self.structure(module)?, Namespace::Constructor, constructor);
                candidates.into_iter().find_map(|entity| match entity {
                    Entity::Extension(id) => self.extensions[id].constructor.inline,
                    _ => None,
                })
            }
        }
    }

    /// The module that defines a type and its label there, unless a later one has taken that.
    pub fn label_of(&self, ctor: Ctor) -> Option<(ModuleId, TypeLabel)> {
        let decl = self.decl(ctor)?;
        let home = decl.home?;
        let mut labels = vec![TypeLabel::Named(decl.name), TypeLabel::Row(decl.name)];
        if decl.role == Role::Inline {
            let candidates =
                self.candidates(self.structure(home)?, Namespace::Constructor, decl.name);
            let owners = candidates.into_iter().map(|entity| match entity {
                Entity::Member(owner, _) => self.decl(owner).map(|owner| owner.name),
                _ => None,
            });
            labels = owners
                .map(|owner| TypeLabel::Inline {
                    owner,
                    constructor: decl.name,
                })
                .collect();
        }
        let label = labels
            .into_iter()
            .find(|&label| self.labelled_type(home, label) == Some(ctor))?;
        Some((home, label))
    }
}
