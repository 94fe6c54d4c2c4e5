//! Seeded tests of abbreviations and rows against a naive oracle.

pub mod generate;
mod helpers;
mod invariants;
mod oracle;
mod regular;
mod syntax;

use generate::Program;
use sigla::{Abbrev, Code, Options};

use crate::support::{self, verdict};

fn options(program: &Program, abbrev: Abbrev) -> Options {
    let mut options = support::options(if program.rectypes { "--rectypes" } else { "" });
    (options.abbrev, options.prelude) = (abbrev, "Nothing".into());
    options
}

const SECOND: &str = "type ('a, 'b) second = 'b\n";

/// Spells each set of synonyms, `{a = b}`, as a type that makes them all equal.
fn equate_synonyms(signature: &str) -> String {
    let mut out = String::new();
    let mut open = Vec::new();
    for (index, c) in signature.char_indices() {
        match (c, open.last().copied()) {
            ('{', _) => {
                open.push(index);
                out += "((((";
            }
            ('=', Some(set)) => out += &format!(") as 's{set}) * (("),
            ('}', Some(set)) => {
                open.pop();
                out += &format!(") as 's{set}), 's{set}) second)");
            }
            _ => out.push(c),
        }
    }
    out
}

#[test]
fn sigla_agrees_with_full_expansion() {
    let count = support::case_count(3000);
    let mut accepted = 0;
    let mut failures = Vec::new();
    for seed in support::seeds(count) {
        let program = Program::new(seed);
        let source = program.text(false);
        let expected = oracle::infer(&program.text(false), program.rectypes);
        accepted += u64::from(expected.is_some());
        if count == 1 {
            println!("rectypes {}\n{source}", program.rectypes);
        }
        let namings = [
            Abbrev::Written,
            Abbrev::Leaves,
            Abbrev::Repr,
            Abbrev::All,
            Abbrev::Expand,
        ]
        .map(|naming| (naming, source.clone()));
        let runs = namings
            .into_iter()
            .chain([(Abbrev::Written, program.text(true))]);
        for (naming, text) in runs.filter(|run| expected.is_some() || run.0 == Abbrev::Written) {
            let outcome = support::run(text.as_str(), options(&program, naming));
            let agrees = match (verdict(&outcome), &expected) {
                (Ok(signature), Some(expected)) => expected
                    .is_printed_as(&format!("{SECOND}{source}"), &equate_synonyms(signature)),
                (Err(kind), None) => {
                    kind == "type" || outcome.diagnostics()[0].code == Code::TypeVariable
                }
                _ => false,
            };
            if !agrees {
                let found = verdict(&outcome);
                let errors = outcome.diagnostics();
                failures.push(format!(
                    "seed {seed}, {naming:?}, rectypes {}: {found:?} {errors:?} for\n{text}",
                    program.rectypes
                ));
                break;
            }
        }
    }
    failures.sort_by_key(String::len);
    assert!(
        failures.is_empty(),
        "{} fail, the shortest being\n{}",
        failures.len(),
        failures[..failures.len().min(6)].join("\n\n")
    );
    println!("{accepted} of {count} are well typed");
    assert!(
        count < 100 || (count * 3 / 10..count * 7 / 10).contains(&accepted),
        "{accepted} of {count} are well typed"
    );
}

/// `ocamlc` refuses some programs whose full expansion is well typed, and goes wrong on phantom
/// parameters within objects. The book lists the kinds.
#[test]
#[ignore = "needs ocamlc"]
fn ocamlc_differs_only_in_the_known_ways() {
    let mut differences = std::collections::BTreeMap::<String, (u64, u64)>::new();
    for seed in support::seeds(support::case_count(500)) {
        let program = Program::new(seed);
        let source = program.text(false);
        if source.contains("let type") {
            continue;
        }
        let expected = oracle::infer(&source, program.rectypes);
        assert_eq!(
            verdict(&support::run(
                source.as_str(),
                options(&program, Abbrev::Written)
            ))
            .is_ok(),
            expected.is_some()
        );
        let answer = crate::ocamlc::ocamlc(&source, program.rectypes);
        let kind = match (answer.clone(), expected) {
            (Ok(signature), Some(expected)) if expected.is_printed_as(&source, &signature) => {
                "the same type".into()
            }
            (Ok(_), Some(_)) => "another type".into(),
            (Ok(_), None) => "only ocamlc accepts".into(),
            (Err(_), None) => "both refuse".into(),
            (Err(error), Some(_)) => {
                let reasons = [
                    "not regular",
                    "cyclic",
                    "contains a cycle",
                    "occurs inside",
                    "Constraints are not satisfied",
                    "overflow",
                    "unbound",
                    "variance",
                ];
                format!(
                    "only ocamlc refuses: {}",
                    reasons
                        .into_iter()
                        .find(|reason| error.contains(reason))
                        .unwrap_or("another reason")
                )
            }
        };
        if ![
            "the same type",
            "both refuse",
            "only ocamlc refuses: not regular",
        ]
        .contains(&&*kind)
        {
            println!(
                "seed {seed}, rectypes {}: {kind}\n{source}\n{}",
                program.rectypes,
                answer.unwrap_or_else(|error| error)
            );
        }
        let (count, _) = differences.entry(kind).or_insert((0, seed));
        *count += 1;
    }
    println!("outcome: (count, first seed)\n{differences:#?}");
}
