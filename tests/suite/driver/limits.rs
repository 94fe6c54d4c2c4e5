//! Large input is accepted, and input beyond a limit is refused, all on a 2 MB stack.

use sigla::{Code, Limits, Outcome, Session};

use crate::support::{self, verdict};

fn on_small_stack(source: String, flags: &'static str, limits: Limits) -> Outcome {
    let check = move || {
        let mut session = Session::new(support::options(flags));
        session.set_limits(limits);
        session.add_file("input.ml", source);
        let outcome = session.run();
        assert!(
            outcome
                .program()
                .is_none_or(|program| !program.to_text().is_empty())
        );
        outcome
    };
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(check)
        .unwrap()
        .join()
        .unwrap()
}

fn accepts(source: String) -> String {
    verdict(&on_small_stack(source, "", Limits::default()))
        .unwrap()
        .to_string()
}

fn first_code(source: String, flags: &'static str, limits: Limits) -> Code {
    on_small_stack(source, flags, limits).diagnostics()[0].code
}

#[test]
fn a_list_of_a_million_elements() {
    assert_eq!(
        accepts(format!("let l = [{}]", "0;".repeat(1_000_000))),
        "val l : int list\n"
    );
}

#[test]
fn a_hundred_thousand_nested_lets() {
    assert_eq!(
        accepts(sigla_benches::let_chain(100_000)),
        "val chain : unit -> int\n"
    );
}

#[test]
fn every_kind_of_nesting_is_safe() {
    let nested = |open: &str, inner: &str, close: &str| {
        format!("{}{inner}{}", open.repeat(20_000), close.repeat(20_000))
    };
    let values = [
        nested("(", "1", ")"),
        nested("1 :: ", "[]", ""),
        nested("", "1", " + 1"),
        nested("Some (", "1", ")"),
        nested("fun _ -> ", "1", ""),
        nested("let x = ", "1", " in x"),
    ];
    for value in values {
        accepts(format!("let x = {value}"));
    }
    accepts(format!("let f {} = x", nested("(Some ", "x", ")")));
    accepts(format!("type t = {}", nested("", "int", " list")));
    accepts(nested("module M = struct ", "let x = 1", " end"));
    accepts(nested("(* ", "", " *)"));
}

#[test]
fn depth_and_size_have_limits() {
    let mut limits = Limits::default();
    assert_eq!(
        first_code("let x = ".to_string() + &"(".repeat(300_000), "", limits),
        Code::Depth
    );
    limits.file_size = 8;
    assert_eq!(first_code("let x = 10".into(), "", limits), Code::FileSize);
}

#[test]
fn doubly_exponential_types_are_refused() {
    let family: String = (0..40)
        .map(|n| format!("let f{} x = f{n} (f{n} x)\n", n + 1))
        .collect();
    for flags in ["", "--mlf"] {
        let mut options = support::options(flags);
        options.graph_limit = 200_000;
        let outcome = support::run(format!("let f0 x = (x, x)\n{family}"), options);
        assert_eq!(
            Vec::from_iter(outcome.diagnostics().iter().map(|error| error.code)),
            [Code::GraphSize]
        );
    }
}

#[test]
fn a_type_that_is_huge_only_as_a_tree_is_printed_as_a_graph() {
    let pairs: String = (0..60)
        .map(|n| format!("let p{} = (p{n}, p{n}) in ", n + 1))
        .collect();
    assert!(accepts(format!("let big = let p0 = 1 in {pairs}p60")).len() < 2000);
    let outcome = support::check(&format!("let big = let p0 = 1 in {pairs}p60 + 1"), "");
    assert!(format!("{:?}", outcome.diagnostics()).len() < 5000);
    assert!(
        verdict(&support::check(
            &sigla_benches::abbreviation_towers(60),
            "--abbrev expand"
        ))
        .unwrap()
        .len()
            < 1_000_000
    );
}
