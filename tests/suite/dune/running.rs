//! What a check may and may not do to the machine, and how much work it takes.

use std::path::{Path, PathBuf};
use std::time::Duration;

use sigla::{Code, Limits, Options, Session};

use super::{check_without_ocaml, project, report};
use crate::support;

fn paths_below(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            paths.extend(paths_below(&path));
        }
        paths.push(path);
    }
    paths.sort();
    paths
}

#[test]
#[cfg(unix)]
fn only_the_flag_runs_a_program_and_nothing_is_written_into_the_project() {
    let outside = tempfile::tempdir().unwrap();
    let log = outside.path().join("log");
    let action = format!("echo ran >> {}; cat %{{input-file}}", log.display());
    let stanzas = format!(
        "(library (name a) (preprocess (per_module ((action (system {action:?})) a))))
         (rule (with-stdout-to c.ml (system {action:?})))"
    );
    let folder = project(&[
        ("dune", &stanzas),
        ("a.ml", "let a = 1"),
        ("b.ml", "let b = 1"),
    ]);
    let before = paths_below(folder.path());

    report(super::check(folder.path(), &[]));
    assert!(!log.exists());

    report(super::check(folder.path(), &["--preprocess"]));
    assert_eq!(support::read(&log), "ran\n");
    assert_eq!(paths_below(folder.path()), before);
}

#[test]
#[cfg(unix)]
fn a_preprocessor_that_hangs_is_one_error() {
    let folder = project(&[
        (
            "a/dune",
            "(library (name a) (preprocess (action (system \"sleep 600 & sleep 600\"))))",
        ),
        ("a/one.ml", "let one = 1"),
        ("a/two.ml", "let two = 2"),
        ("b/dune", "(library (name b))"),
        ("b/b.ml", "let wrong = 1 + true"),
    ]);
    let mut limits = Limits::default();
    limits.preprocessor_time = Duration::from_millis(200);
    let mut session = Session::new(Options::default());
    session.set_limits(limits);
    session.preprocess();
    session.add_project(folder.path()).unwrap();
    let outcome = session.run();
    let codes = Vec::from_iter(outcome.diagnostics().iter().map(|error| error.code));
    assert_eq!(codes, [Code::Preprocessor, Code::Mismatch]);
    let place = outcome.source(outcome.diagnostics()[0].labels[0].file);
    assert!(place.unwrap().name().ends_with("a/dune"));
}

#[test]
fn a_folder_without_sources_stands_for_what_is_below_it() {
    let folder = project(&[
        ("core/dune", "(library (name basis))"),
        ("core/basis.ml", "let size = 1 let wrong = 1 + true"),
        (
            "apps/one/dune",
            "(executable (name main) (libraries basis))",
        ),
        ("apps/one/main.ml", "let () = print_int Basis.size"),
    ]);
    assert_eq!(
        report(check_without_ocaml(folder.path(), &["apps"])),
        ["= 1 whole, 0 in part, 0 unchecked"]
    );
    assert_eq!(
        report(check_without_ocaml(&folder.path().join("apps/one"), &[])),
        [
            "../../core/basis.ml:1 expected `int`, found `bool`",
            "= 2 whole, 0 in part, 0 unchecked"
        ]
    );
}

#[test]
fn a_file_that_is_not_whole_is_not_verified() {
    let folder = project(&[
        ("dune", "(library (name a)\n (libraries absent))"),
        ("partial.ml", "let size = Absent.size"),
        ("whole.ml", "let size = 1"),
    ]);
    let found = report(check_without_ocaml(folder.path(), &["--verify"]));
    assert_eq!(
        found[..2],
        [
            "dune:2 partial.ml cannot be verified, since it is not checked whole",
            "= 1 whole, 1 in part, 0 unchecked"
        ]
    );
}

#[test]
fn a_long_chain_of_libraries_takes_linear_work_and_little_stack() {
    let work = |size: usize| {
        let folder = tempfile::tempdir().unwrap();
        support::write_files(folder.path(), &sigla_benches::dune_project(size));
        let mut session = Session::new(Options::default());
        session.add_project(folder.path()).unwrap();
        let outcome = session.run();
        assert_eq!(outcome.diagnostics(), []);
        assert_eq!(outcome.summary().unwrap().whole, 2 * size);
        outcome.stats().nodes + outcome.stats().visits
    };
    let thread = std::thread::Builder::new().stack_size(1 << 20);
    let running = thread.spawn(move || [100, 1000].map(work));
    let [small, large] = running.unwrap().join().unwrap();
    assert!(large <= 11 * small, "{small} and {large}");
}
