//! Why something is unknown. Every use of it fits, and the run says that it was not checked.

use std::sync::{Mutex, PoisonError};

use hashbrown::HashMap;
use sigla_dune::Doubt;
use sigla_resolve::UnitId;

use crate::{Code, Diagnostic};

/// A message names no more things than this.
const MOST_NAMED: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Why {
    NotInstalled,
    NotGenerated,
    Ppx,
    Action,
    NoSource,
    Script,
    NeedsBuild,
    Faulty,
    Nowhere,
    Dialect,
    OtherCompiler,
    /// Only its interface is used.
    Generated,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reason {
    pub why: Why,
    /// The libraries, modules or files that it is about.
    pub names: Vec<String>,
    /// The installed unit that has no usable source.
    pub unit: Option<UnitId>,
}

impl Why {
    pub fn of_doubt(doubt: &Doubt) -> (Why, &std::path::Path) {
        match doubt {
            Doubt::Script(file) => (Why::Script, file),
            Doubt::Faulty(file) => (Why::Faulty, file),
            Doubt::NeedsBuild(file) => (Why::NeedsBuild, file),
            Doubt::OtherCompiler(file) => (Why::OtherCompiler, file),
            _ => (Why::NeedsBuild, "dune".as_ref()),
        }
    }

    /// What is unknown.
    pub fn phrase(self) -> &'static str {
        match self {
            Why::NotInstalled => "libraries that are not installed",
            Why::NotGenerated => "modules that the build has yet to generate",
            Why::Ppx => "extension nodes and derived items that are not expanded",
            Why::Action => "modules that are not preprocessed",
            Why::NoSource => "installed modules without a usable source",
            Why::Script => "`dune` files that are scripts",
            Why::NeedsBuild => "stanzas that only a build can settle",
            Why::Faulty => "`dune` files with errors",
            Why::Nowhere => "modules that a stanza lists and no one file gives",
            Why::Dialect => "modules in another syntax than OCaml's",
            Why::OtherCompiler => "stanzas for another compiler",
            Why::Generated => "generated code, of which only the interface is used",
        }
    }

    /// The command after which these would be known. `preprocesses` says whether the run did.
    pub fn cure(self, names: &[String], preprocesses: bool) -> Option<String> {
        Some(match self {
            Why::NotInstalled => install(names),
            Why::NotGenerated | Why::Script => "dune build".into(),
            Why::Ppx | Why::Action if !preprocesses => {
                "dune build && sigla check --preprocess".into()
            }
            Why::NoSource if !preprocesses => "sigla check --preprocess".into(),
            Why::NeedsBuild => "dune build".into(),
            _ => return None,
        })
    }
}

/// A name that a shell would not take for one plain word is left to opam to find.
fn install(libraries: &[String]) -> String {
    let mut packages = Vec::from_iter(libraries.iter().filter_map(|name| name.split('.').next()));
    packages.sort_unstable();
    packages.dedup();
    let is_plain = |name: &&str| {
        name.starts_with(|c: char| c.is_ascii_alphanumeric())
            && name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "_-+".contains(c))
    };
    if packages.len() > MOST_NAMED || !packages.iter().all(is_plain) {
        return "opam install . --deps-only --with-test".into();
    }
    let comes_with_ocaml = |name: &&str| {
        matches!(
            *name,
            "unix" | "str" | "threads" | "dynlink" | "compiler-libs"
        )
    };
    if packages
        .extract_if(.., |name| comes_with_ocaml(name))
        .count()
        > 0
    {
        packages.insert(0, "ocaml");
    }
    format!("opam install {}", packages.join(" "))
}

/// `a, b, c and 4 more`
pub(crate) fn listed(names: &[String]) -> String {
    if names.len() <= MOST_NAMED {
        return names.join(", ");
    }
    let (shown, rest) = names.split_at(MOST_NAMED - 1);
    format!("{} and {} more", shown.join(", "), rest.len())
}

impl Reason {
    pub fn new(why: Why, name: impl Into<String>) -> Self {
        Reason {
            why,
            names: vec![name.into()],
            unit: None,
        }
    }

    pub fn plain(why: Why) -> Self {
        Reason {
            why,
            names: Vec::new(),
            unit: None,
        }
    }

    pub fn text(&self) -> String {
        match &self.names[..] {
            [] => self.why.phrase().into(),
            names => format!("{} ({})", self.why.phrase(), listed(names)),
        }
    }
}

/// Inference carries a reason as a diagnostic. This finds the reason again, by its message.
#[derive(Default)]
pub(crate) struct Reasons(Mutex<HashMap<String, Reason>>);

impl Reasons {
    pub fn diagnostic(&self, reason: Reason) -> Diagnostic {
        let message = format!("{reason:?}");
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry_ref(&message).or_insert(reason);
        Diagnostic::new(Code::Unknown, message)
    }

    pub fn reason(&self, diagnostic: &Diagnostic) -> Option<Reason> {
        let known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.get(&diagnostic.message).cloned()
    }
}

#[test]
fn a_cure_is_safe_to_paste() {
    let cure = |names: &[&str]| install(&Vec::from_iter(names.iter().map(|name| name.to_string())));
    assert_eq!(cure(&["lwt.unix", "unix", "lwt"]), "opam install ocaml lwt");
    for hostile in ["a;b", "$(a)", "--yes"] {
        assert_eq!(cure(&[hostile]), "opam install . --deps-only --with-test");
    }
}
