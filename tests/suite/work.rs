//! Counts of work, which show that expansion is lazy and that inference is near-linear.

use std::rc::Rc;

use sigla::Stats;
use sigla_abbrev::{Sort, Types};
use sigla_solver::{Backend, Options, Rows, Unifier};

use crate::support::accepted;

fn stats(source: &str, flags: &str) -> Stats {
    accepted(source, flags).stats()
}

fn work(stats: Stats) -> u64 {
    stats.nodes + stats.merges + stats.expansions + stats.visits
}

#[test]
fn an_abbreviation_that_meets_only_itself_is_never_expanded() {
    assert_eq!(
        stats(&sigla_benches::large_abbreviation(300), "").expansions,
        0
    );
}

#[test]
fn an_alias_is_expanded_once_to_meet_the_one_below() {
    assert_eq!(stats(&sigla_benches::alias_chain(300), "").expansions, 300);
}

#[test]
fn each_floor_of_two_towers_is_expanded_once() {
    assert_eq!(
        stats(&sigla_benches::abbreviation_towers(300), "").expansions,
        2 * 301
    );
}

#[test]
fn towers_that_refer_to_each_other_stay_linear() {
    let floors: String = (0..300)
        .map(|n| {
            format!(
                "type 'a p{0} = 'a p{n} * 'a q{n} and 'a q{0} = 'a q{n} * 'a p{n}\n",
                n + 1
            )
        })
        .collect();
    for argument in ["int", "'a", "'a list"] {
        let source = format!(
            "type 'a p0 = 'a list and 'a q0 = 'a list\n{floors}let f (x : {argument} p300) : {argument} q300 = x"
        );
        assert!(stats(&source, "").expansions <= 4 * 301, "at {argument}");
    }
}

#[test]
fn every_shape_grows_linearly_in_work_and_in_text() {
    for (name, generate) in sigla_benches::SHAPES {
        let [small, large] = [200, 2000].map(|size| accepted(&generate(size), ""));
        assert!(work(large.stats()) <= 11 * work(small.stats()), "{name}");
        let [short, long] =
            [small, large].map(|outcome| outcome.program().unwrap().to_text().len());
        assert!(long <= 13 * short, "{name}: {short} and {long} bytes");
    }
}

#[test]
fn lambda_terms_grow_linearly_under_mlf() {
    let [small, large] =
        [100, 1000].map(|size| work(stats(&sigla_benches::lambda_terms(size), "--mlf")));
    assert!(large <= 11 * small);
}

#[test]
fn rows_in_opposite_orders_unify_in_linear_work() {
    let [small, large] = [1000, 10_000].map(|size| {
        let types = Rc::new(Types::new());
        let rows = Rows::new(&types, Sort::TYPE);
        let mut unifier = Unifier::new(Rc::clone(&types), Options::default().theory(rows));
        let [one, other] =
            [Vec::from_iter(0..size), Vec::from_iter((0..size).rev())].map(|labels| {
                labels
                    .into_iter()
                    .fold(unifier.variable(rows.sort(), 0), |tail, label| {
                        let (run, args) = rows
                            .extend(&types, vec![(label, unifier.fresh())], tail)
                            .unwrap();
                        unifier.apply(run, &args).unwrap()
                    })
            });
        unifier.unify(one, other).unwrap();
        unifier.stats().work()
    });
    assert!(large <= 11 * small, "{small} and {large}");
}
