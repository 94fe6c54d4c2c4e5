//! The contents of an export. Changing any type here changes the stored form, and so needs a new
//! [`VERSION`].

use super::{ExportedCtor, ExportedType};

pub(super) const VERSION: u32 = 1;

/// The contents of an [`Export`](super::Export), as plain data. Its first field is the version of
/// its form.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Stored {
    pub(super) version: u32,
    pub(super) name: Box<str>,
    pub(super) common: Common,
    pub(super) needs: Vec<Box<str>>,
    pub(super) ctors: Vec<Entry>,
    /// Each comes after its arguments.
    pub(super) types: Vec<Node>,
}

/// How much the tables have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Common {
    /// Sorts and families.
    pub ids: u32,
    pub ctors: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Entry {
    Common(u32),
    /// A constructor of the needed export at this position.
    Foreign {
        export: u32,
        ctor: ExportedCtor,
    },
    Member {
        family: u32,
        indices: Indices,
        signature: Signature,
    },
    Defined(Defined),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Indices {
    Numbers(Box<[u32]>),
    Labels(Box<[Box<str>]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Signature {
    pub name: Box<str>,
    pub sort: u32,
    pub params: Box<[Param]>,
    pub hidden: u32,
    pub anonymous: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Param {
    pub sort: u32,
    pub usage: u8,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Defined {
    /// Its identity, unless that is its place in this export.
    pub identity: Option<(Box<str>, u32)>,
    pub signature: Signature,
    pub abbreviation: Option<Abbreviation>,
    pub patterns: Option<Patterns>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Abbreviation {
    pub body: ExportedType,
    pub reduced: ExportedType,
    pub top: Top,
    pub recursive: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Top {
    Head { ctor: ExportedCtor, rank: u32 },
    Argument(u32),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Patterns {
    pub types: Box<[ExportedType]>,
    pub sorts: Box<[u32]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Node {
    Param { index: u32, sort: u32 },
    Apply(ExportedCtor, Nodes),
}

pub(super) type Nodes = smallvec::SmallVec<[ExportedType; 4]>;

impl Stored {
    /// What an import relies on without checking it again. It checks every other index as it goes.
    pub(super) fn is_well_formed(&self) -> bool {
        let precedes = |(node, position): (&Node, u32)| match node {
            Node::Param { .. } => true,
            Node::Apply(_, args) => args.iter().all(|arg| arg.0 < position),
        };
        self.version == VERSION
            && self.types.iter().zip(0..).all(precedes)
            && self.ctors.iter().all(|entry| self.is_entry(entry))
    }

    fn is_entry(&self, entry: &Entry) -> bool {
        let defined = match entry {
            Entry::Common(index) => return *index < self.common.ctors,
            Entry::Foreign { .. } => return true,
            Entry::Member { signature, .. } => return signature.hidden == 0,
            Entry::Defined(defined) => defined,
        };
        let arity = defined.signature.params.len();
        let has_top = match defined
            .abbreviation
            .as_ref()
            .map(|abbreviation| &abbreviation.top)
        {
            None => true,
            Some(&Top::Argument(index)) => (index as usize) < arity,
            Some(&Top::Head { ctor, rank }) => {
                let head = self.ctors.get(ctor.0 as usize);
                (1..u32::MAX / 2).contains(&rank)
                    && !matches!(
                        head,
                        Some(Entry::Defined(Defined {
                            abbreviation: Some(_),
                            ..
                        }))
                    )
            }
        };
        has_top && defined.signature.hidden as usize <= arity
    }
}
