//! One run over some files.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use hashbrown::HashMap;

use crate::catalog;
use crate::inputs::{Given, Inputs, Selection};
use crate::run::{Aim, Settings};
use crate::{Code, Diagnostic, FileId, Options, Outcome, Progress, Project, Source, system_f};

/// Beyond these, input is refused with kind `limit`. The size of types is [`Options::graph_limit`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one file; 64 MiB by default.
    pub file_size: usize,
    /// How deep phrases nest; 250,000 by default.
    pub depth: u32,
    /// How long a preprocessor may take over one file; 20 seconds by default.
    pub preprocessor_time: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            file_size: 64 << 20,
            depth: 250_000,
            preprocessor_time: Duration::from_secs(20),
        }
    }
}

/// Files to check together, and where to find the interfaces that they use.
#[derive(Debug)]
pub struct Session {
    settings: Settings,
    inputs: Inputs,
    /// The files that were read, by their real folders and their names.
    paths: HashMap<PathBuf, FileId>,
}

impl Session {
    /// A session with no file yet.
    pub fn new(options: Options) -> Self {
        let settings = Settings {
            options,
            limits: Limits::default(),
            verify: false,
            preprocess: false,
            fixes: true,
            opens: Vec::new(),
            jobs: None,
            progress: Progress::default(),
        };
        Session {
            settings,
            inputs: Inputs::new(),
            paths: HashMap::new(),
        }
    }

    /// Sets the limits. Do so before any file is read.
    pub fn set_limits(&mut self, limits: Limits) {
        self.settings.limits = limits;
    }

    /// Sets the number of threads, which is otherwise one for each core. The outcome is the same
    /// for any.
    pub fn set_jobs(&mut self, jobs: usize) {
        self.settings.jobs = Some(jobs);
    }

    /// Elaborates and verifies each file by itself, in parallel, and keeps no program.
    pub fn verify(&mut self) {
        self.settings.verify = true;
    }

    /// Runs the preprocessors of a dune project, as dune has built them, and asks the installed
    /// compiler about units that have no usable source. Otherwise no program of the project's is run.
    pub fn preprocess(&mut self) {
        self.settings.preprocess = true;
    }

    /// Looks for no [fixes](Diagnostic::fixes), which saves checking a file with errors a few times
    /// more. Errors that only a fix shows to be one mistake then stay apart.
    pub fn skip_fixes(&mut self) {
        self.settings.fixes = false;
    }

    /// Opens a module such as `Base` or `Base.List` in every file but its own, as `ocamlc -open`
    /// does.
    pub fn open(&mut self, module: impl Into<String>) {
        self.settings.opens.push(module.into());
    }

    /// Adds a file to check. Its name gives the module's name; one that ends in `.mli` is an
    /// interface.
    pub fn add_file(&mut self, name: impl Into<String>, contents: impl Into<Vec<u8>>) -> FileId {
        self.add(Given::unsaved(Source::new(name.into(), contents.into())))
    }

    fn add(&mut self, file: Given) -> FileId {
        self.inputs.files.push(file);
        FileId::new(self.inputs.files.len() - 1)
    }

    /// Reads a file to check, or all the `.ml` and `.mli` files directly in a folder. A file is
    /// added only once.
    ///
    /// The folder tells whether its files are a wrapped library, and which flags dune gives them.
    pub fn add_path(&mut self, path: impl AsRef<Path>) -> Result<Vec<FileId>, Diagnostic> {
        let path = path.as_ref();
        let unreadable = |path: &Path, error| {
            Diagnostic::new(
                Code::Usage,
                format!("cannot read {}: {error}", path.display()),
            )
        };
        let (folder, files) = match path.is_dir() {
            true => (
                path,
                catalog::sources(path).map_err(|error| unreadable(path, error))?,
            ),
            false => (catalog::parent(path), vec![path.to_path_buf()]),
        };
        if files.is_empty() {
            let error = Diagnostic::new(
                Code::Usage,
                format!("the folder {} has no .ml or .mli file", path.display()),
            );
            return Err(error.note("the folders within it are not searched; name each of them"));
        }
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.into());
        let mut ids = Vec::new();
        for file in files {
            let identity = folder.join(file.file_name().unwrap_or_default());
            if !self.paths.contains_key(&identity) {
                let name = file.display().to_string();
                let source = match Source::read(&file, name, self.settings.limits.file_size) {
                    Ok(source) => Some(source),
                    // The run reports it, and checks the rest of its folder.
                    Err(_) if file != path && file.is_symlink() => None,
                    Err(error) => return Err(unreadable(&file, error)),
                };
                let id = self.add(Given::on_disk(file, source));
                self.paths.insert(identity.clone(), id);
            }
            ids.push(self.paths[&identity]);
        }
        Ok(ids)
    }

    /// Takes the dune project around a folder, with the installed libraries that it uses. Its root is
    /// the one that dune would choose.
    ///
    /// Each library, executable and test is a scope of its own. What cannot be known without a build
    /// fits every use, and is counted in the [summary](Outcome::summary). A file from
    /// [`add_file`](Session::add_file) stands for the one at that path, saved or not.
    ///
    /// ```
    /// use sigla::{Options, Session};
    ///
    /// let root = tempfile::tempdir()?;
    /// std::fs::write(root.path().join("dune-project"), "(lang dune 3.0)")?;
    /// std::fs::write(root.path().join("dune"), "(executable (name main) (libraries absent))")?;
    /// std::fs::write(root.path().join("main.ml"), "let a = Absent.size let b = 1 + true")?;
    ///
    /// let mut session = Session::new(Options::default());
    /// session.add_project(root.path())?;
    /// let outcome = session.run();
    /// assert_eq!(outcome.diagnostics().len(), 1);
    /// assert_eq!(outcome.summary().unwrap().gaps[0].names, ["absent"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn add_project(&mut self, folder: impl AsRef<Path>) -> Result<(), Diagnostic> {
        let folder = folder.as_ref();
        let usage = |message: String| Err(Diagnostic::new(Code::Usage, message));
        if let Err(error) = folder.read_dir() {
            return usage(format!("cannot read {}: {error}", folder.display()));
        }
        let start = self.inputs.absolute(folder);
        let roots = sigla_dune::find_root(&start);
        match &self.inputs.project {
            _ if roots.is_empty() => usage(format!(
                "there is no dune project around {}",
                start.display()
            )),
            Some(first) if first.roots[0] != roots[0] => {
                usage("a session takes only one dune project".into())
            }
            Some(_) => Ok(()),
            None => {
                self.inputs.project = Some(Selection { start, roots });
                Ok(())
            }
        }
    }

    /// Of the dune project, checks only the files at or below this path, and those of other such
    /// calls. The rest is read as far as those need it.
    pub fn limit_to(&mut self, path: impl AsRef<Path>) {
        self.inputs.limits.push(self.inputs.absolute(path.as_ref()));
    }

    /// Adds the interface of a module that is defined elsewhere. It hides any other of the same
    /// name.
    pub fn add_interface(&mut self, module: impl Into<String>, contents: impl Into<Vec<u8>>) {
        self.inputs
            .interfaces
            .push((module.into(), contents.into()));
    }

    /// Looks for other units in this folder, after earlier folders and before the embedded
    /// interfaces.
    pub fn add_folder(&mut self, folder: impl Into<PathBuf>) {
        self.inputs.folders.push(folder.into());
    }

    /// A view of how far the run has got.
    pub fn progress(&self) -> Progress {
        self.settings.progress.clone()
    }

    /// Checks the files, each after those that it uses. Whatever is elaborated is also verified.
    pub fn run(self) -> Outcome {
        self.into_project().check()
    }

    /// The same files, to be checked again as they change.
    pub fn into_project(self) -> Project {
        Project::new(self.inputs, self.settings)
    }

    /// Finds each file's [dependencies](Outcome::dependencies). No inference runs.
    pub fn dependencies(self) -> Outcome {
        self.into_project().run(Aim::Dependencies)
    }

    /// Reads each file as System F text and checks it. No inference runs.
    pub fn check_system_f(self) -> Outcome {
        let mut outcome = Outcome::default();
        for (index, Given { source, .. }) in self.inputs.files.into_iter().enumerate() {
            let Some(source) = source.and_then(Arc::into_inner) else {
                outcome.sources.push(None);
                continue;
            };
            let source = source.with_line_feeds();
            outcome.diagnostics.extend(
                system_f::check(FileId::new(index), &source, self.settings.limits.file_size).err(),
            );
            outcome.sources.push(Some(Arc::new(source)));
        }
        outcome
    }
}
