//! What a run found.

use std::sync::Arc;
use std::time::Duration;

use hashbrown::HashMap;
use sigla_systemf::Program;

use crate::{Diagnostic, FileId, Source, Span, Summary, Warning};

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
    /// How many of the session's files were checked. A [`Project`](crate::Project) keeps its
    /// answers for the others.
    pub files: u64,
    /// Nodes created.
    pub nodes: u64,
    /// Classes merged and variables bound.
    pub merges: u64,
    /// Abbreviations expanded by one step.
    pub expansions: u64,
    /// Nodes visited by every other traversal.
    pub visits: u64,
}

impl Stats {
    pub(crate) fn add(&mut self, other: Stats) {
        self.parse += other.parse;
        self.infer += other.infer;
        self.verify += other.verify;
        self.files += other.files;
        self.nodes += other.nodes;
        self.merges += other.merges;
        self.expansions += other.expansions;
        self.visits += other.visits;
    }
}

/// The result of a [`Session`](crate::Session).
#[derive(Default)]
pub struct Outcome {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) program: Option<Program>,
    pub(crate) stats: Stats,
    pub(crate) sources: Vec<Option<Arc<Source>>>,
    pub(crate) signatures: HashMap<FileId, String>,
    pub(crate) dependencies: HashMap<FileId, Vec<FileId>>,
    pub(crate) types: Vec<(FileId, Span, String)>,
    pub(crate) observed: String,
    pub(crate) files: Vec<FileId>,
    pub(crate) summary: Option<Summary>,
}

impl Outcome {
    /// Every error, by file. A file's syntax errors come before its others.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// With [`Options::warnings`](crate::Options::warnings): every warning, by file and position.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The files that were to be checked.
    pub fn files(&self) -> &[FileId] {
        &self.files
    }

    /// For a dune project: how much of it was checked, and why not more.
    pub fn summary(&self) -> Option<&Summary> {
        self.summary.as_ref()
    }

    /// A file that was checked, or an interface that a diagnostic points into.
    pub fn source(&self, file: FileId) -> Option<&Source> {
        self.sources.get(file.index())?.as_deref()
    }

    /// A file's signature in OCaml's syntax, unless its unit has an error, or uses what is unknown
    /// or what another's error has broken.
    pub fn signature(&self, file: FileId) -> Option<&str> {
        self.signatures.get(&file).map(String::as_str)
    }

    /// After [`Session::dependencies`](crate::Session::dependencies): the files that tell this one
    /// about the units that it uses, and its own interface. Those of installed libraries are left
    /// out.
    pub fn dependencies(&self, file: FileId) -> &[FileId] {
        self.dependencies.get(&file).map_or(&[], Vec::as_slice)
    }

    /// With [`Options::elaborate`](crate::Options::elaborate) and no error: all the files as one
    /// verified program.
    pub fn program(&self) -> Option<&Program> {
        self.program.as_ref()
    }

    /// With [`Options::record_types`](crate::Options::record_types): the smallest expression or
    /// variable around an offset, and its type. A very large type is cut short. It answers inside
    /// a definition with errors too.
    pub fn type_at(&self, file: FileId, offset: u32) -> Option<(Span, &str)> {
        let around = self
            .types
            .iter()
            .filter(|(own, span, _)| *own == file && (span.start()..span.end()).contains(&offset));
        let (_, span, ty) = around.min_by_key(|(_, span, _)| span.end() - span.start())?;
        Some((*span, ty))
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
