//! Tables that grow while their entries are borrowed.

use std::marker::PhantomData;

use elsa::FrozenVec;

/// An index into a [`Table`] of `T`. Later entries have greater ids.
pub(crate) struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Id<T> {}

impl<T> std::hash::Hash for Id<T> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> Id<T> {
    pub(super) const FIRST: Self = Id(0, PhantomData);
}

pub(crate) struct Table<T>(FrozenVec<Box<T>>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table(FrozenVec::new())
    }
}

impl<T> Table<T> {
    pub fn add(&self, entry: T) -> Id<T> {
        self.0.push(Box::new(entry));
        Id(self.0.len() as u32 - 1, PhantomData)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl<T> std::ops::Index<Id<T>> for Table<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.0 as usize]
    }
}
