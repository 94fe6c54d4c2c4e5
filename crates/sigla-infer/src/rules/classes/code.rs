//! The methods and initialisers of a class, and what `self#m` means in them.

use sigla_abbrev::Type;
use sigla_constraint::{Co, Policy, Ty};
use sigla_syntax::ast::{Expr, ExprKind, Member, MemberBody, TypeKind};
use sigla_systemf::{self as f, ClassMember, Term};

use super::bodies::Object;
use crate::diagnostic::loc;
use crate::rules::Rules;
use crate::rules::variables::LocalKind;
use crate::store::{Entity, Slot};

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn code(
        &'a self,
        object: Object<'a, 's>,
        declared: &'a [Option<Co<'a, ClassMember>>],
    ) -> Co<'a, Vec<ClassMember>> {
        let c = self.c;
        let (methods, is_final) = {
            let open = &self.state.classes.borrow().objects[object.index as usize];
            (open.methods.clone(), open.is_final)
        };
        let mut outlines = Vec::new();
        if is_final && let Some(row) = c.argument(object.this, 0) {
            outlines.push(
                c.equal(
                    self.known_fields(row).tail,
                    c.constant(self.store.empty_row()),
                )
                .at(loc(object.span)),
            );
        }
        let mut code = Vec::new();
        for (member, &declared) in object.body.members.iter().zip(declared) {
            code.extend(match member.kind {
                Member::Method(name, _, given) => {
                    let slot = methods.get(&self.store.method_label(name.kind));
                    slot.map(|slot| self.method_code(slot, given, &mut outlines))
                }
                Member::Initializer(body) => {
                    let unit = c.constant(self.store.predefined.unit);
                    Some(self.expr(body, unit).map(ClassMember::Initialiser))
                }
                Member::Extension => {
                    Some(self.extension(member.span).map(ClassMember::Initialiser))
                }
                _ => declared,
            });
        }
        c.all(outlines).then(c.all(code))
    }

    /// Adds the outline of the method, which all the others may rely on.
    fn method_code(
        &'a self,
        slot: &Slot<Ty<'a>>,
        given: MemberBody<'s>,
        outlines: &mut Vec<Co<'a, ()>>,
    ) -> Co<'a, ClassMember> {
        let MemberBody::Defined(body) = given else {
            return self.method_member(slot, None);
        };
        if self.quantified_sort(slot.ty).is_none() {
            outlines.push(self.outline(body, slot.ty, true).at(loc(body.span)));
        }
        self.method_member(slot, Some(self.method_body(body, slot.ty).delayed()))
    }

    pub(super) fn method_member(
        &'a self,
        slot: &Slot<Ty<'a>>,
        body: Option<Co<'a, Term>>,
    ) -> Co<'a, ClassMember> {
        let label = slot.label;
        self.decode(slot.ty)
            .and(self.c.optional(body))
            .map(move |(ty, body)| ClassMember::Method {
                name: self.f.label(label),
                ty,
                body,
            })
    }

    /// A polymorphic method is checked with a rigid constant for each of its variables.
    fn method_body(&'a self, body: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let check = move |ty: Ty<'a>| match body.kind {
            ExprKind::Annotated(inner, written)
                if matches!(written.kind, TypeKind::ForallAbstract(..)) =>
            {
                self.abstract_method(inner, written, ty)
            }
            ExprKind::Annotated(inner, _) => self.argument(inner, ty),
            _ => self.expr(body, ty),
        };
        if self.quantified_sort(ty).is_none() {
            return check(ty);
        }
        let (variables, _) = self.store.quantifiers(c.show(ty));
        c.generalise(Policy::None, |binders| {
            let rigid = |&variable: &Type| self.rigid(binders, self.store.types.sort(variable));
            let constants = c.slice(variables.iter().map(rigid));
            let own = c.fresh();
            let opened = self.inspect(move || {
                let body = constants
                    .iter()
                    .try_fold(ty, |ty, &constant| c.eliminated(ty, constant));
                body.map_or(c.pure(()), |body| c.equal(own, body))
            });
            self.abstraction(binders)
                .and(opened.then(check(own)))
                .map(move |(binders, term)| f.ty_abs(binders, term))
        })
        .at(loc(body.span))
    }

    /// `method m : type a. t = e`, at one instance of its type.
    fn abstract_method(
        &'a self,
        body: &'s Expr<'s>,
        written: &'s sigla_syntax::ast::TypeExpr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = self.c;
        let quantified = self.report.rereading(|| self.quantified(written));
        let (instance, unknowns) = self.with_unknowns(quantified);
        let witnesses = unknowns.into_iter().map(|unknown| self.decode(unknown));
        quantified
            .links
            .then(c.equal(ty, instance))
            .then(self.forall(quantified, body))
            .and(c.all(witnesses))
            .map(move |(term, witnesses)| self.f.ty_app(term, witnesses))
    }

    /// The object that an expression names, if it is one that is being defined.
    pub(in crate::rules) fn as_self(&self, expr: &Expr) -> Option<u32> {
        let ExprKind::Var(sigla_syntax::ast::Path::Name(name)) = expr.kind else {
            return None;
        };
        let Entity::Local(index) = self
            .names
            .entities
            .get(self.names.resolution.meaning(name)?)?
        else {
            return None;
        };
        match self.local(index).kind {
            LocalKind::This(object) => Some(object),
            _ => None,
        }
    }

    /// What `self#m` is sent to, and its type. One that nothing declares is private and virtual.
    pub(in crate::rules) fn own_method(&self, object: u32, label: u32) -> Option<(f::Var, Ty<'a>)> {
        let open = &mut self.state.classes.borrow_mut().objects[object as usize];
        if !open.methods.contains_key(&label)
            && !open.is_final
            && self.known_method(open.this, label).is_none()
        {
            open.methods.insert(
                label,
                Slot {
                    label,
                    mutable: false,
                    is_virtual: true,
                    ty: self.c.exists(sigla_abbrev::Sort::TYPE, open.level),
                },
            );
        }
        open.methods.get(&label).map(|slot| (open.own, slot.ty))
    }
}
