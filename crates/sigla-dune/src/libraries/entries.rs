//! The entries of a `libraries` field.

use crate::language::syntax::Sexp;
use crate::language::{Evaluated, Failure, malformed};
use crate::reader::Site;

pub(crate) enum Entry<'e> {
    Library {
        name: &'e Sexp,
        is_re_exported: bool,
    },
    /// `(select target from ...)`
    Select { target: &'e str, choice: Choice<'e> },
}

/// The case of a `select` that applies.
pub(crate) enum Choice<'e> {
    Made {
        file: &'e str,
        libraries: Vec<&'e Sexp>,
    },
    /// None does with what is installed, or that is not known. These are all its libraries.
    Open(Vec<&'e Sexp>),
}

/// The libraries that a stanza needs whatever it selects.
pub(super) fn named_libraries(stanza: &Sexp) -> impl Iterator<Item = &str> {
    stanza
        .values("libraries")
        .iter()
        .filter_map(|entry| match entry.call() {
            Some(("re_export", [name])) => name.text(),
            _ => entry.text(),
        })
}

pub(crate) fn entries<'e>(site: &Site, stanza: &'e Sexp) -> Evaluated<Vec<Entry<'e>>> {
    let library = |name, is_re_exported| Entry::Library {
        name,
        is_re_exported,
    };
    let mut entries = Vec::new();
    for entry in stanza.values("libraries") {
        entries.push(match entry.call() {
            _ if entry.text().is_some() => library(entry, false),
            Some(("re_export", [name])) if name.text().is_some() => library(name, true),
            Some(("select", [target, from, cases @ ..]))
                if let (Some(target), Some("from")) = (target.text(), from.atom()) =>
            {
                let choice = choose(site, cases)?;
                Entry::Select { target, choice }
            }
            Some(("instantiate", _)) => return Err(Failure::Undecided),
            _ => return malformed(entry, "this is not a library, a `re_export` or a `select`"),
        });
    }
    Ok(entries)
}

fn choose<'e>(site: &Site, cases: &'e [Sexp]) -> Evaluated<Choice<'e>> {
    let mut mentioned = Vec::new();
    let mut is_undecided = false;
    for case in cases {
        let (literals, file) = match case.list() {
            Some([literals @ .., arrow, file])
                if let (Some("->"), Some(file)) = (arrow.atom(), file.text()) =>
            {
                (literals, file)
            }
            _ => return malformed(case, "a case of `select` reads `(libraries -> file)`"),
        };
        let mut holds = true;
        let mut libraries = Vec::new();
        for literal in literals {
            let text = literal.text().unwrap_or_default();
            let absent = text.strip_prefix('!');
            match site.reader.names.is_available(site, absent.unwrap_or(text)) {
                Some(is_available) => holds &= is_available == absent.is_none(),
                None => is_undecided = true,
            }
            if absent.is_none() {
                libraries.push(literal);
            }
        }
        if holds && !is_undecided {
            return Ok(Choice::Made { file, libraries });
        }
        mentioned.extend(libraries);
    }
    Ok(Choice::Open(mentioned))
}
