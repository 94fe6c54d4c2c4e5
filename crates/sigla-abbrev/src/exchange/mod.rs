//! Carrying constructors and types from one table to others.

mod export;
mod import;
mod stored;

use std::sync::Arc;

pub use export::Exporter;
use hashbrown::HashMap;
pub use stored::Stored;

use self::stored::Common;
use crate::ctor::Abroad;
use crate::{Ctor, Error, Type, Types, deep};

/// Constructors and types, apart from any table. It never changes, and threads can share it.
///
/// Sharing, cycles, rows and abbreviations are all kept. A constructor is the same one in every
/// table that imports it, by whichever exports it arrives. An import reads only what is asked for,
/// and an abbreviation's body only when the abbreviation is first expanded.
///
/// ```
/// use std::sync::Arc;
/// use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Exporter, Types};
///
/// /// Every table of one language starts alike.
/// fn table() -> (Types, Ctor) {
///     let types = Types::new();
///     let list = types.declare(Declaration::new("list", 1));
///     types.mark_common();
///     (types, list)
/// }
///
/// let (types, list) = table();
/// let stack = types.declare(Declaration::new("stack", 1));
/// types.define(&[(stack, Definition::Abbreviation(types.generic(list)))], Cycles::Guarded)?;
/// let mut exporter = Exporter::new(&types, "Stack");
/// let empty = exporter.ty(types.generic(stack))?;
/// let export = Arc::new(exporter.finish());
///
/// std::thread::scope(|threads| {
///     threads.spawn(|| {
///         let (types, list) = table();
///         let empty = types.import_type(&export, empty).unwrap();
///         assert_eq!(types.display(empty).to_string(), "stack('a)");
///         assert_eq!(types.expand_head(empty), types.generic(list));
///     });
/// });
/// # Ok::<(), sigla_abbrev::Error>(())
/// ```
#[derive(Debug)]
pub struct Export {
    stored: Stored,
    /// The exports that `stored` needs, in its order.
    links: Vec<Arc<Export>>,
}

/// A constructor of one [`Export`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ExportedCtor(u32);

/// A type or scheme of one [`Export`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ExportedType(u32);

/// What a constructor is known by in every table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Identity {
    /// The name of an export, or of a [shared](Types::share) group.
    group: Arc<str>,
    number: u32,
}

/// What one table knows of the others.
#[derive(Default)]
pub(crate) struct Exchange {
    common: Common,
    by_identity: HashMap<Identity, Ctor>,
    /// Some member of each shared group.
    groups: HashMap<Arc<str>, Ctor>,
    /// The exports met so far, by name, each with its position in `imported`.
    exports: HashMap<Arc<str>, (Arc<Export>, usize)>,
    imported: Vec<Imported>,
    /// The address and the position of the one of those that was read last.
    latest: Option<(usize, usize)>,
}

/// What has become of the entries of one export, as far as they have been asked for.
#[derive(Default)]
struct Imported {
    ctors: Vec<Option<Ctor>>,
    types: Vec<Option<Type>>,
}

impl Export {
    /// The name that it was made under.
    pub fn name(&self) -> &str {
        &self.stored.name
    }

    /// Its own contents, which name the other exports that it needs. With the feature `serde`, they
    /// can be written.
    pub fn stored(&self) -> &Stored {
        &self.stored
    }

    /// The inverse of [`stored`](Export::stored). `find` gives each export that it needs, by name.
    ///
    /// The structure is checked, so damage never causes a panic. What is stated of each definition
    /// is trusted.
    pub fn load(
        stored: Stored,
        mut find: impl FnMut(&str) -> Option<Arc<Export>>,
    ) -> Result<Export, Error> {
        let links: Option<Vec<_>> = stored.needs.iter().map(|name| find(name)).collect();
        match links {
            Some(links) if stored.is_well_formed() => Ok(Export { stored, links }),
            _ => Err(Error::Export(stored.name)),
        }
    }

    fn misfit(&self) -> Error {
        Error::Export(self.stored.name.clone())
    }
}

/// Equal exports have the same contents, and need the very same others. One can then stand for the
/// other.
impl PartialEq for Export {
    fn eq(&self, other: &Self) -> bool {
        self.stored == other.stored
            && self
                .links
                .iter()
                .zip(&other.links)
                .all(|(one, other)| Arc::ptr_eq(one, other))
    }
}

impl Eq for Export {}

/// A chain of exports is as long as a chain of files.
impl Drop for Export {
    fn drop(&mut self) {
        let links = std::mem::take(&mut self.links);
        deep(|| drop(links));
    }
}

impl Types {
    /// Says that every sort, family and constructor so far is common to all the tables that
    /// exchange types: each declares them in the same order, and then calls this. Sorts and
    /// families must all be common.
    pub fn mark_common(&self) {
        self.exchange.borrow_mut().common = Common {
            ids: self.ids.get(),
            ctors: self.ctors.len() as u32,
        };
    }

    /// Says that any table that shares a group of this name means the same constructors by it, in
    /// the same order. It serves for types that several modules can each derive, such as those of a
    /// functor's application.
    ///
    /// The name must be that of no export. A constructor that already has an [`Identity`] keeps it.
    pub fn share(&self, group: &str, ctors: &[Ctor]) {
        let group: Arc<str> = group.into();
        for (&ctor, number) in ctors.iter().zip(0..) {
            self.identify(
                ctor,
                Abroad {
                    identity: Identity {
                        group: Arc::clone(&group),
                        number,
                    },
                    origin: None,
                },
            );
        }
    }

    /// Some constructor of a [shared](Types::share) group, if this table has one. Ask before
    /// deriving the group again.
    pub fn shared(&self, group: &str) -> Option<Ctor> {
        self.exchange.borrow().groups.get(group).copied()
    }

    /// The identity of a constructor that has been exported, imported or shared.
    pub fn identity(&self, ctor: Ctor) -> Option<&Identity> {
        self.ctor(ctor).abroad.get().map(|abroad| &abroad.identity)
    }

    /// The export that defines an imported constructor, and its place there.
    pub fn origin(&self, ctor: Ctor) -> Option<(&Export, ExportedCtor)> {
        let (export, place) = self.ctor(ctor).abroad.get()?.origin.as_ref()?;
        Some((export, *place))
    }

    /// Whether `ctor` is an imported abbreviation whose body nothing has asked for.
    pub fn is_unopened(&self, ctor: Ctor) -> bool {
        self.ctor(ctor)
            .expansion
            .get()
            .is_some_and(|expansion| expansion.body.is_none())
    }

    fn identify(&self, ctor: Ctor, abroad: Abroad) {
        let identity = abroad.identity.clone();
        if self.check_ctor(ctor).is_ok() && self.ctor(ctor).abroad.set(Box::new(abroad)).is_ok() {
            let mut exchange = self.exchange.borrow_mut();
            exchange
                .groups
                .entry(Arc::clone(&identity.group))
                .or_insert(ctor);
            exchange.by_identity.entry(identity).or_insert(ctor);
        }
    }
}
