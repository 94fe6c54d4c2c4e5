//! The names that a rewriter is likely to define, from the text that it is given.

use crate::ast::{
    Item, ItemKind as I, Pattern, PatternKind as P, Representation, TypeDefinition, Unexpanded,
};
use crate::visit::{Visitor, walk_pattern};
use crate::{Arena, Symbol, Symbols};

/// For a type named `t`, derivers leave the type's name out of these.
const FOR_T: &[&str] = &[
    "all",
    "arb",
    "compare",
    "create",
    "default",
    "equal",
    "fold",
    "gen",
    "hash",
    "iter",
    "make",
    "map",
    "max",
    "min",
    "of_string",
    "pp",
    "show",
    "to_string",
];

pub(super) fn is_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'')
}

fn words(text: &[u8]) -> impl Iterator<Item = &str> {
    let all = text.split(|byte| !is_word(byte));
    all.filter_map(|word| str::from_utf8(word).ok())
        .filter(|word| !word.is_empty())
}

pub(super) struct Likely<'l> {
    symbols: &'l Symbols,
    values: Vec<Symbol>,
    types: Vec<Symbol>,
    capitalised: Vec<Symbol>,
    stems: Vec<Symbol>,
    /// It opens or includes a module, and so may hide any name.
    is_unlimited: bool,
}

impl<'l> Likely<'l> {
    pub fn new(symbols: &'l Symbols) -> Self {
        Likely {
            symbols,
            values: Vec::new(),
            types: Vec::new(),
            capitalised: Vec::new(),
            stems: Vec::new(),
            is_unlimited: false,
        }
    }

    pub fn into_item(self, arena: &Arena) -> I<'_> {
        if self.is_unlimited {
            return I::Extension;
        }
        I::Unexpanded(arena.alloc(Unexpanded {
            values: arena.bump.alloc_slice_copy(&self.values),
            types: arena.bump.alloc_slice_copy(&self.types),
            capitalised: arena.bump.alloc_slice_copy(&self.capitalised),
            stems: arena.bump.alloc_slice_copy(&self.stems),
        }))
    }

    /// What the item defines as it is written.
    pub fn add_item(&mut self, item: &Item) {
        match item.kind {
            I::Let(group) => {
                for binding in group.bindings {
                    self.visit_pattern(&binding.pattern);
                }
            }
            I::Value(declaration) => self.values.push(declaration.name.kind),
            I::Type(group) | I::TypeSubstitution(group) => {
                for definition in group.definitions {
                    self.types.push(definition.path.last().kind);
                    self.add_constructors(definition);
                }
            }
            I::Extend(definition) => self.add_constructors(definition),
            I::Exception(constructor) => self.capitalised.push(constructor.name.kind),
            I::Module(name, _)
            | I::ModuleDeclaration(name, _)
            | I::ModuleSubstitution(name, _)
            | I::ModuleType(name, _)
            | I::ModuleTypeSubstitution(name, _) => self.capitalised.push(name.kind),
            I::RecursiveModules(modules) => modules.iter().for_each(|each| self.add_item(each)),
            I::Class(_, classes) => {
                for class in classes {
                    self.values.push(class.name.kind);
                    self.types.push(class.name.kind);
                }
            }
            I::Unexpanded(inner) => {
                self.values.extend(inner.values);
                self.types.extend(inner.types);
                self.capitalised.extend(inner.capitalised);
                self.stems.extend(inner.stems);
            }
            I::Open(_) | I::Include(_) | I::IncludeType(_) | I::Extension => {
                self.is_unlimited = true
            }
            I::Eval(_) | I::Broken(..) => {}
        }
    }

    fn add_constructors(&mut self, definition: &TypeDefinition) {
        if let Representation::Variant(constructors) = definition.representation {
            let names = constructors.iter().map(|constructor| constructor.name.kind);
            self.capitalised.extend(names);
        }
    }

    /// The name after each keyword that defines one, in a payload that has not been parsed.
    pub fn add_payload(&mut self, text: &[u8]) {
        let mut keyword = "";
        for word in words(text) {
            if matches!(word, "rec" | "nonrec") || word.starts_with('\'') {
                continue;
            }
            let is_capitalised = word.starts_with(|first: char| first.is_ascii_uppercase());
            let name = self.symbols.intern(word);
            match keyword {
                "module" | "exception" | "type" if is_capitalised => self.capitalised.push(name),
                "type" => self.types.push(name),
                "let" | "and" | "val" | "external" => self.values.push(name),
                _ => {}
            }
            keyword = word;
        }
    }

    /// The derivers that an attribute names. `yojson` may define `to_yojson`, and `fields` the
    /// module `Fields`.
    pub fn add_derivers(&mut self, attribute: &[u8]) {
        for word in words(attribute).filter(|&word| word != "deriving") {
            if !word.starts_with(|first: char| first.is_ascii_lowercase()) {
                continue;
            }
            self.stems.push(self.symbols.intern(word));
            let module = word[..1].to_ascii_uppercase() + &word[1..];
            // `[@@deriving string]` leaves `String` alone.
            if !matches!(word, "string" | "list" | "array" | "map" | "set") {
                self.capitalised.push(self.symbols.intern(&module));
            }
        }
    }

    /// Derived values are named after the types, their fields and their constructors.
    pub fn add_derived(&mut self, item: &Item) {
        let (I::Type(group) | I::TypeSubstitution(group)) = item.kind else {
            return;
        };
        let symbols = self.symbols;
        for definition in group.definitions {
            let name = definition.path.last().kind;
            self.stems.push(name);
            if symbols.text(name) == "t" {
                let plain = FOR_T.iter().map(|text| symbols.intern(text));
                self.values.extend(plain);
            }
            match definition.representation {
                Representation::Record(fields) => self
                    .stems
                    .extend(fields.iter().map(|field| field.name.kind)),
                Representation::Variant(constructors) => {
                    for constructor in constructors {
                        let lower = symbols.text(constructor.name.kind).to_ascii_lowercase();
                        self.values.push(symbols.intern(&lower));
                        self.values.push(symbols.intern(&format!("is_{lower}")));
                    }
                }
                _ => {}
            }
        }
    }
}

impl<'s> Visitor<'s> for Likely<'_> {
    fn visit_pattern(&mut self, pattern: &'s Pattern<'s>) {
        if let P::Var(name) | P::Alias(_, name) = pattern.kind {
            self.values.push(name.kind);
        }
        walk_pattern(self, pattern);
    }
}
