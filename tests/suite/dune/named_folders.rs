//! What a folder's `dune` file and its odd files mean when the folder is named.

use std::path::Path;

use super::project;
use crate::support::{self, Ran};

fn check(folder: &Path, paths: &[&str]) -> Ran {
    support::sigla(folder, &[&["check"], paths].concat(), b"")
}

#[test]
fn a_file_with_two_dots_is_no_unit() {
    let folder = project(&[
        ("a.ml", "let size = 1"),
        ("a.pp.ml", "Caml1999M030\0\0"),
        ("impl.fast.ml", "let wrong = 1 + true"),
    ]);
    let ran = check(folder.path(), &["."]);
    assert_eq!(
        (ran.status, &*ran.out, &*ran.err),
        (0, "val size : int\n", "")
    );
}

#[test]
fn every_stanza_counts() {
    let stanzas = "(executable (name main) (modules main))
        (library (name shapes) (modules point))
        (library (name loops) (modules twice) (flags -rectypes))";
    let folder = project(&[
        ("dune", stanzas),
        ("point.ml", "let origin = 0"),
        ("twice.ml", "let twice f = f f"),
        ("main.ml", "let start = Shapes.Point.origin"),
    ]);
    let ran = check(folder.path(), &["."]);
    assert_eq!((ran.status, &*ran.err), (0, ""));
}

#[test]
fn a_malformed_dune_file_is_reported() {
    let folder = project(&[("dune", "(library (name"), ("a.ml", "let size = 1")]);
    let ran = check(folder.path(), &["."]);
    assert!(
        ran.status == 1 && ran.err.contains("dune:1:"),
        "{}",
        ran.err
    );
}

#[test]
#[cfg(unix)]
fn a_dangling_link_is_reported() {
    for name in ["dune", "b.ml"] {
        let folder = project(&[("a.ml", "let size = 1")]);
        std::os::unix::fs::symlink("nowhere", folder.path().join(name)).unwrap();
        let ran = check(folder.path(), &["."]);
        let is_named = ran.err.contains("cannot read") && ran.err.contains(name);
        assert!(ran.status != 0 && is_named, "{name}: {}", ran.err);
        assert!(ran.out.contains("val size : int"), "{name}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn two_files_of_one_module_are_reported() {
    let folder = project(&[("a.ml", "let size = 1"), ("A.ml", "let size = 2")]);
    let ran = check(folder.path(), &["."]);
    assert!(
        ran.status == 1 && ran.err.contains("both give the module `A`"),
        "{}",
        ran.err
    );
}

#[test]
fn a_derived_value_has_a_word_on_preprocessors() {
    let source = "type t = A [@@deriving show]\nlet name = show A";
    let folder = project(&[("a.ml", source)]);
    let ran = check(folder.path(), &["a.ml"]);
    assert!(
        ran.status == 1 && ran.err.contains("preprocessor"),
        "{}",
        ran.err
    );
}

#[test]
fn a_missing_library_points_to_the_project() {
    let folder = project(&[
        ("bin/dune", "(executable (name main) (libraries shapes))"),
        ("bin/main.ml", "let size = Shapes.size"),
    ]);
    let ran = check(folder.path(), &["bin"]);
    assert!(ran.err.contains("`sigla check` alone"), "{}", ran.err);
}

#[test]
fn a_library_of_ocaml_that_is_not_embedded_points_to_the_project() {
    let folder = project(&[("a.ml", "let now = Unix.time ()")]);
    let ran = check(folder.path(), &["a.ml"]);
    assert!(ran.err.contains("`sigla check` alone"), "{}", ran.err);
}

#[test]
fn a_wish_to_preprocess_points_to_the_project() {
    let folder = project(&[("a.ml", "let size = 1")]);
    assert_eq!(check(folder.path(), &["a.ml"]).err, "");
    let ran = check(folder.path(), &["--preprocess", "a.ml"]);
    assert!(ran.err.contains("`sigla check` alone"), "{}", ran.err);
}

#[test]
fn a_script_gives_no_flag() {
    let folder = project(&[
        ("dune", "(* -*- tuareg -*- *)"),
        ("a.ml", "let twice f = f f"),
    ]);
    let ran = check(folder.path(), &["."]);
    assert!(ran.err.contains("only --rectypes allows"), "{}", ran.err);
}
