//! Types and signatures in OCaml's syntax. Nothing here reports an error, or words one.

mod analysis;
mod classes;
mod declarations;
mod gaps;
mod messages;
mod module_types;
mod paths;
mod quantifiers;
mod shadowing;
mod sharing;
mod signature;
mod types;
mod variables;
mod variants;
mod visible;

use std::cell::RefCell;

use hashbrown::HashMap;
use sigla_abbrev::Type;
use sigla_constraint::Solver;
use sigla_syntax::Symbol;

pub(crate) use self::gaps::has_broken_part;
pub(crate) use self::messages::{Homonyms, MessageTypes};
pub(crate) use self::signature::Signature;
pub(crate) use self::visible::{Moment, Visible};
use crate::options::Abbrev;
use crate::store::{Component, Entity, Store};

pub(crate) struct Printer<'u> {
    store: &'u Store<'u>,
    solver: &'u Solver,
    abbrev: Abbrev,
    /// The weak variables that were written with a name.
    weak_names: RefCell<Vec<(Type, Symbol)>>,
    pub visible: Visible<'u>,
    /// The modules whose signatures are being written.
    enclosing: RefCell<Vec<Symbol>>,
    /// What a signature has needed where another name hid it.
    shadowed: RefCell<Vec<Component>>,
    second_names: RefCell<HashMap<Entity, Symbol>>,
}

impl<'u> Printer<'u> {
    pub fn new(store: &'u Store<'u>, solver: &'u Solver, abbrev: Abbrev) -> Self {
        Printer {
            store,
            solver,
            weak_names: RefCell::default(),
            abbrev,
            visible: Visible::new(store),
            enclosing: RefCell::default(),
            shadowed: RefCell::default(),
            second_names: RefCell::default(),
        }
    }

    /// Signatures show a weak variable under the first name that it is given.
    pub fn name_weak(&self, variable: Type, name: Symbol) {
        self.weak_names.borrow_mut().push((variable, name));
    }
}
