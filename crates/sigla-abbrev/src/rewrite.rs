//! Substitution, expansion and traversal, each linear in the graph of a type.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::{Ctor, Error, Level, Shape, Sort, Type, Types, deep};

/// Up to this tree size, walking a type costs less than remembering what was seen.
const SMALL: u32 = 24;

/// A use of a constructor: its type, and the equations that make its arguments match its patterns.
pub type Occurrence = (Type, Vec<(Type, Type)>);

impl Types {
    /// Rebuilds `ty` from the top down. Where `replace` answers, its answer, which must have the
    /// same sort, stands for the whole subterm.
    pub fn rewrite(&self, ty: Type, replace: &mut impl FnMut(Type) -> Option<Type>) -> Type {
        self.rewrite_shared(ty, replace, &mut HashMap::new())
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
                let new: SmallVec<[_; 4]> = deep(|| {
                    args.iter()
                        .map(|&arg| self.rewrite_shared(arg, replace, done))
                        .collect()
                });
                if *new == *args {
                    ty
                } else {
                    self.rebuild(ctor, &new)
                }
            }
            _ => ty,
        });
        if large {
            done.insert(ty, result);
        }
        result
    }

    /// Replaces each parameter by the argument at its index. Parameters beyond `args` stay.
    pub fn substitute(&self, ty: Type, args: &[Type]) -> Type {
        self.rewrite(ty, &mut |part| match self.shape(part) {
            Shape::Param(index) => args.get(index).copied(),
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

    /// Requires the written arguments of `ctor` to match `patterns`, whose parameters are variables
    /// of these sorts.
    pub fn constrain(
        &self,
        ctor: Ctor,
        patterns: Vec<Type>,
        variables: Vec<Sort>,
    ) -> Result<(), Error> {
        let hidden = self.arity(ctor) - self.written_arity(ctor);
        if patterns.len() != self.written_arity(ctor) || hidden != 0 && hidden != variables.len() {
            return Err(Error::Arity(ctor));
        }
        if patterns
            .iter()
            .any(|&pattern| self.params_needed(pattern) > variables.len())
        {
            return Err(Error::Unbound(ctor));
        }
        self.ctor(ctor)
            .patterns
            .set((patterns, variables))
            .map_err(|_| Error::Redefined(ctor))
    }

    /// Applies a constructor to its written arguments. `fresh` supplies the variables of its
    /// patterns, if it has any.
    pub fn occurrence(
        &self,
        ctor: Ctor,
        args: &[Type],
        fresh: impl FnMut(Sort) -> Type,
    ) -> Result<Occurrence, Error> {
        let Some((patterns, sorts)) = self.patterns(ctor) else {
            return Ok((self.apply(ctor, args)?, Vec::new()));
        };
        let variables: Vec<Type> = sorts.iter().copied().map(fresh).collect();
        let hidden = if self.is_helper(ctor) {
            &variables[..]
        } else {
            &[]
        };
        let ty = self.apply(ctor, &[args, hidden].concat())?;
        Ok((
            ty,
            args.iter()
                .zip(patterns)
                .map(|(&arg, &p)| (arg, self.substitute(p, &variables)))
                .collect(),
        ))
    }
}
