//! A solver that checks one definition again and again.

use std::rc::Rc;

use sigla_abbrev::{Cycles, Sort, Type};
use sigla_constraint::{Cause, Loc, Policy, Solver};
use sigla_solver::{Naming, Options};

use crate::engine::waiting::world::World;
use crate::support;

/// A small limit fails as soon as nodes or types pile up.
fn solver(w: &World) -> Solver {
    let options = Options::default().cycles(Cycles::All).naming(Naming::All);
    w.solver_with(options.node_limit(4_000)).blame_budget(5_000)
}

fn assert_steady(w: &World, recheck: impl Fn()) {
    recheck();
    let types = w.types.count();
    for _ in 0..support::case_count(5_000) {
        recheck();
    }
    assert_eq!(w.types.count(), types);
}

/// It has a signature, a predicate, a cycle, a type with two names, and a mistake.
#[test]
fn rechecking_adds_no_types_and_still_finds_suspects() {
    let w = World::new();
    let solver = solver(&w);
    assert_steady(&w, || {
        solver.definition(&w, |c, w| {
            let (name, constraint) = c.generalise_one(Policy::All, |binders, ty| {
                let rigid = c.apply(binders.rigid("t", Sort::TYPE), &[]);
                binders.assume(w.predicates, w.ord, &[rigid]);
                let (cycle, wrong) = (c.fresh(), c.fresh());
                c.equal(cycle, c.apply(w.arrow, &[rigid, cycle]))
                    .then(c.equal(ty, c.apply(w.twin, &[cycle])))
                    .then(c.equal(ty, c.apply(w.pair, &[cycle, cycle])))
                    .then(w.goals(c).want(w.eq, &[wrong]))
                    .then(c.equal(wrong, rigid))
                    .then(c.equal(wrong, c.constant(w.int)).place(Loc(1), 100, wrong))
                    .then(c.decode(ty))
            });
            let recovered = c.recover(constraint);
            assert_eq!(recovered.errors()[0].suspects[0].loc, Loc(1));
            assert!(recovered.value().is_some() && c.scheme(name).is_some());
        })
    });
}

fn weak_list(w: &World, solver: &Solver) -> Type {
    solver.definition(w, |c, w| {
        let (name, constraint) = c.generalise_one(Policy::None, |binders, ty| {
            binders.rigid("t", Sort::TYPE);
            c.equal(ty, c.apply(w.list, &[c.fresh()]))
                .then(binders.abstraction())
        });
        c.solve(constraint).unwrap().value().unwrap();
        c.scheme(name).unwrap()
    })
}

fn fits(w: &World, solver: &Solver, scheme: Type, element: Type) -> Result<(), Cause> {
    solver.definition(w, |c, w| {
        let outcome = c.solve(c.instance_of(scheme, c.constant(w.apply(w.list, &[element]))));
        outcome
            .map(drop)
            .map_err(|error| error.failure.cause().clone())
    })
}

#[test]
fn a_trial_takes_back_weak_variables_and_binders() {
    let w = World::new();
    let solver = solver(&w);
    let older = weak_list(&w, &solver);
    assert_steady(&w, || {
        for element in [w.int, w.text] {
            let newer = solver.trial(|| {
                assert_eq!(fits(&w, &solver, older, element), Ok(()));
                weak_list(&w, &solver)
            });
            assert_eq!(fits(&w, &solver, newer, element), Err(Cause::Misuse));
        }
    });
}

#[test]
fn a_constant_that_was_listed_as_a_binder_is_not_used_again() {
    let w = World::new();
    let solver = w.solver();
    let binders = [(); 2].map(|()| {
        solver.definition(&(), |c, ()| {
            let constraint = c.generalise(Policy::All, |binders| {
                binders.rigid("t", Sort::TYPE);
                binders.abstraction()
            });
            c.solve(constraint).unwrap().value().unwrap()
        })
    });
    assert_ne!(binders[0], binders[1]);
}

#[test]
fn a_total_budget_of_blame_runs_out() {
    let w = World::new();
    let solver = w.solver().total_blame_budget(200);
    let has_suspects = [(); 100].map(|()| {
        solver.definition(&w, |c, w| {
            let ty = c.constant(w.int);
            let error = c
                .solve(c.equal(ty, c.constant(w.text)).place(Loc(1), 100, ty))
                .err();
            !error.unwrap().suspects.is_empty()
        })
    });
    assert!(has_suspects[0] && !has_suspects[99]);
}

#[test]
fn what_a_definition_owns_is_dropped_when_it_ends() {
    let w = World::new();
    let shared = Rc::new(());
    solver(&w).definition(&shared, |c, shared| {
        let owned = c.owned(vec![Rc::clone(shared)]);
        owned.borrow_mut().push(Rc::clone(shared));
        assert_eq!(Rc::strong_count(shared), 3);
    });
    assert_eq!(Rc::strong_count(&shared), 1);
}
