//! A back end: its own prelude, files in memory, a walk over System F, and the type at a position.

// ANCHOR: all
use sigla::systemf::TermKind;
use sigla::{Options, Session};

const PRELUDE: &str =
    "type pixel = int\nval plot : pixel -> pixel -> unit\nval ( + ) : int -> int -> int";
const SHAPES: &str = "let twice f x = f (f x)";
const MAIN: &str = "let draw (x : pixel) = plot x (Shapes.twice (fun y -> y + 1) x)";

fn report() -> Result<Vec<String>, String> {
    let mut options = Options::default();
    (options.prelude, options.elaborate, options.record_types) = ("Screen".into(), true, true);
    let mut session = Session::new(options);
    session.add_interface("Screen", PRELUDE);
    let main = session.add_file("main.ml", MAIN);
    session.add_file("shapes.ml", SHAPES);

    let outcome = session.run();
    let program = outcome
        .program()
        .ok_or_else(|| format!("{:?}", outcome.diagnostics()))?;
    let mut lines: Vec<String> = program
        .assumptions()
        .iter()
        .map(|import| format!("import {}", program.var_name(import.0)))
        .collect();

    // A specialising compiler wants every place where something polymorphic is used.
    let mut pending: Vec<_> = program
        .bindings()
        .iter()
        .flat_map(|binding| &binding.definitions)
        .map(|found| found.1)
        .collect();
    while let Some(term) = pending.pop() {
        if let TermKind::TyApp(function, types) = program.term(term)
            && let TermKind::Var(name) = program.term(*function)
        {
            let types: Vec<String> = types.iter().map(|&ty| program.describe(ty)).collect();
            lines.push(format!(
                "specialise {} at {}",
                program.var_name(*name),
                types.join(", ")
            ));
        }
        pending.extend(program.term(term).children());
    }

    let cursor = MAIN.find("plot").unwrap_or(0) as u32;
    lines.extend(
        outcome
            .type_at(main, cursor)
            .map(|(_, ty)| format!("under the cursor: {ty}")),
    );
    Ok(lines)
}
// ANCHOR_END: all

fn main() -> Result<(), String> {
    report().map(|lines| println!("{}", lines.join("\n")))
}

#[test]
fn output_is_as_the_book_shows() {
    assert_eq!(
        report().unwrap(),
        Vec::from_iter(include_str!("output.txt").lines())
    );
}
