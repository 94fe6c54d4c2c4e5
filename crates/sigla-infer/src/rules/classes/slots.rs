//! The instance variables and methods that a class has, of its own and from its parents.

use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Ident, MemberBody};
use sigla_systemf::{ClassMember, Term};

use super::bodies::{Object, Slots};
use crate::diagnostic::Code;
use crate::rules::Rules;
use crate::rules::variables::{LocalKind, LocalType};
use crate::store::{Body, Component, Entity, ModulePath, Slot, Structure};

/// Each has the position of its row among the arguments of a class's type.
#[derive(Clone, Copy)]
pub(super) enum SlotKind {
    Variable = 1,
    Method = 2,
}
/// A row, as far as it is known.
pub(super) struct KnownRow<'a> {
    pub fields: Vec<(u32, Ty<'a>)>,
    pub tail: Ty<'a>,
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn slot(
        &self,
        name: Ident,
        mutable: bool,
        given: MemberBody,
        ty: Ty<'a>,
    ) -> Slot<Ty<'a>> {
        Slot {
            label: self.store.method_label(name.kind),
            mutable,
            is_virtual: matches!(given, MemberBody::Virtual(_)),
            ty,
        }
    }

    /// Returns whether the slot overrides one that was defined.
    pub(super) fn merge_slot(
        &'a self,
        slots: &mut Slots<'a>,
        mut slot: Slot<Ty<'a>>,
    ) -> (bool, Co<'a, ()>) {
        let Some(old) = slots.get(&slot.label).copied() else {
            slots.insert(slot.label, slot);
            return (false, self.c.pure(()));
        };
        let overrides = !old.is_virtual && !slot.is_virtual;
        if old.mutable != slot.mutable {
            let message = format!(
                "the instance variable `{}` is mutable in only one of its definitions",
                self.store.types.label_text(slot.label)
            );
            return (overrides, self.refusal(Code::Class, message));
        }
        slot.is_virtual &= old.is_virtual;
        slots.insert(slot.label, slot);
        (overrides, self.same_member(slot.label, old.ty, slot.ty))
    }

    /// Within object types the two may be polymorphic.
    pub(super) fn same_member(
        &'a self,
        label: u32,
        expected: Ty<'a>,
        actual: Ty<'a>,
    ) -> Co<'a, ()> {
        let c = self.c;
        if self.quantified_sort(expected).is_none() && self.quantified_sort(actual).is_none() {
            return c.equal(expected, actual);
        }
        let [expected, actual] = [expected, actual]
            .map(|ty| self.object_type(vec![(label, ty)], c.constant(self.store.empty_row())));
        c.equal(expected, actual)
    }

    pub(super) fn known_fields(&self, mut row: Ty<'a>) -> KnownRow<'a> {
        let c = self.c;
        let mut fields = Vec::new();
        while let Some(labels) = c
            .head(row)
            .and_then(|head| self.store.predefined.rows.labels(&self.store.types, head))
        {
            let args = c.arguments(row);
            fields.extend(labels.iter().copied().zip(args.iter().copied()));
            row = args[labels.len()];
        }
        KnownRow { fields, tail: row }
    }

    pub(super) fn known_slots(&self, class: Ty<'a>, kind: SlotKind) -> Vec<Slot<Ty<'a>>> {
        let c = self.c;
        let fields = c
            .argument(class, kind as usize)
            .map_or(Vec::new(), |row| self.known_fields(row).fields);
        let slot = |(label, field): (u32, Ty<'a>)| {
            self.store
                .as_slot(label, c.head(field)?, c.argument(field, 0)?)
        };
        fields.into_iter().filter_map(slot).collect()
    }

    fn instance_local(
        &self,
        object: Object<'a, 's>,
        name: Ident,
        binding: Option<sigla_resolve::BindingId>,
        slot: Slot<Ty<'a>>,
    ) -> u32 {
        self.new_local(
            name,
            binding,
            LocalType::Plain(slot.ty),
            LocalKind::Instance {
                this: object.var,
                mutable: slot.mutable,
            },
        )
    }

    pub(super) fn variable_member(
        &'a self,
        object: Object<'a, 's>,
        name: &Ident,
        slot: Slot<Ty<'a>>,
        value: Option<Co<'a, Term>>,
    ) -> Co<'a, ClassMember> {
        let var = self
            .local(self.instance_local(object, *name, self.names.resolution.defined(name), slot))
            .var;
        self.decode(slot.ty)
            .and(self.c.optional(value))
            .map(move |(ty, value)| ClassMember::Variable {
                name: self.f.label(slot.label),
                var,
                mutable: slot.mutable,
                ty,
                value,
            })
    }

    /// Brings a parent's instance variables into scope, and its name if it has one.
    pub(super) fn inherit(
        &'a self,
        object: Object<'a, 's>,
        parent: &'s sigla_syntax::ast::Class<'s>,
        name: Option<&Ident>,
        [variables, methods]: [&[Slot<Ty<'a>>]; 2],
        term: Option<Co<'a, Term>>,
    ) -> Co<'a, ClassMember> {
        let (c, store) = (self.c, self.store);
        let mut components = Vec::new();
        let named = c.slice(variables.iter().map(|&slot| {
            let name = store.symbols.intern(store.types.label_text(slot.label));
            let index = self.instance_local(object, Ident::new(name, parent.span), None, slot);
            components.push(Component::new(Namespace::Value, name, Entity::Local(index)));
            (slot.label, self.local(index).var)
        }));
        let holder = store.new_module(ModulePath::Anonymous, 0);
        store.finish(holder, Body::Structure(Structure::new(components, None)));
        _ = self.names.open(parent, Ok(holder));
        let defined = methods
            .iter()
            .filter(|slot| !slot.is_virtual)
            .map(|slot| (slot.label, slot.ty));
        let ty = self.object_type(defined.collect(), c.constant(store.empty_row()));
        let ident = name
            .copied()
            .unwrap_or(Ident::new(store.symbols.intern("parent'"), parent.span));
        let binding = name.and_then(|name| self.names.resolution.defined(name));
        let parent = self
            .local(self.new_local(ident, binding, LocalType::Plain(ty), LocalKind::Parent))
            .var;
        term.unwrap_or_else(|| self.hole()).map(move |class| {
            let variables = named
                .iter()
                .map(|&(label, var)| (self.f.label(label), var))
                .collect();
            ClassMember::Inherit {
                class,
                variables,
                parent,
            }
        })
    }
}
