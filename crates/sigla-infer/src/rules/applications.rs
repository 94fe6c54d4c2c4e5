//! Application, and the binding operators that stand for it.

use sigla_abbrev::{Class, Shape, Type};
use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{Binding, Expr, ExprKind, Ident, Label, Path};
use sigla_systemf::{PatternKind, Term, TermKind};
use smallvec::SmallVec;

use super::Rules;
use super::labels::{Argument, Filled, is_inferred};
use super::matches::Arm;
use super::patterns::Bound;
use super::suspicion::Part;
use crate::diagnostic::loc;
use crate::store::Entity;

/// For each of the first parameters, which are known and have no label: whether it may be a function
/// by the time its argument is checked.
type Params = SmallVec<[bool; 8]>;

/// A function that is applied, and what it means if it is a name.
#[derive(Clone, Copy)]
pub(super) struct Callee<'s> {
    pub expr: &'s Expr<'s>,
    found: Option<Entity>,
}

impl<'a, 's> Rules<'a, 's> {
    #[inline]
    pub(super) fn callee(&self, expr: &'s Expr<'s>) -> Callee<'s> {
        let found = if let ExprKind::Var(path) = expr.kind {
            self.names.peek(Namespace::Value, path)
        } else {
            None
        };
        Callee { expr, found }
    }

    /// As in OCaml, `x |> f` and `f @@ x` are `f x`, so that `f` can have labels or guide `x`.
    #[inline]
    pub(super) fn without_pipes(
        &self,
        function: &'s Expr<'s>,
        args: &'s [(Label, Expr<'s>)],
    ) -> (Callee<'s>, &'s [(Label, Expr<'s>)]) {
        let callee = self.callee(function);
        let [first @ (Label::None, left), second @ (Label::None, right)] = args else {
            return (callee, args);
        };
        match self.primitive_name(callee) {
            b"%revapply" if is_inferred(right) => (self.callee(right), std::slice::from_ref(first)),
            b"%apply" => (self.callee(left), std::slice::from_ref(second)),
            _ => (callee, args),
        }
    }

    pub(super) fn callee_term(
        &'a self,
        Callee { expr, found }: Callee<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        match expr.kind {
            ExprKind::Var(path) => self.name(Part::Callee, path, found, expr.span, ty),
            _ => self.expr_as(Part::Callee, expr, ty),
        }
    }

    /// In `f a b`, the type of `f` is `a -> b -> result`.
    pub(super) fn application(
        &'a self,
        function: Callee<'s>,
        args: &'s [(Label, Expr<'s>)],
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f, span) = (self.c, self.f, function.expr.span);
        let callee = c.fresh();
        let head = self.callee_term(function, callee);
        let args = c.slice(args.iter().map(|(label, expr)| {
            let ty = c.fresh();
            Argument {
                label: *label,
                expr,
                ty,
                term: self.expr(expr, ty),
                may_have_optionals: is_inferred(expr),
            }
        }));
        let has_labels = args.iter().any(|arg| arg.label != Label::None);
        if let (false, Some(Entity::Value(id))) = (has_labels, function.found)
            && let Some(params) = self.stated_params(self.store.value(id).scheme, args.len())
        {
            let terms = self.plain_arguments(callee, span, args, &params, ty);
            return match self.short_circuit(function, args.len()) {
                Some(result) => head
                    .then(terms)
                    .map(move |terms| f.short_circuit(result, terms[0], terms[1])),
                None => head
                    .and(terms)
                    .map(move |(function, args)| f.apply(function, args)),
            };
        }
        let filled = self.inspect(move || {
            let given = |args: Vec<Term>| args.into_iter().map(Filled::Given).collect();
            if !has_labels && let Some(terms) = self.written_arguments(callee, args, ty) {
                return terms.map(given);
            }
            match self.known_params(callee, args) {
                Some(params) if !has_labels => self
                    .plain_arguments(callee, span, args, &params, ty)
                    .map(given),
                _ => self.labelled_arguments(callee, span, args, ty),
            }
        });
        head.and(filled)
            .map(move |(function, filled)| self.call(function, filled))
    }

    /// The arguments of a function that is known to have a plain arrow for each.
    fn written_arguments(
        &'a self,
        callee: Ty<'a>,
        args: &'a [Argument<'a, 's>],
        ty: Ty<'a>,
    ) -> Option<Co<'a, Vec<Term>>> {
        let (c, arrow) = (self.c, self.store.predefined.arrow);
        let mut result = callee;
        let mut params = SmallVec::<[Ty; 8]>::new();
        for _ in args {
            let [param, rest] = c.written_pair(result, arrow)?;
            params.push(param);
            result = rest;
        }
        let terms = c.all(args.iter().enumerate().map(|(index, arg)| {
            let param = params[index];
            let may_be_function = || c.head(param).map_or(index > 0, |head| head == arrow);
            match arg.may_have_optionals && may_be_function() && !self.lacks_optionals(arg.expr) {
                true => self.pass(param, arg.expr, arg.ty, arg.term),
                false => c.equal(param, arg.ty).then(arg.term),
            }
        }));
        Some(terms.also(c.equal(ty, result).then(c.effect())))
    }

    /// Whether it names a module's value whose scheme plainly starts with no optional parameter.
    fn lacks_optionals(&self, expr: &Expr) -> bool {
        let ExprKind::Var(Path::Name(name)) = expr.kind else {
            return false;
        };
        let Some(Entity::Value(id)) = self.names.peek_name(name) else {
            return false;
        };
        let scheme = self.store.types.shape(self.store.value(id).scheme);
        matches!(scheme, Shape::Apply(ctor, _) if ctor == self.store.predefined.arrow)
    }

    fn plain_arguments(
        &'a self,
        callee: Ty<'a>,
        span: Span,
        args: &'a [Argument<'a, 's>],
        params: &[bool],
        ty: Ty<'a>,
    ) -> Co<'a, Vec<Term>> {
        let c = self.c;
        let result = self.c.fresh();
        let mut wanted = result;
        let mut terms = SmallVec::<[_; 4]>::new();
        for (index, arg) in args.iter().enumerate().rev() {
            let (mut param, mut term) = (arg.ty, arg.term);
            let Some(&may_be_function) = params.get(index) else {
                wanted = self.guessed_arrow(Label::None, param, wanted);
                terms.push(term);
                continue;
            };
            if may_be_function && arg.may_have_optionals && !self.lacks_optionals(arg.expr) {
                param = c.fresh();
                term = self.pass(param, arg.expr, arg.ty, arg.term);
            }
            wanted = self.arrow(Label::None, param, wanted);
            terms.push(term);
        }
        c.equal(wanted, callee)
            .at(loc(span))
            .then(c.all(terms.iter().rev().copied()))
            .also(c.equal(ty, result).then(c.effect()))
    }

    /// The first parameters of a finished scheme, if it plainly has that many and they have no
    /// label.
    #[inline]
    fn stated_params(&self, mut scheme: Type, count: usize) -> Option<Params> {
        let (types, arrow) = (&self.store.types, self.store.predefined.arrow);
        let mut params = Params::new();
        while params.len() < count {
            let Shape::Apply(ctor, &[param, result]) = types.shape(scheme) else {
                return None;
            };
            if ctor != arrow {
                return None;
            }
            params.push(match types.shape(param) {
                Shape::Apply(ctor, _) => {
                    types.head(ctor) == arrow || matches!(types.class(ctor), Class::Degenerate(_))
                }
                // Only an earlier argument can make a quantified variable a function.
                Shape::Param(_) => !params.is_empty(),
                _ => true,
            });
            scheme = result;
        }
        Some(params)
    }

    /// The parameters for some arguments, as far as they are known yet, unless one has a label.
    fn known_params(&self, mut ty: Ty<'a>, args: &[Argument]) -> Option<Params> {
        let (c, arrow) = (self.c, self.store.predefined.arrow);
        let mut params = Params::new();
        for (index, arg) in args.iter().enumerate() {
            if index > 0 {
                ty = c.argument(ty, 1)?;
            }
            match c.head(ty).and_then(|head| self.store.arrow_label(head)) {
                None => break,
                Some(Label::None) if c.is_tentative(ty) => break,
                Some(Label::None) => {
                    let is_function = |head| head == arrow;
                    params.push(
                        arg.may_have_optionals
                            && c.head(c.argument(ty, 0)?).map_or(index > 0, is_function),
                    );
                }
                Some(_) => return None,
            }
        }
        Some(params)
    }

    /// For `&&` or `||` with both its operands, the value of the first that makes the second needless.
    #[inline]
    pub(super) fn short_circuit(&self, callee: Callee, count: usize) -> Option<bool> {
        let (2, Some(Entity::Value(id))) = (count, callee.found) else {
            return None;
        };
        let decisive = match self.primitive_name(callee) {
            b"%sequand" => false,
            b"%sequor" => true,
            _ => return None,
        };
        let (store, bool) = (self.store, self.store.predefined.bool);
        let to = |result| store.apply(store.predefined.arrow, &[bool, result]);
        (store.value(id).scheme == to(to(bool))).then_some(decisive)
    }

    /// The name of the primitive that is called, or nothing.
    #[inline]
    pub(super) fn primitive_name(&self, callee: Callee) -> &'s [u8] {
        let Some(Entity::Value(id)) = callee.found else {
            return b"";
        };
        let value = self.store.value(id);
        let Some(name) = value
            .primitive
            .as_ref()
            .and_then(|primitive| primitive.names.first())
        else {
            return b"";
        };
        // A primitive declared at a less general type than its own is an ordinary function.
        match &name[..] {
            b"%apply" if !self.is_type_of_pipe(value.scheme, false) => b"",
            b"%revapply" if !self.is_type_of_pipe(value.scheme, true) => b"",
            b"%raise" | b"%reraise" | b"%raise_notrace"
                if self.store.types.params_needed(value.scheme) != 1 =>
            {
                b""
            }
            _ => name,
        }
    }

    /// Whether the scheme is `('a -> 'b) -> 'a -> 'b`, perhaps with its two parameters exchanged.
    fn is_type_of_pipe(&self, scheme: Type, is_reversed: bool) -> bool {
        let types = &self.store.types;
        let sides = |ty: Type| match types.shape(ty) {
            Shape::Apply(ctor, &[param, result]) if ctor == self.store.predefined.arrow => {
                Some((param, result))
            }
            _ => None,
        };
        let Some((first, (second, result))) =
            sides(scheme).and_then(|(first, rest)| Some((first, sides(rest)?)))
        else {
            return false;
        };
        let (function, argument) = if is_reversed {
            (second, first)
        } else {
            (first, second)
        };
        let is_variable = |ty: Type| matches!(types.shape(ty), Shape::Param(_));
        sides(function) == Some((argument, result))
            && is_variable(argument)
            && is_variable(result)
            && argument != result
    }

    /// Raising has no effect that the value restriction cares about.
    pub(super) fn raise(&'a self, exception: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let exception = self.expr(exception, self.c.apply(self.store.predefined.exn, &[]));
        self.decode(ty)
            .and(exception)
            .map(move |(ty, exception)| self.f.term(TermKind::Raise(ty, exception)))
    }

    /// `let* p = a and* q = b in e` is `( let* ) (( and* ) a b) (fun (p, q) -> e)`.
    pub(super) fn let_operator(
        &'a self,
        bindings: &'s [(Ident, Binding<'s>)],
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let [(operator, first), others @ ..] = bindings else {
            return self.hole();
        };
        let call =
            |operator: &Ident, [left, right, result]: [Ty<'a>; 3], args: Co<'a, (Term, Term)>| {
                let wanted = self.arrow(Label::None, left, self.arrow(Label::None, right, result));
                let function = self
                    .variable(
                        &Path::Name(*operator),
                        self.names.peek_name(operator),
                        wanted,
                    )
                    .at(loc(operator.span));
                function
                    .and(args)
                    .map(move |(function, (left, right))| f.apply(function, vec![left, right]))
            };
        let mut source = c.fresh();
        let mut value = self.expr(&first.value, source);
        for (operator, binding) in others {
            let (right, joined) = (c.fresh(), c.fresh());
            value = call(
                operator,
                [source, right, joined],
                value.and(self.expr(&binding.value, right)),
            );
            source = joined;
        }
        let parts = self.fresh_list(bindings.len());
        let pair = |left, right| c.apply(self.store.tuple(2), &[left, right]);
        let domain = parts[1..].iter().copied().fold(parts[0], pair);
        let result = c.fresh();
        let continuation = if bindings
            .iter()
            .any(|(_, binding)| self.may_refine(&binding.pattern))
        {
            let pattern = |subject, bound: &mut Bound| {
                let own = self.fresh_list(bindings.len());
                c.equal(subject, own[1..].iter().copied().fold(own[0], pair))
                    .then(self.operands(bindings, own, bound))
            };
            self.refining_continuation(
                domain,
                result,
                pattern,
                Arm::alone(&first.pattern, Some(body)),
            )
        } else {
            let pattern = self.operands(bindings, parts, &mut Bound::default());
            let parts = self
                .decode(domain)
                .and(pattern)
                .and(self.expr(body, result));
            parts.map(move |((domain, pattern), body)| f.lambda(domain, pattern, body))
        };
        // The type expected of the whole does not guide the body.
        let whole = c.fresh();
        call(
            operator,
            [source, self.arrow(Label::None, domain, result), whole],
            value.and(continuation),
        )
        .also(c.equal(ty, whole))
        .also(c.effect())
    }

    /// The patterns of some binding operators, as pairs that nest to the left.
    fn operands(
        &'a self,
        bindings: &'s [(Ident, Binding<'s>)],
        types: &[Ty<'a>],
        bound: &mut Bound,
    ) -> Co<'a, sigla_systemf::Pattern> {
        let each = bindings.iter().zip(types).map(|((_, binding), &ty)| {
            self.left_pattern(&binding.pattern, binding.pattern.span, ty, bound)
        });
        let pair = move |left, right| self.f.pattern(PatternKind::Tuple(Box::new([left, right])));
        self.c
            .all(each)
            .map(move |all| all[1..].iter().copied().fold(all[0], pair))
    }
}
