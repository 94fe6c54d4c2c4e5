//! Whether a file has anything that is meant for a rewriter.

use sigla_syntax::token_spans;

/// The attributes that the compiler reads, and that have no `ocaml.` in front.
const COMPILERS: &str = "alert boxed cold deprecated deprecated_mutable doc explicit_arity immediate \
    immediate64 inline inlined local noalloc poll remove_aliases specialise specialised tail_mod_cons \
    tailcall text unboxed unrolled untagged warn_on_literal_pattern warnerror warning";

pub(super) fn has_any(text: &[u8]) -> bool {
    let spans = token_spans(text);
    let tokens = Vec::from_iter(
        spans
            .iter()
            .map(|span| &text[span.start() as usize..span.end() as usize]),
    );
    let is_mark = |(index, &token): (usize, &&[u8])| {
        let next = tokens.get(index + 1).copied().unwrap_or_default();
        match token {
            [b'[' | b'{', b'%', ..] | [b'#', b'#', ..] => true,
            [b'[', b'@', ..] => {
                next != b"ocaml"
                    && COMPILERS
                        .split_whitespace()
                        .all(|own| own.as_bytes() != next)
            }
            // As in `let%lwt`. An operator has a blank after it, or a bracket.
            b"%" => {
                spans
                    .get(index + 1)
                    .is_some_and(|own| own.start() == spans[index].end())
                    && next != b")"
            }
            b"!" => next.starts_with(b"\""),
            [b'0'..=b'9', .., last] => {
                matches!(last, b'g'..=b'z' | b'G'..=b'Z') && !b"lLn".contains(last)
            }
            _ => false,
        }
    };
    tokens.iter().enumerate().any(is_mark)
}

#[test]
fn only_what_a_rewriter_could_read_is_a_mark() {
    for marked in [
        "[%e]",
        "let%lwt",
        "[@@deriving eq]",
        "a##b",
        "{%sql|a|}",
        "!\"a\"",
        "12z",
    ] {
        assert!(has_any(marked.as_bytes()), "{marked}");
    }
    for plain in [
        "a % b",
        "(%)",
        "(* [%e] *) \"let%a\"",
        "[@@inline] [@ocaml.doc \"\"]",
        "!a 12L 0xff",
    ] {
        assert!(!has_any(plain.as_bytes()), "{plain}");
    }
}
