//! Random conjunctions, solved in several orders.

use fastrand::Rng;
use sigla_abbrev::{Ctor, Type};
use sigla_constraint::{Co, Constraints, Goals, Policy, Solver, Ty};

use super::oracle::{Scheme, Tree};
use super::world::{Evidence, World};
use crate::support;

/// The first few are in the type of the name; the others are ambiguous unless those determine them.
const VARIABLES: usize = 7;
const VISIBLE: usize = 3;

/// The types are templates over the variables.
#[derive(Clone, Debug)]
enum Conjunct {
    Equal(Type, Type),
    Project(Type, Type),
    /// Waits for the first, whose default is `text`. The second is then `int`.
    Defaulted(Type, Type),
    Goal(Ctor, Vec<Type>),
    /// In a `let` of its own.
    Inner(Vec<Conjunct>),
}

fn conjunct(rng: &mut Rng, w: &World) -> Conjunct {
    let [a, b, c] = [(); 3].map(|()| w.types.param(rng.usize(..VARIABLES)));
    match rng.u32(..16) {
        0 => Conjunct::Equal(a, b),
        1 => Conjunct::Equal(a, if rng.bool() { w.int } else { w.text }),
        2 | 3 => Conjunct::Equal(a, w.apply(w.list, &[b])),
        4 => Conjunct::Equal(w.apply(w.pair, &[b, c]), a),
        5 => Conjunct::Equal(a, w.apply(w.twin, &[b])),
        6 | 7 => Conjunct::Project(a, b),
        8 => Conjunct::Defaulted(a, b),
        9..11 => Conjunct::Goal(w.first, vec![a, b]),
        11..14 => Conjunct::Goal(rng.choice([w.eq, w.ord, w.num]).unwrap(), vec![a]),
        _ => Conjunct::Inner(vec![conjunct(rng, w), conjunct(rng, w)]),
    }
}

fn shuffle(rng: &mut Rng, conjuncts: &mut [Conjunct]) {
    rng.shuffle(conjuncts);
    for conjunct in conjuncts {
        if let Conjunct::Inner(inner) = conjunct {
            shuffle(rng, inner);
        }
    }
}

fn build<'a>(
    w: &'a World,
    goals: Goals<'a, Evidence>,
    variables: &[Ty<'a>],
    all: &[Conjunct],
) -> Co<'a, ()> {
    let c: &Constraints = goals.constraints();
    let ty = |template: &Type| c.template(*template, variables);
    let each = all.iter().map(|conjunct| match conjunct {
        Conjunct::Equal(one, other) => c.equal(ty(one), ty(other)),
        Conjunct::Project(whole, part) => w.project(c, ty(whole), ty(part)),
        Conjunct::Defaulted(subject, other) => {
            let other = ty(other);
            c.wait_or(ty(subject), &[other], c.constant(w.text), move |_| {
                c.equal(other, c.constant(w.int))
            })
        }
        Conjunct::Goal(class, args) => goals
            .want(*class, &Vec::from_iter(args.iter().map(ty)))
            .map(drop),
        Conjunct::Inner(inner) => c.generalise(Policy::All, |_| build(w, goals, variables, inner)),
    });
    c.all(each).map(drop)
}

fn solution(w: &World, solver: &Solver, conjuncts: &[Conjunct]) -> Option<(Vec<Tree>, Tree)> {
    solver.definition(&(w, conjuncts), |c, &(w, conjuncts)| {
        let (name, constraint) = c.generalise_one(Policy::All, |_, whole| {
            let variables = [(); VARIABLES].map(|()| c.fresh());
            let visible = variables[..VISIBLE]
                .iter()
                .copied()
                .reduce(|rest, ty| c.apply(w.arrow, &[ty, rest]));
            c.equal(whole, visible.unwrap())
                .then(build(w, w.goals(c), &variables, conjuncts))
        });
        c.solve(constraint).ok()?.value()?;
        // A variable that a waiting constraint has held stays weak. All such are alike here.
        let scheme = w.types.rewrite(c.scheme(name)?, &mut |part| {
            (w.head(part).is_none() && w.types.has_vars(part))
                .then(|| w.apply(w.arrow, &[w.text; 2]))
        });
        Some(Scheme::of(w, scheme).canonical())
    })
}

#[test]
fn the_order_of_conjuncts_does_not_change_the_solution() {
    let w = World::new();
    let solver = w.solver().blame_budget(0);
    let count = support::case_count(20_000);
    let mut solved = 0;
    for seed in support::seeds(count) {
        let rng = &mut Rng::with_seed(seed);
        let mut conjuncts: Vec<Conjunct> =
            (0..rng.usize(2..8)).map(|_| conjunct(rng, &w)).collect();
        let first = solver.trial(|| solution(&w, &solver, &conjuncts));
        solved += u64::from(first.is_some());
        for _ in 0..5 {
            shuffle(rng, &mut conjuncts);
            let again = solver.trial(|| solution(&w, &solver, &conjuncts));
            assert_eq!(again, first, "seed {seed}: {conjuncts:?}");
        }
    }
    println!("of {count}: {solved} solved");
    assert!(solved >= count / 10);
}
