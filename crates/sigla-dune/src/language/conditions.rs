//! The conditions of `enabled_if`.

use super::syntax::Sexp;
use super::template::expand_one;
use super::{Environment, Evaluated, Failure, malformed};

/// Whether the condition in a stanza's field holds. It does if there is no such field.
pub(crate) fn allows(stanza: &Sexp, field: &str, environment: &dyn Environment) -> Evaluated<bool> {
    let Some(field) = stanza.field(field) else {
        return Ok(true);
    };
    match field.arguments() {
        [condition] => holds(condition, environment),
        _ => malformed(field, "this takes one condition"),
    }
}

fn holds(condition: &Sexp, environment: &dyn Environment) -> Evaluated<bool> {
    match condition.call() {
        Some(("and", operands)) => decided_by(false, operands, environment),
        Some(("or", operands)) => decided_by(true, operands, environment),
        Some(("not", [operand])) => Ok(!holds(operand, environment)?),
        Some((operator @ ("=" | "<>" | "<" | "<=" | ">" | ">="), [left, right])) => {
            // Dune compares versions as plain text too.
            let order = expand_one(left, environment)?.cmp(&expand_one(right, environment)?);
            Ok(match operator {
                "=" => order.is_eq(),
                "<>" => order.is_ne(),
                "<" => order.is_lt(),
                "<=" => order.is_le(),
                ">" => order.is_gt(),
                _ => order.is_ge(),
            })
        }
        Some(_) => malformed(condition, "this is not a condition"),
        None => match &*expand_one(condition, environment)? {
            "true" => Ok(true),
            "false" => Ok(false),
            _ if condition.text().is_some_and(|text| text.contains("%{")) => {
                Err(Failure::Undecided)
            }
            _ => malformed(condition, "this is neither `true` nor `false`"),
        },
    }
}

/// One operand with the decisive value settles it, even if the others are undecided.
fn decided_by(decisive: bool, operands: &[Sexp], environment: &dyn Environment) -> Evaluated<bool> {
    let mut result = Ok(!decisive);
    for operand in operands {
        match holds(operand, environment) {
            Ok(value) if value == decisive => return Ok(decisive),
            Ok(_) => {}
            Err(Failure::Undecided) => result = Err(Failure::Undecided),
            fault => return fault,
        }
    }
    result
}

#[test]
fn conditions() {
    for (text, value) in [
        ("(>= %{ocaml_version} 4.08.0)", Ok(true)),
        ("(not (< %{ocaml_version} 5))", Ok(false)),
        ("(and %{other} false)", Ok(false)),
        ("(or %{other} false)", Err(Failure::Undecided)),
        ("(or (<> a a) (= \"%{two}\" \"a b\"))", Ok(true)),
    ] {
        let condition = &super::syntax::phrases(text)[0];
        assert_eq!(holds(condition, &super::Example), value, "{text}");
    }
}
