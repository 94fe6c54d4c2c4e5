//! What to infer, and what to report.

use sigla_abbrev::Cycles;

use crate::diagnostic::WarningFlag;

/// Which of a type's names is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Abbrev {
    /// Each position as the programmer wrote it.
    #[default]
    Written,
    /// The least expanded name of each class.
    Leaves,
    /// The most expanded name that unification needed.
    Repr,
    /// Every name of each class. This is not OCaml's syntax.
    All,
    /// No abbreviation.
    Expand,
}

/// A view of the solver's work, for each top-level definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Observe {
    /// Its steps.
    Trace,
    /// The solved graph, in Graphviz's DOT language.
    Graph,
    /// The analysis of each type definition.
    Abbreviations,
}

/// Start from the default and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The naming of printed types.
    pub abbrev: Abbrev,
    /// Allow every productive cycle in types.
    pub rectypes: bool,
    /// Ignore the labels that are not optional, as `ocamlc -nolabels` does.
    pub nolabels: bool,
    /// Require `unit` before a `;`, as `ocamlc -strict-sequence` does.
    pub strict_sequence: bool,
    /// First-class polymorphism.
    pub mlf: bool,
    /// Build the System F program.
    pub elaborate: bool,
    /// Print signatures. On by default.
    pub signatures: bool,
    /// Record the type of every expression and pattern variable. It implies `elaborate`.
    pub record_types: bool,
    /// Whether to look for warnings.
    pub warnings: bool,
    /// What becomes of each warning, in order, before any attribute has its say.
    pub warning_flags: Vec<WarningFlag>,
    /// What to record of the solver's work.
    pub observe: Option<Observe>,
    /// The most nodes that the types of one definition may have.
    pub graph_limit: usize,
    /// The unit that is open in every other. `Stdlib` by default.
    pub prelude: String,
    /// For tests: see [`sigla_solver::Options::audit`].
    #[doc(hidden)]
    pub audit: Option<fn(&mut sigla_solver::Unifier)>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            abbrev: Abbrev::Written,
            rectypes: false,
            nolabels: false,
            strict_sequence: false,
            mlf: false,
            elaborate: false,
            signatures: true,
            record_types: false,
            warnings: false,
            warning_flags: Vec::new(),
            observe: None,
            graph_limit: 16_000_000,
            prelude: "Stdlib".into(),
            audit: None,
        }
    }
}

impl Options {
    pub(crate) fn cycles(&self) -> Cycles {
        if self.rectypes {
            Cycles::All
        } else {
            Cycles::Guarded
        }
    }
}
