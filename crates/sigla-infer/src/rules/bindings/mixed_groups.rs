//! A `let rec` in which some names have `'a. t` and others do not:
//!
//! ```text
//! let rec f : 'a. 'a list -> int = fun l -> g l and g l = List.length l
//! ```
//!
//! `g` is monomorphic within the group, so its type holds the `'a` of `f`, which therefore cannot be
//! rigid in the right side of `f` alone. As in OCaml it is an unknown, and must turn out to be
//! general once the whole group is. In System F each name is abstracted on its own over all the
//! variables of the group, and a recursive use passes them on.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Shape, Type};
use sigla_constraint::{Co, Let, Name, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Bindings, Expr};
use sigla_systemf::{self as f, Binder, PatternKind, Term};

use super::{Definitions, Left, LeftType};
use crate::diagnostic::Code;
use crate::rules::Rules;
use crate::rules::annotations::Quantified;

/// The type arguments of the recursive uses of each name.
#[derive(Default)]
pub(in crate::rules) struct PassedBinders(HashMap<f::Var, Vec<f::Ty>>);

/// The right side of a name with `'a. t`.
#[derive(Clone, Copy)]
pub(super) struct Claim<'a> {
    quantified: Quantified<'a>,
    /// An unknown for each quantifier that occurs.
    unknowns: &'a [Ty<'a>],
    /// The group generalises it, and so the unknowns.
    witness: Name<'a>,
    span: Span,
}

/// Whether the group needs these rules. A `type a.` is rigid in OCaml too.
pub(super) fn is_mixed(lefts: &[Left]) -> bool {
    let mut has_plain = false;
    let mut has_quantified = false;
    for left in lefts {
        match left.ty {
            LeftType::Plain(_) => has_plain = true,
            LeftType::Quantified(quantified) => has_quantified |= is_claim(quantified),
        }
    }
    has_plain && has_quantified
}

fn is_claim(quantified: Quantified) -> bool {
    !quantified.own.is_empty() && quantified.own.iter().all(|own| own.binding.is_none())
}

impl<'a, 's> Rules<'a, 's> {
    /// The inside of the group's `let`, and the claim of each binding that makes one.
    pub(super) fn mixed_group(
        &'a self,
        group: &'s Bindings<'s>,
        lefts: &[Left<'a>],
        locals: &'a [u32],
        binders: &mut Let<'a>,
    ) -> (&'a [Option<Claim<'a>>], Co<'a, Definitions>) {
        let c = self.c;
        let mut claims = Vec::new();
        let mut rights = Vec::new();
        for (binding, left) in group.bindings.iter().zip(lefts) {
            let (claim, term) = match left.ty {
                LeftType::Quantified(quantified) if is_claim(quantified) => {
                    let (claim, term) = self.claim(quantified, &binding.value, binders);
                    (Some(claim), term)
                }
                _ => (None, self.right_side(binding, left, binders)),
            };
            claims.push(claim);
            rights.push(self.claimed_binders(claim).and(term));
        }
        let abstraction = self.abstraction(binders).map(move |binders| {
            self.pass_binders_on(locals, &binders);
            binders
        });
        let patterns = c.all(lefts.iter().map(|left| left.pattern));
        let whole = abstraction.and(patterns.and(c.all(rights)));
        let definitions = whole.map(move |(binders, (patterns, rights))| {
            let each = patterns.into_iter().zip(rights);
            let sides = each
                .map(|(pattern, (own, term))| {
                    self.abstracted_definition(&binders, own, (pattern, term))
                })
                .unzip();
            (binders, sides)
        });
        (c.slice(claims), definitions)
    }

    fn claim(
        &'a self,
        quantified: Quantified<'a>,
        value: &'s Expr<'s>,
        binders: &mut Let<'a>,
    ) -> (Claim<'a>, Co<'a, Term>) {
        let c = self.c;
        let (ty, unknowns) = self.with_unknowns(quantified);
        let witness = c.def(ty);
        binders.bind(witness);
        let claim = Claim {
            quantified,
            unknowns: c.slice(unknowns),
            witness,
            span: value.span,
        };
        (claim, binders.bound_term(ty, self.argument(value, ty)))
    }

    /// Once the group is generalised: the unknowns are distinct quantifiers, and not in the rest of
    /// the annotation.
    pub(super) fn check_claim(&'a self, claim: Claim<'a>) -> Co<'a, ()> {
        let (c, types) = (self.c, &self.store.types);
        self.inspect(move || {
            let mut free: HashSet<Type> = c
                .solved_quantifiers(claim.witness)
                .all
                .into_iter()
                .collect();
            for &outer in claim.quantified.args.iter().flatten() {
                types.walk(c.show(outer), |part| {
                    free.remove(&part);
                    types.has_vars(part)
                });
            }
            let used = claim
                .quantified
                .own
                .iter()
                .filter(|own| own.param.is_some());
            for (own, &unknown) in used.zip(claim.unknowns) {
                let solution = types.expand_head(c.show(unknown));
                if !free.remove(&solution)
                    && !self.is_phantom_in(claim.quantified.template, own.param)
                {
                    let name = own.name.map_or("any", |name| self.text(name));
                    let message =
                        format!("this is not general enough: `'{name}` must stand for any type");
                    self.report.error(Code::Polymorphism, claim.span, message);
                    break;
                }
            }
            c.pure(())
        })
    }

    /// Whether a parameter is absent from the full expansion of `ty`.
    fn is_phantom_in(&self, ty: Type, param: Option<usize>) -> bool {
        let types = &self.store.types;
        let mut pending = vec![ty];
        let mut seen = HashSet::new();
        while let Some(part) = pending.pop() {
            match types.shape(part) {
                Shape::Param(index) if Some(index) == param => return false,
                Shape::Apply(ctor, args) if seen.insert(part) => {
                    let used = args
                        .iter()
                        .zip(types.usages(ctor))
                        .filter(|(_, usage)| !usage.is_phantom());
                    pending.extend(used.map(|(&arg, _)| arg));
                }
                _ => {}
            }
        }
        true
    }

    /// No constraint; the value has the System F variables of a claim's unknowns.
    fn claimed_binders(&'a self, claim: Option<Claim<'a>>) -> Co<'a, Vec<Binder>> {
        let unknowns = claim.map_or(&[][..], |claim| claim.unknowns);
        self.c.all(unknowns.iter().map(|&unknown| {
            self.decode(unknown)
                .map(move |ty| match self.f.as_variable(ty) {
                    Some(var) => Binder::new(var, None),
                    None => self.unused_binder(),
                })
        }))
    }

    fn unused_binder(&self) -> Binder {
        Binder::new(self.f.program().types_mut().new_var(), None)
    }

    /// From now until the group's code is finished, a use of one of its names passes the binders on.
    fn pass_binders_on(&self, locals: &[u32], binders: &[Binder]) {
        let mut program = self.f.program();
        let args: Vec<f::Ty> = binders
            .iter()
            .map(|binder| program.types_mut().var(binder.var))
            .collect();
        let vars = locals
            .iter()
            .map(|&index| (self.local(index).var, args.clone()));
        self.state.passed_binders.borrow_mut().0.extend(vars);
    }

    /// A use of a variable of this definition, before it is applied to the witnesses of its scheme.
    #[inline]
    pub(in crate::rules) fn local_term(&self, var: f::Var) -> Term {
        let passed = self.state.passed_binders.if_used();
        let args = passed.and_then(|passed| passed.0.get(&var).cloned());
        self.f.ty_app(self.f.var(var), args.unwrap_or_default())
    }

    /// One definition of the group, abstracted over `binders` and then over its `own` quantifiers.
    fn abstracted_definition(
        &self,
        binders: &[Binder],
        own: Vec<Binder>,
        (pattern, term): (f::Pattern, Term),
    ) -> (f::Pattern, Term) {
        let f = self.f;
        let PatternKind::Var(var, ty) = *f.program().pattern(pattern) else {
            return (pattern, term);
        };
        self.state.passed_binders.borrow_mut().0.remove(&var);
        let outer = binders.iter().map(|&binder| {
            if own.contains(&binder) {
                self.unused_binder()
            } else {
                binder
            }
        });
        let outer: Vec<Binder> = outer.collect();
        let scheme = f.program().types_mut().forall(binders, ty);
        (
            f.pattern(PatternKind::Var(var, scheme)),
            f.ty_abs(outer, f.ty_abs(own, term)),
        )
    }
}
