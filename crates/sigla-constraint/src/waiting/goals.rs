//! Goals: predicates that must hold, with evidence of the client's type.

use std::cell::{Cell, RefCell};

use sigla_abbrev::{Class, Ctor, Shape, Sort, Type, deep};

use super::proofs::{Prover, Source};
use super::{Choice, Goal, Instances, Predicates, Request, Requested, Stuck};
use crate::tree::{Raw, Tree, TyShape};
use crate::{Cause, Co, Constraints, Name, Ty};

/// One use of a qualified scheme.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instance<E> {
    /// A type for each quantifier.
    pub witnesses: Vec<Type>,
    /// Evidence for each predicate.
    pub evidence: Vec<E>,
}

/// Builds the constraints that involve predicates. Make one for a definition, with
/// [`Constraints::goals`].
pub struct Goals<'a, E>(&'a Prove<'a, E>);

impl<E> Clone for Goals<'_, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Goals<'_, E> {}

struct Prove<'a, E> {
    c: &'a Constraints<'a>,
    predicates: Predicates,
    instances: &'a dyn Instances<'a, Evidence = E>,
    slots: &'a RefCell<Vec<Slot<'a, E>>>,
}

struct Slot<'a, E> {
    recipe: Option<&'a dyn Fn() -> E>,
    is_lost: &'a Cell<bool>,
    computed: Option<E>,
}

impl<'a> Constraints<'a> {
    /// The goals of this definition, which `instances` proves.
    pub fn goals<I: Instances<'a>>(
        &'a self,
        predicates: Predicates,
        instances: &'a I,
    ) -> Goals<'a, I::Evidence> {
        let prove = self.alloc(Prove {
            c: self,
            predicates,
            instances,
            slots: self.owned(Vec::new()),
        });
        Goals(prove)
    }
}

impl<'a, E: Clone + 'a> Goals<'a, E> {
    /// The builder of the other constraints.
    pub fn constraints(self) -> &'a Constraints<'a> {
        self.0.c
    }

    /// The predicate `class(args)` holds. The goal sleeps until its first argument has a head.
    pub fn want(self, class: Ctor, args: &[Ty<'a>]) -> Co<'a, E> {
        let Prove { c, predicates, .. } = *self.0;
        let types = c.solver.types();
        let is_class =
            types.result_sort(class) == predicates.sort() && types.class(class) == Class::Primitive;
        if !is_class || args.is_empty() {
            return c.fail_with(Cause::Misuse.into(), None);
        }
        if let Err(error) = types.check_signature(class, args.iter().map(|arg| arg.sort(types))) {
            return c.fail_with(error.into(), None);
        }
        let slot = c.alloc(Cell::new(usize::MAX));
        let request = c.alloc(Request {
            types: c.slice(args.iter().copied()),
            purpose: Requested::Goal {
                class,
                prover: self.0,
                slot,
            },
        });
        c.co(c.alloc(Tree::Wait(request)), move || {
            self.0.evidence(slot.get())
        })
    }

    /// Like [`Constraints::instance`], for a name whose scheme may have predicates. Each becomes a
    /// goal. A recursive use, within the name's own `let`, gets that `let`'s assumptions.
    pub fn instance(self, name: Name<'a>, expected: Ty<'a>) -> Co<'a, Instance<E>> {
        let Prove { c, instances, .. } = *self.0;
        c.chosen_later(Tree::Unfold, move || match name.0.scheme.get() {
            Some(scheme) if self.is_qualified(scheme) => {
                c.inherit_hole(name, expected);
                self.qualified_instance(scheme, expected)
            }
            _ => c.instance(name, expected).map(move |witnesses| {
                let assumed = name
                    .0
                    .binder
                    .get()
                    .map_or(&[][..], |data| data.assumed.get());
                let evidence = assumed.iter().map(|each| instances.assumed(each.number));
                Instance {
                    witnesses,
                    evidence: evidence.collect(),
                }
            }),
        })
    }

    /// Like [`Constraints::instance_of`], for a scheme that may be [qualified](Predicates::qualify).
    pub fn instance_of(self, scheme: Type, expected: Ty<'a>) -> Co<'a, Instance<E>> {
        let c = self.0.c;
        if self.is_qualified(scheme) && c.admits(scheme) {
            return self.qualified_instance(scheme, expected);
        }
        c.instance_of(scheme, expected).map(|witnesses| Instance {
            witnesses,
            evidence: Vec::new(),
        })
    }

    fn is_qualified(self, scheme: Type) -> bool {
        let (context, _) = self.0.predicates.split(self.0.c.solver.types(), scheme);
        !context.is_empty()
    }

    fn qualified_instance(self, scheme: Type, expected: Ty<'a>) -> Co<'a, Instance<E>> {
        let c = self.0.c;
        let types = c.solver.types();
        let unknown = |param: Option<Type>| {
            let sort = param.map_or(Sort::TYPE, |param| types.sort(param));
            c.exists(sort, c.level())
        };
        let params = c.slice(types.params_of(scheme).into_iter().map(unknown));
        let copy = |ty: Type| c.ty(TyShape::Template(ty, &params[..types.params_needed(ty)]));
        let want = |&predicate: &Type| match types.shape(types.expand_head(predicate)) {
            Shape::Apply(class, args) => {
                let args: Vec<Ty> = args.iter().copied().map(copy).collect();
                self.want(class, &args)
            }
            _ => c.fail_with(Cause::Misuse.into(), None),
        };
        let (context, body) = self.0.predicates.split(types, scheme);
        c.equal(expected, copy(body))
            .then(c.all(params.iter().map(|&param| c.decode(param))))
            .and(c.all(context.iter().map(want)))
            .map(|(witnesses, evidence)| Instance {
                witnesses,
                evidence,
            })
    }
}

impl<'a, E: Clone> Prove<'a, E> {
    fn evidence(&self, slot: usize) -> E {
        let recipe = match self.slots.borrow().get(slot) {
            Some(Slot {
                computed: Some(known),
                ..
            }) => return known.clone(),
            Some(slot) if !slot.is_lost.get() => slot.recipe,
            _ => None,
        };
        let Some(recipe) = recipe else {
            return self.instances.missing();
        };
        let evidence = deep(recipe);
        self.slots.borrow_mut()[slot].computed = Some(evidence.clone());
        evidence
    }

    fn source(&'a self, source: Source) -> Co<'a, E> {
        self.c.compute(move || match source {
            Source::Slot(slot) => self.evidence(slot),
            Source::Assumption(number) => self.instances.assumed(number),
        })
    }

    fn fill(&self, slot: usize, proof: Co<'a, E>) -> Raw<'a> {
        self.slots.borrow_mut()[slot].recipe = proof.value;
        proof.raw
    }
}

impl<'a, E: Clone> Prover<'a> for Prove<'a, E> {
    fn predicates(&self) -> Predicates {
        self.predicates
    }

    fn new_slot(&self) -> (usize, &'a Cell<bool>) {
        let is_lost = self.c.alloc(Cell::new(false));
        let mut slots = self.slots.borrow_mut();
        slots.push(Slot {
            recipe: None,
            is_lost,
            computed: None,
        });
        (slots.len() - 1, is_lost)
    }

    fn resolve(&'a self, slot: usize, goal: Goal<'a>, head: Ctor) -> Raw<'a> {
        self.fill(slot, self.instances.resolve(Goals(self), goal, head))
    }

    fn derive(
        &'a self,
        slot: usize,
        wanted: Goal<'a>,
        known: Goal<'a>,
        from: Source,
    ) -> Option<Raw<'a>> {
        let proof = self
            .instances
            .derive(self.c, wanted, known, self.source(from))?;
        Some(self.fill(slot, proof))
    }

    fn reuse(&'a self, slot: usize, from: Source) {
        self.fill(slot, self.source(from));
    }

    fn choose(&self, stuck: &Stuck<'a>) -> Choice<'a> {
        self.instances.choose(self.c, stuck)
    }
}
