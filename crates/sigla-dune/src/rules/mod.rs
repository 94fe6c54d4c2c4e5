//! The files that the build would make, and what from.

mod freshness;
mod generators;
mod user;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use hashbrown::HashMap;

use crate::language::syntax::Sexp;
use crate::language::{Evaluated, Failure};
use crate::libraries::is_enabled;
use crate::reader::{Reader, Site};
use crate::tree::{Stanza, Tree};
use crate::{Doubt, Origin};

/// A longer chain of copies is a cycle.
const MOST_COPIES: usize = 40;

/// How a file is made.
#[derive(Clone)]
enum Recipe<'r> {
    /// It is a copy of this one.
    Copy(PathBuf),
    /// A stanza runs a program on these, and on what its action names.
    Made {
        stanza: &'r Stanza,
        inputs: Vec<PathBuf>,
    },
}

/// The files that one stanza makes in its folder.
type Made<'r> = Vec<(String, Recipe<'r>)>;

#[derive(Default)]
pub(crate) struct Targets<'r> {
    /// For each folder.
    recipes: HashMap<usize, BTreeMap<String, Recipe<'r>>>,
    /// The folders whose stanzas may make more than that.
    doubts: HashMap<usize, Doubt>,
    is_fresh: RefCell<HashMap<PathBuf, bool>>,
}

impl<'r> Targets<'r> {
    /// `copy_files` comes last, since it copies generated files too.
    pub fn add_all(reader: &mut Reader<'r>) {
        let tree: &'r Tree = reader.tree;
        for copies in [false, true] {
            for (index, folder) in tree.folders.iter().enumerate() {
                let is_due = |own: &&Stanza| own.kind().starts_with("copy_files") == copies;
                for stanza in folder.stanzas.iter().filter(is_due) {
                    Self::add(reader, index, stanza);
                }
            }
        }
        // What a condition asked for so far was judged without all the rules.
        reader.targets.is_fresh.get_mut().clear();
    }

    fn add(reader: &mut Reader<'r>, folder: usize, stanza: &'r Stanza) {
        let file = || stanza.file.to_path_buf();
        let doubt = match made_by(&Site::new(reader, folder), stanza) {
            Ok(made) if made.is_empty() => return,
            Ok(made) => {
                return reader
                    .targets
                    .recipes
                    .entry(folder)
                    .or_default()
                    .extend(made);
            }
            Err(Failure::Undecided) => Doubt::NeedsBuild(file()),
            Err(Failure::Malformed(fault)) => {
                reader.report_fault(stanza, fault);
                Doubt::Faulty(file())
            }
        };
        reader.targets.doubts.insert(folder, doubt);
    }

    pub fn names_in(&self, folder: usize) -> impl Iterator<Item = &String> {
        self.recipes
            .get(&folder)
            .into_iter()
            .flat_map(BTreeMap::keys)
    }

    pub fn doubt_in(&self, folder: usize) -> Option<&Doubt> {
        self.doubts.get(&folder)
    }

    pub fn makes(&self, tree: &Tree, path: &Path) -> bool {
        self.recipe(tree, path).is_some()
    }

    /// A file that is in the source tree has none, even if a rule has promoted it there.
    fn recipe(&self, tree: &Tree, path: &Path) -> Option<&Recipe<'r>> {
        let folder = *tree.by_path.get(path.parent()?)?;
        let name = path.file_name()?.to_str()?;
        let recipe = self.recipes.get(&folder)?.get(name)?;
        (!tree.folders[folder].has_file(name)).then_some(recipe)
    }

    /// Where the text of a file is to be had. Its path is in the source tree.
    pub fn origin<'p>(&'p self, tree: &Tree, mut path: &'p Path) -> Origin {
        for _ in 0..MOST_COPIES {
            match self.recipe(tree, path) {
                None => return Origin::Source(path.into()),
                Some(Recipe::Copy(original)) if original.exists() || self.makes(tree, original) => {
                    path = original
                }
                Some(Recipe::Made { .. }) if self.is_fresh(tree, path, 0) => {
                    return Origin::Built(tree.built(path));
                }
                Some(_) => break,
            }
        }
        Origin::NotBuilt(path.into())
    }
}

impl Tree<'_> {
    /// Where dune would put the file that has this path in the source tree.
    pub fn built(&self, path: &Path) -> PathBuf {
        match path.strip_prefix(&self.root) {
            Ok(within) => self.build.join(within),
            Err(_) => path.into(),
        }
    }
}

fn made_by<'r>(site: &Site, stanza: &'r Stanza) -> Evaluated<Made<'r>> {
    let sexp = &stanza.sexp;
    let read = match stanza.kind() {
        "rule" => user::rule,
        "copy_files" | "copy_files#" => generators::copied_files,
        "ocamllex" | "ocamlyacc" | "menhir" => generators::grammar,
        "library" | "executable" | "executables" | "test" | "tests" if selects(sexp) => {
            generators::selected
        }
        "generate_sites_module" | "coq.extraction" | "rocq.extraction" => {
            generators::listed_modules
        }
        "dynamic_include" => return Err(Failure::Undecided),
        _ => return Ok(Vec::new()),
    };
    match is_enabled(site, stanza) {
        Ok(false) => Ok(Vec::new()),
        Ok(true) => read(site, stanza),
        // Another stanza may make the same files, so nothing says what they are copies of.
        Err(Failure::Undecided) => {
            let made = read(site, stanza)?.into_iter();
            Ok(made
                .map(|(name, _)| (name, Recipe::from_nothing(stanza)))
                .collect())
        }
        Err(fault) => Err(fault),
    }
}

fn selects(stanza: &Sexp) -> bool {
    stanza
        .field("libraries")
        .is_some_and(|field| field.field("select").is_some())
}

impl<'r> Recipe<'r> {
    fn from_nothing(stanza: &'r Stanza) -> Self {
        Recipe::Made {
            stanza,
            inputs: Vec::new(),
        }
    }
}
