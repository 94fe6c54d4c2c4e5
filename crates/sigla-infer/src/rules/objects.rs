//! Immediate objects and method calls.

use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{ClassBody, Expr, ExprKind, Ident, Member, MemberBody, Path, PatternKind, TypeKind};
use sigla_syntax::{Span, Symbol};
use sigla_systemf::{self as f, Term, TermKind};

use super::{Context, Local, LocalKind, LocalType, Rules, loc};
use crate::Code;
use crate::entities::Entity;

impl<'a, 's> Rules<'a, 's> {
    fn object_type(&self, methods: Vec<(u32, Ty<'a>)>, tail: Ty<'a>) -> Ty<'a> {
        let (c, known) = (self.c, &self.cx.predefined);
        let row = known.rows.extend(&self.cx.types, methods, tail).filter(|row| row.1.len() > 1);
        c.apply(known.object, &[row.map_or(tail, |(ctor, args)| c.apply(ctor, &args))])
    }

    /// In `e#m`, the type of `e` is `< m : ty; .. >`.
    pub(super) fn send(&'a self, object: &'s Expr<'s>, label: Ident, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, receiver) = (self.c, self.c.fresh());
        // Looking the method up saves building the rest of a wide row.
        let method = self.inspect(move || match self.known_method(receiver, label.kind) {
            Some(method) => c.equal(ty, method),
            None => {
                let (method, tail) = (c.fresh(), c.exists(self.cx.predefined.rows.sort(), c.level()));
                c.equal(self.object_type(vec![(label.kind.index(), method)], tail), receiver)
                    .at(loc(object.span))
                    .then(c.equal(ty, method))
            }
        });
        let call = self.expr(object, receiver).also(method).also(c.effect());
        call.map(move |object| self.f.term(TermKind::Send(object, self.cx.f_name(label.kind))))
    }

    fn known_method(&self, receiver: Ty<'a>, label: Symbol) -> Option<Ty<'a>> {
        let (c, known) = (self.c, &self.cx.predefined);
        c.head(receiver).filter(|&head| head == known.object)?;
        let row = *c.arguments(receiver).first()?;
        let position = known.rows.labels(&self.cx.types, c.head(row)?)?.binary_search(&label.index()).ok()?;
        c.argument(row, position)
    }

    pub(super) fn object(&'a self, object: &'s ClassBody<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let (mut values, mut methods, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for member in object.members {
            match member.kind {
                Member::Method(_, true, _) => return self.unsupported(member.span, "private methods"),
                Member::Method(_, _, MemberBody::Defined(body)) if is_polymorphic(body) => {
                    return self.unsupported(member.span, "polymorphic methods");
                }
                Member::Method(name, _, MemberBody::Defined(body)) => methods.push((name, c.fresh(), body)),
                Member::Value(name, mutable, MemberBody::Defined(value)) => {
                    values.push((name, mutable, c.fresh(), value))
                }
                Member::Initializer(_) | Member::Constraint(_) => others.push(member),
                Member::Extension => return self.unsupported(member.span, "extension nodes"),
                _ => return self.unsupported(member.span, "classes"),
            }
        }
        if !self.cx.check_distinct("method", methods.iter().map(|method| method.0))
            || !self.cx.check_distinct("instance variable", values.iter().map(|value| value.0))
        {
            return self.hole();
        }
        let own = self.object_type(
            methods.iter().map(|method| (method.0.kind.index(), method.1)).collect(),
            c.apply(self.cx.predefined.rows.empty(), &[]),
        );
        let (pattern, mut locals) = object.this.as_ref().map_or((self.pattern_hole(), Vec::new()), |this| {
            let (pattern, locals) = self.whole_pattern(this, own);
            (pattern, locals.to_vec())
        });
        if let Some(this) = object.this.filter(|this| locals.len() > 1 || matches!(this.kind, PatternKind::Alias(..))) {
            return self.unsupported(this.span, "patterns for self other than a variable");
        }
        let this =
            locals.first().map_or_else(|| self.cx.f_var(self.cx.arena.intern("self'")), |&index| self.local(index).var);
        let state = c.all(values.iter().map(|&(name, mutable, ty, value)| {
            let var = self
                .local(*locals.push_mut(self.new_local(
                    name,
                    LocalType::Plain(ty),
                    LocalKind::Instance { this, mutable },
                )))
                .var;
            let value = self.expr(value, ty).map(move |value| (var, mutable, value));
            if mutable { value.also(c.effect()) } else { value }
        }));
        let outlines = c.all(methods.iter().map(|method| self.outline(method.2, method.1).at(loc(method.2.span))));
        let behaviour = self.within(Context { object: Some((this, own)), ..self.context.get() }, || {
            self.with_locals(&locals, || {
                let methods = methods
                    .iter()
                    .map(|&(name, ty, body)| self.expr(body, ty).map(move |body| (self.cx.f_name(name.kind), body)));
                c.all(methods)
                    .delayed()
                    .and_after(c.all(others.iter().map(|member| self.other_member(member.kind, member.span))))
            })
        });
        let parts = pattern.then(outlines).then(state).and(behaviour).also(c.equal(ty, own)).and(self.decode(own));
        parts.map(move |((values, (methods, initialisers)), ty)| {
            let mut object = f::Object::new(ty, this);
            (object.values, object.methods, object.initialisers) =
                (values, methods, initialisers.into_iter().flatten().collect());
            f.term(TermKind::Object(Box::new(object)))
        })
    }

    fn other_member(&'a self, member: Member<'s>, span: Span) -> Co<'a, Option<Term>> {
        match member {
            Member::Initializer(body) => {
                self.expr(body, self.constant(self.cx.predefined.unit)).also(self.c.effect()).map(Some)
            }
            Member::Constraint([left, right]) => {
                let (left, right) = (self.annotation(left), self.annotation(right));
                left.1.then(right.1).then(self.c.equal(left.0, right.0).at(loc(span))).map(|()| None)
            }
            _ => self.c.pure(None),
        }
    }

    /// The instance variable, its type, its object, and whether it is mutable.
    fn instance_variable(&self, name: Ident) -> Option<(f::Var, Ty<'a>, f::Var, bool)> {
        if let Entity::Local(index) = self.cx.find(Namespace::Value, &Path::Name(name)).ok()?
            && let Local { var, ty: LocalType::Plain(ty), kind: LocalKind::Instance { this, mutable }, .. } =
                self.local(index)
        {
            return Some((var, ty, this, mutable));
        }
        let diagnostic = self.cx.diagnostic(
            Code::Misplaced,
            name.span,
            format!("`{}` is not an instance variable", self.text(name.kind)),
        );
        self.cx.report(diagnostic.note("to assign a reference, write `:=`"));
        None
    }

    pub(super) fn set_instance(&'a self, name: Ident, value: &'s Expr<'s>) -> Co<'a, Term> {
        match self.instance_variable(name) {
            Some((var, ty, _, true)) => {
                self.expr(value, ty).map(move |value| self.f.term(TermKind::Assign(var, value)))
            }
            Some(_) => self.refuse(
                Code::Misplaced,
                name.span,
                format!("the instance variable `{}` is not mutable", self.text(name.kind)),
            ),
            None => self.hole(),
        }
    }

    pub(super) fn copy_self(&'a self, values: &'s [(Ident, Expr<'s>)], span: Span, ty: Ty<'a>) -> Co<'a, Term> {
        let Some((this, own)) = self.context.get().object else {
            return self.refuse(Code::Misplaced, span, "`{< >}` belongs in a method");
        };
        self.cx.check_distinct("instance variable", values.iter().map(|value| value.0));
        let values = self.c.all(values.iter().filter_map(|(name, value)| {
            let (var, ty, owner, _) = self.instance_variable(*name)?;
            if owner != this {
                self.cx.error(Code::Misplaced, name.span, "this instance variable belongs to another object");
            }
            Some(self.expr(value, ty).map(move |value| (var, value)))
        }));
        values
            .also(self.c.equal(ty, own))
            .also(self.c.effect())
            .map(move |values| self.f.term(TermKind::Copy(this, values.into())))
    }
}

fn is_polymorphic(body: &Expr) -> bool {
    matches!(body.kind, ExprKind::Annotated(_, ty) if matches!(ty.kind, TypeKind::Forall(..) | TypeKind::ForallAbstract(..)))
}
