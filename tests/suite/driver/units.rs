//! `sigla_infer::infer`, which takes several trees at one call.

use sigla_infer::{Code, FileId, Inferred, Library, Options, Unit, infer};
use sigla_syntax::Arena;

struct Tiny;

impl Library for Tiny {
    fn interface(&self, unit: &str) -> Option<(FileId, Vec<u8>)> {
        let text = match unit {
            "Stdlib" => "val succ : int -> int module List = List module Absent = Absent",
            "List" => "val length : 'a list -> int val tag : [%tag]",
            _ => return None,
        };
        Some((FileId::new(100), text.into()))
    }
}

/// Each unit is a name, an implementation, and an interface unless that is empty.
fn run(texts: &[[&str; 3]]) -> Inferred {
    let arena = Arena::new();
    let mut options = Options::default();
    options.elaborate = true;
    let unit = |(index, [name, implementation, interface]): (usize, &[&str; 3])| {
        let unit = Unit::new(name).implementation(
            FileId::new(2 * index),
            arena.parse_structure(implementation.as_bytes()).items,
        );
        if interface.is_empty() {
            unit
        } else {
            unit.interface(
                FileId::new(2 * index + 1),
                arena.parse_signature(interface.as_bytes()).items,
            )
        }
    };
    infer(
        &arena,
        &Tiny,
        &options,
        &Vec::from_iter(texts.iter().enumerate().map(unit)),
    )
}

#[test]
fn units_come_in_any_order_and_are_linked() {
    let inferred = run(&[
        ["Main", "let n = Util.size Util.empty", ""],
        [
            "Util",
            "type t = int list let empty = [] let size l = succ (List.length l)",
            "type t val empty : t val size : t -> int",
        ],
    ]);
    assert_eq!(inferred.diagnostics, []);
    assert!(
        inferred
            .signatures
            .contains(&(FileId::new(0), "val n : int\n".into()))
    );
    let program = inferred.program.unwrap();
    assert_eq!(program.check(), Ok(()));
    assert_eq!(
        Vec::from_iter(
            program
                .assumptions()
                .iter()
                .map(|&(var, _)| program.var_name(var))
        ),
        ["succ", "List.length"]
    );
}

#[test]
fn each_fault_has_one_error() {
    let codes =
        |texts: &[[&str; 3]]| Vec::from_iter(run(texts).diagnostics.iter().map(|error| error.code));
    assert_eq!(
        codes(&[["A", "let x = B.y", ""], ["B", "let y = A.x", ""]]),
        [Code::UnitCycle]
    );
    assert_eq!(codes(&[["A", "let x = Absent.y", ""]]), [Code::Unsupported]);
    assert_eq!(codes(&[["A", "let x = Other.y", ""]]), [Code::Unbound]);
    assert_eq!(codes(&[["A", "let x = List.tag", ""]]), [Code::Unsupported]);
    // The caller has the parser's errors, and reports them.
    assert_eq!(codes(&[["A", "let x = ( let y = x", ""]]), []);
}
