//! What a run over a dune project has left out.

use hashbrown::{HashMap, HashSet};
use sigla_dune::Place;

use super::Run;
use crate::catalog::Preprocessed;
use crate::summary::Tally;
use crate::unknown::{Reason, Why, listed};
use crate::{Code, Diagnostic, FileId, Span, Summary};

/// Some files that cannot be verified, for one reason.
struct Refusal<'r> {
    reason: Reason,
    /// Where their stanza asks for what is unknown.
    request: Option<&'r Place>,
    files: Vec<FileId>,
    /// Where the first of them needs it.
    span: Span,
}

impl Run<'_> {
    /// Why a file was not checked at all.
    fn skipped_for(&self, file: FileId) -> Option<&Diagnostic> {
        let treatment = self.catalog.treatment(file);
        treatment.obstacle.as_ref().or(treatment.excuse.as_ref())
    }

    pub(super) fn summary(&self) -> Summary {
        let catalog = self.catalog;
        let mut tally = Tally::default();
        for file in catalog.given_ids() {
            let skipped = self.skipped_for(file);
            let unknowns = match (skipped, self.state(file).done.get()) {
                (Some(reason), _) => std::slice::from_ref(reason),
                (None, Some(done)) => &done.answer.unknowns[..],
                (None, None) => &[],
            };
            let reasons = unknowns
                .iter()
                .filter_map(|own| catalog.reasons.reason(own));
            let is_checked = skipped.is_none() && catalog.text(file).is_ok();
            tally.add_file(is_checked, &Vec::from_iter(reasons));
        }
        for reason in catalog.dune.iter().flat_map(|dune| &dune.generated) {
            tally.add_file(false, std::slice::from_ref(reason));
        }
        tally.finish(self.settings.preprocess)
    }

    /// Why a file without an error is not whole, and where that is first felt. A missing library
    /// comes first, since nothing else can be cured without it.
    fn first_gap(&self, file: FileId) -> Option<(Reason, Span)> {
        let answer = &self.state(file).done.get()?.answer;
        if !answer.errors.is_empty() {
            return None;
        }
        let unknowns = self.skipped_for(file).into_iter().chain(&answer.unknowns);
        let gaps = unknowns.filter_map(|unknown| {
            let span = unknown.labels.first().map(|label| label.span);
            Some((
                self.catalog.reasons.reason(unknown)?,
                span.unwrap_or_default(),
            ))
        });
        gaps.min_by_key(|(reason, _)| reason.why != Why::NotInstalled)
    }

    /// Where a file's stanza asks for a library that is not installed, or else that stanza.
    fn request_for(&self, file: FileId, reason: &Reason) -> Option<&Place> {
        let (dune, component) = (
            self.catalog.dune.as_ref()?,
            self.catalog.component_of(file)?,
        );
        if reason.why != Why::NotInstalled {
            return None;
        }
        let mut mentions = component.mentions.iter();
        let own = mentions.find(|(id, _)| reason.names.contains(&dune.workspace.library(*id).name));
        Some(own.map_or(&component.place, |(_, place)| place))
    }

    /// A file that is not whole has no System F, and is refused where that is wanted. The files that
    /// lack one library have one error, where their stanza asks for it.
    pub(super) fn refusals_of_unknown(&self) -> Vec<Diagnostic> {
        let mut refusals: Vec<Refusal> = Vec::new();
        let mut by_request = HashMap::new();
        for file in self.catalog.given_ids() {
            let Some((reason, span)) = self.first_gap(file) else {
                continue;
            };
            // The error points into it, so it must have been read.
            _ = self.catalog.own_text(file);
            let request = self.request_for(file, &reason);
            let position = request.map_or(refusals.len(), |place| {
                *by_request.entry(place).or_insert(refusals.len())
            });
            match refusals.get_mut(position) {
                Some(earlier) => earlier.files.push(file),
                None => refusals.push(Refusal {
                    reason,
                    request,
                    files: vec![file],
                    span,
                }),
            }
        }
        refusals.iter().map(|refusal| self.word(refusal)).collect()
    }

    fn word(&self, refusal: &Refusal) -> Diagnostic {
        let Refusal { reason, files, .. } = refusal;
        let names = Vec::from_iter(files.iter().map(|&file| self.catalog.file_name(file)));
        let subject = if let [_] = names[..] {
            "it is"
        } else {
            "they are"
        };
        let message = format!(
            "{} cannot be verified, since {subject} not checked whole",
            listed(&names)
        );
        let mut error = Diagnostic::new(Code::Unknown, message);
        if let (Some(dune), Some(place)) = (&self.catalog.dune, refusal.request) {
            error = dune.label(error, place, "");
        }
        let first_use = if refusal.span == Span::default() {
            ""
        } else {
            "this needs something unknown"
        };
        error = error
            .label(files[0], refusal.span, first_use)
            .note(format!("unknown: {}", reason.text()));
        let cure = reason.why.cure(&reason.names, self.settings.preprocess);
        error.notes.extend(cure.map(|cure| format!("cure: {cure}")));
        error
    }

    /// A preprocessor that fails on many files gets one error.
    pub(super) fn preprocessor_errors(&self) -> Vec<Diagnostic> {
        let mut errors: Vec<Diagnostic> = Vec::new();
        let mut places = HashSet::new();
        for file in self.catalog.file_ids() {
            if let Preprocessed::Failed(Some(error)) = &self.catalog.file(file).preprocessed
                && places.insert(error.labels.first().map(|label| (label.file, label.span)))
            {
                errors.push(Diagnostic::clone(error));
            }
        }
        errors
    }
}
