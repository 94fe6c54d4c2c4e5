//! Words with variables in them, such as `OCAML:%{ocaml_version}`.

use super::syntax::{Form, Sexp, Word};
use super::{Environment, Evaluated, Failure, malformed};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part<'w> {
    Text(&'w str),
    /// `%{name}` or `%{name:argument}`
    Variable(&'w str, Option<&'w str>),
}

pub(crate) fn parts(word: &Word) -> Vec<Part<'_>> {
    let text = &*word.text;
    let mut parts = Vec::new();
    let mut done = 0;
    for (start, _) in text.match_indices("%{") {
        if start < done || word.plain_percents.binary_search(&start).is_ok() {
            continue;
        }
        let Some((inner, _)) = text[start + 2..].split_once('}') else {
            break;
        };
        if start > done {
            parts.push(Part::Text(&text[done..start]));
        }
        parts.push(match inner.split_once(':') {
            Some((name, argument)) => Part::Variable(name, Some(argument)),
            None => Part::Variable(inner, None),
        });
        done = start + inner.len() + 3;
    }
    if done < text.len() {
        parts.push(Part::Text(&text[done..]));
    }
    parts
}

/// A variable that stands alone and without quotes may give several words, or none.
pub(crate) fn expand(phrase: &Sexp, environment: &dyn Environment) -> Evaluated<Vec<String>> {
    let Form::Word(word) = &phrase.form else {
        return malformed(phrase, "a word is expected here, and not a list");
    };
    let values = |name, argument| {
        environment
            .variable(name, argument)
            .ok_or(Failure::Undecided)
    };
    let parts = parts(word);
    if let ([Part::Variable(name, argument)], false) = (&parts[..], word.is_quoted) {
        return values(name, *argument);
    }
    let mut text = String::new();
    for part in parts {
        match part {
            Part::Text(own) => text += own,
            Part::Variable(name, argument) => text += &values(name, argument)?.join(" "),
        }
    }
    Ok(vec![text])
}

pub(crate) fn expand_one(phrase: &Sexp, environment: &dyn Environment) -> Evaluated<String> {
    Ok(expand(phrase, environment)?.join(" "))
}

#[test]
fn only_a_bare_variable_gives_several_words() {
    let expanded = |text| expand(&super::syntax::phrases(text)[0], &super::Example);
    assert_eq!(expanded("%{two}").unwrap(), ["a", "b"]);
    assert_eq!(expanded("\"%{two}\"").unwrap(), ["a b"]);
    assert_eq!(expanded("V:%{ocaml_version}%").unwrap(), ["V:4.13.1%"]);
    assert_eq!(expanded(r#""\%{two}""#).unwrap(), ["%{two}"]);
    assert_eq!(expanded("%{other}"), Err(Failure::Undecided));
}
