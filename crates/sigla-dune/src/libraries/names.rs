//! The libraries and programs that the workspace declares, by name.

use std::path::PathBuf;

use hashbrown::{HashMap, HashSet};

use super::entries::named_libraries;
use crate::language::conditions::allows;
use crate::language::syntax::Sexp;
use crate::language::{Evaluated, malformed};
use crate::reader::{Reader, Site};
use crate::tree::{Stanza, Tree};
use crate::{Doubt, Error, ErrorKind};

/// `library` stanzas that are enabled, or may be, are numbered in order.
pub(super) struct Declared<'r> {
    pub folder: usize,
    pub stanza: &'r Stanza,
    pub name: &'r str,
    pub is_undecided: bool,
}

/// What a name means.
#[derive(Clone, PartialEq)]
pub(super) enum Meaning {
    Declared(usize),
    Doubtful(Doubt),
    /// It is installed under this name, if at all.
    Outside(String),
}

#[derive(Default)]
pub(crate) struct Names<'r> {
    pub(super) declared: Vec<Declared<'r>>,
    /// A private name holds only in its project. A public one has none.
    meanings: HashMap<(Option<usize>, &'r str), Meaning>,
    renamed: HashMap<&'r str, &'r str>,
    /// The packages that a file which cannot be read may define libraries of.
    doubtful_packages: HashMap<&'r str, &'r Doubt>,
    /// The same for each project.
    doubtful_projects: HashMap<usize, &'r Doubt>,
    /// Each public program's path in the source tree.
    programs: HashMap<&'r str, PathBuf>,
}

/// Whether dune builds a stanza. For a test, `enabled_if` decides only whether it is run.
pub(crate) fn is_enabled(site: &Site, stanza: &Stanza) -> Evaluated<bool> {
    let is_test = matches!(stanza.kind(), "test" | "tests");
    allows(
        &stanza.sexp,
        if is_test { "build_if" } else { "enabled_if" },
        site,
    )
}

/// The private name of a `library`.
pub(crate) fn library_name(stanza: &Sexp) -> Evaluated<&str> {
    let public = stanza.word("public_name")?;
    match stanza.word("name")?.or(public) {
        Some(name) => Ok(name),
        None => malformed(stanza, "this library has no `name`"),
    }
}

impl<'r> Names<'r> {
    pub fn declare(reader: &Reader<'r>) -> Self {
        let tree: &'r Tree = reader.tree;
        let mut names = Names::default();
        for (index, folder) in tree.folders.iter().enumerate() {
            if let Some(doubt) = &folder.doubt {
                names
                    .doubtful_projects
                    .entry(folder.project)
                    .or_insert(doubt);
                for package in &tree.projects[folder.project].packages {
                    names.doubtful_packages.entry(package).or_insert(doubt);
                }
            }
            for stanza in &folder.stanzas {
                let sexp = &stanza.sexp;
                match stanza.kind() {
                    "library" => names.add_library(reader, index, stanza),
                    "executable" => names.add_programs(&folder.path, sexp, "name", "public_name"),
                    "executables" => {
                        names.add_programs(&folder.path, sexp, "names", "public_names")
                    }
                    "deprecated_library_name" => {
                        let word = |name| sexp.word(name).ok().flatten();
                        names
                            .renamed
                            .extend(word("old_public_name").zip(word("new_public_name")));
                    }
                    _ => {}
                }
            }
        }
        names
    }

    fn add_programs(
        &mut self,
        folder: &std::path::Path,
        stanza: &'r Sexp,
        own: &str,
        public: &str,
    ) {
        let publics = stanza.values(public);
        let owns = stanza.field(own).map_or(publics, Sexp::arguments);
        for (own, public) in owns.iter().zip(publics) {
            if let (Some(own), Some(public)) = (own.text(), public.text()) {
                self.programs
                    .insert(public, folder.join(format!("{own}.exe")));
            }
        }
    }

    /// The faults of its stanza are reported when that is read in full.
    fn add_library(&mut self, reader: &Reader, folder: usize, stanza: &'r Stanza) {
        let site = Site::new(reader, folder);
        let enabled = is_enabled(&site, stanza);
        if enabled == Ok(false) {
            return;
        }
        let Ok(name) = library_name(&stanza.sexp) else {
            return;
        };
        let public = stanza.sexp.word("public_name").ok().flatten();
        let number = self.declared.len();
        self.declared.push(Declared {
            folder,
            stanza,
            name: public.unwrap_or(name),
            is_undecided: enabled.is_err(),
        });
        let private = (Some(site.folder.project), name);
        let mut is_reported = false;
        for key in public
            .map(|public| (None, public))
            .into_iter()
            .chain([private])
        {
            let meaning = match self.meanings.get(&key) {
                None => Meaning::Declared(number),
                Some(&Meaning::Declared(first)) => {
                    let doubt = self.clash(first, number);
                    if matches!(doubt, Doubt::Faulty(_)) && !is_reported {
                        self.report_clash(reader, key.1, first, stanza);
                        is_reported = true;
                    }
                    Meaning::Doubtful(doubt)
                }
                Some(_) => continue,
            };
            self.meanings.insert(key, meaning);
        }
    }

    /// Two libraries of one name are no fault if only one of them may be enabled.
    fn clash(&self, first: usize, second: usize) -> Doubt {
        let file = self.declared[second].stanza.file.to_path_buf();
        if self.declared[first].is_undecided || self.declared[second].is_undecided {
            Doubt::NeedsBuild(file)
        } else {
            Doubt::Faulty(file)
        }
    }

    fn report_clash(&self, reader: &Reader, name: &str, first: usize, second: &Stanza) {
        let message = format!("two libraries are named `{name}`");
        reader.report(Error {
            first: Some(self.declared[first].stanza.place()),
            ..Error::new(ErrorKind::SameLibrary, second.place(), message)
        });
    }

    /// What a name means in a project, or to an installed library.
    pub(super) fn meaning(&self, project: Option<usize>, name: &str) -> Meaning {
        let name = self.renamed.get(name).copied().unwrap_or(name);
        let own = self.meanings.get(&(project, name));
        if let Some(meaning) = own.or_else(|| self.meanings.get(&(None, name))) {
            return meaning.clone();
        }
        match self
            .doubtful_packages
            .get(name.split('.').next().unwrap_or(name))
        {
            Some(&doubt) => Meaning::Doubtful(doubt.clone()),
            None => Meaning::Outside(name.into()),
        }
    }

    /// A file of the project that may define a private library.
    pub(super) fn doubt_in(&self, project: usize) -> Option<&Doubt> {
        self.doubtful_projects.get(&project).copied()
    }

    pub fn program(&self, public_name: &str) -> Option<&PathBuf> {
        self.programs.get(public_name)
    }

    /// Whether a library exists, if that is known. An optional one does only if all that it needs
    /// exists too.
    pub fn is_available(&self, site: &Site, name: &str) -> Option<bool> {
        let reader = site.reader;
        let mut seen = HashSet::new();
        let mut pending = vec![(site.folder.project, name)];
        while let Some((project, name)) = pending.pop() {
            let number = match self.meaning(Some(project), name) {
                Meaning::Outside(name) if reader.packages.find(&name).is_some() => continue,
                Meaning::Outside(_) => return Some(false),
                Meaning::Doubtful(_) => return None,
                Meaning::Declared(number) => number,
            };
            let declared = &self.declared[number];
            if declared.is_undecided {
                return None;
            }
            if declared.stanza.sexp.switch("optional") == Some(true) && seen.insert(number) {
                let project = reader.tree.folders[declared.folder].project;
                pending.extend(named_libraries(&declared.stanza.sexp).map(|name| (project, name)));
            }
        }
        Some(true)
    }
}
