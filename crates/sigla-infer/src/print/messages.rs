//! Types as a message shows them.

use sigla_abbrev::{Ctor, Type};

use super::Printer;
use super::types::{Names, TypePrinter};

impl<'u> Printer<'u> {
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
        self.in_message(|shown| {
            shown.show(ty);
            shown.has_aliased()
        })
    }

    /// Types for one message, which share the names of their variables.
    pub fn show_together<const N: usize>(&self, types: [Type; N]) -> [String; N] {
        self.in_message(|shown| types.map(|ty| shown.show(ty)))
    }

    /// Lets `write` show any number of types, which share the names of their variables.
    pub fn in_message<T>(&self, write: impl FnOnce(&mut MessageTypes) -> T) -> T {
        write(&mut MessageTypes(TypePrinter::new(
            self,
            &mut Names::default(),
        )))
    }
}

/// The types that one message has shown so far.
pub(crate) struct MessageTypes<'p>(TypePrinter<'p>);

/// Different types with one name. Each after the first is shown with its number, as in `t/2`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Homonyms {
    pub name: String,
    pub types: Vec<Ctor>,
}

impl MessageTypes<'_> {
    pub fn show(&mut self, ty: Type) -> String {
        self.0.brief(ty)
    }

    /// Whether a part has been left out of one.
    pub fn has_cut(&self) -> bool {
        self.0.has_cut
    }

    /// Whether one has needed `as`.
    pub fn has_aliased(&self) -> bool {
        self.0.has_aliased
    }

    /// In order of name.
    pub fn homonyms(&self) -> Vec<Homonyms> {
        let mut all = Vec::new();
        for (name, types) in &self.0.names.homonyms {
            if types.len() > 1 {
                all.push(Homonyms {
                    name: name.clone(),
                    types: types.clone(),
                });
            }
        }
        all.sort();
        all
    }
}
