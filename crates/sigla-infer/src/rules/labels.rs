//! Applications where labels may matter. They follow what is known of the function's type when the solver gets there.

use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ExprKind as E, Label};
use sigla_systemf::{PatternKind, Term};

use super::{Rules, loc};
use crate::Code;

#[derive(Clone, Copy)]
pub(super) struct Argument<'a, 's> {
    pub label: Label,
    pub expr: &'s Expr<'s>,
    pub ty: Ty<'a>,
    pub term: Co<'a, Term>,
}

/// What fills one parameter.
enum Slot<'a> {
    Given(Co<'a, Term>),
    /// Nothing yet: the result is a function of it.
    Omitted(Label, Ty<'a>),
}

/// Whether the type of the expression is found without the help of its context.
pub(super) fn is_inferred(mut expr: &Expr) -> bool {
    loop {
        expr = match expr.kind {
            E::Var(_) | E::Apply(..) | E::Field(..) | E::Annotated(..) | E::Send(..) => return true,
            E::Sequence(_, last) | E::Open(_, last) => last,
            E::If(_, yes, Some(no)) if matches!(yes.kind, E::Var(_) | E::Apply(..)) => no,
            _ => return false,
        }
    }
}

fn name(label: Label) -> Option<sigla_syntax::Symbol> {
    if let Label::Named(name) | Label::Optional(name) = label { Some(name) } else { None }
}

impl<'a, 's> Rules<'a, 's> {
    /// The label, parameter and result of a type that is known to be an arrow.
    fn known_arrow(&self, ty: Ty<'a>) -> Option<(Label, Ty<'a>, Ty<'a>)> {
        let label = self.cx.arrow_label(self.c.head(ty)?)?;
        if let [param, result] = *self.c.arguments(ty) { Some((label, param, result)) } else { None }
    }

    /// The labels of all the parameters known, and whether the final result is known not to be a function.
    fn spine(&self, mut ty: Ty<'a>, most: usize) -> (Vec<Label>, bool) {
        let mut labels = Vec::new();
        while let Some((label, _, result)) = self.known_arrow(ty).filter(|_| labels.len() < most) {
            labels.push(label);
            ty = result;
        }
        (labels, self.c.head(ty).is_some_and(|head| self.cx.arrow_label(head).is_none()))
    }

    pub(super) fn labelled_application(
        &'a self,
        head: Co<'a, Term>,
        callee: Ty<'a>,
        span: Span,
        args: &'a [Argument<'a, 's>],
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let filled = self.inspect(move || {
            let (slots, result, links) = self.distribute(callee, span, args);
            let waits =
                |slot: &Slot<'a>| if let Slot::Omitted(label, param) = *slot { Some((label, param)) } else { None };
            let partial =
                slots.iter().filter_map(waits).rfold(result, |result, (label, param)| self.arrow(label, param, result));
            self.partial.borrow_mut().extend(slots.iter().find_map(waits).map(|_| span));
            let effect = if slots.first().and_then(waits).is_some() { c.pure(()) } else { c.effect() };
            let parts = c.all(slots.iter().map(|slot| match *slot {
                Slot::Given(term) => term.map(Ok),
                Slot::Omitted(_, param) => self.decode(param).map(Err),
            }));
            links.then(parts).also(c.equal(ty, partial)).also(effect)
        });
        head.and(filled).map(move |(function, slots): (Term, Vec<Result<Term, _>>)| {
            if slots.iter().all(Result::is_ok) {
                return f.apply(function, slots.into_iter().flatten().collect());
            }
            // The function and the arguments given are evaluated now; the call waits for the others.
            let (mut early, mut later) = (Vec::new(), Vec::new());
            let mut held = |term: Term| {
                let var = f.temporary("given'");
                early.push((var, term));
                f.var(var)
            };
            let function = held(function);
            let args = slots
                .into_iter()
                .map(|slot| slot.map_or_else(|ty| f.var(later.push_mut((f.temporary("omitted'"), ty)).0), &mut held));
            let call = f.apply(function, args.collect());
            let waiting = later
                .into_iter()
                .rfold(call, |body, (var, ty)| f.lambda(ty, f.pattern(PatternKind::Var(var, ty)), body));
            f.lets(early.into_iter().map(|(var, term)| f.binding(PatternKind::Bind(var), term)).collect(), waiting)
        })
    }

    /// Gives each argument to a parameter. Returns the slots, the type after them, and what that assumes of the callee.
    fn distribute(
        &'a self,
        callee: Ty<'a>,
        span: Span,
        args: &'a [Argument<'a, 's>],
    ) -> (Vec<Slot<'a>>, Ty<'a>, Co<'a, ()>) {
        const LONGEST: usize = 256;
        let c = self.c;
        // A full application with no label at all takes the arguments in order.
        let positional = args.iter().all(|arg| arg.label == Label::None) && {
            let (labels, ends) = self.spine(callee, args.len() + LONGEST);
            ends && labels.iter().filter(|label| !matches!(label, Label::Optional(_))).count() == args.len()
        };
        let (mut slots, mut left, mut ty) = (Vec::new(), std::collections::VecDeque::from_iter(args), callee);
        while let Some((label, param, result)) =
            self.known_arrow(ty).filter(|_| !left.is_empty() && slots.len() < args.len() + LONGEST)
        {
            let optional = matches!(label, Label::Optional(_));
            let position = if positional && !optional {
                Some(0)
            } else {
                left.iter().position(|arg| name(arg.label) == name(label))
            };
            slots.push(match position.and_then(|position| left.remove(position)) {
                Some(arg) if optional && !matches!(arg.label, Label::Optional(_)) => Slot::Given(self.some(param, arg)),
                Some(arg) => Slot::Given(self.pass(param, arg.expr, arg.ty, arg.term)),
                None if optional && left.iter().any(|arg| arg.label == Label::None) => Slot::Given(self.none(param)),
                None => Slot::Omitted(label, param),
            });
            ty = result;
        }
        let (result, unexpected) = (
            c.fresh(),
            left.front().filter(|arg| arg.label != Label::None && !slots.is_empty() && c.head(ty).is_some()),
        );
        let mut links = Vec::new();
        let wanted = left.iter().rfold(result, |result, arg| {
            if let Label::Optional(_) = arg.label {
                links.push(c.equal(arg.ty, c.apply(self.cx.predefined.option, &[c.fresh()])));
            }
            self.arrow(arg.label, arg.ty, result)
        });
        match unexpected.and_then(|arg| Some((arg.expr.span, name(arg.label)?))) {
            Some((span, label)) => self.cx.error(
                Code::Label,
                span,
                format!("the function has no parameter labelled `{}` left", self.text(label)),
            ),
            None if left.is_empty() || c.head(ty).is_none() => links.push(c.equal(wanted, ty).at(loc(span))),
            // Too many arguments: the mistake shows best on the whole type.
            None if slots.iter().all(|slot| matches!(slot, Slot::Given(_)))
                && slots.len() + left.len() == args.len() =>
            {
                links.push(c.equal(self.applied_to(callee, slots.len(), wanted), callee).at(loc(span)));
            }
            None => links.push(c.equal(wanted, ty).at(loc(span))),
        }
        slots.extend(left.iter().map(|arg| Slot::Given(arg.term)));
        (slots, result, c.all(links).map(drop))
    }

    /// The first `count` parameters of `callee`, then `rest`.
    fn applied_to(&self, callee: Ty<'a>, count: usize, rest: Ty<'a>) -> Ty<'a> {
        let arrows: Vec<_> =
            std::iter::successors(self.known_arrow(callee), |arrow| self.known_arrow(arrow.2)).take(count).collect();
        arrows.into_iter().rfold(rest, |result, (label, param, _)| self.arrow(label, param, result))
    }

    fn none(&'a self, option: Ty<'a>) -> Co<'a, Term> {
        self.decode(option).map(move |ty| self.f.construct(ty, "None", None))
    }

    fn some(&'a self, option: Ty<'a>, arg: &Argument<'a, 's>) -> Co<'a, Term> {
        let (c, content) = (self.c, self.c.fresh());
        let value = c
            .equal(option, c.apply(self.cx.predefined.option, &[content]))
            .then(self.pass(content, arg.expr, arg.ty, arg.term));
        self.decode(option).and(value).map(move |(ty, value)| self.f.construct(ty, "Some", Some(value)))
    }

    /// A term of type `own` goes where `wanted` is expected. If that is a plain function, and the term's type starts
    /// with optional parameters, they get `None`.
    pub(super) fn pass(&'a self, wanted: Ty<'a>, expr: &Expr, own: Ty<'a>, term: Co<'a, Term>) -> Co<'a, Term> {
        let (c, f, span) = (self.c, self.f, expr.span);
        let plain = c.equal(wanted, own).at(loc(span)).then(term);
        if !self.cx.predefined.has_labels.get() || !is_inferred(expr) {
            return plain;
        }
        self.inspect(move || {
            if c.head(wanted) != Some(self.cx.predefined.arrow) {
                return plain;
            }
            let defaults = self.inspect(move || {
                let mut arrows: Vec<_> =
                    std::iter::successors(self.known_arrow(own), |arrow| self.known_arrow(arrow.2))
                        .take_while(|arrow| matches!(arrow.0, Label::Optional(_)))
                        .take(256)
                        .collect();
                let rest = arrows.last().map_or(own, |arrow| arrow.2);
                let elides = c.head(rest).is_none_or(|head| head == self.cx.predefined.arrow);
                arrows.retain(|_| elides);
                let params = c.arguments(wanted).first().map(|&param| self.decode(param));
                c.equal(wanted, if elides { rest } else { own })
                    .at(loc(span))
                    .then(c.all(arrows.iter().map(|arrow| self.none(arrow.1))).and(c.optional(params)))
            });
            term.and(defaults).map(move |(term, (mut args, param))| {
                let Some(param) = param.filter(|_| !args.is_empty()) else { return term };
                let (function, argument) = (f.temporary("given'"), f.temporary("omitted'"));
                args.push(f.var(argument));
                let expanded =
                    f.lambda(param, f.pattern(PatternKind::Var(argument, param)), f.apply(f.var(function), args));
                f.lets(vec![f.binding(PatternKind::Bind(function), term)], expanded)
            })
        })
    }

    /// `expr` has the type `wanted`, perhaps after its optional parameters get `None`.
    pub(super) fn argument(&'a self, expr: &'s Expr<'s>, wanted: Ty<'a>) -> Co<'a, Term> {
        if !is_inferred(expr) || self.cx.options.mlf {
            return self.expr(expr, wanted);
        }
        let own = self.c.fresh();
        self.pass(wanted, expr, own, self.expr(expr, own))
    }
}
