//! Runs `sigla` and `ocamlc` in turn, as whole processes, and prints Markdown tables. It needs
//! `ocamlc`, `ocamldep`, `dune`, GNU `time` and `timeout`.
//!
//! Without `--folder` the programs are generated. A relative path starts at the repository's root.

mod folder;
mod generated;
mod measure;
mod plot;
mod recheck;
mod table;

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::Parser;

#[derive(Parser)]
#[command(name = "compare")]
struct Arguments {
    /// Compare on the .ml and .mli files directly in this folder, which is not changed
    #[arg(long, value_name = "FOLDER")]
    folder: Option<PathBuf>,
    /// A folder of compiled libraries that those files use; +DIR is under OCaml's own
    #[arg(short = 'I', value_name = "DIR", requires = "folder")]
    libraries: Vec<PathBuf>,
    /// Write a plot of growth there
    #[arg(conflicts_with = "folder")]
    plot: Option<PathBuf>,
    /// Cargo gives it, unless this runs as a test
    #[arg(long, hide = true)]
    bench: bool,
}

/// Builds the release binary, and returns its path.
fn build(root: &Path) -> io::Result<String> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "-p", "sigla"]);
    if !cargo.current_dir(root).status()?.success() {
        return Err(io::Error::other("sigla does not build"));
    }
    let binary = std::env::current_exe()?.with_file_name("../sigla");
    Ok(binary.display().to_string())
}

fn compare(arguments: Arguments) -> io::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    if let Some(path) = &arguments.folder {
        let libraries = folder::libraries(&root, &arguments.libraries)?;
        let folder = folder::Folder::new(&root.join(path), libraries)?;
        return folder.compare(&build(&root)?, &path.display().to_string());
    }
    let sigla = build(&root)?;
    generated::large_files(&sigla)?;
    generated::large_project(&sigla)?;
    generated::many_files(&sigla)?;
    generated::many_stanzas(&sigla)?;
    let curves = generated::growth(&sigla)?;
    if let Some(path) = arguments.plot {
        std::fs::write(root.join(path), plot::svg(&curves))?;
    }
    Ok(())
}

fn main() -> ExitCode {
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    if let Err(error) = compare(Arguments::parse()) {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
