//! `sigla check` in a dune project.

use std::path::{Path, PathBuf};

use sigla::{Code, Diagnostic, Outcome, Session, Summary};

use crate::human::safe;

/// The folder whose dune project is meant: the current one if no path is given, or else the first
/// that holds no source itself.
pub fn folder_among(paths: &[PathBuf]) -> Option<&Path> {
    if paths.is_empty() {
        return Some(Path::new("."));
    }
    let stands_for_project = |path: &&PathBuf| path.is_dir() && !sigla::holds_sources(path);
    paths.iter().find(stands_for_project).map(PathBuf::as_path)
}

pub fn add(session: &mut Session, folder: &Path, paths: &[PathBuf]) -> Result<(), Diagnostic> {
    if let Err(error) = session.add_project(folder) {
        return Err(match paths {
            [] => error.note("name the files or the folders to check"),
            _ => session.add_path(folder).err().unwrap_or(error),
        });
    }
    for path in paths {
        if let Err(problem) = path.metadata() {
            let message = format!("cannot read {}: {problem}", path.display());
            return Err(Diagnostic::new(Code::Usage, message));
        }
        session.limit_to(path);
    }
    Ok(())
}

/// Named files are checked without their `libraries` and `preprocess`. If either is missed in a
/// dune project, this says how to have them.
pub fn hint(outcome: &Outcome, paths: &[PathBuf], preprocess: bool) -> Option<&'static str> {
    let lacks_module = |error: &Diagnostic| {
        error.message.starts_with("unbound module")
            || error.message.ends_with("has no embedded interface")
    };
    let is_in_project = |path: &PathBuf| {
        let path = std::path::absolute(path).unwrap_or_default();
        path.ancestors()
            .any(|own| own.join("dune-project").is_file())
    };
    let applies = outcome.summary().is_none()
        && (preprocess || outcome.diagnostics().iter().any(lacks_module))
        && paths
            .iter()
            .any(|path| path.exists() && is_in_project(path));
    applies.then_some(
        "note: named files are checked without their stanza's libraries and preprocessors; \
         `sigla check` alone checks the dune project",
    )
}

fn counted(count: usize, thing: &str) -> String {
    match count {
        0 => format!("no {thing}"),
        1 => format!("1 {thing}"),
        _ => format!("{count} {thing}s"),
    }
}

pub fn summary(summary: &Summary, outcome: &Outcome) -> String {
    let mut text = format!(
        "{summary}: {}",
        counted(outcome.diagnostics().len(), "error")
    );
    if !outcome.warnings().is_empty() {
        text += &format!(", {}", counted(outcome.warnings().len(), "warning"));
    }
    if !summary.gaps.is_empty() {
        text += "\nleft out:";
    }
    for gap in &summary.gaps {
        text += &format!("\n  {}", safe(&gap.to_string()));
        if let Some(cure) = &gap.cure {
            text += &format!("\n    cure: {}", safe(cure));
        }
    }
    text
}
