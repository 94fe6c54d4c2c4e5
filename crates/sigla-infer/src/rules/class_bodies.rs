//! `object ... end`, as a class, a class type, or an object that needs a class.
//!
//! It is checked in three steps, each of which looks at what the one before has solved: the parents
//! and the type of self, then the types of all the members, then the methods' code. A method is
//! public if the type of self has it, however that came about.

use std::collections::BTreeMap;

use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{ClassBody, Expr, ExprKind, Member, MemberBody, Spanned, TypeKind};
use sigla_systemf::{self as f, ClassMember, Term, TermKind};

use super::classes::Reading;
use super::patterns::Bound;
use super::{Context, LocalKind, Rules};
use crate::diagnostic::{Code, loc};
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

/// What is known of one member before the object exists.
#[derive(Clone, Copy)]
struct Early<'a> {
    /// The type of a parent, of an instance variable, or of a method that states it.
    ty: Option<Ty<'a>>,
    term: Option<Co<'a, Term>>,
}

#[derive(Clone, Copy)]
pub(super) struct Object<'a, 's> {
    pub body: &'s ClassBody<'s>,
    pub span: Span,
    pub index: u32,
    pub this: Ty<'a>,
    pub var: f::Var,
    early: &'a [Early<'a>],
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn object_of_class(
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
        let row = || {
            self.c
                .exists(self.store.predefined.rows.sort(), self.c.level())
        };
        self.c
            .apply(self.store.predefined.class, &[this, row(), row()])
    }

    pub(super) fn class_body(
        &'a self,
        body: &'s ClassBody<'s>,
        reading: Reading,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let this = self.object_type(
            Vec::new(),
            c.exists(self.store.predefined.rows.sort(), c.level()),
        );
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
        let index = self.classes.borrow().objects.len() as u32;
        self.classes.borrow_mut().objects.push(open);
        let mut links = vec![self.self_pattern(body, this, var, index)];
        let mut early: Vec<Early> = body
            .members
            .iter()
            .map(|member| self.early_member(member, reading, this, &mut links))
            .collect();
        for (member, early) in body.members.iter().zip(&mut early) {
            if let Some(written) = implicitly_polymorphic(member, reading) {
                let (ty, more) = self.implicit_method(written);
                links.push(more);
                early.ty = Some(ty);
            }
        }
        let object = Object {
            body,
            span,
            index,
            this,
            var,
            early: c.slice(early),
        };
        let inside = Context {
            object: Some((var, this)),
            ..self.context.get()
        };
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

    fn early_member(
        &'a self,
        member: &'s Spanned<Member<'s>>,
        reading: Reading,
        this: Ty<'a>,
        links: &mut Vec<Co<'a, ()>>,
    ) -> Early<'a> {
        let c = self.c;
        let (ty, term) = match member.kind {
            _ if implicitly_polymorphic(member, reading).is_some() => {
                return Early {
                    ty: None,
                    term: None,
                };
            }
            Member::Inherit(parent, _) => {
                let ty = self.some_class(this);
                (ty, Some(self.class_expr(parent, reading.of_parent(), ty)))
            }
            Member::Value(_, _, MemberBody::Defined(value)) => {
                let ty = c.fresh();
                (ty, Some(self.expr(value, ty)))
            }
            Member::Value(_, _, MemberBody::Declared(written) | MemberBody::Virtual(written)) => {
                let (ty, more) = self.annotation(written);
                links.push(more);
                (ty, None)
            }
            Member::Method(
                _,
                _,
                MemberBody::Declared(written)
                | MemberBody::Virtual(written)
                | MemberBody::Defined(&Expr {
                    kind: ExprKind::Annotated(_, written),
                    ..
                }),
            ) => {
                let (ty, more) = self.method_annotation(written);
                links.push(more);
                (ty, None)
            }
            Member::Constraint(_) => {
                links.push(self.other_member(member.kind, member.span).then(c.pure(())));
                return Early {
                    ty: None,
                    term: None,
                };
            }
            _ => {
                return Early {
                    ty: None,
                    term: None,
                };
            }
        };
        // The term is solved here, and its value is used later.
        links.extend(term.map(|term| term.then(c.pure(()))));
        Early {
            ty: Some(ty),
            term: term.map(|term| term.solved_elsewhere()),
        }
    }

    /// Declares the members, and then checks their code.
    fn members(&'a self, object: Object<'a, 's>) -> Co<'a, Vec<ClassMember>> {
        let c = self.c;
        if c.is_probing() {
            self.names.entities.forget_members();
        }
        let (mut variables, mut methods) = (Slots::new(), Slots::new());
        let mut links = Vec::new();
        let mut public = BTreeMap::new();
        let mut declared = Vec::new();
        for (position, (member, early)) in object.body.members.iter().zip(object.early).enumerate()
        {
            let mut merge = |slots: &mut Slots<'a>, slot: Slot<Ty<'a>>| {
                let (overrides, link) = self.merge_slot(slots, slot);
                links.push(link.at(loc(member.span)));
                overrides
            };
            let (overrides, code) = match member.kind {
                Member::Inherit(parent, ref name) => {
                    let [own, inherited] = [1, 2]
                        .map(|row| early.ty.map_or(Vec::new(), |ty| self.known_slots(ty, row)));
                    let mut overrides = false;
                    own.iter()
                        .for_each(|&slot| overrides |= merge(&mut variables, slot));
                    inherited
                        .iter()
                        .for_each(|&slot| overrides |= merge(&mut methods, slot));
                    (
                        overrides,
                        Some(self.inherit(
                            object,
                            parent,
                            name.as_ref(),
                            [&own, &inherited],
                            early.term,
                        )),
                    )
                }
                Member::Value(ref name, mutable, given) => {
                    let slot =
                        self.slot(*name, mutable, given, early.ty.unwrap_or_else(|| c.fresh()));
                    (
                        merge(&mut variables, slot),
                        Some(self.variable_member(object, name, slot, early.term)),
                    )
                }
                Member::Method(name, is_private, given) => {
                    let label = self.store.method_label(name.kind);
                    let known = || {
                        methods
                            .get(&label)
                            .map(|slot| slot.ty)
                            .or_else(|| self.known_method(object.this, label))
                    };
                    let slot = self.slot(
                        name,
                        false,
                        given,
                        early.ty.or_else(known).unwrap_or_else(|| c.fresh()),
                    );
                    if !is_private {
                        public.insert(label, slot.ty);
                    }
                    (merge(&mut methods, slot), None)
                }
                _ => (false, None),
            };
            if !overrides && object.body.overriding.contains(&position) {
                self.report.error(
                    Code::Class,
                    member.span,
                    "this is marked with `!`, but overrides nothing",
                );
            }
            declared.push(code);
        }
        let tail = c.exists(self.store.predefined.rows.sort(), c.level());
        links.push(
            c.equal(
                object.this,
                self.object_type(public.into_iter().collect(), tail),
            )
            .at(loc(object.span)),
        );
        let open = &mut self.classes.borrow_mut().objects[object.index as usize];
        (open.variables, open.methods) = (variables, methods);
        let (declared, context) = (c.slice(declared), self.context.get());
        c.all(links)
            .then(self.inspect(move || self.within(context, || self.code(object, declared))))
    }

    /// Gives the class its type. The value declares the methods that only their uses have shown.
    fn finish_class(&'a self, object: Object<'a, 's>, ty: Ty<'a>) -> Co<'a, Vec<ClassMember>> {
        let (c, store) = (self.c, self.store);
        let (variables, mut methods, is_final) = {
            let open = &self.classes.borrow().objects[object.index as usize];
            (open.variables.clone(), open.methods.clone(), open.is_final)
        };
        let mut links = Vec::new();
        for (label, method) in c
            .argument(object.this, 0)
            .map_or(Vec::new(), |row| self.known_fields(row).0)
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
        let row = |slots: &Slots<'a>| {
            let fields = slots.values().map(|slot| {
                (
                    slot.label,
                    c.apply(store.slot(slot.mutable, slot.is_virtual), &[slot.ty]),
                )
            });
            self.row(fields.collect(), c.constant(store.empty_row()))
        };
        let class = c.apply(
            store.predefined.class,
            &[object.this, row(&variables), row(&methods)],
        );
        let undefined = methods.values().filter(|slot| slot.is_virtual);
        let declared = undefined.map(|&Slot { label, ty, .. }| {
            self.decode(ty).map(move |ty| ClassMember::Method {
                name: self.f.label(label),
                ty,
                body: None,
            })
        });
        c.all(links)
            .then(c.equal(ty, class))
            .at(loc(object.span))
            .then(c.all(declared))
    }
}

/// The type of a public method of a class type, unless it has quantifiers. It is read after all the rest.
fn implicitly_polymorphic<'s>(
    member: &Spanned<Member<'s>>,
    reading: Reading,
) -> Option<&'s sigla_syntax::ast::TypeExpr<'s>> {
    match member.kind {
        Member::Method(_, false, MemberBody::Declared(written) | MemberBody::Virtual(written))
            if reading == Reading::Type && !matches!(written.kind, TypeKind::Forall(..)) =>
        {
            Some(written)
        }
        _ => None,
    }
}
