//! Classes. One is checked for any type of self that has its public methods, and gives objects once
//! that type has just the methods that it defines.

use std::collections::BTreeMap;

use super::objects::Enclosing;
use crate::check::Checker;
use crate::check::scopes::InstanceVariable;
use crate::error::Outcome;
use crate::{Class, ClassMember, Con, Name, Term, TermKind, Ty, TyKind};

#[derive(Clone, Copy)]
struct Slot {
    ty: Ty,
    mutable: bool,
    is_virtual: bool,
}

type Slots = BTreeMap<Name, Slot>;

/// The type of a class, taken apart.
struct Signature {
    this: Ty,
    variables: Slots,
    methods: Slots,
}

impl Checker<'_> {
    fn class_signature(&mut self, ty: Ty) -> Outcome<Signature> {
        let head = self.head(ty)?;
        let (TyKind::Class, &[this, variables, methods]) =
            (self.types.kind(head), self.types.args(head))
        else {
            return self.not_a(ty, "a class");
        };
        Ok(Signature {
            this,
            variables: self.slots(variables)?,
            methods: self.slots(methods)?,
        })
    }

    fn slots(&mut self, row: Ty) -> Outcome<Slots> {
        let (fields, tail) = self.fields(row)?;
        self.args_of(tail, Con::EMPTY_ROW)?;
        let mut slots = Slots::new();
        for (name, field) in fields {
            let (
                TyKind::Slot {
                    mutable,
                    is_virtual,
                },
                &[ty],
            ) = (self.types.kind(field), self.types.args(field))
            else {
                return self.not_a(field, "a member of a class");
            };
            slots.insert(
                name,
                Slot {
                    ty,
                    mutable,
                    is_virtual,
                },
            );
        }
        Ok(slots)
    }

    fn override_slot(&mut self, slots: &mut Slots, name: Name, mut slot: Slot) -> Outcome<()> {
        if let Some(&old) = slots.get(&name) {
            self.same(old.ty, slot.ty)?;
            if old.mutable != slot.mutable {
                return self.wrong(format!(
                    "{} changes its mutability",
                    self.program.text(name)
                ));
            }
            slot.is_virtual &= old.is_virtual;
        }
        slots.insert(name, slot);
        Ok(())
    }

    /// The type of an object with just these methods.
    fn object_with(&mut self, methods: impl Iterator<Item = (Name, Slot)>) -> Ty {
        let empty = self.constant(Con::EMPTY_ROW);
        let row = self
            .types
            .row(methods.map(|(name, slot)| (name, slot.ty)).collect(), empty);
        self.types.con(Con::OBJECT, &[row])
    }

    pub fn class(&mut self, term: Term, class: &Class) -> Outcome<Ty> {
        let before = std::mem::take(&mut self.expansive);
        self.well_formed(class.ty)?;
        let shown = self.class_signature(class.ty)?;
        let mut actual = Signature {
            this: shown.this,
            variables: Slots::new(),
            methods: Slots::new(),
        };
        let mut parents = Vec::new();
        for member in &class.members {
            parents.extend(self.declare_member(member, &mut actual)?);
        }
        let acts = |member: &ClassMember| {
            matches!(
                member,
                ClassMember::Inherit { .. }
                    | ClassMember::Initialiser(_)
                    | ClassMember::Variable { mutable: true, .. }
            )
        };
        if !self.expansive && !class.members.iter().any(acts) {
            self.pure_classes.insert(term);
        }
        self.check_shown(&actual.variables, &shown.variables)?;
        self.check_shown(&actual.methods, &shown.methods)?;
        self.public_methods(&shown)?;
        let enclosing = Enclosing {
            this: class.this,
            ty: shown.this,
        };
        self.within(enclosing, "a class", |this| {
            this.bind_members(class, &actual, parents)?;
            class.members.iter().try_for_each(|member| match *member {
                ClassMember::Method {
                    ty,
                    body: Some(body),
                    ..
                } => this.method(body, ty),
                ClassMember::Initialiser(body) => this.expect_constant(body, Con::UNIT),
                _ => Ok(()),
            })
        })?;

        self.expansive = before;
        Ok(class.ty)
    }

    /// A method is evaluated whenever it is sent, so it may have effects under its type abstraction.
    fn method(&mut self, body: Term, ty: Ty) -> Outcome<()> {
        let TermKind::TyAbs(binders, inner) = self.program.term(body) else {
            return self.expect(body, ty);
        };
        let own = self.under(binders, |this| this.term(*inner))?;
        let own = self.types.forall(binders, own);
        self.same(ty, own)
    }

    /// Checks what is evaluated before the object exists. Returns the type of a parent.
    fn declare_member(
        &mut self,
        member: &ClassMember,
        actual: &mut Signature,
    ) -> Outcome<Option<Signature>> {
        match *member {
            ClassMember::Inherit { class, .. } => {
                let parent = self.term(class).and_then(|ty| self.class_signature(ty))?;
                self.same(actual.this, parent.this)?;
                for (&name, &slot) in &parent.variables {
                    self.override_slot(&mut actual.variables, name, slot)?;
                }
                for (&name, &slot) in &parent.methods {
                    self.override_slot(&mut actual.methods, name, slot)?;
                }
                return Ok(Some(parent));
            }
            ClassMember::Variable {
                name,
                mutable,
                ty,
                value,
                ..
            } => {
                self.well_formed(ty)?;
                value.map_or(Ok(()), |value| self.expect(value, ty))?;
                self.override_slot(
                    &mut actual.variables,
                    name,
                    Slot {
                        ty,
                        mutable,
                        is_virtual: value.is_none(),
                    },
                )?;
            }
            ClassMember::Method { name, ty, body } => {
                self.well_formed(ty)?;
                self.override_slot(
                    &mut actual.methods,
                    name,
                    Slot {
                        ty,
                        mutable: false,
                        is_virtual: body.is_none(),
                    },
                )?;
            }
            ClassMember::Initialiser(_) => {}
        }
        Ok(None)
    }

    /// A type may hide what is defined, and claim less of the rest.
    fn check_shown(&mut self, actual: &Slots, shown: &Slots) -> Outcome<()> {
        for (&name, slot) in shown {
            let fits = match actual.get(&name) {
                Some(own) => {
                    self.same(slot.ty, own.ty)?;
                    own.is_virtual <= slot.is_virtual && slot.mutable <= own.mutable
                }
                None => slot.is_virtual,
            };
            if !fits {
                return self.wrong(format!(
                    "the class does not have {} as its type says",
                    self.program.text(name)
                ));
            }
        }
        match actual
            .iter()
            .find(|(name, slot)| slot.is_virtual && !shown.contains_key(name))
        {
            Some((&name, _)) => self.wrong(format!(
                "{} is virtual, and cannot be hidden",
                self.program.text(name)
            )),
            None => Ok(()),
        }
    }

    /// Each method of self is one of the class. Returns the tail of its row.
    fn public_methods(&mut self, signature: &Signature) -> Outcome<Ty> {
        let row = self.args_of(signature.this, Con::OBJECT)?[0];
        let (public, tail) = self.fields(row)?;
        for (name, ty) in public {
            let Some(slot) = signature.methods.get(&name) else {
                return self.wrong(format!(
                    "self has the method {}, and the class does not",
                    self.program.text(name)
                ));
            };
            self.same(slot.ty, ty)?;
        }
        Ok(tail)
    }

    fn bind_members(
        &mut self,
        class: &Class,
        actual: &Signature,
        parents: Vec<Signature>,
    ) -> Outcome<()> {
        let mut variables = Vec::new();
        let mut objects = vec![(class.this, actual.this)];
        objects.push((
            class.own,
            self.object_with(actual.methods.clone().into_iter()),
        ));
        let mut parents = parents.into_iter();
        for member in &class.members {
            match *member {
                ClassMember::Inherit {
                    variables: ref named,
                    parent,
                    ..
                } => {
                    let methods = parents.next().into_iter().flat_map(|parent| parent.methods);
                    objects.push((
                        parent,
                        self.object_with(methods.filter(|(_, slot)| !slot.is_virtual)),
                    ));
                    variables.extend(named.iter().copied());
                }
                ClassMember::Variable { name, var, .. } => variables.push((name, var)),
                _ => {}
            }
        }
        let all = objects
            .iter()
            .map(|&(var, _)| var)
            .chain(variables.iter().map(|&(_, var)| var));
        self.bound_once(all.collect())?;
        for (var, ty) in objects {
            self.bind(var, ty);
        }
        for (name, var) in variables {
            let Some(&Slot { ty, mutable, .. }) = actual.variables.get(&name) else {
                return self.wrong(format!(
                    "the class has no instance variable {}",
                    self.program.text(name)
                ));
            };
            self.bind(var, ty).member = Some(InstanceVariable {
                this: class.this,
                mutable,
            });
        }
        Ok(())
    }

    pub fn new_object(&mut self, class: Term) -> Outcome<Ty> {
        let ty = self.term(class)?;
        let signature = self.class_signature(ty)?;
        let tail = self.public_methods(&signature)?;
        let mut slots = signature
            .variables
            .values()
            .chain(signature.methods.values());
        if self.types.kind(tail) != TyKind::Con(Con::EMPTY_ROW) || slots.any(|slot| slot.is_virtual)
        {
            return self.not_a(
                ty,
                "a class with nothing virtual, and a closed type of self",
            );
        }
        self.expansive |= !self.pure_classes.contains(&class);
        Ok(signature.this)
    }
}
