//! Which use of a value has last told something of its weak variables.

use std::cell::RefCell;

use hashbrown::HashMap;
use sigla_abbrev::Type;
use sigla_constraint::{Purpose, Solver};
use sigla_syntax::Span;

use crate::store::{Store, ValueId};

#[derive(Clone, Copy)]
struct Fixing {
    span: Span,
    /// The value's type after the definition that has the use.
    known: Type,
}

#[derive(Default)]
pub(crate) struct WeakUses {
    /// The uses in the current definition.
    recent: RefCell<Vec<(ValueId, Span)>>,
    fixings: RefCell<HashMap<ValueId, Fixing>>,
}

impl WeakUses {
    pub fn note(&self, id: ValueId, span: Span) {
        self.recent.borrow_mut().push((id, span));
    }

    /// Ends a definition.
    pub fn settle(&self, store: &Store, solver: &Solver) {
        let mut fixings = self.fixings.borrow_mut();
        for (id, span) in self.recent.borrow_mut().drain(..) {
            let before = fixings
                .get(&id)
                .map_or(store.value(id).scheme, |fixing| fixing.known);
            let known = solver.resolve(before, Purpose::Show);
            if known != before {
                fixings.insert(id, Fixing { span, known });
            }
        }
    }

    pub fn fixed_at(&self, id: ValueId) -> Option<Span> {
        self.fixings.borrow().get(&id).map(|fixing| fixing.span)
    }
}
