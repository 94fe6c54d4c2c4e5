//! The rules of dependency between the crates, and between the parts of `sigla-infer`.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support;

const ALLOWED: &[(&str, &[&str])] = &[
    ("sigla-abbrev", &[]),
    ("sigla-constraint", &["sigla-abbrev"]),
    ("sigla-solver", &["sigla-abbrev", "sigla-constraint"]),
    ("sigla-mlf", &["sigla-abbrev", "sigla-constraint"]),
    ("sigla-systemf", &[]),
    ("sigla-coverage", &[]),
    ("sigla-dune", &[]),
    ("sigla-syntax", &[]),
    ("sigla-resolve", &["sigla-syntax"]),
];

fn dependencies(package: &str) -> Vec<String> {
    let arguments = [
        "tree",
        "--package",
        package,
        "--no-default-features",
        "--edges",
        "normal",
        "--prefix",
        "none",
    ];
    let output = Command::new(env!("CARGO"))
        .args(arguments)
        .current_dir(support::root())
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout)
        .lines()
        .skip(1)
        .filter_map(|line| Some(line.split(' ').next()?.to_string()))
        .collect()
}

#[test]
fn the_engine_and_the_checker_stand_alone() {
    for (package, allowed) in ALLOWED {
        let stray: Vec<_> = dependencies(package)
            .into_iter()
            .filter(|name| name.starts_with("sigla") && !allowed.contains(&&**name))
            .collect();
        assert!(stray.is_empty(), "{package} depends on {stray:?}");
    }
}

#[test]
fn the_library_has_no_terminal_code() {
    let all = dependencies("sigla");
    assert!(all.iter().any(|name| name == "sigla-infer"));
    for terminal in ["clap", "termcolor", "mimalloc", "serde_json"] {
        assert!(
            all.iter().all(|name| name != terminal),
            "the library depends on {terminal}"
        );
    }
}

/// The parts of `sigla-infer`. Each may use only those before it.
const PARTS: &[&str] = &[
    "fix",
    "phrases",
    "remedy",
    "diagnostic",
    "warning",
    "options",
    "store",
    "judgements",
    "copies",
    "exchange",
    "report",
    "print",
    "matching",
    "names",
    "explain",
    "types",
    "elaborate",
    "rules",
    "modules",
    "pass",
    "units",
    "repair",
];

/// Each source file under a folder of a crate, by its path from there, with its text.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut pending = vec![folder.to_path_buf()];
    let mut found = Vec::new();
    while let Some(path) = pending.pop() {
        match path.read_dir() {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => found.push((
                path.strip_prefix(folder).unwrap().to_path_buf(),
                support::read(&path),
            )),
        }
    }
    found
}

#[test]
fn the_parts_of_inference_depend_one_way() {
    let rank = |part: &str| PARTS.iter().position(|&own| own == part);
    for (path, text) in sources(&support::root().join("crates/sigla-infer/src")) {
        if path == Path::new("lib.rs") {
            continue;
        }
        let part = Path::new(path.iter().next().unwrap())
            .file_stem()
            .unwrap()
            .to_str()
            .unwrap();
        let own = rank(part).unwrap_or_else(|| panic!("`{part}` has no place among the parts"));
        // A path through `super` could leave the part unseen.
        let is_root = path.iter().count() == 1 || path == Path::new(part).join("mod.rs");
        assert!(
            !text.contains(if is_root { "super::" } else { "super::super" }),
            "{}",
            path.display()
        );
        for rest in text.split("crate::").skip(1) {
            let used = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap();
            assert!(
                rank(used).is_some_and(|other| other <= own),
                "{} uses `{used}`",
                path.display()
            );
        }
    }
}

#[test]
fn ml_and_mlf_part_in_one_place() {
    let all = sources(&support::root().join("crates/sigla-infer/src"));
    let tests: Vec<_> = all
        .iter()
        .flat_map(|(path, text)| text.matches(".mlf").map(move |_| path))
        .collect();
    assert_eq!(tests, [Path::new("rules/discipline/mod.rs")]);
}

/// What crosses units can cross threads.
const _: () = {
    const fn shared<T: Send + Sync>() {}
    shared::<sigla_infer::Interface>();
    shared::<sigla_resolve::ModuleShape>();
    shared::<sigla::Project>();
    shared::<sigla::Session>();
    shared::<sigla::Outcome>();
};
