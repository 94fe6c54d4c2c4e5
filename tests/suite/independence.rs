//! An unrelated definition before a program never changes its answer.

use fastrand::Rng;

use crate::engine::abbreviations::generate::Program;
use crate::support::{self, verdict};

/// Each is the first in its file to use some part of the language. `$` makes its names its own.
const UNRELATED: &[&str] = &[
    "let other$ ~key = key",
    "let other$ ?(count = 0) () = count",
    "let other$ f = f ~first:1 ~second:2",
    "let other$ = Printf.sprintf \"%d%s\"",
    "let other$ = ref []",
    "let other$ : 'element list ref = ref []",
    "type other$ = { other_field$ : float }",
    "type other$ = Other$ of int [@@unboxed]",
    "type 'a other$ = 'b constraint 'a = 'b list",
    "type other$ = < again : other$ >",
    "let other$ x = x#m1 + x#zz",
    "let rec other$ = 1 :: other$",
    "let other$ (type a) (x : a) = x",
    "exception Other$ of { code$ : int }",
    "external other$ : int -> int = \"other\" [@@noalloc]",
    "module Other$ = Set.Make (Int)",
    "module Other$ (X : sig type t end) = struct type u = X.t end",
    "let other$ = let module M = struct type t = int end in (1 : M.t)",
];

const MARK: &str = "exception Start_of_program";

/// What follows the mark in the signature, with weak variables numbered from there.
fn answer(before: &str, source: &str, flags: &str) -> Result<String, String> {
    let outcome = support::check(&format!("{before}\n{MARK}\n;;\n{source}"), flags);
    let (_, own) = verdict(&outcome)?.split_once(MARK).unwrap();
    let mut numbers = Vec::new();
    let mut parts = own.split("'_weak");
    let mut text = String::from_iter(parts.next());
    for part in parts {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_digit());
        let number = &part[..part.len() - rest.len()];
        if !numbers.contains(&number) {
            numbers.push(number);
        }
        text += &format!(
            "'_weak{}{rest}",
            numbers.iter().position(|&known| known == number).unwrap()
        );
    }
    Ok(text)
}

#[test]
fn an_unrelated_definition_changes_no_answer() {
    let cases: Vec<_> = crate::cases::cases()
        .into_iter()
        .filter(|case| !case.flags.contains("--mlf"))
        .collect();
    for seed in support::seeds(support::case_count(1500)) {
        let mut random = Rng::with_seed(seed);
        let generated = Program::new(seed);
        let (source, flags) = match cases.get(seed as usize % (cases.len() * 4 / 3)) {
            Some(case) => (case.source.clone(), case.flags.as_str()),
            None => (
                generated.text(false),
                if generated.rectypes { "--rectypes" } else { "" },
            ),
        };
        let mut before = String::new();
        for number in 0..random.u8(1..4) {
            let definition = random.choice(UNRELATED).unwrap();
            before += &definition.replace('$', &format!("_{number}"));
            before += "\n";
        }
        assert_eq!(
            answer(&before, &source, flags),
            answer("", &source, flags),
            "seed {seed}:\n{before}{source}"
        );
    }
}
