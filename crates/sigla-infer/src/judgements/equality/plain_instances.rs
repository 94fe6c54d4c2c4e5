//! A shortcut for matching a value against a signature, which mostly repeats the value's type but
//! for the names of abbreviations. It can only say yes. The unifier decides everything else.

use sigla_abbrev::{Ctor, Shape, Sort, Type};
use smallvec::SmallVec;

use crate::judgements::Judge;
use crate::store::Store;

/// It gives up after this many steps, and so on recursive types and on towers of abbreviations.
const MOST_STEPS: u32 = 200;

struct Walk<'w> {
    store: &'w Store<'w>,
    /// What each parameter of the general scheme has turned out to be.
    images: SmallVec<[(Type, Type); 8]>,
    steps_left: u32,
}

impl Judge<'_> {
    /// Whether one scheme is an instance of another at a glance.
    pub(super) fn is_plain_instance(&self, specific: Type, general: Type) -> bool {
        let mut walk = Walk {
            store: self.store,
            images: SmallVec::new(),
            steps_left: MOST_STEPS,
        };
        walk.fits(specific, general)
    }
}

impl Walk<'_> {
    fn fits(&mut self, specific: Type, general: Type) -> bool {
        let types = &self.store.types;
        if specific == general && types.params_needed(general) == 0 {
            return true;
        }
        let Some(left) = self.steps_left.checked_sub(1) else {
            return false;
        };
        self.steps_left = left;
        match (types.shape(specific), types.shape(general)) {
            (_, Shape::Param(_)) => self.bind(general, specific),
            (Shape::Apply(one, ones), Shape::Apply(other, others))
                if self.is_plain(one) && self.is_plain(other) =>
            {
                if one == other {
                    let mut pairs = ones.iter().zip(others);
                    pairs.all(|(&specific, &general)| self.fits(specific, general))
                } else if types.rank(one) > types.rank(other) {
                    let expanded = types.expand_reduced(specific);
                    expanded.is_some_and(|specific| self.fits(specific, general))
                } else {
                    let expanded = types.expand_reduced(general);
                    expanded.is_some_and(|general| self.fits(specific, general))
                }
            }
            _ => false,
        }
    }

    fn bind(&mut self, param: Type, image: Type) -> bool {
        if let Some(&(_, known)) = self.images.iter().find(|&&(own, _)| own == param) {
            return known == image;
        }
        self.images.push((param, image));
        self.store.types.sort(param) == Sort::TYPE
    }

    /// It binds no variable and constrains no argument.
    fn is_plain(&self, ctor: Ctor) -> bool {
        let store = self.store;
        if store.arrow_label(ctor).is_some() || store.is_tuple(ctor) {
            return true;
        }
        store.decl(ctor).is_some() && store.types.patterns(ctor).is_none()
    }
}
