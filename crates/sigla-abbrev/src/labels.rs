//! Labels that are known by their text, so that they mean the same in every table.

use std::cell::RefCell;

use elsa::FrozenVec;
use hashbrown::HashMap;

use crate::{Family, Types};

#[derive(Default)]
pub(crate) struct Labels {
    texts: FrozenVec<Box<str>>,
    numbers: RefCell<HashMap<Box<str>, u32>>,
    families: RefCell<Vec<Family>>,
}

impl Types {
    /// The number of a label in this table. Labels are numbered in order of first request.
    pub fn label(&self, text: &str) -> u32 {
        let mut numbers = self.labels.numbers.borrow_mut();
        if let Some(&known) = numbers.get(text) {
            return known;
        }
        let number = self.labels.texts.len() as u32;
        self.labels.texts.push(text.into());
        numbers.insert(text.into(), number);
        number
    }

    /// The text of a [label](Types::label).
    pub fn label_text(&self, label: u32) -> &str {
        self.labels.texts.get(label as usize).unwrap_or_default()
    }

    /// Adds a family whose indices are [labels](Types::label) in increasing order, one for each of
    /// the first arguments. An import numbers them anew, and puts the arguments into the new order.
    pub fn new_labelled_family(&self) -> Family {
        let family = self.new_family();
        self.labels.families.borrow_mut().push(family);
        family
    }

    pub(crate) fn is_labelled(&self, family: Family) -> bool {
        self.labels.families.borrow().contains(&family)
    }
}
