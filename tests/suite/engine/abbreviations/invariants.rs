//! The six invariants of Rémy's *Abbreviations, Unification, and Type Inference* hold in solved
//! forms.

use std::collections::HashSet;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use sigla::Abbrev;
use sigla_abbrev::{Class, Ctor, Shape, Type, Types};
use sigla_solver::{Backend, MultiEquation, Purpose, Unifier};

use super::generate::Program;
use crate::support;

/// The fields of a row in order of label, and its tail. A run of fields is named `row[0 2]`.
fn fields(types: &Types, mut row: Type) -> (Vec<(&str, Type)>, Type) {
    let mut fields = Vec::new();
    while let Shape::Apply(ctor, [args @ .., tail]) = types.shape(row)
        && let Some(labels) = types.name(ctor).strip_prefix("row[")
    {
        fields.extend(labels.split([' ', ']']).zip(args.iter().copied()));
        row = types.expand_head(*tail);
    }
    fields.sort();
    (fields, row)
}

/// Equality of finished types, by expanding them.
fn equal(types: &Types, one: Type, other: Type, assumed: &mut HashSet<(Type, Type)>) -> bool {
    let one = types.expand_head(one);
    let other = types.expand_head(other);
    match (types.shape(one), types.shape(other)) {
        _ if one == other || !assumed.insert((one, other)) => true,
        (Shape::Apply(run, _), _) if types.name(run).starts_with("row[") => {
            let (ones, one_tail) = fields(types, one);
            let (others, other_tail) = fields(types, other);
            let mut pairs = ones.iter().zip(&others);
            ones.len() == others.len()
                && pairs.all(|(&(a, one), &(b, other))| a == b && equal(types, one, other, assumed))
                && equal(types, one_tail, other_tail, assumed)
        }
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

/// It is called after each equation of a program. One that fails must leave a solved form too.
fn audit(unifier: &mut Unifier) {
    let types = Rc::clone(unifier.types());
    for equation in unifier.multi_equations() {
        check(&types, unifier, &equation);
        AUDITED.fetch_add(1, Ordering::Relaxed);
    }
}

static AUDITED: AtomicU64 = AtomicU64::new(0);

#[test]
fn solved_forms_keep_the_invariants() {
    let count = support::case_count(300);
    for seed in support::seeds(count) {
        let program = Program::new(seed);
        let mut options = super::options(&program, Abbrev::Written);
        options.audit = Some(audit);
        let outcome = std::panic::catch_unwind(|| drop(support::run(program.text(false), options)));
        assert!(outcome.is_ok(), "seed {seed}:\n{}", program.text(false));
    }
    assert!(AUDITED.load(Ordering::Relaxed) > 10 * count);
}
