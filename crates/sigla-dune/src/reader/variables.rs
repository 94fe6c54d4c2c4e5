//! What dune's variables stand for in one folder.

use std::path::PathBuf;

use super::Reader;
use crate::disk::{normalise, relative};
use crate::language::Environment;
use crate::tree::{Folder, Project};
use crate::{Disk, Origin, RealDisk};

/// A folder, as the stanzas in it see the workspace.
#[derive(Clone, Copy)]
pub(crate) struct Site<'s> {
    pub reader: &'s Reader<'s>,
    pub index: usize,
    pub folder: &'s Folder,
    pub project: &'s Project,
}

impl<'s> Site<'s> {
    pub fn new(reader: &'s Reader<'s>, index: usize) -> Self {
        let folder = &reader.tree.folders[index];
        Site {
            reader,
            index,
            folder,
            project: &reader.tree.projects[folder.project],
        }
    }

    /// The path that is written here as `name`, in the source tree.
    pub fn path(&self, name: &str) -> PathBuf {
        normalise(&self.folder.path.join(name))
    }

    fn plain(&self, name: &str) -> Option<String> {
        let Reader {
            tree, installation, ..
        } = self.reader;
        let way_to = |root| relative(root, &self.folder.path).display().to_string();
        Some(match name {
            "ocaml_version" => installation.version().into(),
            "profile" => self.reader.profile.clone(),
            "context_name" => "default".into(),
            "arch_sixtyfour" => (installation.config("word_size")? == "64").to_string(),
            "ignoring_promoted_rules" | "oxcaml_supported" => "false".into(),
            "inline_tests" if self.reader.profile == "release" => "disabled".into(),
            "inline_tests" => "enabled".into(),
            "null" => if cfg!(windows) { "nul" } else { "/dev/null" }.into(),
            "project_root" => way_to(&self.project.root),
            "workspace_root" => way_to(&tree.root),
            "ocaml_where" => installation.standard_library()?.display().to_string(),
            "ocaml" | "ocamlc" | "ocamlopt" => installation.program(name)?.display().to_string(),
            // `os_type`, `architecture`, `ext_obj` and their like.
            _ => installation.config(name)?.into(),
        })
    }

    fn with_argument(&self, name: &str, argument: &str) -> Option<String> {
        let reader = self.reader;
        Some(match name {
            "ocaml-config" => reader.installation.config(argument)?.into(),
            "env" => {
                let (variable, default) = argument.rsplit_once('=')?;
                std::env::var(variable).unwrap_or_else(|_| default.into())
            }
            "dep" | "exe" => argument.into(),
            "read" => String::from_utf8(self.contents(argument)?).ok()?,
            "lib-available" => reader.names.is_available(self, argument)?.to_string(),
            "bin-available" => {
                let is_own = reader.names.program(argument).is_some();
                (is_own || reader.installation.program(argument).is_some()).to_string()
            }
            "file-available" => {
                let path = self.path(argument);
                (path.exists() || reader.targets.makes(reader.tree, &path)).to_string()
            }
            _ => return None,
        })
    }
}

impl Environment for Site<'_> {
    fn variable(&self, name: &str, argument: Option<&str>) -> Option<Vec<String>> {
        match (name, argument) {
            ("dune-warnings", None) => Some(crate::components::dune_warnings(&self.reader.profile)),
            ("read-lines" | "read-strings", Some(file)) => {
                let text = self.with_argument("read", file)?;
                Some(text.lines().map(String::from).collect())
            }
            (_, Some(argument)) => Some(vec![self.with_argument(name, argument)?]),
            (_, None) => Some(vec![self.plain(name)?]),
        }
    }

    fn contents(&self, path: &str) -> Option<Vec<u8>> {
        match self
            .reader
            .targets
            .origin(self.reader.tree, &self.path(path))
        {
            Origin::Source(path) => self.reader.tree.disk.read(&path).ok(),
            Origin::Built(path) => RealDisk.read(&path).ok(),
            _ => None,
        }
    }
}
