//! Reading a workspace, in steps that each need only those before: the folders and their stanzas,
//! the names of the libraries, what the rules make, the components, and the graph of libraries.

mod variables;

use std::cell::RefCell;
use std::path::Path;

pub(crate) use self::variables::Site;
use crate::components;
use crate::installed::Packages;
use crate::language::Fault;
use crate::libraries::{Graph, Names};
use crate::rules::Targets;
use crate::tree::{Stanza, Tree};
use crate::{Disk, Error, ErrorKind, Installation, Place, Workspace};

/// All that the steps so far have found.
pub(crate) struct Reader<'r> {
    pub tree: &'r Tree<'r>,
    pub installation: &'r Installation,
    pub packages: Packages<'r>,
    pub profile: String,
    pub names: Names<'r>,
    pub targets: Targets<'r>,
    errors: RefCell<Vec<Error>>,
}

impl Workspace {
    /// Reads all the folders that dune would enter from `root`, which should be absolute.
    ///
    /// The profile is that of `DUNE_PROFILE` or of the `dune-workspace`, or else `dev`.
    pub fn read(root: &Path, installation: &Installation, disk: &dyn Disk) -> Self {
        read(Tree::walk(root, disk, true), installation)
    }

    /// Reads one folder as if there were no other, and no installed library.
    pub fn read_alone(folder: &Path, disk: &dyn Disk) -> Self {
        read(Tree::walk(folder, disk, false), &Installation::none())
    }

    /// Whether dune enters this folder.
    pub fn enters(&self, folder: &Path) -> bool {
        self.folders.iter().any(|own| own == folder)
    }

    /// Where preprocessors run: where dune runs them, or else in the root.
    pub fn action_folder(&self) -> &Path {
        action_folder(&self.root, &self.build)
    }
}

pub(crate) fn action_folder<'p>(root: &'p Path, build: &'p Path) -> &'p Path {
    if build.is_dir() { build } else { root }
}

fn read(tree: Tree, installation: &Installation) -> Workspace {
    let of_workspace = || {
        Some(
            tree.workspace
                .as_ref()?
                .sexp
                .word("profile")
                .ok()??
                .to_string(),
        )
    };
    let profile = std::env::var("DUNE_PROFILE").ok().or_else(of_workspace);
    let mut reader = Reader {
        tree: &tree,
        installation,
        packages: Packages::new(installation),
        profile: profile.unwrap_or_else(|| "dev".into()),
        names: Names::default(),
        targets: Targets::default(),
        errors: RefCell::new(tree.errors.clone()),
    };
    reader.names = Names::declare(&reader);
    Targets::add_all(&mut reader);
    let mut graph = Graph::new(&reader);
    let mut components = components::read(&reader, &mut graph);
    let libraries = graph.finish(&mut components);
    let mut errors = reader.errors.take();
    errors.sort_by_cached_key(|error| (error.place.file.clone(), error.place.bytes.start));
    errors.dedup();
    Workspace {
        root: tree.root.clone(),
        build: tree.build.clone(),
        components,
        libraries,
        folders: tree
            .folders
            .iter()
            .map(|folder| folder.path.clone())
            .collect(),
        files: tree.files.clone(),
        errors,
    }
}

impl Reader<'_> {
    pub fn report(&self, error: Error) {
        self.errors.borrow_mut().push(error);
    }

    pub fn report_fault(&self, stanza: &Stanza, Fault { bytes, message }: Fault) {
        let place = Place {
            file: stanza.file.to_path_buf(),
            bytes,
        };
        self.report(Error::new(ErrorKind::Malformed, place, message));
    }
}
