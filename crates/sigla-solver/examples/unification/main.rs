//! A type checker that already exists, and wants only unification with abbreviations.

use std::rc::Rc;

use sigla_abbrev::{Cycles, Declaration, Definition, Types};
use sigla_solver::{Backend, Options, Purpose, Unifier};

fn report() -> Result<Vec<String>, Box<dyn std::error::Error>> {
    // ANCHOR: all
    let types = Rc::new(Types::new());
    let [int, text] =
        ["int", "text"].map(|name| types.generic(types.declare(Declaration::new(name, 0))));
    let (pair, twice) = (
        types.declare(Declaration::new("pair", 2)),
        types.declare(Declaration::new("twice", 1)),
    );
    let body = types.apply(pair, &[types.param(0), types.param(0)])?;
    types.define(&[(twice, Definition::Abbreviation(body))], Cycles::Guarded)?;
    let mut unifier = Unifier::new(Rc::clone(&types), Options::default());
    let mut lines = Vec::new();

    // Generalise what was made between `enter` and `generalise`.
    unifier.enter();
    let element = unifier.fresh();
    let node = unifier.apply(twice, &[element])?;
    let scheme = unifier.generalise(node)?;
    lines.push(format!("scheme: {}", types.display(scheme)));

    // Try overloads. A failed `unify` undoes itself; a snapshot undoes one that succeeds.
    let argument = unifier.instantiate(scheme)?;
    for overload in [[int, text], [text, text]] {
        unifier.snapshot();
        let parameter = unifier.instantiate(types.apply(pair, &overload)?)?;
        lines.push(match unifier.unify(parameter, argument) {
            Ok(()) => format!(
                "fits as {}",
                types.display(unifier.decode(argument, Purpose::Show))
            ),
            Err(failure) => format!("does not fit: {failure}"),
        });
        unifier.rollback();
    }
    lines.push(format!(
        "afterwards: {}",
        types.display(unifier.decode(argument, Purpose::Show))
    ));
    // ANCHOR_END: all
    Ok(lines)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    report().map(|lines| println!("{}", lines.join("\n")))
}

#[test]
fn output_is_as_the_book_shows() {
    assert_eq!(
        report().unwrap(),
        Vec::from_iter(include_str!("output.txt").lines())
    );
}
