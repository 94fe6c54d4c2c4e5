//! The installed compiler and its libraries.

mod locate;
mod meta;
mod packages;

use std::path::{Path, PathBuf};

use hashbrown::HashMap;

pub(crate) use self::packages::Packages;

/// With no compiler, conditions are decided for the version that Sigla reads.
const DEFAULT_VERSION: &str = "4.13.1";

/// Where OCaml and its libraries are.
#[derive(Clone, Debug)]
pub struct Installation {
    compiler: Option<PathBuf>,
    standard_library: Option<PathBuf>,
    search_path: Vec<PathBuf>,
    /// As `ocamlc -config` prints it.
    config: HashMap<String, String>,
}

impl Installation {
    /// No compiler and no library, on this kind of machine.
    pub fn none() -> Self {
        use std::env::consts::{ARCH, OS};
        let architecture = match ARCH {
            "x86_64" => "amd64",
            "x86" => "i386",
            "aarch64" => "arm64",
            other => other,
        };
        let system = match OS {
            "macos" => "macosx",
            "windows" => "mingw64",
            other => other,
        };
        let config = [
            ("version", DEFAULT_VERSION),
            ("architecture", architecture),
            ("system", system),
            ("os_type", if cfg!(windows) { "Win32" } else { "Unix" }),
            ("word_size", &usize::BITS.to_string()),
            ("model", "default"),
            ("flambda", "false"),
        ]
        .map(|(name, value)| (name.to_string(), value.to_string()));
        Installation {
            compiler: None,
            standard_library: None,
            search_path: Vec::new(),
            config: config.into(),
        }
    }

    /// Looks for libraries in this folder too, after the others.
    pub fn add_folder(&mut self, folder: impl Into<PathBuf>) {
        let folder = folder.into();
        if !self.search_path.contains(&folder) {
            self.search_path.push(folder);
        }
    }

    /// `ocamlc`. It may be a program of the project's, in a local opam switch.
    pub fn compiler(&self) -> Option<&Path> {
        self.compiler.as_deref()
    }

    /// The folder that `ocamlc -where` prints.
    pub fn standard_library(&self) -> Option<&Path> {
        self.standard_library.as_deref()
    }

    /// As in `4.13.1`.
    pub fn version(&self) -> &str {
        self.config("version").unwrap_or(DEFAULT_VERSION)
    }

    pub(crate) fn config(&self, name: &str) -> Option<&str> {
        self.config.get(name).map(String::as_str)
    }

    /// A program beside the compiler, or in `PATH`.
    pub(crate) fn program(&self, name: &str) -> Option<PathBuf> {
        let beside = self.compiler.as_deref().and_then(Path::parent);
        let own = beside.and_then(|folder| locate::program_in(folder, name));
        own.or_else(|| locate::in_path(name))
    }
}
