//! Hash-consed types. Bound variables are de Bruijn indices, so types that differ only in their
//! names are one.

mod forms;
mod modules;
mod substitution;

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use smallvec::SmallVec;

pub use self::forms::Extent;
pub(crate) use self::modules::Member;
pub use self::modules::Sort;
pub(crate) use self::substitution::Step;
use crate::{Con, Name, Variance};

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
    /// The body, then the kind that its variable ranges over.
    ForallOf,
    /// The type of a module's values: one for each [label](TypeTable::labels).
    Module(u32),
    /// A function on types: its body, then the kind of its variable.
    Lambda,
    /// A function on types, and its argument.
    Apply,
    /// The types of a module: a component for each [label](TypeTable::labels).
    Structure(u32),
    /// The component of this name in a structure.
    Select(Name),
    /// One of the simplest kinds.
    Sort(Sort),
    /// The kind of the types with certain [constructors or fields](TypeTable::description).
    Data(u32),
    /// The kind of functions: that of the result, then that of the variable, which it may mention.
    Operator(Variance),
    /// The kind of structures: a kind for each [label](TypeTable::labels). They may mention one
    /// variable, which is the structure itself.
    Signature(u32),
    /// A polymorphic variant, whose one part is a row of tags.
    Variant,
    /// A row of tags: a [`Tag`](TyKind::Tag) for each [label](TypeTable::labels), then a tail unless
    /// it is exact. A tail that is itself a row of tags must refine it, and then stands for it.
    Tags(Extent, u32),
    /// What a row says of one tag: the types that its payload has, all at once.
    Tag {
        /// Whether values can be built with it. Otherwise they only may have it.
        is_present: bool,
        /// Whether it has no payload.
        is_bare: bool,
    },
    /// A package: the type of its contents, then the kind of the type that it hides.
    Exists,
    /// Two types that are equal, then the type of a value that comes with that knowledge.
    Given,
    /// A class: the type of self, a row of its instance variables, and a row of all its methods.
    Class,
    /// A field of one of those rows, around its type.
    Slot {
        /// Whether it can be assigned.
        mutable: bool,
        /// Whether a subclass has yet to define it.
        is_virtual: bool,
    },
}

impl TyKind {
    /// Whether the part at `index` is under a variable that this form binds.
    #[inline]
    pub(crate) fn binds(self, index: usize) -> bool {
        match self {
            TyKind::Forall
            | TyKind::ForallOf
            | TyKind::Lambda
            | TyKind::Operator(_)
            | TyKind::Exists => index == 0,
            TyKind::Signature(_) => true,
            _ => false,
        }
    }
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
    members: Vec<Box<[Member]>>,
    member_ids: HashMap<Box<[Member]>, u32>,
    pub(crate) var_count: u32,
    var_kinds: HashMap<TyVar, Ty>,
    /// Whether any type so far is a row or holds one.
    pub(crate) has_rows: bool,
    /// Whether any has a form that version 1 of the text lacks.
    pub(crate) has_modules: bool,
    /// Whether any has a form that version 2 lacks.
    pub(crate) has_further_forms: bool,
    /// Whether any hides a type, holds an equation, or claims what follows from one.
    pub(crate) has_packages: bool,
}

impl TypeTable {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// About how much room the table takes, in types of a usual width.
    pub(crate) fn weight(&self) -> usize {
        self.entries.len().max(self.args.len() / 4)
    }

    pub(crate) fn make(&mut self, kind: TyKind, args: &[Ty]) -> Ty {
        let spread = |short: u32| u64::from(short) << 32 | u64::from(short);
        let mix = |hash: u64, arg: &Ty| {
            (hash.rotate_left(29) ^ u64::from(arg.0)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let start = if kind == TyKind::Arrow {
            1
        } else {
            self.hasher.hash_one(kind)
        };
        let short = (args.iter().fold(start, mix) >> 32) as u32;
        let same = |&(ty, hash): &(Ty, u32)| {
            hash == short && self.kind(ty) == kind && self.args(ty).iter().eq(args)
        };
        if let Some(&(ty, _)) = self.interned.find(spread(short), same) {
            return ty;
        }
        self.note_form(kind);
        let entry = self.entry(kind, args);
        let ty = Ty(self.entries.len() as u32);
        self.entries.push(entry);
        self.args.extend(args);
        self.interned
            .insert_unique(spread(short), (ty, short), |&(_, hash)| spread(hash));
        ty
    }

    /// What is known of a new type from its parts, which are about to be stored.
    #[inline]
    fn entry(&self, kind: TyKind, args: &[Ty]) -> Entry {
        let mut entry = Entry {
            kind,
            start: self.args.len() as u32,
            count: args.len() as u32,
            loose: 0,
            vars: VarRange::EMPTY,
            size: 1,
        };
        match kind {
            TyKind::Var(var) => entry.vars = VarRange::of(var),
            TyKind::Bound(index) => entry.loose = index + 1,
            _ => {}
        }
        for (index, arg) in args.iter().enumerate() {
            let arg = &self.entries[arg.0 as usize];
            let loose = arg.loose.saturating_sub(u32::from(kind.binds(index)));
            entry.loose = entry.loose.max(loose);
            entry.vars = entry.vars.join(arg.vars);
            entry.size = entry.size.saturating_add(arg.size);
        }
        entry
    }

    /// Notes which families of forms the table holds, so that the others cost nothing.
    #[inline]
    fn note_form(&mut self, kind: TyKind) {
        match kind {
            TyKind::Row(_) | TyKind::Con(Con::OBJECT | Con::EMPTY_ROW) => self.has_rows = true,
            TyKind::Var(_)
            | TyKind::Bound(_)
            | TyKind::Con(_)
            | TyKind::Arrow
            | TyKind::Tuple
            | TyKind::Forall => {}
            _ => {
                self.has_modules = true;
                self.has_further_forms |= matches!(
                    kind,
                    TyKind::Variant
                        | TyKind::Tags(..)
                        | TyKind::Tag { .. }
                        | TyKind::Exists
                        | TyKind::Given
                        | TyKind::Class
                        | TyKind::Slot { .. }
                        | TyKind::Sort(Sort::Injective)
                );
                self.has_rows |= matches!(kind, TyKind::Sort(Sort::Row) | TyKind::Tags(..));
                self.has_packages |= matches!(
                    kind,
                    TyKind::Exists | TyKind::Given | TyKind::Sort(Sort::Injective)
                );
            }
        }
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

    /// The labels of a row, a module, a structure or a signature; none for any other type.
    pub fn labels(&self, ty: Ty) -> &[Name] {
        match self.kind(ty) {
            TyKind::Row(id)
            | TyKind::Tags(_, id)
            | TyKind::Module(id)
            | TyKind::Structure(id)
            | TyKind::Signature(id) => &self.labels[id as usize],
            _ => &[],
        }
    }

    /// The part of a type that has this label.
    pub(crate) fn labelled(&self, ty: Ty, label: Name) -> Option<Ty> {
        let position = self.labels(ty).binary_search(&label).ok()?;
        Some(self.args(ty)[position])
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

    /// Whether no variable is free in the type.
    pub fn is_closed(&self, ty: Ty) -> bool {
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
    pub fn row(&mut self, fields: Vec<(Name, Ty)>, tail: Ty) -> Ty {
        if fields.is_empty() {
            return tail;
        }
        let (labels, mut args) = self.sort_fields(fields);
        args.push(tail);
        self.make(TyKind::Row(labels), &args)
    }

    /// The number for the labels of some fields, and their types in the order of those.
    pub(crate) fn sort_fields(&mut self, mut fields: Vec<(Name, Ty)>) -> (u32, Vec<Ty>) {
        fields.sort_by_key(|&(label, _)| label);
        let (labels, args): (Vec<Name>, Vec<Ty>) = fields.into_iter().unzip();
        let id = *self
            .label_ids
            .entry(labels.into())
            .or_insert_with_key(|labels| {
                self.labels.push(labels.clone());
                self.labels.len() as u32 - 1
            });
        (id, args)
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
