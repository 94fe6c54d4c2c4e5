//! Installed libraries by name, from `dune-package` and `META` files.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::Installation;
use super::meta::Meta;
use crate::language::syntax::{Sexp, parse};
use crate::{Disk, RealDisk};

/// Before version 5, OCaml installs no `META` for its own libraries.
const DISTRIBUTED: &[(&str, &str)] = &[
    ("bigarray", r#"directory = "^" requires = "unix""#),
    ("bytes", r#"directory = "^""#),
    ("dynlink", r#"directory = "^""#),
    ("stdlib", r#"directory = "^""#),
    ("str", r#"directory = "^""#),
    ("unix", r#"directory = "^""#),
    (
        "threads",
        r#"directory = "+threads" requires = "unix" package "posix" (requires = "unix")"#,
    ),
    (
        "compiler-libs",
        r#"directory = "+compiler-libs" package "common" () package "bytecomp" ()
           package "optcomp" () package "toplevel" ()"#,
    ),
];

#[derive(Default)]
pub(crate) struct Installed {
    pub folder: PathBuf,
    pub requires: Vec<String>,
    pub re_exports: Vec<String>,
    /// What a rewriter's output needs.
    pub runtime: Vec<String>,
}

/// Reads each package when one of its libraries is first asked for.
pub(crate) struct Packages<'p> {
    installation: &'p Installation,
    read: RefCell<HashSet<String>>,
    libraries: RefCell<HashMap<String, Rc<Installed>>>,
}

fn words(phrases: &[Sexp]) -> impl Iterator<Item = String> {
    phrases.iter().filter_map(Sexp::text).map(String::from)
}

impl<'p> Packages<'p> {
    pub fn new(installation: &'p Installation) -> Self {
        Packages {
            installation,
            read: RefCell::default(),
            libraries: RefCell::default(),
        }
    }

    pub fn find(&self, name: &str) -> Option<Rc<Installed>> {
        let package = name.split('.').next()?;
        let is_plain = !package.is_empty() && !package.contains(['/', '\\']);
        if is_plain && self.read.borrow_mut().insert(package.into()) {
            self.read_package(package);
        }
        self.libraries.borrow().get(name).cloned()
    }

    fn add(&self, name: String, library: Installed) {
        self.libraries.borrow_mut().insert(name, Rc::new(library));
    }

    fn read_package(&self, package: &str) {
        for around in &self.installation.search_path {
            let folder = around.join(package);
            if let Ok(text) = RealDisk.read(&folder.join("dune-package"))
                && self.add_dune_package(&folder, &text)
            {
                return;
            }
            let apart = around.join(format!("META.{package}"));
            for (file, base) in [(folder.join("META"), &folder), (apart, around)] {
                if let Ok(text) = RealDisk.read(&file) {
                    let meta = Meta::parse(&String::from_utf8_lossy(&text));
                    return self.add_meta(package.into(), base, &meta);
                }
            }
        }
        if let Some(folder) = self.installation.standard_library()
            && let Some((_, text)) = DISTRIBUTED.iter().find(|(own, _)| *own == package)
        {
            self.add_meta(package.into(), folder, &Meta::parse(text));
        }
    }

    /// Returns false if it leaves the matter to the `META`.
    fn add_dune_package(&self, folder: &Path, text: &[u8]) -> bool {
        let (stanzas, _) = parse(text);
        let mut has_library = false;
        for stanza in &stanzas {
            let word = |name| stanza.word(name).ok().flatten().map(String::from);
            match stanza.call() {
                Some(("use_meta", _)) => return false,
                Some(("library", _)) if let Some(name) = word("name") => {
                    let library = of_stanza(stanza, &name, folder);
                    self.add(name, library);
                    has_library = true;
                }
                Some(("deprecated_library_name", _)) if let Some(old) = word("old_public_name") => {
                    let new = Vec::from_iter(word("new_public_name"));
                    let redirection = Installed {
                        requires: new.clone(),
                        re_exports: new,
                        ..Installed::default()
                    };
                    self.add(old, redirection);
                }
                _ => {}
            }
        }
        has_library
    }

    /// `base` is the folder of the package around it, or of the file.
    fn add_meta(&self, name: String, base: &Path, meta: &Meta) {
        let written = meta.value("directory");
        let folder = match (
            written.strip_prefix(['+', '^']),
            self.installation.standard_library(),
        ) {
            (Some(within), Some(standard)) => standard.join(within),
            (Some(_), None) => return,
            (None, _) => base.join(written),
        };
        let folder = crate::normalise(&folder);
        let needed = meta.words("exists_if");
        if !needed.is_empty() && !needed.iter().any(|file| folder.join(file).exists()) {
            return;
        }
        for (inner, package) in &meta.packages {
            self.add_meta(format!("{name}.{inner}"), &folder, package);
        }
        let requires = meta.words("requires");
        let library = Installed {
            folder,
            // A `META` need not say which of them its clients are meant to name.
            re_exports: requires.clone(),
            requires,
            runtime: meta.words("ppx_runtime_deps"),
        };
        self.add(name, library);
    }
}

/// The library `a.b.c` lies in the folder `b/c` of its package.
fn of_stanza(stanza: &Sexp, name: &str, package_folder: &Path) -> Installed {
    let mut library = Installed {
        folder: package_folder.into(),
        runtime: words(stanza.values("ppx_runtime_deps")).collect(),
        re_exports: words(stanza.values("implements")).collect(),
        ..Installed::default()
    };
    library.folder.extend(name.split('.').skip(1));
    let required = stanza.values("requires");
    for entry in required {
        library.re_exports.extend(words(entry.arguments()));
    }
    library.requires = words(required).chain(library.re_exports.clone()).collect();
    library
}
