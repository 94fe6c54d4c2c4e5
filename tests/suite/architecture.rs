//! The rules of dependency between the crates.

use std::process::Command;

use crate::support;

const ALLOWED: &[(&str, &[&str])] = &[
    ("sigla-abbrev", &[]),
    ("sigla-constraint", &["sigla-abbrev"]),
    ("sigla-solver", &["sigla-abbrev", "sigla-constraint"]),
    ("sigla-mlf", &["sigla-abbrev", "sigla-constraint"]),
    ("sigla-systemf", &[]),
    ("sigla-syntax", &[]),
    ("sigla-resolve", &["sigla-syntax"]),
];

fn dependencies(package: &str) -> Vec<String> {
    let arguments = ["tree", "--package", package, "--no-default-features", "--edges", "normal", "--prefix", "none"];
    let output = Command::new(env!("CARGO")).args(arguments).current_dir(support::root()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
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
        assert!(all.iter().all(|name| name != terminal), "the library depends on {terminal}");
    }
}
