//! Moving what was found in a preprocessor's output to the user's own lines.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::Run;
use crate::catalog::Preprocessed;
use crate::expansion::{Expansion, Located};
use crate::{Code, Diagnostic, FileId, Label, Outcome, Source};

/// The files of an outcome. It gains those that line directives name.
struct Sources<'s> {
    run: &'s Run<'s>,
    all: &'s mut Vec<Option<Arc<Source>>>,
    included: HashMap<PathBuf, Option<FileId>>,
}

impl Sources<'_> {
    fn include(&mut self, path: &Path) -> Option<FileId> {
        *self.included.entry_ref(path).or_insert_with(|| {
            let name = self.run.catalog.shown(path);
            let source = Source::read(path, name, self.run.settings.limits.file_size).ok()?;
            self.all.push(Some(Arc::new(source)));
            Some(FileId::new(self.all.len() - 1))
        })
    }

    /// Returns whether the user has written any of what the label was on.
    fn relocate(&mut self, label: &mut Label) -> bool {
        let file = label.file;
        let (Some(expansion), Some(own)) = (
            self.run.expansion(file),
            self.run.catalog.known_source(file),
        ) else {
            return true;
        };
        match expansion.locate(label.span, own) {
            Located::Written(span) => label.span = span,
            Located::Generated(span) => {
                label.span = span;
                return false;
            }
            Located::Elsewhere(path, lines) => {
                label.file = self.include(path).unwrap_or(file);
                let source = self.all[label.file.index()].as_ref().unwrap_or(own);
                label.span = lines.within(source);
            }
        }
        true
    }

    /// Returns that of the first.
    fn relocate_all(&mut self, labels: &mut [Label]) -> bool {
        let written = Vec::from_iter(labels.iter_mut().map(|label| self.relocate(label)));
        written.first().is_none_or(|&first| first)
    }
}

impl Run<'_> {
    pub(super) fn expansion(&self, file: FileId) -> Option<&Expansion> {
        match &self.catalog.file(file).preprocessed {
            Preprocessed::Expanded(expansion) => Some(expansion),
            _ => None,
        }
    }

    pub(super) fn move_to_sources(&self, outcome: &mut Outcome) {
        let mut sources = Sources {
            run: self,
            all: &mut outcome.sources,
            included: HashMap::new(),
        };
        for error in &mut outcome.diagnostics {
            self.quote_embedded_error(error);
            let has_place = error
                .labels
                .first()
                .is_some_and(|label| label.span.end() > 0);
            if !sources.relocate_all(&mut error.labels)
                && has_place
                && error.code != Code::Preprocessor
            {
                error
                    .notes
                    .push("this is in code that the preprocessor has generated".into());
            }
        }
        outcome
            .warnings
            .retain_mut(|warning| sources.relocate_all(&mut warning.labels));
        outcome.types.retain_mut(|(file, span, _)| {
            let (Some(expansion), Some(own)) =
                (self.expansion(*file), self.catalog.known_source(*file))
            else {
                return true;
            };
            let Located::Written(written) = expansion.locate(*span, own) else {
                return false;
            };
            *span = written;
            true
        });

        // A file that dune copies into several components has each of its faults once.
        let name = |label: &Label| {
            outcome.sources[label.file.index()]
                .as_ref()
                .map(|own| own.name().to_string())
        };
        let mut seen = HashSet::new();
        let mut is_new = |labels: &[Label], message: &String| {
            seen.insert((
                labels.first().map(|label| (name(label), label.span)),
                message.clone(),
            ))
        };
        outcome
            .diagnostics
            .retain(|error| is_new(&error.labels, &error.message));
        outcome
            .warnings
            .retain(|warning| is_new(&warning.labels, &warning.message));
    }

    /// A rewriter may report an error by leaving `[%error "..."]` in its output.
    fn quote_embedded_error(&self, error: &mut Diagnostic) {
        if error.code != Code::Unexpected {
            return;
        }
        let Some(label) = error.labels.first() else {
            return;
        };
        if let Some(said) = self
            .expansion(label.file)
            .and_then(|own| own.embedded_error(label.span))
        {
            error.code = Code::Preprocessor;
            error.message = format!("the preprocessor says: {said}");
        }
    }
}
