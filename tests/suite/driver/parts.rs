//! The System F of a long file, cut into programs that are verified one by one.

use std::cell::RefCell;
use std::sync::Arc;

use sigla::systemf::Program;
use sigla::{FileId, Session};
use sigla_benches::{alias_chain, application, lambda_terms};
use sigla_infer::{Interface, Interfaces, Job, UnitName};
use sigla_resolve::{NoUnits, Resolver, UnitId};
use sigla_syntax::{Arena, Reader};

use crate::support;

struct Alone;

impl Interfaces for Alone {
    fn interface(&self, _: UnitId) -> Arc<Interface> {
        unreachable!("no name was resolved to another unit")
    }

    fn find(&self, _: &str) -> Option<UnitId> {
        None
    }

    fn name(&self, _: UnitId) -> UnitName {
        UnitName::new("Main".into(), None)
    }
}

/// The parts of a correct file, each of which has been verified.
fn parts(source: &str, flags: &str) -> Vec<Program> {
    let arena = Arena::new();
    let unit = UnitId::new(0);
    let mut reader = Reader::structure(arena.symbols(), source.as_bytes());
    let mut resolver = Resolver::new(arena.symbols(), unit, &NoUnits);
    let mut pieces = Vec::new();
    while !reader.is_done() {
        let parsed = reader.read(&arena, 1000);
        let names = resolver.resolve(parsed.items);
        pieces.push((parsed, names));
    }
    let parts = RefCell::new(Vec::new());
    let take = |part| parts.borrow_mut().push(part);
    let options = support::options(flags);
    let job = Job::new(arena.symbols(), &options, &Alone, unit, FileId::new(0));
    let checked = job.in_parts(&take).check(pieces);
    assert_eq!(checked.diagnostics, []);
    take(checked.program.unwrap());
    for part in parts.borrow().iter() {
        part.check().unwrap();
    }
    parts.take()
}

#[test]
fn a_later_part_uses_what_an_earlier_one_defines() {
    let before = "type 'a tree = Leaf | Node of 'a forest and 'a forest = 'a tree list
type 'a box = { mutable content : 'a }
exception Stop of int
external add : int -> int -> int = \"%addint\"
let same x = x
let same = same, same
let one, other = same
let rec ping x = pong x and pong y = ping y
let leaf = one Leaf\n";
    let after = "let last = (Node [ leaf ], { content = other 1 }, Stop (add 1 2), ping \"\")
module M = struct let both = (one, same) end";
    for flags in ["", "--mlf"] {
        let parts = parts(&format!("{before}{}{after}", lambda_terms(600)), flags);
        assert_eq!(parts.len(), 3, "{flags}");
        let last = &parts[2];
        let assumed = Vec::from_iter(
            last.assumptions()
                .iter()
                .map(|&(var, _)| last.var_name(var)),
        );
        assert!(
            assumed.iter().any(|name| name.ends_with("leaf")),
            "{assumed:?}"
        );
    }
}

#[test]
fn there_is_no_cut_after_a_module_or_a_weak_variable() {
    let module = "module M : sig type t val x : t end = struct type t = int let x = 1 end\n";
    let weak = "type 'a box = { mutable content : 'a }\nlet slot = { content = [] }\n";
    for (before, after) in [
        (module, "let y = M.x"),
        (weak, "let () = slot.content <- [ 1 ]"),
    ] {
        for flags in ["", "--mlf"] {
            let source = format!("{before}{}{after}", lambda_terms(300));
            assert_eq!(parts(&source, flags).len(), 1, "{before} {flags}");
        }
    }
}

#[test]
fn the_types_that_parts_declare_again_grow_linearly() {
    let declared = |size| -> usize {
        let parts = parts(&alias_chain(size), "");
        parts.iter().map(|part| part.cons().count()).sum()
    };
    let (few, many) = (declared(6_000), declared(24_000));
    assert!(many < 6 * few, "{few} and {many}");
}

#[test]
fn a_session_verifies_a_long_file_with_one_thread_or_several() {
    for jobs in [1, 2] {
        let mut options = support::options("");
        options.elaborate = false;
        let mut session = Session::new(options);
        session.verify();
        session.set_jobs(jobs);
        session.add_file("long.ml", application(300));
        let outcome = session.run();
        assert_eq!(outcome.diagnostics(), []);
        // A refusal of a part would have had the file checked again.
        assert_eq!(outcome.stats().files, 1);
    }
}
