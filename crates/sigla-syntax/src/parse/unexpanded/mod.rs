//! What is written for a ppx rewriter, in a file that none has expanded yet.

mod likely;

use self::likely::Likely;
use super::{Parse, Parser, Position};
use crate::Span;
use crate::ast::{Attribute, Expr, ExprKind, Item, ItemKind as I, LiteralKind, Owner};
use crate::lex::Kind::*;

/// The attributes that the compiler itself reads on a type definition.
const COMPILERS: &[&str] = &[
    "alert",
    "boxed",
    "deprecated",
    "doc",
    "immediate",
    "immediate64",
    "text",
    "unboxed",
    "warnerror",
    "warning",
];

impl<'s> Parser<'s, '_> {
    /// Whether the phrase that starts at this token has an extension, as `let%a` and `let open%a`
    /// have.
    pub(super) fn is_extended_at(&self, first: usize) -> bool {
        match self.tokens[first..] {
            [keyword, ..] if keyword.is_extended => true,
            [keyword, second, ..] => {
                second.is_extended && matches!(keyword.kind, Let | Module | Class)
            }
            _ => false,
        }
    }

    /// The same for an atom. `!"%{sexp:t}"` is a rewriter's too, since no string is a reference.
    pub(super) fn is_atom_for_rewriter(&self, first: usize) -> bool {
        let second = self.tokens.get(first + 1);
        match (self.tokens[first].kind, second) {
            (Bang, Some(second)) => second.kind == Literal(LiteralKind::String),
            (LParen, Some(second)) => second.kind == Module && second.is_extended,
            _ => self.tokens[first].is_extended,
        }
    }

    /// An item that was read since `start`, or else what a rewriter will put in its place.
    #[inline(never)]
    pub(super) fn unexpanded_item(
        &mut self,
        item: Item<'s>,
        start: Position,
        signature: bool,
    ) -> Parse<Item<'s>> {
        let mut likely = Likely::new(self.arena.symbols());
        match item.kind {
            I::Extension if self.starts_conditional(item.span) => {
                while let Some(inner) = self.nested(|p| p.next_item(signature, false))? {
                    if self.extension_name(inner.span) == b"endif" {
                        break;
                    }
                    likely.add_item(&inner);
                }
            }
            I::Extension => likely.add_payload(self.text(item.span)),
            I::Eval(value) if self.is_extended_at(start.at) => {
                let node = self.alloc(Expr::new(ExprKind::Extension, value.span));
                return Ok(Item::new(I::Eval(node), item.span));
            }
            _ if self.is_extended_at(start.at) || self.is_conditional(item, start) => {
                likely.add_item(&item)
            }
            _ => return Ok(item),
        }
        Ok(self.node(item.span, likely.into_item(self.arena)))
    }

    /// The name of an item's extension node, or nothing for any other item.
    fn extension_name(&self, item: Span) -> &[u8] {
        let Some(rest) = self.text(item).strip_prefix(b"[%%") else {
            return b"";
        };
        let mut words = rest.trim_ascii_start().split(|byte| !likely::is_word(byte));
        words.next().unwrap_or_default()
    }

    /// From `[%%if]` to `[%%endif]`, items may repeat each other or be for another compiler.
    fn starts_conditional(&self, item: Span) -> bool {
        matches!(self.extension_name(item), b"if" | b"ifdef" | b"ifndef")
    }

    /// Whether the item is there only `[@@if]` something holds.
    fn is_conditional(&self, item: Item, start: Position) -> bool {
        self.own_attributes(item, start)
            .any(|attribute| self.arena.symbols().text(attribute.name.kind) == "if")
    }

    /// The attributes of an item that was read since `start`, without those of the items in it.
    fn own_attributes(&self, item: Item, start: Position) -> impl Iterator<Item = &Attribute<'s>> {
        let has_definitions = matches!(
            item.kind,
            I::Type(_) | I::TypeSubstitution(_) | I::Extend(_)
        );
        let is_own = move |attribute: &&Attribute| match attribute.owner {
            Owner::TypeDefinition => has_definitions,
            Owner::Item => attribute.owner_span == item.span,
            Owner::Binding => attribute.span.start() >= last_value_end(item),
            _ => false,
        };
        self.attributes[start.attributes..].iter().filter(is_own)
    }

    /// Adds an item that was read since `start`, and what a rewriter may derive from it.
    #[inline(always)]
    pub fn add_item(&self, item: Item<'s>, start: Position, items: &mut Vec<Item<'s>>) {
        items.push(item);
        if self.is_unexpanded {
            items.extend(self.derived(item, start));
        }
    }

    #[inline(never)]
    fn derived(&self, item: Item<'s>, start: Position) -> Option<Item<'s>> {
        let symbols = self.arena.symbols();
        let derives = |attribute: &&Attribute| {
            let name = symbols.text(attribute.name.kind);
            match attribute.owner {
                // What it derives is written out below it.
                _ if name.ends_with("deriving_inline") => false,
                Owner::TypeDefinition => !name.starts_with("ocaml.") && !COMPILERS.contains(&name),
                _ => name.ends_with("deriving"),
            }
        };
        let mut likely = Likely::new(symbols);
        let mut last = None;
        for attribute in self.own_attributes(item, start).filter(derives) {
            likely.add_derivers(self.text(attribute.span));
            last = Some(attribute.span);
        }
        let span = last?;
        likely.add_derived(&item);
        // Items are in order of place, and the attribute may come after the item's keyword.
        let span = Span::new(span.start().max(item.span.end()), span.end());
        Some(Item::new(likely.into_item(self.arena), span))
    }
}

/// Where the last right side of a `let` item ends. No attribute follows that of any other item.
fn last_value_end(item: Item) -> u32 {
    match item.kind {
        I::Let(group) if let Some(last) = group.bindings.last() => last.value.span.end(),
        _ => u32::MAX,
    }
}

#[cfg(test)]
mod tests {
    use crate::ast::{ExprKind, ItemKind};
    use crate::{Arena, Reader};

    /// For each item: `-` if it is as written, `*` if it may hide any name, or else what it hides.
    fn hidden(source: &str) -> Vec<String> {
        let arena = Arena::new();
        let mut reader = Reader::structure(arena.symbols(), source.as_bytes()).unexpanded();
        let parsed = reader.read(&arena, usize::MAX);
        assert_eq!(parsed.errors, [], "{source}");
        let describe = |item: &crate::ast::Item| match item.kind {
            ItemKind::Unexpanded(made) => {
                let exact = [made.values, made.types, made.capitalised].concat();
                let mut names = Vec::from_iter(exact.iter().map(|&name| arena.text(name)));
                names.extend(
                    made.stems
                        .iter()
                        .map(|&stem| format!("~{}", arena.text(stem))),
                );
                names.join(" ")
            }
            ItemKind::Extension => "*".into(),
            _ => "-".into(),
        };
        parsed.items.iter().map(describe).collect()
    }

    #[test]
    fn an_extended_item_hides_what_it_seems_to_define() {
        assert_eq!(hidden(r#"let%test "a" = let x = 1 in x > 0"#), [""]);
        assert_eq!(hidden("let%memo a, b = 1, 2 let c = 3"), ["a b", "-"]);
        assert_eq!(hidden("module%server M = struct end"), ["M"]);
        assert_eq!(hidden("[%%shared let rec f x = 1 type 'a t = A]"), ["f t"]);
        assert_eq!(hidden("open%client M"), ["*"]);
        assert_eq!(hidden("let a = 1 [@@if old] let b = 2"), ["a", "-"]);
    }

    #[test]
    fn a_conditional_is_one_item() {
        let source = "[%%if a] type t = A [%%if b] let x = 1 [%%endif] [%%else] type t = B [%%endif] let y = 2";
        assert_eq!(hidden(source), ["x t t A B", "-"]);
    }

    #[test]
    fn an_item_follows_each_derivation() {
        assert_eq!(
            hidden("type point = { x : int } [@@deriving show] let a = 1"),
            ["-", "Show ~show ~point ~x", "-"]
        );
        assert_eq!(hidden("type u = A of int [@@unboxed]"), ["-"]);
        assert_eq!(hidden("type u = int [@@deriving_inline sexp]"), ["-"]);
        assert_eq!(
            hidden("module M = struct type u [@@deriving eq] end"),
            ["-"]
        );
    }

    #[test]
    fn what_only_a_rewriter_can_mean_is_an_extension_node() {
        for source in [
            "let%lwt x = a in b",
            "let open%a M in b",
            "match%lwt a with _ -> b",
            "fun%a x -> x",
            "begin%a b end",
            "a ;%lwt b",
            "window##.title",
            r#"!"%{sexp:t}""#,
            "12z",
        ] {
            let arena = Arena::new();
            let mut reader = Reader::structure(arena.symbols(), source.as_bytes()).unexpanded();
            let parsed = reader.read(&arena, usize::MAX);
            assert!(
                matches!(parsed.items[0].kind, ItemKind::Eval(value) if matches!(value.kind, ExprKind::Extension)),
                "{source}"
            );
        }
    }
}
