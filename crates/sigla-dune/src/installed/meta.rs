//! Findlib's `META` files.

use std::iter::Peekable;

/// The predicates that dune takes to hold.
const TRUE: &[&str] = &["mt", "mt_posix", "ppx_driver"];
const DEEPEST: usize = 50;

/// A package.
#[derive(Default)]
pub(super) struct Meta {
    definitions: Vec<Definition>,
    pub packages: Vec<(String, Meta)>,
}

/// `name(predicates) = "value"`, or `+=`.
struct Definition {
    name: String,
    predicates: Vec<String>,
    is_addition: bool,
    value: String,
}

#[derive(PartialEq)]
enum Token {
    Name(String),
    Text(String),
    Sign(char),
}

fn tokens(text: &str) -> Vec<Token> {
    let is_name = |c: &char| c.is_alphanumeric() || "_.-".contains(*c);
    let mut tokens = Vec::new();
    let mut rest = text.chars().peekable();
    while let Some(first) = rest.next() {
        match first {
            '#' => _ = rest.find(|&c| c == '\n'),
            '"' => {
                let mut text = String::new();
                while let Some(c) = rest.next().filter(|&c| c != '"') {
                    text.extend(if c == '\\' { rest.next() } else { Some(c) });
                }
                tokens.push(Token::Text(text));
            }
            '(' | ')' | '=' | '+' => tokens.push(Token::Sign(first)),
            _ if is_name(&first) => {
                let mut name = String::from(first);
                name.extend(std::iter::from_fn(|| rest.next_if(is_name)));
                tokens.push(Token::Name(name));
            }
            _ => {}
        }
    }
    tokens
}

type Tokens = Peekable<std::vec::IntoIter<Token>>;

impl Meta {
    /// What comes after a fault is left out.
    pub fn parse(text: &str) -> Self {
        Meta::package(&mut tokens(text).into_iter().peekable(), 0)
    }

    fn package(tokens: &mut Tokens, depth: usize) -> Self {
        let mut meta = Meta::default();
        while let Some(Token::Name(name)) = tokens.next() {
            match tokens.next_if(|next| matches!(next, Token::Text(_))) {
                Some(Token::Text(inner)) if name == "package" && depth < DEEPEST => {
                    tokens.next();
                    meta.packages
                        .push((inner, Meta::package(tokens, depth + 1)));
                }
                _ => meta.definitions.extend(Definition::parse(name, tokens)),
            }
        }
        meta
    }

    /// That of the most specific assignment that applies, with each addition that does.
    pub fn value(&self, name: &str) -> String {
        let applying = self
            .definitions
            .iter()
            .filter(|own| own.name == name && own.applies());
        let (additions, assignments): (Vec<_>, Vec<_>) = applying.partition(|own| own.is_addition);
        let chosen = assignments
            .into_iter()
            .rev()
            .max_by_key(|own| own.predicates.len());
        let values = chosen
            .into_iter()
            .chain(additions)
            .map(|own| own.value.as_str());
        Vec::from_iter(values).join(" ")
    }

    pub fn words(&self, name: &str) -> Vec<String> {
        let value = self.value(name).replace(',', " ");
        value.split_whitespace().map(String::from).collect()
    }
}

impl Definition {
    fn parse(name: String, tokens: &mut Tokens) -> Option<Self> {
        let mut predicates = Vec::new();
        if tokens.next_if_eq(&Token::Sign('(')).is_some() {
            while let Token::Name(predicate) = tokens.next()? {
                predicates.push(predicate);
            }
        }
        let is_addition = tokens.next_if_eq(&Token::Sign('+')).is_some();
        tokens.next_if_eq(&Token::Sign('='))?;
        let Token::Text(value) = tokens.next()? else {
            return None;
        };
        Some(Definition {
            name,
            predicates,
            is_addition,
            value,
        })
    }

    fn applies(&self) -> bool {
        self.predicates
            .iter()
            .all(|own| match own.strip_prefix('-') {
                Some(negated) => !TRUE.contains(&negated),
                None => TRUE.contains(&own.as_str()),
            })
    }
}

#[test]
fn the_most_specific_assignment_wins() {
    let meta = Meta::parse(
        r#"# requires = "no"
        requires = "a" requires(mt,mt_posix) = "b, c" requires(mt,mt_vm,byte) = "d"
        requires(-ppx_driver) += "e" requires(-byte) += "f"
        package "sub" ( directory = "x\"y" ) version = "1""#,
    );
    assert_eq!(meta.words("requires"), ["b", "c", "f"]);
    assert_eq!(meta.packages[0].1.value("directory"), "x\"y");
    assert_eq!(meta.value("version"), "1");
}
