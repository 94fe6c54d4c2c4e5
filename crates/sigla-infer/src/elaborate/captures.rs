//! Declarations are global, so one that mentions something local takes it as a further parameter: a
//! locally abstract type, or a type of a functor's parameter.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Shape, Type, components};
use sigla_systemf::Ty;

use super::Elaborator;
use crate::store::ModulePath;

/// What each constructor captures.
#[derive(Default)]
pub(super) struct Capturing {
    pub(super) known: RefCell<HashMap<Ctor, Captures>>,
    /// The constructors whose captures are being sought.
    sought: RefCell<HashSet<Ctor>>,
}

/// A local type or constructor.
#[derive(Clone, Copy)]
pub(super) struct Capture {
    pub ctor: Ctor,
    /// What it is in System F.
    pub ty: Ty,
}

pub(super) type Captures = Rc<[Capture]>;

/// A declaration, and what it mentions directly.
struct Node {
    ctor: Ctor,
    own: Vec<Capture>,
}

impl Elaborator<'_> {
    /// Finds the captures of all the declarations that this one leads to, each cycle at once.
    pub(super) fn captured(&self, root: Ctor) -> Captures {
        if !self.captures.sought.borrow_mut().insert(root) {
            // Only the types of recursive modules lead back here, through a functor or a package.
            return Rc::clone(self.captures.known.borrow_mut().entry(root).or_default());
        }
        let captures = self
            .known_captures(root)
            .unwrap_or_else(|| self.search_captures(root));
        self.captures.sought.borrow_mut().remove(&root);
        captures
    }

    fn search_captures(&self, root: Ctor) -> Captures {
        let mut nodes = vec![Node {
            ctor: root,
            own: Vec::new(),
        }];
        let mut numbers = HashMap::new();
        numbers.insert(root, 0);
        let mut successors: Vec<Vec<usize>> = Vec::new();
        while let Some(&Node { ctor, .. }) = nodes.get(successors.len()) {
            let mut next = Vec::new();
            let mut own = Vec::new();
            for inner in self.mentioned(ctor) {
                if let Some(known) = self.known_captures(inner) {
                    own.extend(known.iter());
                    continue;
                }
                next.push(*numbers.entry(inner).or_insert_with(|| {
                    nodes.push(Node {
                        ctor: inner,
                        own: Vec::new(),
                    });
                    nodes.len() - 1
                }));
            }
            nodes[successors.len()].own = own;
            successors.push(next);
        }
        let mut known = self.captures.known.borrow_mut();
        for cycle in components(&successors) {
            let mut all = Vec::new();
            for &member in &cycle {
                all.extend(&nodes[member].own);
                let below = successors[member]
                    .iter()
                    .filter_map(|&next| known.get(&nodes[next].ctor));
                all.extend(below.flat_map(|captures| captures.iter().copied()));
            }
            let mut seen = HashSet::new();
            all.retain(|capture: &Capture| seen.insert(capture.ty));
            let all: Captures = all.into();
            for member in cycle {
                known
                    .entry(nodes[member].ctor)
                    .or_insert_with(|| Rc::clone(&all));
            }
        }
        Rc::clone(&known[&root])
    }

    /// What mentioning a constructor captures, unless that takes looking into its declaration.
    fn known_captures(&self, ctor: Ctor) -> Option<Captures> {
        let (store, types) = (self.store, &self.store.types);
        if let Some(known) = self.captures.known.borrow().get(&ctor) {
            return Some(Rc::clone(known));
        }
        let itself = match store.decl(ctor) {
            None if types.is_anonymous(ctor) => return None,
            None if types.arity(ctor) > 0
                || store.predefined.poly.is_variable(types, ctor)
                || store.predefined.universals.is_variable(types, ctor) =>
            {
                None
            }
            Some(_) if let Some(named) = store.signature_of(ctor) => {
                let halves = [self.named_kind(named), self.named_values(named)];
                let free = self.types().free_variables(&halves).into_iter();
                return Some(
                    free.map(|var| Capture {
                        ctor,
                        ty: self.types().var(var),
                    })
                    .collect(),
                );
            }
            None => self
                .lowered
                .closed
                .borrow()
                .get(&types.generic(ctor))
                .copied(),
            Some(_) if store.predefined.named.contains(&ctor) => None,
            Some(decl)
                if store.is_foreign(ctor)
                    && decl.home.is_some_and(|home| {
                        matches!(store.root_path(home), ModulePath::Unit(_))
                    }) =>
            {
                None
            }
            Some(_) => Some(self.selection(ctor)?),
        };
        let open = itself.filter(|&ty| !self.types().is_closed(ty));
        Some(open.map(|ty| Capture { ctor, ty }).into_iter().collect())
    }

    /// The constructors in the System F declaration of this one.
    fn mentioned(&self, ctor: Ctor) -> Vec<Ctor> {
        let types = &self.store.types;
        if let Some(hidden) = self.hidden_behind(ctor) {
            return vec![hidden];
        }
        let mut pending: Vec<Type> = match self.stands_for(ctor) {
            Some(body) => vec![body],
            None => self.component_types(ctor),
        };
        let mut seen = HashSet::new();
        let mut found = Vec::new();
        while let Some(ty) = pending.pop() {
            if let Shape::Apply(inner, args) = types.shape(ty)
                && seen.insert(ty)
            {
                found.push(inner);
                let kept = (self.dropped_params(inner)..args.len()).rev();
                pending.extend(
                    kept.filter(|&index| !self.is_arbitrary(inner, index, args[index]))
                        .map(|index| self.with_bounds(inner, args, index)),
                );
            }
        }
        found
    }
}
