//! The table beside the tree.

use std::collections::BTreeMap;
use std::hash::BuildHasherDefault;

use hashbrown::HashMap;
use sigla_syntax::ast::{Ident, Spanned};
use sigla_syntax::{Span, Symbol};

use crate::nearby::Nearby;
use crate::suggest::Stray;
use crate::{Definition, Error, Namespace, UnitId};

/// One meaning of a name, within one file. They are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BindingId(pub(crate) u32);

impl BindingId {
    /// Its number.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a name came to mean what it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// A phrase of this file defines it.
    Written,
    /// It is the member of this name of the module that the other binding stands for, which is open
    /// or included.
    Opened(BindingId),
    /// It follows a dot, and is the member of this name of the module before the dot.
    Qualified,
    /// It names a unit.
    Unit(UnitId),
    /// It is one of OCaml's own, such as `int`, `Some` or `Not_found`.
    Predefined,
    /// It is a field or constructor that is not in scope. Only a type can still give it a meaning.
    ByType,
    /// Nothing binds it, but something unknown may, such as text that could not be parsed.
    Doubtful,
}

/// A meaning of a name.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub(crate) name: Symbol,
    pub(crate) namespace: Namespace,
    pub(crate) origin: Origin,
    pub(crate) definition: Option<Definition>,
    pub(crate) next: Option<BindingId>,
}

impl Binding {
    /// The name. It is `_` for what an `open` or `include` stands for.
    #[inline]
    pub fn name(&self) -> Symbol {
        self.name
    }

    /// The kind of thing that it denotes.
    #[inline]
    pub fn namespace(&self) -> Namespace {
        self.namespace
    }

    /// How the name got this meaning.
    #[inline]
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// Where it is defined. A member has no definition if only the type of its module can tell
    /// whether it exists.
    #[inline]
    pub fn definition(&self) -> Option<Definition> {
        self.definition
    }

    /// What the name means if the types rule this meaning out.
    #[inline]
    pub fn hidden(&self) -> Option<BindingId> {
        self.next
    }
}

/// What a node of the tree has in the table.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    Use,
    Definition,
    Opened,
    /// The `::` or `[]` that a list in brackets stands for.
    Implied,
}

/// A node's address and a role. Nodes are aligned to four bytes, which leaves room for the role.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Site(usize);

impl Site {
    #[inline]
    pub fn new<T>(node: &Spanned<T>, role: Role) -> Self {
        Site(std::ptr::from_ref(node).addr() | role as usize)
    }

    /// Those of the `::` and of the `[]` of a list that starts with this element.
    pub fn of_list<T>(first: &Spanned<T>) -> [Site; 2] {
        let cons = Site::new(first, Role::Implied);
        [cons, Site(cons.0 + 4)]
    }

    fn is_use(self) -> bool {
        self.0 & 3 == Role::Use as usize
    }
}

/// What the names in some items mean.
///
/// A name is known by where it lies in memory, so ask with a reference into the tree, never with a
/// copy.
#[derive(Default)]
pub struct Resolution {
    /// The number of the first of `bindings`. Those before it came with earlier items of the file.
    pub(crate) first: usize,
    pub(crate) bindings: Vec<Binding>,
    /// What is kept of those of earlier items, in order.
    kept: Vec<(BindingId, Binding)>,
    pub(crate) sites: HashMap<Site, BindingId, BuildHasherDefault<Nearby>>,
    pub(crate) suggestions: HashMap<BindingId, Stray>,
    pub(crate) hidden_members: BTreeMap<BindingId, Vec<(Namespace, Symbol)>>,
    pub(crate) implicitly_open: Vec<BindingId>,
    pub(crate) dependencies: Vec<(UnitId, Span)>,
    pub(crate) errors: Vec<Error>,
}

impl Resolution {
    /// An empty table for the items that come after these.
    pub(crate) fn successor(&self) -> Self {
        Resolution {
            first: self.first + self.bindings.len(),
            ..Resolution::default()
        }
    }

    /// What a name that is used means. It has no meaning if it is unbound, which is among the
    /// errors.
    #[inline]
    pub fn meaning(&self, name: &Ident) -> Option<BindingId> {
        self.sites.get(&Site::new(name, Role::Use)).copied()
    }

    /// The binding that a name makes where it is defined. The alternatives of a pattern make the
    /// same ones. For a class it is that of the class's type.
    #[inline]
    pub fn defined(&self, name: &Ident) -> Option<BindingId> {
        self.sites.get(&Site::new(name, Role::Definition)).copied()
    }

    /// The same for the name of a class, which defines a type and a class type too.
    pub fn defined_as(&self, name: &Ident, namespace: Namespace) -> Option<BindingId> {
        let first = self.defined(name)?;
        let mut own = (first.0..first.0 + 3).map(BindingId);
        own.find(|&id| {
            self.binding(id)
                .is_some_and(|binding| binding.namespace() == namespace)
        })
    }

    /// The binding that stands for a module that is opened or included, in each [`Origin::Opened`]
    /// that comes from it.
    ///
    /// Ask with the module expression or module type. For `M.(p)` ask with the pattern, and for
    /// `inherit` the class.
    pub fn opened<T>(&self, node: &Spanned<T>) -> Option<BindingId> {
        self.sites.get(&Site::new(node, Role::Opened)).copied()
    }

    /// For an item or an `include` that may define more than is known: the earlier members of its
    /// structure that it may hide. Ask as for [`opened`](Self::opened).
    pub fn may_hide<T>(&self, node: &Spanned<T>) -> &[(Namespace, Symbol)] {
        let hidden = self
            .opened(node)
            .and_then(|id| self.hidden_members.get(&id));
        hidden.map_or(&[], Vec::as_slice)
    }

    /// What `::` and `[]` mean for a list in brackets with these elements, unless both are the
    /// predefined ones.
    #[inline]
    pub fn list_constructors<T>(&self, elements: &[Spanned<T>]) -> Option<[BindingId; 2]> {
        let [cons, nil] = Site::of_list(elements.first()?);
        Some([*self.sites.get(&cons)?, *self.sites.get(&nil)?])
    }

    /// The binding with this number. One from earlier items is here only in a table that
    /// [has them too](Self::extend).
    #[inline]
    pub fn binding(&self, id: BindingId) -> Option<&Binding> {
        if let Some(position) = id.index().checked_sub(self.first) {
            return self.bindings.get(position);
        }
        let (_, binding) = &self.kept[self.kept.binary_search_by_key(&id, |&(own, _)| own).ok()?];
        Some(binding)
    }

    /// A binding, then what its name means if the types rule that one out, innermost first.
    pub fn candidates(&self, id: BindingId) -> impl Iterator<Item = (BindingId, &Binding)> {
        let with_binding = |id: BindingId| Some((id, self.binding(id)?));
        std::iter::successors(with_binding(id), move |(_, binding)| {
            with_binding(binding.next?)
        })
    }

    /// Every binding.
    pub fn bindings(&self) -> impl Iterator<Item = (BindingId, &Binding)> {
        let kept = self.kept.iter().map(|(id, binding)| (*id, binding));
        kept.chain((self.first as u32..).map(BindingId).zip(&self.bindings))
    }

    /// The meaning of each name that is used, in no order.
    pub fn uses(&self) -> impl Iterator<Item = BindingId> {
        self.sites
            .iter()
            .filter(|(site, _)| site.is_use())
            .map(|(_, &id)| id)
    }

    /// For [`Origin::ByType`]: what to suggest if no type gives the name a meaning.
    pub fn suggestion(&self, id: BindingId) -> Option<&str> {
        self.suggestions.get(&id)?.advice().note.as_deref()
    }

    /// For [`Origin::ByType`]: the names that may have been meant, best first.
    pub fn alternatives(&self, id: BindingId) -> &[String] {
        self.suggestions
            .get(&id)
            .map_or(&[], |stray| &stray.advice().alternatives)
    }

    /// The modules that are open from the start of the file, the prelude first.
    pub fn implicitly_open(&self) -> &[BindingId] {
        &self.implicitly_open
    }

    /// The units that are needed, each with its first use. An alias needs none until it is used.
    pub fn dependencies(&self) -> &[(UnitId, Span)] {
        &self.dependencies
    }

    /// The scope errors, in order of position.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// Adds the table of the items that come next in the file.
    pub fn extend(&mut self, mut next: Resolution) {
        if self.bindings.is_empty() {
            self.first = next.first;
            self.bindings = next.bindings;
        } else {
            self.bindings.append(&mut next.bindings);
        }
        if self.sites.is_empty() {
            // If another thread made the table, copying it in order costs less than missing the
            // cache name by name.
            self.sites.clone_from(&next.sites);
        } else {
            self.sites.extend(next.sites);
        }
        self.suggestions.extend(next.suggestions);
        self.hidden_members.extend(next.hidden_members);
        self.implicitly_open.append(&mut next.implicitly_open);
        self.dependencies.append(&mut next.dependencies);
        self.errors.append(&mut next.errors);
    }

    /// Forgets the items so far, whose tree is about to be dropped.
    ///
    /// Of their bindings it keeps fields, constructors and those that are not
    /// [written](Origin::Written) in the file. The others have nothing to tell that the pass which
    /// met their definitions does not know.
    pub fn forget_items(&mut self) {
        let numbered = (self.first as u32..)
            .map(BindingId)
            .zip(self.bindings.iter().copied());
        self.kept
            .extend(numbered.filter(|(_, binding)| match binding.origin {
                Origin::Written => binding.namespace.is_overloaded(),
                origin => origin != Origin::Qualified,
            }));
        self.first += std::mem::take(&mut self.bindings).len();
        self.sites.clear();
        self.hidden_members.clear();
        self.errors.clear();
    }
}
