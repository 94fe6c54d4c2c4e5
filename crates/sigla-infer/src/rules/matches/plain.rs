//! The commonest match needs no analysis: it has each constructor of a type once, or some of them
//! and then a wildcard, and tests nothing within them.

use sigla_abbrev::{Ctor, deep};
use sigla_syntax::ast::{Pattern, PatternKind as P};

use super::{Arm, Meaning};
use crate::rules::Rules;

/// The constructors that the cases so far have.
#[derive(Default)]
struct Met {
    owner: Option<Ctor>,
    /// One bit for each, by its position.
    positions: u128,
    is_complete: bool,
}

/// Whether a pattern matches everything, whatever its names mean.
pub(super) fn is_irrefutable(pattern: &Pattern) -> bool {
    match pattern.kind {
        P::Any | P::Var(_) => true,
        P::Annotated(inner, _) | P::Alias(inner, _) => deep(|| is_irrefutable(inner)),
        P::Tuple(parts) => deep(|| parts.iter().all(is_irrefutable)),
        P::Record(fields) => deep(|| fields.iter().all(|(_, part)| is_irrefutable(part))),
        _ => false,
    }
}

impl Rules<'_, '_> {
    /// If so, no value is missed and no case is unused. Otherwise nothing is known.
    pub(super) fn is_plain_match(&self, arms: &[Arm]) -> bool {
        let mut met = Met::default();
        for arm in arms {
            if met.is_complete || arm.guard.is_some() || arm.is_refutation() {
                return false;
            }
            let alternatives = match arm.pattern.kind {
                P::Or(alternatives) => alternatives,
                _ => std::slice::from_ref(arm.pattern),
            };
            if is_irrefutable(arm.pattern) {
                met.is_complete = true;
            } else if !alternatives.iter().all(|each| self.meet(each, &mut met)) {
                return false;
            }
        }
        met.is_complete
    }

    /// Returns whether the pattern is the whole of a constructor that is new.
    fn meet(&self, pattern: &Pattern, met: &mut Met) -> bool {
        let meaning = self
            .state
            .matches
            .borrow()
            .meanings
            .get(&pattern.span)
            .copied();
        let (P::Construct(_, payload), Some(Meaning::Constructor(owner, name))) =
            (pattern.kind, meaning)
        else {
            return false;
        };
        let Some(decl) = self.store.decl(owner) else {
            return false;
        };
        let position = decl.position(name);
        let Some(bit) = position.and_then(|position| 1u128.checked_shl(position)) else {
            return false;
        };
        let is_new = met.positions & bit == 0 && *met.owner.get_or_insert(owner) == owner;
        met.positions |= bit;
        met.is_complete = met.positions.count_ones() as usize == decl.constructors().len();
        is_new && payload.is_none_or(is_irrefutable)
    }
}
