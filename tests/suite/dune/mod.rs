//! Dune projects.

mod cases;
mod editing;
mod installed;
mod named_folders;
mod running;

use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support;

/// A folder with these files, and with a `dune-project` if they have none.
fn project(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    support::write_files(folder.path(), &[("dune-project", "(lang dune 2.9)")]);
    support::write_files(folder.path(), files);
    folder
}

/// `sigla check` in a folder, on this machine as it is.
fn check(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = support::binary();
    command
        .args(["check", "--error-format", "json"])
        .args(arguments)
        .current_dir(folder);
    command
}

/// The same where no library is installed. Only a run that may preprocess finds any program.
fn check_without_ocaml(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = check(folder, arguments);
    command.env_clear().env("OCAMLLIB", folder.join("absent"));
    command.env("OPAMROOT", folder.join("absent"));
    if arguments.contains(&"--preprocess") {
        command.envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
    }
    command
}

/// What a run reports, one thing to a line, as the cases have it.
fn report(mut command: Command) -> Vec<String> {
    let output = command.output().unwrap();
    assert_eq!(output.stdout, b"", "a project has no signature to print");
    let mut lines = Vec::new();
    let mut has_error = false;
    for line in String::from_utf8(output.stderr).unwrap().lines() {
        let object: Value = serde_json::from_str(line).unwrap();
        has_error |= object["severity"] == "error";
        match object["severity"].as_str().unwrap() {
            "error" => lines.push(placed(&object)),
            "warning" => lines.push(format!("warning {}", placed(&object))),
            _ => lines.extend(summary(&object)),
        }
    }
    assert_eq!(output.status.success(), !has_error, "{lines:#?}");
    lines
}

fn placed(object: &Value) -> String {
    let message = object["message"].as_str().unwrap();
    let label = &object["labels"][0];
    match label["file"].as_str() {
        Some(file) => format!("{file}:{} {message}", label["start"]["line"]),
        None => message.into(),
    }
}

fn summary(object: &Value) -> Vec<String> {
    let files = &object["files"];
    let mut lines = vec![format!(
        "= {} whole, {} in part, {} unchecked",
        files["whole"], files["in_part"], files["unchecked"]
    )];
    for gap in object["gaps"].as_array().unwrap() {
        let mut line = format!("- {}", gap["reason"].as_str().unwrap());
        let names = gap["names"].as_array().unwrap();
        let names = Vec::from_iter(names.iter().filter_map(Value::as_str));
        if !names.is_empty() {
            line += &format!(" ({})", names.join(", "));
        }
        lines.push(line);
    }
    lines
}
