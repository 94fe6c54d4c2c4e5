//! Hash-consed types. Bound variables are de Bruijn indices, so types that differ only in their
//! names are one.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use smallvec::SmallVec;

use crate::{Binder, Con, Name, deep};

/// A type of one [`TypeTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty(pub(crate) u32);

/// A type variable that a term or a declaration binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TyVar(pub(crate) u32);

/// The top of a type. Its parts are [`TypeTable::args`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TyKind {
    /// A free variable.
    Var(TyVar),
    /// The variable of an enclosing `Forall`, counting outwards from 0.
    Bound(u32),
    /// A declared constructor, with its arguments.
    Con(Con),
    /// A parameter and a result.
    Arrow,
    /// Two or more components.
    Tuple,
    /// The body, then the lower bound of the variable if it has one.
    Forall,
    /// Fields, then a tail. The number identifies its [labels](TypeTable::labels).
    Row(u32),
}

#[derive(Clone, Copy)]
struct Entry {
    kind: TyKind,
    start: u32,
    count: u32,
    /// One more than the highest index that is not bound within.
    loose: u32,
    /// Every free variable is in it.
    vars: VarRange,
    size: u32,
}

pub(crate) type Tys = SmallVec<[Ty; 4]>;

/// Up to this tree size, walking a type costs less than remembering what was seen.
pub(crate) const SMALL: u32 = 16;

/// The types of a program.
#[derive(Clone, Default)]
pub struct TypeTable {
    entries: Vec<Entry>,
    args: Vec<Ty>,
    interned: HashTable<(Ty, u32)>,
    hasher: DefaultHashBuilder,
    labels: Vec<Box<[Name]>>,
    label_ids: HashMap<Box<[Name]>, u32>,
    pub(crate) var_count: u32,
}

impl TypeTable {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn make(&mut self, kind: TyKind, args: &[Ty]) -> Ty {
        let spread = |short: u32| u64::from(short) << 32 | u64::from(short);
        let short = self.hasher.hash_one((kind, args)) as u32;
        let same = |&(ty, hash): &(Ty, u32)| {
            hash == short && self.kind(ty) == kind && self.args(ty) == args
        };
        if let Some(&(ty, _)) = self.interned.find(spread(short), same) {
            return ty;
        }
        let start = self.args.len() as u32;
        let count = args.len() as u32;
        let mut entry = Entry {
            kind,
            start,
            count,
            loose: 0,
            vars: VarRange::EMPTY,
            size: 1,
        };
        match kind {
            TyKind::Var(var) => entry.vars = VarRange::of(var),
            TyKind::Bound(index) => entry.loose = index + 1,
            _ => {}
        }
        for (index, arg) in args
            .iter()
            .map(|arg| &self.entries[arg.0 as usize])
            .enumerate()
        {
            entry.loose = entry.loose.max(
                arg.loose
                    .saturating_sub(u32::from(kind == TyKind::Forall && index == 0)),
            );
            entry.vars = entry.vars.join(arg.vars);
            entry.size = entry.size.saturating_add(arg.size);
        }
        let ty = Ty(self.entries.len() as u32);
        self.entries.push(entry);
        self.args.extend_from_slice(args);
        self.interned
            .insert_unique(spread(short), (ty, short), |&(_, hash)| spread(hash));
        ty
    }

    /// The top of a type.
    #[inline]
    pub fn kind(&self, ty: Ty) -> TyKind {
        self.entries[ty.0 as usize].kind
    }

    /// The parts of a type.
    #[inline]
    pub fn args(&self, ty: Ty) -> &[Ty] {
        let entry = &self.entries[ty.0 as usize];
        &self.args[entry.start as usize..][..entry.count as usize]
    }

    /// The labels of a row's fields; none for any other type.
    pub fn labels(&self, ty: Ty) -> &[Name] {
        if let TyKind::Row(id) = self.kind(ty) {
            &self.labels[id as usize]
        } else {
            &[]
        }
    }

    pub(crate) fn size(&self, ty: Ty) -> u32 {
        self.entries[ty.0 as usize].size
    }

    /// False only if no variable from `least` to `greatest` is free in the type.
    #[inline]
    pub(crate) fn may_hold(&self, ty: Ty, range: VarRange) -> bool {
        let vars = self.entries[ty.0 as usize].vars;
        vars.least <= vars.greatest && vars.least <= range.greatest && range.least <= vars.greatest
    }

    pub(crate) fn is_closed(&self, ty: Ty) -> bool {
        !self.may_hold(ty, VarRange::ALL)
    }

    pub(crate) fn has_loose_index(&self, ty: Ty) -> bool {
        self.entries[ty.0 as usize].loose > 0
    }

    /// A variable that no type has yet.
    pub fn new_var(&mut self) -> TyVar {
        self.var_count += 1;
        TyVar(self.var_count - 1)
    }

    /// A variable as a type.
    pub fn var(&mut self, var: TyVar) -> Ty {
        self.make(TyKind::Var(var), &[])
    }

    /// A constructor applied to arguments.
    pub fn con(&mut self, con: Con, args: &[Ty]) -> Ty {
        self.make(TyKind::Con(con), args)
    }

    /// A function type.
    pub fn arrow(&mut self, param: Ty, result: Ty) -> Ty {
        self.make(TyKind::Arrow, &[param, result])
    }

    /// A product type.
    pub fn tuple(&mut self, components: &[Ty]) -> Ty {
        self.make(TyKind::Tuple, components)
    }

    /// The row with these fields, in any order, before `tail`.
    pub fn row(&mut self, mut fields: Vec<(Name, Ty)>, tail: Ty) -> Ty {
        if fields.is_empty() {
            return tail;
        }
        fields.sort_by_key(|&(label, _)| label);
        let (labels, mut args): (Vec<Name>, Vec<Ty>) = fields.into_iter().unzip();
        args.push(tail);
        let id = *self
            .label_ids
            .entry(labels.into())
            .or_insert_with_key(|labels| {
                self.labels.push(labels.clone());
                self.labels.len() as u32 - 1
            });
        self.make(TyKind::Row(id), &args)
    }

    /// Quantifies `body` over the binders, the first outermost.
    pub fn forall(&mut self, binders: &[Binder], body: Ty) -> Ty {
        if binders.is_empty() {
            return body;
        }
        let index = Positions::new(binders.iter().map(|binder| binder.var));
        let close = |table: &mut Self, ty: Ty, count: usize| {
            table.rewrite(ty, &|table, part, depth| match table.kind(part) {
                TyKind::Var(var) if let Some(at) = index.get(var).filter(|&at| at < count) => {
                    Some(table.make(TyKind::Bound(depth + (count - 1 - at) as u32), &[]))
                }
                _ => (!table.may_hold(part, index.range)).then_some(part),
            })
        };
        let mut ty = close(self, body, binders.len());
        for (position, binder) in binders.iter().enumerate().rev() {
            let parts: Tys = std::iter::once(ty)
                .chain(binder.bound.map(|bound| close(self, bound, position)))
                .collect();
            ty = self.make(TyKind::Forall, &parts);
        }
        ty
    }

    /// Fills in the variables of the quantifiers that were peeled off `body`, the outermost first.
    pub fn open(&mut self, body: Ty, args: &[Ty]) -> Ty {
        self.rewrite(body, &|table, part, depth| match table.kind(part) {
            _ if table.entries[part.0 as usize].loose <= depth => Some(part),
            TyKind::Bound(index) => args.iter().rev().nth((index - depth) as usize).copied(),
            _ => None,
        })
    }

    /// Replaces each variable by the argument at its position.
    pub fn substitute(&mut self, ty: Ty, vars: &[TyVar], args: &[Ty]) -> Ty {
        let index = Positions::new(vars.iter().copied());
        self.rewrite(ty, &|table, part, _| match table.kind(part) {
            TyKind::Var(var) => index.get(var).and_then(|at| args.get(at).copied()),
            _ => (!table.may_hold(part, index.range)).then_some(part),
        })
    }

    /// `replace` is also told the number of quantifiers passed.
    fn rewrite(&mut self, ty: Ty, replace: &impl Fn(&mut Self, Ty, u32) -> Option<Ty>) -> Ty {
        self.rewrite_at(ty, 0, replace, &mut HashMap::new())
    }

    fn rewrite_at(
        &mut self,
        ty: Ty,
        depth: u32,
        replace: &impl Fn(&mut Self, Ty, u32) -> Option<Ty>,
        done: &mut HashMap<(Ty, u32), Ty>,
    ) -> Ty {
        if let Some(result) = replace(self, ty, depth) {
            return result;
        }
        let kind = self.kind(ty);
        let large = self.size(ty) > SMALL;
        if large && let Some(&result) = done.get(&(ty, depth)) {
            return result;
        }
        let mut args = Tys::from_slice(self.args(ty));
        for (index, arg) in args.iter_mut().enumerate() {
            let depth = depth + u32::from(kind == TyKind::Forall && index == 0);
            *arg = match large {
                true => deep(|| self.rewrite_at(*arg, depth, replace, done)),
                false => self.rewrite_at(*arg, depth, replace, done),
            };
        }
        let result = if *args == *self.args(ty) {
            ty
        } else {
            self.make(kind, &args)
        };
        if large {
            done.insert((ty, depth), result);
        }
        result
    }
}

/// Where each variable stands in a list.
pub(crate) struct Positions {
    sorted: SmallVec<[(TyVar, usize); 4]>,
    pub range: VarRange,
}

impl Positions {
    pub fn new(vars: impl Iterator<Item = TyVar>) -> Self {
        let mut sorted: SmallVec<[_; 4]> = vars.zip(0..).collect();
        sorted.sort_unstable();
        let range = sorted.iter().fold(VarRange::EMPTY, |range, &(var, _)| {
            range.join(VarRange::of(var))
        });
        Positions { sorted, range }
    }

    pub fn get(&self, var: TyVar) -> Option<usize> {
        let (_, position) = self.sorted[self
            .sorted
            .binary_search_by_key(&var, |&(own, _)| own)
            .ok()?];
        Some(position)
    }
}

/// The numbers of some type variables, and of all those between them.
#[derive(Clone, Copy)]
pub(crate) struct VarRange {
    least: u32,
    greatest: u32,
}

impl VarRange {
    const EMPTY: VarRange = VarRange {
        least: u32::MAX,
        greatest: 0,
    };
    const ALL: VarRange = VarRange {
        least: 0,
        greatest: u32::MAX,
    };

    fn of(TyVar(number): TyVar) -> Self {
        VarRange {
            least: number,
            greatest: number,
        }
    }

    fn join(self, other: VarRange) -> Self {
        VarRange {
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
        }
    }
}
