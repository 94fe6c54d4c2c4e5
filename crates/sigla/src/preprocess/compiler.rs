//! Asking the installed compiler for text.

use std::path::Path;
use std::process::Command;

use sigla_resolve::UnitId;

use super::process::{self, Budget, Failure};
use crate::Limits;
use crate::run::Catalog;

fn command(catalog: &Catalog, folder: &Path) -> Option<Command> {
    let mut command = Command::new(catalog.dune.as_ref()?.installation.compiler()?);
    command.args(["-w", "-a", "-rectypes"]).current_dir(folder);
    Some(command)
}

/// The interface of an installed unit, from its compiled files.
pub(super) fn interface(catalog: &Catalog, limits: &Limits, unit: UnitId) -> Option<Vec<u8>> {
    const PROBE: &str = "sigla_probe.mli";
    let scratch = tempfile::tempdir().ok()?;
    let probe = format!("include module type of {}", catalog.compiled_name(unit));
    std::fs::write(scratch.path().join(PROBE), probe).ok()?;
    let mut command = command(catalog, scratch.path())?;
    for folder in catalog.folders_for(unit) {
        let folder = std::path::absolute(folder).ok()?;
        command
            .arg("-I")
            .arg(folder.join(".private"))
            .arg("-I")
            .arg(folder);
    }
    let [text, _] = process::run(command.args(["-i", PROBE]), b"", Budget::new(limits)).ok()?;
    Some(text)
}

/// The text of a binary syntax tree, by way of a file in the folder `scratch`.
pub(super) fn source(
    catalog: &Catalog,
    tree: &[u8],
    scratch: &Path,
    budget: Budget,
) -> Result<Vec<u8>, Failure> {
    let is_interface = tree.starts_with(b"Caml1999N");
    let name = if is_interface { "tree.mli" } else { "tree.ml" };
    std::fs::write(scratch.join(name), tree)?;
    let mut command = command(catalog, scratch).ok_or_else(|| Failure::Absent("ocamlc".into()))?;
    let [_, text] = process::run(
        command.args(["-dsource", "-stop-after", "parsing", "-c", name]),
        b"",
        budget,
    )?;
    Ok(text)
}
