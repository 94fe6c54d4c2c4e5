//! What a run found.

use std::time::Duration;

use sigla_infer::Inferred;
use sigla_systemf::Program;

use crate::{Diagnostic, FileId, Source, Span};

/// Time in each pass, summed over threads, and the solver's work.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Lexing and parsing.
    pub parse: Duration,
    /// Resolving names, solving, elaborating and printing signatures.
    pub infer: Duration,
    /// Checking the System F.
    pub verify: Duration,
    /// Nodes created.
    pub nodes: u64,
    /// Classes merged and variables bound.
    pub merges: u64,
    /// Abbreviations expanded by one step.
    pub expansions: u64,
    /// Nodes visited by every other traversal.
    pub visits: u64,
}

/// The result of a [`Session`](crate::Session).
#[derive(Default)]
pub struct Outcome {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) program: Option<Program>,
    pub(crate) stats: Stats,
    sources: Vec<Source>,
    signatures: Vec<(FileId, String)>,
    types: Vec<(FileId, Span, String)>,
    observed: String,
}

impl Outcome {
    pub(crate) fn add(&mut self, inferred: Inferred) {
        self.diagnostics.extend(inferred.diagnostics);
        self.signatures = if self.diagnostics.is_empty() { inferred.signatures } else { Vec::new() };
        (self.program, self.types, self.observed) = (inferred.program, inferred.types, inferred.observed);
        let work = inferred.stats;
        self.stats = Stats {
            nodes: work.nodes,
            merges: work.merges,
            expansions: work.expansions,
            visits: work.visits,
            ..self.stats
        };
    }

    pub(crate) fn join(parts: Vec<Outcome>, sources: Vec<Source>) -> Outcome {
        let mut all = Outcome { sources, ..Outcome::default() };
        for part in parts {
            all.diagnostics.extend(part.diagnostics);
            all.signatures.extend(part.signatures);
            all.types.extend(part.types);
            all.observed += &part.observed;
            all.program = part.program;
            let (sum, own) = (&mut all.stats, part.stats);
            (sum.parse, sum.infer, sum.verify) =
                (sum.parse + own.parse, sum.infer + own.infer, sum.verify + own.verify);
            (sum.nodes, sum.merges) = (sum.nodes + own.nodes, sum.merges + own.merges);
            (sum.expansions, sum.visits) = (sum.expansions + own.expansions, sum.visits + own.visits);
        }
        all.diagnostics.sort_by_key(|diagnostic| diagnostic.labels.first().map(|label| label.file));
        all
    }

    /// Every error, by file. A file's syntax errors come before its others.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// A file that was checked, or an interface that a diagnostic points into.
    pub fn source(&self, file: FileId) -> Option<&Source> {
        self.sources.get(file.index())
    }

    /// A file's signature in OCaml's syntax, unless it or a file connected to it has an error.
    pub fn signature(&self, file: FileId) -> Option<&str> {
        self.signatures.iter().find(|found| found.0 == file).map(|found| &*found.1)
    }

    /// With [`Options::elaborate`](crate::Options::elaborate) and no error: all the files as one verified program.
    pub fn program(&self) -> Option<&Program> {
        self.program.as_ref()
    }

    /// With [`Options::record_types`](crate::Options::record_types): the smallest expression or variable around an
    /// offset, and its type. A very large type is cut short.
    pub fn type_at(&self, file: FileId, offset: u32) -> Option<(Span, &str)> {
        let around =
            self.types.iter().filter(|(own, span, _)| *own == file && (span.start()..span.end()).contains(&offset));
        around.min_by_key(|found| found.1.end() - found.1.start()).map(|found| (found.1, &*found.2))
    }

    /// What [`Options::observe`](crate::Options::observe) asked for.
    pub fn observed(&self) -> &str {
        &self.observed
    }

    /// Time and work.
    pub fn stats(&self) -> Stats {
        self.stats
    }
}
