//! Verifying a file's System F, which its clients need not wait for.

use std::sync::{OnceLock, PoisonError, mpsc};
use std::thread;
use std::time::Instant;

use sigla_infer::Linker;
use sigla_systemf::{ErrorKind, Program};

use super::Run;
use crate::{Code, Diagnostic, FileId, Span};

/// Inference waits when it is this far ahead of verification.
const WAITING_PARTS: usize = 4;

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
            && let Some(refusal) =
                self.verify_file(file, done.answer.refused_part.clone(), &program)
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
    fn verify_file(
        &self,
        file: FileId,
        refused_part: Option<Diagnostic>,
        program: &Program,
    ) -> Option<Diagnostic> {
        let refusal = refused_part.or_else(|| self.verify(program))?;
        if refusal.code != Code::Internal {
            return Some(refusal);
        }
        let mut linker = Linker::new();
        if !self.check(file, Some(&mut linker)).answer.is_sound {
            return Some(refusal);
        }
        self.verify(&linker.finish())
    }

    /// Verifies the programs that `infer` hands over, behind it if there is a thread for that.
    /// Returns the first refusal too.
    pub(super) fn verifying_parts<T>(
        &self,
        infer: impl FnOnce(&dyn Fn(Program)) -> T,
    ) -> (T, Option<Diagnostic>) {
        let first_refusal = OnceLock::new();
        let verify = |program: Program| {
            if let Some(refusal) = self.verify(&program) {
                _ = first_refusal.set(refusal);
            }
        };
        let result = thread::scope(|scope| {
            let (sender, receiver) = mpsc::sync_channel(WAITING_PARTS);
            let verify_all = || receiver.into_iter().for_each(verify);
            if self.jobs > 1
                && thread::Builder::new()
                    .spawn_scoped(scope, verify_all)
                    .is_ok()
            {
                infer(&|program| _ = sender.send(program))
            } else {
                infer(&verify)
            }
        });
        (result, first_refusal.into_inner())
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
