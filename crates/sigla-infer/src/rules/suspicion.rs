//! How readily each phrase is blamed for a conflict. A lower cost is blamed sooner.
//!
//! What is written on the spot is wrong more often than what has been checked or relied on
//! elsewhere.

use sigla_syntax::ast::{Expr, ExprKind as E};

use super::Rules;
use super::variables::LocalKind;
use crate::store::Entity;

/// An annotation states what was meant.
pub(super) const ANNOTATION: u32 = 400;

/// The place of an expression in its parent.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    /// A call with the wrong arguments is likelier than a call of the wrong function.
    Callee,
    /// One part of a tuple or list is likelier to be wrong than its whole shape.
    Component,
    Other,
}

impl Part {
    #[inline]
    pub fn adjust(self, cost: u32) -> u32 {
        match self {
            Part::Callee => cost + 200,
            Part::Component => cost.saturating_sub(100),
            Part::Other => cost,
        }
    }
}

/// The cost of an expression other than a name.
#[inline]
pub(super) fn cost(e: &Expr) -> u32 {
    match e.kind {
        E::If(_, _, None) => 0,
        E::Literal(_)
        | E::Tuple(_)
        | E::List(_)
        | E::Array(_)
        | E::Construct(..)
        | E::Record(..) => 100,
        E::Apply(..) | E::Match(..) => 150,
        _ => 200,
    }
}

impl Rules<'_, '_> {
    #[inline]
    pub(super) fn cost_of_name(&self, found: Option<Entity>) -> u32 {
        match found {
            Some(Entity::Local(index)) if self.local(index).kind == LocalKind::Parameter => 150,
            Some(Entity::Local(_)) => 250,
            Some(Entity::Value(id)) if self.store.value(id).home == self.store.root => 300,
            _ => 350,
        }
    }
}
