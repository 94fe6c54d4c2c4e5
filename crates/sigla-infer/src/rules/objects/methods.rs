//! Method calls.

use sigla_abbrev::Sort;
use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ExprKind, Ident, Path};
use sigla_systemf::{self as f, Term, TermKind};

use crate::diagnostic::loc;
use crate::rules::Rules;
use crate::rules::variables::LocalKind;
use crate::store::Entity;

impl<'a, 's> Rules<'a, 's> {
    /// In `e#m`, the type of `e` is `< m : ty; .. >`.
    pub(in crate::rules) fn send(
        &'a self,
        object: &'s Expr<'s>,
        label: Ident,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = self.c;
        let receiver = self.c.fresh();
        let key = self.store.method_label(label.kind);
        let this = self.as_self(object);
        let method = self.inspect(
            move || match this.and_then(|this| self.own_method(this, key)) {
                Some((own, method)) => self
                    .method_instance(method, ty)
                    .map(move |witnesses| (Some(own), witnesses)),
                None => self
                    .public_method(receiver, object.span, key, ty)
                    .map(|witnesses| (None, witnesses)),
            },
        );
        self.receiver(object, receiver)
            .and(method)
            .also(c.effect())
            .map(move |(object, (own, witnesses))| {
                let f = self.f;
                let sent = f.term(TermKind::Send(
                    own.map_or(object, |own| f.var(own)),
                    f.name(label.kind),
                ));
                f.ty_app(sent, witnesses)
            })
    }

    /// An expression in the one place where it may be the name of a parent class.
    fn receiver(&'a self, object: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        if let ExprKind::Var(path @ Path::Name(name)) = object.kind
            && let Some(Entity::Local(index)) = self.names.peek_name(name)
            && self.local(index).kind == LocalKind::Parent
        {
            return self
                .env
                .discipline
                .local(self, self.local(index), path, ty)
                .at(loc(object.span));
        }
        self.expr(object, ty)
    }

    /// The sort of the first variable that the type of a method quantifies.
    pub(in crate::rules) fn quantified_sort(&self, method: Ty<'a>) -> Option<Sort> {
        let binder = self
            .c
            .head(method)
            .filter(|&head| self.store.predefined.universals.is_binder(head))?;
        self.store.types.param_sorts(binder).next()
    }

    /// `ty` is an instance of the type of a method. The value has a witness for each quantifier.
    fn method_instance(&'a self, mut method: Ty<'a>, ty: Ty<'a>) -> Co<'a, Vec<f::Ty>> {
        let c = self.c;
        let mut witnesses = Vec::new();
        while let Some(witness) = self
            .quantified_sort(method)
            .map(|sort| c.exists(sort, c.level()))
            && let Some(body) = c.eliminated(method, witness)
        {
            witnesses.push(self.decode(witness));
            method = body;
        }
        c.equal(ty, method).then(c.all(witnesses))
    }

    pub(in crate::rules) fn known_method(&self, receiver: Ty<'a>, label: u32) -> Option<Ty<'a>> {
        let (c, known) = (self.c, &self.store.predefined);
        c.head(receiver).filter(|&head| head == known.object)?;
        let mut row = c.argument(receiver, 0)?;
        loop {
            let labels = known.rows.labels(&self.store.types, c.head(row)?)?;
            match labels.binary_search(&label) {
                Ok(position) => return c.argument(row, position),
                Err(_) => row = c.argument(row, labels.len())?,
            }
        }
    }

    /// The receiver, which stands at `span`, has a method of which `ty` is an instance.
    fn public_method(
        &'a self,
        receiver: Ty<'a>,
        span: Span,
        label: u32,
        ty: Ty<'a>,
    ) -> Co<'a, Vec<f::Ty>> {
        // Looking the method up saves building the rest of a wide row.
        if let Some(method) = self.known_method(receiver, label) {
            return self.method_instance(method, ty);
        }
        self.report.guess();
        let c = self.c;
        let method = c.fresh();
        let wanted = self.object_type(vec![(label, method)], self.fresh_row());
        c.equal(wanted, receiver)
            .at(loc(span))
            .then(c.equal(ty, method))
            .then(c.compute(Vec::new))
    }
}
