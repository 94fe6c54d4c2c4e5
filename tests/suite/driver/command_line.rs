//! Exit statuses, several files, JSON and pipes.

use std::process::Stdio;

use crate::support::{self, Ran};

fn with_files(files: &[(&str, &str)], arguments: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    support::write_files(folder.path(), files);
    support::sigla(
        folder.path(),
        &Vec::from_iter(arguments.split(' ')),
        b"let piped = 1",
    )
}

#[test]
fn exit_statuses() {
    let files = [("good.ml", "let x = 1"), ("bad.ml", "let x = 1 + true")];
    for (arguments, status) in [
        ("check good.ml", 0),
        ("check bad.ml", 1),
        ("check absent.ml", 2),
        ("check .", 1),
        ("trace .", 2),
        ("check --jobs 0 good.ml", 2),
        ("check -I +absent good.ml", 2),
        ("check --nonsense", 2),
        ("explain E9999", 2),
    ] {
        assert_eq!(with_files(&files, arguments).status, status, "{arguments}");
    }
}

#[test]
fn standard_input_and_quiet() {
    assert_eq!(with_files(&[], "check -").out, "val piped : int\n");
    assert_eq!(with_files(&[], "check --quiet --verify -").out, "");
}

#[test]
fn json_has_the_documented_fields() {
    let ran = with_files(
        &[("a.ml", "\nlet x = 1 + true")],
        "check --error-format json --stats a.ml",
    );
    let [error, stats] = &ran.json()[..] else {
        panic!("{}", ran.err)
    };
    assert_eq!(
        [&error["severity"], &error["kind"], &error["code"]],
        ["error", "type", "E0301"]
    );
    let label = &error["labels"][0];
    assert!(
        label["primary"] == true
            && label["file"] == "a.ml"
            && error["notes"].is_array()
            && stats["nodes"].is_u64()
    );
    assert_eq!(
        label["start"],
        serde_json::json!({ "line": 2, "column": 13, "offset": 13 })
    );
    assert_eq!(
        label["end"],
        serde_json::json!({ "line": 2, "column": 17, "offset": 17 })
    );
}

#[test]
fn files_are_checked_in_order_of_dependency_and_printed_in_the_order_given() {
    let files = [
        ("a.ml", "let x = B.make 1"),
        ("b.mli", "type t\nval make : int -> t"),
        ("b.ml", "type t = int let make x = x"),
        ("c.ml", "let c = 'c'"),
    ];
    let ran = with_files(&files, "check --verify a.ml c.ml b.mli b.ml");
    assert!(
        ran.out
            .starts_with("(* \"a.ml\" *)\nval x : B.t\n(* \"c.ml\" *)\nval c : char\n"),
        "{}{}",
        ran.out,
        ran.err
    );
}

#[test]
fn an_implementation_must_match_its_interface() {
    let ran = with_files(
        &[("b.mli", "val x : int"), ("b.ml", "let x = true")],
        "check b.ml b.mli",
    );
    assert!(ran.status == 1 && ran.err.contains("E0309"), "{}", ran.err);
}

#[test]
fn a_cycle_of_files_is_reported_but_a_local_module_makes_none() {
    let ran = with_files(
        &[("a.ml", "let x = B.y"), ("b.ml", "let y = A.x")],
        "check --error-format json a.ml b.ml",
    );
    assert_eq!(
        Vec::from_iter(ran.json().iter().map(|error| error["code"].clone())),
        ["E0205"]
    );
    let files = [
        ("a.ml", "module B = struct let y = 1 end let x = B.y"),
        ("b.ml", "let y = A.x"),
    ];
    assert_eq!(
        [
            with_files(&files, "check a.ml b.ml").status,
            with_files(&files, "check b.ml a.ml").status
        ],
        [0, 0]
    );
}

#[test]
fn a_library_item_that_is_not_covered_is_refused_only_where_it_is_used() {
    let library = (
        "lib.mli",
        "val plain : int\nval tagged : [%tag]\ntype g = G of [%payload]",
    );
    for (source, expected) in [
        ("let x = Lib.plain", ""),
        ("let x = Lib.tagged", "E0401"),
        ("let x = Lib.G", "E0401"),
        ("include Lib", "E0401"),
    ] {
        let ran = with_files(&[library, ("a.ml", source)], "check --quiet -I . a.ml");
        assert!(
            ran.err.contains(expected) && ran.status == i32::from(!expected.is_empty()),
            "{source}: {}",
            ran.err
        );
    }
}

#[test]
fn elab_feeds_fcheck() {
    let text = with_files(
        &[(
            "a.ml",
            "module M = Map.Make (Int) let m = M.singleton 1 (ref [])",
        )],
        "elab a.ml",
    )
    .out;
    assert_eq!(with_files(&[("a.sf", &text)], "fcheck a.sf").status, 0);
    assert_eq!(
        with_files(&[("a.sf", &text.replace(" 1 ", " 1. "))], "fcheck a.sf").status,
        1
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.ml"), sigla_benches::alias_chain(5000)).unwrap();
    let mut child = support::binary()
        .args(["check", "a.ml"])
        .current_dir(&folder)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn completions_name_the_commands() {
    assert!(with_files(&[], "completions bash").out.contains("fcheck"));
}

#[test]
fn dependencies_are_rules_for_make() {
    let files = [
        (
            "main.ml",
            "(* Unused *) module Unused = Unused let n = Util.one + Lib.A.x + Generated.y",
        ),
        (
            "unused.ml",
            "let x = let module Main = struct let n = 1 end in Main.n",
        ),
        ("util.ml", "let one = List.length []"),
        ("util.mli", "val one : int"),
        ("my lib/dune", "(library (name lib))"),
        ("my lib/a.ml", "let x = 1"),
        ("my lib/a.cmi", ""),
    ];
    let folder = tempfile::tempdir().unwrap();
    support::write_files(folder.path(), &files);
    let ran = support::sigla(folder.path(), &["deps", "-I", "my lib", "."], b"");
    let rules =
        "main.cmo : my\\ lib/a.cmo util.cmi\nunused.cmo :\nutil.cmo : util.cmi\nutil.cmi :\n";
    assert_eq!((ran.status, &*ran.out), (0, rules), "{}", ran.err);
    assert_eq!(with_files(&[("a.ml", "let x = (")], "deps a.ml").status, 1);
}

#[test]
fn implementations_that_need_each_other_can_be_checked_but_not_linked() {
    let files = [
        ("a.mli", "val x : int"),
        ("a.ml", "let x = B.y"),
        ("b.mli", "val y : int"),
        ("b.ml", "let y = A.x"),
    ];
    assert_eq!(with_files(&files, "check --verify .").status, 0);
    assert_eq!(
        with_files(&files, "elab --error-format json .").json()[0]["code"],
        "E0205"
    );
}

#[test]
fn a_folder_without_sources_is_a_usage_error() {
    let ran = with_files(&[("src/a.ml", "")], "check .");
    assert!(
        ran.status == 2 && ran.err.contains("has no .ml or .mli file"),
        "{}",
        ran.err
    );
}
