//! Libraries that are installed, in a folder of the test's own.

use super::{check_without_ocaml, project, report};
use crate::support;

const INSTALLED: &[(&str, &str)] = &[
    (
        "colours/META",
        "requires = \"units\"\npackage \"dark\" (\n directory = \"dark\"\n requires = \"colours\"\n)",
    ),
    ("colours/colours.mli", "val red : Units.byte"),
    ("colours/colours.cmi", ""),
    ("colours/dark/dark.ml", "let black = [ Colours.red ]"),
    ("colours/dark/dark.cmi", ""),
    (
        "units/dune-package",
        "(lang dune 2.9)\n(name units)\n(library (name units) (kind normal))",
    ),
    ("units/units.mli", "type byte = int"),
    ("units/units.cmi", ""),
    ("sealed/META", ""),
    ("sealed/sealed.cmi", ""),
    ("sealed/raw.ml", "#if DEBUG\nlet level = 1\n#endif"),
    ("sealed/raw.cmi", ""),
];

fn answer(libraries: &str, source: &str) -> Vec<String> {
    answer_with(&[], libraries, source)
}

fn answer_with(flags: &[&str], libraries: &str, source: &str) -> Vec<String> {
    let installed = tempfile::tempdir().unwrap();
    support::write_files(installed.path(), INSTALLED);
    let stanza = format!("(executable (name main) (libraries {libraries}))");
    let folder = project(&[("dune", &stanza), ("main.ml", source)]);
    let mut command = check_without_ocaml(folder.path(), flags);
    command.env("OCAMLPATH", installed.path());
    report(command)
}

const WHOLE: &str = "= 1 whole, 0 in part, 0 unchecked";

#[test]
fn a_library_comes_with_what_it_requires() {
    let source = "let all : Units.byte list = Colours.red :: Dark.black";
    assert_eq!(answer("colours.dark", source), [WHOLE]);
    assert_eq!(
        answer("colours", "let name : string = Colours.red"),
        ["main.ml:1 expected `string`, found `Units.byte`", WHOLE]
    );
}

#[test]
fn mlf_sees_installed_libraries() {
    assert_eq!(
        answer_with(&["--mlf"], "colours", "let name : string = Colours.red"),
        ["main.ml:1 expected `string`, found `Units.byte`", WHOLE]
    );
}

#[test]
fn an_installed_library_must_be_named() {
    assert_eq!(
        answer("units", "let red = Colours.red"),
        ["main.ml:1 unbound module `Colours`", WHOLE]
    );
}

#[test]
fn a_unit_without_a_usable_source_is_unknown() {
    assert_eq!(
        answer(
            "sealed",
            "let sum = Sealed.size + Raw.level\nlet wrong = 1 + true"
        ),
        [
            "main.ml:2 expected `int`, found `bool`",
            "= 0 whole, 1 in part, 0 unchecked",
            "- installed modules without a usable source (Raw, Sealed)",
        ]
    );
}

#[test]
fn an_opam_switch_is_searched() {
    let folder = project(&[
        ("dune", "(executable (name main) (libraries units))"),
        ("main.ml", "let size : Units.byte = 1"),
    ]);
    let switch = tempfile::tempdir().unwrap();
    support::write_files(&switch.path().join("lib"), INSTALLED);
    let mut command = check_without_ocaml(folder.path(), &[]);
    command.env("OPAM_SWITCH_PREFIX", switch.path());
    assert_eq!(report(command), [WHOLE]);

    support::write_files(&folder.path().join("_opam/lib"), INSTALLED);
    assert_eq!(report(check_without_ocaml(folder.path(), &[])), [WHOLE]);
}

#[test]
#[ignore = "needs ocamlc"]
fn the_compiler_tells_of_a_unit_without_a_source() {
    let installed = tempfile::tempdir().unwrap();
    let library = installed.path().join("sealed");
    support::write_files(&library, &[("META", ""), ("sealed.mli", "val size : int")]);
    let mut ocamlc = std::process::Command::new("ocamlc");
    ocamlc.args(["-c", "sealed.mli"]).current_dir(&library);
    assert!(ocamlc.status().unwrap().success());
    std::fs::remove_file(library.join("sealed.mli")).unwrap();

    let folder = project(&[
        ("dune", "(executable (name main) (libraries sealed))"),
        ("main.ml", "let name : string = Sealed.size"),
    ]);
    let mut command = super::check(folder.path(), &["--preprocess"]);
    command.env("OCAMLPATH", installed.path());
    assert_eq!(
        report(command),
        ["main.ml:1 expected `string`, found `int`", WHOLE]
    );
}
