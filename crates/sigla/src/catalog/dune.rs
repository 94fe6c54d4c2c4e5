//! The little of a `dune` file that bears on types: a library's name, whether it is wrapped, and
//! two flags.

/// What one stanza says.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Dune {
    /// The name of the library, if it is a wrapped one.
    pub wrapped: Option<String>,
    pub opens: Vec<String>,
    pub rectypes: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'t> {
    Open,
    Close,
    Word(&'t str),
}

/// A field of a stanza, without the brackets within it.
struct Field<'t> {
    name: &'t str,
    words: Vec<&'t str>,
}

struct Stanza<'t> {
    kind: &'t str,
    fields: Vec<Field<'t>>,
}

/// The first library, or else the first program. Dune itself reports a file that is malformed, so
/// this reads what it can.
pub(super) fn read(text: &str) -> Dune {
    let stanzas = stanzas(text.trim_start_matches('\u{FEFF}'));
    let is_program =
        |stanza: &&Stanza| matches!(stanza.kind, "executable" | "executables" | "test" | "tests");
    let library = stanzas.iter().find(|stanza| stanza.kind == "library");
    let Some(stanza) = library.or_else(|| stanzas.iter().find(is_program)) else {
        return Dune::default();
    };
    let field = |name: &str| {
        stanza
            .fields
            .iter()
            .find(|field| field.name == name)
            .map(|field| &field.words[..])
    };

    let mut dune = Dune::default();
    if library.is_some()
        && field("wrapped") != Some(&["false"])
        && let Some([name]) = field("name").or_else(|| field("public_name"))
    {
        dune.wrapped = Some(name.to_string());
    }
    // What follows a backslash is taken away from the standard flags.
    let mut flags = field("flags")
        .unwrap_or_default()
        .iter()
        .take_while(|&&word| word != "\\");
    while let Some(&flag) = flags.next() {
        match flag {
            "-open" => dune
                .opens
                .extend(flags.next().map(|module| module.to_string())),
            "-rectypes" => dune.rectypes = true,
            _ => {}
        }
    }
    dune
}

fn stanzas(text: &str) -> Vec<Stanza<'_>> {
    let mut stanzas: Vec<Stanza> = Vec::new();
    let (mut rest, mut depth, mut previous) = (text, 0usize, Token::Close);
    while let Some(token) = next_token(&mut rest) {
        match (token, stanzas.last_mut()) {
            (Token::Open, _) => depth += 1,
            (Token::Close, _) => depth = depth.saturating_sub(1),
            (Token::Word(kind), _) if depth == 1 && previous == Token::Open => {
                stanzas.push(Stanza {
                    kind,
                    fields: Vec::new(),
                })
            }
            (Token::Word(name), Some(stanza)) if depth == 2 && previous == Token::Open => {
                stanza.fields.push(Field {
                    name,
                    words: Vec::new(),
                })
            }
            (Token::Word(word), Some(stanza)) if depth >= 2 => {
                if let Some(field) = stanza.fields.last_mut() {
                    field.words.push(word);
                }
            }
            _ => {}
        }
        previous = token;
    }
    stanzas
}

fn next_token<'t>(rest: &mut &'t str) -> Option<Token<'t>> {
    let mut text = rest.trim_start();
    while text.starts_with(';') {
        text = text[text.find(['\n', '\r'])?..].trim_start();
    }
    let (token, length) = match text.chars().next()? {
        '(' => (Token::Open, 1),
        ')' => (Token::Close, 1),
        '"' => {
            let end = string_end(text)?;
            (Token::Word(&text[1..end]), end + 1)
        }
        _ => {
            let end = text
                .find(|c: char| c.is_whitespace() || "();\"".contains(c))
                .unwrap_or(text.len());
            (Token::Word(&text[..end]), end)
        }
    };
    *rest = &text[length..];
    Some(token)
}

/// The offset of the quote that closes a string, or of the end of the line for one that starts with
/// `"\|` or `"\>`.
fn string_end(text: &str) -> Option<usize> {
    if text.starts_with("\"\\|") || text.starts_with("\"\\>") {
        return text.find('\n');
    }
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (offset, b'"') => return Some(offset),
            (_, b'\\') => {
                bytes.next();
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_library_is_found_among_other_stanzas() {
        let text =
            "; (library (name no))\r\n(rule (action (echo \"(\\\"\")))\n(executable (name main) (flags -open No))
            (library (public_name a.b) (name \"geometry\") (flags (:standard -open Base -w +a -rectypes \\ -open No)))";
        assert_eq!(
            read(text),
            Dune {
                wrapped: Some("geometry".into()),
                opens: vec!["Base".into()],
                rectypes: true
            }
        );
    }

    #[test]
    fn only_a_library_is_wrapped() {
        assert_eq!(read("(library (name a) (wrapped false))"), Dune::default());
        assert_eq!(
            read("(executable (name a) (flags :standard -open B))"),
            Dune {
                opens: vec!["B".into()],
                ..Dune::default()
            }
        );
        assert_eq!(
            read("(library (name a) (wrapped (transition \"soon\")))")
                .wrapped
                .as_deref(),
            Some("a")
        );
    }

    #[test]
    fn every_prefix_of_a_file_can_be_read() {
        let text = "))(library ; é\n (name é) (flags \"\\é\" \"\\| x\n -open))";
        for (end, _) in text.char_indices() {
            assert!(read(&text[..end]).opens.is_empty());
        }
    }
}
