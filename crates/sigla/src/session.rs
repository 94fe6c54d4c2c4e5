//! One run over some files.

use std::path::PathBuf;
use std::sync::PoisonError;
use std::time::Instant;

use sigla_infer::{Unit, infer};
use sigla_syntax::Arena;
use sigla_systemf::{ErrorKind, Program};

use crate::library::Search;
use crate::schedule::{self, UnitFiles};
use crate::{Code, Diagnostic, FileId, Kind, Options, Outcome, Source, Span};

/// Beyond these, input is refused with kind `limit`. The size of types is [`Options::graph_limit`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one file; 64 MiB by default.
    pub file_size: usize,
    /// How deep phrases nest; 250,000 by default.
    pub depth: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { file_size: 64 << 20, depth: 250_000 }
    }
}

/// Files to check together, and where to find the interfaces that they use.
#[derive(Debug)]
pub struct Session {
    options: Options,
    limits: Limits,
    verify_only: bool,
    files: Vec<Source>,
    interfaces: Vec<(String, Vec<u8>)>,
    folders: Vec<PathBuf>,
}

impl Session {
    /// A session with no file yet.
    pub fn new(options: Options) -> Self {
        let (limits, files, interfaces, folders) = Default::default();
        Session { options, limits, verify_only: false, files, interfaces, folders }
    }

    /// Sets the limits.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Elaborates and verifies the files without keeping a program, so that independent ones can run in parallel.
    pub fn verify(&mut self) {
        self.verify_only = true;
    }

    /// Adds a file to check. Its name gives the module's name; one that ends in `.mli` is an interface.
    pub fn add_file(&mut self, name: impl Into<String>, contents: impl Into<Vec<u8>>) -> FileId {
        self.files.push(Source::new(name.into(), contents.into()));
        FileId::new(self.files.len() - 1)
    }

    /// Adds the interface of a module that is defined elsewhere. It hides any other of the same name.
    pub fn add_interface(&mut self, module: impl Into<String>, contents: impl Into<Vec<u8>>) {
        self.interfaces.push((module.into(), contents.into()));
    }

    /// Looks for `.mli` files in this folder, after earlier folders and before the embedded interfaces.
    pub fn add_folder(&mut self, folder: impl Into<PathBuf>) {
        self.folders.push(folder.into());
    }

    /// Checks the files, each after those that it uses. Whatever is elaborated is also verified.
    pub fn run(self) -> Outcome {
        let units = schedule::units(&self.files);
        let mut groups = schedule::groups(&units, &self.files);
        if self.options.elaborate || self.options.observe.is_some() {
            groups = vec![groups.concat()];
        }
        let (size_limit, first_id) = (self.limits.file_size, self.files.len());
        let search = Search {
            in_memory: &self.interfaces,
            folders: &self.folders,
            size_limit,
            first_id,
            found: Default::default(),
        };
        let parts = schedule::in_parallel(&groups, |group| self.check(group.iter().map(|&unit| &units[unit]), &search));
        let libraries = search.found.into_inner().unwrap_or_else(PoisonError::into_inner);
        Outcome::join(parts, self.files.into_iter().chain(libraries).collect())
    }

    fn check<'u>(&self, group: impl Iterator<Item = &'u UnitFiles>, search: &Search) -> Outcome {
        let (arena, mut outcome, start) =
            (Arena::new().depth_limit(self.limits.depth), Outcome::default(), Instant::now());
        let mut units = Vec::new();
        for files in group {
            let sides = files
                .sides
                .iter()
                .zip([false, true])
                .filter_map(|(file, is_interface)| Some((FileId::new((*file)?), is_interface)));
            units.push(sides.fold(Unit::new(&files.name), |unit, (file, is_interface)| {
                let text = self.readable(file, &mut outcome.diagnostics);
                let parsed = if is_interface { arena.parse_signature(text) } else { arena.parse_structure(text) };
                outcome.diagnostics.extend(parsed.errors.iter().map(|error| Diagnostic::from_syntax(file, error)));
                if is_interface { unit.interface(file, parsed.items) } else { unit.implementation(file, parsed.items) }
            }));
        }
        outcome.stats.parse = start.elapsed();
        if outcome.diagnostics.iter().any(|found| matches!(found.code.kind(), Kind::Limit | Kind::Unsupported)) {
            return outcome;
        }
        let mut options = self.options.clone();
        options.elaborate = (options.elaborate || self.verify_only) && outcome.diagnostics.is_empty();
        let inferred = infer(&arena, search, &options, &units);
        outcome.stats.infer = start.elapsed() - outcome.stats.parse;
        outcome.add(inferred);
        if let Some(Err(error)) = outcome.program.as_ref().map(Program::check) {
            outcome.diagnostics.push(match error.kind {
                ErrorKind::Limit => Diagnostic::new(Code::GraphSize, error.message),
                _ => Diagnostic::new(Code::Internal, format!("the elaborated program does not verify: {error}"))
                    .note("this is a fault of Sigla's"),
            });
        }
        outcome.stats.verify = start.elapsed() - outcome.stats.parse - outcome.stats.infer;
        outcome.program.take_if(|_| !self.options.elaborate || !outcome.diagnostics.is_empty());
        outcome
    }

    /// The file's text, or none if it is too large.
    fn readable(&self, file: FileId, diagnostics: &mut Vec<Diagnostic>) -> &[u8] {
        let (source, limit) = (&self.files[file.index()], self.limits.file_size);
        if source.stored_size() <= limit {
            return source.text();
        }
        let diagnostic = Diagnostic::new(Code::FileSize, format!("this file has more than {limit} bytes"));
        diagnostics.push(diagnostic.label(file, Span::default(), "").note("--max-file-size raises the limit"));
        &[]
    }

    /// Reads each file as System F text and checks it. No inference runs.
    pub fn check_system_f(self) -> Outcome {
        let mut outcome = Outcome::default();
        for file in (0..self.files.len()).map(FileId::new) {
            let (errors, text) = (outcome.diagnostics.len(), self.readable(file, &mut outcome.diagnostics));
            let at = |offset: usize| {
                Span::new(
                    offset as u32,
                    (offset + text[offset..].iter().take_while(|byte| !byte.is_ascii_whitespace()).count()) as u32,
                )
            };
            let fault = match str::from_utf8(text) {
                _ if outcome.diagnostics.len() > errors => None,
                Err(error) => Some((Code::TargetSyntax, "the text is not UTF-8".into(), error.valid_up_to())),
                Ok(text) => Program::parse(text).and_then(|program| program.check()).err().map(|error| {
                    let code = match error.kind {
                        ErrorKind::Syntax => Code::TargetSyntax,
                        ErrorKind::Scope => Code::TargetScope,
                        ErrorKind::Limit => Code::GraphSize,
                        _ => Code::TargetType,
                    };
                    (code, error.message, error.offset.unwrap_or(0))
                }),
            };
            outcome.diagnostics.extend(
                fault.map(|(code, message, offset)| Diagnostic::new(code, message).label(file, at(offset), "")),
            );
        }
        Outcome::join(vec![outcome], self.files)
    }
}
