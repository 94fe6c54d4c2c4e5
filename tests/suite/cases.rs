//! The case files: short programs with the verdict, and the lines of the signature, that they must
//! get.

use crate::support::{self, check, verdict};

pub struct Case {
    pub name: String,
    /// The case says why `ocamlc` answers otherwise.
    pub differs: bool,
    pub source: String,
    pub verdicts: String,
    pub flags: String,
    pub lines: Vec<String>,
}

pub fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for path in support::files("tests/cases", "txt") {
        for case in support::read(&path).split("\n=== ").skip(1) {
            let mut sections = case.split("\n--- ");
            let (title, source) = sections.next().unwrap().split_once('\n').unwrap();
            for section in sections {
                let (first, lines) = section.split_once('\n').unwrap_or((section, ""));
                let (verdicts, flags) = first
                    .trim_start_matches("reject ")
                    .split_once(' ')
                    .unwrap_or((first.trim_start_matches("reject "), ""));
                let name = format!("{}/{title}", path.file_stem().unwrap().display());
                let source = source.into();
                let lines = lines.lines().map(String::from).collect();
                cases.push(Case {
                    name,
                    differs: title.contains(" ! "),
                    source,
                    verdicts: verdicts.into(),
                    flags: flags.into(),
                    lines,
                });
            }
        }
    }
    cases
}

#[test]
fn every_case_gets_its_answer() {
    for Case {
        name,
        source,
        verdicts,
        flags,
        lines,
        ..
    } in cases()
    {
        let outcome = check(&source, &flags);
        let answer = verdict(&outcome);
        let kind = answer.clone().map_or_else(|kind| kind, |_| "accept".into());
        assert!(
            verdicts.split('|').any(|allowed| allowed == kind),
            "{name} {flags}: {kind}: {:?}",
            outcome.diagnostics()
        );
        for line in lines {
            assert!(
                answer
                    .as_ref()
                    .is_ok_and(|signature| signature.lines().any(|own| own == line)),
                "{name} {flags}: no `{line}` in {answer:?}"
            );
        }
    }
}

#[test]
fn mlf_accepts_what_core_ml_does() {
    for case in cases().iter().filter(|case| {
        case.name.starts_with("core/") && case.verdicts == "accept" && case.flags.is_empty()
    }) {
        support::accepted(&case.source, "--mlf");
    }
}
