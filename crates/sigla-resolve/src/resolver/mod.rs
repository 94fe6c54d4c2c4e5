//! The pass. This file has its state, and the ways in which a name is defined; the others each have
//! some phrases.

mod classes;
mod items;
mod lookup;
mod modules;
mod patterns;
mod scopes;
mod terms;
mod types;
mod unknown;

use hashbrown::HashMap;
use sigla_syntax::ast::{Ident, Item, Spanned};
use sigla_syntax::{Span, Symbol, Symbols};
use smallvec::SmallVec;

use self::items::Exports;
use self::scopes::Scopes;
use crate::module_shape::Form;
use crate::resolution::{Role, Site};
use crate::shape::Key;
use crate::{
    Binding, BindingId, Definition, Error, ErrorKind, ModuleShape, Namespace, Origin, Resolution,
    UnitId, Units,
};

/// Resolves the names of one file, an implementation or an interface.
pub struct Resolver<'r> {
    pass: Pass<'r>,
    exports: Exports,
}

impl<'r> Resolver<'r> {
    /// A resolver for the implementation of `unit`. Only OCaml's predefined names are in scope.
    pub fn new(symbols: &'r Symbols, unit: UnitId, units: &'r dyn Units) -> Self {
        let pass = Pass {
            symbols,
            unit,
            units,
            out: Resolution::default(),
            scopes: Scopes::default(),
            shapes: HashMap::new(),
            unit_shapes: HashMap::new(),
            defining: Vec::new(),
            in_signature: false,
            suggestions_left: MOST_SUGGESTIONS,
            list: ["::", "[]"].map(|name| Key {
                namespace: Namespace::Constructor,
                name: symbols.intern(name),
            }),
            predefined_list: [None; 2],
            anonymous: symbols.intern("_"),
        };
        Resolver {
            pass,
            exports: Exports::default(),
        }
    }

    /// Says that the file is an interface.
    pub fn for_interface(mut self) -> Self {
        self.pass.in_signature = true;
        self
    }

    /// Opens the unit that every file sees, such as `Stdlib`. Other units hide its modules. Call it
    /// first.
    pub fn open_prelude(&mut self, unit: UnitId) {
        let pass = &mut self.pass;
        let binding = pass.unit_binding(pass.anonymous, unit);
        let shape = pass.force(ModuleShape(Form::Unit(unit)), Span::default());
        pass.scopes.set_prelude(binding, shape);
        pass.out.implicitly_open.push(binding);
    }

    /// Opens a module such as `Base` or `Base.List`, as `ocamlc -open` does. Call it before any
    /// item.
    pub fn open(&mut self, path: &str) {
        self.pass.open_implicitly(path);
    }

    /// Opens a unit, whatever its name means so far. Call it before any item.
    pub fn open_unit(&mut self, name: Symbol, unit: UnitId) {
        let pass = &mut self.pass;
        let binding = pass.unit_binding(name, unit);
        let shape = pass.force(ModuleShape(Form::Unit(unit)), Span::default());
        pass.scopes.open(binding, shape);
        pass.out.implicitly_open.push(binding);
    }

    /// Says that the file may see more than is known here. A name that nothing binds is then
    /// [doubtful](Origin::Doubtful), and no error.
    pub fn doubt_unbound_names(&mut self) {
        self.pass.scopes.doubt.any = true;
    }

    /// Resolves the next items of the file. The result has only the bindings that are new.
    pub fn resolve(&mut self, items: &[Item]) -> Resolution {
        let pass = &mut self.pass;
        if let (Some(first), Some(last)) = (items.first(), items.last()) {
            let bytes = last.span.end().saturating_sub(first.span.start());
            let names = match pass.in_signature {
                true => bytes as usize / BYTES_PER_NAME_IN_INTERFACE,
                false => bytes as usize / BYTES_PER_NAME,
            };
            pass.out.sites.reserve(names);
            pass.out.bindings.reserve(names / 4);
        }
        for item in items {
            pass.item(item, &mut self.exports);
        }
        let next = pass.out.successor();
        let mut resolution = std::mem::replace(&mut pass.out, next);
        resolution.errors.sort_by_key(|error| error.span.start());
        resolution
    }

    /// What the file exports.
    pub fn finish(self) -> ModuleShape {
        self.exports.into_shape()
    }
}

/// A suggestion costs a pass over the scope, so only the first errors of a file get one.
const MOST_SUGGESTIONS: usize = 50;
/// About how dense names are in code without comments.
const BYTES_PER_NAME: usize = 8;
/// Most of an interface is comments.
const BYTES_PER_NAME_IN_INTERFACE: usize = 48;

struct Pass<'r> {
    symbols: &'r Symbols,
    unit: UnitId,
    units: &'r dyn Units,
    out: Resolution,
    scopes: Scopes,
    /// Those of the bindings of modules, module types and classes.
    shapes: HashMap<BindingId, ModuleShape>,
    unit_shapes: HashMap<UnitId, ModuleShape>,
    /// The non-recursive definitions around the current expression, in case one lacks its `rec`.
    defining: Vec<Ident>,
    in_signature: bool,
    suggestions_left: usize,
    /// `::` and `[]`
    list: [Key; 2],
    predefined_list: [Option<BindingId>; 2],
    anonymous: Symbol,
}

impl Pass<'_> {
    #[inline]
    fn add_binding(
        &mut self,
        key: Key,
        origin: Origin,
        definition: Option<Definition>,
        next: Option<BindingId>,
    ) -> BindingId {
        let id = BindingId((self.out.first + self.out.bindings.len()) as u32);
        self.out.bindings.push(Binding {
            name: key.name,
            namespace: key.namespace,
            origin,
            definition,
            next,
        });
        id
    }

    #[inline]
    fn here(&self, span: Span) -> Definition {
        Definition {
            unit: self.unit,
            span,
        }
    }

    /// Makes the binding for a definition, without bringing it into scope.
    #[inline]
    fn declare(&mut self, namespace: Namespace, name: &Ident) -> BindingId {
        let key = Key {
            namespace,
            name: name.kind,
        };
        let hidden = if namespace.is_overloaded() {
            self.lookup(key)
        } else {
            None
        };
        let id = self.add_binding(key, Origin::Written, Some(self.here(name.span)), hidden);
        self.out
            .sites
            .entry(Site::new(name, Role::Definition))
            .or_insert(id);
        id
    }

    #[inline]
    fn define(&mut self, namespace: Namespace, name: &Ident) -> BindingId {
        let id = self.declare(namespace, name);
        self.scopes.bind(
            Key {
                namespace,
                name: name.kind,
            },
            id,
        );
        id
    }

    fn define_with_shape(
        &mut self,
        namespace: Namespace,
        name: &Ident,
        shape: ModuleShape,
    ) -> BindingId {
        let id = self.define(namespace, name);
        self.shapes.insert(id, shape);
        id
    }

    /// The binding that stands for what `node` opens or includes.
    fn opening<T>(&mut self, node: &Spanned<T>) -> BindingId {
        let key = Key {
            namespace: Namespace::Module,
            name: self.anonymous,
        };
        let id = self.add_binding(key, Origin::Written, Some(self.here(node.span)), None);
        self.out.sites.insert(Site::new(node, Role::Opened), id);
        id
    }

    fn open<T>(&mut self, node: &Spanned<T>, shape: ModuleShape) {
        let binding = self.opening(node);
        let shape = self.force(shape, node.span);
        self.scopes.open(binding, shape);
    }

    /// Runs `resolve`, then forgets the names that it bound.
    #[inline]
    fn scoped<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scopes.mark();
        let result = crate::deep(|| resolve(self));
        self.scopes.restore(mark);
        result
    }

    fn text(&self, name: Symbol) -> &str {
        self.symbols.text(name)
    }

    /// Reports each name that has come before.
    fn check_distinct(&mut self, what: &str, names: impl IntoIterator<Item = Ident>) {
        let mut names: SmallVec<[Ident; 8]> = names.into_iter().collect();
        names.sort_unstable_by_key(|name| (name.kind, name.span));
        for [first, second] in names.array_windows() {
            if first.kind == second.kind {
                let message = format!("the {what} `{}` appears twice here", self.text(first.kind));
                let error = Error::new(ErrorKind::Duplicate, second.span, message);
                self.out.errors.push(Error {
                    related: Some((first.span, "first here")),
                    ..error
                });
            }
        }
    }
}
