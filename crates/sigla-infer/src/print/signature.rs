//! Signatures, as `ocamlc -i` prints them. What is visible follows the text, so every path means
//! what it should.

use hashbrown::HashSet;
use sigla_abbrev::{Ctor, Shape, Type};
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use super::Printer;
use super::declarations::{Layout, parts};
use super::types::{Names, TypePrinter};
use crate::store::{
    CauseId, ClassKind, Component, Declared, Entity, Link, Store, Structure, TypeDecl, ValueDecl,
};

pub(crate) struct Signature {
    pub text: String,
    pub gaps: Vec<Gap>,
}

/// A component that a signature should have, but that is broken.
pub(crate) struct Gap {
    pub name: Symbol,
    pub cause: CauseId,
    /// The component of the unit itself that it is, or is part of.
    pub outermost: Option<Component>,
}

pub(super) struct Writer<'w> {
    pub(super) printer: &'w Printer<'w>,
    pub(super) store: &'w Store<'w>,
    names: Names,
    pub(super) out: String,
    pub(super) depth: usize,
    outermost: Option<Component>,
    gaps: Vec<Gap>,
    /// What a later name hides where it is needed. Each gets a second name, by `:=`.
    pub(super) shadowed: HashSet<Entity>,
    /// Whether the text is thrown away if it needs something that is shadowed.
    pub(super) is_draft: bool,
}

impl Printer<'_> {
    /// It is written twice if the first text has needed something that was shadowed.
    pub fn signature(&self, structure: &Structure) -> Signature {
        self.shadowed.take();
        let first = self.visible.scoped(|| self.write_signature(structure, &[]));
        let shadowed = self.shadowed.take();
        if shadowed.is_empty() {
            return first;
        }
        self.visible
            .scoped(|| self.write_signature(structure, &shadowed))
    }

    fn write_signature(&self, structure: &Structure, shadowed: &[Component]) -> Signature {
        let store = self.store;
        let mut names = Names::default();
        names.in_signature = true;
        for &(variable, name) in self.weak_names.borrow().iter() {
            let solution = self
                .solver
                .resolve(variable, sigla_constraint::Purpose::Show);
            names.written_weak.entry(solution).or_insert(name);
        }
        let mut writer = Writer {
            printer: self,
            store,
            names,
            out: String::new(),
            depth: 0,
            outermost: None,
            gaps: Vec::new(),
            shadowed: shadowed.iter().map(|component| component.entity).collect(),
            is_draft: shadowed.is_empty(),
        };
        // What comes from outside is named before anything can hide it.
        for &component in shadowed {
            writer.give_second_name(component);
        }
        writer.structure(structure);
        Signature {
            text: writer.out,
            gaps: writer.gaps,
        }
    }
}

impl Writer<'_> {
    /// Writes `type t' := t`, or the like, if the component will be hidden and has a path here.
    fn give_second_name(&mut self, component: Component) {
        let (printer, store) = (self.printer, self.store);
        if !self.shadowed.contains(&component.entity) {
            return;
        }
        let (keyword, params, path) = match component.entity {
            Entity::Type(ctor) => (
                "type",
                parameters(store.types.written_arity(ctor)),
                printer.type_path(ctor),
            ),
            Entity::Module(module) => ("module", String::new(), printer.module_path(module)),
            Entity::ModuleType(named) => (
                "module type",
                String::new(),
                printer.module_type_path(named),
            ),
            _ => return,
        };
        if let Some(path) = path {
            let name = printer.unused_name(component);
            printer.add_second_name(Component { name, ..component });
            self.shadowed.remove(&component.entity);
            self.line(&format!(
                "{keyword} {params}{} := {params}{path}\n",
                store.text(name)
            ));
        }
    }

    pub(super) fn note_gap(&mut self, name: Symbol, cause: Option<CauseId>) {
        if let Some(cause) = cause {
            self.gaps.push(Gap {
                name,
                cause,
                outermost: self.outermost,
            });
        }
    }

    pub(super) fn line(&mut self, text: &str) {
        self.out
            .extend(std::iter::repeat_n("  ", self.depth.min(32)));
        self.out.push_str(text);
    }

    fn types(&mut self) -> TypePrinter<'_> {
        TypePrinter::new(self.printer, &mut self.names)
    }

    pub(super) fn structure(&mut self, structure: &Structure) {
        let (printer, store) = (self.printer, self.store);
        let visible = store.visible(structure);
        let mut position = 0;
        for group in
            visible.chunk_by(|first, next| next.joined && matches!(first.entity, Entity::Type(_)))
        {
            let later = &visible[position..];
            position += group.len();

            if self.depth == 0 {
                self.outermost = Some(group[0]);
            }
            self.group(group, later);
            if matches!(
                group[0].entity,
                Entity::Module(_) | Entity::Alias(_) | Entity::ModuleType(_)
            ) {
                printer.visible.add(group[0]);
            }
            for &component in group {
                self.give_second_name(component);
            }
        }
    }

    /// Writes one component, or a group of types. It is the start of `later`.
    fn group(&mut self, group: &[Component], later: &[Component]) {
        let (printer, store) = (self.printer, self.store);
        let Component { name, entity, .. } = group[0];
        match entity {
            Entity::Type(ctor)
                if store
                    .decl(ctor)
                    .is_some_and(|decl| matches!(decl.link, Link::Class(_))) =>
            {
                group
                    .iter()
                    .for_each(|&component| printer.visible.add(component))
            }
            Entity::Type(_) => self.type_group(group),
            Entity::Value(id)
                if let Some(declared) = store.declared_class(store.value(id).scheme) =>
            {
                self.class(group[0], store.value(id), &declared)
            }
            Entity::Value(id) => {
                let value = store.value(id);
                self.note_gap(name, value.doubt);
                let text = self.types().value(name, value);
                self.line(&text);
            }
            Entity::Extension(id) => {
                let text = self.types().extension(&store.extensions[id]);
                self.line(&text);
            }
            Entity::Alias(module) if let Some(path) = printer.module_path(module) => {
                self.line(&format!("module {} = {path}\n", store.text(name)))
            }
            Entity::Alias(module) | Entity::Module(module) => {
                if entity == Entity::Alias(module) {
                    printer.note_shadowed(Entity::Module(module));
                }
                let keyword = self.module_keyword(later);
                self.line(&format!("{keyword} {} : ", store.text(name)));
                printer.enclosing.borrow_mut().push(name);
                self.module_type(name, module);
                printer.enclosing.borrow_mut().pop();
                self.out.push('\n');
            }
            Entity::ModuleType(id) => {
                self.line(&format!("module type {}", store.text(name)));
                if let Some(model) = store.module_type(id).model {
                    self.out.push_str(" = ");
                    self.module_type(name, model);
                }
                self.out.push('\n');
            }
            Entity::Broken(cause) => self.note_gap(name, Some(cause)),
            Entity::Local(_) | Entity::Member(..) => {}
        }
    }

    /// The keyword for the first of these components. It makes the modules of a `module rec` visible.
    fn module_keyword(&self, components: &[Component]) -> &'static str {
        let first = components[0];
        if !first.is_recursive {
            return "module";
        }
        if first.joined {
            return "and";
        }
        self.printer.visible.add(first);
        for &other in components[1..].iter().take_while(|other| other.joined) {
            self.printer.visible.add(other);
        }
        "module rec"
    }

    fn class(&mut self, component: Component, value: &ValueDecl, declared: &Declared) {
        let keyword = match declared.kind {
            ClassKind::Implied => return,
            _ if component.joined => "and ",
            ClassKind::Class => "class ",
            ClassKind::Type => "class type ",
        };
        let indent = "  ".repeat(self.depth.min(32));
        let text = self.types().class(
            component.name,
            value,
            declared,
            Layout {
                keyword,
                indent: &indent,
            },
        );
        self.line(&text);
    }

    fn type_group(&mut self, group: &[Component]) {
        let (visible, store) = (&self.printer.visible, self.store);
        let declared = |component: &Component| match component.entity {
            Entity::Type(ctor) => Some((ctor, store.decl(ctor)?)),
            _ => None,
        };
        let members: Vec<(Ctor, &TypeDecl)> = group.iter().filter_map(declared).collect();
        // A group that hides a name, and needs the hidden type rather than its own, is `nonrec`.
        let hidden: Vec<_> = members
            .iter()
            .filter_map(|(_, decl)| visible.lookup(Namespace::Type, decl.name))
            .collect();
        let mentions = |wanted: &dyn Fn(Ctor) -> bool| {
            members
                .iter()
                .flat_map(|(_, decl)| parts(store, decl))
                .any(|ty| self.mentions(ty, wanted))
        };
        let is_nonrec = !hidden.is_empty()
            && mentions(&|ctor| hidden.contains(&Entity::Type(ctor)))
            && !mentions(&|ctor| members.iter().any(|&(own, _)| own == ctor));
        if !is_nonrec {
            group.iter().for_each(|&component| visible.add(component));
        }
        let mut keyword = if is_nonrec { "type nonrec " } else { "type " };
        for &(ctor, decl) in &members {
            let text = self.definition(ctor, decl, keyword);
            self.line(&text);
            keyword = "and ";
        }
        if is_nonrec {
            group.iter().for_each(|&component| visible.add(component));
        }
    }

    /// Whether printing `ty` names such a constructor.
    fn mentions(&self, ty: Type, wanted: &dyn Fn(Ctor) -> bool) -> bool {
        let (types, mut found) = (&self.store.types, false);
        let mut pending = vec![ty];
        let mut seen = HashSet::new();
        while let Some(ty) = pending.pop() {
            types.walk(ty, |part| {
                if let Shape::Apply(ctor, _) = types.shape(part) {
                    found |= wanted(ctor);
                    if !found && seen.insert(ctor) && self.printer.type_path(ctor).is_none() {
                        pending.extend(types.body(ctor));
                    }
                }
                !found
            });
        }
        found
    }

    fn definition(&mut self, ctor: Ctor, decl: &TypeDecl, keyword: &str) -> String {
        let indent = "  ".repeat(self.depth.min(32));
        let layout = Layout {
            keyword,
            indent: &indent,
        };

        self.types().definition(ctor, decl, layout)
    }
}

/// `('a, 'b) `, for so many parameters.
fn parameters(count: usize) -> String {
    let names: Vec<String> = (1..=count).map(|number| format!("'a{number}")).collect();
    match count {
        0 => String::new(),
        1 => "'a ".into(),
        _ => format!("({}) ", names.join(", ")),
    }
}
