//! Dependencies as rules for make, with the targets that `ocamldep` uses for bytecode.

use std::path::Path;

use sigla::{FileId, Outcome};

/// One rule for each file, as in `main.cmo : main.cmi util.cmo`.
pub fn rules(outcome: &Outcome, files: &[FileId]) -> String {
    let target = |file: FileId| {
        outcome
            .source(file)
            .map_or(String::new(), |source| compiled(source.name()))
    };
    let mut text = String::new();
    for &file in files {
        text += &target(file);
        text += " :";
        for &needed in outcome.dependencies(file) {
            text += " ";
            text += &target(needed);
        }
        text += "\n";
    }
    text
}

/// The file that compiling a source gives, as make must see it to take it for one name.
fn compiled(source: &str) -> String {
    let is_interface = Path::new(source)
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("mli"));
    let mut escaped = String::new();
    for character in Path::new(source)
        .with_extension(if is_interface { "cmi" } else { "cmo" })
        .to_string_lossy()
        .chars()
    {
        match character {
            '$' => escaped += "$$",
            // Make has no way to write these in a name, and would read what follows as a recipe or
            // a variable's value.
            ';' | '=' => escaped += "?",
            _ if character.is_control() => escaped += "?",
            ' ' | '#' | ':' | '%' | '*' | '?' | '[' | '|' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}

#[test]
fn a_name_stays_one_name() {
    assert_eq!(
        compiled("my src/$(a) #1;\nb.mli"),
        "my\\ src/$$(a)\\ \\#1??b.cmi"
    );
}
