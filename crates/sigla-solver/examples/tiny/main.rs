//! A language that is not OCaml, with let-polymorphism and aliases.

mod language;

use language::{Expr, Form::*, Language};
use sigla_solver::Options;

fn report() -> Result<Vec<String>, Box<dyn std::error::Error>> {
    // ANCHOR: run
    let language = Language::new();
    let (types, int) = (&language.types, language.int);
    let endo = language.alias(
        "endo",
        1,
        types.apply(language.arrow, &[types.param(0), types.param(0)])?,
    )?;
    let step = types.apply(endo, &[int])?;

    // let id = fun x => x in fun f: endo(int) => id(f)(argument)
    let at = |line, form| Box::new(Expr(line, form));
    let program = |argument| {
        let call = Call(
            at(6, Call(at(7, Var("id")), at(8, Var("f")))),
            at(9, argument),
        );
        Expr(
            1,
            Let(
                "id",
                at(2, Fun("x", None, at(3, Var("x")))),
                at(4, Fun("f", Some(step), at(5, call))),
            ),
        )
    };
    let (scheme, typed) =
        language.check(&program(Constant("1".into(), int)), Options::default())?;
    let mut lines = vec![types.display(scheme).to_string(), language.print(&typed)];
    lines.extend(language.check(&program(Var("f")), Options::default()).err());
    // ANCHOR_END: run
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
