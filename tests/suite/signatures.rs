//! A printed signature means what it says, and a named one is as lazy as an abbreviation.

use std::process::Command;

use sigla::{Outcome, Session};

use crate::support::{self, verdict};
use crate::{programs, runs};

/// Each accepted program of the tests with its flags and its signature, unless that has what
/// nobody can write: a weak variable, or the label `_`.
fn printed() -> Vec<(String, String, String)> {
    let runs = runs::runnables().into_iter();
    let runs = runs.filter_map(|program| Some((program.flags.to_string(), program.source()?)));
    let mut all = Vec::new();
    for (flags, source) in programs::accepted_sources().into_iter().chain(runs) {
        let signature = verdict(&support::accepted(&source, &flags))
            .unwrap()
            .to_string();
        // Listing all the synonyms of a type is for people, and no syntax of OCaml's.
        if ["'_", "_..", " _:", "?_:"]
            .iter()
            .all(|sign| !signature.contains(sign))
            && !flags.contains("--abbrev all")
        {
            all.push((flags, source, signature));
        }
    }
    assert!(all.len() > 300);
    all
}

fn check_files(files: &[(&str, &str)], flags: &str) -> Outcome {
    let mut session = Session::new(support::options(flags));
    for &(name, text) in files {
        session.add_file(name, text);
    }
    session.run()
}

#[test]
fn each_program_has_its_printed_signature() {
    for (flags, source, signature) in printed() {
        let outcome = check_files(&[("input.mli", &signature), ("input.ml", &source)], &flags);
        assert!(
            outcome.diagnostics().is_empty(),
            "{:?}\n{source}\n{signature}",
            outcome.diagnostics()[0]
        );
    }
}

#[test]
#[ignore = "needs ocamlc"]
fn ocamlc_compiles_each_program_against_its_printed_signature() {
    let differing: Vec<String> = crate::cases::cases()
        .into_iter()
        .filter(|case| case.differs)
        .map(|case| case.source)
        .collect();
    for (flags, source, signature) in printed() {
        if flags.contains("--mlf")
            || source.contains("Unlike OCaml")
            || differing.contains(&source) && !signature.contains(":=")
        {
            continue;
        }
        let folder = tempfile::tempdir().unwrap();
        support::write_files(
            folder.path(),
            &[("input.mli", &signature), ("input.ml", &source)],
        );
        let output = Command::new("ocamlc")
            .args(["-w", "-a", "-c"])
            .args(flags.contains("--rectypes").then_some("-rectypes"))
            .args(["input.mli", "input.ml"])
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}\n{source}\n{signature}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

const HEIGHT: usize = 60;

/// `S60` has 2^60 values, and so has `M60`.
fn towers() -> (String, String) {
    let mut signatures = "module type S0 = sig type t val v : t end\n".to_string();
    let mut modules = "module M0 = struct type t = int let v = 1 end\n".to_string();
    for level in 1..=HEIGHT {
        let below = level - 1;
        signatures +=
            &format!("module type S{level} = sig module L : S{below} module R : S{below} end\n");
        modules +=
            &format!("module M{level} = struct module L = M{below} module R = M{below} end\n");
    }
    (signatures, modules)
}

fn deepest(text: &str) -> String {
    text.replace(".DEEP", &".L".repeat(HEIGHT))
}

#[test]
fn a_tower_of_signatures_is_opened_only_along_the_paths_that_are_used() {
    let (signatures, modules) = towers();
    for (rest, is_accepted) in [
        (
            "module F (X : S60) : S60 = X module A = F (F (M60)) let x = A.DEEP.v",
            true,
        ),
        (
            "module F (X : S60) = X module A = F (M60) let n = A.DEEP.v + 1",
            true,
        ),
        (
            "module F (X : S60) = struct include X end module G (X : S60) : sig include S60 end = F (X)",
            true,
        ),
        (
            "module F (X : S60) = struct let x = X.DEEP.v end module A = F (struct include M60 end) let n = A.x + 1",
            true,
        ),
        (
            "module F (X : sig module T : S60 end with type T.DEEP.t = int) = struct let n = X.T.DEEP.v + 1 end module A = F (struct module T = M60 end)",
            true,
        ),
        (
            "module F (X : S60) = struct type t = T of X.DEEP.t end let f (x : F(M60).t) = x module A = F (M60) let y = f (A.T 1)",
            true,
        ),
        ("module A : S60 = M60 let n = A.DEEP.v + 1", false),
        (
            "module A : S60 = M60 module B : S60 = A let l = [A.DEEP.v; B.DEEP.v]",
            false,
        ),
        ("module A : S60 = M59", false),
    ] {
        let outcome = support::check(&deepest(&format!("{signatures}{modules}{rest}")), "");
        let expected = if is_accepted {
            Ok(())
        } else {
            Err("type".into())
        };
        assert_eq!(verdict(&outcome).map(drop), expected, "{rest}");
        assert!(
            outcome
                .program()
                .is_none_or(|program| program.to_text().len() < 300_000),
            "{rest}"
        );
    }
}

#[test]
fn towers_that_are_written_twice_are_compared_level_by_level() {
    let (signatures, _) = towers();
    let other = signatures.replace('S', "T");
    support::accepted(
        &format!("{signatures}{other} module F (X : S60) : T60 = X"),
        "",
    );
    support::accepted(
        &format!(
            "module F (Y : sig end) = struct {signatures} module G (X : S60) : S60 = X end
             module A = F (Int) module H (Z : A.S60) : A.S60 = A.G (Z)"
        ),
        "",
    );
}

/// Each client opens the module for itself, and they must agree on its types.
#[test]
fn a_tower_stays_closed_in_an_interface() {
    let (signatures, modules) = towers();
    let interface = format!("{signatures} module Top : S60 module Same (X : S60) : S60");
    let implementation =
        format!("{signatures}{modules} module Top = M60 module Same (X : S60) = X");
    let one =
        deepest("let v = Tower.Top.DEEP.v module A = Tower.Same (Tower.Top) let w = A.DEEP.v");
    for (client, is_accepted) in [
        ("let l = [One.v; Tower.Top.DEEP.v]", true),
        ("let l = [Tower.Top.DEEP.v; One.v]", true),
        (
            "module B = Tower.Same (Tower.Top) let l = [B.DEEP.v; One.w]",
            true,
        ),
        (
            "let w = One.w module B = Tower.Same (Tower.Top) let l = [w; B.DEEP.v]",
            true,
        ),
        ("let l = [One.v; One.w]", false),
    ] {
        let client = deepest(client);
        let files = [
            ("tower.mli", &*interface),
            ("tower.ml", &implementation),
            ("one.ml", &one),
            ("two.ml", &client),
        ];
        let outcome = check_files(&files, "");
        let expected = if is_accepted {
            Ok(())
        } else {
            Err("type".into())
        };
        assert_eq!(verdict(&outcome).map(drop), expected, "{client}");
    }
}
