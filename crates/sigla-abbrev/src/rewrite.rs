//! Substitution, expansion and traversal, each linear in the graph of a type.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::{Class, Ctor, Level, Shape, Type, Types, deep};

/// Up to this tree size, walking a type costs less than remembering what was seen.
const SMALL: u32 = 24;

impl Types {
    /// Rebuilds `ty` from the top down. Where `replace` answers, its answer stands for the whole
    /// subterm. If an argument is replaced by one of another sort, the result is
    /// [invalid](Types::is_valid).
    pub fn rewrite(&self, ty: Type, replace: &mut impl FnMut(Type) -> Option<Type>) -> Type {
        deep(|| self.rewrite_shared(ty, replace, &mut HashMap::new()))
    }

    fn rewrite_shared(
        &self,
        ty: Type,
        replace: &mut impl FnMut(Type) -> Option<Type>,
        done: &mut HashMap<Type, Type>,
    ) -> Type {
        let large = self.tree_size(ty) > SMALL;
        if large && let Some(&result) = done.get(&ty) {
            return result;
        }
        let result = replace(ty).unwrap_or_else(|| match self.shape(ty) {
            Shape::Apply(ctor, args) if !args.is_empty() => {
                let mut new = SmallVec::<[_; 4]>::new();
                for &arg in args {
                    new.push(match large {
                        true => deep(|| self.rewrite_shared(arg, replace, done)),
                        false => self.rewrite_shared(arg, replace, done),
                    });
                }
                if new.iter().eq(args) {
                    ty
                } else {
                    self.apply(ctor, &new).unwrap_or(Type::INVALID)
                }
            }
            _ => ty,
        });
        if large {
            done.insert(ty, result);
        }
        result
    }

    /// Replaces each parameter by the argument at its index. Parameters beyond `args` stay. If an
    /// argument has not the sort of its parameter, the result is [invalid](Types::is_valid).
    pub fn substitute(&self, ty: Type, args: &[Type]) -> Type {
        self.rewrite(ty, &mut |part| match self.shape(part) {
            Shape::Param(index) => match args.get(index) {
                Some(&arg) if self.sort(arg) != self.sort(part) => Some(Type::INVALID),
                arg => arg.copied(),
            },
            _ => (self.params_needed(part) == 0).then_some(part),
        })
    }

    /// Expands the abbreviation at the top by one step, if there is one.
    pub fn expand(&self, ty: Type) -> Option<Type> {
        let Shape::Apply(ctor, args) = self.shape(ty) else {
            return None;
        };
        Some(self.substitute(self.body(ctor)?, args))
    }

    /// Like [`expand`](Self::expand), but a degenerate abbreviation gives its argument at once.
    /// Step by step, a tower of N such abbreviations can take 2^N steps.
    pub fn expand_reduced(&self, ty: Type) -> Option<Type> {
        if let Shape::Apply(ctor, args) = self.shape(ty)
            && let Class::Degenerate(index) = self.class(ctor)
        {
            return Some(args[index]);
        }
        self.expand(ty)
    }

    /// Expands until no abbreviation is at the top.
    pub fn expand_head(&self, mut ty: Type) -> Type {
        while let Shape::Apply(ctor, args) = self.shape(ty)
            && let Some(body) = self.reduced_body(ctor)
        {
            ty = self.substitute(body, args);
        }
        ty
    }

    /// Calls `visit` on `ty` and, wherever it returns true, on the arguments, from left to right.
    /// Large shared parts are visited once.
    pub fn walk(&self, ty: Type, mut visit: impl FnMut(Type) -> bool) {
        if self.tree_size(ty) <= SMALL {
            return self.walk_tree(ty, &mut visit);
        }
        let mut seen = HashSet::new();
        let mut pending: SmallVec<[Type; 16]> = SmallVec::from_slice(&[ty]);
        while let Some(part) = pending.pop() {
            if (self.tree_size(part) <= SMALL || seen.insert(part)) && visit(part) {
                pending.extend(self.args(part).iter().rev().copied());
            }
        }
    }

    fn walk_tree(&self, ty: Type, visit: &mut impl FnMut(Type) -> bool) {
        if visit(ty) {
            for &arg in self.args(ty) {
                self.walk_tree(arg, visit);
            }
        }
    }

    /// The parameters that occur in `ty`, in order of first occurrence.
    pub fn params_in(&self, ty: Type) -> Vec<Type> {
        let mut seen = HashSet::new();
        let mut params = Vec::new();
        let is_small = self.tree_size(ty) <= 4 * SMALL;
        self.walk(ty, |part| {
            let mut is_new = || match is_small {
                true => !params.contains(&part),
                false => seen.insert(part),
            };
            if matches!(self.shape(part), Shape::Param(_)) && is_new() {
                params.push(part);
            }
            self.params_needed(part) > 0
        });
        params
    }

    /// The parameters of `ty` by their index, which tells their sorts; `None` for one that does not
    /// occur.
    pub fn params_of(&self, ty: Type) -> Vec<Option<Type>> {
        let mut params = vec![None; self.params_needed(ty)];
        self.walk(ty, |part| {
            if let Shape::Param(index) = self.shape(part) {
                params[index] = Some(part);
            }
            self.params_needed(part) > 0
        });
        params
    }

    /// A primitive constructor in the full expansion of `ty` that is not in scope at `level`.
    pub fn escaping(&self, ty: Type, level: Level) -> Option<Ctor> {
        let mut seen = HashSet::new();
        let mut pending = vec![ty];
        while let Some(part) = pending.pop() {
            let Shape::Apply(ctor, args) = self.shape(part) else {
                continue;
            };
            if self.type_scope(part) <= level || !seen.insert(part) {
                continue;
            }
            match self.body(ctor) {
                Some(body) => pending.push(body),
                None if self.scope(ctor) > level => return Some(ctor),
                None => {}
            }
            pending.extend(
                args.iter()
                    .zip(self.usages(ctor))
                    .filter(|(_, u)| !u.is_phantom())
                    .map(|(&arg, _)| arg),
            );
        }
        None
    }
}
