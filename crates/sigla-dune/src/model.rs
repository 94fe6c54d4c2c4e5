//! A project as plain data. Every path is absolute, if the root's is.

use std::path::PathBuf;

use crate::{Error, Place};

/// All the projects below one root.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Workspace {
    /// The folder that dune would run in.
    pub root: PathBuf,
    /// Where dune builds it, whether or not it has: `_build/default`.
    pub build: PathBuf,
    /// Each library, executable and test that is enabled, in order of folder.
    pub components: Vec<Component>,
    /// The libraries that they are and use. They form no cycle.
    pub libraries: Vec<Library>,
    /// The folders that dune enters.
    pub folders: Vec<PathBuf>,
    /// The `dune` files and their like that were read.
    pub files: Vec<PathBuf>,
    /// What is wrong with those.
    pub errors: Vec<Error>,
}

/// A position among [`Workspace::libraries`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LibraryId(pub(crate) usize);

impl LibraryId {
    /// Its number.
    pub fn index(self) -> usize {
        self.0
    }
}

impl Workspace {
    /// The library with this number, which must be one of this workspace's.
    pub fn library(&self, id: LibraryId) -> &Library {
        &self.libraries[id.0]
    }

    /// Every library, with its number.
    pub fn numbered_libraries(&self) -> impl Iterator<Item = (LibraryId, &Library)> {
        (0..).map(LibraryId).zip(&self.libraries)
    }
}

/// What a `libraries` field can name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Library {
    /// Its public name, or else its private one.
    pub name: String,
    /// Where its modules are.
    pub home: Home,
    /// The libraries that it names itself.
    pub requires: Vec<LibraryId>,
    /// Those of them that its clients may always name.
    pub re_exports: Vec<LibraryId>,
}

/// Where a library is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Home {
    /// In the workspace, at this position among its components.
    Component(usize),
    /// Installed in this folder, which it may share with others.
    Installed(PathBuf),
    /// Nobody can tell.
    Unknown(Absence),
}

/// Why a library is unknown.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Absence {
    /// It is neither in the workspace nor installed.
    NotInstalled,
    /// It is in the workspace, or may be, but its stanza is in doubt.
    Doubt(Doubt),
}

/// Why a `dune` file does not tell all, with the path of that file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Doubt {
    /// It is an OCaml script, which dune has not run since it was changed.
    Script(PathBuf),
    /// It has one of the workspace's errors.
    Faulty(PathBuf),
    /// It depends on something that only a build can tell, such as a generated list of flags.
    NeedsBuild(PathBuf),
    /// It is for another compiler than OCaml's, such as Melange.
    OtherCompiler(PathBuf),
}

/// The modules of one stanza, which are compiled together and see each other.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component {
    /// What it builds.
    pub kind: Kind,
    /// The name of the library, or of the first program.
    pub name: String,
    /// Its stanza.
    pub place: Place,
    /// The module that wraps the others: `Shapes` for a library, `Dune__exe` for programs.
    pub wrapper: Option<String>,
    /// Whether its clients may also name its modules without the wrapper.
    pub is_in_transition: bool,
    /// Its modules, in order.
    pub modules: Vec<Module>,
    /// The name of the module that dune makes with an alias for each of its libraries.
    pub root_module: Option<String>,
    /// The libraries that it names, with those that its rewriters' output needs.
    pub libraries: Vec<LibraryId>,
    /// Where its stanza names each library that it does name.
    pub mentions: Vec<(LibraryId, Place)>,
    /// Whether it also sees all that those require.
    pub sees_transitively: bool,
    /// The virtual library that it implements.
    pub implements: Option<LibraryId>,
    /// Its flags, as far as they bear on types and on warnings.
    pub flags: Flags,
    /// Those that its modules refer to.
    pub preprocessors: Vec<Preprocessor>,
    /// Whether dune builds it. A vendored one is built only if another needs it.
    pub is_built: bool,
    /// Set if it may have more modules, libraries or flags than these.
    pub doubt: Option<Doubt>,
    /// Whether the doubt goes so far that errors in its files would mean nothing.
    pub is_opaque: bool,
}

/// What a [`Component`] builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `library`
    Library,
    /// `executable` or `executables`
    Executable,
    /// `test` or `tests`
    Test,
    /// Nobody can tell. It has all the sources beside a `dune` file that cannot be read.
    Unknown,
}

/// A compilation unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Module {
    /// Its capitalised name.
    pub name: String,
    /// Under `(include_subdirs qualified)`, the modules that its folders make, outermost first.
    pub groups: Vec<String>,
    /// Its `.mli`.
    pub interface: Option<Origin>,
    /// Its `.ml`.
    pub implementation: Option<Origin>,
    /// A position among its component's preprocessors.
    pub preprocessor: Option<usize>,
    /// Whether only its own library may name it.
    pub is_private: bool,
    /// Whether dune gives it an empty interface, for want of an `.mli`.
    pub has_empty_interface: bool,
}

/// Where the text of a module comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// A source file. It may lie elsewhere and have another name, if dune copies it.
    Source(PathBuf),
    /// A file in `_build` that is newer than what it is made from.
    Built(PathBuf),
    /// The file that a rule would make. It has not, or not since its inputs changed.
    NotBuilt(PathBuf),
    /// A source file in another syntax, such as Reason's.
    Dialect(PathBuf),
    /// The stanza lists the module, and no file or rule is known for it.
    Nowhere,
}

/// Flags of `ocamlc`'s.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flags {
    /// The argument of each `-open`.
    pub opens: Vec<String>,
    /// `-rectypes`
    pub rectypes: bool,
    /// `-nolabels`
    pub nolabels: bool,
    /// `-strict-sequence`
    pub strict_sequence: bool,
    /// `-nopervasives`
    pub nopervasives: bool,
    /// Each `-w` and `-warn-error`, in order.
    pub warnings: Vec<Warnings>,
    /// Whether others may follow, or undo these, in a file that cannot be read.
    pub is_incomplete: bool,
}

/// A flag about warnings, with its argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Warnings {
    /// `-w`
    Enable(String),
    /// `-warn-error`
    MakeErrors(String),
}

/// What a module's files go through before the compiler sees them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Preprocessor {
    /// Where it is asked for.
    pub place: Place,
    /// What it is.
    pub kind: PreprocessorKind,
}

/// The kinds of [`Preprocessor`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum PreprocessorKind {
    /// `pps` or `staged_pps`
    Ppx(Ppx),
    /// `action`, or why it cannot be run. It runs in [`Workspace::action_folder`].
    Action(Result<Action, String>),
}

/// Rewriters, which dune links into one driver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ppx {
    /// The rewriters.
    pub rewriters: Vec<LibraryId>,
    /// The driver's arguments.
    pub arguments: Vec<String>,
    /// Whether it is `staged_pps`, which may need the compiler's environment.
    pub is_staged: bool,
}

/// A preprocessor's action, with its variables expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Runs a program. A path with no folder is looked for in `PATH`.
    Run(PathBuf, Vec<Argument>),
    /// Runs a script with `sh` or `bash`.
    Shell(&'static str, Argument),
    /// Prints files.
    Cat(Vec<Argument>),
    /// Prints text.
    Echo(Argument),
    /// Runs actions in turn.
    Sequence(Vec<Action>),
    /// Runs actions, each on the output of the one before.
    Pipe(Vec<Action>),
    /// Runs an action in a folder.
    InFolder(PathBuf, Box<Action>),
    /// Runs an action with a variable set in its environment.
    WithVariable(String, String, Box<Action>),
    /// Runs an action with a file as its input.
    WithInput(Argument, Box<Action>),
}

/// One argument, which may have the path of the input file in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Argument {
    /// The text before, between and after the mentions of the path.
    pub(crate) parts: Vec<String>,
}

impl Argument {
    /// Its text for this input file.
    pub fn text(&self, input_file: &str) -> String {
        self.parts.join(input_file)
    }
}
