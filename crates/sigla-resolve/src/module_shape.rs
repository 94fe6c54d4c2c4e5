//! The shape of a module: which names it has, in which namespaces, and where each is defined.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use sigla_syntax::{Span, Symbol};

use crate::doubt::Doubt;
use crate::shape::Key;
use crate::{Namespace, UnitId, deep};

/// Where a name is written in the phrase that defines it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Definition {
    /// The unit whose file has it.
    pub unit: UnitId,
    /// The name's place there.
    pub span: Span,
}

/// The names of a module, or of the modules of one type. It never changes, is cheap to clone, and
/// threads can share it.
///
/// A functor's result has the same names whatever the argument is, unless the argument supplies a
/// module type. A module of such a type is [unknown](ModuleShape::unknown), so shapes need no
/// substitution.
#[derive(Clone)]
pub struct ModuleShape(pub(crate) Form);

#[derive(Clone)]
pub(crate) enum Form {
    Structure(Arc<Structure>),
    /// With the shape of its result.
    Functor(Arc<Functor>),
    /// That of a unit, which nothing has needed yet.
    Unit(UnitId),
    Unknown,
}

pub(crate) struct Functor {
    pub result: ModuleShape,
}

#[derive(Clone)]
pub(crate) struct Member {
    pub key: Key,
    pub definition: Definition,
    /// For a module or a module type, its own. For a class, that of its instance variables.
    pub shape: ModuleShape,
    /// For a field or a variant's constructor, the name of its type.
    pub owner: Option<Symbol>,
    /// Whether it is another name for a module.
    pub is_alias: bool,
}

pub(crate) struct Structure {
    /// In the order of their definitions, hidden ones too.
    pub members: Vec<Member>,
    /// For each member, the one that it hides.
    hidden: Vec<Option<u32>>,
    latest: HashMap<Key, u32>,
    pub doubt: Doubt,
}

impl Structure {
    /// The members that an `include` passes on: all but the values that later ones hide.
    pub fn included(&self) -> impl Iterator<Item = &Member> {
        let is_passed_on = move |&(member, position): &(&Member, u32)| {
            member.key.namespace != Namespace::Value || self.latest[&member.key] == position
        };
        self.members
            .iter()
            .zip(0..)
            .filter(is_passed_on)
            .map(|(member, _)| member)
    }

    /// The members of one name, the last first.
    #[inline]
    pub fn named(&self, key: Key) -> impl Iterator<Item = &Member> {
        let positions = std::iter::successors(self.latest.get(&key).copied(), |&at| {
            self.hidden[at as usize]
        });
        positions.map(|at| &self.members[at as usize])
    }
}

impl ModuleShape {
    /// The shape of a module whose names only its type can tell.
    pub fn unknown() -> Self {
        ModuleShape(Form::Unknown)
    }

    pub(crate) fn structure(members: Vec<Member>, doubt: Doubt) -> Self {
        let mut latest = HashMap::with_capacity(members.len());
        let hidden = members
            .iter()
            .zip(0..)
            .map(|(member, position)| latest.insert(member.key, position))
            .collect();
        ModuleShape(Form::Structure(Arc::new(Structure {
            members,
            hidden,
            latest,
            doubt,
        })))
    }

    pub(crate) fn functor(result: ModuleShape) -> Self {
        ModuleShape(Form::Functor(Arc::new(Functor { result })))
    }

    pub(crate) fn as_structure(&self) -> Option<&Structure> {
        match &self.0 {
            Form::Structure(structure) => Some(structure),
            _ => None,
        }
    }

    /// The shape in which each alias of a module, other than a unit, has an unknown one.
    pub(crate) fn without_aliases(&self) -> ModuleShape {
        self.forget_aliases(&mut HashMap::new())
            .unwrap_or_else(|| self.clone())
    }

    /// There is no result if it has no such alias.
    fn forget_aliases(
        &self,
        done: &mut HashMap<*const Structure, Option<ModuleShape>>,
    ) -> Option<ModuleShape> {
        let structure = match &self.0 {
            Form::Structure(structure) => structure,
            Form::Functor(functor) => {
                return deep(|| functor.result.forget_aliases(done)).map(ModuleShape::functor);
            }
            _ => return None,
        };
        if let Some(known) = done.get(&Arc::as_ptr(structure)) {
            return known.clone();
        }
        let mut changed: Option<Vec<Member>> = None;
        for (position, member) in structure.members.iter().enumerate() {
            let shape = match member.shape.0 {
                Form::Unit(_) | Form::Unknown => None,
                _ if member.is_alias => Some(ModuleShape::unknown()),
                _ => deep(|| member.shape.forget_aliases(done)),
            };
            if let Some(shape) = shape {
                changed.get_or_insert_with(|| structure.members.clone())[position].shape = shape;
            }
        }
        let result =
            changed.map(|members| ModuleShape::structure(members, structure.doubt.clone()));
        done.insert(Arc::as_ptr(structure), result.clone());
        result
    }

    /// Where the module's component of this name is defined.
    pub fn definition(&self, namespace: Namespace, name: Symbol) -> Option<Definition> {
        self.as_structure()?
            .named(Key { namespace, name })
            .next()
            .map(|member| member.definition)
    }

    /// The names of one kind, in no order.
    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = Symbol> {
        let keys = self
            .as_structure()
            .into_iter()
            .flat_map(|structure| structure.latest.keys());
        keys.filter(move |key| key.namespace == namespace)
            .map(|key| key.name)
    }

    /// Whether the two differ only in the places of definitions. Files that use one then resolve
    /// alike with the other.
    pub fn has_same_names(&self, other: &ModuleShape) -> bool {
        self.is_like(other, &mut HashSet::new())
    }

    fn is_like(&self, other: &ModuleShape, seen: &mut HashSet<[*const Structure; 2]>) -> bool {
        deep(|| match (&self.0, &other.0) {
            (Form::Structure(one), Form::Structure(other)) => {
                if Arc::ptr_eq(one, other) || !seen.insert([Arc::as_ptr(one), Arc::as_ptr(other)]) {
                    return true;
                }
                let mut pairs = one.members.iter().zip(&other.members);
                one.members.len() == other.members.len()
                    && one.doubt == other.doubt
                    && pairs.all(|(one, other)| {
                        one.key == other.key
                            && one.owner == other.owner
                            && one.is_alias == other.is_alias
                            && one.shape.is_like(&other.shape, seen)
                    })
            }
            (Form::Functor(one), Form::Functor(other)) => one.result.is_like(&other.result, seen),
            (Form::Unit(one), Form::Unit(other)) => one == other,
            (Form::Unknown, Form::Unknown) => true,
            _ => false,
        })
    }
}

/// Shapes nest as deeply as modules do.
impl Drop for Structure {
    fn drop(&mut self) {
        let members = std::mem::take(&mut self.members);
        deep(|| drop(members));
    }
}

impl Drop for Functor {
    fn drop(&mut self) {
        let result = std::mem::replace(&mut self.result, ModuleShape::unknown());
        deep(|| drop(result));
    }
}
