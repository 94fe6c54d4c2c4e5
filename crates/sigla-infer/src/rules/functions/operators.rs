//! Binding operators, which stand for applications.

use sigla_constraint::{Co, Ty};
use sigla_syntax::ast::{Binding, Expr, Ident, Label, Path};
use sigla_systemf::{PatternKind, Term};

use crate::diagnostic::loc;
use crate::rules::Rules;
use crate::rules::matches::Arm;
use crate::rules::patterns::Bound;

impl<'a, 's> Rules<'a, 's> {
    /// `let* p = a and* q = b in e` is `( let* ) (( and* ) a b) (fun (p, q) -> e)`.
    pub(in crate::rules) fn let_operator(
        &'a self,
        bindings: &'s [(Ident, Binding<'s>)],
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = self.c;
        let [(operator, first), others @ ..] = bindings else {
            return self.hole();
        };
        let mut source = c.fresh();
        let mut value = self.expr(&first.value, source);
        for (operator, binding) in others {
            let (right, joined) = (c.fresh(), c.fresh());
            let args = value.and(self.expr(&binding.value, right));
            value = self.operator_call(operator, [source, right], joined, args);
            source = joined;
        }
        let (function, continuation) = self.continuation(bindings, body);
        // The type expected of the whole does not guide the body.
        let whole = c.fresh();
        self.operator_call(operator, [source, function], whole, value.and(continuation))
            .also(c.equal(ty, whole))
            .also(c.effect())
    }

    fn operator_call(
        &'a self,
        operator: &Ident,
        [left, right]: [Ty<'a>; 2],
        result: Ty<'a>,
        args: Co<'a, (Term, Term)>,
    ) -> Co<'a, Term> {
        let wanted = self.arrow(Label::None, left, self.arrow(Label::None, right, result));
        let found = self.names.peek_name(operator);
        let function = self.variable(&Path::Name(*operator), found, wanted);
        function
            .at(loc(operator.span))
            .and(args)
            .map(move |(function, (left, right))| self.f.apply(function, vec![left, right]))
    }

    /// `fun (p, q) -> e`, after its type.
    fn continuation(
        &'a self,
        bindings: &'s [(Ident, Binding<'s>)],
        body: &'s Expr<'s>,
    ) -> (Ty<'a>, Co<'a, Term>) {
        let c = self.c;
        let parts = self.fresh_list(bindings.len());
        let (domain, result) = (self.nested_pairs(parts), c.fresh());
        let term = if bindings
            .iter()
            .any(|(_, binding)| self.may_refine(&binding.pattern))
        {
            let pattern = |subject, bound: &mut Bound| {
                let own = self.fresh_list(bindings.len());
                c.equal(subject, self.nested_pairs(own))
                    .then(self.operands(bindings, own, bound))
            };
            let (_, first) = &bindings[0];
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
            parts.map(move |((domain, pattern), body)| self.f.lambda(domain, pattern, body))
        };
        (self.arrow(Label::None, domain, result), term)
    }

    fn nested_pairs(&self, parts: &[Ty<'a>]) -> Ty<'a> {
        let pair = |left, right| self.c.apply(self.store.tuple(2), &[left, right]);
        parts[1..].iter().copied().fold(parts[0], pair)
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
