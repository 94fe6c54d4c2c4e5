//! What is wrong with folders and their `dune` files, as diagnostics.

use std::path::Path;

use sigla_dune::{Error, ErrorKind, Place, relative};

use super::{Catalog, File, Origin};
use crate::inputs::{Inputs, Overlay};
use crate::{Code, Diagnostic, FileId, Span};

pub(super) fn span(place: &Place) -> Span {
    Span::new(place.bytes.start as u32, place.bytes.end as u32)
}

/// `file` gives the number of a `dune` file, and `shown` its name.
pub(super) fn diagnostic(
    error: &Error,
    mut file: impl FnMut(&Path) -> Option<FileId>,
    shown: impl Fn(&Path) -> String,
) -> Diagnostic {
    let code = match error.kind {
        ErrorKind::Unreadable => {
            let message = format!(
                "cannot read {}: {}",
                shown(&error.place.file),
                error.message
            );
            return Diagnostic::new(Code::Usage, message);
        }
        ErrorKind::Cycle | ErrorKind::SameLibrary => Code::Libraries,
        ErrorKind::SameModule => Code::Duplicate,
        _ => Code::Dune,
    };
    let mut diagnostic = Diagnostic::new(code, &error.message);
    for (place, message) in [
        (Some(&error.place), ""),
        (error.first.as_ref(), "first here"),
    ] {
        if let Some(place) = place
            && let Some(file) = file(&place.file)
        {
            diagnostic = diagnostic.label(file, span(place), message);
        }
    }
    diagnostic
}

impl<State: Default> Catalog<State> {
    /// Reports the faults of the folders that the caller's files are in.
    pub(super) fn report_folders(&mut self, inputs: &Inputs, overlay: &Overlay) {
        let mut errors = Vec::new();
        for folder in &self.folders[..self.given_folders] {
            let absolute = inputs.absolute(&folder.path);
            let shown = |path: &Path| {
                let written = folder.path.join(relative(path, &absolute));
                sigla_dune::normalise(&written).display().to_string()
            };
            let file = |path: &Path| {
                let source = overlay.as_read(path, shown(path))?;
                Some(self.push_file(File::apart(Origin::Text(source))))
            };
            let own = folder
                .errors
                .iter()
                .filter(|error| error.kind != ErrorKind::SameModule);
            errors.extend(own.map(|error| diagnostic(error, file, shown)));
            for (module, paths) in &folder.clashes {
                errors.extend(self.clash(inputs, module, paths.each_ref().map(AsRef::as_ref)));
            }
        }
        self.errors = errors;
    }

    /// Two files of one folder give a module. That is an error if both are to be checked.
    fn clash(&self, inputs: &Inputs, module: &str, paths: [&Path; 2]) -> Option<Diagnostic> {
        let [one, other] = paths.map(|path| inputs.numbers(path).first().copied().map(FileId::new));
        let (one, other) = (one?, other?);
        let [first, second] = [one, other].map(|file| self.file_name(file));
        let message = format!("{first} and {second} both give the module `{module}`");
        let error = Diagnostic::new(Code::Duplicate, message).label(other, Span::default(), "");
        Some(error.note("rename one of them"))
    }
}
