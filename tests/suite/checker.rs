//! The System F checker can fail.

use sigla::systemf::Program;

use crate::support;

fn check(text: &str) -> Result<(), String> {
    Program::parse(text)
        .and_then(|program| program.check())
        .map_err(|error| error.message)
}

/// Each paragraph of the file is part of a message, then a program that must get it.
#[test]
fn ill_typed_programs_are_refused_for_their_reason() {
    let text = support::read(&support::root().join("tests/system_f/ill_typed.txt"));
    for (reason, program) in text
        .split("\n\n")
        .map(|paragraph| paragraph.split_once('\n').unwrap())
    {
        let outcome = check(&format!("sigla-system-f 1\n{program}"));
        assert!(
            outcome
                .as_ref()
                .is_err_and(|message| message.contains(reason)),
            "{outcome:?} is not `{reason}` for\n{program}"
        );
    }
    assert!(text.split("\n\n").count() >= 30);
}

fn elaborated(source: &str) -> String {
    support::accepted(source, "").program().unwrap().to_text()
}

/// Every text that differs from `text` in one occurrence of `from`.
fn mutants<'t>(text: &'t str, from: &'t str, to: &'t str) -> Vec<String> {
    let all: Vec<_> = text
        .match_indices(from)
        .map(|(at, _)| [&text[..at], to, &text[at + from.len()..]].concat())
        .collect();
    assert!(!all.is_empty(), "no `{from}` in\n{text}");
    all
}

const SOURCE: &str = "let twice f x = f (f x)\nlet rec last d = function [] -> d | x :: r -> last x r\nlet n = twice succ (last 0 [1])";

#[test]
fn a_changed_type_argument_is_refused() {
    assert!(
        mutants(&elaborated(SOURCE), "@[int]", "@[bool]")
            .iter()
            .all(|mutant| check(mutant).is_err())
    );
}

#[test]
fn a_dropped_abstraction_or_application_is_refused() {
    let text = elaborated(SOURCE);
    let all = [
        mutants(&text, "let @['a]", "let"),
        mutants(&text, "let rec @['b]", "let rec"),
        mutants(&text, "twice @[int]", "twice"),
    ]
    .concat();
    assert!(all.iter().all(|mutant| check(mutant).is_err()));
}

#[test]
fn a_polymorphic_reference_is_refused() {
    let text = elaborated("let cell : int list ref = ref []");
    let mutant = text
        .replace("let (cell", "let @['z] (cell")
        .replace("list(int)", "list('z)")
        .replace("@[int]", "@['z]");
    assert!(
        check(&mutant).is_err_and(|message| message.contains("expansive")),
        "{mutant}"
    );
}
