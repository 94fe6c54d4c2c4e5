//! From a `dune` file to its stanzas, with those of the files that it includes.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use hashbrown::HashSet;

use super::{Stanza, Tree};
use crate::disk::normalise;
use crate::language::Fault;
use crate::language::syntax::{Form, Sexp, parse};
use crate::{Doubt, Error, ErrorKind, Place};

const SCRIPT_MARK: &[u8] = b"(* -*- tuareg -*- *)";
const DEEPEST_INCLUDE: usize = 100;

/// What a folder's `dune` file says, as far as it can be read.
#[derive(Default)]
pub(super) struct Contents {
    pub stanzas: Vec<Stanza>,
    pub doubt: Option<Doubt>,
    /// It is a script that may give flags or actions which change what its files mean.
    pub is_opaque: bool,
    /// Dune includes no file twice.
    included: HashSet<PathBuf>,
}

impl Tree<'_> {
    pub(super) fn read(&mut self, path: &Path) -> Option<Vec<u8>> {
        self.files.push(path.into());
        let problem = match self.disk.read(path) {
            Ok(text) => return Some(text),
            Err(problem) => problem,
        };
        self.errors.push(Error::unreadable(path.into(), &problem));
        None
    }

    pub(super) fn report(&mut self, file: &Path, Fault { bytes, message }: Fault) {
        let place = Place {
            file: file.into(),
            bytes,
        };
        self.errors
            .push(Error::new(ErrorKind::Malformed, place, message));
    }

    /// The stanzas of a `dune-project` or a `dune-workspace`, as one list.
    pub(super) fn settings(&mut self, path: &Path) -> Sexp {
        let (stanzas, fault) = parse(&self.read(path).unwrap_or_default());
        if let Some(fault) = fault {
            self.report(path, fault);
        }
        Sexp {
            form: Form::List(stanzas),
            bytes: 0..0,
        }
    }

    pub(super) fn add_dune_file(&mut self, path: &Path, contents: &mut Contents) {
        let Some(text) = self.read(path) else {
            contents.doubt = Some(Doubt::Faulty(path.into()));
            contents.is_opaque = true;
            return;
        };
        if !text.starts_with(SCRIPT_MARK) {
            return self.add_text(path, &text, contents, 0);
        }
        match self.script_output(path) {
            Some(output) if let Some(text) = self.read(&output) => {
                let folder = path.parent().unwrap_or(path);
                let (phrases, _) = parse(&text);
                self.add_phrases(&output, folder, phrases, contents, 0);
            }
            _ => {
                contents.doubt = Some(Doubt::Script(path.into()));
                contents.is_opaque = text.windows(5).any(|bytes| bytes == b"-open");
            }
        }
    }

    /// What a script printed when dune last ran it, unless it has changed since.
    fn script_output(&self, script: &Path) -> Option<PathBuf> {
        let within = script.strip_prefix(&self.root).ok()?;
        let output = self.build.parent()?.join(".dune/default").join(within);
        let changed = |path: &Path| path.metadata().and_then(|own| own.modified()).ok();
        (changed(&output)? >= changed(script)?).then_some(output)
    }

    fn add_text(&mut self, file: &Path, text: &[u8], contents: &mut Contents, depth: usize) {
        let (phrases, fault) = parse(text);
        if let Some(fault) = fault {
            self.add_fault(file, fault, contents);
        }
        self.add_phrases(
            file,
            file.parent().unwrap_or(file),
            phrases,
            contents,
            depth,
        );
    }

    /// Only a file's first fault is reported, since the others may follow from it.
    fn add_fault(&mut self, file: &Path, fault: Fault, contents: &mut Contents) {
        let doubt = Some(Doubt::Faulty(file.into()));
        if contents.doubt != doubt {
            self.report(file, fault);
            contents.doubt = doubt;
        }
    }

    /// The paths of included files start at `folder`.
    pub(super) fn add_phrases(
        &mut self,
        file: &Path,
        folder: &Path,
        phrases: Vec<Sexp>,
        contents: &mut Contents,
        depth: usize,
    ) {
        let shared: Rc<Path> = file.into();
        for sexp in phrases {
            let problem = match sexp.call() {
                None => "a stanza is expected here, such as `(library ...)`".into(),
                Some(("include", [name])) if let Some(name) = name.text() => {
                    match self.include(&normalise(&folder.join(name)), contents, depth) {
                        Ok(()) => continue,
                        Err(problem) => format!("cannot include `{name}`: {problem}"),
                    }
                }
                Some(_) => {
                    let file = Rc::clone(&shared);
                    contents.stanzas.push(Stanza { file, sexp });
                    continue;
                }
            };
            let fault = Fault {
                bytes: sexp.bytes,
                message: problem,
            };
            self.add_fault(file, fault, contents);
        }
    }

    fn include(
        &mut self,
        path: &Path,
        contents: &mut Contents,
        depth: usize,
    ) -> Result<(), String> {
        if !contents.included.insert(path.into()) || depth == DEEPEST_INCLUDE {
            return Err("it is included already".into());
        }
        let text = self
            .disk
            .read(path)
            .map_err(|problem| problem.to_string())?;
        self.files.push(path.into());
        self.add_text(path, &text, contents, depth + 1);
        Ok(())
    }
}
