//! From a remedy at a place to edits of the text. A remedy may come to several fixes, or to none.
//! Nothing here need be right: each fix is tried before it is offered.

mod arguments;
mod definitions;
mod functions;
mod operators;
mod values;

use sigla_syntax::Span;

use super::items::Items;
use super::page::{Page, surround};
use crate::diagnostic::{Edit, Fix, Remedy};
use crate::errors::phrases::{Phrase, Phrases};

pub(super) struct Rewriter<'r> {
    pub page: Page<'r>,
    pub items: &'r Items<'r>,
    pub phrases: &'r Phrases<'r>,
}

fn fix(message: impl Into<String>, mut edits: Vec<Edit>) -> Fix {
    edits.sort_by_key(|edit| edit.span);
    Fix {
        message: message.into(),
        edits,
    }
}

impl Rewriter<'_> {
    /// The likeliest first.
    pub fn fixes(&self, span: Span, remedy: &Remedy) -> Vec<Fix> {
        let phrase = self.phrases.at(span);
        let single = match remedy {
            Remedy::Rename { to, .. } => self.rename(span, phrase, to),
            Remedy::Member(name, to) => {
                let word = self.page.last_word(*name);
                let is_tag = self.page.text[..word.start() as usize].ends_with(b"`");
                let message = if is_tag {
                    format!("use the tag `{to}")
                } else {
                    format!("use `{to}`")
                };
                Some(fix(message, vec![Edit::replace(word, to)]))
            }
            Remedy::Annotate(ty) => Some(fix(
                "say its type",
                surround(span, "(", &format!(" : {ty})")),
            )),
            Remedy::NoRec => self.remove_rec(span),
            Remedy::Nonrec => self.add_nonrec(span),
            Remedy::Mutable(field) => self.make_mutable(span, field),
            Remedy::Parameter => self.add_parameter(span),
            Remedy::MoveBefore(other) => self.move_before(span, *other),
            _ => return phrase.map_or(Vec::new(), |phrase| self.at_phrase(phrase, remedy)),
        };
        Vec::from_iter(single)
    }

    fn at_phrase(&self, phrase: Phrase, remedy: &Remedy) -> Vec<Fix> {
        let single = match *remedy {
            Remedy::OtherVariable => return self.other_variables(phrase),
            Remedy::Regroup => return self.regroup(phrase),
            Remedy::Curry => return self.curry(phrase),
            Remedy::SwapParameters => return self.swap_parameters(phrase),
            Remedy::CloseMatch => return self.close_match(phrase),
            Remedy::Rec => self.add_rec(phrase),
            _ if let Some(call) = phrase.called() => return self.change_call(call, remedy),
            Remedy::Wrap(wrapper) => self.wrap(phrase, wrapper),
            Remedy::Unwrap => self.unwrap(phrase),
            Remedy::Respell => self.respell(phrase),
            Remedy::Separate => self.separate(phrase),
            Remedy::Swap(one, other) => self.swap_parts(phrase, one, other),
            Remedy::Arithmetic { is_float } => self.arithmetic(phrase, is_float),
            Remedy::Append => self.append(phrase),
            Remedy::Assign => self.assign(phrase),
            Remedy::Unnest => self.unnest(phrase),
            Remedy::Expand(ref labels) => self.expand(phrase, labels),
            Remedy::RebracketPatterns => self.rebracket_patterns(phrase),
            _ => None,
        };
        Vec::from_iter(single)
    }

    /// Each of two places gets the text of the other.
    fn exchange(&self, one: Span, other: Span) -> Option<Vec<Edit>> {
        let (first, second) = (self.page.slice(one)?, self.page.slice(other)?);
        Some(vec![
            Edit::replace(one, second),
            Edit::replace(other, first),
        ])
    }
}
