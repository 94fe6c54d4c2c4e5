//! From `library`, `executable` and `test` stanzas to components.

mod actions;
mod flags;
mod modules;
mod preprocess;

use self::flags::Inherited;
pub(crate) use self::flags::dune_warnings;
use self::modules::{Sources, capitalised};
use crate::language::syntax::Sexp;
use crate::language::template::expand;
use crate::language::{Evaluated, Failure, malformed};
use crate::libraries::{Choice, Entry, Graph, entries, is_enabled, library_name};
use crate::reader::{Reader, Site};
use crate::tree::{Stanza, version};
use crate::{Absence, Component, Doubt, Flags, Home, Kind, LibraryId, Place};

pub(crate) fn read(reader: &Reader, graph: &mut Graph) -> Vec<Component> {
    let inherited = Inherited::of_folders(reader);
    let mut components = Vec::new();
    for (index, inherited) in inherited.iter().enumerate() {
        let site = Site::new(reader, index);
        let stanzas = site.folder.stanzas.iter();
        let stanzas = Vec::from_iter(stanzas.filter_map(|stanza| Some((stanza, kind_of(stanza)?))));
        if stanzas.is_empty() && site.folder.doubt.is_none() {
            continue;
        }
        let sources = Sources::of(&site);
        if stanzas.is_empty() {
            components.extend(unread_folder(&site, &sources, inherited));
        }
        for (stanza, kind) in stanzas {
            let mut builder = Builder {
                site,
                stanza,
                sources: &sources,
                library: graph.declared(stanza),
                graph,
                component: blank(&site, kind, stanza.place()),
            };
            if builder.read(inherited) {
                components.push(builder.finish(components.len()));
            }
        }
    }
    components
}

fn kind_of(stanza: &Stanza) -> Option<Kind> {
    match stanza.kind() {
        "library" => Some(Kind::Library),
        "executable" | "executables" | "melange.emit" => Some(Kind::Executable),
        "test" | "tests" => Some(Kind::Test),
        _ => None,
    }
}

fn blank(site: &Site, kind: Kind, place: Place) -> Component {
    let hides_includes = version(site.reader.installation.version()) >= Some((5, 2));
    Component {
        kind,
        name: String::new(),
        place,
        wrapper: None,
        is_in_transition: false,
        modules: Vec::new(),
        root_module: None,
        libraries: Vec::new(),
        mentions: Vec::new(),
        sees_transitively: match &*site.project.transitive {
            "false" => false,
            "false-if-hidden-includes-supported" => !hides_includes,
            _ => true,
        },
        implements: None,
        flags: Flags::default(),
        preprocessors: Vec::new(),
        is_built: !site.folder.is_vendored,
        doubt: site.folder.doubt.clone(),
        is_opaque: site.folder.is_opaque,
    }
}

/// The sources beside a script or a malformed file. They most likely see each other. A malformed
/// file was meant to say more, and will once it is mended.
fn unread_folder(site: &Site, sources: &Sources, inherited: &Inherited) -> Option<Component> {
    let doubt = site.folder.doubt.as_ref()?;
    let place = Place {
        file: site.folder.path.join("dune"),
        bytes: 0..0,
    };
    let mut component = blank(site, Kind::Unknown, place);
    component.modules = sources.all();
    component.flags = inherited.interpreted();
    component.is_opaque |= matches!(doubt, Doubt::Faulty(_));
    component.flags.is_incomplete = true;
    (!component.modules.is_empty()).then_some(component)
}

/// One stanza, and as much of its component as has been read.
struct Builder<'b, 'g> {
    site: Site<'b>,
    stanza: &'b Stanza,
    sources: &'b Sources,
    graph: &'b mut Graph<'g>,
    /// The library that it declares.
    library: Option<LibraryId>,
    component: Component,
}

impl Builder<'_, '_> {
    /// Returns whether it is enabled, or may be.
    fn read(&mut self, inherited: &Inherited) -> bool {
        let enabled = is_enabled(&self.site, self.stanza);
        if enabled == Ok(false) {
            return false;
        }
        self.component.modules = match self.read_modules() {
            Ok(modules) => modules,
            Err(failure) => {
                self.give_up(failure);
                self.sources.all()
            }
        };
        let rest = enabled
            .and_then(|_| self.read_names())
            .and_then(|()| self.read_libraries())
            .and_then(|()| self.read_preprocessors())
            .and_then(|()| self.read_flags(inherited));
        if let Err(failure) = rest {
            self.give_up(failure);
        }
        if self.is_for_other_compiler() {
            self.component.doubt = Some(Doubt::OtherCompiler(self.stanza.file.to_path_buf()));
            self.component.is_opaque = true;
        }
        true
    }

    fn needs_build(&mut self) {
        let file = self.stanza.file.to_path_buf();
        self.component.doubt.get_or_insert(Doubt::NeedsBuild(file));
    }

    /// A stanza gets one error at most.
    fn give_up(&mut self, failure: Failure) {
        match failure {
            Failure::Undecided => self.needs_build(),
            Failure::Malformed(_) if matches!(self.component.doubt, Some(Doubt::Faulty(_))) => {}
            Failure::Malformed(fault) => {
                self.site.reader.report_fault(self.stanza, fault);
                self.component.doubt = Some(Doubt::Faulty(self.stanza.file.to_path_buf()));
            }
        }
        self.component.is_opaque = true;
    }

    fn is_for_other_compiler(&self) -> bool {
        let sexp = &self.stanza.sexp;
        self.stanza.kind() == "melange.emit"
            || matches!(sexp.values("modes"), [only] if only.text() == Some("melange"))
            || sexp.field("parameters").is_some()
            || sexp.field("stdlib").is_some()
    }

    fn finish(mut self, index: usize) -> Component {
        if let Some(doubt) = &self.sources.doubt {
            self.component.doubt.get_or_insert_with(|| doubt.clone());
        }
        // `ctypes` makes modules, and adds libraries of its own.
        if self.stanza.sexp.field("ctypes").is_some() {
            self.needs_build();
        }
        if let Some(library) = self.library {
            let home = match &self.component.doubt {
                Some(doubt) if self.component.is_opaque => {
                    Home::Unknown(Absence::Doubt(doubt.clone()))
                }
                _ => Home::Component(index),
            };
            self.graph.set_home(library, home);
        }
        self.component
    }

    fn read_names(&mut self) -> Evaluated<()> {
        let sexp = &self.stanza.sexp;
        self.component.root_module = sexp.word("root_module")?.map(capitalised);
        if self.component.kind != Kind::Library {
            return self.read_program_names();
        }
        let name = library_name(sexp)?;
        self.component.name = name.into();
        let is_wrapped = match sexp.field("wrapped") {
            None => true,
            Some(field) => match field.arguments() {
                [value] if value.text() == Some("true") => true,
                [value] if value.text() == Some("false") => false,
                [value] if matches!(value.call(), Some(("transition", _))) => {
                    self.component.is_in_transition = true;
                    true
                }
                _ => {
                    return malformed(
                        field,
                        "`wrapped` takes `true`, `false` or `(transition message)`",
                    );
                }
            },
        };
        self.component.wrapper = is_wrapped.then(|| capitalised(name));
        Ok(())
    }

    fn read_program_names(&mut self) -> Evaluated<()> {
        let sexp = &self.stanza.sexp;
        let fields = ["name", "names", "public_name", "public_names", "target"];
        let written = fields.iter().find_map(|name| sexp.field(name));
        let names = Vec::from_iter(
            written
                .iter()
                .flat_map(|own| own.arguments())
                .filter_map(Sexp::text),
        );
        let Some(first) = names.first() else {
            return malformed(sexp, "this program has no `name`");
        };
        self.component.name = first.to_string();
        let project = self.site.project;
        self.component.wrapper = project.wraps_executables.then(|| "Dune__exe".into());
        let mains = hashbrown::HashSet::<String>::from_iter(names.into_iter().map(capitalised));
        for module in &mut self.component.modules {
            module.has_empty_interface |=
                project.gives_empty_interfaces && mains.contains(&module.name);
        }
        Ok(())
    }

    fn find_libraries(&mut self, name: &Sexp) -> Evaluated<Vec<LibraryId>> {
        let project = Some(self.site.folder.project);
        let names = expand(name, &self.site)?;
        Ok(names
            .iter()
            .map(|name| self.graph.find(project, name))
            .collect())
    }

    fn require(&mut self, name: &Sexp, is_re_exported: bool) -> Evaluated<()> {
        for required in self.find_libraries(name)? {
            self.component.libraries.push(required);
            self.component
                .mentions
                .push((required, self.stanza.place_of(name)));
            if let Some(own) = self.library {
                self.graph.require(own, required, is_re_exported);
            }
        }
        Ok(())
    }

    fn read_libraries(&mut self) -> Evaluated<()> {
        let sexp = &self.stanza.sexp;
        if let [name] = sexp.values("implements") {
            self.require(name, true)?;
            self.component.implements = self.component.libraries.last().copied();
        }
        for entry in entries(&self.site, sexp)? {
            match entry {
                Entry::Library {
                    name,
                    is_re_exported,
                } => self.require(name, is_re_exported)?,
                Entry::Select {
                    choice: Choice::Made { libraries, .. } | Choice::Open(libraries),
                    ..
                } => libraries
                    .into_iter()
                    .try_for_each(|name| self.require(name, false))?,
            }
        }
        let mut runtime = Vec::new();
        for entry in sexp.values("ppx_runtime_libraries") {
            for name in entry.list().unwrap_or(std::slice::from_ref(entry)) {
                runtime.extend(self.find_libraries(name)?);
            }
        }
        if let Some(own) = self.library {
            self.graph.set_runtime(own, runtime);
        }
        Ok(())
    }
}
