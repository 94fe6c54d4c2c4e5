//! What the features remember during one definition.
//!
//! The rules live in the definition's arena, which runs no destructor. So nothing with one may go
//! there, and [`keep`] does not compile if it does.

use std::cell::{OnceCell, Ref, RefCell, RefMut};

use sigla_constraint::Constraints;

use super::bindings::{PassedBinders, Stored};
use super::classes::Classes;
use super::discipline::ParameterUses;
use super::gadts::Subjects;
use super::local_modules::Progress;
use super::matches::Matches;
use super::patterns::Agreements;
use super::tags::TagUses;
use super::undirected::Undirected;

/// Each of these types has its fields private to the folder that defines it.
pub(super) struct State<'a, 's> {
    pub stored: Owned<'a, Stored<'a>>,
    pub passed_binders: Owned<'a, PassedBinders>,
    pub agreements: Owned<'a, Agreements<'a>>,
    pub matches: Owned<'a, Matches<'a, 's>>,
    pub tags: Owned<'a, TagUses<'a>>,
    pub subjects: Owned<'a, Subjects<'a>>,
    pub classes: Owned<'a, Classes<'a>>,
    pub local_modules: Owned<'a, Progress<'a>>,
    pub undirected: Owned<'a, Vec<Undirected<'a>>>,
    pub parameter_uses: Owned<'a, ParameterUses>,
}

impl<'a> State<'a, '_> {
    pub fn new(c: &'a Constraints<'a>) -> Self {
        State {
            stored: Owned::new(c),
            passed_binders: Owned::new(c),
            agreements: Owned::new(c),
            matches: Owned::new(c),
            tags: Owned::new(c),
            subjects: Owned::new(c),
            classes: Owned::new(c),
            local_modules: Owned::new(c),
            undirected: Owned::new(c),
            parameter_uses: Owned::new(c),
        }
    }
}

/// A value that is made when it is first used, and dropped with the definition.
pub(super) struct Owned<'a, T> {
    c: &'a Constraints<'a>,
    value: OnceCell<&'a RefCell<T>>,
}

impl<'a, T: Default> Owned<'a, T> {
    fn new(c: &'a Constraints<'a>) -> Self {
        Owned {
            c,
            value: OnceCell::new(),
        }
    }

    #[inline]
    fn cell(&self) -> &'a RefCell<T> {
        self.value.get_or_init(|| self.c.owned(T::default()))
    }

    #[inline]
    pub fn borrow(&self) -> Ref<'a, T> {
        self.cell().borrow()
    }

    #[inline]
    pub fn borrow_mut(&self) -> RefMut<'a, T> {
        self.cell().borrow_mut()
    }

    /// The value, unless the definition has made no use of it.
    #[inline]
    pub fn if_used(&self) -> Option<RefMut<'a, T>> {
        self.value.get().map(|value| value.borrow_mut())
    }

    #[inline]
    pub fn clear(&self) {
        if let Some(value) = self.value.get() {
            value.take();
        }
    }
}

/// Moves a value into the arena.
#[inline]
pub(crate) fn keep<'a, T>(c: &Constraints<'a>, value: T) -> &'a T {
    const { assert!(!std::mem::needs_drop::<T>(), "the arena would leak this") };
    c.alloc(value)
}
