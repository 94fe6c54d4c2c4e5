//! The modules in one folder, and the libraries that wrap them.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};

use hashbrown::{HashMap, HashSet};

use sigla_dune::{Flags, Kind, Workspace};

use crate::inputs::Overlay;

#[derive(Default)]
pub(super) struct Folder {
    pub path: PathBuf,
    pub modules: HashMap<String, Files>,
    /// The units that it has compiled files of.
    pub compiled: BTreeSet<String>,
    /// The modules that two files give, such as `a.ml` and `A.ml`.
    pub clashes: BTreeMap<String, [PathBuf; 2]>,
    /// Those of its `dune` file, the libraries first.
    stanzas: Vec<Stanza>,
    stanza_of: HashMap<String, usize>,
    /// What is wrong with that file.
    pub errors: Vec<sigla_dune::Error>,
    /// For each module that a compiled file shows to be wrapped, its library.
    wrapped: HashMap<String, String>,
    libraries: HashSet<String>,
    /// The wrapped modules whose sources another unit of the same name has replaced, with their
    /// libraries.
    displaced: HashMap<String, String>,
}

struct Stanza {
    wrapper: Option<String>,
    flags: Flags,
}

#[derive(Clone, Default)]
pub(super) struct Files {
    pub interface: Option<PathBuf>,
    pub implementation: Option<PathBuf>,
}

/// What a name means to the clients of a folder.
pub(super) enum Public<'n> {
    Module(&'n str),
    /// A library that has no module of its own name.
    Aliases,
}

/// The module that a file is part of.
pub(super) fn module_name(path: &Path) -> String {
    capitalised(&path.file_stem().unwrap_or_default().to_string_lossy())
}

fn capitalised(name: &str) -> String {
    let mut name = name.to_string();
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    name
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    // An installed library has hundreds of files, and taking a path apart is slow.
    let bytes = path.as_os_str().as_encoded_bytes();
    let dot = bytes.iter().rposition(|&byte| byte == b'.');
    let is_own = |extension: &&str| {
        bytes[dot.map_or(0, |dot| dot + 1)..].eq_ignore_ascii_case(extension.as_bytes())
    };
    extensions.iter().any(is_own) && path.extension().is_some()
}

pub(super) fn is_interface(path: &Path) -> bool {
    has_extension(path, &["mli"])
}

pub(super) fn is_source(path: &Path) -> bool {
    has_extension(path, &["ml", "mli"])
}

/// Whether a file in a folder is a module's. `a.pp.ml` and `impl.fast.ml` are none.
fn is_unit(name: &Path) -> bool {
    let dots = name
        .as_os_str()
        .as_encoded_bytes()
        .iter()
        .filter(|&&byte| byte == b'.');
    is_source(name) && dots.count() == 1
}

/// The names of the files directly in a folder, in order, but for hidden ones. A link that leads
/// nowhere counts, so that reading it is an error.
fn list(folder: &Path) -> io::Result<Vec<OsString>> {
    let mut names = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = entry.file_name();
        let kind = entry.file_type()?;
        let leads_to_file = || entry.path().metadata().map_or(true, |own| own.is_file());
        let is_file = kind.is_file() || kind.is_symlink() && leads_to_file();
        if is_file && !name.as_encoded_bytes().starts_with(b".") {
            names.push(name);
        }
    }
    names.sort_unstable();
    Ok(names)
}

/// The files of the current folder have no `./`.
fn within(folder: &Path, name: &OsStr) -> PathBuf {
    match folder == Path::new(".") {
        true => name.into(),
        false => folder.join(name),
    }
}

/// The implementations and interfaces directly in a folder, in order.
pub(crate) fn sources(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let names = list(folder)?
        .into_iter()
        .filter(|name| is_unit(Path::new(name)));
    Ok(names.map(|name| within(folder, &name)).collect())
}

/// Whether a module's `.ml` or `.mli` lies directly in a folder, so that
/// [`Session::add_path`](crate::Session::add_path) takes it.
pub fn holds_sources(folder: &Path) -> bool {
    sources(folder).is_ok_and(|files| !files.is_empty())
}

impl Folder {
    /// A folder that cannot be read is empty.
    pub fn read(path: &Path, absolute: &Path, overlay: &Overlay) -> Self {
        let mut folder = Folder {
            path: path.into(),
            ..Folder::default()
        };
        let mut compiled = BTreeSet::new();
        let dune = absolute.join("dune");
        let mut has_dune = overlay.unsaved(&dune).is_some();
        for name in list(path).unwrap_or_default() {
            let file = Path::new(&name);
            if overlay.removes_any() && overlay.is_removed(&absolute.join(file)) {
                continue;
            }
            if is_unit(file) {
                folder.add_source(within(path, &name));
            } else if has_extension(file, &["cmi", "cmt", "cmx"]) {
                // An installed library keeps the `.cmi` of a private module elsewhere, but not the
                // other two.
                compiled.insert(module_name(file));
            } else {
                has_dune |= name == "dune";
            }
        }
        if has_dune {
            folder.add_stanzas(Workspace::read_alone(absolute, overlay));
        }
        for unit in &compiled {
            folder.note_compiled(unit, &compiled);
        }
        folder.compiled = compiled;
        folder
    }

    fn add_source(&mut self, path: PathBuf) {
        let name = module_name(&path);
        let files = self.modules.entry_ref(&name).or_default();
        let side = if is_interface(&path) {
            &mut files.interface
        } else {
            &mut files.implementation
        };
        if let Some(other) = side.replace(path.clone()) {
            self.clashes.insert(name, [other, path]);
        }
    }

    fn add_stanzas(&mut self, workspace: Workspace) {
        let mut components = workspace.components;
        components.retain(|component| component.kind != Kind::Unknown);
        components.sort_by_key(|component| component.kind != Kind::Library);
        for component in components {
            for module in &component.modules {
                let number = self.stanzas.len();
                self.stanza_of.entry_ref(&module.name).or_insert(number);
            }
            let wrapper = match component.kind {
                Kind::Library => component.wrapper,
                _ => None,
            };
            self.libraries.extend(wrapper.clone());
            // The others would refuse files that are well typed without a `dune` file.
            let mut flags = Flags::default();
            flags.opens = component.flags.opens;
            flags.rectypes = component.flags.rectypes;
            flags.nolabels = component.flags.nolabels;
            self.stanzas.push(Stanza { wrapper, flags });
        }
        self.errors = workspace.errors;
    }

    /// A module that no stanza has goes with the first.
    fn stanza(&self, module: &str) -> Option<&Stanza> {
        self.stanzas
            .get(self.stanza_of.get(module).copied().unwrap_or(0))
    }

    pub fn flags(&self, module: &str) -> Option<&Flags> {
        Some(&self.stanza(module)?.flags)
    }

    /// Whether it was built against other libraries than the caller's files.
    pub fn is_installed(&self) -> bool {
        !self.compiled.is_empty()
    }

    /// If `Lib__X` is compiled and only `X` has a source, the library `Lib` wraps it.
    fn note_compiled(&mut self, unit: &str, compiled: &BTreeSet<String>) {
        if self.modules.contains_key(unit) {
            return;
        }
        let mut splits = unit
            .match_indices("__")
            .map(|(at, _)| (&unit[..at], capitalised(&unit[at + 2..])));
        if let Some((library, module)) =
            splits.find(|(library, module)| module != library && self.modules.contains_key(module))
        {
            self.libraries.insert(library.to_string());
            let modules = if compiled.contains(&module) {
                &mut self.displaced
            } else {
                &mut self.wrapped
            };
            modules.insert(module, library.to_string());
        }
    }

    /// The library that wraps a module. Its main module is not wrapped.
    pub fn wrapper(&self, module: &str) -> Option<&str> {
        let declared = self
            .stanza(module)
            .and_then(|stanza| stanza.wrapper.as_deref())
            .filter(|&library| library != module);
        self.wrapped.get(module).map(String::as_str).or(declared)
    }

    /// Whether a module is part of a wrapped library, as its main module or another.
    pub fn is_in_library(&self, module: &str) -> bool {
        self.wrapper(module).is_some() || self.libraries.contains(module)
    }

    /// Whether `module` sees `other` under its own name, because one library has both.
    pub fn are_siblings(&self, module: &str, other: &str) -> bool {
        self.modules.contains_key(other) && self.wrapper(other) == Some(self.library(module))
    }

    /// The same, for a module of the library that has no source here.
    pub fn is_displaced_sibling(&self, module: &str, other: &str) -> bool {
        self.displaced
            .get(other)
            .is_some_and(|library| library == self.library(module))
    }

    fn library<'l>(&'l self, module: &'l str) -> &'l str {
        self.wrapper(module)
            .unwrap_or(module.trim_end_matches("__"))
    }

    pub fn public<'n>(&self, name: &'n str) -> Option<Public<'n>> {
        if self.modules.contains_key(name) && self.wrapper(name).is_none() {
            return Some(Public::Module(name));
        }
        if self.libraries.contains(name) {
            return Some(Public::Aliases);
        }
        let mut splits = name
            .match_indices("__")
            .map(|(at, _)| (&name[..at], &name[at + 2..]));
        let (_, module) = splits.find(|&(library, module)| {
            self.modules.contains_key(module) && self.wrapper(module) == Some(library)
        })?;
        Some(Public::Module(module))
    }

    /// The names that its clients see, but for those such as `Lib__Module`.
    pub fn entry_points(&self) -> impl Iterator<Item = &String> {
        let bare = self
            .modules
            .keys()
            .filter(|module| self.wrapper(module).is_none());
        bare.chain(&self.libraries)
            .filter(|name| !name.contains("__"))
    }

    /// The interface that dune generates for a library without a main module.
    pub fn aliases(&self, library: &str) -> String {
        let mut modules: Vec<&String> = self
            .modules
            .keys()
            .filter(|module| self.wrapper(module) == Some(library))
            .collect();
        modules.sort();
        aliases(modules)
    }
}

/// An interface with an alias for each of the modules whose name can be written.
pub(super) fn aliases<'m>(modules: impl IntoIterator<Item = &'m String>) -> String {
    let is_identifier = |module: &&String| {
        module.starts_with(|c: char| c.is_ascii_uppercase())
            && module
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"_'".contains(&byte))
    };
    let named = modules.into_iter().filter(is_identifier);
    named
        .map(|module| format!("module {module} = {module}\n"))
        .collect()
}
