//! Comparisons with `ocamlc` 4.13. They are ignored by default, since they need it: run them with
//! `--ignored`.

use std::process::Command;

use crate::support::{self, verdict};

/// The signature that `ocamlc -i` prints, or its error.
pub fn ocamlc(source: &str, rectypes: bool) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("input.ml"), source).unwrap();
    let mut command = Command::new("timeout");
    command
        .args([
            "5", "ocamlc", "-w", "-a", "-alert", "-all", "-i", "input.ml",
        ])
        .args(rectypes.then_some("-rectypes"))
        .current_dir(&folder);
    let output = command.output().unwrap();
    assert_ne!(output.status.code(), Some(127), "ocamlc is not installed");
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(text(&output.stderr))
    }
}

/// Whether the signatures have the same words, or `ocamlc` finds each included in the other.
///
/// The words come first, since `ocamlc` does not find every signature included in itself: it loses
/// the aliases of a functor's argument that lie inside a submodule.
fn equivalent(one: &str, other: &str, rectypes: bool) -> Result<(), String> {
    if one.split_whitespace().eq(other.split_whitespace()) {
        return Ok(());
    }
    let known = |signature: &str| {
        (1..10).fold(signature.to_string(), |text, n| {
            text.replace(&format!("'_weak{n}"), "exn")
        })
    };
    let one = known(one);
    let other = known(other);
    let both_ways = format!(
        "module type A = sig {one} end module type B = sig {other} end \
         module F (X : A) : B = X module G (X : B) : A = X"
    );
    ocamlc(&both_ways, rectypes)?;
    Ok(())
}

#[test]
#[ignore = "needs ocamlc"]
fn programs_and_cases_get_the_same_answers() {
    let programs = support::files("tests/programs", "ml")
        .into_iter()
        .map(|path| support::read(&path));
    let programs = programs
        .filter(|source| !source.contains("Unlike OCaml"))
        .map(|source| (crate::programs::arguments(&source).to_string(), source));
    let cases = crate::cases::cases()
        .into_iter()
        .filter(|case| !case.differs)
        .map(|case| (case.flags, case.source));
    for (flags, source) in programs
        .chain(cases)
        .filter(|(flags, _)| !flags.contains("--mlf") && !flags.contains("--abbrev all"))
    {
        let outcome = support::check(&source, &flags);
        let rectypes = flags.contains("--rectypes");
        match (verdict(&outcome), ocamlc(&source, rectypes)) {
            (Ok(ours), Ok(theirs)) => equivalent(ours, &theirs, rectypes)
                .unwrap_or_else(|error| panic!("{error}\n{ours}\n{theirs}")),
            (Err(kind), theirs) => assert!(
                theirs.is_err() || kind == "unsupported",
                "only Sigla refuses\n{source}"
            ),
            (Ok(_), Err(error)) => panic!("only ocamlc refuses\n{source}\n{error}"),
        }
    }
}

/// The words after `val` and `external`.
fn value_names(signature: &str) -> std::collections::BTreeSet<String> {
    let declarations = signature.lines().filter_map(|line| {
        line.trim_start()
            .strip_prefix("val ")
            .or(line.trim_start().strip_prefix("external "))
    });
    declarations
        .filter_map(|rest| rest.split(" :").next())
        .map(|name| name.replace(' ', ""))
        .collect()
}

/// Every embedded item is in the installed module with the same type, and no installed value is
/// missing.
#[test]
#[ignore = "needs ocamlc"]
fn embedded_interfaces_match_the_installed_library() {
    let mut problems = Vec::new();
    for path in support::files("crates/sigla/interfaces", "mli") {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let text = support::read(&path);
        if stem == "sigla_formats" || stem.starts_with("camlinternal") {
            continue;
        }
        let name = stem[..1].to_uppercase() + &stem[1..];
        // Aliases of units are not signatures, and a module type's items may come in any order.
        let items: Vec<&str> = text
            .lines()
            .filter(|line| {
                !line.starts_with("module ") || !line.contains(" = ") || line.ends_with("sig")
            })
            .collect();
        let items = items
            .join("\n")
            .replace("module type S = sig", "module type Own = sig")
            .replace(": S with", ": Own with")
            .replace("include S\n", "include Own\n");
        let items = items
            .replace("module type SeededS = sig", "module type OwnSeeded = sig")
            .replace(": SeededS with", ": OwnSeeded with");
        let own: String = ["Own", "OwnSeeded"]
            .map(|own| {
                items
                    .split_once(&format!("module type {own} = "))
                    .map_or(String::new(), |_| {
                        format!(" with module type {own} := E.{own}")
                    })
            })
            .concat();
        let shared = if name == "Hashtbl" {
            " with type statistics = Hashtbl.statistics"
        } else {
            ""
        };
        let source = format!(
            "module type S = sig {items} end{shared}\nmodule F (E : S) = struct module Same : S{own} = {name} end"
        );
        problems.extend(
            ocamlc(&source, false)
                .err()
                .map(|error| format!("{name}: {}", &error[error.len().saturating_sub(600)..])),
        );
        let installed = value_names(&ocamlc(&format!("include {name}"), false).unwrap());
        problems.extend(
            installed
                .difference(&value_names(&text))
                .map(|missing| format!("{name}.{missing} is missing")),
        );
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}
