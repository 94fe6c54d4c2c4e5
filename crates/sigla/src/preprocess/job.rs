//! Preprocessing one file, and wording what goes wrong.

use std::path::{Path, PathBuf};
use std::process::Command;

use sigla_dune::{Action, Home, Ppx, Preprocessor, PreprocessorKind, normalise, relative};
use sigla_syntax::{Arena, ErrorKind, Reader};

use super::actions::{Stage, is_plain};
use super::process::{self, Budget, Failure};
use super::{Preprocessors, compiler};
use crate::catalog::{Dune, Preprocessed};
use crate::expansion::{Directives, Expansion, Lines};
use crate::run::Catalog;
use crate::{Code, Diagnostic, FileId, Limits, Source};

/// An error quotes no more lines than this of what a preprocessor has said.
const MOST_QUOTED: usize = 8;

pub(super) struct Job<'j> {
    preprocessors: &'j Preprocessors,
    catalog: &'j Catalog,
    dune: &'j Dune,
    limits: &'j Limits,
    file: FileId,
    path: &'j Path,
    source: &'j Source,
    preprocessor: &'j Preprocessor,
}

impl<'j> Job<'j> {
    /// There is none for a file that cannot be read.
    pub fn new(
        preprocessors: &'j Preprocessors,
        catalog: &'j Catalog,
        limits: &'j Limits,
        file: FileId,
    ) -> Option<Self> {
        catalog.own_text(file).ok()?;
        Some(Job {
            preprocessors,
            catalog,
            dune: catalog.dune.as_ref()?,
            limits,
            file,
            path: catalog.file(file).path.as_deref()?,
            source: catalog.known_source(file)?,
            preprocessor: catalog.preprocessor_of(file)?,
        })
    }

    pub fn run(self) -> Preprocessed {
        let outcome = match &self.preprocessor.kind {
            _ if self
                .preprocessors
                .hanging()
                .contains(&self.preprocessor.place) =>
            {
                Err(Failure::Hung)
            }
            PreprocessorKind::Ppx(ppx) => self.rewrite(ppx),
            PreprocessorKind::Action(Ok(action)) => self.act(action).map(Some),
            PreprocessorKind::Action(Err(problem)) => Err(Failure::Other(problem.clone())),
            _ => Ok(None),
        };
        match outcome {
            Ok(Some(expansion)) => Preprocessed::Expanded(Box::new(expansion)),
            Ok(None) => Preprocessed::Failed(None),
            Err(failure) => Preprocessed::Failed(Some(Box::new(self.error(failure)))),
        }
    }

    /// Writes the text into a folder outside the project, where a rewriter may leave its corrections.
    fn copy(&self) -> Result<(tempfile::TempDir, PathBuf), Failure> {
        let scratch = tempfile::tempdir()?;
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let copy = scratch.path().join(name.replace(|c| !is_plain(c), "_"));
        std::fs::write(&copy, self.source.text())?;
        Ok((scratch, copy))
    }

    fn is_readable(&self, text: &[u8], is_expanded: bool) -> bool {
        let arena = Arena::new().depth_limit(self.limits.depth);
        let reader = if self.catalog.file(self.file).is_interface {
            Reader::signature(arena.symbols(), text)
        } else {
            Reader::structure(arena.symbols(), text)
        };
        let errors = reader.unexpanded().read(&arena, usize::MAX).errors;
        let is_embedded = |error: &sigla_syntax::Error| {
            let rest = &text[error.span.start() as usize..];
            is_expanded && error.kind == ErrorKind::Unexpected && rest.starts_with(b"[%")
        };
        errors.iter().all(is_embedded)
    }

    /// There is no expansion if the file is better checked as it stands.
    fn rewrite(&self, ppx: &Ppx) -> Result<Option<Expansion>, Failure> {
        // A syntax error is the user's, and the driver would only say so too.
        if ppx.rewriters.is_empty() || !self.is_readable(self.source.text(), false) {
            return Ok(None);
        }
        let workspace = &self.dune.workspace;
        let driver = self.preprocessors.drivers.get(&ppx.rewriters);
        let driver = driver.ok_or_else(|| Failure::Absent(workspace.build.join(".ppx")))?;
        let (_scratch, copy) = self.copy()?;
        let side = if self.catalog.file(self.file).is_interface {
            "--intf"
        } else {
            "--impl"
        };
        let mut command = Command::new(driver);
        command
            .args(&ppx.arguments)
            .args(["-diff-cmd", "-", "-loc-filename"]);
        command
            .arg(relative(self.path, &workspace.root))
            .arg(side)
            .arg(&copy);
        command.current_dir(workspace.action_folder());
        match process::run(&mut command, b"", Budget::new(self.limits)) {
            Ok([text, _]) => Ok(self
                .is_readable(&text, true)
                .then(|| Expansion::new(text, None))),
            // It may need the compiled interfaces that `ocamlc` would give it.
            Err(Failure::Refused(..)) if ppx.is_staged => Ok(None),
            Err(failure) => Err(failure),
        }
    }

    fn act(&self, action: &Action) -> Result<Expansion, Failure> {
        let (scratch, copy) = self.copy()?;
        let is_saved = std::fs::read(self.path).is_ok_and(|saved| saved == self.source.text());
        let stage = Stage {
            folder: self.dune.workspace.action_folder().into(),
            variables: Vec::new(),
            input_file: if is_saved { self.path } else { &copy },
            plain_copy: &copy,
            budget: Budget::new(self.limits),
        };
        let mut text = stage.perform(action, b"")?;
        if text.starts_with(b"Caml1999") {
            text = compiler::source(self.catalog, &text, scratch.path(), stage.budget)?;
        }
        let directives = Directives::of(&text, |name| {
            self.other_file(name).filter(|path| *path != copy)
        });
        Ok(Expansion::new(text, directives))
    }

    /// The file that a preprocessor means by a name, unless that is the one that it was given.
    fn other_file(&self, name: &str) -> Option<PathBuf> {
        let workspace = &self.dune.workspace;
        let path = normalise(&workspace.action_folder().join(name));
        let source = path
            .strip_prefix(&workspace.build)
            .map(|within| workspace.root.join(within));
        let found = source.into_iter().chain([path]).find(|own| own.is_file())?;
        (found != self.path).then_some(found)
    }

    fn error(&self, failure: Failure) -> Diagnostic {
        let name = self.source.name();
        let error = |message: String| {
            self.dune.label(
                Diagnostic::new(Code::Preprocessor, message),
                &self.preprocessor.place,
                "",
            )
        };
        match failure {
            Failure::Absent(program) if program.starts_with(&self.dune.workspace.build) => {
                error("this preprocessor is not built".into()).note(self.advice_to_build())
            }
            Failure::Absent(program) => error(format!(
                "the preprocessor `{}` is not installed",
                program.display()
            )),
            Failure::Hung => {
                self.preprocessors
                    .hanging()
                    .insert(self.preprocessor.place.clone());
                let seconds = self.limits.preprocessor_time.as_secs_f64();
                error(format!(
                    "this preprocessor has not ended after {seconds} s on {name}"
                ))
            }
            Failure::Other(problem) => error(format!(
                "this preprocessor cannot be run on {name}: {problem}"
            )),
            Failure::Refused(status, said) => self.located(&said).unwrap_or_else(|| {
                let mut error = error(format!("this preprocessor fails on {name} ({status})"));
                let lines = said.lines().filter(|line| !line.trim().is_empty());
                error
                    .notes
                    .extend(lines.take(MOST_QUOTED).map(String::from));
                error
            }),
        }
    }

    fn advice_to_build(&self) -> String {
        let PreprocessorKind::Ppx(ppx) = &self.preprocessor.kind else {
            return "run `dune build` first".into();
        };
        let mut rewriters = ppx
            .rewriters
            .iter()
            .map(|&id| self.dune.workspace.library(id));
        match rewriters.find(|own| matches!(own.home, Home::Unknown(_))) {
            Some(missing) => format!(
                "install the library `{}`, and run `dune build`",
                missing.name
            ),
            None => "run `dune build` first".into(),
        }
    }

    /// The error on the user's own line, if the preprocessor has named one as OCaml's tools do:
    /// `File "a.ml", line 2, characters 4-9`.
    fn located(&self, said: &str) -> Option<Diagnostic> {
        let (_, rest) = said.split_once("File \"")?;
        let (name, rest) = rest.split_once("\", line")?;
        let (place, rest) = rest.split_once('\n')?;
        if Path::new(name).file_name() != self.path.file_name() {
            return None;
        }
        let numbers = |text: &str| {
            Vec::from_iter(
                text.split(|c: char| !c.is_ascii_digit())
                    .filter_map(|own| own.parse::<u32>().ok()),
            )
        };
        let (lines, characters) = place.split_once(',').unwrap_or((place, ""));
        let line = *numbers(lines).first()? as usize;
        let lines = match numbers(characters)[..] {
            [first, last] if first <= last => Lines::new(line, first as usize, last as usize),
            _ => Lines::new(line, 0, u32::MAX as usize),
        };
        let complaint = rest
            .split_once("Error:")
            .map_or(rest, |(_, complaint)| complaint);
        let words = complaint
            .lines()
            .take(MOST_QUOTED)
            .flat_map(str::split_whitespace);
        let message = format!("the preprocessor says: {}", Vec::from_iter(words).join(" "));
        Some(Diagnostic::new(Code::Preprocessor, message).label(
            self.file,
            lines.within(self.source),
            "",
        ))
    }
}
