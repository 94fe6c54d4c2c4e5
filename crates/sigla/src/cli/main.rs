//! The `sigla` binary.

mod arguments;
mod fixes;
mod folders;
mod human;
mod json;
mod make;
mod progress;
mod project;
mod report;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use arguments::{Arguments, Command, Flags, Format};
use clap::{CommandFactory, Parser};
use report::Report;
use sigla::{Code, Diagnostic, FileId, Kind, Observe, Outcome, Session};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// More errors than this, or more warnings, are counted, and not shown.
const MOST_SHOWN: usize = 500;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().collect();
    let wants_json = words
        .windows(2)
        .any(|pair| pair == ["--error-format", "json"])
        || words.iter().any(|word| word == "--error-format=json");
    let format = if wants_json {
        Format::Json
    } else {
        Format::Human
    };
    let arguments = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(error) if wants_json && error.use_stderr() => {
            return report(
                format,
                &[Diagnostic::new(Code::Usage, error.to_string())],
                None,
            );
        }
        Err(error) => error.exit(),
    };
    std::panic::set_hook(Box::new(move |panic| {
        report(
            format,
            &[Diagnostic::new(Code::Internal, panic.to_string())],
            None,
        );
        std::process::exit(3);
    }));
    run(&arguments).unwrap_or_else(|problem| report(format, &[problem], None))
}

fn usage(problem: String) -> Diagnostic {
    Diagnostic::new(Code::Usage, problem)
}

/// The error is a problem with the command line or with reading and writing.
fn run(Arguments { command, flags }: &Arguments) -> Result<ExitCode, Diagnostic> {
    let mut options = flags.options();
    options.signatures = false;
    let paths: &[PathBuf] = match command {
        Command::Explain { code } => {
            let page =
                page(code).ok_or_else(|| usage(format!("there is no error code `{code}`")))?;
            return print(page).map(|()| ExitCode::SUCCESS);
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "sigla", &mut script);
            return print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS);
        }
        Command::Check { files, dot } => {
            options.signatures = !flags.quiet && !dot;
            options.observe = dot.then_some(Observe::Graph);
            files
        }
        Command::Elab { files } => {
            options.elaborate = true;
            files
        }
        Command::Deps { files } => files,
        Command::Trace { file, dot } => {
            options.observe = Some(if *dot { Observe::Graph } else { Observe::Trace });
            single(file)?
        }
        Command::Abbrevs { file } => {
            options.observe = Some(Observe::Abbreviations);
            single(file)?
        }
        Command::Fcheck { file } => single(file)?,
    };
    let project_folder = match command {
        Command::Check { .. } => project::folder_among(paths),
        _ => None,
    };
    if project_folder.is_some() {
        options.signatures = false;
    }
    let mut session = configured(Session::new(options), flags)?;
    let files = match project_folder {
        Some(folder) => {
            project::add(&mut session, folder, paths)?;
            Vec::new()
        }
        None => add_files(&mut session, paths, flags.limits().file_size)?,
    };
    let outcome = match command {
        Command::Fcheck { .. } => session.check_system_f(),
        Command::Deps { .. } => session.dependencies(),
        _ if flags.error_format == Format::Json => check(session),
        _ => progress::showing(session.progress(), || check(session)),
    };
    let printed = match command {
        _ if flags.quiet => Ok(()),
        Command::Deps { .. } => print(&make::rules(&outcome, &files)),
        _ => print(&output(&outcome, &files)),
    };
    write(
        flags.error_format,
        outcome.warnings(),
        "warnings",
        Some(&outcome),
    );
    let status = report(flags.error_format, outcome.diagnostics(), Some(&outcome));
    if let (Some(summary), false) = (outcome.summary(), flags.quiet) {
        let text = match flags.error_format {
            Format::Json => json::summary(summary),
            Format::Human => project::summary(summary, &outcome),
        };
        _ = writeln!(io::stderr(), "{text}");
    }
    let hint = project::hint(&outcome, paths, flags.preprocess);
    if let (Some(hint), Format::Human) = (hint, flags.error_format) {
        _ = writeln!(io::stderr(), "{hint}");
    }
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

fn page(code: &str) -> Option<&'static str> {
    if let Some(number) = code.strip_prefix(['W', 'w']) {
        return sigla::explain_warning(number.parse().ok()?);
    }
    let known = Code::ALL
        .iter()
        .find(|known| known.as_str().eq_ignore_ascii_case(code))?;
    Some(sigla::explain(*known))
}

fn check(session: Session) -> Outcome {
    // The process is about to end, and freeing the interfaces takes time.
    std::mem::ManuallyDrop::new(session.into_project()).check()
}

fn single(file: &PathBuf) -> Result<&[PathBuf], Diagnostic> {
    if file.is_dir() {
        return Err(usage(format!(
            "{} is a folder, and this command takes one file",
            file.display()
        )));
    }
    Ok(std::slice::from_ref(file))
}

fn configured(mut session: Session, flags: &Flags) -> Result<Session, Diagnostic> {
    session.set_limits(flags.limits());
    if flags.verify {
        session.verify();
    }
    if flags.preprocess {
        session.preprocess();
    }
    if let Some(jobs) = flags.jobs {
        session.set_jobs(jobs.get());
    }
    for module in &flags.opens {
        session.open(module);
    }
    for folder in &flags.folders {
        session.add_folder(folders::resolve(folder).map_err(usage)?);
    }
    Ok(session)
}

/// The files in the order given, each once.
fn add_files(
    session: &mut Session,
    paths: &[PathBuf],
    size_limit: usize,
) -> Result<Vec<FileId>, Diagnostic> {
    let mut files = Vec::new();
    for path in paths {
        if path != Path::new("-") {
            files.extend(session.add_path(path)?);
            continue;
        }
        // One byte more than the limit is enough to refuse the text.
        let mut input = io::stdin().take((size_limit as u64).saturating_add(1));
        let mut contents = Vec::new();
        input
            .read_to_end(&mut contents)
            .map_err(|error| usage(format!("cannot read -: {error}")))?;
        files.push(session.add_file("<stdin>", contents));
    }
    files.sort();
    files.dedup();
    Ok(files)
}

fn output(outcome: &Outcome, files: &[FileId]) -> String {
    let mut text = outcome.program().map_or_else(
        || outcome.observed().to_string(),
        |program| program.to_text(),
    );
    for &file in files {
        let (Some(signature), Some(source)) = (outcome.signature(file), outcome.source(file))
        else {
            continue;
        };
        if files.len() > 1 && !signature.is_empty() {
            // As a string, the name cannot close the comment.
            text += &format!("(* \"{}\" *)\n", source.name().escape_debug());
        }
        text += signature;
    }
    text
}

/// A reader that has gone away is no error.
fn print(text: &str) -> Result<(), Diagnostic> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(usage(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

fn write<'r, R>(format: Format, all: &'r [R], plural: &str, outcome: Option<&Outcome>)
where
    Report<'r>: From<&'r R>,
{
    let mut shown: Vec<Report> = all.iter().take(MOST_SHOWN).map(Report::from).collect();
    let left = all.len() - shown.len();
    if left > 0
        && let Some(last) = shown.last_mut()
    {
        last.notes
            .push(format!("{left} more {plural} are not shown"));
    }
    _ = shown.iter().try_for_each(|report| match format {
        Format::Json => writeln!(io::stderr(), "{}", json::diagnostic(report, outcome)),
        Format::Human => human::write(report, outcome),
    });
}

/// Writes the diagnostics, and returns the exit status that they call for.
fn report(format: Format, diagnostics: &[Diagnostic], outcome: Option<&Outcome>) -> ExitCode {
    write(format, diagnostics, "errors", outcome);
    let status = |diagnostic: &Diagnostic| match (diagnostic.code, diagnostic.code.kind()) {
        (_, Kind::Internal) => 3,
        (Code::Usage, _) => 2,
        _ => 1,
    };
    ExitCode::from(diagnostics.iter().map(status).max().unwrap_or(0))
}
