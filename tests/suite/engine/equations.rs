//! Local equations and rows of tags, through the engine's public API and with no OCaml.

use std::rc::Rc;

use sigla_abbrev::{Declaration, Sort, Type, Types};
use sigla_constraint::{Backend, Cause, Co, Constraints, Policy, Purpose, Refinement, Solver, Ty};
use sigla_solver::{Bounds, Options, Tag, Tags, Unifier};

// ANCHOR: case
/// The defaults: only a rigid variable can get an equation, and every constructor is injective.
struct Plain;

impl Refinement for Plain {}

/// One case of a match. Its pattern shows that `index` is `found`, and `body` must give `result`.
fn case<'a>(
    c: &'a Constraints<'a>,
    [index, found]: [Ty<'a>; 2],
    result: Ty<'a>,
    body: impl FnOnce(Ty<'a>) -> Co<'a, ()>,
) -> Co<'a, ()> {
    c.scoped(|| {
        let own = c.fresh();
        let copy = c.inspect(move || c.equal(own, c.detached(result)));
        copy.then(c.assume(index, found, &Plain)).then(body(own))
    })
}
// ANCHOR_END: case

/// Solves a constraint over a rigid `a` and the types `int` and `bool`, each of which it can build anew.
fn solve(
    constraint: impl for<'a> Fn(&'a Constraints<'a>, [Type; 3]) -> Co<'a, ()>,
) -> Result<(), Cause> {
    let types = Rc::new(Types::new());
    let [int, bool] =
        ["int", "bool"].map(|name| types.generic(types.declare(Declaration::new(name, 0))));
    let solver = Solver::new(Unifier::new(Rc::clone(&types), Options::default()));
    solver.definition(&(), |c, ()| {
        let whole = c.generalise(Policy::None, |binders| {
            constraint(
                c,
                [types.generic(binders.rigid("a", Sort::TYPE)), int, bool],
            )
        });
        c.solve(whole)
            .map(drop)
            .map_err(|error| error.failure.cause().clone())
    })
}

#[test]
fn each_case_has_its_own_equation() {
    let outcome = solve(|c, [a, int, bool]| {
        let result = c.constant(a);
        let each = [int, bool].map(|ty| {
            case(c, [a, ty].map(|ty| c.constant(ty)), result, |own| {
                c.equal(own, c.constant(ty))
            })
        });
        c.all(each).map(drop)
    });
    assert_eq!(outcome, Ok(()));
}

#[test]
fn an_equation_ends_with_its_scope() {
    let outcome = solve(|c, [a, int, _]| {
        let first = case(c, [a, int].map(|ty| c.constant(ty)), c.constant(a), |_| {
            c.pure(())
        });
        first.then(c.equal(c.constant(a), c.constant(int)))
    });
    assert!(matches!(outcome, Err(Cause::Clash(..))), "{outcome:?}");
}

#[test]
fn an_outer_unknown_cannot_be_both_sides() {
    let outcome = solve(|c, [a, int, _]| {
        case(c, [a, int].map(|ty| c.constant(ty)), c.fresh(), |own| {
            c.equal(own, c.constant(a))
                .then(c.equal(own, c.constant(int)))
        })
    });
    assert!(matches!(outcome, Err(Cause::Ambivalent(..))), "{outcome:?}");
}

#[test]
fn different_constants_are_not_assumed_equal() {
    let outcome = solve(|c, [a, int, bool]| {
        case(
            c,
            [int, bool].map(|ty| c.constant(ty)),
            c.constant(a),
            |_| c.pure(()),
        )
    });
    assert!(matches!(outcome, Err(Cause::Clash(..))), "{outcome:?}");
}

/// What is left of two bounds on one row, each a list of tags and whether it is an upper one: the
/// tags, each with whether it is present.
fn meet(sides: [(&[&str], bool); 2]) -> Option<Vec<(String, bool)>> {
    let types = Rc::new(Types::new());
    // ANCHOR: tags
    let tags = Tags::new(&types);
    let mut unifier = Unifier::new(Rc::clone(&types), Options::default().theory(tags));
    let [one, other] = sides.map(|(names, is_upper_bound)| {
        let bounds = Bounds {
            tags: Vec::from_iter(
                names
                    .iter()
                    .map(|name| Tag::new(types.label(name), !is_upper_bound, None)),
            ),
            is_closed: is_upper_bound,
            tail: Some(unifier.variable(tags.sort(), unifier.level())),
        };
        tags.row(&types, bounds, |ctor, args| {
            unifier.apply(ctor, args).unwrap()
        })
    });
    unifier.unify(one, other).ok()?;
    let met = tags.bounds(&types, unifier.decode(one, Purpose::Show))?;
    // ANCHOR_END: tags
    Some(
        met.tags
            .iter()
            .map(|tag| (types.label_text(tag.label).to_string(), tag.is_present))
            .collect(),
    )
}

#[test]
fn bounds_on_tags_tighten() {
    let expect = |tags: &[(&str, bool)]| {
        Some(
            tags.iter()
                .map(|&(name, is_present)| (name.to_string(), is_present))
                .collect(),
        )
    };
    assert_eq!(
        meet([(&["A"], false), (&["B"], false)]),
        expect(&[("A", true), ("B", true)])
    );
    assert_eq!(
        meet([(&["A", "B"], true), (&["B", "C"], true)]),
        expect(&[("B", false)])
    );
    assert_eq!(
        meet([(&["A", "B"], true), (&["A"], false)]),
        expect(&[("A", true), ("B", false)])
    );
    assert_eq!(meet([(&["A"], true), (&["B"], false)]), None);
}
