//! The `sigla` binary.

mod arguments;
mod human;
mod json;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use arguments::{Arguments, Command, Flags, Format};
use clap::{CommandFactory, Parser};
use sigla::{Code, Diagnostic, Kind, Observe, Outcome, Session};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// More errors than this are counted, and not shown.
const MOST_SHOWN: usize = 500;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().collect();
    let wants_json = words.windows(2).any(|pair| pair == ["--error-format", "json"])
        || words.iter().any(|word| word == "--error-format=json");
    let format = if wants_json { Format::Json } else { Format::Human };
    let arguments = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(error) if wants_json && error.use_stderr() => {
            return report(format, &[Diagnostic::new(Code::Usage, error.to_string())], None);
        }
        Err(error) => error.exit(),
    };
    std::panic::set_hook(Box::new(move |panic| {
        report(format, &[Diagnostic::new(Code::Internal, panic.to_string())], None);
        std::process::exit(3);
    }));
    run(&arguments).unwrap_or_else(|problem| report(format, &[Diagnostic::new(Code::Usage, problem)], None))
}

/// The error is a problem with the command line or with reading and writing.
fn run(Arguments { command, flags }: &Arguments) -> Result<ExitCode, String> {
    let mut options = flags.options();
    options.signatures = false;
    let files: &[PathBuf] = match command {
        Command::Explain { code } => {
            let wanted = Code::ALL.iter().find(|known| known.as_str().eq_ignore_ascii_case(code));
            return print(sigla::explain(*wanted.ok_or_else(|| format!("there is no error code `{code}`"))?))
                .map(|()| ExitCode::SUCCESS);
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "sigla", &mut script);
            return print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS);
        }
        Command::Check { files, dot } => {
            (options.signatures, options.observe) = (!flags.quiet && !dot, dot.then_some(Observe::Graph));
            files
        }
        Command::Elab { files } => {
            options.elaborate = true;
            files
        }
        Command::Trace { file, dot } => {
            options.observe = Some(if *dot { Observe::Graph } else { Observe::Trace });
            std::slice::from_ref(file)
        }
        Command::Abbrevs { file } => {
            options.observe = Some(Observe::Abbreviations);
            std::slice::from_ref(file)
        }
        Command::Fcheck { file } => std::slice::from_ref(file),
    };
    let session = session(Session::new(options), flags, files)?;
    let outcome = if let Command::Fcheck { .. } = command { session.check_system_f() } else { session.run() };
    let printed = if flags.quiet { Ok(()) } else { print(&output(&outcome, files.len())) };
    let status = report(flags.error_format, outcome.diagnostics(), Some(&outcome));
    if flags.stats {
        let text = if flags.error_format == Format::Json {
            json::stats(outcome.stats())
        } else {
            human::stats(outcome.stats())
        };
        _ = writeln!(io::stderr(), "{text}");
    }
    // The process is about to end, and freeing a large program takes time.
    std::mem::forget(outcome);
    printed.map(|()| status)
}

fn session(mut session: Session, flags: &Flags, files: &[PathBuf]) -> Result<Session, String> {
    session.set_limits(flags.limits());
    if flags.verify {
        session.verify();
    }
    for folder in &flags.folders {
        folder.read_dir().map_err(|error| format!("cannot read the folder {}: {error}", folder.display()))?;
        session.add_folder(folder);
    }
    for file in files {
        let contents =
            read(file, flags.limits().file_size).map_err(|error| format!("cannot read {}: {error}", file.display()))?;
        session.add_file(if file == Path::new("-") { "<stdin>".into() } else { file.display().to_string() }, contents);
    }
    Ok(session)
}

/// Reads one byte more than the limit at most, which is enough to refuse the file.
fn read(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let reader: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
    let mut contents = Vec::with_capacity(path.metadata().map_or(0, |found| (found.len() as usize).min(limit) + 1));
    reader.take((limit as u64).saturating_add(1)).read_to_end(&mut contents)?;
    Ok(contents)
}

fn output(outcome: &Outcome, files: usize) -> String {
    let mut text = outcome.program().map_or_else(|| outcome.observed().to_string(), |program| program.to_text());
    for file in (0..files).map(sigla::FileId::new) {
        if let Some((signature, source)) =
            outcome.signature(file).filter(|signature| !signature.is_empty()).zip(outcome.source(file))
        {
            // As a string, the name cannot close the comment.
            text.extend((files > 1).then(|| format!("(* \"{}\" *)\n", source.name().escape_debug())));
            text.push_str(signature);
        }
    }
    text
}

/// A reader that has gone away is no error.
fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot write the output: {error}")),
        _ => Ok(()),
    }
}

/// Writes the diagnostics, and returns the exit status that they call for.
fn report(format: Format, diagnostics: &[Diagnostic], outcome: Option<&Outcome>) -> ExitCode {
    let mut shown = diagnostics[..diagnostics.len().min(MOST_SHOWN)].to_vec();
    if let Some(last) = shown.last_mut().filter(|_| diagnostics.len() > MOST_SHOWN) {
        last.notes.push(format!("{} more errors are not shown", diagnostics.len() - MOST_SHOWN));
    }
    _ = shown.iter().try_for_each(|diagnostic| match format {
        Format::Json => writeln!(io::stderr(), "{}", json::diagnostic(diagnostic, outcome)),
        Format::Human => human::write(diagnostic, outcome),
    });
    let status = |diagnostic: &Diagnostic| match (diagnostic.code, diagnostic.code.kind()) {
        (_, Kind::Internal) => 3,
        (Code::Usage, _) => 2,
        _ => 1,
    };
    ExitCode::from(diagnostics.iter().map(status).max().unwrap_or(0))
}
