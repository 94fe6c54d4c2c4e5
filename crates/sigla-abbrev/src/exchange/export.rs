//! From a table to an export.

use std::sync::Arc;

use hashbrown::HashMap;

use super::stored::{
    Abbreviation, Defined, Entry, Indices, Node, Nodes, Param, Patterns, Signature, Stored, Top,
    VERSION,
};
use super::{Export, ExportedCtor, ExportedType, Identity};
use crate::ctor::Abroad;
use crate::{Class, Ctor, Error, Shape, Type, Types, deep};

/// Collects constructors and types, with all that they depend on, into an [`Export`].
pub struct Exporter<'t> {
    types: &'t Types,
    export: Export,
    ctors: HashMap<Ctor, ExportedCtor>,
    nodes: HashMap<Type, ExportedType>,
    needs: HashMap<&'t str, u32>,
    defined: Vec<(Ctor, ExportedCtor)>,
    /// How many of `defined` have their bodies and patterns too.
    completed: usize,
}

impl<'t> Exporter<'t> {
    /// Exports that meet in one table must have different names.
    pub fn new(types: &'t Types, name: &str) -> Self {
        let stored = Stored {
            version: VERSION,
            name: name.into(),
            common: types.exchange.borrow().common,
            needs: Vec::new(),
            ctors: Vec::new(),
            types: Vec::new(),
        };
        Exporter {
            types,
            export: Export {
                stored,
                links: Vec::new(),
            },
            ctors: HashMap::new(),
            nodes: HashMap::with_capacity(types.count().min(1024)),
            needs: HashMap::new(),
            defined: Vec::new(),
            completed: 0,
        }
    }

    /// Adds a constructor. In the tables that import it, it is in scope everywhere.
    pub fn ctor(&mut self, ctor: Ctor) -> Result<ExportedCtor, Error> {
        self.types.check_ctor(ctor)?;
        let exported = self.declaration(ctor);
        self.complete()?;
        Ok(exported)
    }

    /// Adds a type or a scheme. It must have no [variable](Shape::Var).
    pub fn ty(&mut self, ty: Type) -> Result<ExportedType, Error> {
        let exported = self.node(ty)?;
        self.complete()?;
        Ok(exported)
    }

    /// The constructors so far that this export defines, in order, for a client that keeps more
    /// about each.
    pub fn defined(&self) -> &[(Ctor, ExportedCtor)] {
        &self.defined
    }

    /// The export. Each constructor that it defines has an [`Identity`] from now on.
    pub fn finish(mut self) -> Export {
        let name: Arc<str> = self.export.name().into();
        for &(ctor, place) in &self.defined {
            let entry = &mut self.export.stored.ctors[place.0 as usize];
            if let (Some(identity), Entry::Defined(defined)) = (self.types.identity(ctor), entry) {
                defined.identity = Some((identity.group.as_ref().into(), identity.number));
            } else {
                let identity = Identity {
                    group: Arc::clone(&name),
                    number: place.0,
                };
                self.types.identify(
                    ctor,
                    Abroad {
                        identity,
                        origin: None,
                    },
                );
            }
        }
        self.export
    }

    fn node(&mut self, ty: Type) -> Result<ExportedType, Error> {
        if let Some(&known) = self.nodes.get(&ty) {
            return Ok(known);
        }
        let types = self.types;
        let node = match types.shape(ty) {
            _ if !types.is_valid(ty) => return Err(Error::Invalid),
            Shape::Var(_) => return Err(Error::Unsolved),
            Shape::Param(index) => Node::Param {
                index: index as u32,
                sort: types.sort(ty).0,
            },
            Shape::Apply(ctor, args) => {
                Node::Apply(self.declaration(ctor), deep(|| self.nodes(args))?)
            }
        };
        let exported = ExportedType(self.export.stored.types.len() as u32);
        self.export.stored.types.push(node);
        self.nodes.insert(ty, exported);
        Ok(exported)
    }

    fn nodes(&mut self, types: &[Type]) -> Result<Nodes, Error> {
        let mut nodes = Nodes::new();
        for &ty in types {
            nodes.push(self.node(ty)?);
        }
        Ok(nodes)
    }

    /// Adds a constructor without its body and patterns, which may lead back to it.
    fn declaration(&mut self, ctor: Ctor) -> ExportedCtor {
        if let Some(&known) = self.ctors.get(&ctor) {
            return known;
        }
        let types = self.types;
        let exported = ExportedCtor(self.export.stored.ctors.len() as u32);
        let data = types.ctor(ctor);
        let entry = if ctor.0 < self.export.stored.common.ctors {
            Entry::Common(ctor.0)
        } else if let Some((family, indices)) = &data.member {
            let indices = if types.is_labelled(*family) {
                Indices::Labels(
                    indices
                        .iter()
                        .map(|&label| types.label_text(label).into())
                        .collect(),
                )
            } else {
                Indices::Numbers(indices.clone())
            };
            Entry::Member {
                family: family.0,
                indices,
                signature: self.signature(ctor),
            }
        } else if let Some((export, place)) =
            data.abroad.get().and_then(|abroad| abroad.origin.as_ref())
        {
            Entry::Foreign {
                export: self.need(export),
                ctor: *place,
            }
        } else {
            self.defined.push((ctor, exported));
            Entry::Defined(Defined {
                identity: None,
                signature: self.signature(ctor),
                abbreviation: None,
                patterns: None,
            })
        };
        self.export.stored.ctors.push(entry);
        self.ctors.insert(ctor, exported);
        exported
    }

    fn need(&mut self, other: &'t Arc<Export>) -> u32 {
        *self.needs.entry(other.name()).or_insert_with(|| {
            self.export.stored.needs.push(other.name().into());
            self.export.links.push(Arc::clone(other));
            self.export.links.len() as u32 - 1
        })
    }

    fn signature(&self, ctor: Ctor) -> Signature {
        let declaration = &self.types.ctor(ctor).declaration;
        Signature {
            name: declaration.name.clone(),
            sort: declaration.sort.0,
            params: declaration
                .params
                .iter()
                .map(|param| Param {
                    sort: param.sort.0,
                    usage: param.usage.get().0,
                })
                .collect(),
            hidden: declaration.hidden as u32,
            anonymous: declaration.anonymous,
        }
    }

    fn complete(&mut self) -> Result<(), Error> {
        while let Some(&(ctor, place)) = self.defined.get(self.completed) {
            self.completed += 1;
            let abbreviation = self.abbreviation(ctor)?;
            let mut patterns = None;
            if let Some((types, sorts)) = self.types.patterns(ctor) {
                patterns = Some(Patterns {
                    types: self.nodes(types)?.into_boxed_slice(),
                    sorts: sorts.iter().map(|sort| sort.0).collect(),
                });
            }
            if let Entry::Defined(defined) = &mut self.export.stored.ctors[place.0 as usize] {
                defined.abbreviation = abbreviation;
                defined.patterns = patterns;
            }
        }
        Ok(())
    }

    fn abbreviation(&mut self, ctor: Ctor) -> Result<Option<Abbreviation>, Error> {
        let types = self.types;
        let (Some(body), Some(reduced)) = (types.body(ctor), types.reduced_body(ctor)) else {
            return Ok(None);
        };
        let top = match types.class(ctor) {
            Class::Degenerate(index) => Top::Argument(index as u32),
            _ => Top::Head {
                ctor: self.declaration(types.head(ctor)),
                rank: types.rank(ctor),
            },
        };
        Ok(Some(Abbreviation {
            body: self.node(body)?,
            reduced: self.node(reduced)?,
            top,
            recursive: types.is_recursive(ctor),
        }))
    }
}
