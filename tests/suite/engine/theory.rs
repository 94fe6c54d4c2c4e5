//! A second theory, through the public trait: two effects that commute,
//! `read(write(e)) = write(read(e))`.

use std::rc::Rc;

use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Sort, Type, Types};
use sigla_constraint::{Cause, Policy};
use sigla_solver::{Collision, Mutation, Node, Options, Solver, Theory, Unifier, View};

// ANCHOR: theory
#[derive(Clone, Copy)]
struct Effects {
    sort: Sort,
    read: Ctor,
    write: Ctor,
}

impl Effects {
    /// How many reads and writes stand before the tail, and the tail.
    fn count(
        &self,
        mutation: &mut Mutation,
        mut node: Node,
    ) -> Result<([usize; 2], Node, View), Collision> {
        let mut counts = [0, 0];
        loop {
            match mutation.view(node)? {
                View::Term(ctor, args) if ctor == self.read || ctor == self.write => {
                    counts[usize::from(ctor == self.write)] += 1;
                    node = args[0];
                }
                tail => return Ok((counts, node, tail)),
            }
        }
    }
}

impl Theory for Effects {
    fn sort(&self) -> Sort {
        self.sort
    }

    /// Each tail takes the effects that only the other side has, before a common rest.
    fn mutate(&self, mutation: &mut Mutation, left: Node, right: Node) -> Result<(), Collision> {
        let left = self.count(mutation, left)?;
        let right = self.count(mutation, right)?;
        let rest = mutation.variable(self.sort);
        for (own, other) in [(&left, &right), (&right, &left)] {
            let lacking = [self.read, self.write]
                .into_iter()
                .zip(0..)
                .flat_map(|(ctor, at)| vec![ctor; other.0[at].saturating_sub(own.0[at])]);
            let extended = lacking
                .into_iter()
                .try_fold(rest, |tail, ctor| mutation.apply(ctor, &[tail]))?;
            if extended != rest && (own.2 == other.2 || matches!(own.2, View::Term(..))) {
                return Err(Collision);
            }
            mutation.equate(own.1, extended)?;
        }
        Ok(())
    }
}
// ANCHOR_END: theory

/// The scheme of `fun x -> if ... then (x : left) else (x : right)`, as that of `x`.
fn infer(sides: impl FnOnce(&Types, Effects, Type) -> [Type; 2]) -> Result<String, Cause> {
    let types = Rc::new(Types::new());
    let sort = types.new_sort();
    let [read, write] =
        ["read", "write"].map(|name| types.declare(Declaration::sorted(name, [sort], sort)));
    let pure = types.declare(Declaration::sorted("pure", [], sort));
    let action = types.declare(Declaration::sorted("action", [sort], Sort::TYPE));
    let effects = Effects { sort, read, write };
    let sides = sides(&types, effects, types.generic(pure))
        .map(|effect| types.apply(action, &[effect]).unwrap());
    let solver = Solver::new(Unifier::new(
        Rc::clone(&types),
        Options::default().theory(effects),
    ));
    let scheme = solver.definition(&(), |c, ()| {
        let mut name = None;
        let constraint = c.generalise(Policy::All, |binders| {
            let x = c.fresh();
            let tails = [(); 2].map(|()| c.exists(sort, c.level()));
            binders.bind(*name.insert(c.def(x)));
            c.all(sides.map(|side| c.equal(x, c.template(side, &tails))))
        });
        c.solve(constraint)
            .map(|_| c.scheme(name.unwrap()).unwrap())
    });
    scheme
        .map(|scheme| types.display(scheme).to_string())
        .map_err(|error| error.failure.cause().clone())
}

fn chain(types: &Types, effects: &[Ctor], tail: Type) -> Type {
    effects
        .iter()
        .rfold(tail, |rest, &effect| types.apply(effect, &[rest]).unwrap())
}

#[test]
fn open_effects_extend_each_other_and_generalise() {
    let found = infer(|types, e, _| {
        [
            chain(types, &[e.read], types.sorted_param(0, e.sort)),
            chain(types, &[e.write], types.sorted_param(1, e.sort)),
        ]
    });
    assert_eq!(found.as_deref(), Ok("action(read(write('a)))"));
}

#[test]
fn effects_commute_through_an_abbreviation_that_keeps_its_name() {
    let found = infer(|types, e, pure| {
        let both = types.declare(Declaration::sorted("both", [], e.sort));
        types
            .define(
                &[(
                    both,
                    Definition::Abbreviation(chain(types, &[e.read, e.write], pure)),
                )],
                Cycles::Guarded,
            )
            .unwrap();
        [types.generic(both), chain(types, &[e.write, e.read], pure)]
    });
    assert_eq!(found.as_deref(), Ok("action(both)"));
}

#[test]
fn different_effects_over_one_tail_clash() {
    for closed in [false, true] {
        let found = infer(|types, e, pure| {
            [e.read, e.write].map(|effect| {
                chain(
                    types,
                    &[effect],
                    if closed {
                        pure
                    } else {
                        types.sorted_param(0, e.sort)
                    },
                )
            })
        });
        assert!(matches!(found, Err(Cause::Clash(..))));
    }
}
