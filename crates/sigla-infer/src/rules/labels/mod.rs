//! Applications where labels may matter. They follow what is known of the function's type when the
//! solver gets there.
//!
//! Applying a function of unknown type makes *guessed* arrows. Until such an arrow meets one that a
//! function or an annotation states, its arguments must come in its order and with its label.

mod classic;
mod errors;
mod optional;

use std::collections::VecDeque;

use sigla_abbrev::deep;
use sigla_constraint::{Co, Ty};
use sigla_resolve::Storage;
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ExprKind as E, Ident, Label};
use sigla_systemf::{self as f, PatternKind, Term};

use super::Rules;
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

#[derive(Clone, Copy)]
struct Call<'a, 's> {
    callee: Ty<'a>,
    /// That of the callee.
    span: Span,
    args: &'a [Argument<'a, 's>],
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
        } = self.distribute(Call { callee, span, args });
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

    fn distribute(&'a self, call: Call<'a, 's>) -> Distribution<'a> {
        let c = self.c;
        let mut left = VecDeque::from_iter(call.args);
        let (mut slots, rest) = self.fill_known(call, &mut left);
        if !left.is_empty() && c.head(rest).is_none() {
            self.report.guess();
        }
        let left: &[&Argument] = left.make_contiguous();
        let result = c.fresh();
        let mut guessed = self.known_arrows(rest).zip(left);
        let links = match guessed.find(|(arrow, arg)| arrow.label != arg.label) {
            Some((arrow, arg)) => {
                self.out_of_order(arg, arrow.label, call.span, call.args);
                c.pure(())
            }
            None => self.leftovers(call, &slots, left, rest, result),
        };
        slots.extend(left.iter().map(|arg| Slot::Given(arg.term)));
        Distribution {
            slots,
            result,
            links,
        }
    }

    /// Fills the parameters that the callee is known to have, until no argument is left. Returns the type
    /// after them too.
    fn fill_known(
        &'a self,
        call: Call<'a, 's>,
        left: &mut VecDeque<&'a Argument<'a, 's>>,
    ) -> (Vec<Slot<'a>>, Ty<'a>) {
        let positional = self.is_positional(call.callee, call.args);
        let mut slots = Vec::new();
        let mut rest = call.callee;
        let arrows = self
            .known_arrows(call.callee)
            .take(call.args.len() + LONGEST);
        for Arrow {
            label,
            param,
            result,
            ..
        } in arrows.take_while(|arrow| !self.c.is_tentative(arrow.whole))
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
            rest = result;
            if left.is_empty() {
                break;
            }
        }
        (slots, rest)
    }

    /// `rest`, the type after the slots, is a function from the arguments that are left to `result`.
    fn leftovers(
        &'a self,
        call: Call<'a, 's>,
        slots: &[Slot<'a>],
        left: &[&Argument<'a, 's>],
        rest: Ty<'a>,
        result: Ty<'a>,
    ) -> Co<'a, ()> {
        let c = self.c;
        let Call { callee, span, args } = call;
        let mut links = Vec::new();
        let mut wanted = result;
        for arg in left.iter().rev() {
            if let Label::Optional(_) = arg.label {
                links.push(c.equal(arg.ty, c.apply(self.store.predefined.option, &[c.fresh()])));
            }
            wanted = self.guessed_arrow(arg.label, arg.ty, wanted);
        }
        let has_ended = c
            .head(rest)
            .is_some_and(|head| self.store.arrow_label(head).is_none());
        let has_too_many = has_ended && !left.is_empty();
        let is_in_order = || {
            slots.iter().all(|slot| matches!(slot, Slot::Given(_)))
                && slots.len() + left.len() == args.len()
        };
        if has_too_many
            && !slots.is_empty()
            && let Some(label) = name(left[0].label)
        {
            self.no_such_label(callee, span, args, Ident::new(label, left[0].expr.span));
        } else if has_too_many && is_in_order() {
            // The mistake shows best on the whole type.
            links.push(
                c.equal(self.applied_to(callee, slots.len(), wanted), callee)
                    .at(loc(span)),
            );
        } else {
            links.push(c.equal(wanted, rest).at(loc(span)));
        }
        c.all(links).map(drop)
    }

    /// The first `count` parameters of `callee`, then `rest`.
    fn applied_to(&self, callee: Ty<'a>, count: usize, rest: Ty<'a>) -> Ty<'a> {
        let arrows: Vec<_> = self.known_arrows(callee).take(count).collect();
        arrows.into_iter().rfold(rest, |result, arrow| {
            self.arrow(arrow.label, arrow.param, result)
        })
    }

    /// The arguments of a call, each at a type of its own.
    #[inline]
    pub(super) fn arguments(&'a self, written: &'s [(Label, Expr<'s>)]) -> &'a [Argument<'a, 's>] {
        self.c.slice(written.iter().map(|(label, expr)| {
            let ty = self.c.fresh();
            Argument {
                label: *label,
                expr,
                ty,
                term: self.expr(expr, ty),
                may_have_optionals: is_inferred(expr),
            }
        }))
    }
}
