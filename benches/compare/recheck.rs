//! Checking a folder again through the library, after an edit within one function.

use std::io;
use std::path::Path;
use std::time::Instant;

use nix::sys::resource::UsageWho;
use sigla::{FileId, Options, Outcome, Project, Session, Source};

use crate::measure::{cpu_seconds, median};
use crate::table::{header, row};

const RUNS: usize = 11;
/// The implementation that is nearest to this many lines is edited.
const LINES: usize = 500;

struct Timing {
    seconds: f64,
    cpu_seconds: f64,
    files: u64,
}

fn timed(project: &mut Project) -> io::Result<(Outcome, Timing)> {
    let cpu_before = cpu_seconds(UsageWho::RUSAGE_SELF)?;
    let start = Instant::now();
    let outcome = project.check();
    let timing = Timing {
        seconds: start.elapsed().as_secs_f64(),
        cpu_seconds: cpu_seconds(UsageWho::RUSAGE_SELF)? - cpu_before,
        files: outcome.stats().files,
    };
    Ok((outcome, timing))
}

fn lines(source: &Source) -> Vec<&[u8]> {
    source
        .text()
        .split_inclusive(|&byte| byte == b'\n')
        .collect()
}

/// The text with `();` first in the body of a definition half way down.
fn edited(source: &Source) -> Option<Vec<u8>> {
    let mut lines = lines(source);
    let is_heading =
        |line: &&[u8]| line.starts_with(b"let ") && line.trim_ascii_end().ends_with(b" =");
    let middle = lines.len() / 2;
    let heading = middle + lines[middle..].iter().position(is_heading)?;
    lines.insert(heading + 1, b"();\n");
    Some(lines.concat())
}

/// Prints nothing if no file has such a definition.
pub fn after_an_edit(folder: &str, libraries: &[String]) -> io::Result<()> {
    let mut firsts = Vec::new();
    let mut seconds = Vec::new();
    let mut title = String::new();
    for _ in 0..RUNS {
        let mut session = Session::new(Options::default());
        for library in libraries {
            session.add_folder(library);
        }
        let files = session
            .add_path(folder)
            .map_err(|error| io::Error::other(error.message))?;
        let mut project = session.into_project();
        let (outcome, first) = timed(&mut project)?;

        let candidate = |&file: &FileId| {
            let source = outcome
                .source(file)
                .filter(|source| source.name().ends_with(".ml"))?;
            Some((file, source, edited(source)?))
        };
        let candidates = files.iter().filter_map(candidate);
        let nearest = candidates.min_by_key(|(_, source, _)| lines(source).len().abs_diff(LINES));
        let Some((file, source, text)) = nearest else {
            return Ok(());
        };
        let name = Path::new(source.name()).file_name().unwrap_or_default();
        title = format!(
            "after an edit in `{}`, of {} lines",
            name.display(),
            lines(source).len()
        );

        project.update(file, text);
        let (outcome, second) = timed(&mut project)?;
        if let Some(error) = outcome.diagnostics().first() {
            return Err(io::Error::other(format!("{title}: {}", error.message)));
        }
        firsts.push(first);
        seconds.push(second);
    }
    header(&["`Project::check`", "Files checked", "Wall time (CPU)"]);
    for (title, timings) in [("the first time", &firsts), (&title, &seconds)] {
        let wall = 1000.0 * median(timings, |timing| timing.seconds);
        let cpu = 1000.0 * median(timings, |timing| timing.cpu_seconds);
        row(&[
            title,
            &timings[0].files.to_string(),
            &format!("{wall:.1} ms ({cpu:.1})"),
        ]);
    }
    Ok(())
}
