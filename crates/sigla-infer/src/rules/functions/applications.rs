//! Application, where no label matters.

use sigla_abbrev::{Class, Shape, Type};
use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ExprKind, Label, Path};
use sigla_systemf::Term;
use smallvec::SmallVec;

use super::primitives::Callee;
use crate::diagnostic::loc;
use crate::rules::Rules;
use crate::rules::labels::{Argument, Filled};
use crate::rules::suspicion::Part;
use crate::store::Entity;

/// For each of the first parameters, which are known and have no label: whether it may be a function
/// by the time its argument is checked.
type Params = SmallVec<[bool; 8]>;

impl<'a, 's> Rules<'a, 's> {
    pub(in crate::rules) fn callee_term(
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
    pub(in crate::rules) fn application(
        &'a self,
        function: Callee<'s>,
        args: &'s [(Label, Expr<'s>)],
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f, span) = (self.c, self.f, function.expr.span);
        let callee = c.fresh();
        let head = self.callee_term(function, callee);
        let args = self.arguments(args);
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
            if arg.may_have_optionals && may_be_function() && !self.lacks_optionals(arg.expr) {
                self.pass(param, arg.expr, arg.ty, arg.term)
            } else {
                c.equal(param, arg.ty).then(arg.term)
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
}
