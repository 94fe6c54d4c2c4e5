//! From a workspace to units and files.

use std::path::{Path, PathBuf};

use hashbrown::HashMap;
use sigla_dune::{
    Home as LibraryHome, Installation, Module, Origin as Text, Visibility, Workspace,
};
use sigla_resolve::UnitId;

use super::numbering::Numbering;
use super::scope::{Entry, Scope};
use super::{Dune, Member};
use crate::catalog::given::Folders;
use crate::catalog::{Catalog, File, Home, Origin, Unit, faults};
use crate::inputs::{Inputs, Overlay, Selection};
use crate::unknown::{Reason, Why};
use crate::{Code, Diagnostic};

/// Reads the first of the roots from which dune enters the folder that the caller has named.
fn read(selection: &Selection, overlay: &Overlay) -> Option<(Workspace, Installation)> {
    let mut first = None;
    for root in &selection.roots {
        let installation = Installation::find(root);
        let workspace = Workspace::read(root, &installation, overlay);
        if workspace.enters(&selection.start) {
            return Some((workspace, installation));
        }
        first.get_or_insert((workspace, installation));
    }
    first
}

/// One of a module's two files.
struct Side<'s> {
    module: &'s Module,
    text: &'s Text,
    is_interface: bool,
    /// The component that it is written for.
    component: usize,
}

impl<State: Default> Catalog<State> {
    pub(in crate::catalog) fn add_project(&mut self, inputs: &mut Inputs, overlay: &Overlay) {
        let Some((workspace, installation)) =
            inputs.project.as_ref().and_then(|own| read(own, overlay))
        else {
            return;
        };
        let mut dune = Dune {
            visibility: Visibility::new(&workspace),
            workspace,
            installation,
            base: inputs.base.clone(),
            scopes: Vec::new(),
            exposers: HashMap::new(),
            installed: Vec::new(),
            unknown: Vec::new(),
            settings: HashMap::new(),
            generated: Vec::new(),
        };
        self.add_folders(&mut dune, Folders::new(inputs, overlay));
        let mut numbering = Numbering::new(inputs, overlay);
        for index in 0..dune.workspace.components.len() {
            let scope = self.add_component(&mut dune, index, &mut numbering);
            dune.scopes.push(scope);
        }
        self.add_settings(&mut dune, &mut numbering);
        for file in numbering.finish() {
            self.push_file(file);
        }
        dune.index_libraries();
        self.report_empty_limits(&dune, inputs);
        self.dune = Some(dune);
    }

    /// OCaml's own folder is searched last, as `ocamlc` does.
    fn add_folders(&mut self, dune: &mut Dune, mut folders: Folders) {
        self.search_path = folders.searched();
        let standard = dune
            .installation
            .standard_library()
            .map(|own| folders.number(own));
        self.search_path.extend(standard);
        for (id, library) in dune.workspace.numbered_libraries() {
            match &library.home {
                LibraryHome::Installed(folder) => {
                    let number = folders.number(folder);
                    if Some(number) != standard {
                        dune.installed.push((id, number));
                    }
                }
                LibraryHome::Unknown(_) => dune.unknown.push(id),
                _ => {}
            }
        }
        self.folders = folders.all;
    }

    fn add_component(
        &self,
        dune: &mut Dune,
        index: usize,
        numbering: &mut Numbering<State>,
    ) -> Scope {
        let workspace = &dune.workspace;
        let component = &workspace.components[index];
        let mut scope = Scope::new(dune.wrapper_of(index));
        let mut generated = Vec::new();
        for module in &component.modules {
            let id = self.next_unit();
            let group = scope.group_of(module);
            let home = Home::Scope {
                component: index,
                group,
            };
            let mut unit = Unit::new(scope.unit_name(group, &module.name), home);
            let mut add_own = |is_interface: bool| {
                let side = Side::of(module, index, is_interface)?;
                let (path, mut file) = side.file(id);
                if component.is_built && numbering.is_wanted(&path) {
                    file.is_given = matches!(side.text, Text::Source(_) | Text::Dialect(_));
                    unit.is_given |= file.is_given;
                    generated.extend(side.why_generated());
                }
                Some(numbering.add(&path, file))
            };
            let implementation = add_own(false);
            let mut interface = add_own(true);
            match self.virtual_interface(dune, index, module) {
                // Its siblings and its clients see the virtual module, and never this one.
                Some(Virtual::Own(owner, declared)) => {
                    let file = Side::of(declared, owner, true).map(|side| side.file(id));
                    interface = file.map(|(path, file)| numbering.add(&path, file));
                }
                Some(Virtual::Installed(path)) => {
                    let file = File::new(id, true, Origin::Disk(path.clone()));
                    interface = Some(numbering.add(&path, file));
                }
                None => {
                    let entry = Entry::Unit {
                        unit: id,
                        is_private: module.is_private,
                    };
                    scope.groups[group]
                        .members
                        .insert(module.name.clone(), entry);
                }
            }
            self.units.push(Box::new(Unit {
                interface,
                implementation,
                ..unit
            }));
        }
        dune.generated.extend(generated);
        scope
    }

    /// The interface of the virtual module that this one implements.
    fn virtual_interface<'d>(
        &self,
        dune: &'d Dune,
        component: usize,
        module: &Module,
    ) -> Option<Virtual<'d>> {
        let workspace = &dune.workspace;
        let library = workspace.components[component].implements?;
        if let LibraryHome::Component(owner) = workspace.library(library).home {
            let is_same = |own: &&Module| own.name == module.name && own.groups == module.groups;
            let declared = workspace.components[owner].modules.iter().find(is_same)?;
            return Some(Virtual::Own(owner, declared));
        }
        let files = self.folders[dune.folder_of(library)?]
            .modules
            .get(&module.name)?;
        files.interface.clone().map(Virtual::Installed)
    }

    /// Numbers the `dune` files, and reports their errors.
    fn add_settings(&mut self, dune: &mut Dune, numbering: &mut Numbering<State>) {
        for path in &dune.workspace.files {
            if !dune.settings.contains_key(path)
                && let Some(source) = numbering.overlay.as_read(path, dune.shown(path))
            {
                let id = numbering.add(path, File::apart(Origin::Text(source)));
                dune.settings.insert(path.clone(), id);
            }
        }
        for error in &dune.workspace.errors {
            let file = |path: &Path| dune.settings.get(path).copied();
            self.errors
                .push(faults::diagnostic(error, file, |path| dune.shown(path)));
        }
    }

    fn report_empty_limits(&mut self, dune: &Dune, inputs: &Inputs) {
        for limit in &inputs.limits {
            let is_within = |file: &File<State>| {
                file.path
                    .as_ref()
                    .is_some_and(|path| path.starts_with(limit))
            };
            if !self
                .files
                .iter()
                .any(|file| file.is_given && is_within(file))
            {
                let message = format!(
                    "the dune project has no file to check in {}",
                    dune.shown(limit)
                );
                self.errors.push(Diagnostic::new(Code::Usage, message));
            }
        }
    }
}

enum Virtual<'v> {
    /// In this component.
    Own(usize, &'v Module),
    Installed(PathBuf),
}

impl<'s> Side<'s> {
    fn of(module: &'s Module, component: usize, is_interface: bool) -> Option<Self> {
        let text = if is_interface {
            &module.interface
        } else {
            &module.implementation
        };
        Some(Side {
            module,
            text: text.as_ref()?,
            is_interface,
            component,
        })
    }

    /// For a generated implementation, why it is not checked.
    fn why_generated(&self) -> Option<Reason> {
        let why = match self.text {
            _ if self.is_interface => return None,
            Text::Built(_) => Why::Generated,
            Text::NotBuilt(_) => Why::NotGenerated,
            _ => return None,
        };
        Some(Reason::new(why, &self.module.name))
    }

    fn file<State: Default>(&self, unit: UnitId) -> (PathBuf, File<State>) {
        let reason = |why| Some(Reason::new(why, &self.module.name));
        let (path, obstacle, excuse) = match self.text {
            Text::Source(path) => (path.clone(), None, None),
            Text::Built(path) => (path.clone(), None, reason(Why::Generated)),
            Text::NotBuilt(path) => (path.clone(), reason(Why::NotGenerated), None),
            Text::Dialect(path) => (path.clone(), reason(Why::Dialect), None),
            _ => (PathBuf::from(&self.module.name), reason(Why::Nowhere), None),
        };
        let preprocessor = match obstacle {
            Some(_) => None,
            None => self.module.preprocessor,
        };
        let mut file = File::new(unit, self.is_interface, Origin::Disk(path.clone()));
        file.member = Some(Member {
            component: self.component,
            preprocessor,
            has_empty_interface: self.module.has_empty_interface,
            obstacle,
            excuse,
        });
        (path, file)
    }
}

impl Dune {
    /// An implementation of a virtual library is wrapped as that is.
    fn wrapper_of(&self, index: usize) -> Option<String> {
        let own = &self.workspace.components[index];
        match own
            .implements
            .map(|library| &self.workspace.library(library).home)
        {
            Some(&LibraryHome::Component(owner)) => {
                self.workspace.components[owner].wrapper.clone()
            }
            _ => own.wrapper.clone(),
        }
    }

    fn index_libraries(&mut self) {
        for (id, library) in self.workspace.numbered_libraries() {
            if let LibraryHome::Component(index) = library.home {
                for name in self.scopes[index].entry_points(&self.workspace.components[index]) {
                    self.exposers.entry_ref(name).or_default().push(id);
                }
            }
        }
    }
}
