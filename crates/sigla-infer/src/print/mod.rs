//! Types and signatures in OCaml's syntax, and the wording of conflicts. Nothing here reports an
//! error.

mod advice;
mod analysis;
mod classes;
mod conflict;
mod declarations;
mod difference;
mod gaps;
mod paths;
mod quantifiers;
mod shadowing;
mod sharing;
mod signature;
mod types;
mod variables;
mod variants;
mod visible;
mod words;

use std::cell::RefCell;

use hashbrown::HashMap;
use sigla_abbrev::Type;
use sigla_constraint::Solver;
use sigla_syntax::Symbol;

pub(crate) use self::gaps::has_broken_part;
pub(crate) use self::signature::Signature;
use self::types::{Names, TypePrinter};
pub(crate) use self::visible::{Moment, Visible};
pub(crate) use self::words::{counted, listed, ordinal};
use crate::diagnostic::FileId;
use crate::judgements::Judge;
use crate::options::Abbrev;
use crate::store::{Component, Entity, Store};

pub(crate) struct Printer<'u> {
    store: &'u Store<'u>,
    judge: Judge<'u>,
    solver: &'u Solver,
    file: FileId,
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
    pub fn new(judge: Judge<'u>, solver: &'u Solver, file: FileId, abbrev: Abbrev) -> Self {
        let store = judge.store;
        Printer {
            store,
            judge,
            solver,
            weak_names: RefCell::default(),
            file,
            abbrev,
            visible: Visible::new(store),
            enclosing: RefCell::default(),
            shadowed: RefCell::default(),
            second_names: RefCell::default(),
        }
    }

    /// A type for a message, cut short if it is large.
    pub fn show(&self, ty: Type) -> String {
        TypePrinter::new(self, &mut Names::default()).brief(ty)
    }

    /// A scheme for a message, with its weak variables told from the others.
    pub fn show_weak(&self, scheme: Type) -> String {
        let mut names = Names::default();
        names.marks_weak = true;
        TypePrinter::new(self, &mut names).brief(scheme)
    }

    /// Whether a type would be shown with `as`.
    pub fn is_cyclic(&self, ty: Type) -> bool {
        let mut names = Names::default();
        let mut printer = TypePrinter::new(self, &mut names);
        printer.brief(ty);
        printer.has_aliased
    }

    /// Types for one message, which share the names of their variables.
    pub fn show_together<const N: usize>(&self, types: [Type; N]) -> [String; N] {
        let mut names = Names::default();
        let mut printer = TypePrinter::new(self, &mut names);
        types.map(|ty| printer.brief(ty))
    }

    /// Signatures show a weak variable under the first name that it is given.
    pub fn name_weak(&self, variable: Type, name: Symbol) {
        self.weak_names.borrow_mut().push((variable, name));
    }
}
