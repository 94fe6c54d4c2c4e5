//! The warnings about matches.

use sigla::{Code, Outcome, Warning};

use crate::support;

fn with_warnings(source: &str) -> Outcome {
    let mut options = support::options("");
    options.warnings = true;
    support::run(source, options)
}

pub fn warnings(source: &str) -> Vec<Warning> {
    let outcome = with_warnings(source);
    assert!(
        outcome.diagnostics().is_empty(),
        "{:?} in\n{source}",
        outcome.diagnostics()
    );
    outcome.warnings().to_vec()
}

/// For each warning its number, and the missing value or else the text that it points at.
fn summary(source: &str) -> Vec<String> {
    let describe = |warning: &Warning| {
        let label = &warning.labels[0];
        let text = &source[label.span.start() as usize..label.span.end() as usize];
        let missing = label
            .message
            .strip_prefix("it has no case for `")
            .and_then(|rest| rest.strip_suffix('`'));
        format!("{} {}", warning.number, missing.unwrap_or(text))
    };
    warnings(source).iter().map(describe).collect()
}

const TYPES: &str = "type _ ty = Int : int ty | Bool : bool ty\ntype empty = |\ntype point = { x : bool; y : bool }\n";

#[test]
fn each_match_gets_its_warnings() {
    let cases: &[(&str, &[&str])] = &[
        ("function [] -> 0 | [ _ ] -> 1", &["8 _ :: _ :: _"]),
        ("function (true, _) | (_, true) -> 0", &["8 (false, false)"]),
        ("function { x = true; _ } -> 0", &["8 { x = false; _ }"]),
        ("function 0 -> 0 | 1 -> 1", &["8 2"]),
        ("function 'a' .. 'y' -> 0", &["8 'z'"]),
        ("function [||] -> 0", &["8 [|_|]"]),
        ("function Some n when n > 0 -> n | None -> 0", &["8 Some _"]),
        ("fun (Some n) -> n", &["8 None"]),
        ("function Some { x; y = _ } -> x | None -> true", &[]),
        ("function Some _ -> 0 | None -> 1 | _ -> 2", &["11 _"]),
        ("function None -> 0 | None -> 1 | _ -> 2", &["11 None"]),
        ("function Some true -> 0 | None -> 1", &["8 Some false"]),
        ("function true | false | true -> 0", &["12 true"]),
        ("function _ -> 0 | 1 -> 1", &["11 1"]),
        ("function 0x10 -> 0 | 16 -> 1 | _ -> 2", &["11 16"]),
        (
            "function None | Some _ -> 0 | Some (1 | 2) -> 1",
            &["11 Some (1 | 2)"],
        ),
        (
            "function Some 1 -> 0 | Some (2 | 1) | None -> 1 | _ -> 2",
            &["12 1"],
        ),
        ("fun g -> try g () with Exit -> 0", &[]),
        (
            "fun g -> match g () with () -> 0 | exception Exit -> 1 | exception Exit -> 2",
            &["11 exception Exit"],
        ),
        ("function `A -> 0 | `B -> 1", &[]),
        ("fun (v : [ `A | `B ]) -> match v with `A -> 0", &["8 `B"]),
        ("fun (t : int ty) -> match t with Int -> 0", &[]),
        (
            "fun (type a) (t : a ty) -> match t with Int -> 0",
            &["8 Bool"],
        ),
        (
            "fun (type a) (s : a ty) (t : a ty) -> match s, t with Int, Int -> 0 | Bool, Bool -> 1",
            &[],
        ),
        ("fun (v : empty option) -> match v with None -> 0", &[]),
    ];
    for (function, expected) in cases {
        assert_eq!(
            summary(&format!("{TYPES}let f = {function}")),
            *expected,
            "{function}"
        );
    }
}

#[test]
fn attributes_turn_warnings_off_within_their_phrases() {
    let partial = "function 0 -> 0";
    for (source, count) in [
        (
            format!("let f = ({partial}) [@warning \"-8\"] let g = {partial}"),
            1,
        ),
        (format!("let[@warning \"-partial-match\"] f = {partial}"), 0),
        (
            format!("let f = {partial} [@@@warning \"-a\"] let g = {partial}"),
            1,
        ),
        (
            format!(
                "module M = struct [@@@ocaml.warning \"-4..9\"] let f = {partial} end let g = {partial}"
            ),
            1,
        ),
        (format!("[@@@warning \"-a+8\"] let f = {partial}"), 1),
    ] {
        assert_eq!(warnings(&source).len(), count, "{source}");
    }
}

#[test]
fn an_attribute_makes_an_error_whether_or_not_warnings_are_wanted() {
    for attribute in ["warning \"@8\"", "warnerror \"+a\""] {
        let outcome = support::check(&format!("[@@@{attribute}] let f = function 0 -> 0"), "");
        assert_eq!(outcome.diagnostics()[0].code, Code::Warning);
        assert!(outcome.warnings().is_empty());
    }
}

#[test]
fn many_alternatives_in_one_case_are_no_blow_up() {
    let columns = vec!["(true | false)"; 200].join(", ");
    assert_eq!(
        summary(&format!("let f = function {columns} -> 0")),
        [""; 0]
    );
}

/// The cases say that 13 pigeons do not fit into 12 holes, which no splitting shows quickly.
#[test]
fn the_search_gives_up_and_says_so() {
    let (pigeons, holes) = (13, 12);
    let case = |value: &str, is_asked: &dyn Fn(usize, usize) -> bool| {
        let columns = (0..pigeons * holes).map(|index| {
            if is_asked(index / holes, index % holes) {
                value
            } else {
                "_"
            }
        });
        format!("| {} -> 0\n", Vec::from_iter(columns).join(", "))
    };
    let mut source = String::from("let f = function\n");
    for one in 0..pigeons {
        source += &case("false", &|pigeon, _| pigeon == one);
        for (other, shared) in (0..one).flat_map(|other| (0..holes).map(move |hole| (other, hole)))
        {
            source += &case("true", &|pigeon, hole| {
                hole == shared && [one, other].contains(&pigeon)
            });
        }
    }
    let found = warnings(&source);
    assert!(
        found.len() == 1 && found[0].notes[0].contains("given up"),
        "{found:?}"
    );
}

#[test]
fn the_command_line_warns_people_and_not_programs() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags: &[&str]| {
        support::sigla(
            folder.path(),
            &[&["check", "-"], flags].concat(),
            b"let f = function 0 -> 0",
        )
    };
    let ran = run(&[]);
    assert!(
        ran.status == 0 && ran.err.starts_with("warning[W0008]"),
        "{}",
        ran.err
    );
    assert_eq!(run(&["--no-warnings"]).err, "");
    assert_eq!(run(&["--error-format", "json"]).err, "");
    let reports = run(&["--error-format", "json", "--warnings"]).json();
    assert!(reports[0]["severity"] == "warning" && reports[0]["code"] == "W0008");
}
