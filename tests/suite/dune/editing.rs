//! A `Project` that follows a dune project, as an editor needs it to.

use sigla::{Options, Project, Session};
use tempfile::TempDir;

use super::project;
use crate::support;

fn opened() -> (TempDir, Project) {
    let folder = project(&[
        ("lib/dune", "(library (name shapes))"),
        ("lib/point.ml", "let origin = 0"),
        ("bin/dune", "(executable (name main) (libraries shapes))"),
        ("bin/main.ml", "let () = print_int Shapes.Point.origin"),
    ]);
    let mut session = Session::new(Options::default());
    session.add_project(folder.path()).unwrap();
    let mut project = session.into_project();
    assert_eq!(errors(&mut project), NONE);
    (folder, project)
}

const NONE: [&str; 0] = [];

fn errors(project: &mut Project) -> Vec<String> {
    let outcome = project.check();
    let errors = outcome.diagnostics().iter();
    errors.map(|error| error.message.clone()).collect()
}

#[test]
fn an_edit_checks_only_what_it_bears_on() {
    let (folder, mut project) = opened();
    let point = project.file(folder.path().join("lib/point.ml")).unwrap();
    project.update(point, "let origin = 1");
    assert_eq!(project.check().stats().files, 1);
    project.update(point, "let origin = 1.0");
    assert_eq!(errors(&mut project), ["expected `int`, found `float`"]);
    project.revert(folder.path().join("lib/point.ml"));
    assert_eq!(errors(&mut project), NONE);
}

#[test]
fn it_gains_and_loses_files_and_the_others_keep_their_numbers() {
    let (folder, mut project) = opened();
    let main = project.file(folder.path().join("bin/main.ml")).unwrap();
    project.update(main, "let () = print_int Shapes.Line.length");
    assert_eq!(errors(&mut project), ["unbound module `Shapes.Line`"]);

    let line = project.add_file(
        folder.path().join("lib/line.ml"),
        "let length = Point.origin",
    );
    assert_eq!(errors(&mut project), NONE);
    assert!(!folder.path().join("lib/line.ml").exists());

    let point = project.file(folder.path().join("lib/point.ml")).unwrap();
    assert!(project.remove_file(point));
    let outcome = project.check();
    assert_eq!(outcome.diagnostics().len(), 1);
    assert_eq!(outcome.diagnostics()[0].labels[0].file, line);
    assert_eq!(project.file(folder.path().join("bin/main.ml")), Some(main));
    assert!(!project.update(point, "let origin = 0"));
}

#[test]
fn it_follows_a_dune_file_that_is_being_edited() {
    let (folder, mut project) = opened();
    let stanza = project.file(folder.path().join("bin/dune")).unwrap();
    project.update(stanza, "(executable (name main))");
    assert_eq!(errors(&mut project), ["unbound module `Shapes`"]);

    project.update(stanza, "(executable (name main) (libraries sha");
    let outcome = project.check();
    assert_eq!(outcome.diagnostics().len(), 1);
    assert_eq!(outcome.diagnostics()[0].labels[0].file, stanza);

    project.update(stanza, "(executable (name main) (libraries shapes))");
    assert_eq!(errors(&mut project), NONE);
}

#[test]
fn it_follows_the_disk_and_keeps_unsaved_text() {
    let (folder, mut project) = opened();
    let main = project.file(folder.path().join("bin/main.ml")).unwrap();
    project.update(main, "let () = print_string Names.first");
    let saved = [
        ("names/dune", "(library (name names))"),
        ("names/names.ml", "let first = 1"),
        ("bin/dune", "(executable (name main) (libraries names))"),
    ];
    support::write_files(folder.path(), &saved);
    std::fs::remove_dir_all(folder.path().join("lib")).unwrap();
    project.reload();
    assert_eq!(errors(&mut project), ["expected `string`, found `int`"]);
}

#[test]
fn loose_files_are_gained_and_lost_too() {
    let mut session = Session::new(Options::default());
    session.add_file("main.ml", "let size = Util.size");
    let mut project = session.into_project();
    let util = project.add_file("util.ml", "let size = 1");
    assert_eq!(errors(&mut project), NONE);
    project.remove_file(util);
    assert_eq!(errors(&mut project), ["unbound module `Util`"]);
}
