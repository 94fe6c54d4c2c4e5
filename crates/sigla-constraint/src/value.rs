//! The applicative combinators.

use sigla_abbrev::deep;
use smallvec::SmallVec;

use crate::tree::{Place, Raw, Tree};
use crate::{Constraints, Loc, Ty};

/// A constraint, and a way to compute a `T` from its solution.
///
/// Closures given to the combinators live in an arena that runs no destructor, so they must be
/// `Copy`. When the solver does not elaborate they are dropped at once and cost nothing.
#[must_use]
pub struct Co<'a, T> {
    pub(crate) c: &'a Constraints<'a>,
    pub(crate) raw: Raw<'a>,
    pub(crate) value: Option<&'a (dyn Fn() -> T + 'a)>,
}

impl<T> Clone for Co<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Co<'_, T> {}

impl<'a, T: 'a> Co<'a, T> {
    #[inline]
    fn with<U>(self, raw: Raw<'a>, value: Option<impl Fn() -> U + Copy + 'a>) -> Co<'a, U> {
        Co {
            c: self.c,
            raw,
            value: value.map(|value| self.c.keep(value) as _),
        }
    }

    /// The same constraint, with `f` applied to its value.
    #[inline]
    pub fn map<U>(self, f: impl Fn(T) -> U + Copy + 'a) -> Co<'a, U> {
        self.with(self.raw, self.value.map(|value| move || f(deep(value))))
    }

    /// Both constraints, solved in this order, with both values.
    #[inline]
    pub fn and<U: 'a>(self, next: Co<'a, U>) -> Co<'a, (T, U)> {
        let both = self
            .value
            .zip(next.value)
            .map(|(first, second)| move || (first(), second()));
        self.with(self.c.conjoin(self.raw, next.raw), both)
    }

    /// Like [`and`](Co::and), but `other` is solved first. Its value is still computed second.
    pub fn and_after<U: 'a>(self, other: Co<'a, U>) -> Co<'a, (T, U)> {
        let both = self
            .value
            .zip(other.value)
            .map(|(first, second)| move || (first(), second()));
        self.with(self.c.conjoin(other.raw, self.raw), both)
    }

    /// Both constraints, with the value of the second.
    #[inline]
    pub fn then<U>(self, next: Co<'a, U>) -> Co<'a, U> {
        Co {
            raw: self.c.conjoin(self.raw, next.raw),
            ..next
        }
    }

    /// Both constraints, with the value of the first.
    #[inline]
    pub fn also<U>(self, next: Co<'a, U>) -> Self {
        Co {
            raw: self.c.conjoin(self.raw, next.raw),
            ..self
        }
    }

    /// Reports failures inside at `loc`, unless a closer location encloses them.
    #[inline]
    pub fn at(self, loc: Loc) -> Self {
        Co {
            raw: self.c.alloc(Tree::At(loc, self.raw)),
            ..self
        }
    }

    /// Marks this as the constraint that the phrase at `loc` has the type `ty`. It locates
    /// failures, as [`at`](Co::at) does, and makes the phrase a candidate for blame. Places with
    /// one `loc` count as one, so give each its own.
    ///
    /// Of the places whose replacement would mend the program, one with a low `cost` is preferred.
    /// Use about 100 for a literal, 200 for most phrases, and 400 for what is seldom wrong.
    #[inline]
    pub fn place(self, loc: Loc, cost: u32, ty: Ty<'a>) -> Self {
        Co {
            raw: self.c.alloc(Tree::Place(Place {
                loc,
                cost,
                ty,
                body: self.raw,
            })),
            ..self
        }
    }

    /// The value alone, for a constraint that is solved earlier as part of the same whole.
    pub fn solved_elsewhere(self) -> Self {
        Co {
            raw: &Tree::True,
            ..self
        }
    }

    /// Hides the [effects](Constraints::effect) inside, as the body of a function does.
    #[inline]
    pub fn delayed(self) -> Self {
        Co {
            raw: self.c.alloc(Tree::Delayed(self.raw)),
            ..self
        }
    }
}

impl<'a> Constraints<'a> {
    /// Stores the recipe of a value. Out of line, it leaves the rules small for a solver that only
    /// checks, whose speed is bound by the processor's cache of instructions.
    #[cold]
    #[inline(never)]
    fn keep<F>(&self, recipe: F) -> &'a F {
        self.alloc(recipe)
    }

    #[inline]
    pub(crate) fn co<T>(&'a self, raw: Raw<'a>, value: impl Fn() -> T + Copy + 'a) -> Co<'a, T> {
        Co {
            c: self,
            raw,
            value: self.elaborates().then(|| self.keep(value) as _),
        }
    }

    /// For a solver that does not elaborate.
    #[inline]
    pub(crate) fn without_value<T>(&'a self, raw: Raw<'a>) -> Co<'a, T> {
        Co {
            c: self,
            raw,
            value: None,
        }
    }

    #[inline]
    fn conjoin(&'a self, first: Raw<'a>, second: Raw<'a>) -> Raw<'a> {
        match (first, second) {
            (Tree::True, only) | (only, Tree::True) => only,
            _ => self.alloc(Tree::And(first, second)),
        }
    }

    fn conjoin_all(&'a self, mut parts: impl Iterator<Item = Raw<'a>>) -> Raw<'a> {
        let Some(first) = parts.next() else {
            return &Tree::True;
        };
        let Some(second) = parts.next() else {
            return first;
        };
        let Some(third) = parts.next() else {
            return self.conjoin(first, second);
        };
        let mut all = SmallVec::<[Raw; 8]>::new();
        all.extend([first, second, third]);
        all.extend(parts);
        self.alloc(Tree::All(self.arena.alloc_slice_copy(&all)))
    }

    /// No constraint, with this value.
    #[inline]
    pub fn pure<T: Copy + 'a>(&'a self, value: T) -> Co<'a, T> {
        self.co(&Tree::True, move || value)
    }

    /// No constraint, with a value that is computed only when elaborating.
    #[inline]
    pub fn compute<T>(&'a self, value: impl Fn() -> T + Copy + 'a) -> Co<'a, T> {
        self.co(&Tree::True, value)
    }

    /// All the constraints, in order, with all their values.
    pub fn all<T: 'a>(&'a self, parts: impl IntoIterator<Item = Co<'a, T>>) -> Co<'a, Vec<T>> {
        if !self.elaborates() {
            return self.without_value(self.conjoin_all(parts.into_iter().map(|part| part.raw)));
        }
        let mut kept = SmallVec::<[_; 4]>::new();
        for part in parts {
            kept.push(part);
        }
        let raw = self.conjoin_all(kept.iter().map(|part| part.raw));
        let values = self.slice(kept.iter().map(|part| part.value));
        self.co(raw, move || {
            values.iter().flatten().map(|value| value()).collect()
        })
    }

    /// The constraint if there is one.
    pub fn optional<T: 'a>(&'a self, part: Option<Co<'a, T>>) -> Co<'a, Option<T>> {
        part.map_or_else(|| self.compute(|| None), |part| part.map(Some))
    }
}
