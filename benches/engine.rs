//! The engine through its public interface.

use std::rc::Rc;

use divan::Bencher;
use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Sort, Types};
use sigla_mlf::{Graph, Polytypes};
use sigla_solver::{Backend, Options, Rows, Unifier};

fn main() {
    divan::main();
}

const SIZES: [usize; 3] = [100, 1_000, 10_000];

fn table() -> (Rc<Types>, Ctor) {
    let types = Rc::new(Types::new());
    let pair = types.declare(Declaration::new("pair", 2));
    (types, pair)
}

/// A hundred equations between instances of an abbreviation of this size: by name, or expanded up
/// front.
#[divan::bench(consts = [true, false], args = SIZES, sample_count = 20)]
fn lazy_abbreviation<const LAZY: bool>(bencher: Bencher, size: usize) {
    let (types, pair) = table();
    let body = (0..size).fold(types.param(0), |rest, _| {
        types.apply(pair, &[types.param(0), rest]).unwrap()
    });
    let wide = types.declare(Declaration::new("wide", 1));
    types
        .define(&[(wide, Definition::Abbreviation(body))], Cycles::Guarded)
        .unwrap();
    let scheme = if LAZY { types.generic(wide) } else { body };
    bencher.bench_local(|| {
        let mut unifier = Unifier::new(Rc::clone(&types), Options::default());
        for _ in 0..100 {
            let one = unifier.instantiate(scheme).unwrap();
            let other = unifier.instantiate(scheme).unwrap();
            unifier.unify(one, other).unwrap();
        }
    });
}

#[divan::bench(args = SIZES)]
fn generalise_and_instantiate(bencher: Bencher, size: usize) {
    let (types, pair) = table();
    bencher.bench_local(|| {
        let mut unifier = Unifier::new(Rc::clone(&types), Options::default());
        unifier.enter();
        let first = unifier.fresh();
        let spine = (0..size).fold(first, |rest, _| {
            unifier.apply(pair, &[first, rest]).unwrap()
        });
        let scheme = unifier.generalise(spine).unwrap();
        unifier.instantiate(scheme)
    });
}

/// One row is a single run; the other has one run for each label, in the opposite order.
#[divan::bench(args = SIZES, sample_count = 20)]
fn wide_rows(bencher: Bencher, size: usize) {
    let (types, _) = table();
    let rows = Rows::new(&types, Sort::TYPE);
    bencher.bench_local(|| {
        let mut unifier = Unifier::new(Rc::clone(&types), Options::default().theory(rows));
        let field = unifier.fresh();
        let tail = unifier.variable(rows.sort(), 0);
        let mut extend = |labels: Vec<u32>, tail| {
            let (run, args) = rows
                .extend(
                    &types,
                    labels.into_iter().map(|label| (label, field)).collect(),
                    tail,
                )
                .unwrap();
            unifier.apply(run, &args).unwrap()
        };
        let flat = extend((0..size as u32).collect(), tail);
        let chain = (0..size as u32).fold(tail, |rest, label| extend(vec![label], rest));
        unifier.unify(flat, chain).unwrap();
    });
}

/// Two types with this many polymorphic components each.
#[divan::bench(args = SIZES, sample_count = 20)]
fn mlf_unification(bencher: Bencher, size: usize) {
    let (types, pair) = table();
    let poly = Polytypes::new(&types);
    let variable = poly.variable(&types);
    let component = poly.forall(
        &types,
        variable,
        None,
        types.apply(pair, &[variable, variable]).unwrap(),
    );
    let inputs = || {
        let mut graph = Graph::new(Rc::clone(&types), poly);
        let spines = [(); 2].map(|()| {
            (0..size).fold(graph.fresh(), |rest, _| {
                graph
                    .instantiate(component)
                    .and_then(|first| graph.apply(pair, &[first, rest]))
                    .unwrap()
            })
        });
        (graph, spines)
    };
    bencher
        .with_inputs(inputs)
        .bench_local_refs(|(graph, [one, other])| graph.unify(*one, *other).unwrap());
}
