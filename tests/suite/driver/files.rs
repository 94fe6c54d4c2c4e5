//! Files as people save them.

use crate::support::{self, Ran};

const GOOD: &str = "(* one *)\nlet s = \"a\\\n  b\"\nlet n = 1\n";
const BAD: &str = "let s = \"é\"\n\tlet n = (\"é\", 1 + true)\n";

fn check(bytes: &[u8]) -> Ran {
    support::sigla(
        &support::root(),
        &["check", "--verify", "--error-format", "json", "-"],
        bytes,
    )
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}")
        .encode_utf16()
        .flat_map(order)
        .collect()
}

/// Each form of a text, and how many lines it adds at the start.
fn forms(text: &str) -> Vec<(Vec<u8>, u64)> {
    vec![
        (text.into(), 0),
        (text.replace('\n', "\r\n").into(), 0),
        (format!("\u{FEFF}{text}").into(), 0),
        (utf16(text, u16::to_le_bytes), 0),
        (utf16(text, u16::to_be_bytes), 0),
        (text.chars().map(|c| c as u8).collect(), 0),
        (text.trim_end().into(), 0),
        (format!("#!/usr/bin/env ocaml\n{text}").into(), 1),
        (format!("# 40 \"other.ml\"\n{text}").into(), 1),
    ]
}

#[test]
fn every_form_gives_the_result_of_the_clean_file() {
    for (bytes, _) in forms(GOOD) {
        assert_eq!(
            check(&bytes).out,
            "val s : string\nval n : int\n",
            "{}",
            bytes.escape_ascii()
        );
    }
    assert_eq!((check(b"").status, check(b"").out), (0, String::new()));
}

#[test]
fn places_are_right_in_every_form() {
    for (bytes, added) in forms(BAD) {
        let label = &check(&bytes).json()[0]["labels"][0];
        assert_eq!(
            [&label["start"]["line"], &label["start"]["column"]],
            [2 + added, 20],
            "{}",
            bytes.escape_ascii()
        );
        let [start, end] =
            ["start", "end"].map(|side| label[side]["offset"].as_u64().unwrap() as usize);
        assert!(
            bytes[start..end]
                .iter()
                .filter(|&&byte| byte != 0)
                .eq(b"true")
        );
    }
}

#[test]
fn a_stray_character_is_named() {
    for (source, name) in [
        ("let s = “a”", "typographic quote"),
        ("let\u{A0}x = 1", "no-break space"),
        ("let x = 1 − 2", "dash"),
        ("l\0e\0t\0", "UTF-16"),
    ] {
        let error = &check(source.as_bytes()).json()[0];
        assert!(
            error["kind"] == "syntax" && error["message"].as_str().unwrap().contains(name),
            "{error}"
        );
    }
}

#[test]
fn text_cannot_drive_the_terminal_or_break_an_output() {
    let folder = tempfile::tempdir().unwrap();
    let name = if cfg!(unix) {
        "odd \"*) \u{1B}[2J é.ml"
    } else {
        "odd é.ml"
    };
    std::fs::write(
        folder.path().join(name),
        "let ( <|> ) = \"\u{1B}]0;x\u{7}\u{9B}\u{202E}\" let y = 1 + ( <|> ) (* \u{1B}[31m *)",
    )
    .unwrap();
    for arguments in [
        &["check"][..],
        &["check", "--error-format", "json"],
        &["trace", "--dot"],
    ] {
        let ran = support::sigla(folder.path(), &[arguments, &[name]].concat(), b"");
        assert!(
            ran.status == 1
                && !(ran.out + &ran.err).contains(['\u{1B}', '\u{7}', '\u{9B}', '\u{202E}']),
            "{arguments:?}"
        );
    }
    assert_eq!(
        support::sigla(
            folder.path(),
            &["check", "--error-format", "json", name],
            b""
        )
        .json()[0]["labels"][0]["file"],
        name
    );
    assert_eq!(sigla_constraint::dot_string("a\"\\\n"), r#""a\"\\\\u{a}""#);
}

#[test]
fn a_long_line_is_cut_around_the_error() {
    let source = format!("let x = [{}true]", "1; ".repeat(5000));
    let ran = support::sigla(&support::root(), &["check", "-"], source.as_bytes());
    assert!(
        ran.err.len() < 2000 && ran.err.contains("true") && ran.err.contains(":1:15010"),
        "{}",
        ran.err
    );
}
