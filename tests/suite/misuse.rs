//! Misusing the engine gives an error, and never a wrong type.

use std::rc::Rc;

use sigla_abbrev::{Cycles, Declaration, Definition, Error, Sort, Types};
use sigla_constraint::{Cause, Policy};
use sigla_solver::{Backend, Node, Options, Rows, Solver, Unifier};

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
