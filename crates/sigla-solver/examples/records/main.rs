//! The same language with extensible records. They need no new rule: each operation is a constant over rows.

#[path = "../tiny/language.rs"]
#[allow(dead_code)]
mod language;

use language::{Expr, Form::*, Language};
use sigla_abbrev::{Declaration, Sort, Type};
use sigla_solver::{Options, Rows};

fn report() -> Result<Vec<String>, Box<dyn std::error::Error>> {
    // ANCHOR: rows
    let language = Language::new();
    let types = &language.types;
    // A field is `present(t)` or `absent`, and a record has one for every label.
    let flag = types.new_sort();
    let present = types.declare(Declaration::sorted("present", [Sort::TYPE], flag));
    let absent = types.generic(types.declare(Declaration::sorted("absent", [], flag)));
    let rows = Rows::new(types, flag);
    let record = types.declare(Declaration::sorted("record", [rows.sort()], Sort::TYPE));

    let (a, rest, any) = (
        types.param(0),
        types.sorted_param(1, rows.sort()),
        types.sorted_param(2, flag),
    );
    let with = |label, field| -> Result<Type, Box<dyn std::error::Error>> {
        let (run, args) = rows
            .extend(types, vec![(label, field)], rest)
            .ok_or("a label is repeated")?;
        Ok(types.apply(record, &[types.apply(run, &args)?])?)
    };
    let function = |param, result| types.apply(language.arrow, &[param, result]);
    let (x, y, holds) = (0, 1, types.apply(present, &[a])?);
    let empty = types.apply(record, &[types.apply(rows.uniform(), &[absent])?])?;
    let select_x = function(with(x, holds)?, a)?;
    let remove_x = function(with(x, holds)?, with(x, absent)?)?;
    let [add_x, add_y] = [x, y].map(|label| {
        Ok::<_, Box<dyn std::error::Error>>(function(
            with(label, any)?,
            with(label, types.apply(present, &[language.int])?)?,
        )?)
    });
    // ANCHOR_END: rows

    // ANCHOR: run
    let (add_x, add_y) = (add_x?, add_y?);
    let pipeline = |steps: &[Type]| {
        let constant = |line, scheme| Expr(line, Constant(String::new(), scheme));
        let program =
            steps
                .iter()
                .zip((1..).step_by(2))
                .fold(constant(0, empty), |record, (&step, line)| {
                    Expr(
                        line + 1,
                        Call(Box::new(constant(line, step)), Box::new(record)),
                    )
                });
        language
            .check(&program, Options::default().theory(rows))
            .map(|found| types.display(found.0).to_string())
    };
    let lines = [
        pipeline(&[add_x, add_y, select_x]),
        pipeline(&[add_y, add_x, select_x]),
        pipeline(&[add_x, remove_x, select_x]),
    ];
    // ANCHOR_END: run
    Ok(lines.map(|line| line.unwrap_or_else(|error| error)).into())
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
