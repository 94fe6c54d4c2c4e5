//! Which folder dune would run in.

use std::path::{Path, PathBuf};

/// The roots that may serve for a folder, the one that dune would choose first.
///
/// That is the outermost folder around it with a `dune-workspace`, or else with a `dune-project`.
/// The others are the projects nearer to it, for a folder that the first
/// [does not enter](crate::Workspace::enters). The path must be absolute.
pub fn find_root(folder: &Path) -> Vec<PathBuf> {
    let having = |name: &str| {
        let around = folder.ancestors().filter(|each| each.join(name).is_file());
        let mut found = Vec::from_iter(around.map(Path::to_path_buf));
        found.reverse();
        found
    };
    let mut roots = having("dune-workspace");
    for project in having("dune-project") {
        if !roots.contains(&project) {
            roots.push(project);
        }
    }
    // Dune 1 wrote the `dune-project` itself, so old projects come without one.
    if roots.is_empty() {
        let has_package = |each: &&Path| {
            let mut entries = each.read_dir().into_iter().flatten().flatten();
            entries.any(|entry| entry.path().extension().is_some_and(|own| own == "opam"))
        };
        let own = folder.join("dune").is_file() || has_package(&folder);
        roots.extend(own.then(|| folder.to_path_buf()));
    }
    roots
}
