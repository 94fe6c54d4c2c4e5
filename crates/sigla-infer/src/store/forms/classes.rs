//! The types of classes. A class, and a class type, is a value whose scheme is a *declaration*: its
//! type parameters, the type of its objects, and a function from its arguments to its members.

use sigla_abbrev::{Ctor, Declaration, Shape, Type};
use sigla_syntax::ast::Label;

use crate::store::Store;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ClassKind {
    Class,
    Type,
    /// The class type that comes with a class.
    Implied,
}

/// An instance variable or a method.
#[derive(Clone, Copy)]
pub(crate) struct Slot<T> {
    pub label: u32,
    pub mutable: bool,
    pub is_virtual: bool,
    pub ty: T,
}

pub(crate) struct Declared<'t> {
    pub kind: ClassKind,
    pub is_virtual: bool,
    pub params: &'t [Type],
    pub object: Type,
    pub body: Type,
}

/// The body of a declaration, taken apart.
pub(crate) struct ClassShape {
    pub arguments: Vec<(Label, Type)>,
    pub this: Type,
    pub variables: Vec<Slot<Type>>,
    /// The private ones too, which are those that the type of self lacks.
    pub methods: Vec<Slot<Type>>,
}

impl Store<'_> {
    pub fn slot(&self, mutable: bool, is_virtual: bool) -> Ctor {
        self.types.member(
            self.predefined.slots,
            &[mutable.into(), is_virtual.into()],
            || Declaration::new("slot", 1),
        )
    }

    /// The slot that a field of a class's row stands for, if `ctor` is that of one.
    pub fn as_slot<T>(&self, label: u32, ctor: Ctor, ty: T) -> Option<Slot<T>> {
        let flags = self.types.indices(self.predefined.slots, ctor)?;
        Some(Slot {
            label,
            mutable: flags[0] == 1,
            is_virtual: flags[1] == 1,
            ty,
        })
    }

    pub fn class_declaration(&self, declared: &Declared) -> Type {
        let args = [declared.params, &[declared.object, declared.body]].concat();
        let indices = [
            declared.kind as u32,
            declared.is_virtual.into(),
            args.len() as u32,
        ];
        let ctor = self
            .types
            .member(self.predefined.declared_classes, &indices, || {
                Declaration::new("declared", args.len())
            });
        self.apply(ctor, &args)
    }

    /// The parts of a scheme, if it is that of a class or of a class type.
    pub fn declared_class(&self, scheme: Type) -> Option<Declared<'_>> {
        let Shape::Apply(ctor, &[ref params @ .., object, body]) = self.types.shape(scheme) else {
            return None;
        };
        let indices = self.types.indices(self.predefined.declared_classes, ctor)?;
        let kind = [ClassKind::Class, ClassKind::Type, ClassKind::Implied][indices[0] as usize];
        Some(Declared {
            kind,
            is_virtual: indices[1] == 1,
            params,
            object,
            body,
        })
    }

    pub fn class_shape(&self, mut body: Type) -> Option<ClassShape> {
        let mut arguments = Vec::new();
        loop {
            body = self.types.expand_head(body);
            match self.types.shape(body) {
                Shape::Apply(ctor, &[param, result]) if arguments.len() < 10_000 => {
                    arguments.push((self.arrow_label(ctor)?, param));
                    body = result;
                }
                Shape::Apply(ctor, &[this, variables, methods])
                    if ctor == self.predefined.class =>
                {
                    return Some(ClassShape {
                        arguments,
                        this,
                        variables: self.slots(variables),
                        methods: self.slots(methods),
                    });
                }
                _ => return None,
            }
        }
    }

    fn slots(&self, row: Type) -> Vec<Slot<Type>> {
        let (fields, _) = self.predefined.rows.fields(&self.types, row);
        let slot =
            |(label, field): (u32, Type)| match self.types.shape(self.types.expand_head(field)) {
                Shape::Apply(ctor, &[ty]) => self.as_slot(label, ctor, ty),
                _ => None,
            };
        fields.into_iter().filter_map(slot).collect()
    }

    /// The function from these arguments to `result`.
    pub fn function_of(&self, arguments: &[(Label, Type)], result: Type) -> Type {
        arguments.iter().rfold(result, |result, &(label, param)| {
            self.apply(self.arrow(label), &[param, result])
        })
    }

    /// The type of a class once it has all its arguments.
    pub fn class_members(&self, shape: &ClassShape) -> Type {
        let row = |slots: &[Slot<Type>]| {
            let field = |slot: &Slot<Type>| {
                (
                    slot.label,
                    self.apply(self.slot(slot.mutable, slot.is_virtual), &[slot.ty]),
                )
            };
            self.row(slots.iter().map(field).collect(), self.empty_row())
        };
        self.apply(
            self.predefined.class,
            &[shape.this, row(&shape.variables), row(&shape.methods)],
        )
    }
}
