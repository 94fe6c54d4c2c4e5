//! Which modules a stanza has.

use std::collections::BTreeMap;
use std::path::PathBuf;

use hashbrown::HashSet;

use super::Builder;
use crate::disk::relative;
use crate::language::Evaluated;
use crate::language::sets::OrderedSet;
use crate::language::syntax::Sexp;
use crate::reader::Site;
use crate::tree::{Folder, Stanza};
use crate::{Doubt, Error, ErrorKind, Module, Origin};

pub(super) fn capitalised(name: &str) -> String {
    let mut name = name.to_string();
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    name
}

/// `sub.point` is `Sub.Point`.
pub(super) fn spell_module(written: String) -> String {
    Vec::from_iter(written.split('.').map(capitalised)).join(".")
}

impl Module {
    fn new(name: String, groups: Vec<String>) -> Self {
        Module {
            name,
            groups,
            interface: None,
            implementation: None,
            preprocessor: None,
            is_private: false,
            has_empty_interface: false,
        }
    }

    /// As a stanza names it.
    pub(super) fn dotted(&self) -> String {
        Vec::from_iter(self.groups.iter().chain([&self.name]).map(String::as_str)).join(".")
    }
}

/// All the modules that the stanzas of a folder choose from.
#[derive(Default)]
pub(super) struct Sources {
    modules: BTreeMap<String, Module>,
    names: Vec<String>,
    /// For a module, the path of its interface or of its implementation.
    paths: BTreeMap<(String, bool), PathBuf>,
    /// The modules that two files give, with their paths.
    clashes: BTreeMap<String, [PathBuf; 2]>,
    /// Set if there may be more.
    pub doubt: Option<Doubt>,
}

fn include_mode(folder: &Folder) -> Option<&str> {
    let stanza: &Stanza = folder.stanzas_of("include_subdirs").next()?;
    stanza.sexp.arguments().first().and_then(Sexp::text)
}

impl Sources {
    pub fn of(site: &Site) -> Self {
        let mut sources = Sources::default();
        let mode = include_mode(site.folder).unwrap_or("no");
        let mut pending = vec![(site.index, Vec::new())];
        while let Some((index, groups)) = pending.pop() {
            let inner = Site::new(site.reader, index);
            sources.add_folder(&inner, &groups);
            if mode == "no" {
                break;
            }
            for &child in inner.folder.children.iter().rev() {
                let folder = &site.reader.tree.folders[child];
                if include_mode(folder).is_some() || folder.project != site.folder.project {
                    continue;
                }
                let mut groups = groups.clone();
                if mode == "qualified" {
                    groups.push(capitalised(
                        &folder
                            .path
                            .file_name()
                            .unwrap_or_default()
                            .to_string_lossy(),
                    ));
                }
                pending.push((child, groups));
            }
        }
        sources.names = sources.modules.keys().cloned().collect();
        sources
    }

    fn add_folder(&mut self, site: &Site, groups: &[String]) {
        let targets = &site.reader.targets;
        if let Some(doubt) = site.folder.doubt.as_ref().or(targets.doubt_in(site.index)) {
            self.doubt.get_or_insert_with(|| doubt.clone());
        }
        let generated = targets
            .names_in(site.index)
            .filter(|name| !site.folder.has_file(name));
        for file in site.folder.files.iter().chain(generated) {
            // `impl.fast.ml` and `.#a.ml` are no module's.
            let Some((stem, extension)) = file.split_once('.').filter(|(stem, _)| !stem.is_empty())
            else {
                continue;
            };
            let dialect = site
                .project
                .dialects
                .iter()
                .find(|own| own.extension == extension);
            let is_interface = match (extension, dialect) {
                ("ml", _) => false,
                ("mli", _) => true,
                (_, Some(dialect)) => dialect.is_interface,
                (_, None) => continue,
            };
            let path = site.folder.path.join(file);
            let origin = match dialect {
                Some(_) => Origin::Dialect(path.clone()),
                None => targets.origin(site.reader.tree, &path),
            };
            self.add_file(
                Module::new(capitalised(stem), groups.to_vec()),
                is_interface,
                path,
                origin,
            );
        }
    }

    fn add_file(&mut self, blank: Module, is_interface: bool, path: PathBuf, origin: Origin) {
        let name = blank.dotted();
        if let Some(first) = self.paths.get(&(name.clone(), is_interface)) {
            self.clashes.insert(name, [first.clone(), path]);
            return;
        }
        self.paths.insert((name.clone(), is_interface), path);
        let module = self.modules.entry(name).or_insert(blank);
        if is_interface {
            module.interface = Some(origin);
        } else {
            module.implementation = Some(origin);
        }
    }

    pub fn all(&self) -> Vec<Module> {
        self.modules.values().cloned().collect()
    }
}

impl Builder<'_, '_> {
    /// The modules in a field, or none if it is absent.
    fn module_set(&self, field: &str) -> Evaluated<Vec<String>> {
        let set = OrderedSet {
            environment: &self.site,
            standard: &self.sources.names,
            spell: spell_module,
        };
        set.evaluate(self.stanza.sexp.values(field))
    }

    pub(super) fn read_modules(&self) -> Evaluated<Vec<Module>> {
        let sexp = &self.stanza.sexp;
        let mut names = match sexp.field("modules") {
            Some(_) => self.module_set("modules")?,
            None => self.sources.names.clone(),
        };
        names.sort_unstable();
        names.dedup();
        let private = HashSet::<String>::from_iter(self.module_set("private_modules")?);
        let mut modules = Vec::new();
        for name in names {
            let mut module = self.sources.modules.get(&name).cloned().unwrap_or_else(|| {
                let mut groups = Vec::from_iter(name.split('.').map(String::from));
                Module {
                    implementation: Some(Origin::Nowhere),
                    ..Module::new(groups.pop().unwrap_or_default(), groups)
                }
            });
            if let Some(paths) = self.sources.clashes.get(&name) {
                self.report_clash(&name, paths);
                module.interface = None;
                module.implementation = Some(Origin::Nowhere);
            }
            module.is_private = private.contains(&name);
            module.has_empty_interface =
                sexp.switch("empty_module_interface_if_absent") == Some(true);
            modules.push(module);
        }
        Ok(modules)
    }

    fn report_clash(&self, name: &str, paths: &[PathBuf; 2]) {
        let [one, other] = paths
            .each_ref()
            .map(|path| relative(path, &self.site.folder.path));
        let message = format!(
            "{} and {} both give the module `{name}`",
            one.display(),
            other.display()
        );
        self.site.reader.report(Error::new(
            ErrorKind::SameModule,
            self.stanza.place(),
            message,
        ));
    }
}
