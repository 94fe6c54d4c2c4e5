//! Whether a file in `_build` is newer than what it is made from.
//!
//! Dune goes by contents, and leaves a target alone after an input is merely touched. So an input
//! with a later date still counts as old if it equals the copy that dune took of it.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{Recipe, Targets};
use crate::language::syntax::Sexp;
use crate::tree::Tree;
use crate::{Disk, RealDisk};

/// A longer chain of generated inputs is taken to be stale.
const DEEPEST: usize = 100;

/// Files that dune writes at each build, in one version or another.
const RECORDS: &[&str] = &["log", "trace.csexp", ".digest-db"];

fn changed(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|own| own.modified()).ok()
}

impl Targets<'_> {
    pub(super) fn is_fresh(&self, tree: &Tree, target: &Path, depth: usize) -> bool {
        let (Some(made), Some(Recipe::Made { stanza, inputs })) =
            (changed(&tree.built(target)), self.recipe(tree, target))
        else {
            return false;
        };
        if let Some(&known) = self.is_fresh.borrow().get(target) {
            return known;
        }
        // A cycle of rules makes nothing.
        self.is_fresh.borrow_mut().insert(target.into(), false);
        let records = RECORDS
            .iter()
            .map(|name| changed(&tree.build.with_file_name(name)));
        let last_build = records.max().flatten().max(Some(made));
        let is_fresh = changed(&stanza.file) <= last_build
            && inputs
                .iter()
                .all(|input| self.is_older(tree, input, made, depth + 1));
        self.is_fresh.borrow_mut().insert(target.into(), is_fresh);
        is_fresh
    }

    fn is_older(&self, tree: &Tree, input: &Path, made: SystemTime, depth: usize) -> bool {
        if depth > DEEPEST {
            return false;
        }
        let copy = tree.built(input);
        match self.recipe(tree, input) {
            Some(Recipe::Copy(original)) => self.is_older(tree, original, made, depth + 1),
            Some(Recipe::Made { .. }) => self.is_fresh(tree, input, depth),
            None => match changed(input) {
                Some(date) if date <= made => true,
                Some(_) => {
                    let [own, taken] = [input, &copy].map(|path| RealDisk.read(path).ok());
                    changed(&copy).is_some_and(|date| date <= made) && own == taken
                }
                None => {
                    let sources = program_sources(tree, input).unwrap_or_default();
                    sources
                        .iter()
                        .all(|source| self.is_older(tree, source, made, depth + 1))
                }
            },
        }
    }
}

/// The sources of one of the workspace's programs, without those of its libraries.
fn program_sources(tree: &Tree, program: &Path) -> Option<Vec<PathBuf>> {
    let folder = &tree.folders[*tree.by_path.get(program.parent()?)?];
    let (name, "exe" | "bc") = program.file_name()?.to_str()?.split_once('.')? else {
        return None;
    };
    let has_name = |stanza: &&Sexp| {
        let mut names = stanza.values("name").iter().chain(stanza.values("names"));
        names.any(|own| own.text() == Some(name))
    };
    let stanza = folder
        .stanzas
        .iter()
        .map(|stanza| &stanza.sexp)
        .find(has_name)?;
    let listed: Option<Vec<&str>> = stanza.values("modules").iter().map(Sexp::text).collect();
    let listed = listed.filter(|all| !all.is_empty() && !all.contains(&":standard"));
    let is_source = |file: &&String| match file.split_once('.') {
        Some((stem, "ml" | "mli" | "mll" | "mly")) => listed
            .as_ref()
            .is_none_or(|all| all.iter().any(|own| own.eq_ignore_ascii_case(stem))),
        _ => false,
    };
    let sources = folder.files.iter().filter(is_source);
    Some(sources.map(|file| folder.path.join(file)).collect())
}
