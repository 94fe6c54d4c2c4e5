//! How readily each phrase is blamed for a conflict. A lower cost is blamed sooner.
//!
//! What is written on the spot is wrong more often than what has been checked or relied on elsewhere.

use sigla_resolve::Namespace;
use sigla_syntax::ast::{Expr, ExprKind as E, Path};

use super::{LocalKind, Rules};
use crate::entities::Entity;

/// An annotation states what was meant.
pub(super) const ANNOTATION: u32 = 400;

/// The place of an expression in its parent.
#[derive(Clone, Copy)]
pub(super) enum Part {
    /// A call with the wrong arguments is likelier than a call of the wrong function.
    Callee,
    /// One part of a tuple or list is likelier to be wrong than its whole shape.
    Component,
    Other,
}

impl Rules<'_, '_> {
    #[inline]
    pub(super) fn cost(&self, part: Part, e: &Expr) -> u32 {
        let own: u32 = match e.kind {
            E::If(_, _, None) => 0,
            E::Literal(_) | E::Tuple(_) | E::List(_) | E::Array(_) | E::Construct(..) | E::Record(..) => 100,
            E::Apply(..) | E::Match(..) => 150,
            E::Var(Path::Name(name)) => match self.cx.scope.borrow().lookup(Namespace::Value, name.kind) {
                Some(Entity::Local(index)) if self.local(index).kind == LocalKind::Parameter => 150,
                Some(Entity::Local(_)) => 250,
                Some(Entity::Value(id)) if Some(self.cx.values[id].home) == self.cx.units.current.get() => 300,
                _ => 350,
            },
            E::Var(_) => 350,
            _ => 200,
        };
        match part {
            Part::Callee => own + 200,
            Part::Component => own.saturating_sub(100),
            Part::Other => own,
        }
    }
}
