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
    "diagnostic",
    "options",
    "store",
    "judgements",
    "copies",
    "exchange",
    "lookup",
    "print",
    "errors",
    "matching",
    "names",
    "types",
    "elaborate",
    "rules",
    "modules",
    "pass",
    "units",
];

/// The same within `errors`.
const STEPS: &[&str] = &["phrases", "found", "traced", "worded", "mended"];

/// Some text, and the only places of `sigla-infer` that may have it.
const CONFINED: &[(&str, &[&str])] = &[
    // ML and MLF part in one place.
    (".mlf", &["rules/discipline/mod.rs"]),
    // That function refuses what the arena would leak.
    (".alloc(", &["rules/state.rs"]),
    // Errors are muted only in the search for blame.
    (".muting(", &["rules/mod.rs", "errors/found/mod.rs"]),
    // A feature's state is its own.
    ("state.stored", &["rules/bindings"]),
    ("state.passed_binders", &["rules/bindings"]),
    ("state.agreements", &["rules/patterns"]),
    ("state.matches", &["rules/matches"]),
    ("state.tags", &["rules/tags"]),
    ("state.subjects", &["rules/gadts"]),
    ("state.classes", &["rules/classes"]),
    ("state.local_modules", &["rules/local_modules"]),
    ("state.undirected", &["rules/undirected.rs", "rules/mod.rs"]),
    (
        "state.parameter_uses",
        &["rules/discipline", "rules/mod.rs"],
    ),
    ("state.equality", &["judgements/equality"]),
    ("state.variance", &["judgements/variance"]),
];

/// A part of `sigla-infer`, and what it must never know.
const UNKNOWN: &[(&str, &[&str])] = &[
    ("store", &["Solver", "Unifier", "sigla_systemf"]),
    ("judgements", &["Solver", "sigla_systemf"]),
    ("errors", &["sigla_systemf"]),
];

const MOST_FILES_IN_A_FOLDER: usize = 20;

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

/// Those of `sigla-infer`. A test may use any part, to make its declarations.
fn sources_of_inference() -> Vec<(PathBuf, String)> {
    let mut all = sources(&support::root().join("crates/sigla-infer/src"));
    all.retain(|(path, _)| path != Path::new("lib.rs") && !path.ends_with("tests.rs"));
    all
}

/// The name after each `prefix` in a text.
fn names_after<'t>(text: &'t str, prefix: &str) -> Vec<&'t str> {
    let name = |rest: &'t str| {
        rest.split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
    };
    text.split(prefix).skip(1).filter_map(name).collect()
}

/// The part of a folder that a file in it belongs to, and whether it is the root of that.
fn part_of(path: &Path) -> (&str, bool) {
    let part = Path::new(path.iter().next().unwrap()).file_stem().unwrap();
    let is_root = path.iter().count() == 1 || path == Path::new(part).join("mod.rs");
    (part.to_str().unwrap(), is_root)
}

#[test]
fn the_parts_of_inference_depend_one_way() {
    let rank = |part: &str| PARTS.iter().position(|&own| own == part);
    for (path, text) in sources_of_inference() {
        let (part, is_root) = part_of(&path);
        let own = rank(part).unwrap_or_else(|| panic!("`{part}` has no place among the parts"));
        // A path through `super` could leave the part unseen.
        let hidden = if is_root { "super::" } else { "super::super" };
        assert!(!text.contains(hidden), "{}", path.display());
        let code = text.lines().filter(|line| !line.trim().starts_with("//"));
        for used in code.flat_map(|line| names_after(line, "crate::")) {
            let is_earlier = rank(used).is_some_and(|other| other <= own);
            assert!(is_earlier, "{} uses `{used}`", path.display());
        }
    }
}

#[test]
fn an_error_passes_through_its_steps_in_order() {
    let rank = |step: &str| STEPS.iter().position(|&own| own == step);
    for (path, text) in sources_of_inference() {
        let Ok(path) = path.strip_prefix("errors") else {
            continue;
        };
        let (step, is_root) = part_of(path);
        if step == "mod" {
            continue;
        }
        let own = rank(step).unwrap_or_else(|| panic!("`{step}` has no place among the steps"));
        let mut all = names_after(&text, "crate::errors::");
        if is_root {
            all.extend(names_after(&text, "use super::"));
        }
        for used in all {
            let is_earlier = rank(used).is_some_and(|other| other <= own);
            assert!(is_earlier, "{} uses `{used}`", path.display());
        }
    }
}

#[test]
fn some_things_stay_in_their_places() {
    let mut all = sources_of_inference();
    for (_, text) in &mut all {
        text.retain(|each| !each.is_whitespace());
    }
    for (confined, places) in CONFINED {
        let users = Vec::from_iter(all.iter().filter(|(_, text)| text.contains(confined)));
        assert!(!users.is_empty(), "nothing has `{confined}`");
        for (path, _) in users {
            let is_allowed = places.iter().any(|place| path.starts_with(place));
            assert!(is_allowed, "{} has `{confined}`", path.display());
        }
    }
    for (part, names) in UNKNOWN {
        for (path, text) in all.iter().filter(|(path, _)| path.starts_with(part)) {
            let known = names.iter().find(|&name| text.contains(name));
            assert_eq!(known, None, "in {}", path.display());
        }
    }
}

#[test]
fn no_folder_is_crowded() {
    let mut pending =
        Vec::from(["crates", "tests/suite", "benches"].map(|top| support::root().join(top)));
    while let Some(folder) = pending.pop() {
        let entries = Vec::from_iter(
            folder
                .read_dir()
                .unwrap()
                .map(|entry| entry.unwrap().path()),
        );
        let count = entries
            .iter()
            .filter(|path| path.extension().is_some_and(|ending| ending == "rs"))
            .count();
        assert!(
            count <= MOST_FILES_IN_A_FOLDER,
            "{} has {count}",
            folder.display()
        );
        pending.extend(entries.into_iter().filter(|path| path.is_dir()));
    }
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
