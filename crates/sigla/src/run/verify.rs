//! Verifying a file's System F, which its clients need not wait for.

use std::sync::PoisonError;
use std::time::Instant;

use sigla_infer::Linker;
use sigla_systemf::{ErrorKind, Program};

use super::Run;
use crate::{Code, Diagnostic, FileId, Span};

impl Run<'_> {
    /// What is left to do for a file once its clients can go on.
    pub(super) fn finish(&self, file: FileId) {
        let Some(done) = self.state(file).done.get() else {
            return;
        };
        if !self.catalog.is_given(file) {
            return;
        }
        let program = done
            .answer
            .unverified
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        if let Some(program) = program
            && let Some(refusal) = self.verify_file(file, &program)
        {
            _ = done
                .answer
                .refusal
                .set(refusal.label(file, Span::default(), ""));
        }
        self.settings.progress.finish_file();
    }

    /// A file's own program leaves other units' types abstract where it can. That only makes the
    /// checker stricter, so an acceptance is final, and a refusal is put to the program that
    /// declares them in full.
    fn verify_file(&self, file: FileId, program: &Program) -> Option<Diagnostic> {
        let refusal = self.verify(program)?;
        if refusal.code != Code::Internal {
            return Some(refusal);
        }
        let mut linker = Linker::new();
        if !self.check(file, Some(&mut linker)).answer.is_sound {
            return Some(refusal);
        }
        self.verify(&linker.finish())
    }

    pub(super) fn verify(&self, program: &Program) -> Option<Diagnostic> {
        let start = Instant::now();
        let verdict = program.check();
        self.count(|stats| stats.verify += start.elapsed());
        let error = verdict.err()?;
        if error.kind == ErrorKind::Limit {
            return Some(Diagnostic::new(Code::GraphSize, error.message));
        }
        let message = format!("the elaborated program does not verify: {error}");
        Some(Diagnostic::new(Code::Internal, message).note("this is a fault of Sigla's"))
    }
}
