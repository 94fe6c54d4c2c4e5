//! Misusing the engine gives an error, and never a wrong type.

use std::rc::Rc;

use sigla_abbrev::{Cycles, Declaration, Definition, Error, Exporter, Sort, Type, Types};
use sigla_constraint::{Cause, Co, Constraints, Policy};
use sigla_solver::{Backend, Node, Options, Purpose, Rows, Solver, Unifier};

use crate::engine::waiting::world::World;

fn unifier() -> (Rc<Types>, Unifier) {
    let types = Rc::new(Types::new());
    (Rc::clone(&types), Unifier::new(types, Options::default()))
}

#[test]
fn a_wrong_arity_or_sort_is_refused() {
    let (types, mut unifier) = unifier();
    let list = types.declare(Declaration::new("list", 1));
    let rows = Rows::new(&types, Sort::TYPE);
    let row = unifier.variable(rows.sort(), 0);
    let ty = unifier.fresh();
    assert_eq!(types.apply(list, &[]), Err(Error::Arity(list)));
    assert_eq!(
        *unifier.apply(list, &[ty, ty]).unwrap_err().cause(),
        Cause::Malformed(Error::Arity(list))
    );
    assert_eq!(
        *unifier.apply(list, &[row]).unwrap_err().cause(),
        Cause::Malformed(Error::Sort(list))
    );
    assert_eq!(*unifier.unify(row, ty).unwrap_err().cause(), Cause::Misuse);
    assert_eq!(
        *unifier.unify(ty, Node::from_index(99)).unwrap_err().cause(),
        Cause::Misuse
    );
}

#[test]
fn an_ill_formed_definition_is_refused() {
    let types = Types::new();
    let alias = types.declare(Declaration::new("alias", 1));
    let define = |body| types.define(&[(alias, Definition::Abbreviation(body))], Cycles::All);
    assert_eq!(define(types.param(1)), Err(Error::Unbound(alias)));
    assert_eq!(
        define(types.generic(alias)),
        Err(Error::Unproductive(vec![alias]))
    );
    assert_eq!(
        (define(types.param(0)), define(types.param(0))),
        (Ok(()), Err(Error::Redefined(alias)))
    );
}

#[test]
fn a_quantified_variable_cannot_be_unified() {
    let (_, mut unifier) = unifier();
    unifier.enter();
    let inner = unifier.fresh();
    unifier.generalise(inner).unwrap();
    let outer = unifier.fresh();
    assert_eq!(
        *unifier.unify(inner, outer).unwrap_err().cause(),
        Cause::Misuse
    );
    assert_eq!(
        *unifier.generalise(outer).unwrap_err().cause(),
        Cause::Misuse
    );
}

#[test]
fn a_type_used_outside_its_let_is_refused() {
    let (types, unifier) = unifier();
    let int = types.declare(Declaration::new("int", 0));
    let error = Solver::new(unifier).definition(&(), |c, ()| {
        let mut leaked = None;
        let inside = c.generalise(Policy::All, |binders| {
            binders.bind(c.def(*leaked.insert(c.fresh())));
            c.pure(())
        });
        c.solve(inside.then(c.equal(leaked.unwrap(), c.apply(int, &[]))))
            .err()
    });
    assert_eq!(*error.unwrap().failure.cause(), Cause::Misuse);
}

#[test]
fn a_failed_equation_is_undone() {
    let (types, mut unifier) = unifier();
    let pair = types.declare(Declaration::new("pair", 2));
    let [int, text] = ["int", "text"].map(|name| {
        unifier
            .apply(types.declare(Declaration::new(name, 0)), &[])
            .unwrap()
    });
    let variable = unifier.fresh();
    let same = unifier.apply(pair, &[variable, variable]).unwrap();
    let mixed = unifier.apply(pair, &[int, text]).unwrap();
    assert!(unifier.unify(same, mixed).is_err());
    assert_eq!(unifier.head(variable), None);
}

fn cause<'a, T>(c: &'a Constraints<'a>, constraint: Co<'a, T>) -> Option<Cause> {
    Some(c.solve(constraint).err()?.failure.cause().clone())
}

fn use_scheme(solver: &Solver, scheme: Type) -> Option<Cause> {
    solver.definition(&(), |c, ()| cause(c, c.instance_of(scheme, c.fresh())))
}

#[test]
fn an_id_that_the_table_lacks_is_invalid() {
    let (w, larger) = (World::new(), Types::new());
    let ctors: Vec<_> = (0..99)
        .map(|_| larger.declare(Declaration::new("t", 0)))
        .collect();
    let (ctor, ty) = (
        ctors[98],
        ctors
            .iter()
            .map(|&ctor| larger.generic(ctor))
            .max()
            .unwrap(),
    );
    let types = &w.types;
    assert_eq!(types.apply(ctor, &[]), Err(Error::Invalid));
    assert_eq!(types.declare_tentative(ctor), Err(Error::Invalid));
    assert_eq!(
        types.constrain(ctor, Vec::new(), Vec::new()),
        Err(Error::Invalid)
    );
    assert_eq!(
        types.define(&[(ctor, Definition::Abbreviation(w.int))], Cycles::All),
        Err(Error::Invalid)
    );
    assert_eq!(Exporter::new(types, "A").ctor(ctor), Err(Error::Invalid));
    let in_list = types.substitute(types.generic(w.list), &[ty]);
    for ty in [ty, types.generic(ctor), in_list] {
        assert!(!types.is_valid(ty) && types.apply(w.list, &[ty]).is_err());
        assert_eq!(
            [types.display(ty).to_string(), w.print(ty)],
            ["<invalid>"; 2]
        );
        assert_eq!(Exporter::new(types, "A").ty(ty), Err(Error::Invalid));
        assert_eq!(use_scheme(&w.solver(), ty), Some(Cause::Misuse));
        assert!(
            Unifier::new(Rc::clone(types), Options::default())
                .instantiate(ty)
                .is_err()
        );
    }
}

#[test]
fn an_ill_sorted_substitution_is_invalid() {
    let w = World::new();
    let predicate = w.types.generic(w.eq);
    for ty in [w.types.generic(w.list), w.types.param(0)] {
        assert!(!w.types.is_valid(w.types.substitute(ty, &[predicate])));
    }
    let rewritten = w.types.rewrite(w.apply(w.list, &[w.int]), &mut |part| {
        (part == w.int).then_some(predicate)
    });
    assert!(!w.types.is_valid(rewritten));
}

#[test]
fn an_ordinary_unknown_takes_no_other_sort() {
    let w = World::new();
    let a = w.types.param(0);
    let qualified = w.qualify(&[w.apply(w.eq, &[a])], a);
    assert_eq!(use_scheme(&w.solver(), qualified), Some(Cause::Misuse));
    w.solver().definition(&w, |c, w| {
        let predicate = c.apply(w.eq, &[c.fresh()]);
        assert_eq!(cause(c, c.equal(c.fresh(), predicate)), Some(Cause::Misuse));
        assert_eq!(
            cause(c, c.decode(predicate).then(c.equal(predicate, c.fresh()))),
            Some(Cause::Misuse)
        );
        assert_eq!(
            cause(c, w.goals(c).want(w.list, &[c.fresh()])),
            Some(Cause::Misuse)
        );
        let assumed = c.generalise(Policy::All, |binders| {
            binders.assume(w.predicates, w.eq, &[c.constant(w.int)]);
            c.pure(())
        });
        assert_eq!(cause(c, assumed), Some(Cause::Misuse));
    });
}

#[test]
fn a_type_of_another_solver_is_refused() {
    let w = World::new();
    w.solver().definition(&w, |c, w| {
        let (solved, untouched) = (c.fresh(), c.fresh());
        c.solve(c.equal(solved, c.constant(w.int))).unwrap();
        for foreign in [solved, untouched] {
            w.solver().definition(&(w, foreign), |d, &(w, foreign)| {
                let text = d.constant(w.text);
                d.solve(d.decode(text)).unwrap();
                assert_eq!(cause(d, d.equal(foreign, text)), Some(Cause::Misuse));
                assert_eq!(cause(d, d.equal(text, foreign)), Some(Cause::Misuse));
            });
        }
    });
}

#[test]
fn a_nested_definition_leaves_no_node_in_an_outer_type() {
    let w = World::new();
    let solver = w.solver();
    solver.definition(&w, |c, w| {
        let outer = c.fresh();
        solver.definition(&(w, outer), |d, &(w, outer)| {
            d.solve(d.equal(outer, d.constant(w.int))).unwrap();
        });
        c.solve(c.decode(c.constant(w.text))).unwrap();
        assert_eq!(c.head(outer), None);
    });
}

#[test]
fn a_variable_kept_from_an_ended_definition_is_refused() {
    let w = World::new();
    let solver = w.solver();
    let kept = solver.definition(&w, |c, w| {
        let shown = c.solve(c.decode(c.apply(w.list, &[c.fresh()]))).unwrap();
        shown.value().unwrap()
    });
    solver.definition(&w, |c, w| {
        c.solve(c.decode(c.constant(w.text))).unwrap();
        assert_eq!(cause(c, c.decode(c.constant(kept))), Some(Cause::Misuse));
        assert_eq!(
            cause(c, c.instance(c.def_polymorphic(kept, &[]), c.fresh())),
            Some(Cause::Misuse)
        );
        assert_eq!(solver.resolve(kept, Purpose::Show), kept);
        let own = c.show(c.apply(w.list, &[c.fresh()]));
        assert_eq!(cause(c, c.decode(c.constant(own))), None);
    });
}

#[test]
fn a_weak_scheme_of_another_solver_is_refused() {
    let w = World::new();
    let weak = |solver: &Solver| {
        solver.definition(&(), |c, ()| {
            let (name, constraint) = c.generalise_one(Policy::None, |_, _| c.pure(()));
            c.solve(constraint).unwrap();
            c.scheme(name).unwrap()
        })
    };
    let of_dropped = weak(&w.solver());
    let (first, second) = (w.solver(), w.solver());
    let (of_first, own) = (weak(&first), weak(&second));
    assert_eq!(use_scheme(&second, of_dropped), Some(Cause::Misuse));
    assert_eq!(use_scheme(&second, of_first), Some(Cause::Misuse));
    assert_eq!(use_scheme(&second, own), None);
}

#[test]
fn an_inner_error_cannot_be_swallowed() {
    let w = World::new();
    w.solver().definition(&w, |c, w| {
        let swallow = c.inspect(move || {
            assert!(
                c.solve(c.equal(c.constant(w.int), c.constant(w.text)))
                    .is_err()
            );
            c.pure(())
        });
        assert_eq!(cause(c, swallow), Some(Cause::Misuse));
    });
}

/// The variable is first handed out in a definition that is then rolled back, but is older.
#[test]
fn a_weak_variable_that_resolving_reveals_stays_usable() {
    let w = World::new();
    let solver = w.solver();
    let weak = solver.definition(&(), |c, ()| {
        let (name, constraint) = c.generalise_one(Policy::None, |_, _| c.pure(()));
        c.solve(constraint).unwrap();
        c.scheme(name).unwrap()
    });
    solver.definition(&w, |c, w| {
        assert_eq!(
            cause(c, c.instance_of(weak, c.apply(w.list, &[c.fresh()]))),
            None
        );
    });
    let revealed = solver.definition(&(), |_, ()| solver.resolve(weak, Purpose::Show));
    assert_eq!(w.print(revealed), "list(a)");
    assert_eq!(use_scheme(&solver, revealed), None);
}
