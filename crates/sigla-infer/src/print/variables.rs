//! The names of type variables in one printed declaration or message.

use std::fmt::Write;

use hashbrown::HashMap;
use sigla_abbrev::Type;
use smallvec::SmallVec;

#[derive(Clone)]
pub(super) enum Name {
    /// `'a` is 0, `'z` is 25, and `'a1` is 26.
    Numbered(usize),
    /// Any other, without its quote.
    Other(Box<str>),
}

impl Name {
    /// The name that the programmer wrote.
    pub fn written(text: &str) -> Self {
        let round = match text.get(1..) {
            Some("") => Some(0),
            Some(digits) if !digits.starts_with('0') => digits.parse::<u32>().ok(),
            _ => None,
        };
        match (text.bytes().next(), round) {
            (Some(letter @ b'a'..=b'z'), Some(round)) => {
                Name::Numbered(round as usize * 26 + usize::from(letter - b'a'))
            }
            _ => Name::Other(text.into()),
        }
    }

    pub fn write(&self, out: &mut String) {
        out.push('\'');
        match self {
            Name::Numbered(number) => {
                out.push(char::from(b'a' + (number % 26) as u8));
                if *number >= 26 {
                    _ = write!(out, "{}", number / 26);
                }
            }
            Name::Other(text) => {
                // `'a'b` would start with a character.
                if text.get(1..2) == Some("'") {
                    out.push(' ');
                }
                out.push_str(text);
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Variables {
    names: HashMap<Type, Name>,
    /// The numbers of the written names, in order.
    taken: SmallVec<[usize; 4]>,
    next: usize,
}

impl Variables {
    /// Gives a variable the name that it was written with, which no new name will then be.
    pub fn reserve(&mut self, variable: Type, text: &str) {
        let name = Name::written(text);
        if let Name::Numbered(number) = name {
            self.taken
                .insert(self.taken.partition_point(|&other| other < number), number);
        }
        self.set(variable, name);
    }

    pub fn set(&mut self, variable: Type, name: Name) {
        self.names.insert(variable, name);
    }

    #[inline]
    pub fn get(&self, variable: Type) -> Option<&Name> {
        self.names.get(&variable)
    }

    pub fn forget(&mut self, variable: Type) -> Option<Name> {
        self.names.remove(&variable)
    }

    pub fn fresh_name(&mut self) -> Name {
        while self.taken.binary_search(&self.next).is_ok() {
            self.next += 1;
        }
        self.next += 1;
        Name::Numbered(self.next - 1)
    }

    /// The variable's name, which is new if it had none.
    pub fn name(&mut self, variable: Type) -> Name {
        if let Some(known) = self.get(variable) {
            return known.clone();
        }
        let name = self.fresh_name();
        self.set(variable, name.clone());
        name
    }
}
