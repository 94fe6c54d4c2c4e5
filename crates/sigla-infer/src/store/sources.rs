//! Where a store gets what it has put off. The parts that implement these traits stand above it.

use sigla_abbrev::{Ctor, ExportedCtor};
use sigla_resolve::{Namespace, UnitId};
use sigla_syntax::Symbol;
use smallvec::SmallVec;

use super::Store;
use super::entities::{
    Address, Component, Entity, Instance, Module, ModuleId, ModulePath, TypeDecl,
};

/// The name of a unit, for signatures and messages.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnitName {
    /// Its own name, as in `Point`.
    pub name: String,
    /// The library that wraps it, as in `Geometry`. Outside, it is then `Geometry.Point` or
    /// `Geometry__Point`. A module that groups others within a library follows a dot: `Geometry.Plane`.
    pub library: Option<String>,
}

impl UnitName {
    /// A name with these parts.
    pub fn new(name: String, library: Option<String>) -> Self {
        UnitName { name, library }
    }
}

/// The other units. Each answer adds to the store just the declarations that it mentions.
pub(crate) trait OtherUnits {
    /// The unit that a name means in this file.
    fn find(&self, name: &str) -> Option<UnitId>;

    fn name(&self, unit: UnitId) -> UnitName;

    /// The module of a unit. Its interface is not needed until its body is.
    fn module(&self, store: &Store, unit: UnitId) -> ModuleId;

    fn decl(&self, store: &Store, unit: UnitId, place: ExportedCtor) -> Option<TypeDecl>;

    /// Gives an imported module its body, or the name of its type.
    fn read_module(&self, store: &Store, module: ModuleId, address: Address);

    fn components(&self, store: &Store, structure: Address) -> Vec<Component>;

    /// The last meaning of a name in a structure.
    fn lookup(
        &self,
        store: &Store,
        structure: Address,
        namespace: Namespace,
        name: Symbol,
    ) -> Option<Entity>;

    /// All its meanings, the last first.
    fn candidates(
        &self,
        store: &Store,
        structure: Address,
        namespace: Namespace,
        name: Symbol,
    ) -> SmallVec<[Entity; 2]>;
}

pub(crate) trait Opener {
    /// Gives one level of components to a module that has only the name of its type.
    fn open(&self, store: &Store, module: ModuleId, instance: Instance);
}

impl Store<'_> {
    /// The module of another unit.
    pub fn unit_module(&self, unit: UnitId) -> ModuleId {
        self.units.module(self, unit)
    }

    #[inline(never)]
    pub(super) fn import_decl(&self, ctor: Ctor) -> Option<&TypeDecl> {
        let (unit, place) = self.origin(ctor)?;
        Some(self.set_decl(ctor, self.units.decl(self, unit, place)?))
    }

    /// A module whose body is read when it is first asked for.
    pub fn new_imported_module(&self, path: ModulePath, address: Address) -> ModuleId {
        self.modules.add(Module::new(path, 0, Some(address)))
    }
}

impl<'u> Store<'u> {
    /// The unit whose interface defines an imported type, and its place there.
    fn origin(&self, ctor: Ctor) -> Option<(UnitId, ExportedCtor)> {
        let (export, place) = self.types.origin(ctor)?;
        Some((UnitId::new(export.name().parse().ok()?), place))
    }

    /// Whether another unit defines the type.
    pub fn is_foreign(&self, ctor: Ctor) -> bool {
        self.origin(ctor).is_some_and(|(unit, _)| unit != self.unit)
    }
}
