//! Near misses.

use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

use sigla_syntax::{Symbol, Symbols};

use crate::{ModuleShape, Namespace};

/// What to say of an unbound name.
#[derive(Default)]
pub(crate) struct Advice {
    pub note: Option<String>,
    pub alternatives: Vec<String>,
}

impl Advice {
    pub fn new(alternatives: Vec<String>) -> Self {
        Advice {
            note: did_you_mean(&alternatives),
            alternatives,
        }
    }
}

/// Some names, and the members of one kind of some modules.
pub(crate) struct Names {
    pub namespace: Namespace,
    pub listed: Vec<Symbol>,
    pub modules: Vec<ModuleShape>,
}

/// A name that is not in scope. Its type may yet give it a meaning, so the advice is worked out
/// only when it is asked for.
pub(crate) struct Stray {
    /// The table only grows, so no panic leaves it broken.
    pub symbols: AssertUnwindSafe<Symbols>,
    pub name: Symbol,
    /// The same name in the modules that have it.
    pub qualified: Vec<String>,
    pub in_scope: Names,
    pub advice: OnceLock<Advice>,
}

impl Stray {
    pub fn advice(&self) -> &Advice {
        self.advice.get_or_init(|| {
            let Names {
                namespace,
                listed,
                modules,
            } = &self.in_scope;
            let members = modules.iter().flat_map(|module| module.names(*namespace));
            let known = listed
                .iter()
                .copied()
                .chain(members)
                .map(|name| self.symbols.text(name));
            let near = nearest_among(self.symbols.text(self.name), known);
            Advice::new([self.qualified.clone(), near].concat())
        })
    }
}

/// The question whether one of these names was meant, if there is any.
pub fn did_you_mean(names: &[String]) -> Option<String> {
    if names.is_empty() {
        return None;
    }
    Some(format!("did you mean `{}`?", names.join("` or `")))
}

/// The candidates closest to a misspelt name, at most three, if any is close enough to be a slip.
pub fn nearest(name: &str, candidates: impl IntoIterator<Item = String>) -> Vec<String> {
    nearest_among(name, candidates)
}

pub(crate) fn nearest_among<T: AsRef<str>>(
    name: &str,
    candidates: impl IntoIterator<Item = T>,
) -> Vec<String> {
    let allowed = match name.len() {
        ..=2 | 65.. => 0,
        3..=4 => 1,
        5..=8 => 2,
        _ => 3,
    };
    let lowercase = name.to_lowercase();
    let own_letters = letters(name);
    let mut near = Vec::new();
    for other in candidates {
        let other = other.as_ref();
        if other == name || other.len().abs_diff(name.len()) > allowed {
            continue;
        }
        // An edit adds at most one letter and takes away at most one. That rules out most cheaply.
        let letters = letters(other);
        let added = (letters & !own_letters).count_ones();
        let lost = (own_letters & !letters).count_ones();
        if added.max(lost) as usize > allowed {
            continue;
        }
        let distance = strsim::osa_distance(&lowercase, &other.to_lowercase());
        if distance <= allowed {
            near.push((distance, other.to_string()));
        }
    }
    near.sort();
    near.dedup();
    let best = near.first().map(|&(distance, _)| distance);
    near.into_iter()
        .take_while(|&(distance, _)| Some(distance) == best)
        .map(|(_, name)| name)
        .take(3)
        .collect()
}

/// One bit for each letter of the alphabet that a name has, in either case.
fn letters(name: &str) -> u32 {
    let letters = name.bytes().filter(u8::is_ascii_alphabetic);
    letters.fold(0, |bits, letter| bits | 1 << (letter % 32))
}

#[test]
fn only_the_closest_are_offered() {
    let names = ["length", "lengths", "map"].map(String::from);
    assert_eq!(nearest("lenght", names.clone()), ["length"]);
    assert!(nearest("filter", names).is_empty());
}
