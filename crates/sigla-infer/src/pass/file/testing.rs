//! Declarations for the tests that sit beside the judgements.

use std::sync::Arc;

use sigla_abbrev::{Ctor, Type};
use sigla_resolve::{Namespace, NoUnits, Resolver, UnitId};
use sigla_syntax::Arena;

use super::with_file;
use crate::diagnostic::FileId;
use crate::elaborate::{Goal, Linker};
use crate::errors::found::Reporter;
use crate::exchange::{Interface, Interfaces};
use crate::matching::Matcher;
use crate::options::Options;
use crate::pass::{Job, Piece};
use crate::print::Printer;
use crate::store::{Entity, ModuleId, UnitName};

/// A signature that has been checked, with no other unit.
pub(crate) struct Sample<'s> {
    pub matcher: &'s Matcher<'s>,
    pub printer: &'s Printer<'s>,
    report: &'s Reporter<'s>,
}

struct Alone;

impl Interfaces for Alone {
    fn interface(&self, _: UnitId) -> Arc<Interface> {
        unreachable!("no name was resolved to another unit")
    }

    fn find(&self, _: &str) -> Option<UnitId> {
        None
    }

    fn name(&self, _: UnitId) -> UnitName {
        UnitName::new("Sample".into(), None)
    }
}

/// Asks about a signature, which may have errors.
pub(crate) fn with_any_signature<T>(text: &str, ask: impl FnOnce(&Sample) -> T) -> T {
    let arena = Arena::new();
    let unit = UnitId::new(0);
    let parsed = arena.parse_signature(text.as_bytes());
    let names = Resolver::new(arena.symbols(), unit, &NoUnits)
        .for_interface()
        .resolve(parsed.items);
    let options = Options::default();
    let job = Job::new(arena.symbols(), &options, &Alone, unit, FileId::new(0)).for_interface();
    with_file(&job, Goal::Nothing, Linker::new(), |file| {
        let piece: Box<dyn Piece> = Box::new(parsed);
        file.check_items(&mut [(piece, names)].into_iter(), false);
        ask(&Sample {
            matcher: file.matcher,
            printer: file.printer,
            report: file.report,
        })
    })
}

/// The same for one that must have none.
pub(crate) fn with_signature<T>(text: &str, ask: impl FnOnce(&Sample) -> T) -> T {
    with_any_signature(text, |sample| {
        assert_eq!(sample.errors(), "", "in {text}");
        ask(sample)
    })
}

impl Sample<'_> {
    /// The message of each error so far, a line each.
    pub fn errors(&self) -> String {
        let all = self.report.diagnostics().into_iter();
        Vec::from_iter(all.map(|error| error.message)).join("\n")
    }

    fn entity(&self, namespace: Namespace, name: &str) -> Option<Entity> {
        let store = self.matcher.store;
        store.member(store.root, namespace, store.symbols.intern(name))
    }

    pub fn scheme(&self, name: &str) -> Type {
        match self.entity(Namespace::Value, name) {
            Some(Entity::Value(id)) => self.matcher.store.value(id).scheme,
            _ => panic!("there is no value `{name}`"),
        }
    }

    pub fn ctor(&self, name: &str) -> Ctor {
        match self.entity(Namespace::Type, name) {
            Some(Entity::Type(ctor)) => ctor,
            _ => panic!("there is no type `{name}`"),
        }
    }

    pub fn module(&self, name: &str) -> ModuleId {
        match self.entity(Namespace::Module, name) {
            Some(Entity::Module(module)) => module,
            _ => panic!("there is no module `{name}`"),
        }
    }
}
