//! From names and paths to bindings.

use std::panic::AssertUnwindSafe;

use sigla_syntax::ast::{Ident, Path};
use sigla_syntax::{Span, Symbol};
use smallvec::SmallVec;

use super::Pass;
use super::scopes::Open;
use crate::module_shape::Form;
use crate::resolution::{Role, Site};
use crate::shape::Key;
use crate::suggest::{Advice, Stray, nearest_among};
use crate::{
    BindingId, Definition, Error, ErrorKind, Found, ModuleShape, Namespace, Origin, UnitId, deep,
    predefined,
};

/// A name such as `t` is in most modules.
const MOST_QUALIFIED: usize = 4;

/// Whether a module has a name.
#[derive(Clone, Copy, PartialEq)]
enum Presence {
    Certain,
    Possible,
    /// A rewriter may add it, but is not taken to hide another meaning of the name.
    Unlikely,
    Absent,
}

impl Pass<'_> {
    fn presence(&self, shape: &ModuleShape, key: Key) -> Presence {
        let Some(structure) = shape.as_structure() else {
            return Presence::Possible;
        };
        if structure.named(key).next().is_some() {
            Presence::Certain
        } else if structure.doubt.covers(key, self.symbols) {
            Presence::Possible
        } else if structure.doubt.rewritten.is_some() {
            Presence::Unlikely
        } else {
            Presence::Absent
        }
    }

    /// The innermost meaning of a name, if it has one.
    #[inline]
    pub(super) fn lookup(&mut self, key: Key) -> Option<BindingId> {
        match self.scopes.bound(key) {
            Some(bound) if bound.opens as usize == self.scopes.opens.len() => Some(bound.binding),
            Some(bound) => self.lookup_in_opens(key, bound.opens as usize, Some(bound.binding)),
            None if self.scopes.opens.is_empty() => self.outermost(key),
            None => self.lookup_in_opens(key, 0, None),
        }
    }

    /// Searches the modules that were opened after the first `older`, which hide `bound`.
    fn lookup_in_opens(
        &mut self,
        key: Key,
        older: usize,
        bound: Option<BindingId>,
    ) -> Option<BindingId> {
        let innermost = (self.scopes.opens.last()?.binding, key);
        if let Some(&known) = self.scopes.within.get(&innermost) {
            return Some(known);
        }
        // The modules that need a new binding for the name, innermost first, and the meaning that
        // those hide.
        let mut unvisited = SmallVec::<[Open; 2]>::new();
        let mut hidden = 'search: {
            for open in self.scopes.opens[older..].iter().rev() {
                let presence = self.presence(&open.shape, key);
                if presence == Presence::Absent {
                    continue;
                }
                if presence == Presence::Unlikely {
                    // A file may have thousands of these, so an earlier search is not repeated.
                    match self.scopes.within.get(&(open.binding, key)) {
                        Some(&known) => break 'search Some(known),
                        None => continue,
                    }
                }
                if let Some(&known) = self.scopes.members.get(&(open.binding, key)) {
                    break 'search Some(known);
                }
                unvisited.push(open.clone());
                if presence == Presence::Certain && !key.namespace.is_overloaded() {
                    break 'search None;
                }
            }
            bound.or_else(|| self.outermost(key))
        };
        for open in unvisited.into_iter().rev() {
            let binding =
                self.member_binding(&open.shape, key, Origin::Opened(open.binding), hidden);
            self.scopes.members.insert((open.binding, key), binding);
            hidden = Some(binding);
        }
        self.scopes.within.insert(innermost, hidden?);
        hidden
    }

    /// A unit, a member of the prelude, or a predefined name.
    #[inline]
    fn outermost(&mut self, key: Key) -> Option<BindingId> {
        if let Some(&known) = self.scopes.outermost.get(&key) {
            return known;
        }
        self.remember_outermost(key)
    }

    #[inline(never)]
    fn remember_outermost(&mut self, key: Key) -> Option<BindingId> {
        let found = self.find_outermost(key);
        // Each new field and constructor is looked for here once, and then never again.
        if found.is_some() || !key.namespace.is_overloaded() {
            self.scopes.outermost.insert(key, found);
        }
        found
    }

    fn find_outermost(&mut self, key: Key) -> Option<BindingId> {
        if key.namespace == Namespace::Module {
            match self.units.find(key.name) {
                Found::Unit(unit) => return Some(self.unit_binding(key.name, unit)),
                Found::Ambiguous(_) => return None,
                Found::Nothing => {}
            }
        }
        let mut found = None;
        if predefined(key.namespace).contains(&self.text(key.name)) {
            found = Some(self.add_binding(key, Origin::Predefined, None, None));
            if let Some(position) = self.list.iter().position(|&own| own == key) {
                self.predefined_list[position] = found;
            }
        }
        match self.scopes.prelude.clone() {
            Some(prelude) if self.presence(&prelude.shape, key) != Presence::Absent => Some(
                self.member_binding(&prelude.shape, key, Origin::Opened(prelude.binding), found),
            ),
            _ => found,
        }
    }

    pub(super) fn unit_binding(&mut self, name: Symbol, unit: UnitId) -> BindingId {
        let key = Key {
            namespace: Namespace::Module,
            name,
        };
        let id = self.add_binding(
            key,
            Origin::Unit(unit),
            Some(Definition {
                unit,
                span: Span::default(),
            }),
            None,
        );
        self.shapes.insert(id, ModuleShape(Form::Unit(unit)));
        id
    }

    /// New bindings for what a module means by a name that it has, or may have. They come before
    /// `hidden`.
    fn member_binding(
        &mut self,
        shape: &ModuleShape,
        key: Key,
        origin: Origin,
        hidden: Option<BindingId>,
    ) -> BindingId {
        let most = if key.namespace.is_overloaded() {
            usize::MAX
        } else {
            1
        };
        let members: SmallVec<[_; 1]> = shape
            .as_structure()
            .into_iter()
            .flat_map(|own| own.named(key))
            .take(most)
            .collect();
        let mut innermost = None;
        for member in members.into_iter().rev() {
            let next = if key.namespace.is_overloaded() {
                innermost.or(hidden)
            } else {
                None
            };
            let id = self.add_binding(key, origin, Some(member.definition), next);
            self.remember_shape(id, &member.shape);
            innermost = Some(id);
        }
        innermost.unwrap_or_else(|| self.add_binding(key, origin, None, hidden))
    }

    pub(super) fn remember_shape(&mut self, id: BindingId, shape: &ModuleShape) {
        if !matches!(shape.0, Form::Unknown) {
            self.shapes.insert(id, shape.clone());
        }
    }

    pub(super) fn shape_of(&self, id: Option<BindingId>) -> ModuleShape {
        id.and_then(|id| self.shapes.get(&id).cloned())
            .unwrap_or_else(ModuleShape::unknown)
    }

    /// The shape itself, in place of the name of its unit. This is what makes a dependency.
    pub(super) fn force(&mut self, shape: ModuleShape, used_at: Span) -> ModuleShape {
        let Form::Unit(unit) = shape.0 else {
            return shape;
        };
        let known = self.unit_shapes.entry(unit).or_insert_with(|| {
            self.out.dependencies.push((unit, used_at));
            self.units.shape(unit, used_at)
        });
        known.clone()
    }

    /// Resolves a name that is used without a qualifier.
    #[inline]
    pub(super) fn name(&mut self, namespace: Namespace, name: &Ident) -> Option<BindingId> {
        let id = self
            .lookup(Key {
                namespace,
                name: name.kind,
            })
            .or_else(|| self.not_in_scope(namespace, *name))?;
        self.out.sites.insert(Site::new(name, Role::Use), id);
        Some(id)
    }

    /// Resolves each name of a path, and returns the meaning of the last.
    #[inline]
    pub(super) fn path(&mut self, namespace: Namespace, path: &Path) -> Option<BindingId> {
        match path {
            Path::Name(name) => self.name(namespace, name),
            Path::Dot(qualifier, name) => {
                let shape = self.qualifier(qualifier);
                let found = self.member(&shape, namespace, name);
                if found.is_none() {
                    let Advice { note, alternatives } =
                        Advice::new(self.similar(name.kind, shape.names(namespace)));
                    self.out.errors.push(Error {
                        note,
                        alternatives,
                        ..self.unbound(namespace, path)
                    });
                }
                found
            }
            Path::Apply(..) => {
                self.module_path(path);
                None
            }
        }
    }

    /// Resolves a name as a member of a module. It reports nothing.
    pub(super) fn member(
        &mut self,
        shape: &ModuleShape,
        namespace: Namespace,
        name: &Ident,
    ) -> Option<BindingId> {
        let key = Key {
            namespace,
            name: name.kind,
        };
        if self.presence(shape, key) == Presence::Absent {
            return None;
        }
        let id = self.member_binding(shape, key, Origin::Qualified, None);
        self.out.sites.insert(Site::new(name, Role::Use), id);
        Some(id)
    }

    /// The shape of a module whose members are wanted.
    pub(super) fn qualifier(&mut self, path: &Path) -> ModuleShape {
        let shape = self.module_path(path);
        self.force(shape, path.span())
    }

    pub(super) fn module_path(&mut self, path: &Path) -> ModuleShape {
        deep(|| match path {
            Path::Apply(functor, argument) => {
                let functor = self.qualifier(functor);
                self.qualifier(argument);
                super::modules::result_of(&functor)
            }
            _ => {
                let id = self.path(Namespace::Module, path);
                self.shape_of(id)
            }
        })
    }

    pub(super) fn open_implicitly(&mut self, path: &str) {
        let mut found: Option<Open> = None;
        for part in path.split('.') {
            let key = Key {
                namespace: Namespace::Module,
                name: self.symbols.intern(part),
            };
            let binding = match &found {
                None => self.lookup(key),
                Some(outer) if self.presence(&outer.shape, key) == Presence::Absent => None,
                Some(outer) => Some(self.member_binding(
                    &outer.shape,
                    key,
                    Origin::Opened(outer.binding),
                    None,
                )),
            };
            let Some(binding) = binding else {
                if self.scopes.doubt.any {
                    return;
                }
                let message =
                    format!("the module `{path}`, which is to be open in this file, is unbound");
                let error = self.ambiguity(key.name, Span::default());
                self.out.errors.push(
                    error.unwrap_or_else(|| {
                        Error::new(ErrorKind::Unbound, Span::default(), message)
                    }),
                );
                // It could have had any name.
                self.scopes.doubt.any = true;
                return;
            };
            found = Some(Open {
                binding,
                shape: self.force(self.shape_of(Some(binding)), Span::default()),
            });
        }
        if let Some(Open { binding, shape }) = found {
            // One module may be opened twice, under the same binding.
            self.scopes.within.clear();
            self.scopes.open(binding, shape);
            self.out.implicitly_open.push(binding);
        }
    }

    /// The meaning that a name has for want of any other. Without one, it is reported.
    #[cold]
    pub(super) fn not_in_scope(&mut self, namespace: Namespace, name: Ident) -> Option<BindingId> {
        let key = Key {
            namespace,
            name: name.kind,
        };
        if namespace == Namespace::Module
            && let Some(error) = self.ambiguity(name.kind, name.span)
        {
            self.out.errors.push(error);
            return None;
        }
        if self.scopes.doubt.covers(key, self.symbols) {
            return Some(self.add_binding(key, Origin::Doubtful, None, None));
        }
        if let Some(module) = self.scopes.rewritten() {
            return Some(self.add_binding(key, Origin::Opened(module), None, None));
        }
        let mut error = self.unbound(namespace, &Path::Name(name));
        let mut stray = None;
        match self.defining.iter().rfind(|own| own.kind == name.kind) {
            Some(own) if namespace == Namespace::Value => {
                error.related =
                    Some((own.span, "to use it in its own definition, write `let rec`"));
            }
            _ if self.suggestions_left == 0 => {}
            _ => {
                let builtin = predefined(namespace)
                    .iter()
                    .map(|text| self.symbols.intern(text));
                self.suggestions_left -= 1;
                stray = Some(Stray {
                    symbols: AssertUnwindSafe(self.symbols.clone()),
                    name: name.kind,
                    qualified: self.qualified_forms(key),
                    in_scope: self.scopes.names(namespace, builtin.collect()),
                    advice: Default::default(),
                });
            }
        }
        if !namespace.is_overloaded() {
            if let Some(advice) = stray.as_ref().map(Stray::advice) {
                error.note = advice.note.clone();
                error.alternatives = advice.alternatives.clone();
            }
            self.out.errors.push(error);
            return None;
        }
        let id = self.add_binding(key, Origin::ByType, None, None);
        self.out.suggestions.extend(stray.map(|stray| (id, stray)));
        Some(id)
    }

    fn ambiguity(&self, name: Symbol, span: Span) -> Option<Error> {
        let Found::Ambiguous(files) = self.units.find(name) else {
            return None;
        };
        let message = format!(
            "the module `{}` could be {}",
            self.text(name),
            files.join(" or ")
        );
        let note =
            Some("rename one, check them apart, or make each folder a dune library".to_string());
        Some(Error {
            note,
            ..Error::new(ErrorKind::Ambiguous, span, message)
        })
    }

    fn unbound(&self, namespace: Namespace, path: &Path) -> Error {
        let message = format!("unbound {namespace} `{}`", path.text(self.symbols));
        Error {
            namespace: Some(namespace),
            ..Error::new(ErrorKind::Unbound, path.span(), message)
        }
    }

    fn similar(&mut self, name: Symbol, known: impl Iterator<Item = Symbol>) -> Vec<String> {
        let Some(left) = self.suggestions_left.checked_sub(1) else {
            return Vec::new();
        };
        self.suggestions_left = left;
        nearest_among(self.text(name), known.map(|other| self.text(other)))
    }

    /// `M.x`, for each module that the file has defined or looked into and that has an `x`.
    fn qualified_forms(&self, key: Key) -> Vec<String> {
        let mut found = Vec::new();
        for (module, binding) in self.scopes.known_modules() {
            let shape = match self.shapes.get(&binding) {
                Some(ModuleShape(Form::Unit(unit))) => self.unit_shapes.get(unit),
                other => other,
            };
            if shape.is_some_and(|shape| self.presence(shape, key) == Presence::Certain) {
                found.push(format!("{}.{}", self.text(module), self.text(key.name)));
            }
        }
        found.sort();
        found.dedup();
        found.truncate(MOST_QUALIFIED);
        found
    }
}
