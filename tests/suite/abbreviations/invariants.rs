//! The six invariants of Rémy's *Abbreviations, Unification, and Type Inference* hold in solved
//! forms.

use std::collections::HashSet;
use std::rc::Rc;

use sigla_abbrev::{Class, Ctor, Cycles, Declaration, Definition, Shape, Type, Types};
use sigla_solver::{Backend, MultiEquation, Options, Purpose, Unifier};

use super::generate::{Program, Ty};
use crate::support;

fn convert(types: &Types, primitives: &[Ctor], defined: &[Ctor], ty: &Ty) -> Type {
    let (ctor, args) = match ty {
        Ty::Var(index) => return types.param(*index),
        Ty::Primitive(name, args) => (
            *primitives
                .iter()
                .find(|&&ctor| types.name(ctor) == *name)
                .unwrap(),
            args,
        ),
        Ty::Defined(index, args) => (defined[*index], args),
        Ty::Object(..) => unreachable!("the programs are plain"),
    };
    types
        .apply(
            ctor,
            &Vec::from_iter(
                args.iter()
                    .map(|arg| convert(types, primitives, defined, arg)),
            ),
        )
        .unwrap()
}

/// Equality of finished types, by expanding them.
fn equal(types: &Types, one: Type, other: Type, assumed: &mut HashSet<(Type, Type)>) -> bool {
    let one = types.expand_head(one);
    let other = types.expand_head(other);
    match (types.shape(one), types.shape(other)) {
        _ if one == other || !assumed.insert((one, other)) => true,
        (Shape::Apply(a, ones), Shape::Apply(b, others)) => {
            a == b
                && ones
                    .iter()
                    .zip(others)
                    .all(|(&a, &b)| equal(types, a, b, assumed))
        }
        _ => false,
    }
}

fn check(types: &Types, unifier: &mut Unifier, equation: &MultiEquation) {
    for (ctor, args) in &equation.degenerate {
        let Class::Degenerate(index) = types.class(*ctor) else {
            panic!("1: a degenerate view holds a productive term")
        };
        assert!(
            args.get(index).is_none_or(|&arg| arg == equation.nodes[0]),
            "2: a degenerate term is not redundant"
        );
    }
    let symbols: HashSet<Ctor> = equation.productive.iter().map(|term| term.0).collect();
    assert!(
        symbols
            .iter()
            .all(|&ctor| !matches!(types.class(ctor), Class::Degenerate(_))),
        "3: a productive view holds a degenerate term"
    );
    let decoded: Vec<Type> = equation
        .nodes
        .iter()
        .map(|&node| unifier.decode(node, Purpose::Show))
        .collect();
    assert!(
        decoded
            .iter()
            .all(|&ty| equal(types, ty, decoded[0], &mut HashSet::new())),
        "4: the terms of a class differ"
    );
    for (ctor, _) in equation.productive.iter().skip(1) {
        let below = types.reduced_body(*ctor).map(|body| types.shape(body));
        assert!(
            matches!(below, Some(Shape::Apply(next, _)) if symbols.contains(&next)),
            "5: a view is not connected"
        );
    }
    assert_eq!(
        symbols.len(),
        equation.productive.len(),
        "6: a view repeats a symbol"
    );
}

#[test]
fn solved_forms_keep_the_invariants() {
    for seed in support::seeds(support::case_count(3000)) {
        let program = Program::generate(seed, true);
        let types = Rc::new(Types::new());
        let primitives = [("int", 0), ("bool", 0), ("list", 1), ("*", 2), ("->", 2)]
            .map(|(name, arity)| types.declare(Declaration::new(name, arity)));
        let defined = Vec::from_iter(
            program
                .definitions
                .iter()
                .map(|definition| types.declare(Declaration::new("t", definition.patterns.len()))),
        );
        let bodies = program.definitions.iter().map(|definition| {
            Definition::Abbreviation(convert(&types, &primitives, &defined, &definition.body))
        });
        types
            .define(
                &Vec::from_iter(defined.iter().copied().zip(bodies)),
                Cycles::All,
            )
            .unwrap();
        let mut unifier = Unifier::new(Rc::clone(&types), Options::default().cycles(Cycles::All));
        let mut variables = [None; 4];
        let nodes = Vec::from_iter(program.annotations.iter().map(|ty| {
            unifier
                .build(convert(&types, &primitives, &defined, ty), &mut variables)
                .unwrap()
        }));
        for pair in nodes.windows(2) {
            // A failed equation must leave a solved form too.
            _ = unifier.unify(pair[0], pair[1]);
            unifier
                .multi_equations()
                .iter()
                .for_each(|equation| check(&types, &mut unifier, equation));
        }
    }
}
