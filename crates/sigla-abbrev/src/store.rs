//! Immutable, hash-consed types.

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::BuildHasher;

use elsa::FrozenVec;
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use smallvec::SmallVec;

use crate::ctor::CtorData;
use crate::exchange::Exchange;
use crate::helpers::Helpers;
use crate::labels::Labels;
use crate::owners::Owners;
use crate::{Ctor, Declaration, Error, Family, Level, Owner, Sort};

/// A table starts with room for this many, which is enough for most files.
const USUAL_TYPES: usize = 448;

/// The constructors of one family, by their indices.
type Members = HashMap<Box<[u32]>, Ctor>;

/// An immutable type of one [`Types`] table. Two are `==` exactly when they are spelt alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(u32);

impl Type {
    /// What a method that cannot fail makes of ill-formed input. No table has it.
    pub(crate) const INVALID: Type = Type(u32::MAX);
}

/// The top of a [`Type`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape<'t> {
    /// A parameter of the enclosing definition or scheme.
    Param(usize),
    /// A variable with an identity of its own, as a solution has them.
    Var(u32),
    /// A constructor and its arguments.
    Apply(Ctor, &'t [Type]),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Top {
    Param(u32, Sort),
    Var(u32, Sort, Owner),
    Apply(Ctor),
}

struct TypeData {
    top: Top,
    args: SmallVec<[Type; 4]>,
    params: u32,
    scope: Level,
    size: u32,
    has_vars: bool,
}

/// An invalid type is read as a variable of a sort that nothing else has, so every check refuses it.
impl Default for TypeData {
    fn default() -> Self {
        TypeData {
            top: Top::Var(u32::MAX, Sort::INVALID, Owner::default()),
            args: SmallVec::new(),
            params: 0,
            scope: 0,
            size: 1,
            has_vars: true,
        }
    }
}

/// Constructors, and the types built from them. It only grows, so every method takes `&self`.
///
/// A [`Type`], [`Ctor`], [`Sort`] or [`Family`] is only a number. One from another table is taken
/// for this table's own of the same number, and that is not caught. A type or constructor whose
/// number this table lacks is [invalid](Types::is_valid).
#[derive(Default)]
pub struct Types {
    pub(crate) ctors: FrozenVec<Box<CtorData>>,
    pub(crate) members: RefCell<HashMap<Family, Members>>,
    pub(crate) synonyms: RefCell<Vec<crate::ctor::Synonyms>>,
    pub(crate) ids: Cell<u32>,
    pub(crate) labels: Labels,
    pub(crate) helpers: Helpers,
    pub(crate) exchange: RefCell<Exchange>,
    pub(crate) owners: Owners,
    pub(crate) invalid_ctor: CtorData,
    invalid_type: TypeData,
    types: FrozenVec<Box<TypeData>>,
    interned: RefCell<HashTable<(Type, u32)>>,
    hasher: DefaultHashBuilder,
    /// The first parameters of the ordinary sort, which nearly every scheme uses.
    first_params: [OnceCell<Type>; 8],
}

/// Adds a number to a hash, whose upper half then depends on all so far.
fn mix(hash: u64, number: u32) -> u64 {
    (hash.rotate_left(29) ^ u64::from(number)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// The table keeps half of each hash, so growing it never reads the types.
fn spread(short: u32) -> u64 {
    u64::from(short) << 32 | u64::from(short)
}

impl Types {
    /// An empty table.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of distinct types built so far.
    pub fn count(&self) -> usize {
        self.types.len()
    }

    /// The parameter at `index`, an ordinary type.
    pub fn param(&self, index: usize) -> Type {
        self.sorted_param(index, Sort::TYPE)
    }

    /// The parameter at `index`, of any sort.
    pub fn sorted_param(&self, index: usize, sort: Sort) -> Type {
        let intern = || self.intern(Top::Param(index as u32, sort), &[]);
        match self.first_params.get(index) {
            Some(known) if sort == Sort::TYPE => *known.get_or_init(intern),
            _ => intern(),
        }
    }

    /// The variable with this identity.
    pub fn var(&self, id: u32, sort: Sort) -> Type {
        self.owned_var(Owner::default(), id, sort)
    }

    /// Like [`var`](Types::var), but different from the variables of every other owner.
    pub fn owned_var(&self, owner: Owner, id: u32, sort: Sort) -> Type {
        self.intern(Top::Var(id, sort, owner), &[])
    }

    /// Declares a primitive constructor without parameters, such as `int`, and returns its type.
    pub fn declare_constant(&self, name: &str) -> Type {
        self.generic(self.declare(Declaration::new(name, 0)))
    }

    /// Whether the table has this type. It lacks those of a larger table, whatever was made from
    /// one, and the result of an ill-sorted [substitution](Types::substitute). An invalid type is
    /// an error wherever one can be returned.
    #[inline]
    pub fn is_valid(&self, ty: Type) -> bool {
        (ty.0 as usize) < self.types.len()
    }

    /// Applies a constructor to all its arguments, which must have the right number and sorts.
    pub fn apply(&self, ctor: Ctor, args: &[Type]) -> Result<Type, Error> {
        self.check_signature(ctor, args.iter().map(|&arg| self.sort(arg)))?;
        Ok(self.rebuild(ctor, args))
    }

    /// Checks that `ctor` takes arguments of these sorts.
    #[inline]
    pub fn check_signature(
        &self,
        ctor: Ctor,
        sorts: impl ExactSizeIterator<Item = Sort>,
    ) -> Result<(), Error> {
        self.check_ctor(ctor)?;
        let expected = self.param_sorts(ctor);
        if expected.len() != sorts.len() {
            return Err(Error::Arity(ctor));
        }
        if expected.eq(sorts) {
            Ok(())
        } else {
            Err(Error::Sort(ctor))
        }
    }

    /// The constructor applied to its own parameters.
    pub fn generic(&self, ctor: Ctor) -> Type {
        let params = self
            .param_sorts(ctor)
            .enumerate()
            .map(|(index, sort)| self.sorted_param(index, sort));
        self.rebuild(ctor, &params.collect::<SmallVec<[_; 4]>>())
    }

    pub(crate) fn rebuild(&self, ctor: Ctor, args: &[Type]) -> Type {
        self.intern(Top::Apply(ctor), args)
    }

    #[inline]
    fn intern(&self, top: Top, args: &[Type]) -> Type {
        let start = match top {
            Top::Apply(ctor) => mix(0, ctor.0),
            _ => self.hasher.hash_one(top),
        };
        let short = (args.iter().fold(start, |hash, arg| mix(hash, arg.0)) >> 32) as u32;
        let same = |&(ty, hash): &(Type, u32)| {
            hash == short && self.data(ty).top == top && self.args(ty).iter().eq(args)
        };
        let known = self.interned.borrow().find(spread(short), same).copied();
        known.map_or_else(|| self.add(top, args, short), |(ty, _)| ty)
    }

    #[inline(never)]
    fn add(&self, top: Top, args: &[Type], short: u32) -> Type {
        if matches!(top, Top::Apply(ctor) if self.check_ctor(ctor).is_err())
            || !args.iter().all(|&arg| self.is_valid(arg))
        {
            return Type::INVALID;
        }
        let mut data = TypeData {
            top,
            args: match *args {
                // Most types are arrows, for which this beats a call of `memcpy`.
                [first, second] => SmallVec::from_buf_and_len([first, second, second, second], 2),
                _ => SmallVec::from_slice(args),
            },
            params: 0,
            scope: 0,
            size: 1,
            has_vars: false,
        };
        match top {
            Top::Param(index, _) => data.params = index.saturating_add(1),
            Top::Var(..) => data.has_vars = true,
            Top::Apply(ctor) => data.scope = self.scope(ctor),
        }
        for arg in args.iter().map(|&arg| self.data(arg)) {
            data.params = data.params.max(arg.params);
            data.scope = data.scope.max(arg.scope);
            data.size = data.size.saturating_add(arg.size);
            data.has_vars |= arg.has_vars;
        }
        let ty = Type(self.types.len() as u32);
        self.types.push(Box::new(data));
        let rehash = |&(_, hash): &(Type, u32)| spread(hash);
        let mut interned = self.interned.borrow_mut();
        if interned.is_empty() {
            interned.reserve(USUAL_TYPES, rehash);
        }
        interned.insert_unique(spread(short), (ty, short), rehash);
        ty
    }

    #[inline]
    fn data(&self, ty: Type) -> &TypeData {
        self.types.get(ty.0 as usize).unwrap_or_else(|| {
            std::hint::cold_path();
            &self.invalid_type
        })
    }

    /// The top of the type.
    #[inline]
    pub fn shape(&self, ty: Type) -> Shape<'_> {
        let data = self.data(ty);
        match data.top {
            Top::Param(index, _) => Shape::Param(index as usize),
            Top::Var(id, ..) => Shape::Var(id),
            Top::Apply(ctor) => Shape::Apply(ctor, &data.args),
        }
    }

    /// The arguments of the top constructor; none for a parameter or variable.
    #[inline]
    pub fn args(&self, ty: Type) -> &[Type] {
        &self.data(ty).args
    }

    /// The sort of the type.
    #[inline]
    pub fn sort(&self, ty: Type) -> Sort {
        match self.data(ty).top {
            Top::Param(_, sort) | Top::Var(_, sort, _) => sort,
            Top::Apply(ctor) => self.result_sort(ctor),
        }
    }

    /// One more than the highest parameter index in the type; 0 if it has no parameter.
    #[inline]
    pub fn params_needed(&self, ty: Type) -> usize {
        self.data(ty).params as usize
    }

    /// Whether a [`Shape::Var`] occurs in the type.
    #[inline]
    pub fn has_vars(&self, ty: Type) -> bool {
        self.data(ty).has_vars
    }

    /// The innermost scope of any constructor in the type.
    #[inline]
    pub fn type_scope(&self, ty: Type) -> Level {
        self.data(ty).scope
    }

    /// The number of nodes in the type written out as a tree, up to `u32::MAX`.
    #[inline]
    pub fn tree_size(&self, ty: Type) -> u32 {
        self.data(ty).size
    }
}
