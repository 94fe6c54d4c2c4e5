//! Variables: those that the definition binds, and the uses of any.

use sigla_abbrev::Type;
use sigla_constraint::{Co, Name, Ty};
use sigla_resolve::{BindingId, Namespace};
use sigla_syntax::ast::{Ident, Path};
use sigla_systemf::{Term, Var};

use super::Rules;
use crate::diagnostic::Code;
use crate::store::Entity;

/// A variable bound within the definition.
#[derive(Clone, Copy)]
pub(crate) struct Local<'a> {
    pub ident: Ident,
    pub binding: Option<BindingId>,
    pub name: Name<'a>,
    pub var: Var,
    pub ty: LocalType<'a>,
    pub kind: LocalKind,
}

/// The type that a variable was bound with.
#[derive(Clone, Copy)]
pub(crate) enum LocalType<'a> {
    Plain(Ty<'a>),
    /// A template whose parameters without an argument are quantified.
    Quantified(Type, &'a [Option<Ty<'a>>]),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LocalKind {
    Ordinary,
    /// A function's parameter with no annotation.
    Parameter,
    InlineRecord,
    /// `(module M)` in a pattern.
    Package,
    /// The object at this position among those being defined.
    This(u32),
    /// The name of a parent class.
    Parent,
    /// The class at this position among those being defined.
    Class(u32),
    Instance {
        this: Var,
        mutable: bool,
    },
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn new_local(
        &self,
        ident: Ident,
        binding: Option<BindingId>,
        ty: LocalType<'a>,
        kind: LocalKind,
    ) -> u32 {
        let name = match ty {
            LocalType::Plain(ty) => self.c.def(ty),
            LocalType::Quantified(template, args) => self.c.def_polymorphic(template, args),
        };
        let mut locals = self.locals.borrow_mut();
        let index = locals.len() as u32;
        locals.push(Local {
            ident,
            binding,
            name,
            var: self.f.new_var(ident.kind),
            ty,
            kind,
        });
        if let Some(binding) = binding {
            self.names.entities.set(binding, Entity::Local(index));
        }
        index
    }

    #[inline]
    pub fn local(&self, index: u32) -> Local<'a> {
        self.locals.borrow()[index as usize]
    }

    #[inline]
    pub(super) fn variable(
        &'a self,
        path: &Path,
        found: Option<Entity>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        match self.names.require(found, Namespace::Value, path) {
            Ok(Entity::Local(index)) => match self.local(index) {
                local if local.kind == LocalKind::InlineRecord => {
                    self.whole_payload(local, path, ty)
                }
                Local {
                    kind: LocalKind::Parent,
                    ..
                } => self.refuse(
                    Code::Misplaced,
                    path.span(),
                    "the name of a parent class can only be followed by `#`",
                ),
                local => self.env.discipline.local(self, local, path, ty),
            },
            Ok(Entity::Value(id)) => {
                if let Some(cause) = self.store.value(id).doubt {
                    self.report
                        .consequence(cause, path.span(), Some(path.last().kind));
                }
                if self.store.types.has_vars(self.store.value(id).scheme) {
                    self.env.weak_uses.note(id, path.span());
                    self.report.doubt_weak_variables();
                }
                self.env.discipline.value(self, id, path.span(), ty)
            }
            _ => self.hole(),
        }
    }
}
