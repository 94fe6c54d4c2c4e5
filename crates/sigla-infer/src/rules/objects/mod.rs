//! Objects that need no class, and what all objects share.

mod methods;
mod variables;

use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{
    ClassBody, Expr, ExprKind, Ident, Member, MemberBody, Pattern, PatternKind, Spanned, TypeKind,
};
use sigla_systemf::{self as f, Term, TermKind};

use super::patterns::Bound;
use super::variables::{LocalKind, LocalType};
use super::{Context, Rules};
use crate::diagnostic::loc;

/// The object whose methods are being checked.
#[derive(Clone, Copy)]
pub(super) struct Innermost<'a> {
    var: f::Var,
    ty: Ty<'a>,
}

struct Method<'a, 's> {
    name: Ident,
    ty: Ty<'a>,
    body: &'s Expr<'s>,
}

struct Value<'a, 's> {
    name: &'s Ident,
    mutable: bool,
    ty: Ty<'a>,
    value: &'s Expr<'s>,
}

#[derive(Default)]
struct Members<'a, 's> {
    values: Vec<Value<'a, 's>>,
    methods: Vec<Method<'a, 's>>,
    /// The initialisers and constraints.
    others: Vec<&'s Spanned<Member<'s>>>,
}

/// The code of each method, and that of each other member if it has any.
type Behaviour = (Vec<(f::Name, Term)>, Vec<Option<Term>>);

impl<'a, 's> Rules<'a, 's> {
    /// The row with these distinct fields before `tail`.
    pub(super) fn row(&self, fields: Vec<(u32, Ty<'a>)>, tail: Ty<'a>) -> Ty<'a> {
        match self
            .store
            .predefined
            .rows
            .extend(&self.store.types, fields, tail)
        {
            Some((ctor, args)) if args.len() > 1 => self.c.apply(ctor, &args),
            _ => tail,
        }
    }

    pub(super) fn object_type(&self, methods: Vec<(u32, Ty<'a>)>, tail: Ty<'a>) -> Ty<'a> {
        self.c
            .apply(self.store.predefined.object, &[self.row(methods, tail)])
    }

    pub(super) fn object(
        &'a self,
        object: &'s ClassBody<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        if !is_plain(object) {
            return self.object_of_class(object, span, ty);
        }
        let c = self.c;
        let members = match self.plain_members(object) {
            Ok(members) => members,
            Err(span) => return self.extension(span),
        };
        let methods = members.methods.iter();
        let own = self.object_type(
            methods
                .map(|method| (self.store.method_label(method.name.kind), method.ty))
                .collect(),
            c.apply(self.store.predefined.rows.empty(), &[]),
        );
        let (this, pattern) = self.own_name(object, own);
        let state = c.all(
            members
                .values
                .iter()
                .map(|value| self.initial_state(value, this)),
        );
        let outlines = c.all(members.methods.iter().map(|method| {
            self.outline(method.body, method.ty, true)
                .at(loc(method.body.span))
        }));
        let behaviour = self.within(self.in_object(this, own), || self.behaviour(&members));
        let parts = pattern
            .then(outlines)
            .then(state)
            .and(behaviour)
            .also(c.equal(ty, own))
            .and(self.decode(own));
        parts.map(move |((values, (methods, initialisers)), ty)| {
            let mut object = f::Object::new(ty, this);
            object.values = values;
            object.methods = methods;
            object.initialisers = initialisers.into_iter().flatten().collect();
            self.f.term(TermKind::Object(Box::new(object)))
        })
    }

    /// The error is the place of an extension node.
    fn plain_members(&self, object: &'s ClassBody<'s>) -> Result<Members<'a, 's>, Span> {
        let mut members = Members::default();
        for member in object.members {
            match member.kind {
                Member::Method(name, _, MemberBody::Defined(body)) => {
                    members.methods.push(Method {
                        name,
                        ty: self.c.fresh(),
                        body,
                    })
                }
                Member::Value(ref name, mutable, MemberBody::Defined(value)) => {
                    members.values.push(Value {
                        name,
                        mutable,
                        ty: self.c.fresh(),
                        value,
                    })
                }
                Member::Initializer(_) | Member::Constraint(_) => members.others.push(member),
                _ => return Err(member.span),
            }
        }
        Ok(members)
    }

    /// The variable of an object, and the pattern that binds it.
    fn own_name(&'a self, object: &'s ClassBody<'s>, own: Ty<'a>) -> (f::Var, Co<'a, f::Pattern>) {
        let mut bound = Bound::default();
        let pattern = match &object.this {
            Some(this) => self.left_pattern(this, this.span, own, &mut bound),
            None => self.wildcard(),
        };
        let var = match self.finish(bound) {
            [] => self.f.new_var(self.store.symbols.intern("self'")),
            locals => self.local(locals[0]).var,
        };
        (var, pattern)
    }

    fn initial_state(
        &'a self,
        value: &Value<'a, 's>,
        this: f::Var,
    ) -> Co<'a, (f::Var, bool, Term)> {
        let Value {
            name,
            mutable,
            ty,
            value,
        } = *value;
        let binding = self.names.resolution.defined(name);
        let kind = LocalKind::Instance { this, mutable };
        let var = self
            .local(self.new_local(*name, binding, LocalType::Plain(ty), kind))
            .var;
        let value = self.expr(value, ty).map(move |value| (var, mutable, value));
        if mutable {
            value.also(self.c.effect())
        } else {
            value
        }
    }

    fn behaviour(&'a self, members: &Members<'a, 's>) -> Co<'a, Behaviour> {
        let c = self.c;
        let methods = members.methods.iter().map(|&Method { name, ty, body }| {
            self.expr(body, ty)
                .map(move |body| (self.f.name(name.kind), body))
        });
        let methods = c.all(methods).delayed();
        let others = members.others.iter();
        methods.and_after(c.all(others.map(|member| self.other_member(member.kind, member.span))))
    }

    pub(super) fn other_member(&'a self, member: Member<'s>, span: Span) -> Co<'a, Option<Term>> {
        match member {
            Member::Initializer(body) => self
                .expr(body, self.c.constant(self.store.predefined.unit))
                .also(self.c.effect())
                .map(Some),
            Member::Constraint([left, right]) => {
                let (left, left_links) = self.annotation(left);
                let (right, right_links) = self.annotation(right);
                left_links
                    .then(right_links)
                    .then(self.c.equal(left, right).at(loc(span)))
                    .map(|()| None)
            }
            _ => self.c.pure(None),
        }
    }

    /// The context within an object that has this variable and this type.
    pub(super) fn in_object(&self, var: f::Var, ty: Ty<'a>) -> Context<'a> {
        Context {
            object: Some(Innermost { var, ty }),
            ..self.context.get()
        }
    }
}

pub(super) fn is_polymorphic(body: &Expr) -> bool {
    let ExprKind::Annotated(_, ty) = body.kind else {
        return false;
    };
    matches!(ty.kind, TypeKind::Forall(..) | TypeKind::ForallAbstract(..))
}

/// Whether an object has nothing that takes a class to say.
fn is_plain(object: &ClassBody) -> bool {
    let is_name =
        |pattern: &Pattern| matches!(pattern.kind, PatternKind::Any | PatternKind::Var(_));
    let has_plain_self = object.this.is_none_or(|this| match this.kind {
        PatternKind::Annotated(inner, ty) => is_name(inner) && matches!(ty.kind, TypeKind::Var(_)),
        _ => is_name(&this),
    });
    has_plain_self
        && object.overriding.is_empty()
        && object.members.iter().all(|member| match member.kind {
            Member::Method(_, is_private, MemberBody::Defined(body)) => {
                !is_private && !is_polymorphic(body)
            }
            Member::Method(..)
            | Member::Inherit(..)
            | Member::Value(_, _, MemberBody::Virtual(_)) => false,
            _ => true,
        })
}
