//! The folders that dune enters, each with its stanzas.

mod files;
mod project;
mod root;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use hashbrown::HashMap;

use self::files::Contents;
pub(crate) use self::project::{Project, version};
pub use self::root::find_root;
use crate::disk::Listing;
use crate::language::sets::satisfies;
use crate::language::syntax::{Form, Sexp};
use crate::{Disk, Doubt, Error, Place};

pub(crate) struct Stanza {
    pub file: Rc<Path>,
    pub sexp: Sexp,
}

impl Stanza {
    pub fn kind(&self) -> &str {
        self.sexp.call().map_or("", |(kind, _)| kind)
    }

    pub fn place_of(&self, phrase: &Sexp) -> Place {
        Place {
            file: self.file.to_path_buf(),
            bytes: phrase.bytes.clone(),
        }
    }

    /// That of its name if it has one, or else of its first word.
    pub fn place(&self) -> Place {
        let names = ["name", "names", "public_name"];
        let named = names.iter().find_map(|name| self.sexp.field(name));
        let first = self.sexp.list().and_then(<[Sexp]>::first);
        self.place_of(named.or(first).unwrap_or(&self.sexp))
    }
}

pub(crate) struct Folder {
    pub path: PathBuf,
    /// Its position among the folders is before this one's.
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    pub project: usize,
    /// In order.
    pub files: Vec<String>,
    pub stanzas: Vec<Stanza>,
    pub is_vendored: bool,
    /// Set if it may have more stanzas than these.
    pub doubt: Option<Doubt>,
    /// Whether those could change what its files mean.
    pub is_opaque: bool,
}

impl Folder {
    pub fn stanzas_of(&self, kind: &str) -> impl Iterator<Item = &Stanza> {
        self.stanzas
            .iter()
            .filter(move |stanza| stanza.kind() == kind)
    }

    pub fn has_file(&self, name: &str) -> bool {
        self.files
            .binary_search_by(|own| own.as_str().cmp(name))
            .is_ok()
    }
}

pub(crate) struct Tree<'t> {
    pub disk: &'t dyn Disk,
    pub root: PathBuf,
    pub build: PathBuf,
    pub folders: Vec<Folder>,
    pub by_path: HashMap<PathBuf, usize>,
    pub projects: Vec<Project>,
    /// The stanzas of the root's `dune-workspace`.
    pub workspace: Option<Stanza>,
    pub files: Vec<PathBuf>,
    pub errors: Vec<Error>,
}

/// A folder that is yet to be entered.
#[derive(Default)]
struct Pending {
    name: String,
    parent: Option<usize>,
    is_vendored: bool,
    /// What `subdir` stanzas give it and the folders below it.
    given: Vec<Given>,
}

struct Given {
    /// The rest of the way to the folder that they are for, the last step first.
    steps: Vec<String>,
    file: Rc<Path>,
    phrases: Vec<Sexp>,
}

impl<'t> Tree<'t> {
    /// With `descends`, the folders below the root are entered too.
    pub fn walk(root: &Path, disk: &'t dyn Disk, descends: bool) -> Self {
        let build = std::env::var_os("DUNE_BUILD_DIR").unwrap_or("_build".into());
        let mut tree = Tree {
            disk,
            root: root.into(),
            build: root.join(build).join("default"),
            folders: Vec::new(),
            by_path: HashMap::new(),
            projects: Vec::new(),
            workspace: None,
            files: Vec::new(),
            errors: Vec::new(),
        };
        let mut pending = tree.enter(Pending::default());
        if tree.folders[0].has_file("dune-workspace") {
            let file = root.join("dune-workspace");
            tree.workspace = Some(Stanza {
                sexp: tree.settings(&file),
                file: file.into(),
            });
        }
        while descends && let Some(next) = pending.pop() {
            pending.extend(tree.enter(next));
        }
        tree
    }

    /// Returns the folders to enter next, the first last.
    fn enter(&mut self, pending: Pending) -> Vec<Pending> {
        let index = self.folders.len();
        let path = match pending.parent {
            Some(parent) => self.folders[parent].path.join(&pending.name),
            None => self.root.clone(),
        };
        let mut listing = self.list(&path);
        let project = self.project_for(&path, &listing.files, pending.parent);
        let mut contents = Contents::default();
        let has = |name: &str| listing.files.iter().any(|own| own == name);
        if self.projects[project].accepts_dune_file && has("dune-file") {
            self.add_dune_file(&path.join("dune-file"), &mut contents);
        } else if has("dune") {
            self.add_dune_file(&path.join("dune"), &mut contents);
        }
        let below = self.add_given(&path, pending.given, &mut contents);
        if let Some(wanted) = contents.stanzas.iter().find(|own| own.kind() == "files") {
            let predicate = wanted.sexp.arguments();
            listing
                .files
                .retain(|name| satisfies(name, true, predicate));
        }
        if let Some(parent) = pending.parent {
            self.folders[parent].children.push(index);
        }
        self.by_path.insert(path.clone(), index);
        self.folders.push(Folder {
            path,
            parent: pending.parent,
            children: Vec::new(),
            project,
            files: listing.files,
            stanzas: contents.stanzas,
            is_vendored: pending.is_vendored,
            doubt: contents.doubt,
            is_opaque: contents.is_opaque,
        });
        self.subfolders(index, listing.folders, below)
    }

    /// A folder that only a `subdir` stanza names is empty.
    fn list(&mut self, path: &Path) -> Listing {
        let mut listing = self.disk.list(path).unwrap_or_else(|problem| {
            if problem.kind() != std::io::ErrorKind::NotFound {
                self.errors.push(Error::unreadable(path.into(), &problem));
            }
            Listing::default()
        });
        listing.files.sort_unstable();
        listing
    }

    fn project_for(&mut self, path: &Path, files: &[String], parent: Option<usize>) -> usize {
        let whole = match parent {
            _ if files.iter().any(|name| name == "dune-project") => {
                self.settings(&path.join("dune-project"))
            }
            Some(parent) => return self.folders[parent].project,
            None => Sexp {
                form: Form::List(Vec::new()),
                bytes: 0..0,
            },
        };
        self.projects.push(Project::new(path.into(), &whole, files));
        self.projects.len() - 1
    }

    /// Adds the stanzas that `subdir` gives to this folder. Returns those for the folders below.
    fn add_given(
        &mut self,
        path: &Path,
        mut given: Vec<Given>,
        contents: &mut Contents,
    ) -> Vec<Given> {
        let mut below = Vec::new();
        loop {
            let subdirs = contents
                .stanzas
                .extract_if(.., |own| own.kind() == "subdir");
            given.extend(subdirs.filter_map(Given::of_subdir));
            let Some(next) = given.pop() else {
                return below;
            };
            if next.steps.is_empty() {
                self.add_phrases(&next.file, path, next.phrases, contents, 0);
            } else {
                below.push(next);
            }
        }
    }

    fn subfolders(&self, index: usize, names: Vec<String>, below: Vec<Given>) -> Vec<Pending> {
        let folder = &self.folders[index];
        let mut all: BTreeMap<String, Vec<Given>> =
            names.into_iter().map(|name| (name, Vec::new())).collect();
        for mut given in below {
            all.entry(given.steps.pop().unwrap_or_default())
                .or_default()
                .push(given);
        }
        let predicates =
            |kind| Vec::from_iter(folder.stanzas_of(kind).map(|own| own.sexp.arguments()));
        let wanted = predicates("dirs");
        let data = [predicates("data_only_dirs"), predicates("ignored_subdirs")].concat();
        let vendored = predicates("vendored_dirs");
        let any = |all: &[&[Sexp]], name: &str| all.iter().any(|own| satisfies(name, false, own));
        let is_entered = |name: &str| {
            let is_standard = !name.starts_with(['.', '_']);
            let is_wanted = wanted
                .first()
                .map_or(is_standard, |own| satisfies(name, is_standard, own));
            let is_cram = self.projects[folder.project].has_cram_tests && name.ends_with(".t");
            let is_build = self.build.parent() == Some(&folder.path.join(name));
            is_wanted && !is_cram && !is_build && !any(&data, name)
        };
        let entered = all.into_iter().rev().filter(|(name, _)| is_entered(name));
        let pending = entered.map(|(name, given)| Pending {
            is_vendored: folder.is_vendored || any(&vendored, &name),
            parent: Some(index),
            name,
            given,
        });
        pending.collect()
    }
}

impl Given {
    fn of_subdir(stanza: Stanza) -> Option<Self> {
        let (way, phrases) = stanza.sexp.arguments().split_first()?;
        let steps = way
            .text()?
            .rsplit('/')
            .filter(|step| !matches!(*step, "" | "." | ".."));
        Some(Given {
            steps: steps.map(String::from).collect(),
            phrases: phrases.to_vec(),
            file: Rc::clone(&stanza.file),
        })
    }
}
