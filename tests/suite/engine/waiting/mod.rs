//! Constraints that wait, and predicates in schemes.

mod cost;
mod oracle;
mod order;
mod qualified;
pub mod world;

use std::rc::Rc;

use sigla_abbrev::{Ctor, Exporter, Sort};
use sigla_constraint::{
    Cause, Choice, Co, Constraints, Error, Goal, Goals, Instances, Loc, Name, Policy, Solver, Stuck,
};
use sigla_mlf::{Graph, Polytypes};

use self::world::{NoInstance, Proof, World};

/// The scheme of the name that `build` returns, or the error.
fn scheme(
    build: for<'a> fn(&'a Constraints<'a>, &'a World) -> (Name<'a>, Co<'a, ()>),
) -> Result<String, Error> {
    let w = World::new();
    w.solver().definition(&w, |c, w| {
        let (name, constraint) = build(c, w);
        c.solve(constraint)?.value().unwrap();
        Ok(w.print(c.scheme(name).unwrap()))
    })
}

#[test]
fn an_inner_let_wakes_an_outer_constraint_before_it_ends() {
    let found = scheme(|c, w| {
        c.generalise_one(Policy::All, |_, part| {
            let whole = c.fresh();
            let check = c.inspect(move || match c.head(part) {
                Some(_) => c.pure(()),
                None => c.fail(0),
            });
            let inner = c.generalise(Policy::All, |_| {
                c.equal(whole, c.apply(w.twin, &[c.constant(w.int)]))
                    .then(check)
            });
            w.project(c, whole, part).then(inner)
        })
    });
    assert_eq!(found.unwrap(), "int");
}

#[test]
fn a_let_does_not_generalise_what_a_sleeper_may_constrain() {
    let found = scheme(|c, w| {
        c.generalise_one(Policy::All, |_, whole| {
            let (name, inner) = c.generalise_one(Policy::All, |_, part| w.project(c, whole, part));
            let uses = c.instance(name, c.constant(w.text));
            inner
                .then(uses)
                .then(c.equal(whole, c.apply(w.list, &[c.fresh()])))
        })
    });
    assert_eq!(found.unwrap(), "list(text)");
}

#[test]
fn a_default_applies_where_the_variable_would_be_generalised() {
    let found = scheme(|c, w| {
        c.generalise_one(Policy::All, |_, ty| {
            c.wait_or(ty, &[], c.constant(w.int), |_| c.pure(()))
        })
    });
    assert_eq!(found.unwrap(), "int");
}

#[test]
fn a_default_comes_after_those_that_may_determine_its_variable() {
    let found = scheme(|c, w| {
        c.generalise_one(Policy::All, |_, part| {
            let (whole, texts) = (c.fresh(), c.apply(w.list, &[c.constant(w.text)]));
            let number = c.wait_or(part, &[], c.constant(w.int), |_| c.pure(()));
            number.then(c.wait_or(whole, &[part], texts, move |_| w.project(c, whole, part)))
        })
    });
    assert_eq!(found.unwrap(), "text");
}

#[test]
fn a_restricted_let_takes_no_evidence() {
    let found = scheme(|c, w| {
        c.generalise_one(Policy::Restricted, |_, ty| {
            w.goals(c).want(w.num, &[ty]).then(c.effect())
        })
    });
    assert_eq!(found.unwrap(), "int");
    let found = scheme(|c, w| {
        c.generalise_one(Policy::Restricted, |_, ty| {
            w.goals(c).want(w.num, &[ty]).map(drop)
        })
    });
    assert_eq!(found.unwrap(), "Num(a) => a");
}

/// Proves anything about a known type, and never gives up on an unknown one.
struct Patient;

impl<'a> Instances<'a> for Patient {
    type Evidence = ();

    fn resolve(&self, goals: Goals<'a, ()>, _: Goal<'a>, _: Ctor) -> Co<'a, ()> {
        goals.constraints().pure(())
    }

    fn choose(&self, _: &'a Constraints<'a>, _: &Stuck<'a>) -> Choice<'a> {
        Choice::Wait
    }

    fn assumed(&self, _: u32) {}

    fn missing(&self) {}
}

#[test]
fn a_goal_that_chooses_to_wait_keeps_its_variable_monomorphic() {
    let found = scheme(|c, w| {
        let goals = c.goals(w.predicates, &Patient);
        let (name, bound) = c.generalise_one(Policy::All, |_, ty| goals.want(w.eq, &[ty]));
        (name, bound.also(goals.instance(name, c.constant(w.text))))
    });
    assert_eq!(found.unwrap(), "text");
    let unused = scheme(|c, w| {
        c.generalise_one(Policy::All, |_, ty| {
            c.goals(w.predicates, &Patient).want(w.eq, &[ty])
        })
    });
    assert!(matches!(
        unused.unwrap_err().failure.cause(),
        Cause::Undetermined(_)
    ));
}

#[test]
fn what_never_wakes_is_reported_at_its_place() {
    let error = scheme(|c, w| {
        c.generalise_one(Policy::All, |_, whole| {
            let (middle, last) = (c.fresh(), c.fresh());
            w.project(c, middle, last)
                .place(Loc(2), 200, last)
                .then(w.project(c, whole, middle).place(Loc(1), 200, middle))
        })
    });
    let error = error.unwrap_err();
    assert!(matches!(error.failure.cause(), Cause::Undetermined(_)));
    assert_eq!(
        (error.loc, error.blamed(), error.others.len()),
        (Some(Loc(1)), Some(Loc(1)), 0)
    );
}

#[test]
fn blame_reaches_what_woke_a_constraint() {
    let error = scheme(|c, w| {
        c.generalise_one(Policy::All, |_, ty| {
            let wanted = w.goals(c).want(w.num, &[ty]).place(Loc(1), 200, ty);
            wanted.then(c.equal(ty, c.constant(w.text)).place(Loc(2), 100, ty))
        })
    });
    let error = error.unwrap_err();
    assert!(error.failure.refusal::<NoInstance>().is_some());
    assert_eq!(error.loc, Some(Loc(1)));
    assert_eq!(
        Vec::from_iter(error.suspects.iter().map(|suspect| suspect.loc)),
        [Loc(2), Loc(1)]
    );
}

#[test]
fn a_failed_solve_leaves_no_sleeper() {
    let w = World::new();
    w.solver().definition(&w, |c, w| {
        let (whole, part) = (c.fresh(), c.fresh());
        c.solve(c.decode(whole).and(c.decode(part))).unwrap();
        assert!(
            c.solve(w.project(c, whole, part).then(c.fail::<()>(0)))
                .is_err()
        );
        c.solve(c.equal(whole, c.apply(w.list, &[c.constant(w.int)])))
            .unwrap();
        assert_eq!(c.head(part), None);
    });
}

#[test]
fn a_signature_gives_its_predicates_and_their_superclasses() {
    let w = World::new();
    let check = |wanted| {
        w.solver().definition(&w, |c, w| {
            let (name, constraint) = c.generalise_one(Policy::All, |binders, ty| {
                let rigid = c.apply(binders.rigid("t", Sort::TYPE), &[]);
                binders.assume(w.predicates, w.ord, &[rigid]);
                let inner = c.generalise(Policy::All, |_| {
                    w.goals(c).want(wanted, &[c.apply(w.list, &[rigid])])
                });
                c.equal(ty, rigid).then(binders.assumptions()).and(inner)
            });
            let (assumed, evidence) = c.solve(constraint).ok()?.value()?;
            let proved = w.conclusion(&evidence, &[(assumed[0].number, assumed[0].predicate)]);
            Some([w.print(c.scheme(name)?), w.print(proved)])
        })
    };
    assert_eq!(check(w.eq).unwrap(), ["Ord(a) => a", "Eq(list(t))"]);
    assert_eq!(check(w.num), None);
}

#[test]
fn a_recursive_use_gets_the_assumptions_of_its_let() {
    let w = World::new();
    w.solver().definition(&w, |c, w| {
        let goals = w.goals(c);
        let constraint = c.generalise(Policy::All, |binders| {
            let ty = c.fresh();
            let recursive = goals.instance(binders.define(ty), ty);
            recursive.and(binders.assumptions()).also(goals.want(w.eq, &[ty]))
        });
        let (used, assumed) = c.solve(constraint).unwrap().value().unwrap();
        assert!(matches!(&used.evidence[..], [only] if matches!(**only, Proof::Assumed(n) if n == assumed[0].number)));
    });
}

#[test]
fn a_qualified_scheme_is_exported_whole() {
    let [one, other] = [(); 2].map(|()| World::new());
    one.types.mark_common();
    other.types.mark_common();
    let a = one.types.param(0);
    let context = [one.eq, one.ord, one.num].map(|class| one.apply(class, &[a]));
    let mut exporter = Exporter::new(&one.types, "One");
    let exported = exporter.ty(one.qualify(&context, a)).unwrap();
    let scheme = other
        .types
        .import_type(&exporter.finish().into(), exported)
        .unwrap();
    assert_eq!(other.print(scheme), "Eq(a), Ord(a), Num(a) => a");
}

/// That of MLF does not list the variables that it solves.
#[test]
fn constraints_wait_under_any_backend() {
    let w = World::new();
    let solver = Solver::new(Graph::new(Rc::clone(&w.types), Polytypes::new(&w.types)));
    let found = solver.definition(&w, |c, w| {
        let [whole, middle, last] = [(); 3].map(|()| c.fresh());
        let known = w.apply(w.list, &[w.apply(w.twin, &[w.int])]);
        let waiting = c.generalise(Policy::All, |_| {
            w.project(c, middle, last).then(w.project(c, whole, middle))
        });
        c.solve(
            waiting
                .then(c.equal(whole, c.constant(known)))
                .then(c.decode(last)),
        )
        .unwrap()
        .value()
    });
    assert_eq!(found, Some(w.int));
}

#[test]
fn mlf_refuses_a_predicate_in_a_scheme() {
    let w = World::new();
    let solver = Solver::new(Graph::new(Rc::clone(&w.types), Polytypes::new(&w.types)));
    solver.definition(&w, |c, w| {
        let (_, bound) = c.generalise_one(Policy::All, |_, ty| w.goals(c).want(w.eq, &[ty]));
        let error = c.solve(bound).err().unwrap();
        assert!(matches!(error.failure.cause(), Cause::Malformed(_)));
    });
}
