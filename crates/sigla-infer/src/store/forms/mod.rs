//! The forms of OCaml's types, as constructors of the engine: how to build each, and take it apart.

mod arrows;
mod classes;
mod constrained;
mod gadts;
mod openings;
mod packages;
mod predefined;
mod private_rows;
mod quantifiers;
mod rows;
mod tag_hashes;

use std::cell::{Cell, RefCell};

use hashbrown::HashMap;
use sigla_abbrev::Ctor;

pub(crate) use self::arrows::{Arrows, Parameter};
pub(crate) use self::classes::{ClassKind, ClassShape, Declared, Slot};
pub(crate) use self::openings::Opening;
pub(crate) use self::packages::Package;
pub(crate) use self::predefined::Predefined;
pub(crate) use self::rows::Methods;
use super::entities::ModuleTypeId;

/// The constructors that are declared when they are first needed.
#[derive(Default)]
pub(super) struct OnDemand {
    openings: RefCell<HashMap<(Ctor, Opening), Ctor>>,
    /// What stands for each module type that has been packed.
    packages: RefCell<HashMap<ModuleTypeId, Ctor>>,
    /// How many variables of polymorphic methods there are.
    universal_count: Cell<u32>,
}
