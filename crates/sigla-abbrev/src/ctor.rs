//! The table of constructors.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use smallvec::SmallVec;

use crate::patterns::Patterns;
use crate::{
    Cycles, Definition, Error, Export, ExportedCtor, Identity, Type, Types, Usage, Variance,
};

/// A type constructor of one [`Types`] table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ctor(pub(crate) u32);

impl Ctor {
    /// Constructors are numbered from 0, in order of declaration.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A kind of type-level term: ordinary types, rows, presence flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sort(pub(crate) u32);

impl Sort {
    /// The sort of ordinary types.
    pub const TYPE: Sort = Sort(0);

    /// The sort of what is not in the table.
    pub(crate) const INVALID: Sort = Sort(u32::MAX);
}

/// An unbounded set of constructors told apart by a list of numbers, such as the rows with given
/// labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family(pub(crate) u32);

/// A depth of nested `let`s and scopes. The outermost is 0.
pub type Level = u32;

/// How a constructor behaves under expansion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// Not an abbreviation.
    Primitive,
    /// An abbreviation whose expansion starts with a primitive constructor, its head.
    Productive,
    /// An abbreviation that expands to its argument at this index.
    Degenerate(usize),
}

/// What is known of a constructor before its definition.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub(crate) name: Box<str>,
    pub(crate) sort: Sort,
    pub(crate) params: SmallVec<[Parameter; 2]>,
    scope: Level,
    pub(crate) hidden: usize,
    pub(crate) anonymous: bool,
    tentative: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub sort: Sort,
    pub usage: Cell<Usage>,
}

impl Declaration {
    /// A constructor of ordinary types with `arity` invariant parameters, in scope everywhere.
    pub fn new(name: &str, arity: usize) -> Self {
        Self::sorted(name, std::iter::repeat_n(Sort::TYPE, arity), Sort::TYPE)
    }

    /// A constructor with a signature over sorts.
    pub fn sorted(name: &str, params: impl IntoIterator<Item = Sort>, sort: Sort) -> Self {
        let params = params
            .into_iter()
            .map(|sort| Parameter {
                sort,
                usage: Cell::new(Usage::primitive(Variance::Invariant)),
            })
            .collect();
        Declaration {
            name: name.into(),
            sort,
            params,
            scope: 0,
            hidden: 0,
            anonymous: false,
            tentative: false,
        }
    }

    /// States the variance of each parameter. A definition replaces it with the one inferred.
    /// Variances beyond the last parameter are ignored.
    pub fn variances(self, variances: impl IntoIterator<Item = Variance>) -> Self {
        for (Parameter { usage, .. }, variance) in self.params.iter().zip(variances) {
            usage.set(usage.get().with_variance(variance));
        }
        self
    }

    /// Lets cycles pass through this constructor, as OCaml's do through objects.
    pub fn guard(self) -> Self {
        self.params
            .iter()
            .for_each(|param| param.usage.update(Usage::guarded));
        self
    }

    /// Makes the parameters so invariant that everything in an argument is invariant too, even what
    /// stands at a bivariant position there. OCaml treats mutable storage so.
    pub fn strict(self) -> Self {
        for param in &self.params {
            param.usage.update(Usage::strict);
        }
        self
    }

    /// Says that two applications may be equal though their arguments differ, so that a theory must
    /// compare them.
    pub fn indecomposable(self) -> Self {
        self.params
            .iter()
            .for_each(|param| param.usage.update(Usage::indecomposable));
        self
    }

    /// Keeps the constructor out of the types of variables older than `level`.
    pub fn scope(mut self, level: Level) -> Self {
        self.scope = level;
        self
    }

    /// Makes this the helper of a deconstructive abbreviation, by adding one hidden parameter for
    /// each variable of its patterns. The body uses only those; the written parameters stay, as
    /// phantoms, to be printed.
    pub fn helper(mut self, variables: impl IntoIterator<Item = Sort>) -> Self {
        let written = self.params.len();
        self.params
            .extend(Self::sorted("", variables, self.sort).params);
        self.hidden = self.params.len() - written;
        self.guard_hidden();
        self
    }

    /// Each hidden argument of a primitive constructor is part of a written one, which tells
    /// whether a cycle through it passes a guard.
    pub(crate) fn guard_hidden(&self) {
        for param in &self.params[self.params.len() - self.hidden..] {
            param.usage.update(Usage::guarded);
        }
    }

    /// Marks an abbreviation that nobody wrote, such as the knot of a cyclic type. Print its body
    /// in its place.
    pub fn anonymous(mut self) -> Self {
        self.anonymous = true;
        self
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Body {
    pub written: Type,
    /// Without the degenerate abbreviations at its top.
    pub reduced: Type,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expansion {
    /// An imported abbreviation has none until it is first asked for.
    pub body: Option<Body>,
    pub class: Class,
    pub head: Ctor,
    pub rank: u32,
    pub recursive: bool,
}

pub(crate) struct CtorData {
    pub declaration: Declaration,
    pub expansion: Cell<Option<Expansion>>,
    pub patterns: OnceCell<Box<Patterns>>,
    pub member: Option<(Family, Box<[u32]>)>,
    /// Few constructors are ever seen by another table, so this takes little room in the others.
    pub abroad: OnceCell<Box<Abroad>>,
}

impl CtorData {
    fn new(declaration: Declaration, member: Option<(Family, Box<[u32]>)>) -> Self {
        CtorData {
            declaration,
            expansion: Cell::new(None),
            patterns: OnceCell::new(),
            member,
            abroad: OnceCell::new(),
        }
    }
}

/// What is read in place of a constructor that the table lacks. It is never changed.
impl Default for CtorData {
    fn default() -> Self {
        CtorData::new(Declaration::sorted("<invalid>", [], Sort::INVALID), None)
    }
}

/// How other tables know a constructor.
pub(crate) struct Abroad {
    pub identity: Identity,
    pub origin: Option<(Arc<Export>, ExportedCtor)>,
}

impl Types {
    /// Adds a constructor. It is primitive until [`Types::define`] says otherwise.
    pub fn declare(&self, declaration: Declaration) -> Ctor {
        self.push_ctor(declaration, None)
    }

    /// Adds a primitive constructor with the signature and variance of `model`.
    pub fn declare_like(&self, model: Ctor, scope: Level) -> Ctor {
        let declaration = self.ctor(model).declaration.clone().scope(scope);
        declaration
            .params
            .iter()
            .for_each(|param| param.usage.update(Usage::made_primitive));
        declaration.guard_hidden();
        self.declare(declaration)
    }

    /// Adds an abbreviation of the primitive `model` for types that a client only guesses, as it
    /// does when it applies a function of unknown type.
    ///
    /// A solver unifies the two at no cost, and can tell whether the guess has met the real thing.
    /// Schemes and decoded types have `model` in its place.
    pub fn declare_tentative(&self, model: Ctor) -> Result<Ctor, Error> {
        self.check_ctor(model)?;
        if self.class(model) != Class::Primitive || self.is_helper(model) {
            return Err(Error::Redefined(model));
        }
        let ctor = self.declare(Declaration {
            tentative: true,
            ..self.ctor(model).declaration.clone()
        });
        let body = Definition::Abbreviation(self.generic(model));
        self.define(&[(ctor, body)], Cycles::All)?;
        Ok(ctor)
    }

    /// Whether `ctor` comes from [`declare_tentative`](Types::declare_tentative).
    #[inline]
    pub fn is_tentative(&self, ctor: Ctor) -> bool {
        self.ctor(ctor).declaration.tentative
    }

    fn push_ctor(&self, declaration: Declaration, member: Option<(Family, Box<[u32]>)>) -> Ctor {
        self.ctors
            .push(Box::new(CtorData::new(declaration, member)));
        Ctor(self.ctors.len() as u32 - 1)
    }

    /// Adds a sort.
    pub fn new_sort(&self) -> Sort {
        Sort(self.next_id())
    }

    /// Adds a family of constructors.
    pub fn new_family(&self) -> Family {
        Family(self.next_id())
    }

    fn next_id(&self) -> u32 {
        self.ids.update(|last| last + 1);
        self.ids.get()
    }

    /// The member of `family` with these indices, declared on first request.
    pub fn member(
        &self,
        family: Family,
        indices: &[u32],
        declare: impl FnOnce() -> Declaration,
    ) -> Ctor {
        let known = self
            .members
            .borrow()
            .get(&family)
            .and_then(|members| members.get(indices).copied());
        known.unwrap_or_else(|| {
            let ctor = self.push_ctor(declare(), Some((family, indices.into())));
            self.members
                .borrow_mut()
                .entry(family)
                .or_default()
                .insert(indices.into(), ctor);
            self.define_if_synonym(ctor, family, indices);
            ctor
        })
    }

    /// From now on, each new member of `family` whose first index is `first` is an abbreviation of
    /// `model`, which must have its signature. That holds in this table only: another that imports
    /// such a member keeps the two apart.
    pub fn identify_members(&self, family: Family, first: u32, model: Ctor) {
        self.synonyms.borrow_mut().push(Synonyms {
            family,
            first,
            model,
        });
    }

    fn define_if_synonym(&self, member: Ctor, family: Family, indices: &[u32]) {
        let is_own =
            |each: &&Synonyms| each.family == family && indices.first() == Some(&each.first);
        let found = self.synonyms.borrow().iter().find(is_own).copied();
        if let Some(Synonyms { model, .. }) = found
            && self.check_ctor(model).is_ok()
        {
            // With another signature than the model's, it stays primitive.
            let body = Definition::Abbreviation(self.generic(model));
            _ = self.define(&[(member, body)], Cycles::All);
        }
    }

    /// The indices of `ctor`, if it belongs to `family`.
    pub fn indices(&self, family: Family, ctor: Ctor) -> Option<&[u32]> {
        let (own, indices) = self.ctor(ctor).member.as_ref()?;
        (*own == family).then_some(indices)
    }

    #[inline]
    pub(crate) fn ctor(&self, ctor: Ctor) -> &CtorData {
        self.ctors.get(ctor.index()).unwrap_or_else(|| {
            std::hint::cold_path();
            &self.invalid_ctor
        })
    }

    #[inline]
    pub(crate) fn check_ctor(&self, ctor: Ctor) -> Result<(), Error> {
        if ctor.index() < self.ctors.len() {
            Ok(())
        } else {
            Err(Error::Invalid)
        }
    }

    /// The declared name.
    pub fn name(&self, ctor: Ctor) -> &str {
        &self.ctor(ctor).declaration.name
    }

    /// The number of parameters, hidden ones included.
    #[inline]
    pub fn arity(&self, ctor: Ctor) -> usize {
        self.ctor(ctor).declaration.params.len()
    }

    /// The number of parameters that a programmer writes. They come first.
    pub fn written_arity(&self, ctor: Ctor) -> usize {
        self.arity(ctor) - self.ctor(ctor).declaration.hidden
    }

    /// Whether `ctor` is the helper of a deconstructive abbreviation.
    pub fn is_helper(&self, ctor: Ctor) -> bool {
        self.ctor(ctor).declaration.hidden > 0
    }

    /// Whether `ctor` was declared [anonymous](Declaration::anonymous).
    pub fn is_anonymous(&self, ctor: Ctor) -> bool {
        self.ctor(ctor).declaration.anonymous
    }

    /// The sort of the constructor's applications.
    #[inline]
    pub fn result_sort(&self, ctor: Ctor) -> Sort {
        self.ctor(ctor).declaration.sort
    }

    /// The sorts of the parameters.
    #[inline]
    pub fn param_sorts(&self, ctor: Ctor) -> impl ExactSizeIterator<Item = Sort> {
        self.ctor(ctor)
            .declaration
            .params
            .iter()
            .map(|param| param.sort)
    }

    /// The outermost level at which the constructor may be named.
    #[inline]
    pub fn scope(&self, ctor: Ctor) -> Level {
        self.ctor(ctor).declaration.scope
    }

    /// How the parameter at `index` is used. One that does not exist is a phantom.
    #[inline]
    pub fn usage(&self, ctor: Ctor, index: usize) -> Usage {
        self.ctor(ctor)
            .declaration
            .params
            .get(index)
            .map_or(Usage::PHANTOM, |param| param.usage.get())
    }

    /// How each parameter is used.
    #[inline]
    pub fn usages(&self, ctor: Ctor) -> impl ExactSizeIterator<Item = Usage> + DoubleEndedIterator {
        self.ctor(ctor)
            .declaration
            .params
            .iter()
            .map(|param| param.usage.get())
    }

    /// How the constructor behaves under expansion.
    #[inline]
    pub fn class(&self, ctor: Ctor) -> Class {
        self.ctor(ctor)
            .expansion
            .get()
            .map_or(Class::Primitive, |e| e.class)
    }

    /// The primitive constructor that repeated expansion reaches; `ctor` itself unless it is
    /// productive.
    #[inline]
    pub fn head(&self, ctor: Ctor) -> Ctor {
        self.ctor(ctor).expansion.get().map_or(ctor, |e| e.head)
    }

    /// The number of expansions from `ctor` to its head.
    #[inline]
    pub fn rank(&self, ctor: Ctor) -> u32 {
        self.ctor(ctor).expansion.get().map_or(0, |e| e.rank)
    }

    /// The body of an abbreviation, as written.
    pub fn body(&self, ctor: Ctor) -> Option<Type> {
        self.bodies(ctor).map(|body| body.written)
    }

    /// The body of an abbreviation, without the degenerate abbreviations at its top. It also skips
    /// the last steps of a long chain of imported abbreviations that only rename each other.
    pub fn reduced_body(&self, ctor: Ctor) -> Option<Type> {
        self.bodies(ctor).map(|body| body.reduced)
    }

    #[inline]
    fn bodies(&self, ctor: Ctor) -> Option<Body> {
        self.ctor(ctor)
            .expansion
            .get()?
            .body
            .or_else(|| self.import_body(ctor))
    }

    /// Whether the abbreviation's body leads back to it.
    pub fn is_recursive(&self, ctor: Ctor) -> bool {
        self.ctor(ctor).expansion.get().is_some_and(|e| e.recursive)
    }
}

/// See [`Types::identify_members`].
#[derive(Clone, Copy)]
pub(crate) struct Synonyms {
    family: Family,
    first: u32,
    model: Ctor,
}
