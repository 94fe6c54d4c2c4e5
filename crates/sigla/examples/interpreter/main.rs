//! Runs OCaml programs, by interpreting the System F that Sigla makes of them.
//!
//! ```console
//! $ cargo run --example interpreter -- [--mlf] FILE...
//! ```

mod machine;

use std::process::ExitCode;

use sigla::{Options, Session};

// ANCHOR: run
/// Checks and links the files, and runs them.
fn run(
    files: Vec<(String, Vec<u8>)>,
    mlf: bool,
    output: &mut (dyn std::io::Write + Send),
) -> Result<(), String> {
    let mut options = Options::default();
    options.elaborate = true;
    options.mlf = mlf;
    let mut session = Session::new(options);
    for (name, text) in files {
        session.add_file(&name, text);
    }
    let outcome = session.run();
    match (outcome.program(), outcome.diagnostics()) {
        (_, [first, ..]) => Err(format!("{}; `sigla check` says where", first.message)),
        (Some(program), []) => machine::run(program, output),
        (None, []) => Err("there is no program".into()),
    }
}
// ANCHOR_END: run

fn main() -> ExitCode {
    let (flags, paths): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word == "--mlf");
    if paths.is_empty() {
        eprintln!("usage: interpreter [--mlf] FILE...");
        return ExitCode::from(2);
    }
    let read = |path: String| match std::fs::read(&path) {
        Ok(text) => Ok((path, text)),
        Err(error) => Err(format!("{path}: {error}")),
    };
    let files: Result<Vec<_>, String> = paths.into_iter().map(read).collect();
    match files.and_then(|files| run(files, !flags.is_empty(), &mut std::io::stdout())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
fn outcome(source: &str) -> (String, Result<(), String>) {
    let mut output = Vec::new();
    let ending = run(vec![("main.ml".into(), source.into())], false, &mut output);
    (String::from_utf8(output).unwrap(), ending)
}

#[test]
fn a_functor_is_applied() {
    let source = "module Twice (X : sig val n : int end) = struct let n = 2 * X.n end
                  module Four = Twice (Twice (struct let n = 1 end))
                  let () = print_int Four.n";
    assert_eq!(outcome(source), ("4".into(), Ok(())));
}

#[test]
fn a_program_that_fails_keeps_its_output() {
    for (source, reason) in [
        ("let () = raise Exit", "uncaught exception Exit"),
        ("let _ = Sys.time ()", "there is no primitive for Sys.time"),
        (
            "let rec f n = 1 + f n let _ = f 0",
            "uncaught exception Stack_overflow",
        ),
    ] {
        let (output, ending) = outcome(&format!("let () = print_int 1 {source}"));
        assert_eq!((output.as_str(), ending), ("1", Err(reason.into())));
    }
}
