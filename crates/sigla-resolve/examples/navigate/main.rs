//! Go-to-definition and a list of unused names, across two files and with no type inference.

// ANCHOR: all
use std::collections::HashSet;

use sigla_resolve::{
    Definition, Found, ModuleShape, Namespace, Origin, Resolution, Resolver, UnitId, Units,
};
use sigla_syntax::ast::Path;
use sigla_syntax::visit::Visitor;
use sigla_syntax::{Arena, Span, Symbol};

const FILES: [(&str, &str); 2] = [
    ("shapes.ml", "type t = Dot | Line of int\nlet unit = Line 1"),
    (
        "main.ml",
        "open Shapes\nlet length scale = function Dot -> 0 | Line n -> n\nlet one = length () Shapes.unit",
    ),
];

/// The units resolved so far.
struct Project(Vec<(Symbol, ModuleShape)>);

impl Units for Project {
    fn find(&self, name: Symbol) -> Found {
        let position = self.0.iter().position(|(own, _)| *own == name);
        position.map_or(Found::Nothing, |index| Found::Unit(UnitId::new(index)))
    }

    fn shape(&self, unit: UnitId, _used_at: Span) -> ModuleShape {
        self.0[unit.index()].1.clone()
    }
}

fn describe(definition: Definition) -> String {
    let (file, source) = FILES[definition.unit.index()];
    let start = definition.span.start() as usize;
    let end = definition.span.end() as usize;
    format!(
        "`{}` at {file}:{}",
        &source[start..end],
        source[..start].matches('\n').count() + 1
    )
}

/// Finds the definition of the name under a cursor.
struct Cursor<'c> {
    offset: u32,
    names: &'c Resolution,
    found: Option<Definition>,
}

impl<'s> Visitor<'s> for Cursor<'_> {
    fn visit_path(&mut self, path: &'s Path<'s>) {
        let name = path.name();
        if (name.span.start()..name.span.end()).contains(&self.offset) {
            self.found = self
                .names
                .meaning(name)
                .and_then(|id| self.names.binding(id)?.definition());
        } else if let Some(qualifier) = path.qualifier() {
            self.visit_path(qualifier);
        }
    }
}

fn report() -> Vec<String> {
    let arena = Arena::new();
    let [shapes, main] = FILES.map(|(_, source)| arena.parse_structure(source.as_bytes()).items);
    let nothing_yet = Project(Vec::new());
    let mut resolver = Resolver::new(arena.symbols(), UnitId::new(0), &nothing_yet);
    resolver.resolve(shapes);
    let project = Project(vec![(arena.intern("Shapes"), resolver.finish())]);

    let mut resolver = Resolver::new(arena.symbols(), UnitId::new(1), &project);
    let names = resolver.resolve(main);
    let exports = resolver.finish();

    let mut lines = Vec::new();
    for text in ["Line n", "unit", "length ()"] {
        let mut cursor = Cursor {
            offset: FILES[1].1.find(text).unwrap_or(0) as u32,
            names: &names,
            found: None,
        };
        main.iter().for_each(|item| cursor.visit_item(item));
        lines.extend(
            cursor
                .found
                .map(|definition| format!("go to {}", describe(definition))),
        );
    }

    let used: HashSet<_> = names.uses().collect();
    for (id, binding) in names.bindings() {
        let is_variable =
            binding.origin() == Origin::Written && binding.namespace() == Namespace::Value;
        let is_exported =
            exports.definition(Namespace::Value, binding.name()) == binding.definition();
        if is_variable && !is_exported && !used.contains(&id) {
            lines.extend(
                binding
                    .definition()
                    .map(|definition| format!("unused: {}", describe(definition))),
            );
        }
    }
    lines
}
// ANCHOR_END: all

fn main() {
    println!("{}", report().join("\n"));
}

#[test]
fn output_is_as_the_book_shows() {
    assert_eq!(report(), Vec::from_iter(include_str!("output.txt").lines()));
}
