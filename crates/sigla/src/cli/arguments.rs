//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use sigla::{Abbrev, Limits, Options};

const EXAMPLES: &str = "\
Examples:
  sigla check                               check the dune project around this folder
  sigla check main.ml                       print its signature
  sigla check --verify lib bin              check two folders, and verify their elaboration
  sigla check -I \"$(ocamlc -where)\" a.ml    use an installed library's interfaces
  sigla elab main.ml > main.sf              write System F, which `sigla fcheck main.sf` checks
  sigla explain E0301                       read about an error

Exit status: 0 accepted, 1 refused, 2 bad usage or unreadable file, 3 a fault of Sigla's.";

/// Type inference for OCaml that keeps your abbreviations, and elaborates to verified System F.
#[derive(Parser)]
#[command(name = "sigla", version, args_override_self = true, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check the dune project around this folder, or print the signature of each named file
    #[command(after_help = EXAMPLES)]
    Check {
        /// Implementations, interfaces and folders of them, in any order; `-` is standard input. A
        /// folder with no source of its own stands for the part of a dune project that is below it
        #[arg(value_name = "PATH")]
        files: Vec<PathBuf>,
        /// Draw the solved types, in Graphviz's DOT language, in place of the signature
        #[arg(long)]
        dot: bool,
    },
    /// Print the System F program, verified
    Elab {
        /// An implementation, and any files or folders that it uses
        #[arg(required = true, value_name = "PATH")]
        files: Vec<PathBuf>,
    },
    /// Print the dependencies of each file, as rules for make
    Deps {
        /// Implementations, interfaces and folders of them
        #[arg(required = true, value_name = "PATH")]
        files: Vec<PathBuf>,
    },
    /// Parse and check a System F program, with no inference
    Fcheck {
        /// The text that `elab` prints; `-` is standard input
        file: PathBuf,
    },
    /// Print the solver's steps for each definition
    Trace {
        /// An implementation
        file: PathBuf,
        /// Draw each solved graph, in Graphviz's DOT language, in place of the steps
        #[arg(long)]
        dot: bool,
    },
    /// Print each type definition's class, head, rank, paths and helper
    Abbrevs {
        /// An implementation or an interface
        file: PathBuf,
    },
    /// Print the page of one error or warning
    Explain {
        /// As in E0301 or W0008
        code: String,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Flags {
    /// With check: also elaborate, and check the result in memory
    #[arg(long, global = true)]
    pub verify: bool,
    /// In a dune project: run its preprocessors, as dune has built them
    #[arg(long, global = true)]
    pub preprocess: bool,
    /// Print diagnostics only
    #[arg(long, global = true)]
    pub quiet: bool,
    /// Warn about matches [default: on, but off in JSON]
    #[arg(long, global = true, overrides_with = "no_warnings")]
    warnings: bool,
    /// Give no warning
    #[arg(long, global = true, overrides_with = "warnings")]
    no_warnings: bool,
    /// Which of a type's names to print
    #[arg(long, global = true, default_value = "written", value_name = "NAMING")]
    abbrev: Naming,
    /// Allow every productive cycle in types
    #[arg(long, global = true)]
    rectypes: bool,
    /// Ignore the labels that are not optional
    #[arg(long, global = true)]
    nolabels: bool,
    /// First-class polymorphism
    #[arg(long, global = true)]
    mlf: bool,
    /// Look for other units here, before the embedded ones; +DIR is in OCaml's library folder
    #[arg(short = 'I', global = true, value_name = "DIR")]
    pub folders: Vec<PathBuf>,
    /// Open this module in every file but its own
    #[arg(long = "open", global = true, value_name = "MODULE")]
    pub opens: Vec<String>,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// To standard error: time per pass; nodes, merges and expansions
    #[arg(long, global = true)]
    pub stats: bool,
    /// How to write diagnostics
    #[arg(long, global = true, default_value = "human", value_name = "FORMAT")]
    pub error_format: Format,
    /// The most bytes in one file
    #[arg(long, global = true, default_value_t = Limits::default().file_size, value_name = "BYTES")]
    max_file_size: usize,
    /// How deep phrases may nest
    #[arg(long, global = true, default_value_t = Limits::default().depth, value_name = "LEVELS")]
    max_depth: u32,
    /// The most nodes in the types of one definition
    #[arg(long, global = true, default_value_t = Options::default().graph_limit, value_name = "NODES")]
    max_graph: usize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Naming {
    /// Each position as the programmer wrote it
    Written,
    /// The least expanded name of each class
    Leaves,
    /// The most expanded name that unification needed
    Repr,
    /// Every name, for people to read
    All,
    /// No abbreviation
    Expand,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// With source excerpts
    Human,
    /// One object a line
    Json,
}

impl Flags {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.abbrev = match self.abbrev {
            Naming::Written => Abbrev::Written,
            Naming::Leaves => Abbrev::Leaves,
            Naming::Repr => Abbrev::Repr,
            Naming::All => Abbrev::All,
            Naming::Expand => Abbrev::Expand,
        };
        options.rectypes = self.rectypes;
        options.nolabels = self.nolabels;
        options.mlf = self.mlf;
        let is_for_people = self.error_format == Format::Human;
        options.warnings = self.warnings || is_for_people && !self.no_warnings;
        options.graph_limit = self.max_graph;
        options
    }

    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.file_size = self.max_file_size;
        limits.depth = self.max_depth;
        limits
    }
}
