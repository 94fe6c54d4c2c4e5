//! Application, and the binding operators that stand for it.

use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Binding, Expr, ExprKind, Ident, Label, Path};
use sigla_systemf::{PatternKind, Term, TermKind};

use super::labels::Argument;
use super::patterns::Bound;
use super::{Rules, loc};
use crate::entities::Entity;

impl<'a, 's> Rules<'a, 's> {
    /// In `f a b`, the type of `f` is `a -> b -> result`.
    pub(super) fn application(
        &'a self,
        function: &'s Expr<'s>,
        args: &'s [(Label, Expr<'s>)],
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        match (self.primitive_name(function), args) {
            (b"%raise" | b"%reraise" | b"%raise_notrace", [(Label::None, exception)]) => {
                return self.raise(exception, ty);
            }
            _ if self.cx.options.mlf => return self.curried(function, args, ty),
            // As in OCaml, `x |> f` and `f @@ x` look at `f` first, so that it can have labels or guide `x`.
            (b"%revapply", [argument @ (Label::None, _), (Label::None, function)])
            | (b"%apply", [(Label::None, function), argument @ (Label::None, _)])
                if self.cx.predefined.has_labels.get() && super::labels::is_inferred(function) =>
            {
                return self.application(function, std::slice::from_ref(argument), ty);
            }
            _ => {}
        }
        let callee = c.fresh();
        let head = self.expr_as(super::suspicion::Part::Callee, function, callee);
        let args = c.slice(args.iter().map(|(label, expr)| {
            let ty = c.fresh();
            Argument { label: *label, expr, ty, term: self.expr(expr, ty) }
        }));
        if self.cx.predefined.has_labels.get() || args.iter().any(|arg| arg.label != Label::None) {
            return self.labelled_application(head, callee, function.span, args, ty);
        }
        let result = c.fresh();
        let wanted = args.iter().rfold(result, |result, arg| self.arrow(Label::None, arg.ty, result));
        head.also(c.equal(wanted, callee).at(loc(function.span)))
            .and(c.all(args.iter().map(|arg| arg.term)))
            .also(c.equal(ty, result).then(c.effect()))
            .map(move |(function, args)| f.apply(function, args))
    }

    fn primitive_name(&self, function: &Expr) -> &'a [u8] {
        let ExprKind::Var(path) = function.kind else { return b"" };
        let found = match path {
            Path::Name(name) => self.cx.scope.borrow().lookup(Namespace::Value, name.kind),
            Path::Dot(Path::Name(module), _) if self.text(module.kind) == self.cx.options.prelude => {
                self.cx.peek(Namespace::Value, path).ok().flatten()
            }
            _ => None,
        };
        let Some(Entity::Value(id)) = found else { return b"" };
        // A primitive declared at a less general type than its own is an ordinary function.
        let value = &self.cx.values[id];
        let general =
            |name: &&[u8]| self.cx.types.params_needed(value.scheme) == if name.ends_with(b"apply") { 2 } else { 1 };
        value.primitive.as_ref().map(|primitive| &primitive.names[0][..]).filter(general).unwrap_or(b"")
    }

    /// Raising has no effect that the value restriction cares about.
    fn raise(&'a self, exception: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let exception = self.expr(exception, self.c.apply(self.cx.predefined.exn, &[]));
        self.decode(ty).and(exception).map(move |(ty, exception)| self.f.term(TermKind::Raise(ty, exception)))
    }

    /// `let* p = a and* q = b in e` is `( let* ) (( and* ) a b) (fun (p, q) -> e)`.
    pub(super) fn let_operator(
        &'a self,
        bindings: &'s [(Ident, Binding<'s>)],
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let [(operator, first), others @ ..] = bindings else { return self.hole() };
        let call = |operator: Ident, [left, right, result]: [Ty<'a>; 3], args: Co<'a, (Term, Term)>| {
            let wanted = self.arrow(Label::None, left, self.arrow(Label::None, right, result));
            let function = self.variable(&Path::Name(operator), wanted, false).at(loc(operator.span));
            function.and(args).map(move |(function, (left, right))| f.apply(function, vec![left, right]))
        };
        let (mut bound, mut source, mut domain) = (Bound::default(), c.fresh(), c.fresh());
        let (mut value, mut pattern) =
            (self.expr(&first.value, source), self.pattern(&first.pattern, domain, None, &mut bound));
        for (operator, binding) in others {
            let (right, joined, part) = (c.fresh(), c.fresh(), c.fresh());
            value = call(*operator, [source, right, joined], value.and(self.expr(&binding.value, right)));
            let parts = pattern.and(self.pattern(&binding.pattern, part, None, &mut bound));
            pattern = parts.map(move |(left, right)| f.pattern(PatternKind::Tuple(Box::new([left, right]))));
            (source, domain) = (joined, c.apply(self.cx.tuple(2), &[domain, part]));
        }
        let (locals, result) = (self.finish(bound), c.fresh());
        let parts = self.decode(domain).and(pattern).and(self.with_locals(locals, || self.expr(body, result)));
        let continuation = parts.map(move |((domain, pattern), body)| f.lambda(domain, pattern, body));
        call(*operator, [source, self.arrow(Label::None, domain, result), ty], value.and(continuation)).also(c.effect())
    }
}
