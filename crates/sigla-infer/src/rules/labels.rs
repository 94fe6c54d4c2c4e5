//! Applications where labels may matter. They follow what is known of the function's type when the
//! solver gets there.
//!
//! Applying a function of unknown type makes *guessed* arrows. Until such an arrow meets one that a
//! function or an annotation states, its arguments must come in its order and with its label.

use sigla_abbrev::deep;
use sigla_constraint::{Co, Ty};
use sigla_resolve::Storage;
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ExprKind as E, Ident, Label};
use sigla_systemf::{self as f, PatternKind, Term};

use super::Rules;
use super::suspicion::Part;
use crate::diagnostic::loc;

#[derive(Clone, Copy)]
pub(super) struct Argument<'a, 's> {
    pub label: Label,
    pub expr: &'s Expr<'s>,
    pub ty: Ty<'a>,
    pub term: Co<'a, Term>,
    /// Whether its type may start with optional parameters that the call leaves out.
    pub may_have_optionals: bool,
}

/// What fills one parameter.
enum Slot<'a> {
    Given(Co<'a, Term>),
    /// Nothing yet: the result is a function of it.
    Omitted(Label, Ty<'a>),
}

/// A [`Slot`], once it is solved.
pub(super) enum Filled {
    Given(Term),
    Omitted(f::Ty),
}

/// How the arguments of a call go to its parameters.
struct Distribution<'a> {
    slots: Vec<Slot<'a>>,
    /// The type after the slots.
    result: Ty<'a>,
    /// What that assumes of the callee.
    links: Co<'a, ()>,
}

#[derive(Clone, Copy)]
pub(super) struct Arrow<'a> {
    pub whole: Ty<'a>,
    pub label: Label,
    param: Ty<'a>,
    result: Ty<'a>,
}

/// The most parameters that are looked at beyond the arguments. A cyclic type has no last one.
pub(super) const LONGEST: usize = 256;

/// Whether the type of the expression is found without the help of its context.
#[inline]
pub(super) fn is_inferred(expr: &Expr) -> bool {
    match expr.kind {
        E::Var(_) | E::Apply(..) | E::Field(..) | E::Send(..) | E::New(_) => true,
        E::Annotated(..) | E::Coerce(..) => true,
        E::Sequence(_, last) | E::Open(_, last) => deep(|| is_inferred(last)),
        E::If(_, yes, Some(no)) => deep(|| is_inferred(yes) && is_inferred(no)),
        _ => false,
    }
}

fn name(label: Label) -> Option<sigla_syntax::Symbol> {
    if let Label::Named(name) | Label::Optional(name) = label {
        Some(name)
    } else {
        None
    }
}

impl<'a, 's> Rules<'a, 's> {
    /// The arrows that a type is known to start with.
    pub(super) fn known_arrows(&self, ty: Ty<'a>) -> impl Iterator<Item = Arrow<'a>> {
        let known = |ty: Ty<'a>| {
            let label = self.store.arrow_label(self.c.head(ty)?)?;
            Some(Arrow {
                whole: ty,
                label,
                param: self.c.argument(ty, 0)?,
                result: self.c.argument(ty, 1)?,
            })
        };
        std::iter::successors(known(ty), move |arrow| known(arrow.result))
    }

    pub(super) fn guessed_arrow(&self, label: Label, param: Ty<'a>, result: Ty<'a>) -> Ty<'a> {
        self.c
            .apply(self.store.guessed_arrow(label), &[param, result])
    }

    /// Whether a type is known to have no label, however many arguments it is given.
    fn has_no_label(&self, ty: Ty<'a>) -> bool {
        let mut result = ty;
        for arrow in self.known_arrows(ty).take(LONGEST) {
            if arrow.label != Label::None {
                return false;
            }
            result = arrow.result;
        }
        self.c.head(result).is_some()
    }

    /// A full application with no label at all takes the arguments in order.
    fn is_positional(&self, callee: Ty<'a>, args: &[Argument]) -> bool {
        if args.iter().any(|arg| arg.label != Label::None) {
            return false;
        }
        let (mut required, mut result) = (0, callee);
        for arrow in self.known_arrows(callee).take(args.len() + LONGEST) {
            required += usize::from(!matches!(arrow.label, Label::Optional(_)));
            result = arrow.result;
        }
        let Some(head) = self.c.head(result) else {
            self.report.guess();
            return false;
        };
        required == args.len() && self.store.arrow_label(head).is_none()
    }

    pub(super) fn labelled_arguments(
        &'a self,
        callee: Ty<'a>,
        span: Span,
        args: &'a [Argument<'a, 's>],
        ty: Ty<'a>,
    ) -> Co<'a, Vec<Filled>> {
        let c = self.c;
        let args = if self.env.options.nolabels {
            self.classic_arguments(callee, args)
        } else {
            args
        };
        let Distribution {
            slots,
            result,
            links,
        } = self.distribute(callee, span, args);
        let waits = |slot: &Slot<'a>| {
            if let Slot::Omitted(label, param) = *slot {
                Some((label, param))
            } else {
                None
            }
        };
        let partial = slots
            .iter()
            .filter_map(waits)
            .rfold(result, |result, (label, param)| {
                self.arrow(label, param, result)
            });
        if slots.iter().any(|slot| waits(slot).is_some()) {
            self.note_storage(span, Storage::Block);
        }
        let effect = if slots.first().and_then(waits).is_some() {
            c.pure(())
        } else {
            c.effect()
        };
        let parts = c.all(slots.iter().map(|slot| match *slot {
            Slot::Given(term) => term.map(Filled::Given),
            Slot::Omitted(_, param) => self.decode(param).map(Filled::Omitted),
        }));
        links.then(parts).also(c.equal(ty, partial)).also(effect)
    }

    /// If an argument is left out, the function and the others are evaluated now, and the call
    /// waits for it.
    pub(super) fn call(&self, function: Term, filled: Vec<Filled>) -> Term {
        let f = self.f;
        let is_whole = filled.iter().all(|slot| matches!(slot, Filled::Given(_)));
        let mut early = Vec::new();
        let mut later = Vec::new();
        let mut hold = |term: Term| {
            if is_whole {
                return term;
            }
            let var = f.temporary("given'");
            early.push(f.binding(PatternKind::Bind(var), term));
            f.var(var)
        };
        let function = hold(function);
        let args = filled.into_iter().map(|slot| match slot {
            Filled::Given(term) => hold(term),
            Filled::Omitted(ty) => {
                let var = f.temporary("omitted'");
                later.push((var, ty));
                f.var(var)
            }
        });
        let call = f.apply(function, args.collect());
        f.lets(
            early,
            later.into_iter().rfold(call, |body, (var, ty)| {
                f.lambda(ty, f.pattern(PatternKind::Var(var, ty)), body)
            }),
        )
    }

    fn distribute(
        &'a self,
        callee: Ty<'a>,
        span: Span,
        args: &'a [Argument<'a, 's>],
    ) -> Distribution<'a> {
        let c = self.c;
        let positional = self.is_positional(callee, args);
        let mut slots = Vec::new();
        let mut left = std::collections::VecDeque::from_iter(args);
        let mut ty = callee;
        for Arrow {
            label,
            param,
            result,
            ..
        } in self
            .known_arrows(callee)
            .take(args.len() + LONGEST)
            .take_while(|arrow| !c.is_tentative(arrow.whole))
        {
            let optional = matches!(label, Label::Optional(_));
            let position = if positional && !optional {
                Some(0)
            } else {
                left.iter().position(|arg| name(arg.label) == name(label))
            };
            slots.push(match position.and_then(|position| left.remove(position)) {
                Some(arg) if optional && !matches!(arg.label, Label::Optional(_)) => {
                    Slot::Given(self.some(param, arg))
                }
                Some(arg) => Slot::Given(self.pass(param, arg.expr, arg.ty, arg.term)),
                None if optional && left.iter().any(|arg| arg.label == Label::None) => {
                    Slot::Given(self.none(param))
                }
                None => Slot::Omitted(label, param),
            });
            ty = result;
            if left.is_empty() {
                break;
            }
        }
        if !left.is_empty() && c.head(ty).is_none() {
            self.report.guess();
        }
        let result = c.fresh();
        let mut guessed = self.known_arrows(ty).zip(&left);
        if let Some((arrow, arg)) = guessed.find(|(arrow, arg)| arrow.label != arg.label) {
            self.out_of_order(arg, arrow.label, span, args);
            slots.extend(left.iter().map(|arg| Slot::Given(arg.term)));
            return Distribution {
                slots,
                result,
                links: c.pure(()),
            };
        }
        let has_ended = c
            .head(ty)
            .is_some_and(|head| self.store.arrow_label(head).is_none());
        let unexpected = left
            .front()
            .filter(|arg| arg.label != Label::None && !slots.is_empty() && has_ended);
        let mut links = Vec::new();
        let wanted = left.iter().rfold(result, |result, arg| {
            if let Label::Optional(_) = arg.label {
                links.push(c.equal(arg.ty, c.apply(self.store.predefined.option, &[c.fresh()])));
            }
            self.guessed_arrow(arg.label, arg.ty, result)
        });
        match unexpected.and_then(|arg| Some((arg.expr.span, name(arg.label)?))) {
            Some((at, label)) => self.no_such_label(callee, span, args, Ident::new(label, at)),
            None if left.is_empty() || !has_ended => links.push(c.equal(wanted, ty).at(loc(span))),
            // Too many arguments: the mistake shows best on the whole type.
            None if slots.iter().all(|slot| matches!(slot, Slot::Given(_)))
                && slots.len() + left.len() == args.len() =>
            {
                links.push(
                    c.equal(self.applied_to(callee, slots.len(), wanted), callee)
                        .at(loc(span)),
                );
            }
            None => links.push(c.equal(wanted, ty).at(loc(span))),
        }
        slots.extend(left.iter().map(|arg| Slot::Given(arg.term)));
        Distribution {
            slots,
            result,
            links: c.all(links).map(drop),
        }
    }

    /// The first `count` parameters of `callee`, then `rest`.
    fn applied_to(&self, callee: Ty<'a>, count: usize, rest: Ty<'a>) -> Ty<'a> {
        let arrows: Vec<_> = self.known_arrows(callee).take(count).collect();
        arrows.into_iter().rfold(rest, |result, arrow| {
            self.arrow(arrow.label, arrow.param, result)
        })
    }

    fn none(&'a self, option: Ty<'a>) -> Co<'a, Term> {
        self.decode(option)
            .map(move |ty| self.f.construct(ty, "None", None))
    }

    fn some(&'a self, option: Ty<'a>, arg: &Argument<'a, 's>) -> Co<'a, Term> {
        let c = self.c;
        let content = self.c.fresh();
        let value = c
            .equal(option, c.apply(self.store.predefined.option, &[content]))
            .then(self.pass(content, arg.expr, arg.ty, arg.term));
        self.decode(option)
            .and(value)
            .map(move |(ty, value)| self.f.construct(ty, "Some", Some(value)))
    }

    /// A term of type `own` goes where `wanted` is expected. If that is a plain function, and the
    /// term's type starts with optional parameters, they get `None`. That needs one of the two types
    /// to be known to have no label further on.
    pub(super) fn pass(
        &'a self,
        wanted: Ty<'a>,
        expr: &Expr,
        own: Ty<'a>,
        term: Co<'a, Term>,
    ) -> Co<'a, Term> {
        let (c, f, span) = (self.c, self.f, expr.span);
        let plain = move || c.equal(wanted, own).at(loc(span)).then(term);
        if !is_inferred(expr) {
            return plain();
        }
        let has_optional = move || {
            let label = c.head(own).and_then(|head| self.store.arrow_label(head));
            matches!(label, Some(Label::Optional(_)))
        };
        let wants_function = move || c.head(wanted) == Some(self.store.predefined.arrow);
        // The type expected cannot guide a variable, nor can a variable change that type.
        let is_variable = matches!(expr.kind, E::Var(_));
        let with_defaults = move || {
            let was_safe = (!is_variable).then(|| self.has_no_label(wanted));
            let is_safe = move || was_safe.unwrap_or_else(|| self.has_no_label(wanted));
            let defaults = self.inspect(move || {
                if !has_optional() || !wants_function() {
                    return c
                        .equal(wanted, own)
                        .at(loc(span))
                        .then(c.compute(|| (Vec::new(), None)));
                }
                let is_optional = |arrow: &Arrow| matches!(arrow.label, Label::Optional(_));
                let mut arrows: Vec<_> = self
                    .known_arrows(own)
                    .take_while(is_optional)
                    .take(LONGEST)
                    .collect();
                let mut rest = arrows.last().map_or(own, |arrow| arrow.result);
                let is_plain = c
                    .head(rest)
                    .is_none_or(|head| head == self.store.predefined.arrow);
                if !arrows.is_empty() && !(is_plain && (is_safe() || self.has_no_label(rest))) {
                    self.report.guess();
                    arrows.clear();
                    rest = own;
                }
                let param = if arrows.is_empty() {
                    None
                } else {
                    c.argument(wanted, 0)
                };
                let defaults = c.all(arrows.iter().map(|arrow| self.none(arrow.param)));
                c.equal(wanted, rest)
                    .at(loc(span))
                    .then(defaults.and(c.optional(param.map(|param| self.decode(param)))))
            });
            term.and(defaults).map(move |(term, (mut args, param))| {
                let Some(param) = param else { return term };
                let function = f.temporary("given'");
                let argument = f.temporary("omitted'");
                args.push(f.var(argument));
                let expanded = f.lambda(
                    param,
                    f.pattern(PatternKind::Var(argument, param)),
                    f.apply(f.var(function), args),
                );
                f.lets(vec![f.binding(PatternKind::Bind(function), term)], expanded)
            })
        };
        if is_variable {
            return with_defaults();
        }
        self.inspect(move || {
            if wants_function() {
                with_defaults()
            } else {
                plain()
            }
        })
    }

    /// `expr` has the type `wanted`, perhaps after its optional parameters get `None`.
    pub(super) fn argument(&'a self, expr: &'s Expr<'s>, wanted: Ty<'a>) -> Co<'a, Term> {
        self.env
            .discipline
            .argument(self, Part::Other, expr, wanted)
    }

    /// The same for one of the several arguments of a constructor.
    pub(super) fn component(&'a self, expr: &'s Expr<'s>, wanted: Ty<'a>) -> Co<'a, Term> {
        self.env
            .discipline
            .argument(self, Part::Component, expr, wanted)
    }
}
