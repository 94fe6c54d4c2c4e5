//! Several files at once: the cases of `tests/projects`, and what must not depend on threads or on
//! order.

use std::path::Path;

use sigla::{FileId, Options, Outcome, Session};

use crate::support::{self, Ran};

fn sigla(folder: &Path, command: &str, arguments: &[&str]) -> Ran {
    support::sigla(
        folder,
        &[&[command, "--verify", "--error-format", "json"], arguments].concat(),
        b"",
    )
}

/// An error as `file:line message`.
fn summary(error: &serde_json::Value) -> String {
    let label = &error["labels"][0];
    format!(
        "{}:{} {}",
        label["file"].as_str().unwrap(),
        label["start"]["line"],
        error["message"].as_str().unwrap()
    )
}

/// `section` is a verdict with arguments, then the lines of a signature or all the errors.
fn check_section(folder: &Path, title: &str, section: &str) {
    let mut lines = section.lines().filter(|line| !line.is_empty());
    let words: Vec<&str> = lines.next().unwrap().split(' ').collect();
    let expected: Vec<&str> = lines.collect();
    match words[..] {
        ["accept", ref arguments @ ..] => {
            let ran = sigla(folder, "check", arguments);
            assert_eq!((ran.status, &*ran.err), (0, ""), "{title}: {words:?}");
            assert!(
                expected
                    .iter()
                    .all(|&line| ran.out.lines().any(|own| own == line)),
                "{title}: {}",
                ran.out
            );
            let linked = sigla(folder, "elab", arguments);
            assert_eq!((linked.status, &*linked.err), (0, ""), "{title}: {words:?}");
        }
        ["reject", kind, ref arguments @ ..] => {
            let ran = sigla(folder, "check", arguments);
            let found: Vec<String> = ran.json().iter().map(summary).collect();
            assert!(
                ran.status == 1 && ran.json()[0]["kind"] == kind,
                "{title}: {found:#?}"
            );
            let are_listed = found.len() == expected.len()
                && found
                    .iter()
                    .zip(&expected)
                    .all(|(own, line)| own.starts_with(line));
            assert!(expected.is_empty() || are_listed, "{title}: {found:#?}");
        }
        _ => panic!("{title}: {words:?} is no verdict"),
    }
}

#[test]
fn every_case_gets_its_answer() {
    for path in support::files("tests/projects", "txt") {
        for case in support::read(&path).split("\n=== ").skip(1) {
            let mut sections = case.split("\n--- ");
            let mut files = sections.next().unwrap().split("\n+++ ");
            let title = files.next().unwrap();
            let files: Vec<_> = files
                .map(|file| file.split_once('\n').unwrap_or((file, "")))
                .collect();
            let folder = tempfile::tempdir().unwrap();
            support::write_files(folder.path(), &files);
            sections.for_each(|section| check_section(folder.path(), title, section));
        }
    }
}

pub fn session(files: &[(String, String)], jobs: usize) -> Session {
    let mut session = Session::new(Options::default());
    session.set_jobs(jobs);
    session.verify();
    for (name, text) in files {
        session.add_file(name, text.as_str());
    }
    session
}

/// Every signature and error, with files by their names and in order of name.
pub fn printed(outcome: &Outcome, files: usize) -> Vec<String> {
    let name = |file: FileId| outcome.source(file).unwrap().name();
    let mut lines: Vec<String> = (0..files)
        .map(FileId::new)
        .map(|file| format!("{} {:?}", name(file), outcome.signature(file)))
        .collect();
    for error in outcome.diagnostics() {
        let labels: Vec<_> = error
            .labels
            .iter()
            .map(|label| (name(label.file), label.span, &label.message))
            .collect();
        lines.push(format!("{labels:?} {error} {:?}", error.notes));
    }
    lines.sort();
    lines
}

/// Lines to add to a generated file. `#` stands for the number of any of the files.
const ADDITIONS: &[&str] = &[
    "let extra = M#.size",
    "let wrong = M#.make 1 + 1",
    "let tag = `Tag",
    "let slot = ref []",
    "let broken = (",
    "include struct module Inner = M# end",
    "type t = A let other : t = M#.make 1",
    "module S = Set.Make (Int) let set = S.empty",
    "let used = M#.extra",
    "let methods = object method z = 1 method a = M#.make 2 end",
];

pub fn addition(random: &mut fastrand::Rng, files: usize) -> String {
    ADDITIONS[random.usize(..ADDITIONS.len())].replace('#', &random.usize(..files).to_string())
        + "\n"
}

#[test]
fn neither_threads_nor_order_change_the_answer() {
    for seed in support::seeds(support::case_count(40)) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut files = sigla_benches::project(24);
        for _ in 0..seed % 8 {
            let index = random.usize(..files.len());
            let line = addition(&mut random, 24);
            let (_, text) = &mut files[index];
            *text += &line;
        }
        let expected = printed(&session(&files, 1).run(), files.len());
        random.shuffle(&mut files);
        assert_eq!(
            printed(&session(&files, 8).run(), files.len()),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn a_file_alone_gets_the_signature_that_it_gets_in_its_project() {
    let folder = tempfile::tempdir().unwrap();
    let files = sigla_benches::project(12);
    support::write_files(folder.path(), &files);
    let whole = session(&files, 2).run();
    for (index, (name, _)) in files.iter().enumerate() {
        let mut alone = Session::new(Options::default());
        alone.add_folder(folder.path());
        let ids = alone.add_path(folder.path().join(name)).unwrap();
        assert_eq!(
            alone.run().signature(ids[0]).unwrap(),
            whole.signature(FileId::new(index)).unwrap()
        );
    }
}

#[test]
fn a_large_file_gets_the_same_answer_in_a_pipeline() {
    let text = sigla_benches::application(400);
    let faulty = format!(
        "let early = absent\nlet slot = ref []\n{text}let late = (slot := [ 1 ]; early + true)\nlet last = ("
    );
    for (text, errors) in [(text, 0), (faulty, 3)] {
        let files = [("large.ml".to_string(), text)];
        let [alone, pipelined] = [1, 2].map(|jobs| session(&files, jobs).run());
        assert_eq!(alone.diagnostics().len(), errors);
        assert_eq!(printed(&alone, 1), printed(&pipelined, 1));
    }
}

#[test]
fn a_long_chain_of_files_takes_linear_work_and_little_stack() {
    let work = |size: usize| {
        let mut files = sigla_benches::project(size);
        // The first by name is then the last of the chain.
        files.push(("a.ml".into(), format!("let n = M{}.make 1", size - 1)));
        let session = session(&files, 1);
        let progress = session.progress();
        let outcome = session.run();
        assert_eq!(
            (
                outcome.diagnostics(),
                progress.files_done(),
                progress.fraction()
            ),
            (&[][..], files.len(), 1.0)
        );
        outcome.stats().nodes + outcome.stats().visits
    };
    let [small, large] = std::thread::Builder::new()
        .stack_size(1 << 20)
        .spawn(move || [200, 2000].map(work))
        .unwrap()
        .join()
        .unwrap();
    assert!(large <= 11 * small, "{small} and {large}");
}

/// `line` gives the text of each file after the first, with `#` for the module before it.
fn chain(line: &str, length: usize) -> Vec<(String, String)> {
    let first = "type 'a t = 'a list let v : int t = [ 1 ] type c = A | B".to_string();
    let mut files = vec![("m0.ml".to_string(), first)];
    for index in 1..length {
        let text = line.replace('#', &format!("M{}", index - 1));
        files.push((format!("m{index}.ml"), text));
    }
    files
}

#[test]
fn a_type_that_each_file_renames_costs_each_the_same() {
    for line in [
        "type 'a t = 'a #.t let v : int t = List.rev #.v",
        "include # let v = List.rev v let c = if A = #.B then M0.A else B",
    ] {
        let [short, long] = [100, 1000].map(|length| {
            let outcome = session(&chain(line, length), 1).run();
            assert_eq!(outcome.diagnostics(), []);
            assert_eq!(
                outcome.stats().files,
                length as u64,
                "none is checked twice"
            );
            outcome.stats().expansions
        });
        assert!(long <= 12 * short, "{line}: {short} and {long}");
    }
}
