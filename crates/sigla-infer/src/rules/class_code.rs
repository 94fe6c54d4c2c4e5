//! The methods and initialisers of a class, and what `self#m` means in them.

use sigla_constraint::{Co, Policy, Ty};
use sigla_syntax::ast::{Expr, ExprKind, Member, MemberBody, TypeKind};
use sigla_systemf::{self as f, ClassMember, Term};

use super::class_bodies::Object;
use super::{LocalKind, Rules};
use crate::diagnostic::loc;
use crate::store::{Entity, Slot};

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn code(
        &'a self,
        object: Object<'a, 's>,
        declared: &'a [Option<Co<'a, ClassMember>>],
    ) -> Co<'a, Vec<ClassMember>> {
        let c = self.c;
        let (methods, is_final) = {
            let open = &self.classes.borrow().objects[object.index as usize];
            (open.methods.clone(), open.is_final)
        };
        let mut outlines = Vec::new();
        if is_final && let Some(row) = c.argument(object.this, 0) {
            outlines.push(
                c.equal(self.known_fields(row).1, c.constant(self.store.empty_row()))
                    .at(loc(object.span)),
            );
        }
        let each = object
            .body
            .members
            .iter()
            .zip(declared)
            .filter_map(|(member, &declared)| match member.kind {
                Member::Method(name, _, given) => {
                    let Slot { label, ty, .. } =
                        *methods.get(&self.store.method_label(name.kind))?;
                    let body = match given {
                        MemberBody::Defined(body) => {
                            if self.quantified_sort(ty).is_none() {
                                outlines.push(self.outline(body, ty, true).at(loc(body.span)));
                            }
                            Some(self.method_body(body, ty).delayed())
                        }
                        _ => None,
                    };
                    Some(
                        self.decode(ty)
                            .and(c.optional(body))
                            .map(move |(ty, body)| ClassMember::Method {
                                name: self.f.label(label),
                                ty,
                                body,
                            }),
                    )
                }
                Member::Initializer(body) => Some(
                    self.expr(body, c.constant(self.store.predefined.unit))
                        .map(ClassMember::Initialiser),
                ),
                Member::Extension => {
                    Some(self.extension(member.span).map(ClassMember::Initialiser))
                }
                _ => declared,
            });
        let code = c.all(each.collect::<Vec<_>>());
        c.all(outlines).then(code)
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
            let rigid = |&variable: &sigla_abbrev::Type| {
                c.apply(binders.rigid("'any", self.store.types.sort(variable)), &[])
            };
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
        let mut args = quantified.args.to_vec();
        let mut witnesses = Vec::new();
        for own in quantified.own {
            if let Some(param) = own.param {
                witnesses.push(self.decode(*args[param].insert(c.exists(own.sort, c.level()))));
            }
        }
        let instance = c.template(
            quantified.template,
            &Vec::from_iter(args.into_iter().flatten()),
        );
        quantified
            .links
            .then(c.equal(ty, instance))
            .then(self.forall(quantified, body))
            .and(c.all(witnesses))
            .map(move |(term, witnesses)| self.f.ty_app(term, witnesses))
    }

    /// The object that an expression names, if it is one that is being defined.
    pub(super) fn as_self(&self, expr: &Expr) -> Option<u32> {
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
    pub(super) fn own_method(&self, object: u32, label: u32) -> Option<(f::Var, Ty<'a>)> {
        let open = &mut self.classes.borrow_mut().objects[object as usize];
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
