//! Well typed is not yet right. Each file or folder of `tests/runs` is a program, which the example
//! interpreter runs from its System F.

#[path = "../../crates/sigla/examples/interpreter/machine/mod.rs"]
mod machine;

use std::path::{Path, PathBuf};
use std::process::Command;

use sigla::Session;
use sigla::systemf::Program;

use crate::support;

pub struct Runnable {
    name: String,
    files: Vec<PathBuf>,
    pub flags: &'static str,
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    paths
}

pub fn runnables() -> Vec<Runnable> {
    let program = |path: PathBuf| {
        let name = path.file_stem().unwrap().display().to_string();
        let files = if path.is_dir() {
            entries(&path)
        } else {
            vec![path]
        };
        let is_mlf = files
            .iter()
            .any(|file| support::read(file).starts_with("(* sigla --mlf *)"));
        Runnable {
            name,
            files,
            flags: if is_mlf { "--mlf" } else { "" },
        }
    };
    entries(&support::root().join("tests/runs"))
        .into_iter()
        .map(program)
        .collect()
}

fn file_name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

impl Runnable {
    /// Its text, if it is one file.
    pub fn source(&self) -> Option<String> {
        match &self.files[..] {
            [only] => Some(support::read(only)),
            _ => None,
        }
    }

    /// It goes through the text format, as it would on its way to another program.
    fn elaborated(&self) -> Program {
        let mut session = Session::new(support::options(self.flags));
        for file in &self.files {
            session.add_file(file_name(file), support::read(file));
        }
        let outcome = session.run();
        assert!(
            outcome.diagnostics().is_empty(),
            "{}: {:?}",
            self.name,
            outcome.diagnostics()
        );
        let program = Program::parse(&outcome.program().unwrap().to_text()).unwrap();
        assert_eq!(program.check(), Ok(()), "{}", self.name);
        program
    }

    fn run(&self) -> (String, Result<(), String>) {
        let mut output = Vec::new();
        let ending = machine::run(&self.elaborated(), &mut output);
        (String::from_utf8(output).unwrap(), ending)
    }

    /// What OCaml prints, and whether the program ends well.
    fn run_in_ocaml(&self) -> (String, bool) {
        let folder = tempfile::tempdir().unwrap();
        let files: Vec<_> = self
            .files
            .iter()
            .map(|file| (file_name(file), support::read(file)))
            .collect();
        support::write_files(folder.path(), &files);
        let run = |program: &str, arguments: &[&str]| {
            let output = Command::new(program)
                .args(arguments)
                .current_dir(&folder)
                .output()
                .unwrap();
            (
                String::from_utf8(output.stdout).unwrap(),
                output.status.success(),
            )
        };
        let names: Vec<&str> = files.iter().map(|&(name, _)| name).collect();
        if let [only] = names[..] {
            return run("ocaml", &["-w", "-a", only]);
        }
        let (sorted, _) = run("ocamldep", &[&["-sort"], &names[..]].concat());
        let arguments: Vec<&str> = ["-w", "-a", "-o", "program"]
            .into_iter()
            .chain(sorted.split_whitespace())
            .collect();
        assert!(run("ocamlc", &arguments).1, "{}", self.name);
        run("ocamlrun", &["program"])
    }
}

#[test]
fn output_matches_the_snapshots() {
    let programs = runnables();
    assert!(programs.len() >= 40);
    for program in programs {
        let (mut output, ending) = program.run();
        if let Err(message) = ending {
            output += &format!("[{message}]");
        }
        insta::with_settings!({
            snapshot_path => "../snapshots/runs",
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(program.name.as_str(), output);
        });
    }
}

/// None of the programs has an `external`, so all that it assumes must be the library's.
#[test]
fn only_imports_are_assumed() {
    let library = [
        "Array",
        "Char",
        "Int",
        "Lazy",
        "List",
        "Printf",
        "Sigla_formats",
        "String",
    ];
    for runnable in runnables() {
        let program = runnable.elaborated();
        for &(var, _) in program.assumptions() {
            let name = program.var_name(var);
            let module = name.split_once('.').map(|(module, _)| module);
            let is_qualified = name.starts_with(char::is_uppercase);
            assert!(
                !is_qualified || module.is_none_or(|module| library.contains(&module)),
                "{}: {name}",
                runnable.name
            );
        }
    }
}

#[test]
#[ignore = "needs ocamlc"]
fn ocaml_prints_the_same() {
    for program in runnables()
        .into_iter()
        .filter(|program| program.flags.is_empty())
    {
        let (output, ending) = program.run();
        assert_eq!(
            (output, ending.is_ok()),
            program.run_in_ocaml(),
            "{}",
            program.name
        );
    }
}
