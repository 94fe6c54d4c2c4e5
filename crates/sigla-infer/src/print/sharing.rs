//! Which abbreviations of a type are printed as their bodies, and which of its parts need an alias.

use hashbrown::HashMap;
use sigla_abbrev::{Class, Ctor, Shape, Type, deep};
use smallvec::SmallVec;

use super::types::TypePrinter;
use crate::options::Abbrev;
use crate::store::{Entity, Methods};

/// A tree larger than this, and than a few times its graph, is printed with its shared parts named.
const HUGE: u32 = 5_000;
/// Up to this size, looking at a type as a tree costs less than remembering its parts.
const SMALL: u32 = 64;

/// What is printed for a type.
#[derive(Clone, Copy)]
pub(super) struct View {
    pub shown: Type,
    /// The type that an alias for it names: the recursive abbreviation that is hidden there, if
    /// any, so that the cycle closes where it was written. Objects with the same row variable are
    /// one type.
    pub identity: Type,
}

#[derive(Default)]
pub(super) struct Visit {
    /// How often the type has been reached.
    count: u8,
    is_under_way: bool,
}

impl TypePrinter<'_> {
    /// Whether an abbreviation gives way to its body.
    fn is_hidden(&mut self, ctor: Ctor) -> bool {
        let (store, types) = (self.store, &self.store.types);
        match (types.class(ctor), self.printer.abbrev) {
            (Class::Primitive, _) => false,
            _ if store
                .decl(ctor)
                .is_some_and(|decl| decl.private_row().is_some()) =>
            {
                false
            }
            (_, Abbrev::Expand) => true,
            (Class::Degenerate(_), Abbrev::Repr) => true,
            (_, Abbrev::Repr) if types.is_helper(ctor) => true,
            _ if self.in_scope.contains(&ctor) => false,
            _ if store.decl(ctor).is_none() => types.is_anonymous(ctor),
            _ => self.lacks_name(ctor),
        }
    }

    /// Whether a declared type cannot be named in the signature that is being printed.
    fn lacks_name(&mut self, ctor: Ctor) -> bool {
        self.names.in_signature && !self.is_in_scope(ctor) && self.printer.type_path(ctor).is_none()
    }

    /// Whether an application is printed as its expansion: its abbreviation is hidden, or has a
    /// phantom argument that cannot be named.
    #[inline]
    fn gives_way(&mut self, ctor: Ctor, args: &[Type]) -> bool {
        let types = &self.store.types;
        if types.class(ctor) == Class::Primitive {
            return false;
        }
        if let Some((owner, _)) = self.store.opens(ctor) {
            let is_unknown = |&row: &Type| {
                !matches!(types.shape(row), Shape::Apply(..)) || self.store.is_universal(row)
            };
            return !args.last().is_some_and(is_unknown) || self.gives_way(owner, args);
        }
        let mut written = args
            .iter()
            .zip(types.usages(ctor))
            .take(types.written_arity(ctor));
        self.is_hidden(ctor)
            || written.any(|(&arg, usage)| usage.is_phantom() && self.holds_nameless(arg))
    }

    fn holds_nameless(&mut self, ty: Type) -> bool {
        let store = self.store;
        let Shape::Apply(ctor, args) = store.types.shape(ty) else {
            return false;
        };
        if let Some(&known) = self.nameless.get(&ty) {
            return known;
        }
        let found = store.decl(ctor).is_some() && self.lacks_name(ctor)
            || deep(|| args.iter().any(|&arg| self.holds_nameless(arg)));
        self.nameless.insert(ty, found);
        found
    }

    pub(super) fn is_in_scope(&mut self, ctor: Ctor) -> bool {
        if self.in_scope.contains(&ctor) {
            return true;
        }
        let Some(decl) = self.store.decl(ctor) else {
            return false;
        };
        let is_in_scope = self
            .printer
            .visible
            .lookup(sigla_resolve::Namespace::Type, decl.name)
            == Some(Entity::Type(ctor));
        if is_in_scope && self.in_scope.len() < self.in_scope.inline_size() {
            self.in_scope.push(ctor);
        }
        is_in_scope
    }

    /// Whether the type is printed part for part, with nothing in it that could need an alias.
    fn is_plain(&mut self, ty: Type) -> bool {
        let store = self.store;
        let Shape::Apply(ctor, args) = store.types.shape(ty) else {
            return true;
        };
        ctor != store.predefined.object
            && ctor != store.predefined.variant
            && store.opens(ctor).is_none()
            && !self.gives_way(ctor, args)
            && args.iter().all(|&arg| self.is_plain(arg))
    }

    /// The methods of `ty`, if it is written as an object type.
    pub(super) fn written_methods(&self, ty: Type) -> Option<Methods> {
        match self.store.types.shape(ty) {
            Shape::Apply(ctor, _) if ctor == self.store.predefined.object => self.store.methods(ty),
            _ => None,
        }
    }

    pub(super) fn view(&mut self, ty: Type) -> View {
        let store = self.store;
        let plain = View {
            shown: ty,
            identity: ty,
        };
        let Shape::Apply(ctor, args) = store.types.shape(ty) else {
            return plain;
        };
        if !self.gives_way(ctor, args) {
            // Equal objects may be unrolled differently, and only the first is searched for cycles.
            let is_row = ctor == store.predefined.object
                || ctor == store.predefined.variant
                || store.opens(ctor).is_some();
            if !is_row {
                return plain;
            }
            let Some(tail) = store.open_tail(ty) else {
                return plain;
            };
            return match store.row_owner(tail) {
                Some(owner) if self.defining != Some(tail) => View {
                    shown: owner,
                    identity: owner,
                },
                _ => *self.views.entry(tail).or_insert(View {
                    shown: ty,
                    identity: tail,
                }),
            };
        }
        if let Some(&known) = self.views.get(&ty) {
            return known;
        }
        let mut view = match store.types.expand_reduced(ty) {
            Some(body) if !store.is_too_large() => deep(|| self.view(body)),
            _ => plain,
        };
        if view.identity == view.shown && store.types.is_recursive(ctor) {
            view.identity = ty;
        }
        *self.views.entry(ty).or_insert(view)
    }

    /// The arguments that are printed. For an object, the types of its methods.
    fn parts(&self, ty: Type) -> SmallVec<[Type; 4]> {
        if let Some(methods) = self.written_methods(ty) {
            return methods
                .known
                .into_iter()
                .map(|(_, method)| method)
                .collect();
        }
        let store = self.store;
        match self.store.types.shape(ty) {
            Shape::Apply(ctor, _) if ctor == store.predefined.variant => store
                .tags(ty)
                .into_iter()
                .flat_map(|bounds| bounds.tags)
                .flat_map(|tag| tag.payloads)
                .collect(),
            Shape::Apply(ctor, &[_, body]) if store.predefined.universals.is_binder(ctor) => {
                SmallVec::from_slice(&[body])
            }
            Shape::Apply(ctor, _) if ctor == store.predefined.package => store
                .package(ty)
                .into_iter()
                .flat_map(|package| package.constraints)
                .map(|(_, ty)| ty)
                .collect(),
            Shape::Apply(ctor, args) => {
                let named = store.opens(ctor).map_or(ctor, |(owner, _)| owner);
                args[..store.types.written_arity(named)].into()
            }
            _ => SmallVec::new(),
        }
    }

    /// Finds the parts that need an alias. Call it on every type before printing the first.
    pub fn prepare(&mut self, ty: Type) {
        if self.store.types.tree_size(ty) <= SMALL && self.is_plain(ty) {
            return;
        }
        let before = self.visits.len();
        let size = self.visit(ty, &mut HashMap::new());
        if std::mem::take(&mut self.met_cycle) {
            let mut roots = vec![ty];
            let mut open = HashMap::new();
            while let Some(root) = roots.pop() {
                self.cut_cycles(root, true, &mut open, &mut roots);
            }
        }
        if self.met_quantifier {
            // An alias cannot be used across quantifiers, so a huge type can only be cut short.
            self.budget = self.budget.min(50 * HUGE as usize);
        } else if size > HUGE
            && size as usize > 8 * (self.visits.len() - before)
            && self.names.in_signature
        {
            let shared = self.visits.iter().filter(|(_, visit)| visit.count > 1);
            self.aliased.extend(shared.map(|(&part, _)| part));
        }
    }

    /// Adds an alias to each cycle that still has none. The search stops at an alias, and starts
    /// afresh from there.
    fn cut_cycles(
        &mut self,
        ty: Type,
        is_root: bool,
        open: &mut HashMap<Type, bool>,
        roots: &mut Vec<Type>,
    ) {
        let View {
            shown: view,
            identity,
        } = self.view(ty);
        match open.get(&identity) {
            Some(true) => {
                self.aliased.insert(identity);
            }
            Some(false) => {}
            None if !is_root && self.aliased.contains(&identity) => roots.push(ty),
            None => {
                open.insert(identity, true);
                deep(|| {
                    self.parts(view)
                        .into_iter()
                        .for_each(|part| self.cut_cycles(part, false, open, roots))
                });
                open.insert(identity, false);
            }
        }
    }

    fn visit(&mut self, ty: Type, sizes: &mut HashMap<Type, u32>) -> u32 {
        let View {
            shown: ty,
            identity,
        } = self.view(ty);
        let parts = self.parts(ty);
        let is_open = self.store.types.sort(identity) != sigla_abbrev::Sort::TYPE;
        self.met_phantom |= self.store.is_phantom(ty);
        if parts.is_empty() && !is_open {
            return 1;
        }

        self.met_quantifier |= self
            .store
            .predefined
            .poly
            .quantifier(&self.store.types, ty)
            .is_some()
            || self
                .store
                .predefined
                .universals
                .parts(&self.store.types, ty)
                .is_some();
        let visit = self.visits.entry(identity).or_default();
        visit.count = visit.count.saturating_add(1);
        self.met_cycle |= visit.is_under_way;
        // A cycle is best closed at a hidden recursive abbreviation, whose identity is not what is
        // printed.
        if visit.is_under_way && identity != ty || visit.count > 1 && is_open {
            self.aliased.insert(identity);
            return 1;
        }
        // A second visit finds the open objects that are shared below; a third finds nothing new.
        if visit.count > 2 {
            return sizes.get(&identity).copied().unwrap_or(1);
        }
        visit.is_under_way = true;
        let size = deep(|| {
            parts.into_iter().fold(1u32, |size, part| {
                size.saturating_add(self.visit(part, sizes))
            })
        });
        self.visits
            .entry(identity)
            .and_modify(|visit| visit.is_under_way = false);
        if size > 16 {
            sizes.insert(identity, size);
        }
        size
    }
}
