//! Which library requires which.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::names::Meaning;
use crate::reader::Reader;
use crate::tree::Stanza;
use crate::{
    Absence, Component, Doubt, Error, ErrorKind, Home, Library, LibraryId, PreprocessorKind,
};

/// An error names no more libraries of a cycle than this.
const LONGEST_CYCLE: usize = 12;

/// The declared libraries come first, under their own numbers.
pub(crate) struct Graph<'g> {
    reader: &'g Reader<'g>,
    libraries: Vec<Library>,
    by_stanza: HashMap<*const Stanza, LibraryId>,
    outside: HashMap<String, LibraryId>,
    /// The installed libraries whose requirements are yet to be added.
    unread: Vec<LibraryId>,
    /// What each rewriter's output needs.
    runtime: HashMap<LibraryId, Vec<LibraryId>>,
}

/// The groups of libraries that require each other, each after those that it requires.
pub(super) fn groups(libraries: &[Library]) -> Vec<Vec<LibraryId>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(libraries.len(), libraries.len());
    for _ in libraries {
        graph.add_node(());
    }
    for (client, library) in libraries.iter().enumerate() {
        for required in &library.requires {
            graph.add_edge(NodeIndex::new(client), NodeIndex::new(required.0), ());
        }
    }
    let ids = |group: Vec<NodeIndex>| group.iter().map(|node| LibraryId(node.index())).collect();
    kosaraju_scc(&graph).into_iter().map(ids).collect()
}

impl<'g> Graph<'g> {
    pub fn new(reader: &'g Reader<'g>) -> Self {
        let mut graph = Graph {
            reader,
            libraries: Vec::new(),
            by_stanza: HashMap::new(),
            outside: HashMap::new(),
            unread: Vec::new(),
            runtime: HashMap::new(),
        };
        for declared in &reader.names.declared {
            let doubt = Doubt::Faulty(declared.stanza.file.to_path_buf());
            let id = graph.add(declared.name, Home::Unknown(Absence::Doubt(doubt)));
            graph.by_stanza.insert(declared.stanza, id);
        }
        graph
    }

    fn add(&mut self, name: &str, home: Home) -> LibraryId {
        self.libraries.push(Library {
            name: name.into(),
            home,
            requires: Vec::new(),
            re_exports: Vec::new(),
        });
        LibraryId(self.libraries.len() - 1)
    }

    /// The library that a name means in a project, or to an installed library.
    pub fn find(&mut self, project: Option<usize>, written: &str) -> LibraryId {
        let Reader {
            names, packages, ..
        } = self.reader;
        let (name, doubt) = match names.meaning(project, written) {
            Meaning::Declared(number) => return LibraryId(number),
            Meaning::Doubtful(doubt) => (written.to_string(), Some(doubt)),
            Meaning::Outside(name) => (name, None),
        };
        if let Some(doubt) = doubt {
            return self.add(&name, Home::Unknown(Absence::Doubt(doubt)));
        }
        if let Some(&known) = self.outside.get(&name) {
            return known;
        }
        let home = match (
            packages.find(&name),
            project.and_then(|own| names.doubt_in(own)),
        ) {
            (Some(installed), _) => Home::Installed(installed.folder.clone()),
            // A name with a dot is never a private one.
            (None, Some(doubt)) if !name.contains(['.', '-']) => {
                Home::Unknown(Absence::Doubt(doubt.clone()))
            }
            (None, _) => Home::Unknown(Absence::NotInstalled),
        };
        let id = self.add(&name, home);
        self.unread.push(id);
        self.outside.insert(name, id);
        id
    }

    /// The library that a stanza declares.
    pub fn declared(&self, stanza: &Stanza) -> Option<LibraryId> {
        self.by_stanza.get(&std::ptr::from_ref(stanza)).copied()
    }

    pub fn set_home(&mut self, library: LibraryId, home: Home) {
        self.libraries[library.0].home = home;
    }

    pub fn require(&mut self, client: LibraryId, required: LibraryId, is_re_exported: bool) {
        let library = &mut self.libraries[client.0];
        library.requires.push(required);
        if is_re_exported {
            library.re_exports.push(required);
        }
    }

    pub fn set_runtime(&mut self, rewriter: LibraryId, libraries: Vec<LibraryId>) {
        self.runtime.insert(rewriter, libraries);
    }

    pub fn finish(mut self, components: &mut [Component]) -> Vec<Library> {
        self.add_installed_requirements();
        self.add_runtime_libraries(components);
        for group in groups(&self.libraries) {
            let first = group.iter().min().copied();
            if let Some(first) =
                first.filter(|own| group.len() > 1 || self.libraries[own.0].requires.contains(own))
            {
                self.cut_cycles(first, &group.into_iter().collect(), components);
            }
        }
        self.mark_needed(components);
        self.libraries
    }

    fn add_installed_requirements(&mut self) {
        while let Some(id) = self.unread.pop() {
            let Some(installed) = self.reader.packages.find(&self.libraries[id.0].name) else {
                continue;
            };
            let mut find_all =
                |names: &[String]| Vec::from_iter(names.iter().map(|name| self.find(None, name)));
            let requires = find_all(&installed.requires);
            let re_exports = find_all(&installed.re_exports);
            let runtime = find_all(&installed.runtime);
            self.libraries[id.0].requires = requires;
            self.libraries[id.0].re_exports = re_exports;
            self.runtime.insert(id, runtime);
        }
    }

    /// What the output of a rewriter needs, and that of the rewriters that it requires. If it is
    /// unknown, it stands for those itself.
    fn runtime_of(&self, rewriter: LibraryId) -> Vec<LibraryId> {
        if let Home::Unknown(_) = self.libraries[rewriter.0].home {
            return vec![rewriter];
        }
        let mut found = Vec::new();
        let mut seen: HashSet<LibraryId> = [rewriter].into();
        let mut pending = vec![rewriter];
        while let Some(next) = pending.pop() {
            found.extend(self.runtime.get(&next).into_iter().flatten());
            let required = self.libraries[next.0].requires.iter();
            pending.extend(required.filter(|&&own| seen.insert(own)));
        }
        found
    }

    fn add_runtime_libraries(&mut self, components: &mut [Component]) {
        let mut known = HashMap::new();
        let mut added = Vec::new();
        for component in components.iter_mut() {
            let mut needed = Vec::new();
            for rewriter in rewriters(component) {
                let own = known
                    .entry(rewriter)
                    .or_insert_with(|| self.runtime_of(rewriter));
                needed.extend_from_slice(own);
            }
            needed.sort_unstable();
            needed.dedup();
            component.libraries.extend(&needed);
            added.push(needed);
        }
        for (number, library) in self.libraries.iter_mut().enumerate() {
            if let Home::Component(index) = library.home {
                let others = added[index].iter().filter(|needed| needed.0 != number);
                library.requires.extend(others);
            }
        }
    }

    /// The shortest way from `first` back to itself.
    fn cycle_through(&self, first: LibraryId, group: &HashSet<LibraryId>) -> Vec<LibraryId> {
        let mut reached_from = HashMap::new();
        let mut pending = VecDeque::from([first]);
        while let Some(next) = pending.pop_front() {
            for &required in &self.libraries[next.0].requires {
                if group.contains(&required) && !reached_from.contains_key(&required) {
                    reached_from.insert(required, next);
                    pending.push_back(required);
                }
            }
        }
        let before = |own: &LibraryId| reached_from.get(own).copied().filter(|&own| own != first);
        let mut cycle = Vec::from_iter(std::iter::successors(before(&first), before));
        cycle.push(first);
        cycle.reverse();
        cycle
    }

    /// Reports one cycle of a group, if the project has a part in it, and makes each member unknown to
    /// the others.
    fn cut_cycles(
        &mut self,
        first: LibraryId,
        group: &HashSet<LibraryId>,
        components: &mut [Component],
    ) {
        let cycle = self.cycle_through(first, group);
        let second = cycle.get(1).copied().unwrap_or(first);
        let mentions = match self.libraries[first.0].home {
            Home::Component(index) => &components[index].mentions[..],
            _ => &[],
        };
        let absence = match mentions.iter().find(|(own, _)| *own == second) {
            Some((_, place)) => {
                let message = self.describe(&cycle);
                self.reader
                    .report(Error::new(ErrorKind::Cycle, place.clone(), message));
                Absence::Doubt(Doubt::Faulty(place.file.clone()))
            }
            None => Absence::NotInstalled,
        };
        let name = self.libraries[first.0].name.clone();
        let unknown = self.add(&name, Home::Unknown(absence));
        let cut = |libraries: &mut Vec<LibraryId>| {
            let within = libraries.iter_mut().filter(|own| group.contains(*own));
            within.for_each(|own| *own = unknown);
        };
        for member in group {
            let library = &mut self.libraries[member.0];
            cut(&mut library.requires);
            cut(&mut library.re_exports);
            if let Home::Component(index) = library.home {
                let component = &mut components[index];
                cut(&mut component.libraries);
                component.implements.take_if(|own| group.contains(own));
            }
        }
    }

    fn describe(&self, cycle: &[LibraryId]) -> String {
        let name = |id: &LibraryId| self.libraries[id.0].name.as_str();
        if let [only] = cycle {
            return format!("the library `{}` depends on itself", name(only));
        }
        let mut names = Vec::from_iter(cycle.iter().take(LONGEST_CYCLE).map(name));
        if cycle.len() > LONGEST_CYCLE {
            names.push("...");
        }
        names.push(names[0]);
        format!(
            "these libraries depend on each other: {}",
            names.join(" -> ")
        )
    }

    /// A vendored library is built if a component that is built needs it.
    fn mark_needed(&self, components: &mut [Component]) {
        let built = components.iter().filter(|component| component.is_built);
        let mut pending = Vec::from_iter(
            built.flat_map(|own| own.libraries.iter().copied().chain(rewriters(own))),
        );
        let mut seen = HashSet::new();
        while let Some(next) = pending.pop() {
            if let Home::Component(index) = self.libraries[next.0].home
                && seen.insert(next)
            {
                let component = &mut components[index];
                component.is_built = true;
                pending.extend(
                    component
                        .libraries
                        .iter()
                        .copied()
                        .chain(rewriters(component)),
                );
            }
        }
    }
}

fn rewriters(component: &Component) -> impl Iterator<Item = LibraryId> {
    let each = component
        .preprocessors
        .iter()
        .flat_map(|own| match &own.kind {
            PreprocessorKind::Ppx(ppx) => &ppx.rewriters[..],
            PreprocessorKind::Action(_) => &[],
        });
    each.copied()
}
