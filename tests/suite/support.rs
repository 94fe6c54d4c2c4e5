//! Running Sigla, as a library and as a binary.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use sigla::{Abbrev, FileId, Options, Outcome, Session};

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The files of a folder of the project with this extension, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = root()
        .join(folder)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = entries
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .collect();
    paths.sort();
    assert!(!paths.is_empty(), "no .{extension} file in {folder}");
    paths
}

pub fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// How many cases a seeded test runs. `SIGLA_CASES` overrides it.
pub fn case_count(default: u64) -> u64 {
    std::env::var("SIGLA_CASES").map_or(default, |count| count.parse().unwrap())
}

/// That many seeds, from 0 or from `SIGLA_SEED`.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let first = std::env::var("SIGLA_SEED").map_or(0, |first| first.parse().unwrap());
    first..first + count
}

pub fn options(flags: &str) -> Options {
    let mut options = Options::default();
    (options.elaborate, options.rectypes, options.mlf) =
        (true, flags.contains("--rectypes"), flags.contains("--mlf"));
    let namings = [
        ("leaves", Abbrev::Leaves),
        ("repr", Abbrev::Repr),
        ("all", Abbrev::All),
        ("expand", Abbrev::Expand),
    ];
    options.abbrev = namings
        .iter()
        .find(|(name, _)| flags.contains(&format!("--abbrev {name}")))
        .map_or(Abbrev::Written, |&(_, naming)| naming);
    options
}

pub fn run(source: impl Into<Vec<u8>>, options: Options) -> Outcome {
    let mut session = Session::new(options);
    session.add_file("input.ml", source);
    session.run()
}

/// Checks, elaborates and verifies one file.
pub fn check(source: &str, flags: &str) -> Outcome {
    run(source, options(flags))
}

/// The signature, or the kind of the first error.
pub fn verdict(outcome: &Outcome) -> Result<&str, String> {
    match outcome.diagnostics().first() {
        Some(error) => Err(error.code.kind().to_string()),
        None => Ok(outcome
            .signature(FileId::new(0))
            .expect("a file without an error has a signature")),
    }
}

pub fn accepted(source: &str, flags: &str) -> Outcome {
    let outcome = check(source, flags);
    assert!(
        outcome.diagnostics().is_empty(),
        "{:?} in\n{}",
        outcome.diagnostics()[0],
        &source[..source.len().min(2000)]
    );
    outcome
}

/// Writes files, and the folders that they are in.
pub fn write_files<N: AsRef<str>, T: AsRef<str>>(folder: &Path, files: &[(N, T)]) {
    for (name, text) in files {
        let path = folder.join(name.as_ref());
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text.as_ref()).unwrap();
    }
}

pub fn binary() -> Command {
    static PATH: LazyLock<PathBuf> = LazyLock::new(|| {
        let mut cargo = Command::new(env!("CARGO"));
        let built = cargo
            .args([
                "build",
                "--profile",
                "test",
                "--workspace",
                "--bins",
                "--tests",
                "--message-format",
                "json",
            ])
            .current_dir(root())
            .output()
            .unwrap();
        let messages = built
            .stdout
            .split(|&byte| byte == b'\n')
            .filter_map(|line| serde_json::from_slice::<serde_json::Value>(line).ok());
        let mut binaries = messages.filter(|message| {
            message["target"]["kind"][0] == "bin" && message["profile"]["test"] == false
        });
        binaries
            .find_map(|message| message["executable"].as_str().map(PathBuf::from))
            .expect("the binary builds")
    });
    Command::new(&*PATH)
}

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn json(&self) -> Vec<serde_json::Value> {
        self.err
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

/// `-I +name` means the folder `ocaml/name`.
pub fn sigla(folder: &Path, arguments: &[&str], input: &[u8]) -> Ran {
    let mut child = binary()
        .args(arguments)
        .current_dir(folder)
        .env("OCAMLLIB", "ocaml")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
    Ran {
        status: output.status.code().expect("no signal ends it"),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}
