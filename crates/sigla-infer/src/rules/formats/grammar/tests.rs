//! Small cases of the grammar of formats.

use super::{DEEPEST, Fault, Piece, pieces};

/// A format, and the names of its pieces before the end.
#[rustfmt::skip]
const READ: &[(&str, &str)] = &[
    ("plain text", ""),
    ("%d %s %c %f %b", "int string char float bool"),
    ("%ld %Ld %nd %l", "int32 int64 nativeint int"),
    ("%% %! %, %@", ""),
    ("%-08.3f", "float"),
    ("%*.*f", "int int float"),
    ("%.*s", "int string"),
    ("%a%t%r", "printer action reader"),
    ("%_d %_r", "skipped_reader"),
    ("%[^]a-z]", "string"),
    ("@[<hov %d>%s@]", "int string"),
    ("@@%d @%%d", "int"),
    ("%{%d%s%}", "format(int string)"),
    ("%(%(%d%)%)%c", "substitution(substitution(int)) char"),
];

/// A format, and what is wrong with it.
#[rustfmt::skip]
const MALFORMED: &[(&str, &str)] = &[
    ("%", "it ends in the middle of a conversion"),
    ("%z", "`%z` is not a conversion"),
    ("%5-d", "the flag `-` must come first, right after the `%`"),
    ("%*c", "`*` is not allowed here"),
    ("%_a", "`_` is not allowed here"),
    ("%_*d", "`*` cannot go with `_`"),
    ("%[a-z", "`]` is missing"),
    ("%[a%b]", "in a set of characters, `%` is written `%%`"),
    ("%{%d%)", "`%}` is missing"),
    ("%999999999999999999d", "a width or precision is too large"),
];

fn names(pieces: &[Piece]) -> String {
    let (end, others) = pieces.split_last().unwrap();
    assert_eq!(end.name, "finish");
    let name = |piece: &Piece| match &piece.inner[..] {
        [] => piece.name.to_string(),
        inner => format!("{}({})", piece.name, names(inner)),
    };
    Vec::from_iter(others.iter().map(name)).join(" ")
}

#[test]
fn the_pieces_hold_the_whole_text() {
    for &(format, expected) in READ {
        let Ok(pieces) = pieces(format.as_bytes()) else {
            panic!("{format} is refused");
        };
        assert_eq!(names(&pieces), expected, "{format}");
        let text = Vec::from_iter(pieces.iter().map(|piece| piece.text)).concat();
        assert_eq!(text, format.as_bytes());
    }
}

#[test]
fn a_malformed_format_says_why() {
    for &(format, expected) in MALFORMED {
        let Err(Fault::Malformed(reason)) = pieces(format.as_bytes()) else {
            panic!("{format} is not malformed");
        };
        assert_eq!(reason, expected, "{format}");
    }
}

#[test]
fn formats_nest_only_so_deep() {
    let nested = |depth| "%(".repeat(depth) + &"%)".repeat(depth);
    assert!(pieces(nested(DEEPEST).as_bytes()).is_ok());
    assert!(matches!(
        pieces(nested(DEEPEST + 1).as_bytes()),
        Err(Fault::TooDeep)
    ));
}
