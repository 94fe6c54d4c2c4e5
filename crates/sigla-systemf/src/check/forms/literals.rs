//! The type of a constant. A number must be in OCaml's notation, and fit its type.

use crate::check::Checker;
use crate::error::Outcome;
use crate::{Con, Literal};

impl Checker<'_> {
    pub fn literal(&self, literal: &Literal) -> Outcome<Con> {
        match literal {
            Literal::Char(_) => Ok(Con::CHAR),
            Literal::String(_) => Ok(Con::STRING),
            Literal::Number(text) => {
                number_type(text).or_else(|fault| self.wrong(format!("`{text}` {fault}")))
            }
        }
    }
}

const MALFORMED: &str = "is not a number";

fn number_type(text: &str) -> Result<Con, &'static str> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (radix, rest) = match unsigned.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &unsigned[2..]),
        [b'0', b'o' | b'O', ..] => (8, &unsigned[2..]),
        [b'0', b'b' | b'B', ..] => (2, &unsigned[2..]),
        _ => (10, unsigned),
    };
    if !rest.starts_with(|first: char| first.is_digit(radix)) {
        return Err(MALFORMED);
    }
    let (digits, suffix) = split_digits(rest, radix);
    let (con, bits) = match suffix {
        "" => (Con::INT, 63),
        "l" => (Con::INT32, 32),
        "L" => (Con::INT64, 64),
        "n" => (Con::NATIVE_INT, 64),
        _ if is_rest_of_float(suffix, radix) => return Ok(Con::FLOAT),
        _ => return Err(MALFORMED),
    };
    // A decimal may be as large as the least integer is small. Any other may use the sign bit.
    let most: u128 = if radix == 10 {
        1 << (bits - 1)
    } else {
        (1 << bits) - 1
    };
    let mut value = 0;
    for digit in digits.chars().filter_map(|digit| digit.to_digit(radix)) {
        value = value * u128::from(radix) + u128::from(digit);
        if value > most {
            return Err("is too large for its type");
        }
    }
    Ok(con)
}

/// The digits and underscores at the start, and the rest.
fn split_digits(text: &str, radix: u32) -> (&str, &str) {
    let rest = text.trim_start_matches(|each: char| each.is_digit(radix) || each == '_');
    text.split_at(text.len() - rest.len())
}

/// A fraction, an exponent, or both.
fn is_rest_of_float(text: &str, radix: u32) -> bool {
    let marks = match radix {
        10 => ['e', 'E'],
        16 => ['p', 'P'],
        _ => return false,
    };
    let rest = match text.strip_prefix('.') {
        Some(fraction) => split_digits(fraction, radix).1,
        None => text,
    };
    let Some(exponent) = rest.strip_prefix(marks) else {
        return rest.is_empty();
    };
    let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    unsigned.starts_with(|first: char| first.is_ascii_digit())
        && split_digits(unsigned, 10).1.is_empty()
}

#[test]
fn a_number_has_the_type_that_its_notation_tells() {
    for (text, con) in [
        ("1_000", Con::INT),
        ("-4611686018427387904", Con::INT),
        ("0x7fff_ffff_ffff_ffff", Con::INT),
        ("0x1e", Con::INT),
        ("0xffffffffl", Con::INT32),
        ("0b11L", Con::INT64),
        ("0o17n", Con::NATIVE_INT),
        ("1.", Con::FLOAT),
        ("1e-3", Con::FLOAT),
        ("0x1.8p+1", Con::FLOAT),
    ] {
        assert_eq!(number_type(text), Ok(con), "{text}");
    }
    for text in [
        "",
        "-",
        "12zz",
        "1.5l",
        "1.2.3",
        "1e",
        "0x",
        "0b2",
        "0b1.",
        "4611686018427387905",
        "2147483649l",
    ] {
        assert!(number_type(text).is_err(), "{text}");
    }
}
