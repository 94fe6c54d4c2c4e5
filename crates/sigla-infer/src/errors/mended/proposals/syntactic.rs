//! The remedies that the syntax of a phrase allows.

use sigla_resolve::nearest;
use sigla_syntax::Symbols;
use sigla_syntax::ast::{Expr, ExprKind as E, Label, Literal, LiteralKind};

use crate::diagnostic::{Form, Kinship, Remedy, WRAPPERS};
use crate::errors::phrases::{Call, Phrase};

/// The arguments of a longer call are not rearranged: there are too many ways.
const MOST_ARGUMENTS: usize = 8;
/// A function or a match further out than this is not changed.
const MOST_ENCLOSING: usize = 32;

/// Any name of a row is easily written for another.
const CONFUSED: &[&[&str]] = &[
    &["+", "+.", "^", "@"],
    &["^", "^^"],
    &["=", ":="],
    &["|>", "@@"],
    &["^", "**"],
    &["!", "not"],
    &["fst", "snd"],
    &["hd", "tl"],
    &["map", "iter"],
    &["mapi", "iteri"],
    &["append", "concat"],
    &["mem", "exists"],
    &["raise", "failwith"],
    &["&&", "land"],
    &["||", "lor"],
];

/// Those that change the phrase itself, or the call of it.
pub(crate) fn suggested(phrase: Phrase) -> Vec<Remedy> {
    let mut found = Vec::new();
    if let Some(path) = phrase.path() {
        let name = phrase.symbols().text(path.last().kind);
        found.extend(other_names(name));
        if phrase.name().is_some() && phrase.defined_around().is_some() {
            found.push(Remedy::Rec);
        }
        if phrase.is_local() {
            found.push(Remedy::OtherVariable);
        }
    }
    if let Some(call) = phrase.called() {
        found.extend(of_call(call));
        return found;
    }
    match phrase.kind() {
        E::Literal(_) | E::Array(_) => found.push(Remedy::Respell),
        E::List([_]) => found.extend([Remedy::Unwrap, Remedy::Respell]),
        E::List(_) => found.push(Remedy::Respell),

        E::Construct(path, Some(_)) if phrase.symbols().text(path.last().kind) == "Some" => {
            found.push(Remedy::Unwrap)
        }
        E::Tuple(parts)
            if phrase
                .parts()
                .all(|part| part.written_parent() == Some(phrase)) =>
        {
            found.extend(swaps(parts.len()));
        }

        E::SetInstance(..) | E::SetField(..) => found.push(Remedy::Assign),
        _ => {}
    }
    // A number is better written anew than converted.
    let is_number = matches!(
        phrase.kind(),
        E::Literal(Literal(LiteralKind::Int | LiteralKind::Float, _))
    );
    let converts_number =
        |to: Form| is_number && matches!(to, Form::Int | Form::Float | Form::String);
    let is_parameters = matches!(phrase.kind(), E::Fun(..)) && phrase.bound().is_some();
    if !is_parameters {
        found.extend(
            WRAPPERS
                .iter()
                .filter(|wrapper| !converts_number(wrapper.to))
                .map(Remedy::Wrap),
        );
    }
    found
}

/// Those that change what is around the phrase, in ways that its own type says nothing of.
pub(crate) fn suggested_around(phrase: Phrase<'_>) -> Vec<(Phrase<'_>, Remedy)> {
    let mut found = Vec::new();
    let call = phrase.called().or(phrase.as_call());
    for argument in call
        .iter()
        .flat_map(|call| call.whole.parts())
        .take(MOST_ARGUMENTS)
    {
        found.push((argument, Remedy::Unnest));
    }
    for outer in phrase.outwards().take(4) {
        if outer.as_cons().is_some() {
            found.push((outer, Remedy::rename("@", Kinship::Confusion)));
            found.push((outer, Remedy::Append));
            found.push((outer, Remedy::Swap(0, 1)));
        }
        let is_comma = outer.parent().and_then(Phrase::as_cons).is_none()
            && matches!(outer.kind(), E::Tuple(_));
        let is_binary = outer.as_call().is_some_and(|call| call.is_binary());
        if is_comma || is_binary || outer.as_cons().is_some() {
            found.push((outer, Remedy::Regroup));
        }
        if outer.passed().is_some() && outer.as_call().is_some() {
            found.push((outer, Remedy::Unnest));
        }
        if let E::List(
            [
                Expr {
                    kind: E::Tuple(_), ..
                },
            ],
        ) = outer.kind()
        {
            found.push((outer, Remedy::Separate));
        }
        if is_binary {
            found.push((outer, Remedy::Assign));
            found.extend([true, false].map(|is_float| (outer, Remedy::Arithmetic { is_float })));
        }
    }
    for outer in phrase.outwards().take(MOST_ENCLOSING) {
        match outer.kind() {
            E::Match(..) | E::Function(_) | E::Try(..) => found.extend([
                (outer, Remedy::RebracketPatterns),
                (outer, Remedy::CloseMatch),
            ]),
            E::Fun(..) if outer.passed().is_some() || outer.bound().is_some() => {
                found.push((outer, Remedy::Curry));
                if outer.passed().is_some() {
                    found.push((outer, Remedy::SwapParameters));
                }
            }
            _ => {}
        }
    }
    found
}

/// For a call with the labels `given` of a function with the labels `own`.
pub(crate) fn relabellings(symbols: &Symbols, given: &[Label], own: &[Label]) -> Vec<Remedy> {
    let name = |label: Label| match label {
        Label::None => None,
        Label::Named(name) | Label::Optional(name) => Some(symbols.text(name)),
    };
    let (written, known): (Vec<_>, Vec<_>) = (
        given.iter().map(|&label| name(label)).collect(),
        own.iter().map(|&label| name(label)).collect(),
    );
    let unused: Vec<&str> = known
        .iter()
        .filter(|name| !written.contains(name))
        .flatten()
        .copied()
        .collect();
    let mut found = Vec::new();
    for (position, &label) in given.iter().enumerate().take(MOST_ARGUMENTS) {
        let relabel = |sign: &str, name: &str| Remedy::Relabel(position, format!("{sign}{name}"));
        match (label, name(label)) {
            (Label::Named(symbol), Some(name)) if own.contains(&Label::Optional(symbol)) => {
                found.push(relabel("?", name))
            }
            (Label::Optional(_), Some(name)) if known.contains(&Some(name)) => {
                found.push(relabel("~", name))
            }
            (_, Some(name)) if known.contains(&Some(name)) => {}
            (_, written) => {
                let near = nearest(
                    written.unwrap_or_default(),
                    unused.iter().map(|name| name.to_string()),
                );
                match near.first() {
                    Some(near) => found.push(relabel("~", near)),
                    None => found.extend(
                        unused
                            .iter()
                            .take(MOST_ARGUMENTS)
                            .map(|name| relabel("~", name)),
                    ),
                }
                found.extend(written.map(|_| relabel("", "")));
            }
        }
    }
    found
}

fn other_names(name: &str) -> Vec<Remedy> {
    let mut found = Vec::new();
    match name {
        "@" => found.push(Remedy::rename("::", Kinship::Spelling)),
        "+" | "-" | "*" | "/" | "~-" => {
            found.push(Remedy::rename(format!("{name}."), Kinship::Spelling))
        }
        "+." | "-." | "*." | "/." | "~-." => found.push(Remedy::rename(
            name.trim_end_matches('.'),
            Kinship::Spelling,
        )),
        _ => {}
    }
    for row in CONFUSED.iter().filter(|row| row.contains(&name)) {
        let others = row
            .iter()
            .filter(|&&other| other.trim_end_matches('.') != name.trim_end_matches('.'));
        found.extend(others.map(|&other| Remedy::rename(other, Kinship::Confusion)));
    }
    found
}

fn swaps(count: usize) -> Vec<Remedy> {
    let mut found = Vec::new();
    if count <= MOST_ARGUMENTS {
        for distance in 1..count {
            found.extend((distance..count).map(|second| Remedy::Swap(second - distance, second)));
        }
    }
    found
}

fn of_call(call: Call) -> Vec<Remedy> {
    let count = call.args.len();
    if !call.is_plain() {
        return match call.callee.name() {
            Some("!") => vec![Remedy::Unwrap],
            Some(_) => Vec::new(),
            None => vec![Remedy::Respell],
        };
    }
    if count > MOST_ARGUMENTS {
        return Vec::new();
    }
    let is_plain = |position: usize| call.args[position].0 == Label::None;
    let mut found = swaps(count);
    found.retain(
        |swap| matches!(*swap, Remedy::Swap(one, other) if is_plain(one) && is_plain(other)),
    );
    if count > 2 && (0..count).all(is_plain) {
        found.extend([true, false].map(|last_first| Remedy::Rotate { last_first }));
    }
    for first in (0..count).filter(|&first| is_plain(first)) {
        let kind = call.args[first].1.kind;
        let may_be_function = matches!(
            kind,
            E::Var(_) | E::Field(..) | E::Construct(_, None) | E::Variant(_, None)
        );
        for end in first + 2..=count {
            if may_be_function {
                found.push(Remedy::Nest {
                    first,
                    count: end - first,
                    is_guess: false,
                });
            }
            if (first..end).all(is_plain) {
                found.push(Remedy::Tuple {
                    first,
                    count: end - first,
                });
            }
        }
        if matches!(kind, E::Tuple(_)) {
            found.push(Remedy::Untuple(first));
        }
        if first > 0 {
            found.push(Remedy::Split(first));
        }
    }
    found
}
