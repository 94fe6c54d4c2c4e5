//! From the caller's files to units.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::HashMap;
use sigla_infer::UnitName;
use sigla_resolve::UnitId;

use super::folder::{Folder, is_interface, is_source, module_name};
use super::{Catalog, File, Home, Origin, Unit};
use crate::FileId;
use crate::inputs::{Given, Inputs, Overlay};

/// The given files of one unit, by their numbers.
struct Pair {
    name: String,
    home: Home,
    interface: Option<usize>,
    implementation: Option<usize>,
}

impl Pair {
    fn side(&mut self, is_interface: bool) -> &mut Option<usize> {
        if is_interface {
            &mut self.interface
        } else {
            &mut self.implementation
        }
    }
}

/// Reads each folder once, however it is spelt.
pub(super) struct Folders<'f> {
    inputs: &'f Inputs,
    overlay: &'f Overlay,
    pub all: Vec<Folder>,
    canonical: HashMap<PathBuf, PathBuf>,
    numbers: HashMap<PathBuf, usize>,
}

impl<'f> Folders<'f> {
    pub fn new(inputs: &'f Inputs, overlay: &'f Overlay) -> Self {
        Folders {
            inputs,
            overlay,
            all: Vec::new(),
            canonical: HashMap::new(),
            numbers: HashMap::new(),
        }
    }

    /// The numbers of the folders that the caller wants searched.
    pub fn searched(&mut self) -> Vec<usize> {
        let written = self.inputs.folders.iter();
        written.map(|folder| self.number(folder)).collect()
    }

    fn identity(&mut self, path: &Path) -> PathBuf {
        let canonical = || path.canonicalize().unwrap_or_else(|_| path.to_path_buf());
        self.canonical
            .entry_ref(path)
            .or_insert_with(canonical)
            .clone()
    }

    pub fn number(&mut self, path: &Path) -> usize {
        let identity = self.identity(path);
        *self.numbers.entry(identity).or_insert_with(|| {
            self.all.push(Folder::read(
                path,
                &self.inputs.absolute(path),
                self.overlay,
            ));
            self.all.len() - 1
        })
    }
}

pub(crate) fn parent(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Pairs `x.ml` with the `x.mli` of the same folder. A file with any other extension is an
/// implementation.
fn pair_within_folders(inputs: &Inputs, folders: &mut Folders) -> Vec<Pair> {
    let searched: Vec<PathBuf> = inputs
        .folders
        .iter()
        .map(|folder| folders.identity(folder))
        .collect();
    let mut pairs: Vec<Pair> = Vec::new();
    let mut latest: HashMap<(PathBuf, String), usize> = HashMap::new();
    for (index, file) in inputs.files.iter().enumerate() {
        let path = file.written_path();
        if file.is_removed || file.is_setting {
            continue;
        }
        let folder = folders.identity(parent(path));
        let name = module_name(path);
        let is_on_disk = is_source(path) && (file.path.is_some() || searched.contains(&folder));
        let home = if is_on_disk {
            Home::Folder(folders.number(parent(path)))
        } else {
            Home::Memory
        };
        let number = latest.entry((folder, name.clone())).or_insert(pairs.len());
        if pairs
            .get_mut(*number)
            .is_none_or(|pair| pair.side(is_interface(path)).is_some())
        {
            *number = pairs.len();
            pairs.push(Pair {
                name,
                home,
                interface: None,
                implementation: None,
            });
        }
        *pairs[*number].side(is_interface(path)) = Some(index);
    }
    pairs
}

/// An implementation and an interface in different folders are one unit if no other file has their
/// name.
fn pair_across_folders(pairs: &mut Vec<Pair>, folders: &Folders) {
    let mut namesakes = HashMap::<String, Vec<usize>>::new();
    for (index, pair) in pairs.iter().enumerate() {
        let is_wrapped = match pair.home {
            Home::Folder(folder) => folders.all[folder].wrapper(&pair.name).is_some(),
            _ => false,
        };
        if !is_wrapped {
            namesakes.entry_ref(&pair.name).or_default().push(index);
        }
    }
    for indices in namesakes.values() {
        let [one, other] = indices[..] else { continue };
        let (implementation, interface) = if pairs[one].interface.is_none() {
            (one, other)
        } else {
            (other, one)
        };
        if pairs[implementation].interface.is_none() && pairs[interface].implementation.is_none() {
            pairs[implementation].interface = pairs[interface].interface.take();
        }
    }
    pairs.retain(|pair| pair.interface.or(pair.implementation).is_some());
}

impl<State: Default> Catalog<State> {
    pub(super) fn add_named_files(&mut self, inputs: &Inputs, overlay: &Overlay) {
        let mut folders = Folders::new(inputs, overlay);
        let mut pairs = pair_within_folders(inputs, &mut folders);
        pair_across_folders(&mut pairs, &folders);
        self.given_folders = folders.all.len();
        self.search_path = folders.searched();
        self.folders = folders.all;
        self.add_given_files(&inputs.files, &pairs);
        for pair in pairs {
            self.add_given_unit(pair);
        }
        self.add_claims();
        self.report_folders(inputs, overlay);
    }

    fn add_given_files(&self, files: &[Given], pairs: &[Pair]) {
        let mut owners = vec![None; files.len()];
        for (unit, pair) in pairs.iter().enumerate() {
            for file in pair.interface.into_iter().chain(pair.implementation) {
                owners[file] = Some(unit);
            }
        }
        for (index, (file, unit)) in files.iter().zip(owners).enumerate() {
            let origin = match &file.source {
                Some(source) => Origin::Text(Arc::clone(source)),
                None => Origin::Disk(file.written_path().into()),
            };
            self.push_file(match unit {
                Some(unit) => File {
                    is_given: true,
                    ..File::new(
                        UnitId::new(unit),
                        pairs[unit].interface == Some(index),
                        origin,
                    )
                },
                None => File::apart(origin),
            });
        }
    }

    /// Where other files would find the unit's interface, it has that interface even if only its
    /// implementation is given.
    fn add_given_unit(
        &mut self,
        Pair {
            name,
            home,
            interface,
            implementation,
        }: Pair,
    ) {
        let id = self.next_unit();
        let mut interface = interface.map(FileId::new);
        let mut library = None;
        if let Home::Folder(index) = home {
            let folder = &mut self.folders[index];
            let on_disk = folder
                .modules
                .entry_ref(&name)
                .or_default()
                .interface
                .clone();
            library = folder.wrapper(&name).map(String::from);
            let is_searched = folder.is_in_library(&name) || self.search_path.contains(&index);
            if let (None, Some(path), true) = (interface, on_disk, is_searched) {
                interface = Some(self.add_file(id, true, Origin::Disk(path)));
            }
            self.known
                .get_mut()
                .unwrap_or_else(std::sync::PoisonError::into_inner)
                .insert((home, name.clone()), id);
        }
        let name = UnitName::new(name, library);
        self.units.push(Box::new(Unit {
            is_given: true,
            interface,
            implementation: implementation.map(FileId::new),
            ..Unit::new(name, home)
        }));
    }

    /// A wrapped unit claims the name of its library, and its own only after that one.
    fn add_claims(&mut self) {
        let mut claims = HashMap::<String, Vec<UnitId>>::new();
        let mut claim = |name: &str, unit: UnitId| {
            let units = claims.entry_ref(name).or_default();
            if units.last() != Some(&unit) {
                units.push(unit);
            }
        };
        for id in (0..self.units.len())
            .map(UnitId::new)
            .take_while(|&id| self.unit(id).is_given)
        {
            let Unit {
                name: UnitName { name, library, .. },
                home,
                ..
            } = self.unit(id);
            let (Some(library), &Home::Folder(folder)) = (library, home) else {
                claim(name, id);
                continue;
            };
            claim(&format!("{library}__{name}"), id);
            if let Some(main) = self.in_folder(folder, library) {
                claim(library, main);
            }
        }
        for units in claims.values_mut() {
            units.sort();
            units.dedup();
        }
        self.claims = claims;
    }
}
