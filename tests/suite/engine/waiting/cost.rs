//! What waiting costs, in counts of work.

use sigla_abbrev::{Cycles, Declaration, Definition};
use sigla_constraint::{Cause, Co, Constraints, Policy, Stats, Ty};
use sigla_solver::Options;

use super::world::World;

type Build = for<'a> fn(&'a Constraints<'a>, &'a World, usize) -> Co<'a, ()>;

fn work(build: Build, size: usize) -> Stats {
    let w = World::new();
    let solver = w.solver();
    solver.definition(&w, |c, w| {
        let constraint = c.generalise(Policy::All, |_| build(c, w, size));
        c.solve(constraint).unwrap().value().unwrap();
    });
    solver.stats()
}

fn assert_linear(build: Build) {
    let [small, large] = [2_000, 20_000].map(|size| work(build, size).work());
    assert!(
        large <= small * 11 && large <= 20_000 * 40,
        "{small} and {large}"
    );
}

fn unknowns<'a>(c: &'a Constraints<'a>, count: usize) -> &'a [Ty<'a>] {
    c.slice((0..count).map(|_| c.fresh()))
}

/// Each type waits for the one before it, and then equals it. The first is known only at the end.
fn chain<'a>(
    c: &'a Constraints<'a>,
    w: &World,
    links: impl Iterator<Item = &'a [Ty<'a>]>,
    first: Ty<'a>,
) -> Co<'a, ()> {
    let links = links.map(|link| c.wait(link[0], &link[1..], move |_| c.equal(link[0], link[1])));
    c.all(links).then(c.equal(first, c.constant(w.int)))
}

#[test]
fn a_chain_woken_from_either_end_is_linear() {
    assert_linear(|c, w, size| {
        let types = unknowns(c, size);
        chain(c, w, types.windows(2), types[0])
    });
    assert_linear(|c, w, size| {
        let types = unknowns(c, size);
        chain(c, w, types.windows(2).rev(), types[0])
    });
}

#[test]
fn a_chain_that_leaves_its_let_is_linear() {
    assert_linear(|c, w, size| {
        let outer = c.fresh();
        let inner = c.generalise(Policy::All, |_| {
            let types = unknowns(c, size);
            let links = types
                .windows(2)
                .rev()
                .map(|link| c.wait(link[0], &link[1..], move |_| c.equal(link[0], link[1])));
            c.all(links).then(c.equal(types[0], outer))
        });
        inner.then(c.equal(outer, c.constant(w.int)))
    });
}

#[test]
fn sleepers_cost_nothing_in_the_lets_that_follow() {
    assert_linear(|c, w, size| {
        let subject = c.fresh();
        let each =
            (0..size).map(|_| c.generalise(Policy::All, |_| c.wait(subject, &[], |_| c.pure(()))));
        c.all(each).then(c.equal(subject, c.constant(w.int)))
    });
}

#[test]
fn merging_the_variables_of_many_goals_is_linear() {
    assert_linear(|c, w, size| {
        let (goals, types) = (w.goals(c), unknowns(c, size));
        let wanted = c.all(types.iter().map(|&ty| goals.want(w.num, &[ty])));
        let merges = types
            .windows(2)
            .map(|link| c.equal(link[0], link[1]).then(c.inspect(|| c.pure(()))));
        wanted.then(c.all(merges)).map(drop)
    });
}

/// Each merge of two goals makes the next two equal.
#[test]
fn two_equal_paths_of_fields_are_merged_in_linear_work() {
    assert_linear(|c, w, size| {
        let goals = w.goals(c);
        let (_, constraint) = c.generalise_one(Policy::All, |_, root| {
            let paths = [(); 2].map(|()| {
                let types = unknowns(c, size / 2);
                c.equal(types[0], root)
                    .then(c.all(types.windows(2).map(|link| goals.want(w.first, link))))
            });
            c.all(paths).map(drop)
        });
        constraint
    });
}

#[test]
fn a_client_that_never_waits_pays_nothing() {
    let stats = work(
        |c, _, size| {
            c.all(
                unknowns(c, size)
                    .windows(2)
                    .map(|link| c.equal(link[0], link[1])),
            )
            .map(drop)
        },
        100,
    );
    assert_eq!(stats.waits, 0);
}

/// As a tree, each proof would have 2^60 leaves.
#[test]
fn the_proof_for_a_shared_type_is_shared() {
    let of_nodes: Build = |c, w, floors| {
        let floor = |ty, _| c.apply(w.pair, &[c.apply(w.list, &[ty]), c.apply(w.twin, &[ty])]);
        w.goals(c)
            .want(w.eq, &[(0..floors).fold(c.constant(w.int), floor)])
            .map(drop)
    };
    let finished: Build = |c, w, floors| {
        let floor = |ty, _| w.apply(w.pair, &[w.apply(w.list, &[ty]), w.apply(w.twin, &[ty])]);
        w.goals(c)
            .want(w.eq, &[c.constant((0..floors).fold(w.int, floor))])
            .map(drop)
    };
    for build in [of_nodes, finished] {
        assert!(work(build, 60).work() < 60 * 200);
    }
}

#[test]
fn waking_expands_no_abbreviation() {
    let w = World::new();
    let solver = w.solver();
    let alias = w.types.declare(Declaration::new("alias", 0));
    let body = Definition::Abbreviation(w.apply(w.twin, &[w.int]));
    w.types.define(&[(alias, body)], Cycles::Guarded).unwrap();
    let head = solver.definition(&w, |c, w| {
        let subject = c.fresh();
        let waiting = c.wait(subject, &[], |head| c.pure(head));
        c.solve(waiting.also(c.equal(subject, c.apply(alias, &[]))))
            .unwrap()
            .value()
            .map(|head| head == w.pair)
    });
    assert_eq!((head, solver.stats().expansions), (Some(true), 0));
}

fn descend<'a>(c: &'a Constraints<'a>, ty: Ty<'a>) -> Co<'a, ()> {
    c.wait(ty, &[], move |_| {
        c.argument(ty, 0)
            .map_or(c.pure(()), |inner| descend(c, inner))
    })
}

#[test]
fn a_search_down_a_cyclic_type_ends_in_an_error() {
    for cycles in [Cycles::Guarded, Cycles::All] {
        for has_goal in [false, true] {
            let w = World::new();
            let solver = w.solver_with(Options::default().cycles(cycles));
            let errors = solver.definition(&w, |c, w| {
                let ty = c.fresh();
                let search = match has_goal {
                    true => w.goals(c).want(w.eq, &[ty]).map(drop),
                    false => descend(c, ty),
                };
                let recovered = c.recover(search.then(c.equal(ty, c.apply(w.list, &[ty]))));
                recovered.value();
                recovered.errors().to_vec()
            });
            let is_endless = cycles == Cycles::All && !has_goal;
            match errors[0].failure.cause() {
                Cause::Limit => assert!(is_endless),
                cause => assert!(matches!(cause, Cause::Cycle(_)) && !is_endless),
            }
        }
    }
}
