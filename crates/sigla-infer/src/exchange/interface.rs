//! What a checked unit leaves for the others.

use std::sync::Arc;

use hashbrown::HashMap;
use sigla_abbrev::{Export, ExportedCtor, ExportedType, Exporter, Types};
use sigla_resolve::{Shape, UnitId};

use crate::diagnostic::{Code, Diagnostic, FileId};
use crate::store::{
    Address, ComponentOf, ConstructorNames, EntityOf, ExtensionOf, Incidental, InstanceOf,
    ModulePathOf, ModuleTypeDeclOf, Refs, TypeDeclOf, UnitName, ValueDeclOf,
};

/// The declarations of a checked unit. It never changes, holds no solver state, and threads can
/// share it.
#[derive(PartialEq)]
pub struct Interface {
    /// It is named by the unit's number.
    pub(super) types: Arc<Export>,
    pub(super) decls: HashMap<ExportedCtor, TypeDeclOf<Abroad>>,
    pub(super) values: Vec<ValueDeclOf<Abroad>>,
    pub(super) extensions: Vec<ExtensionOf<Abroad>>,
    /// The unit itself is the first.
    pub(super) modules: Vec<ExportedModule>,
    pub(super) module_types: Vec<ModuleTypeDeclOf<Abroad>>,
    pub(super) causes: Vec<ExportedCause>,
    pub(super) constructors: ConstructorNames,
    /// Whether it has a broken part, or refers to an interface that may.
    pub(super) may_reach_cause: bool,
}

/// The other units, as one file sees them.
pub trait Interfaces {
    /// The interface of a unit. It is asked for once, when something in it is first needed.
    fn interface(&self, unit: UnitId) -> Arc<Interface>;

    /// The unit that a name means in this file, as [`Units::find`](sigla_resolve::Units::find) has
    /// it.
    fn find(&self, name: &str) -> Option<UnitId>;

    /// What a unit is called.
    fn name(&self, unit: UnitId) -> UnitName;
}

/// References within an interface. Modules and module types have an identity, and so may be another
/// unit's.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Abroad;

impl Refs for Abroad {
    type Type = ExportedType;
    type Ctor = ExportedCtor;
    type Value = u32;
    type Extension = u32;
    type Module = Address;
    type ModuleType = Address;
    type Cause = u32;
}

#[derive(PartialEq)]
pub(super) struct ExportedModule {
    pub path: ModulePathOf<Abroad>,
    pub body: ExportedBody,
    pub instance: Option<InstanceOf<Abroad>>,
}

#[derive(PartialEq)]
pub(super) enum ExportedBody {
    Structure(ExportedStructure),
    Functor(Option<Address>, Address),
    Abstract(Address),
    /// It is what its instance says.
    Unopened,
    Broken(Option<u32>),
}

#[derive(PartialEq)]
pub(super) struct ExportedStructure {
    pub components: Vec<ComponentOf<Abroad>>,
    pub index: Incidental<Shape<EntityOf<Abroad>>>,
    pub incomplete: Option<u32>,
}

pub(super) struct ExportedCause {
    pub diagnostic: Arc<Diagnostic>,
    pub is_reported: bool,
}

impl ExportedCause {
    /// All that another unit shows of it, but for places.
    fn shown(&self) -> Option<(Code, &str)> {
        (!self.is_reported).then_some((self.diagnostic.code, &self.diagnostic.message))
    }
}

impl PartialEq for ExportedCause {
    fn eq(&self, other: &Self) -> bool {
        self.shown() == other.shown()
    }
}

impl Interface {
    /// Stands for a unit that cannot be had. Unless the user has been told why, each file that
    /// needs it says so. With [`Code::Unknown`] that is no error, and every use of the unit fits.
    pub fn missing(unit: UnitId, reason: Diagnostic, is_reported: bool) -> Self {
        let root = ExportedModule {
            path: ModulePathOf::Unit(unit),
            body: ExportedBody::Broken(Some(0)),
            instance: None,
        };
        Interface {
            types: Arc::new(Exporter::new(&Types::new(), "").finish()),
            decls: HashMap::new(),
            values: Vec::new(),
            extensions: Vec::new(),
            modules: vec![root],
            module_types: Vec::new(),
            constructors: ConstructorNames::default(),
            may_reach_cause: true,
            causes: vec![ExportedCause {
                diagnostic: Arc::new(reason),
                is_reported,
            }],
        }
    }

    /// Makes unknown all that the unit's own errors have broken. `reason` has [`Code::Unknown`].
    pub fn excuse(&mut self, reason: &Diagnostic) {
        for cause in &mut self.causes {
            if !cause.is_reported && cause.diagnostic.code != Code::Unknown {
                cause.diagnostic = Arc::new(reason.clone());
            }
        }
    }

    /// Whether it keeps a place in this file that ends after `offset`, and so is outdated by an
    /// edit there.
    pub fn points_beyond(&self, file: FileId, offset: u32) -> bool {
        let of_types = self.decls.values().filter_map(TypeDeclOf::place);
        let of_values = self.values.iter().filter_map(ValueDeclOf::place);
        let components = self.modules.iter().flat_map(|module| match &module.body {
            ExportedBody::Structure(structure) => &structure.components[..],
            _ => &[],
        });
        let mut places = of_types
            .chain(of_values)
            .chain(components.filter_map(|component| component.place.0));
        let mut labels = self
            .causes
            .iter()
            .flat_map(|cause| &cause.diagnostic.labels);
        places.any(|place| place.file == file && place.span.end() > offset)
            || labels.any(|label| label.file == file && label.span.end() > offset)
    }

    /// Takes over from the unit's earlier interface. Returns whether the two differ only in places,
    /// so that the units checked against the earlier one need not be checked again.
    pub fn succeed(&mut self, earlier: &Interface) -> bool {
        if self.types == earlier.types {
            self.types = Arc::clone(&earlier.types);
        }
        self == earlier
    }
}
