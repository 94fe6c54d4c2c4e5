//! Name resolution alone, with no inference.

use std::cell::RefCell;

use sigla_resolve::{
    ErrorKind, Found, ModuleShape, Namespace, NoUnits, Origin, Resolution, Resolver, UnitId, Units,
};
use sigla_syntax::ast::Path;
use sigla_syntax::visit::Visitor;
use sigla_syntax::{Arena, Span, Symbol};

/// Where one meaning of a name comes from, and the offset of its definition.
type Candidate = (Origin, Option<usize>);

/// Finds what the last name of the path that starts at an offset means.
struct Cursor<'c> {
    names: &'c Resolution,
    offset: usize,
    found: Vec<Candidate>,
}

impl<'s> Visitor<'s> for Cursor<'_> {
    fn visit_path(&mut self, path: &'s Path<'s>) {
        if path.name().span.start() as usize == self.offset {
            let candidates = self
                .names
                .meaning(path.name())
                .into_iter()
                .flat_map(|id| self.names.candidates(id));
            let place = |(_, binding): (_, &sigla_resolve::Binding)| {
                (
                    binding.origin(),
                    binding.definition().map(|own| own.span.start() as usize),
                )
            };
            self.found = candidates.map(place).collect();
        }
    }
}

/// The candidates for the name after `?`, in a source where `!` marks those that it should have,
/// the first last.
fn candidates(marked: &str) -> (Vec<Candidate>, Vec<Option<usize>>) {
    let source = marked.replace(['?', '!'], " ");
    let offset = marked.find('?').unwrap() + 1;
    let arena = Arena::new();
    let parsed = arena.parse_structure(source.as_bytes());
    let names = Resolver::new(arena.symbols(), UnitId::new(0), &NoUnits).resolve(parsed.items);
    assert!(
        parsed.errors.is_empty() && names.errors().is_empty(),
        "{marked}: {:?} {:?}",
        parsed.errors,
        names.errors()
    );
    let mut cursor = Cursor {
        names: &names,
        offset,
        found: Vec::new(),
    };
    parsed.items.iter().for_each(|item| cursor.visit_item(item));
    (
        cursor.found,
        marked
            .rmatch_indices('!')
            .map(|(at, _)| Some(at + 1))
            .collect(),
    )
}

#[test]
fn a_name_leads_to_its_definition() {
    for marked in [
        "let !x = 1 let x = ?x",
        "let x = 1 let rec !x = ?x",
        "let f = function (!a, 0) | (0, a) -> ?a",
        "let x = 1 module M = struct let !x = 2 end let y = M.(?x)",
        "module M = struct let x = 1 end open M let !x = 2 let y = ?x",
        "module M = struct let !x = 1 end module N = struct include M end module A = N let y = A.?x",
        "module type S = sig val !x : int end module M : S = struct let x = 1 end let y = M.?x",
        "module F (X : sig end) = struct type !t end module M = F (struct end) type u = M.?t",
        "type !t module type S = sig type t end module M : S with type t := int = struct end open M type u = ?t",
        "module A = struct let !x = 1 end module type S = sig module B : sig end end module F (X : S with module B = A) = struct let y = X.B.?x end",
        "type !t module M = struct type nonrec t = ?t end",
        "let f (type !a) (x : ?a) = x",
        "class a = object val !v = 1 end class b = object inherit a method m = ?v end",
        "type a = !A | B module M = struct type b = !A end open M exception !A let x = ?A",
        "type a = { !f : int } type b = { !f : int } let g r = r.?f",
    ] {
        let (found, expected) = candidates(marked);
        assert_eq!(
            Vec::from_iter(found.into_iter().map(|(_, place)| place)),
            expected,
            "{marked}"
        );
    }
}

#[test]
fn the_table_says_what_waits_for_types() {
    let first = |marked| {
        let (found, _) = candidates(marked);
        found[0]
    };
    assert_eq!(
        first("let f x = match x with ?Elsewhere -> 1"),
        (Origin::ByType, None)
    );
    assert_eq!(
        first("let f m = let module M = (val m) in M.?x"),
        (Origin::Qualified, None)
    );
    assert_eq!(first("let x : ?int = 1"), (Origin::Predefined, None));
}

#[test]
fn scope_errors_need_no_types() {
    for (source, kind, message) in [
        (
            "let length = 1 let x = lenght",
            ErrorKind::Unbound,
            "unbound value `lenght`",
        ),
        (
            "module M = struct end let x = M.y",
            ErrorKind::Unbound,
            "unbound value `M.y`",
        ),
        (
            "module M : sig end = struct type t end type u = M.t",
            ErrorKind::Unbound,
            "unbound type `M.t`",
        ),
        (
            "let f (x, x) = x",
            ErrorKind::Duplicate,
            "the variable `x` appears twice here",
        ),
        (
            "type t type t",
            ErrorKind::Duplicate,
            "the type `t` is defined twice",
        ),
        (
            "let f (Some x | None) = x",
            ErrorKind::Alternatives,
            "`x` is bound by another alternative, but not by this one",
        ),
    ] {
        let arena = Arena::new();
        let names = Resolver::new(arena.symbols(), UnitId::new(0), &NoUnits)
            .resolve(arena.parse_structure(source.as_bytes()).items);
        assert_eq!(
            Vec::from_iter(
                names
                    .errors()
                    .iter()
                    .map(|error| (error.kind, &*error.message))
            ),
            [(kind, message)]
        );
    }
}

/// Every name is a unit, numbered as its symbol is.
#[derive(Default)]
struct Everything {
    asked: RefCell<Vec<UnitId>>,
}

impl Units for Everything {
    fn find(&self, name: Symbol) -> Found {
        Found::Unit(UnitId::new(name.index() as usize))
    }

    fn shape(&self, unit: UnitId, _: Span) -> ModuleShape {
        self.asked.borrow_mut().push(unit);
        ModuleShape::unknown()
    }
}

#[test]
fn only_a_use_is_a_dependency() {
    let source = b"(* Comment *) module A = Aliased module B = Used module Own = struct let x = Constructor end let y = B.z, Own.x, Used.w";
    let arena = Arena::new();
    let units = Everything::default();
    let mut resolver = Resolver::new(arena.symbols(), UnitId::new(0), &units);
    let names = resolver.resolve(arena.parse_structure(source).items);
    let used = UnitId::new(arena.intern("Used").index() as usize);
    assert_eq!(
        Vec::from_iter(names.dependencies().iter().map(|&(unit, _)| unit)),
        [used]
    );
    assert!(
        resolver
            .finish()
            .definition(Namespace::Value, arena.intern("y"))
            .is_some()
    );
    assert_eq!(units.asked.into_inner(), [used]);
}
