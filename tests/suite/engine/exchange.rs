//! Types that travel between tables, through the engine's public API.

use std::rc::Rc;
use std::sync::Arc;

use sigla_abbrev::{
    Ctor, Cycles, Declaration, Definition, Error, Export, ExportedType, Exporter, Sort, Stored,
    Type, Types,
};
use sigla_solver::{Backend, Options, Purpose, Rows, Unifier};

use crate::support;

/// One table of a small language.
struct Table {
    types: Rc<Types>,
    rows: Rows,
    pair: Ctor,
    int: Type,
}

impl Table {
    fn new() -> Self {
        let types = Rc::new(Types::new());
        let rows = Rows::labelled(&types, Sort::TYPE);
        let pair = types.declare(Declaration::new("pair", 2));
        let int = types.generic(types.declare(Declaration::new("int", 0)));
        types.mark_common();
        Table {
            types,
            rows,
            pair,
            int,
        }
    }

    fn pair(&self, left: Type, right: Type) -> Type {
        self.types.apply(self.pair, &[left, right]).unwrap()
    }

    fn primitive(&self, name: &str) -> Type {
        self.types
            .generic(self.types.declare(Declaration::new(name, 0)))
    }

    fn abbreviation(&self, name: &str, body: Type) -> Type {
        let ctor = self
            .types
            .declare(Declaration::new(name, self.types.params_needed(body)));
        self.types
            .define(&[(ctor, Definition::Abbreviation(body))], Cycles::All)
            .unwrap();
        self.types.generic(ctor)
    }

    fn row(&self, fields: &[(&str, Type)]) -> Type {
        let fields = fields
            .iter()
            .map(|&(label, ty)| (self.types.label(label), ty))
            .collect();
        let (ctor, args) = self
            .rows
            .extend(&self.types, fields, self.types.generic(self.rows.empty()))
            .unwrap();
        self.types.apply(ctor, &args).unwrap()
    }

    fn unifier(&self) -> Unifier {
        Unifier::new(
            Rc::clone(&self.types),
            Options::default().cycles(Cycles::All).theory(self.rows),
        )
    }

    fn unifies(&self, one: Type, other: Type) -> bool {
        let mut unifier = self.unifier();
        let one = unifier.instantiate(one).unwrap();
        let other = unifier.instantiate(other).unwrap();
        unifier.unify(one, other).is_ok()
    }

    fn export(&self, name: &str, ty: Type) -> Sent {
        let mut exporter = Exporter::new(&self.types, name);
        let ty = exporter.ty(ty).unwrap();
        Sent {
            export: Arc::new(exporter.finish()),
            ty,
        }
    }

    fn import(&self, sent: &Sent) -> Type {
        self.types.import_type(&sent.export, sent.ty).unwrap()
    }
}

struct Sent {
    export: Arc<Export>,
    ty: ExportedType,
}

#[test]
fn a_type_that_is_huge_as_a_tree_stays_a_small_graph() {
    let home = Table::new();
    let client = Table::new();
    let tower = (0..100).fold(home.types.param(0), |below, _| home.pair(below, below));
    let imported = client.import(&home.export("A", tower));
    assert_eq!(client.types.tree_size(imported), u32::MAX);
    assert!(client.types.count() < 110);
}

#[test]
fn a_cycle_survives() {
    let home = Table::new();
    let client = Table::new();
    let mut unifier = home.unifier();
    let knot = unifier.fresh();
    let int = unifier.instantiate(home.int).unwrap();
    let stream = unifier.apply(home.pair, &[int, knot]).unwrap();
    unifier.unify(knot, stream).unwrap();
    let imported = client.import(&home.export("A", unifier.decode(stream, Purpose::Show)));
    assert!(client.unifies(
        imported,
        client.pair(client.int, client.pair(client.int, imported))
    ));
    assert!(!client.unifies(imported, client.pair(client.int, client.int)));
}

#[test]
fn a_row_keeps_its_fields_however_the_labels_are_numbered() {
    let home = Table::new();
    let client = Table::new();
    let sent = home.export(
        "A",
        home.row(&[("x", home.int), ("y", home.pair(home.int, home.int))]),
    );
    let expected = client.row(&[
        ("y", client.pair(client.int, client.int)),
        ("x", client.int),
    ]);
    assert_eq!(client.import(&sent), expected);
}

#[test]
fn a_constructor_is_one_by_whichever_way_it_arrives() {
    let home = Table::new();
    let first = home.export("A", home.primitive("t"));
    let relays = ["B", "C"].map(|name| {
        let relay = Table::new();
        relay.export(name, relay.abbreviation("u", relay.import(&first)))
    });
    let other = Table::new();
    let namesake = other.export("D", other.primitive("t"));

    let client = Table::new();
    assert!(client.unifies(client.import(&relays[0]), client.import(&relays[1])));
    assert!(!client.unifies(client.import(&relays[0]), client.import(&namesake)));
}

#[test]
fn tables_that_share_a_group_mean_the_same_types() {
    let derived = ["A", "B"].map(|name| {
        let table = Table::new();
        let set = table.types.declare(Declaration::new("set", 0));
        table.types.share("Set(int)", &[set]);
        table.export(name, table.types.generic(set))
    });
    let client = Table::new();
    assert_eq!(client.types.shared("Set(int)"), None);
    assert_eq!(client.import(&derived[0]), client.import(&derived[1]));
    assert!(client.types.shared("Set(int)").is_some());
}

#[test]
fn an_import_reads_an_abbreviation_only_when_it_is_expanded() {
    let first = Table::new();
    let mut sent = first.export("0", first.int);
    for number in 1..20_000 {
        let table = Table::new();
        let below = table.import(&sent);
        sent = table.export(
            &number.to_string(),
            table.abbreviation("t", table.pair(below, table.int)),
        );
        assert!(table.types.count() < 8);
    }
    let client = Table::new();
    let top = client.import(&sent);
    assert_eq!(
        client
            .types
            .display(client.types.expand_head(top))
            .to_string(),
        "pair(t, int)"
    );
}

#[test]
fn misuse_is_an_error() {
    let home = Table::new();
    let client = Table::new();
    assert_eq!(
        Exporter::new(&home.types, "A").ty(home.types.var(0, Sort::TYPE)),
        Err(Error::Unsolved)
    );
    let sent = home.export("A", home.primitive("t"));
    assert!(
        Types::new().import_type(&sent.export, sent.ty).is_err(),
        "a table with nothing in common"
    );
    client.import(&sent);
    let namesake = home.export("A", home.primitive("u"));
    assert!(
        client
            .types
            .import_type(&namesake.export, namesake.ty)
            .is_err()
    );
}

fn sample() -> (Sent, Sent) {
    let home = Table::new();
    let base = home.export("Base", home.primitive("t"));
    let table = Table::new();
    let record = table.types.declare(Declaration::sorted(
        "record",
        [table.rows.sort()],
        Sort::TYPE,
    ));
    let same = table.abbreviation("same", table.types.param(0));
    let row = table.row(&[("x", table.import(&base)), ("y", same)]);
    let point = table.abbreviation("point", table.types.apply(record, &[row]).unwrap());
    (base, table.export("Point", point))
}

/// The file was written by a release, and must never be edited.
#[test]
fn a_stored_export_still_loads() {
    let (base, point) = sample();
    let text = support::read(&support::root().join("tests/exports/v1_point.json"));
    let stored: Stored = serde_json::from_str(&text).unwrap();
    assert!(
        Export::load(stored.clone(), |_| None).is_err(),
        "it needs `Base`"
    );
    let loaded = Export::load(stored, |_| Some(Arc::clone(&base.export))).unwrap();
    assert_eq!(loaded, *point.export);
    assert!(
        serde_json::to_string(loaded.stored())
            .unwrap()
            .starts_with(r#"{"version":1,"#)
    );
}

#[test]
fn a_damaged_export_never_causes_a_panic() {
    let (base, point) = sample();
    let text = serde_json::to_string(point.export.stored()).unwrap();
    let mut refused = 0;
    for (at, _) in text.match_indices(|c: char| c.is_ascii_digit()) {
        for digit in ["0", "1", "2", "3", "5", "99"] {
            let damaged = format!("{}{digit}{}", &text[..at], &text[at + 1..]);
            let Ok(stored) = serde_json::from_str(&damaged) else {
                continue;
            };
            let client = Table::new();
            let imported = Export::load(stored, |_| Some(Arc::clone(&base.export)))
                .and_then(|export| client.types.import_type(&Arc::new(export), point.ty));
            match imported {
                Ok(ty) => _ = client.unifies(client.types.expand(ty).unwrap_or(ty), client.int),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 0);
}
