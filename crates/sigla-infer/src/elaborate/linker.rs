//! What the elaborations of several units share.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Identity};
use sigla_resolve::UnitId;
use sigla_systemf::{Con, Declaration, Program, TyVar, Var};

use crate::store::{Address, ValueId};

/// Joins the System F of several files into one program. Each file must come after those whose
/// values it uses.
#[derive(Default)]
pub struct Linker {
    /// It is made on first use, which an interface that is only checked never comes to.
    program: Option<Program>,
    pub(super) cons: HashMap<ConKey, Con>,
    pub(super) values: HashMap<ValueKey, Var>,
    /// A unit may yet say what its own types hide, so they enter the program last.
    pub(super) declarations: HashMap<Con, (Vec<TyVar>, Declaration)>,
    /// The parameters that each abstract type determines.
    pub(super) injective: HashMap<Con, Vec<usize>>,
    /// For each unit that is yet to come, those whose code has used its values.
    early_uses: HashMap<UnitId, Vec<UnitId>>,
    linked: HashSet<UnitId>,
    misordered: Vec<(UnitId, UnitId)>,
}

/// What a constructor is known by in every unit.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum ConKey {
    Predefined(Ctor),
    Exported(Identity),
    /// The types of a module that is one whole.
    Module(Address),
    /// The kind of a module type.
    Kind(Address),
    /// The function from the types of a module to the type of its values, for a module type.
    Values(Address),
}

/// What a value is known by in every unit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ValueKey {
    Predefined(ValueId),
    Exported(Address),
    /// A module that is one whole.
    Module(Address),
}

impl Linker {
    /// A linker with no file yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Each unit that came before another whose values it uses, with that other. Those values are
    /// assumed. Only types tell of such a use where a functor's argument has an alias of the other.
    pub fn misordered(&self) -> &[(UnitId, UnitId)] {
        &self.misordered
    }

    #[inline]
    pub(super) fn program(&mut self) -> &mut Program {
        self.program.get_or_insert_default()
    }

    pub(super) fn note_use(&mut self, client: UnitId, owner: UnitId) {
        if client != owner && !self.linked.contains(&owner) {
            let clients = self.early_uses.entry(owner).or_default();
            if clients.last() != Some(&client) {
                clients.push(client);
            }
        }
    }

    pub(super) fn note_linked(&mut self, unit: UnitId) {
        self.linked.insert(unit);
        let clients = self.early_uses.remove(&unit).unwrap_or_default();
        self.misordered
            .extend(clients.into_iter().map(|client| (client, unit)));
    }

    /// The program of all the files, not yet verified. It means nothing if one of them was not
    /// sound.
    pub fn finish(mut self) -> Program {
        let mut program = self.program.unwrap_or_default();
        for (con, (params, declaration)) in self.declarations {
            if let (Declaration::Abstract(_), true) = (&declaration, program.needs_injectivity()) {
                program.declare_injective(con, self.injective.remove(&con).unwrap_or_default());
            }
            program.define(con, params, declaration);
        }
        program
    }
}
