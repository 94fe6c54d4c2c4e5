//! The printer for clients, and the labels of clashing rows.

use std::rc::Rc;

use sigla_abbrev::{Ctor, Cycles, Declaration, Sort, Type, Types};
use sigla_solver::{
    Backend, Failure, LabelClash, Notation, Options, Printer, Purpose, Rows, Unifier,
};

struct Plain;

impl Notation for Plain {}

struct Records {
    types: Rc<Types>,
    rows: Rows,
    record: Ctor,
    pair: Ctor,
    int: Type,
}

impl Records {
    fn new() -> Self {
        let types = Rc::new(Types::new());
        let rows = Rows::labelled(&types, Sort::TYPE);
        Records {
            rows,
            record: types.declare(Declaration::sorted("record", [rows.sort()], Sort::TYPE)),
            pair: types.declare(Declaration::new("pair", 2)),
            int: types.declare_constant("int"),
            types,
        }
    }

    fn row(&self, labels: &str, field: Type, tail: Type) -> Type {
        let fields = labels
            .split(' ')
            .map(|label| (self.types.label(label), field));
        let (run, args) = self
            .rows
            .extend(&self.types, fields.collect(), tail)
            .unwrap();
        self.types.apply(run, &args).unwrap()
    }

    fn closed(&self, labels: &str) -> Type {
        self.row(labels, self.int, self.types.generic(self.rows.empty()))
    }

    fn open(&self, labels: &str, tail: usize) -> Type {
        self.row(
            labels,
            self.int,
            self.types.sorted_param(tail, self.rows.sort()),
        )
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(&self.types, &Plain).rows(self.rows)
    }

    /// Why two rows, which share their parameters, cannot be equal.
    fn clash(&self, expected: Type, actual: Type) -> Failure {
        let (mut unifier, mut params) = (self.unifier(), [None; 2]);
        let [expected, actual] =
            [expected, actual].map(|row| unifier.build(row, &mut params).unwrap());
        unifier.unify(expected, actual).unwrap_err()
    }

    fn unifier(&self) -> Unifier {
        Unifier::new(
            Rc::clone(&self.types),
            Options::default().theory(self.rows).cycles(Cycles::All),
        )
    }
}

#[test]
fn rows_are_flat_and_in_the_order_of_their_text() {
    let r = Records::new();
    let print = |row| r.printer().print(r.types.apply(r.record, &[row]).unwrap());
    assert_eq!(
        print(r.row("z x", r.int, r.closed("y"))),
        "record(x: int, y: int, z: int)"
    );
    assert_eq!(print(r.open("x", 0)), "record(x: int | a)");
    assert_eq!(print(r.types.sorted_param(0, r.rows.sort())), "record(| a)");
    assert_eq!(print(r.types.generic(r.rows.empty())), "record()");
}

#[test]
fn a_cycle_is_named() {
    let r = Records::new();
    let mut unifier = r.unifier();
    let own = unifier.fresh();
    let row = r.row(
        "next",
        r.types.param(0),
        r.types.sorted_param(1, r.rows.sort()),
    );
    let record = r.types.apply(r.record, &[row]).unwrap();
    let record = unifier.build(record, &mut [Some(own), None]).unwrap();
    unifier.unify(own, record).unwrap();
    let twice = unifier.apply(r.pair, &[own, own]).unwrap();
    let shown = r.printer().print(unifier.decode(twice, Purpose::Show));
    assert_eq!(shown, "pair((record(next: a | b) as a), a)");
}

#[test]
fn the_text_is_as_large_as_the_graph() {
    let r = Records::new();
    let double = |ty, _| r.types.apply(r.pair, &[ty, ty]).unwrap();
    assert_eq!(
        r.printer().print((0..2).fold(r.int, double)),
        "pair(pair(int, int), pair(int, int))"
    );
    assert!(r.printer().print((0..100).fold(r.int, double)).len() < 100 * 20);
    let deep = (0..200_000).fold(r.int, |ty, _| r.types.apply(r.pair, &[r.int, ty]).unwrap());
    assert!(r.printer().print(deep).contains("..."));
}

#[test]
fn types_printed_together_share_names_that_no_constant_has() {
    let r = Records::new();
    let [first, second] = [7, 3].map(|id| r.types.var(id, Sort::TYPE));
    let rigid = r.types.declare_constant("a");
    let both = [[first, second], [second, rigid]].map(|args| r.types.apply(r.pair, &args).unwrap());
    assert_eq!(
        r.printer().print_together(both),
        ["pair(b, c)", "pair(c, a)"]
    );
}

#[test]
fn a_clash_of_rows_names_the_label() {
    let r = Records::new();
    let label = |expected, actual| r.clash(expected, actual).label();
    let [x, y] = ["x", "y"].map(|text| r.types.label(text));
    assert_eq!(
        label(r.open("x y", 0), r.closed("x z")),
        Some(LabelClash::Missing(y))
    );
    assert_eq!(
        label(r.closed("y"), r.open("x", 0)),
        Some(LabelClash::Unexpected(x))
    );
    assert_eq!(
        label(r.closed("x"), r.types.generic(r.rows.empty())),
        Some(LabelClash::Missing(x))
    );
    assert_eq!(
        label(r.open("x", 0), r.open("x y", 0)),
        Some(LabelClash::Unexpected(y))
    );
    assert_eq!(
        label(r.row("x", r.int, r.closed("x")), r.open("y", 0)),
        Some(LabelClash::Repeated(x))
    );
}

#[test]
fn a_clash_within_a_field_names_that_field() {
    let r = Records::new();
    let differing = |expected, actual| {
        let failure = r.clash(expected, actual);
        r.rows
            .differing_field(&r.types, &failure)
            .map(|label| r.types.label_text(label))
    };
    let (text, empty) = (
        r.types.declare_constant("text"),
        r.types.generic(r.rows.empty()),
    );
    let within = |label, row| r.row(label, r.types.apply(r.record, &[row]).unwrap(), empty);
    let mixed = r.row("y", text, r.closed("x z"));
    assert_eq!(differing(r.closed("x y z"), mixed), Some("y"));
    assert_eq!(differing(r.open("y", 0), mixed), Some("y"));
    assert_eq!(
        differing(within("z", r.closed("x y z")), within("z", mixed)),
        Some("y")
    );
    assert_eq!(differing(r.closed("x"), r.closed("y")), None);
    let same = r.row("x y", r.types.param(1), empty);
    assert!(differing(same, r.row("y", text, r.closed("x"))).is_some());
}
