//! A solve that recovers, in the engine and in the OCaml front end.

use sigla::Session;
use sigla_abbrev::Sort;
use sigla_constraint::{Cause, Co, Constraints, Error, Loc, Policy, Solver, Ty};

use crate::engine::waiting::world::{NoInstance, World};
use crate::support;

fn phrase<'a>(
    c: &'a Constraints<'a>,
    loc: u64,
    cost: u32,
    ty: Ty<'a>,
    rule: Co<'a, ()>,
) -> Co<'a, String> {
    rule.also(c.note(Loc(loc), ty))
        .map(|()| "code".to_string())
        .place(Loc(loc), cost, ty)
        .or_hole(|inner| format!("hole({})", inner.unwrap_or_default()))
}

/// Twelve independent mistakes. Returns the errors, and how many holes the value has.
fn twelve(solver: Solver, w: &World) -> (Vec<Error>, usize) {
    solver.definition(w, |c, w| {
        let (name, constraint) = c.generalise_one(Policy::All, |_, whole| {
            let each = (0..12).map(|loc| {
                let ty = c.fresh();
                c.equal(ty, c.constant(w.int)).then(phrase(
                    c,
                    loc,
                    100,
                    ty,
                    c.equal(ty, c.constant(w.text)),
                ))
            });
            c.all(each)
                .also(c.equal(whole, c.apply(w.list, &[c.fresh()])))
        });
        let recovered = c.recover(constraint);
        assert_eq!(w.print(c.scheme(name).unwrap()), "list(a)");
        assert_eq!(c.take_notes().len(), 12);
        let holes = recovered
            .value()
            .unwrap()
            .into_iter()
            .filter(|code| code == "hole(code)");
        (recovered.errors().to_vec(), holes.count())
    })
}

#[test]
fn the_client_sets_the_cap_and_every_error_is_a_hole() {
    let w = World::new();
    for (limit, reported) in [(0, 1), (8, 8), (100, 12)] {
        let (errors, holes) = twelve(w.solver().error_limit(limit), &w);
        assert_eq!((errors.len(), holes), (reported, 12));
        assert!(
            errors
                .iter()
                .zip(0..)
                .all(|(error, loc)| error.suspects[0].loc == Loc(loc))
        );
    }
}

#[test]
fn errors_beyond_the_budget_of_blame_are_still_reported() {
    let w = World::new();
    for budget in [0, 10, 100, 1_000] {
        let (errors, _) = twelve(w.solver().blame_budget(budget).error_limit(100), &w);
        assert_eq!(
            Vec::from_iter(errors.iter().map(Error::blamed)),
            Vec::from_iter((0..12).map(Loc).map(Some))
        );
    }
}

#[test]
fn a_blamed_place_has_its_own_type_and_the_rest_has_theirs() {
    let w = World::new();
    w.solver().definition(&w, |c, w| {
        let ty = c.fresh();
        let is = |loc, cost, known| {
            c.equal(ty, c.constant(known))
                .then(c.decode(ty))
                .also(c.note(Loc(loc), ty))
                .place(Loc(loc), cost, ty)
        };
        let recovered =
            c.recover(c.all([is(0, 100, w.text), is(1, 200, w.int), is(2, 200, w.int)]));
        assert_eq!(recovered.errors().len(), 1);
        assert_eq!(recovered.value().unwrap(), [w.text, w.int, w.int]);
        assert_eq!(
            c.take_notes(),
            [(Loc(0), w.text), (Loc(1), w.int), (Loc(2), w.int)]
        );
    });
}

#[test]
fn a_refusal_keeps_its_type_and_needs_a_hole_for_a_value() {
    let w = World::new();
    w.solver().definition(&w, |c, w| {
        let refuse = || c.refuse::<()>(NoInstance(w.eq, w.arrow));
        let recovered = c.recover(phrase(c, 1, 200, c.fresh(), refuse()));
        assert_eq!(recovered.value().unwrap(), "hole()");
        let failure = &recovered.errors()[0].failure;
        assert_eq!(failure.refusal(), Some(&NoInstance(w.eq, w.arrow)));
        assert_eq!(failure.refusal::<std::fmt::Error>(), None);
        assert_eq!(failure.to_string(), "no instance");
        assert_eq!(c.recover(refuse()).value(), None);
    });
}

#[test]
fn a_cycle_is_one_error_and_leaves_a_finite_scheme() {
    let w = World::new();
    for budget in [0, 1_000_000] {
        w.solver().blame_budget(budget).definition(&w, |c, w| {
            let (name, constraint) = c.generalise_one(Policy::All, |_, ty| phrase(c, 1, 200, ty, c.equal(ty, c.apply(w.list, &[ty]))));
            let recovered = c.recover(constraint);
            assert!(matches!(recovered.errors(), [only] if matches!(only.failure.cause(), Cause::Cycle(_))));
            assert_eq!(recovered.value().unwrap(), "hole(code)");
            assert_eq!(w.print(c.scheme(name).unwrap()), "a");
        });
    }
}

#[test]
fn a_type_that_a_hole_might_have_determined_is_no_error() {
    let w = World::new();
    w.solver().definition(&w, |c, w| {
        let (name, broken) =
            c.generalise_one(Policy::All, |_, ty| phrase(c, 1, 200, ty, c.fail(0)));
        let [used, middle, unrelated] = [(); 3].map(|()| c.fresh());
        let project = |loc, whole, part| phrase(c, loc, 200, part, w.project(c, whole, part));
        let parts = [
            project(2, used, middle),
            project(3, middle, c.fresh()),
            project(4, unrelated, c.fresh()),
        ];
        let recovered = c.recover(broken.also(c.instance(name, used)).then(c.all(parts)));
        assert_eq!(
            Vec::from_iter(recovered.errors().iter().map(Error::blamed)),
            [Some(Loc(1)), Some(Loc(4))]
        );
        assert_eq!(recovered.value().unwrap(), ["hole()"; 3]);
    });
}

/// Each failure reads the large type, and so does each eager check for the cycle.
#[test]
fn recovery_that_would_be_quadratic_is_given_up() {
    const SIZE: u64 = 5_000;
    for is_cyclic in [false, true] {
        let w = World::new();
        let solver = w.solver().blame_budget(10_000);
        solver.definition(&w, |c, w| {
            let large = (0..SIZE).fold(c.fresh(), |ty, _| c.apply(w.list, &[ty]));
            let cycle = c.fresh();
            let each = (0..SIZE).map(|loc| match is_cyclic {
                true => c.equal(c.exists(Sort::TYPE, 0), large),
                false => c.equal(c.constant(w.int), large).at(Loc(loc)),
            });
            let rule = c.generalise(Policy::All, |_| {
                c.all(each).then(c.equal(cycle, c.apply(w.list, &[cycle])))
            });
            let recovered = c.recover(rule);
            assert!(!recovered.errors().is_empty() && recovered.value().is_none());
            assert!(
                recovered
                    .errors()
                    .iter()
                    .all(|error| *error.failure.cause() != Cause::Limit)
            );
        });
        assert!(solver.stats().work() < SIZE * 100);
    }
}

#[test]
fn one_undetermined_variable_is_one_error() {
    let w = World::new();
    for budget in [0, 1_000_000] {
        w.solver().blame_budget(budget).definition(&w, |c, w| {
            let whole = c.fresh();
            let uses = (0..3).map(|loc| {
                let part = c.fresh();
                phrase(c, loc, 200, part, w.project(c, whole, part))
            });
            let recovered = c.recover(c.all(uses));
            assert_eq!(
                Vec::from_iter(recovered.errors().iter().map(Error::blamed)),
                [Some(Loc(0))]
            );
            assert_eq!(recovered.value().unwrap(), ["hole()"; 3]);
        });
    }
}

#[test]
fn a_transaction_undoes_a_recovery() {
    let w = World::new();
    w.solver().definition(&w, |c, w| {
        let ty = c.fresh();
        c.solve(c.decode(ty)).unwrap();
        let broken = c.equal(ty, c.constant(w.int)).then(c.fail::<()>(0));
        assert!(c.transaction(|| c.recover(broken).into_result()).is_err());
        assert_eq!(c.head(ty), None);
        assert_eq!(c.recover(broken).errors().len(), 1);
        assert_eq!(c.show(ty), w.int);
    });
}

/// Checks the type at the start of each piece of an OCaml program that has so many errors.
fn assert_types(source: &str, flags: &str, errors: usize, expected: &[(&str, &str)]) {
    let mut options = support::options(flags);
    let plain = support::run(source, options.clone());
    options.record_types = true;
    let mut session = Session::new(options);
    let file = session.add_file("a.ml", source);
    let outcome = session.run();
    let messages = |outcome: &sigla::Outcome| {
        Vec::from_iter(
            outcome
                .diagnostics()
                .iter()
                .map(|each| each.message.clone()),
        )
    };
    assert_eq!(messages(&outcome), messages(&plain));
    assert_eq!(outcome.diagnostics().len(), errors);
    for (piece, ty) in expected {
        let found = outcome.type_at(file, source.find(piece).unwrap() as u32);
        assert_eq!(found.map(|(_, ty)| ty), Some(*ty), "at `{piece}`");
    }
}

#[test]
fn ocaml_has_types_inside_a_definition_with_errors() {
    let source = "let f n names = let id x = x in (succ (id n), succ \"one\", nowhere, not 2.5, List.map String.length names)";
    let expected = [
        ("n names", "int"),
        ("names =", "string list"),
        ("id x", "'a -> 'a"),
        ("id n", "int -> int"),
        ("\"one", "string"),
        ("2.5", "float"),
        ("List.map", "(string -> int) -> string list -> int list"),
    ];
    assert_types(source, "", 3, &expected);
    assert_types(
        "let f n = (succ n, succ \"one\") let g = f",
        "--mlf",
        1,
        &[("n,", "int"), ("\"one", "string")],
    );
}

#[test]
fn ocaml_has_types_in_and_after_a_broken_local_module() {
    let source =
        "let f n = let module M = struct let k = 1 + true let l = [n] end in (M.l, n +. 1.)";
    assert_types(
        source,
        "",
        1,
        &[
            ("true", "bool"),
            ("l = ", "float list"),
            ("M.l", "float list"),
        ],
    );
}

#[test]
fn a_broken_ocaml_definition_fixes_no_weak_variable() {
    let source = "let r = ref [] let broken = (r := [1]; 1 + true) let fine = r := [\"s\"]";
    assert_types(
        source,
        "",
        1,
        &[
            ("r := [1]", "int list ref"),
            ("r := [\"", "string list ref"),
        ],
    );
}
