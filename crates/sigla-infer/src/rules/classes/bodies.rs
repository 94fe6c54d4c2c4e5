//! `object ... end`, as a class, a class type, or an object that needs a class.
//!
//! It is checked in three steps, each of which looks at what the one before has solved: the parents
//! and the type of self, then the types of all the members, then the methods' code. A method is
//! public if the type of self has it, however that came about.

use std::collections::BTreeMap;

use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{ClassBody, Member, Spanned};
use sigla_systemf::{self as f, ClassMember, Term, TermKind};

use super::Reading;
use super::members::Early;
use crate::diagnostic::{Code, loc};
use crate::rules::Rules;
use crate::rules::patterns::Bound;
use crate::rules::variables::LocalKind;
use crate::store::Slot;

pub(super) type Slots<'a> = BTreeMap<u32, Slot<Ty<'a>>>;

/// An object whose members are being checked.
pub(super) struct Open<'a> {
    pub this: Ty<'a>,
    pub level: sigla_abbrev::Level,
    pub own: f::Var,
    /// An immediate object takes no further methods.
    pub is_final: bool,
    pub variables: Slots<'a>,
    pub methods: Slots<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Object<'a, 's> {
    pub body: &'s ClassBody<'s>,
    pub span: Span,
    pub index: u32,
    pub this: Ty<'a>,
    pub var: f::Var,
    pub(super) early: &'a [Early<'a>],
}

impl<'a, 's> Rules<'a, 's> {
    pub(in crate::rules) fn object_of_class(
        &'a self,
        body: &'s ClassBody<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = self.c;
        let (this, class) = (c.fresh(), c.fresh());
        let acts = |member: &Spanned<Member>| {
            matches!(
                member.kind,
                Member::Inherit(..) | Member::Initializer(_) | Member::Value(_, true, _)
            )
        };
        let effect = if body.members.iter().any(acts) {
            c.effect()
        } else {
            c.pure(())
        };
        let term = c.equal(class, self.some_class(this)).then(self.class_body(
            body,
            Reading::Object,
            span,
            class,
        ));
        term.also(c.equal(ty, this))
            .also(effect)
            .map(move |class| self.f.term(TermKind::New(class)))
    }

    /// The type of any class that takes no argument, and has this type of self.
    pub(super) fn some_class(&self, this: Ty<'a>) -> Ty<'a> {
        self.c.apply(
            self.store.predefined.class,
            &[this, self.fresh_row(), self.fresh_row()],
        )
    }

    pub(super) fn class_body(
        &'a self,
        body: &'s ClassBody<'s>,
        reading: Reading,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let this = self.object_type(Vec::new(), self.fresh_row());
        let (var, own) = (
            f.new_var(self.store.symbols.intern("self'")),
            f.new_var(self.store.symbols.intern("own'")),
        );
        let open = Open {
            this,
            level: c.level(),
            own,
            is_final: reading == Reading::Object,
            variables: Slots::new(),
            methods: Slots::new(),
        };
        let index = self.state.classes.borrow().objects.len() as u32;
        self.state.classes.borrow_mut().objects.push(open);
        let mut links = vec![self.self_pattern(body, this, var, index)];
        let early = self.early_members(body, reading, this, &mut links);
        let object = Object {
            body,
            span,
            index,
            this,
            var,
            early: c.slice(early),
        };
        let inside = self.in_object(var, this);
        let members = self.inspect(move || self.within(inside, || self.members(object)));
        let whole = c
            .all(links)
            .then(members)
            .and(self.inspect(move || self.finish_class(object, ty)));
        whole
            .and(self.decode(ty))
            .map(move |((mut members, undeclared), ty)| {
                members.extend(undeclared);
                f.term(TermKind::Class(Box::new(f::Class::new(
                    ty, var, own, members,
                ))))
            })
    }

    /// Every variable of the pattern is the object itself.
    fn self_pattern(
        &'a self,
        body: &'s ClassBody<'s>,
        this: Ty<'a>,
        var: f::Var,
        index: u32,
    ) -> Co<'a, ()> {
        let Some(pattern) = &body.this else {
            return self.c.pure(());
        };
        let mut bound = Bound::default();
        let typed = self.left_pattern(pattern, pattern.span, this, &mut bound);
        for &local in self.finish(bound) {
            let local = &mut self.locals.borrow_mut()[local as usize];
            (local.var, local.kind) = (var, LocalKind::This(index));
        }
        typed.then(self.c.pure(()))
    }

    /// Gives the class its type. The value declares the methods that only their uses have shown.
    fn finish_class(&'a self, object: Object<'a, 's>, ty: Ty<'a>) -> Co<'a, Vec<ClassMember>> {
        let (c, store) = (self.c, self.store);
        let (variables, mut methods, is_final) = {
            let open = &self.state.classes.borrow().objects[object.index as usize];
            (open.variables.clone(), open.methods.clone(), open.is_final)
        };
        let mut links = Vec::new();
        for (label, method) in c
            .argument(object.this, 0)
            .map_or(Vec::new(), |row| self.known_fields(row).fields)
        {
            let slot = *methods.entry(label).or_insert(Slot {
                label,
                mutable: false,
                is_virtual: true,
                ty: method,
            });
            links.push(self.same_member(label, slot.ty, method));
        }
        if is_final
            && let Some(slot) = variables
                .values()
                .chain(methods.values())
                .find(|slot| slot.is_virtual)
        {
            let message = format!(
                "this object leaves `{}` undefined, which only a virtual class may",
                store.types.label_text(slot.label)
            );
            return self.refusal(Code::Class, message).at(loc(object.span));
        }
        let parts = [
            object.this,
            self.row_of_slots(&variables),
            self.row_of_slots(&methods),
        ];
        let class = c.apply(store.predefined.class, &parts);
        let undefined = methods.values().filter(|slot| slot.is_virtual);
        let declared = undefined.map(|slot| self.method_member(slot, None));
        c.all(links)
            .then(c.equal(ty, class))
            .at(loc(object.span))
            .then(c.all(declared))
    }

    fn row_of_slots(&self, slots: &Slots<'a>) -> Ty<'a> {
        let (c, store) = (self.c, self.store);
        let mut fields = Vec::new();
        for slot in slots.values() {
            let ctor = store.slot(slot.mutable, slot.is_virtual);
            fields.push((slot.label, c.apply(ctor, &[slot.ty])));
        }
        self.row(fields, c.constant(store.empty_row()))
    }
}
