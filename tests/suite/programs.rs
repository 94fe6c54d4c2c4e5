//! Each file of `tests/programs` beside what the user sees. A first line `(* sigla ARGUMENTS *)`
//! replaces the command.

use sigla::systemf::Program;

use crate::support;

pub fn arguments(source: &str) -> &str {
    source
        .strip_prefix("(* sigla ")
        .and_then(|rest| rest.split_once(" *)"))
        .map_or("check --verify", |(arguments, _)| arguments)
}

#[test]
fn output_matches_the_snapshots() {
    for path in support::files("tests/programs", "ml") {
        let source = support::read(&path);
        let name = path.file_name().unwrap().to_str().unwrap();
        let words: Vec<&str> = arguments(&source).split(' ').chain([name]).collect();
        let ran = support::sigla(path.parent().unwrap(), &words, b"");
        let shown = format!(
            "{source}\n$ sigla {}\n{}{}exit status {}",
            words.join(" "),
            ran.out,
            ran.err,
            ran.status
        );
        insta::with_settings!({
            snapshot_path => "../snapshots",
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(name.trim_end_matches(".ml"), shown);
        });
    }
}

/// The programs and cases that are accepted, with their flags.
pub fn accepted_sources() -> Vec<(String, String)> {
    let programs = support::files("tests/programs", "ml")
        .into_iter()
        .map(|path| support::read(&path));
    let all = programs
        .map(|source| (arguments(&source).to_string(), source))
        .chain(
            crate::cases::cases()
                .into_iter()
                .map(|case| (case.flags, case.source)),
        );
    all.filter(|(flags, source)| support::check(source, flags).diagnostics().is_empty())
        .collect()
}

#[test]
fn elaborated_text_reads_back_and_checks() {
    for (flags, source) in accepted_sources() {
        let text = support::accepted(&source, &flags)
            .program()
            .unwrap()
            .to_text();
        let again = Program::parse(&text)
            .unwrap_or_else(|error| panic!("{error} at {:?} in\n{text}", error.offset));
        assert_eq!(again.check(), Ok(()), "{text}");
    }
}

/// These files were written by a release, and must never be edited.
#[test]
fn stored_system_f_still_checks() {
    for path in support::files("tests/system_f", "sf") {
        assert_eq!(
            Program::parse(&support::read(&path)).and_then(|program| program.check()),
            Ok(()),
            "{}",
            path.display()
        );
    }
}
