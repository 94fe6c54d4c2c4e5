//! The small projects of `tests/dune`.
//!
//! After its `=== title`, a case is a series of steps:
//!
//! - `+++ path` writes the lines below it to a file. The project starts with `(lang dune 2.9)`.
//! - `--- cloned FLAGS` checks it, with nothing installed and nothing built. The lines below it are
//!   the errors, the counts of files after `=`, and each thing that is left out after `-`.
//! - `--- built FLAGS` does so after `dune build`.
//! - `--- unlike dune, WHY` says that dune has other verdicts. Otherwise it must have the same.

use std::path::Path;
use std::process::Command;

use super::{check, check_without_ocaml, project, report};
use crate::support;

enum Step {
    Write { path: String, text: String },
    Check(Check),
}

struct Check {
    is_built: bool,
    flags: String,
    expected: Vec<String>,
}

struct Case {
    title: String,
    is_like_dune: bool,
    steps: Vec<Step>,
}

impl Check {
    fn flags(&self) -> Vec<&str> {
        self.flags.split_whitespace().collect()
    }

    fn has_error(&self) -> bool {
        let mut lines = self.expected.iter();
        lines.any(|line| !line.starts_with(['=', '-']) && !line.starts_with("warning "))
    }
}

impl Case {
    fn parse(text: &str) -> Case {
        let mut lines = text.trim_end().lines();
        let mut case = Case {
            title: lines.next().unwrap().into(),
            is_like_dune: true,
            steps: Vec::new(),
        };
        lines.for_each(|line| case.add_line(line));
        case
    }

    fn add_line(&mut self, line: &str) {
        if let Some(path) = line.strip_prefix("+++ ") {
            self.steps.push(Step::Write {
                path: path.into(),
                text: String::new(),
            });
        } else if line.starts_with("--- unlike dune, ") {
            self.is_like_dune = false;
        } else if let Some(rest) = line.strip_prefix("--- ") {
            let (state, flags) = rest.split_once(' ').unwrap_or((rest, ""));
            assert!(matches!(state, "cloned" | "built"), "{line}");
            self.steps.push(Step::Check(Check {
                is_built: state == "built",
                flags: flags.into(),
                expected: Vec::new(),
            }));
        } else {
            match self.steps.last_mut().unwrap() {
                Step::Write { text, .. } => *text += &format!("{line}\n"),
                Step::Check(check) => check.expected.push(line.into()),
            }
        }
    }

    /// Calls `visit` at each check, with the folder that has the files so far.
    fn replay(&self, mut visit: impl FnMut(&Path, &Check)) {
        let folder = project(&[]);
        for step in &self.steps {
            match step {
                Step::Write { path, text } => support::write_files(folder.path(), &[(path, text)]),
                Step::Check(check) => visit(folder.path(), check),
            }
        }
    }

    /// The latest version of dune's language that it uses.
    fn language(&self) -> Option<[u32; 2]> {
        let named = |step: &Step| match step {
            Step::Write { text, .. } => text.strip_prefix("(lang dune ").map(version),
            Step::Check(_) => None,
        };
        self.steps.iter().filter_map(named).max()
    }
}

/// The first two numbers of a text.
fn version(text: &str) -> [u32; 2] {
    let mut numbers = text.split(|c: char| !c.is_ascii_digit());
    [(); 2].map(|()| numbers.next().unwrap().parse().unwrap())
}

fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for path in support::files("tests/dune", "txt") {
        let text = support::read(&path);
        cases.extend(text.split("\n=== ").skip(1).map(Case::parse));
    }
    cases
}

/// The preprocessors of these cases are a shell and its tools.
#[test]
fn each_project_as_cloned_gets_its_answer() {
    for case in cases() {
        case.replay(|folder, step| {
            let needs_shell = step.flags.contains("--preprocess");
            if !step.is_built && (cfg!(unix) || !needs_shell) {
                let found = report(check_without_ocaml(folder, &step.flags()));
                assert_eq!(found, step.expected, "{}", case.title);
            }
        });
    }
}

#[test]
#[ignore = "needs dune, cppo, menhir and ppx_deriving"]
fn dune_has_the_same_verdicts_and_its_build_is_used() {
    let installed = Command::new("dune").arg("--version").output().unwrap();
    let installed = version(&String::from_utf8_lossy(&installed.stdout));
    for case in cases() {
        if !case.is_like_dune || case.language() > Some(installed) {
            continue;
        }
        case.replay(|folder, step| {
            let mut dune = Command::new("dune");
            dune.args(["build", "--root", ".", "@all", "@check"]);
            let built = dune.current_dir(folder).output().unwrap();
            let complaint = String::from_utf8_lossy(&built.stderr);
            let title = &case.title;
            assert_eq!(
                built.status.success(),
                !step.has_error(),
                "{title}: {complaint}"
            );
            if step.is_built {
                assert_eq!(
                    report(check(folder, &step.flags())),
                    step.expected,
                    "{title}"
                );
            }
        });
    }
}
