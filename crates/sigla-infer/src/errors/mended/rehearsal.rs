//! A file cut down to what some definitions need, so that most wrong fixes fail at little cost.
//!
//! The text after them goes. Of the earlier values, those that they do not use, directly or not,
//! keep only their parameters: `let f x = assert false`. That only loosens types, so a fix that fails
//! in the rehearsal would fail in the whole file too, unless a type was needed to choose a field.

use hashbrown::HashSet;
use sigla_resolve::pattern_names;
use sigla_syntax::ast::{Binding, Bindings, Expr, ExprKind as E, ItemKind, Path};
use sigla_syntax::visit::{Visitor, walk_expr};
use sigla_syntax::{Span, Symbol};

use super::items::Items;
use crate::diagnostic::{Edit, contains, length};

const HOLLOW: &str = "assert false";

/// The names that are used by what stays.
#[derive(Default)]
struct Used(HashSet<Symbol>);

impl<'s> Visitor<'s> for Used {
    fn visit_path(&mut self, path: &'s Path<'s>) {
        self.0.insert(path.last().kind);
    }

    fn visit_expr(&mut self, expr: &'s Expr<'s>) {
        if let E::LetOperator(bindings, _) = expr.kind {
            self.0
                .extend(bindings.iter().map(|(operator, _)| operator.kind));
        }
        walk_expr(self, expr);
    }
}

impl Used {
    fn has(&self, binding: &Binding) -> bool {
        pattern_names(&binding.pattern)
            .iter()
            .any(|name| self.0.contains(&name.kind))
    }

    /// Which bindings of a group stay whole. In a large `let rec` each reaches all the others, so
    /// their uses of each other are followed only one step.
    fn keep(&mut self, group: &Bindings, places: &[Span]) -> Vec<bool> {
        let is_edited =
            |binding: &Binding| places.iter().any(|&place| contains(whole(binding), place));
        for binding in group.bindings.iter().filter(|binding| is_edited(binding)) {
            self.visit_expr(&binding.value);
        }
        let kept: Vec<bool> = group
            .bindings
            .iter()
            .map(|binding| is_edited(binding) || self.has(binding))
            .collect();
        for (binding, _) in group
            .bindings
            .iter()
            .zip(&kept)
            .filter(|&(_, &is_kept)| is_kept)
        {
            self.visit_expr(&binding.value);
        }
        kept
    }
}

fn whole(binding: &Binding) -> Span {
    binding.pattern.span.to(binding.value.span)
}

/// The edits that cut down a file of `size` bytes to what the definitions at `places` need.
/// With `keeps_rest` no item goes, since a signature asks for them all.
pub(super) fn cuts(items: &Items, size: u32, places: &[Span], keeps_rest: bool) -> Vec<Edit> {
    let last = places.iter().map(|place| place.start()).max().unwrap_or(0);
    let end = match items.outwards(last).last() {
        Some(outermost) if !keeps_rest => outermost.span.end(),
        _ => size,
    };
    let mut cuts = vec![Edit::delete(end, size)];
    let mut used = Used::default();
    for item in items.all().rev().filter(|item| item.span.start() < end) {
        let ItemKind::Let(group) = item.kind else {
            if places.iter().any(|&place| contains(item.span, place))
                && matches!(item.kind, ItemKind::Eval(_) | ItemKind::Class(..))
            {
                used.visit_item(item);
            }
            continue;
        };
        let kept = used.keep(group, places);
        for (index, binding) in group
            .bindings
            .iter()
            .enumerate()
            .filter(|&(index, _)| !kept[index])
        {
            // Within a module, a signature may ask for a value that nothing uses.
            let is_at_top = items.outwards(item.span.start()).count() == 1;
            if index > 0 && is_at_top && !keeps_rest && !used.has(binding) {
                cuts.push(Edit::delete(
                    whole(&group.bindings[index - 1]).end(),
                    whole(binding).end(),
                ));
            } else if let Some(body) = body(&binding.value) {
                cuts.push(Edit::replace(body, HOLLOW));
            }
        }
    }
    cuts.sort_by_key(|cut| cut.span);
    cuts
}

/// What follows the parameters and the annotations, if it is worth replacing.
fn body(mut value: &Expr) -> Option<Span> {
    while let E::Fun(_, inner) | E::NewType(_, inner) | E::Annotated(inner, _) = value.kind {
        value = inner;
    }
    (length(value.span) as usize > 2 * HOLLOW.len()).then_some(value.span)
}
