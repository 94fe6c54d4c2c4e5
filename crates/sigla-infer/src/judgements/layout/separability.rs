//! An array of floats is laid out in its own way, and its first element decides. So every type must be
//! *separable*: all its values are floats, or none is. An unboxed existential could break that
//! (Colin, Lepigre and Scherer, *Unboxing Mutually Recursive Type Definitions in OCaml*).

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Shape, Type, deep};

use crate::judgements::Judge;
use crate::store::{Immediacy, Repr, Store, TypeDecl};

/// What is asked of a type.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Need {
    #[default]
    Nothing,
    Separable,
    /// So must all its parts be.
    Deep,
}

/// What each constructor needs of its arguments: a least fixed point.
struct Needs<'n> {
    store: &'n Store<'n>,
    known: HashMap<Ctor, Vec<Need>>,
    visited: HashSet<Ctor>,
    has_changed: bool,
}

impl Judge<'_> {
    /// Whether a type is separable, given that its arguments are.
    pub(in crate::judgements) fn is_separable(&self, decl: &TypeDecl) -> bool {
        if !decl.layout.is_unboxed || decl.constructors().iter().all(|only| only.result.is_none()) {
            return true;
        }
        let mut needs = Needs {
            store: self.store,
            known: HashMap::new(),
            visited: HashSet::new(),
            has_changed: false,
        };
        loop {
            let (_, is_separable) = needs.of_unboxed(decl);
            if !std::mem::take(&mut needs.has_changed) {
                return is_separable;
            }
            needs.visited.clear();
        }
    }
}

impl Needs<'_> {
    /// What makes `ty` separable, by variable.
    fn of_variables(&mut self, ty: Type) -> HashMap<Type, Need> {
        let (store, types) = (self.store, &self.store.types);
        let mut found = HashMap::<Type, Need>::new();
        let mut seen = HashSet::new();
        let mut pending = vec![(ty, Need::Separable)];
        while let Some((ty, need)) = pending.pop() {
            if need == Need::Nothing || types.params_needed(ty) == 0 || !seen.insert((ty, need)) {
                continue;
            }
            match types.shape(ty) {
                Shape::Apply(_, args) if need == Need::Deep => {
                    pending.extend(args.iter().map(|&arg| (arg, need)))
                }
                Shape::Apply(ctor, args) if store.decl(ctor).is_some() => {
                    pending.extend(args.iter().copied().zip(deep(|| self.of_params(ctor))));
                }
                Shape::Apply(..) => {}
                _ => {
                    let known = found.entry(ty).or_default();
                    *known = need.max(*known);
                }
            }
        }
        found
    }

    fn of_params(&mut self, ctor: Ctor) -> Vec<Need> {
        if self.visited.insert(ctor)
            && let Some(decl) = self.store.decl(ctor)
        {
            let params = self.compute(decl);
            self.has_changed |= self.known.insert(ctor, params.clone()).as_ref() != Some(&params);
        }
        self.known.get(&ctor).cloned().unwrap_or_default()
    }

    fn compute(&mut self, decl: &TypeDecl) -> Vec<Need> {
        match (&decl.repr, decl.manifest) {
            (Repr::Abstract, Some(manifest)) => self.through(decl.shape, manifest).0,
            (Repr::Abstract, None)
                if decl.place().is_some() && decl.layout.immediacy == Immediacy::Unknown =>
            {
                vec![Need::Deep; self.store.types.args(decl.shape).len()]
            }
            _ if decl.layout.is_unboxed => self.of_unboxed(decl).0,
            _ => Vec::new(),
        }
    }

    fn of_unboxed(&mut self, decl: &TypeDecl) -> (Vec<Need>, bool) {
        match (decl.constructors(), decl.fields()) {
            ([only], _) if let Some(payload) = only.payload => {
                self.through(only.result.unwrap_or(decl.shape), payload)
            }
            (_, [only]) => self.through(decl.shape, only.ty),
            _ => (Vec::new(), true),
        }
    }

    /// What a type that is laid out as `body` needs of its arguments, and whether that is enough.
    fn through(&mut self, shape: Type, body: Type) -> (Vec<Need>, bool) {
        let types = &self.store.types;
        let mut left = self.of_variables(body);
        let mut params = Vec::new();
        for &arg in types.args(shape) {
            let needs = types
                .params_in(arg)
                .into_iter()
                .filter_map(|variable| left.remove(&variable));
            params.push(match (needs.max(), types.shape(arg)) {
                (Some(_), Shape::Apply(..)) => Need::Deep,
                (need, _) => need.unwrap_or_default(),
            });
        }
        (params, left.is_empty())
    }
}
