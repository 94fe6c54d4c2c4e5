//! What a `dune-project` file says.

use std::path::PathBuf;

use crate::language::syntax::Sexp;

/// A project without a version, or with one that cannot be read, gets the first.
const FIRST: Version = (1, 0);

pub(crate) type Version = (u32, u32);

pub(crate) struct Project {
    pub root: PathBuf,
    pub version: Version,
    pub has_cram_tests: bool,
    pub wraps_executables: bool,
    pub gives_empty_interfaces: bool,
    pub accepts_dune_file: bool,
    /// The value of `implicit_transitive_deps`.
    pub transitive: String,
    pub packages: Vec<String>,
    pub dialects: Vec<Dialect>,
}

/// The extension of the files of another syntax.
pub(crate) struct Dialect {
    pub extension: String,
    pub is_interface: bool,
}

impl Project {
    /// `whole` is a list of the file's stanzas, and `files` are those beside it.
    pub fn new(root: PathBuf, whole: &Sexp, files: &[String]) -> Self {
        let version = match whole.values("lang") {
            [_, number] => number.text().and_then(version).unwrap_or(FIRST),
            _ => FIRST,
        };
        let word = |name| whole.word(name).ok().flatten();
        let opam_files = files.iter().filter_map(|file| file.strip_suffix(".opam"));
        let mut project = Project {
            root,
            version,
            has_cram_tests: word("cram").map_or(version >= (3, 0), |state| state == "enable"),
            wraps_executables: whole
                .switch("wrapped_executables")
                .unwrap_or(version >= (2, 0)),
            gives_empty_interfaces: whole
                .switch("executables_implicit_empty_intf")
                .unwrap_or(version >= (3, 0)),
            accepts_dune_file: whole.switch("accept_alternative_dune_file_name") == Some(true),
            transitive: word("implicit_transitive_deps").unwrap_or("true").into(),
            packages: opam_files.map(String::from).collect(),
            dialects: Vec::new(),
        };
        project.add_dialect("re", false);
        project.add_dialect("rei", true);
        for stanza in whole.list().unwrap_or_default() {
            project.add_stanza(stanza);
        }
        project
    }

    fn add_stanza(&mut self, stanza: &Sexp) {
        match stanza.call() {
            Some(("package", _)) if let Ok(Some(name)) = stanza.word("name") => {
                self.packages.push(name.into())
            }
            Some(("dialect", _)) => {
                for (side, is_interface) in [("implementation", false), ("interface", true)] {
                    if let Some(Ok(Some(extension))) =
                        stanza.field(side).map(|own| own.word("extension"))
                    {
                        self.add_dialect(extension, is_interface);
                    }
                }
            }
            _ => {}
        }
    }

    fn add_dialect(&mut self, extension: &str, is_interface: bool) {
        self.dialects.push(Dialect {
            extension: extension.into(),
            is_interface,
        });
    }
}

/// The first two numbers of a version such as `3.11` or `5.2.0+flambda`.
pub(crate) fn version(text: &str) -> Option<Version> {
    let mut numbers = text.split(|c: char| !c.is_ascii_digit());
    Some((numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?))
}
