//! The types of packed modules. A constant stands for the module type in one.
//!
//! Two module types may be equivalent under different names, and only the module system can tell.
//! So the solver takes any two with the same names of components to be equal, and notes the pair.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Shape, Sort, Type, Types};
use sigla_resolve::Namespace;
use sigla_solver::{Collision, Mutation, Node, Theory};

use crate::store::Store;
use crate::store::entities::{Entity, Link, ModuleId, ModuleTypeId, TypeDecl};

/// The theory of those constants.
#[derive(Clone)]
pub(crate) struct Signatures {
    pub sort: Sort,
    /// The first of each pair is taken to be a subtype of the second. Both are such constants, or both
    /// are the types of packed modules.
    pub assumed: Rc<RefCell<Vec<(Type, Type)>>>,
}

impl Signatures {
    pub fn new(types: &Types) -> Self {
        Signatures {
            sort: types.new_sort(),
            assumed: Rc::default(),
        }
    }
}

impl Theory for Signatures {
    fn sort(&self) -> Sort {
        self.sort
    }

    fn collides(&self, types: &Types, left: Ctor, right: Ctor) -> bool {
        types.name(left) != types.name(right)
    }

    fn mutate(&self, mutation: &mut Mutation, left: Node, right: Node) -> Result<(), Collision> {
        let (left, right) = mutation
            .head(left)
            .zip(mutation.head(right))
            .ok_or(Collision)?;
        let [left, right] = [left, right].map(|ctor| mutation.types().generic(ctor));
        self.assumed
            .borrow_mut()
            .extend([(left, right), (right, left)]);
        Ok(())
    }
}

/// `(module S with type t = a)`
pub(crate) struct Package {
    pub signature: Ctor,
    pub named: ModuleTypeId,
    /// By the label of each path, such as `M.t`.
    pub constraints: Vec<(u32, Type)>,
}

impl Store<'_> {
    /// The constant for a module type. Its name is a digest of the names of the components.
    pub fn signature_constant(&self, named: ModuleTypeId) -> Ctor {
        if let Some(&known) = self.on_demand.packages.borrow().get(&named) {
            return known;
        }
        self.declare_signature(named, named)
    }

    /// Declares that constant. `alike` has the same components, and its model is finished.
    pub fn declare_signature(&self, named: ModuleTypeId, alike: ModuleTypeId) -> Ctor {
        let decl = self.module_type(named);
        let canonical = self.canonical(named);
        let scope = self.modules[decl.model.unwrap_or(decl.home)].scope;
        let declaration = Declaration::sorted(
            &self.digest(self.canonical(alike)),
            [],
            self.predefined.signatures.sort,
        );
        let ctor = self.types.declare(declaration.scope(scope));
        if canonical != named {
            let body = self.types.generic(self.signature_constant(canonical));
            _ = self
                .types
                .define(&[(ctor, Definition::Abbreviation(body))], Cycles::All);
        }
        self.set_decl(
            ctor,
            TypeDecl {
                link: Link::Package(named),
                ..TypeDecl::new(decl.name, self.types.generic(ctor))
            },
        );
        self.on_demand.packages.borrow_mut().insert(named, ctor);
        ctor
    }

    fn digest(&self, named: ModuleTypeId) -> String {
        let structure = self
            .module_type(named)
            .model
            .and_then(|model| self.structure(model));
        let components = structure.map_or(Vec::new(), |structure| self.visible(structure));
        let mut names: Vec<&str> = components
            .iter()
            .map(|component| self.text(component.name))
            .collect();
        names.sort_unstable();
        let mut hasher = DefaultHasher::new();
        names.hash(&mut hasher);
        format!("{:x}", hasher.finish())
    }

    /// A module type that `:=` defines is its right side, which must be a name.
    pub fn nameable(&self, mut named: ModuleTypeId) -> Option<ModuleTypeId> {
        while self.module_type(named).substituted {
            named = self.declared_type(self.module_type(named).model?)?;
        }
        Some(named)
    }

    /// The module type that a constant stands for.
    pub fn signature_of(&self, ctor: Ctor) -> Option<ModuleTypeId> {
        match self.decl(ctor)?.link {
            Link::Package(named) => Some(named),
            _ => None,
        }
    }

    pub fn package_type(&self, named: ModuleTypeId, constraints: Vec<(u32, Type)>) -> Type {
        let signature = self.types.generic(self.signature_constant(named));
        self.apply(
            self.predefined.package,
            &[signature, self.row(constraints, self.empty_row())],
        )
    }

    /// The parts of `ty`, if it is the type of a packed module.
    pub fn package(&self, ty: Type) -> Option<Package> {
        let types = &self.types;
        let Shape::Apply(ctor, &[signature, row]) = types.shape(types.expand_head(ty)) else {
            return None;
        };
        let (true, Shape::Apply(signature, _)) =
            (ctor == self.predefined.package, types.shape(signature))
        else {
            return None;
        };
        let (constraints, _) = self.predefined.rows.fields(types, row);
        Some(Package {
            signature,
            named: self.signature_of(signature)?,
            constraints,
        })
    }

    /// The type that the label of a constraint names in a module.
    pub fn constrained_type(&self, mut module: ModuleId, label: u32) -> Option<Ctor> {
        let mut names = self
            .types
            .label_text(label)
            .split('.')
            .map(|name| self.symbols.intern(name));
        let last = names.next_back()?;
        for name in names {
            module = self.submodule(module, name)?;
        }
        match self.member(module, Namespace::Type, last)? {
            Entity::Type(ctor) => Some(ctor),
            _ => None,
        }
    }
}
