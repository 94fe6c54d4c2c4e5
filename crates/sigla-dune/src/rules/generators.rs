//! The stanzas that make files without an action of the user's.

use std::path::{Path, PathBuf};

use super::{Made, Recipe};
use crate::language::sets::{OrderedSet, matches_glob};
use crate::language::syntax::Sexp;
use crate::language::template::expand_one;
use crate::language::{Evaluated, malformed};
use crate::libraries::{Choice, Entry, entries};
use crate::reader::Site;
use crate::tree::Stanza;

/// `ocamllex`, `ocamlyacc` and `menhir`
pub(super) fn grammar<'r>(site: &Site, stanza: &'r Stanza) -> Evaluated<Made<'r>> {
    let sexp = &stanza.sexp;
    let (input, outputs): (_, &[&str]) = match stanza.kind() {
        "ocamllex" => (".mll", &["ml"]),
        _ => (".mly", &["ml", "mli"]),
    };
    let stems = site
        .folder
        .files
        .iter()
        .filter_map(|file| file.strip_suffix(input));
    let standard = Vec::from_iter(stems.map(String::from));
    let set = OrderedSet {
        environment: site,
        standard: &standard,
        spell: |name| name,
    };
    let names = set.evaluate(sexp.field("modules").unwrap_or(sexp).arguments())?;
    let merged = sexp.word("merge_into")?;
    let mut made = Vec::new();
    for group in names.chunks(if merged.is_some() { usize::MAX } else { 1 }) {
        let inputs = Vec::from_iter(
            group
                .iter()
                .map(|name| site.path(&format!("{name}{input}"))),
        );
        for output in outputs {
            let inputs = inputs.clone();
            let name = format!("{}.{output}", merged.unwrap_or(&group[0]));
            made.push((name, Recipe::Made { stanza, inputs }));
        }
    }
    Ok(made)
}

/// The stanzas that say which modules they make.
pub(super) fn listed_modules<'r>(_: &Site, stanza: &'r Stanza) -> Evaluated<Made<'r>> {
    let sexp = &stanza.sexp;
    let listed = sexp
        .values("module")
        .iter()
        .chain(sexp.values("extracted_modules"));
    let files = listed
        .filter_map(Sexp::text)
        .map(|name| format!("{name}.ml"));
    Ok(files
        .map(|file| (file, Recipe::from_nothing(stanza)))
        .collect())
}

/// The files of each `select` among a stanza's libraries. Faults are reported with the stanza's
/// others.
pub(super) fn selected<'r>(site: &Site, stanza: &'r Stanza) -> Evaluated<Made<'r>> {
    let mut made = Vec::new();
    for entry in entries(site, &stanza.sexp).unwrap_or_default() {
        if let Entry::Select { target, choice } = entry {
            let recipe = match choice {
                Choice::Made { file, .. } => Recipe::Copy(site.path(file)),
                Choice::Open(_) => Recipe::from_nothing(stanza),
            };
            made.push((target.into(), recipe));
        }
    }
    Ok(made)
}

/// `copy_files` and `copy_files#`
pub(super) fn copied_files<'r>(site: &Site, stanza: &'r Stanza) -> Evaluated<Made<'r>> {
    let sexp = &stanza.sexp;
    let [glob] = sexp.field("files").unwrap_or(sexp).arguments() else {
        return malformed(sexp, "`copy_files` takes one glob, or a field `files`");
    };
    let with_generated = sexp.switch("only_sources") != Some(true);
    let mut made = Vec::new();
    for path in matching(site, &expand_one(glob, site)?, with_generated) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        made.push((name.into_owned(), Recipe::Copy(path)));
    }
    Ok(made)
}

/// The files that a glob such as `../common/*.ml` matches.
pub(super) fn matching(site: &Site, glob: &str, with_generated: bool) -> Vec<PathBuf> {
    let (way, pattern) = glob.rsplit_once('/').unwrap_or((".", glob));
    let folder = site.path(way);
    let mut names = names_in(site, &folder, with_generated);
    names.retain(|name| matches_glob(name, pattern));
    names.iter().map(|name| folder.join(name)).collect()
}

fn names_in(site: &Site, folder: &Path, with_generated: bool) -> Vec<String> {
    let tree = site.reader.tree;
    let Some(&index) = tree.by_path.get(folder) else {
        return tree.disk.list(folder).unwrap_or_default().files;
    };
    let mut names = tree.folders[index].files.clone();
    if with_generated {
        names.extend(site.reader.targets.names_in(index).cloned());
    }
    names
}
