//! The keywords of definitions, and their order.

use sigla_syntax::Span;
use sigla_syntax::ast::{ExprKind as E, ItemKind, Representation};

use super::{Rewriter, fix};
use crate::diagnostic::{Edit, Fix, contains};
use crate::errors::mended::page::surround;
use crate::errors::phrases::Phrase;

impl Rewriter<'_> {
    pub(super) fn add_rec(&self, name: Phrase) -> Option<Fix> {
        let first = name.defined_around()?.bound()?.group.bindings.first()?;
        Some(fix(
            "add `rec`",
            vec![Edit::insert(first.pattern.span.start(), "rec ")],
        ))
    }

    pub(super) fn remove_rec(&self, inside: Span) -> Option<Fix> {
        let mut bounds = self
            .phrases
            .around(inside)?
            .outwards()
            .filter_map(Phrase::bound);
        let name = bounds
            .find(|bound| bound.group.recursive)?
            .group
            .bindings
            .first()?
            .pattern
            .span;
        let keyword = self
            .page
            .words(
                Span::new(self.items.around(inside)?.span.start(), name.start()),
                "rec",
            )
            .last()?;
        Some(fix(
            "remove `rec`, to mean the earlier definition",
            vec![Edit::delete(keyword, name.start())],
        ))
    }

    pub(super) fn add_nonrec(&self, definition: Span) -> Option<Fix> {
        let keyword = self
            .page
            .find(self.items.around(definition)?.span, "type")?;
        Some(fix(
            "add `nonrec`, to mean the earlier type",
            vec![Edit::insert(keyword.end(), " nonrec")],
        ))
    }

    pub(super) fn make_mutable(&self, definition: Span, field: &str) -> Option<Fix> {
        let ItemKind::Type(group) = self.items.around(definition)?.kind else {
            return None;
        };
        let own = group
            .definitions
            .iter()
            .find(|each| contains(each.span, definition))?;
        let Representation::Record(fields) = own.representation else {
            return None;
        };
        let name = fields
            .iter()
            .map(|each| each.name.span)
            .find(|&name| self.page.slice(name) == Some(field))?;
        Some(fix(
            "declare the field `mutable`",
            vec![Edit::insert(name.start(), "mutable ")],
        ))
    }

    /// A function is polymorphic where the result of a call is not.
    pub(super) fn add_parameter(&self, name: Span) -> Option<Fix> {
        let value = self.phrases.bound_to(name)?;
        let pattern = value.bound()?.binding.pattern;
        // Anything else may make state that the calls are meant to share.
        if !matches!(value.kind(), E::Apply(..)) {
            return None;
        }
        let param = self
            .page
            .fresh_names(pattern.span.to(value.span()))
            .next()?;
        let is_call = self.page.is_bracketed(value) || value.as_call()?.is_plain();
        let (open, close) = if is_call { ("", "") } else { ("(", ")") };
        let edits = match pattern.annotated_name() {
            Some(_) => surround(
                value.span(),
                &format!("fun {param} -> {open}"),
                &format!("{close} {param}"),
            ),
            None => {
                let mut edits = surround(value.span(), open, &format!("{close} {param}"));
                edits.push(Edit::insert(pattern.span.end(), format!(" {param}")));
                edits
            }
        };
        Some(fix("give it a parameter", edits))
    }

    pub(super) fn move_before(&self, late: Span, early: Span) -> Option<Fix> {
        let (moved, other) = (
            self.items.around(late)?.span,
            self.items.around(early)?.span,
        );
        let line_start = self.page.text[..other.start() as usize]
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |end| end + 1);
        let margin = self
            .page
            .slice(Span::new(line_start as u32, other.start()))
            .filter(|margin| margin.trim().is_empty());
        let line_end = if self.page.find(other.to(moved), "\r\n").is_some() {
            "\r\n"
        } else {
            "\n"
        };
        let gap = margin.map_or(" ".to_string(), |margin| format!("{line_end}{margin}"));
        let text = format!("{}{gap}", self.page.slice(moved)?);
        let edits = vec![Edit::insert(other.start(), text), Edit::replace(moved, "")];
        (other.end() <= moved.start()).then(|| fix("define the type first", edits))
    }
}
