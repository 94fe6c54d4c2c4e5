//! The pass over one file: from its tree, its names and other units' interfaces, to its own.

mod file;
mod parts;

use sigla_constraint::Stats;
use sigla_resolve::{Resolution, UnitId};
use sigla_syntax::ast::{Attribute, Item};
use sigla_syntax::{Parsed, Span, Symbols};
use sigla_systemf::Program;

#[cfg(test)]
pub(crate) use self::file::{Sample, with_any_signature, with_signature};
use crate::diagnostic::{Diagnostic, FileId, Warning};
use crate::elaborate::{Goal, Linker};
use crate::exchange::{Interface, Interfaces};
use crate::options::Options;

/// Some consecutive items of a file, or all of them.
pub trait Piece {
    /// The items, where they lay in memory when they were resolved.
    fn items(&self) -> &[Item<'_>];

    /// The parser's errors in them.
    fn errors(&self) -> &[sigla_syntax::Error];

    /// Their attributes.
    fn attributes(&self) -> &[Attribute<'_>] {
        &[]
    }
}

impl Piece for Parsed<'_> {
    fn items(&self) -> &[Item<'_>] {
        self.items
    }

    fn errors(&self) -> &[sigla_syntax::Error] {
        &self.errors
    }

    fn attributes(&self) -> &[Attribute<'_>] {
        self.attributes
    }
}

/// One file to check. It is an implementation without an interface, unless one of the methods says
/// otherwise.
pub struct Job<'j> {
    symbols: &'j Symbols,
    options: &'j Options,
    interfaces: &'j dyn Interfaces,
    unit: UnitId,
    file: FileId,
    side: Side,
    is_shown: bool,
    has_clients: bool,
    is_trial: bool,
    refuses_weak: bool,
    own_unknown: Option<&'j Diagnostic>,
    linker: Option<&'j mut Linker>,
    take_part: Option<&'j dyn Fn(Program)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Interface,
    /// An implementation that has an interface.
    Sealed,
    /// An implementation that has none.
    Whole,
}

/// All that the pass found in one file.
#[non_exhaustive]
pub struct Checked {
    /// The file's errors of every pass: those of syntax, then the others, each by position.
    pub diagnostics: Vec<Diagnostic>,
    /// With [`Options::warnings`], those of the definitions that have no error, by position.
    pub warnings: Vec<Warning>,
    /// The unknown things that it uses: each reason, with the place of its first use.
    pub unknowns: Vec<Diagnostic>,
    /// Whether it has no error, and needs nothing that is unknown or that another file's error has
    /// broken.
    pub is_sound: bool,
    /// With [`Options::signatures`], its signature in OCaml's syntax. What failed to check is left
    /// out.
    pub signature: String,
    /// What other units see of it, if it is the file that tells them.
    pub interface: Option<Interface>,
    /// With [`Options::elaborate`] and no linker: its own System F, not yet verified, if it is
    /// sound.
    pub program: Option<Program>,
    /// What [`Options::observe`] asked for.
    pub observed: String,
    /// What [`Options::record_types`] asked for.
    pub types: Vec<(Span, String)>,
    /// The solver's work.
    pub stats: Stats,
}

impl<'j> Job<'j> {
    /// The job for `file`, which belongs to `unit`. Its tree and all the interfaces must share
    /// `symbols`.
    pub fn new(
        symbols: &'j Symbols,
        options: &'j Options,
        interfaces: &'j dyn Interfaces,
        unit: UnitId,
        file: FileId,
    ) -> Self {
        Job {
            symbols,
            options,
            interfaces,
            unit,
            file,
            side: Side::Whole,
            is_shown: true,
            has_clients: true,
            is_trial: false,
            refuses_weak: false,
            own_unknown: None,
            linker: None,
            take_part: None,
        }
    }

    /// The file is the unit's interface.
    pub fn for_interface(self) -> Self {
        Job {
            side: Side::Interface,
            ..self
        }
    }

    /// The file is an implementation, and must match the interface that [`Interfaces`] has for its
    /// unit.
    pub fn against_interface(self) -> Self {
        Job {
            side: Side::Sealed,
            ..self
        }
    }

    /// Only its interface is wanted. Each of its errors is reported by the files that it gets in
    /// the way of.
    pub fn for_library(self) -> Self {
        Job {
            is_shown: false,
            ..self
        }
    }

    /// No unit uses it, so no interface is made.
    pub fn without_clients(self) -> Self {
        Job {
            has_clients: false,
            ..self
        }
    }

    /// All that matters is which items fail, so no time goes into finding whom to blame.
    pub fn for_trial(self) -> Self {
        Job {
            is_trial: true,
            ..self
        }
    }

    /// An implementation without an interface may not export a weak variable, as under `ocamlc -c`.
    pub fn refusing_weak_variables(self) -> Self {
        Job {
            refuses_weak: true,
            ..self
        }
    }

    /// Its extension nodes, its [unexpanded](sigla_syntax::ast::Unexpanded) items and its
    /// [doubtful](sigla_resolve::Origin::Doubtful) names are unknown, for a reason that has
    /// [`Code::Unknown`](crate::diagnostic::Code::Unknown). Every use of them fits.
    pub fn with_unknown(self, reason: &'j Diagnostic) -> Self {
        Job {
            own_unknown: Some(reason),
            ..self
        }
    }

    /// Its System F goes into a larger program.
    pub fn linked(self, linker: &'j mut Linker) -> Self {
        Job {
            linker: Some(linker),
            ..self
        }
    }

    /// Without a linker, the System F of a long file may come as several programs, of which
    /// [`Checked::program`] is the last. `take` gets the others as they end. Each assumes values
    /// that earlier ones define, so the file is verified once all of them are.
    pub fn in_parts(self, take: &'j dyn Fn(Program)) -> Self {
        Job {
            take_part: Some(take),
            ..self
        }
    }

    /// Checks the file, given each piece with its names. Where it can, it drops a piece before it
    /// asks for the next.
    pub fn check<P: Piece>(self, pieces: impl IntoIterator<Item = (P, Resolution)>) -> Checked {
        let mut pieces = pieces
            .into_iter()
            .map(|(piece, names)| (Box::new(piece) as Box<dyn Piece>, names));
        file::check(self, &mut pieces)
    }
}

impl Job<'_> {
    fn goal(&self, is_linked: bool) -> Goal {
        if !self.is_shown || self.side == Side::Interface {
            Goal::Nothing
        } else if is_linked {
            Goal::Linked
        } else if self.options.elaborate || self.options.record_types {
            Goal::Alone
        } else {
            Goal::Nothing
        }
    }

    /// Whether it is the file that tells other units of its own.
    fn exports(&self) -> bool {
        self.has_clients && self.side != Side::Sealed
    }
}

pub(crate) fn add_stats(total: &mut Stats, more: Stats) {
    total.nodes += more.nodes;
    total.merges += more.merges;
    total.expansions += more.expansions;
    total.visits += more.visits;
}
