//! The types of the members of a class, which are all known before any code is checked.

use std::collections::BTreeMap;

use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{ClassBody, Expr, ExprKind, Member, MemberBody, Spanned, TypeKind};
use sigla_systemf::{ClassMember, Term};

use super::Reading;
use super::bodies::{Object, Slots};
use super::slots::SlotKind;
use crate::diagnostic::{Code, loc};
use crate::rules::Rules;
use crate::store::Slot;

/// What is known of one member before the object exists.
#[derive(Clone, Copy, Default)]
pub(super) struct Early<'a> {
    /// The type of a parent, of an instance variable, or of a method that states it.
    ty: Option<Ty<'a>>,
    term: Option<Co<'a, Term>>,
}

/// The members so far.
#[derive(Default)]
struct Declarations<'a> {
    variables: Slots<'a>,
    methods: Slots<'a>,
    public: BTreeMap<u32, Ty<'a>>,
    /// What the definitions of one name require of each other.
    links: Vec<Co<'a, ()>>,
    /// How many definitions later ones have overridden.
    overridden: usize,
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn early_members(
        &'a self,
        body: &'s ClassBody<'s>,
        reading: Reading,
        this: Ty<'a>,
        links: &mut Vec<Co<'a, ()>>,
    ) -> Vec<Early<'a>> {
        let members = body.members.iter();
        let mut early: Vec<Early> = members
            .map(|member| self.early_member(member, reading, this, links))
            .collect();
        for (member, early) in body.members.iter().zip(&mut early) {
            if let Some(written) = implicitly_polymorphic(member, reading) {
                let (ty, more) = self.implicit_method(written);
                links.push(more);
                early.ty = Some(ty);
            }
        }
        early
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
                return Early::default();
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
                return Early::default();
            }
            _ => {
                return Early::default();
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
    pub(super) fn members(&'a self, object: Object<'a, 's>) -> Co<'a, Vec<ClassMember>> {
        let c = self.c;
        if c.is_probing() {
            self.names.entities.forget_members();
        }
        let mut known = Declarations::default();
        let mut declared = Vec::new();
        for (position, (member, early)) in object.body.members.iter().zip(object.early).enumerate()
        {
            let earlier = known.overridden;
            declared.push(self.declare_member(object, member, early, &mut known));
            if known.overridden == earlier && object.body.overriding.contains(&position) {
                let message = "this is marked with `!`, but overrides nothing";
                self.report.error(Code::Class, member.span, message);
            }
        }
        let public = self.object_type(known.public.into_iter().collect(), self.fresh_row());
        known
            .links
            .push(c.equal(object.this, public).at(loc(object.span)));
        let open = &mut self.state.classes.borrow_mut().objects[object.index as usize];
        (open.variables, open.methods) = (known.variables, known.methods);
        let (declared, context) = (c.slice(declared), self.context.get());
        let code = self.inspect(move || self.within(context, || self.code(object, declared)));
        c.all(known.links).then(code)
    }

    /// Returns the code of a parent or of an instance variable.
    fn declare_member(
        &'a self,
        object: Object<'a, 's>,
        member: &'s Spanned<Member<'s>>,
        early: &Early<'a>,
        known: &mut Declarations<'a>,
    ) -> Option<Co<'a, ClassMember>> {
        let (c, span) = (self.c, member.span);
        match member.kind {
            Member::Inherit(parent, ref name) => {
                let slots = |kind| early.ty.map_or(Vec::new(), |ty| self.known_slots(ty, kind));
                let (variables, methods) = (slots(SlotKind::Variable), slots(SlotKind::Method));
                for &slot in &variables {
                    self.declare_slot(known, SlotKind::Variable, slot, span);
                }
                for &slot in &methods {
                    self.declare_slot(known, SlotKind::Method, slot, span);
                }
                Some(self.inherit(
                    object,
                    parent,
                    name.as_ref(),
                    [&variables, &methods],
                    early.term,
                ))
            }
            Member::Value(ref name, mutable, given) => {
                let slot = self.slot(*name, mutable, given, early.ty.unwrap_or_else(|| c.fresh()));
                self.declare_slot(known, SlotKind::Variable, slot, span);
                Some(self.variable_member(object, name, slot, early.term))
            }
            Member::Method(name, is_private, given) => {
                let label = self.store.method_label(name.kind);
                let inherited = known.methods.get(&label).map(|slot| slot.ty);
                let ty = early
                    .ty
                    .or(inherited)
                    .or_else(|| self.known_method(object.this, label));
                let slot = self.slot(name, false, given, ty.unwrap_or_else(|| c.fresh()));
                if !is_private {
                    known.public.insert(label, slot.ty);
                }
                self.declare_slot(known, SlotKind::Method, slot, span);
                None
            }
            _ => None,
        }
    }

    fn declare_slot(
        &'a self,
        known: &mut Declarations<'a>,
        kind: SlotKind,
        slot: Slot<Ty<'a>>,
        span: Span,
    ) {
        let slots = match kind {
            SlotKind::Variable => &mut known.variables,
            SlotKind::Method => &mut known.methods,
        };
        let (overrides, link) = self.merge_slot(slots, slot);
        known.overridden += usize::from(overrides);
        known.links.push(link.at(loc(span)));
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
