//! What a structure may define beyond its known members.

use hashbrown::HashSet;
use sigla_syntax::ast::Unexpanded;
use sigla_syntax::{Symbol, Symbols};

use crate::Namespace;
use crate::shape::Key;

/// A longer name has too many runs of words to try.
const MOST_WORDS: usize = 16;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Doubt {
    /// It includes a module of unknown shape.
    pub any: bool,
    /// The names in text that could not be parsed.
    pub names: HashSet<Symbol>,
    /// Set if a rewriter adds items to it. It may then have any name, but hides only these.
    pub rewritten: Option<Box<Rewritten>>,
}

/// The names that a rewriter's items are likely to define.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Rewritten {
    pub keys: HashSet<Key>,
    pub stems: HashSet<String>,
}

impl Doubt {
    /// That of a rewriter's items, of which nothing more is known.
    pub fn of_rewriter() -> Self {
        Doubt {
            rewritten: Some(Box::default()),
            ..Doubt::default()
        }
    }

    pub fn of_unexpanded(item: &Unexpanded, symbols: &Symbols) -> Self {
        use Namespace::{Class, Constructor, Module, ModuleType, Type, Value};
        let mut rewritten = Rewritten::default();
        let mut add = |names: &[Symbol], namespaces: &[Namespace]| {
            for &namespace in namespaces {
                let keys = names.iter().map(|&name| Key { namespace, name });
                rewritten.keys.extend(keys);
            }
        };
        add(item.values, &[Value, Class]);
        add(item.types, &[Type]);
        add(item.capitalised, &[Module, ModuleType, Constructor]);
        let stems = item
            .stems
            .iter()
            .map(|&stem| symbols.text(stem).to_string());
        rewritten.stems.extend(stems);
        Doubt {
            rewritten: Some(Box::new(rewritten)),
            ..Doubt::default()
        }
    }

    pub fn is_none(&self) -> bool {
        !self.any && self.names.is_empty() && self.rewritten.is_none()
    }

    /// Whether it may define the name, and hide another meaning of it.
    #[inline]
    pub fn covers(&self, key: Key, symbols: &Symbols) -> bool {
        if self.any || !self.names.is_empty() && self.names.contains(&key.name) {
            return true;
        }
        let rewritten = self.rewritten.as_ref();
        rewritten.is_some_and(|rewritten| rewritten.covers(key, symbols))
    }

    pub fn add(&mut self, other: &Doubt) {
        self.any |= other.any;
        self.names.extend(&other.names);
        if let Some(more) = &other.rewritten {
            let own = self.rewritten.get_or_insert_default();
            own.keys.extend(&more.keys);
            own.stems.extend(more.stems.iter().cloned());
        }
    }
}

impl Rewritten {
    fn covers(&self, key: Key, symbols: &Symbols) -> bool {
        if self.keys.contains(&key) {
            return true;
        }
        key.namespace == Namespace::Value
            && stems_of(symbols.text(key.name)).any(|stem| self.stems.contains(stem))
    }
}

/// Each run of the words of a name: `pp_line` has `pp`, `pp_line` and `line`.
pub(crate) fn stems_of(name: &str) -> impl Iterator<Item = &str> {
    let breaks = |text: &str| {
        let underscores = text.bytes().enumerate().filter(|&(_, byte)| byte == b'_');
        let offsets = underscores.map(|(offset, _)| offset).take(MOST_WORDS);
        smallvec::SmallVec::<[usize; 4]>::from_iter(offsets)
    };
    let tails = breaks(name).into_iter().map(move |at| &name[at + 1..]);
    std::iter::once(name).chain(tails).flat_map(move |tail| {
        let heads = breaks(tail).into_iter().map(move |at| &tail[..at]);
        heads.chain([tail])
    })
}

#[test]
fn a_stem_is_a_run_of_whole_words() {
    assert_eq!(
        Vec::from_iter(stems_of("sexp_of_t")),
        ["sexp", "sexp_of", "sexp_of_t", "of", "of_t", "t"]
    );
}
