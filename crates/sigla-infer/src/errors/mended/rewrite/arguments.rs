//! The arguments of a call.

use sigla_syntax::Span;
use sigla_syntax::ast::{ExprKind as E, Label, Pattern, PatternKind};

use super::functions::parameters;
use super::{Rewriter, fix};
use crate::diagnostic::{Edit, Fix, Remedy};
use crate::errors::mended::page::{is_index, rebracket, surround};
use crate::errors::phrases::{Call, Phrase};

/// The span of an argument, without its label.
fn argument(call: Call, position: usize) -> Option<Span> {
    call.args.get(position).map(|(_, arg)| arg.span)
}

/// Where the text before an argument ends.
fn before(call: Call, position: usize) -> u32 {
    let earlier = position
        .checked_sub(1)
        .and_then(|earlier| argument(call, earlier));
    earlier.unwrap_or(call.callee.span()).end()
}

impl Rewriter<'_> {
    pub(super) fn change_call(&self, call: Call, remedy: &Remedy) -> Vec<Fix> {
        match *remedy {
            Remedy::Supply {
                position,
                ref label,
                is_unit,
            } => self.supply(call, position, label.as_deref(), is_unit),
            Remedy::Split(position) => Vec::from_iter(self.split(call, position)),
            _ => Vec::from_iter(self.rearrange(call, remedy)),
        }
    }

    fn rearrange(&self, call: Call, remedy: &Remedy) -> Option<Fix> {
        let run = |first, count: usize| {
            Some(argument(call, first)?.to(argument(call, first + count - 1)?))
        };
        Some(match *remedy {
            Remedy::Swap(one, other) => fix(
                "swap these two arguments",
                self.exchange(self.labelled(call, one)?, self.labelled(call, other)?)?,
            ),
            Remedy::Rotate { last_first } => self.rotate(call, last_first)?,
            Remedy::Nest { first, count, .. } => fix(
                "add parentheses, to make one argument of this call",
                surround(run(first, count)?, "(", ")"),
            ),
            Remedy::Tuple { first, count } => {
                let mut edits = surround(run(first, count)?, "(", ")");
                edits.extend(
                    (first + 1..first + count).map(|next| Edit::insert(before(call, next), ",")),
                );
                fix("pass these as one tuple", edits)
            }
            Remedy::Untuple(position) => {
                let tuple = call.whole.parts().nth(position + 1)?;
                let parts: Option<Vec<String>> =
                    tuple.parts().map(|part| self.page.atom(part)).collect();
                fix(
                    "pass these one by one, and not as a tuple",
                    vec![Edit::replace(tuple.span(), parts?.join(" "))],
                )
            }
            Remedy::Drop(position) => fix(
                "leave out an argument",
                vec![Edit::delete(
                    before(call, position),
                    argument(call, position)?.end(),
                )],
            ),
            Remedy::Relabel(position, ref label) => self.relabel(call, position, label)?,
            Remedy::Unwrap => self.unwrap(call.whole)?,
            Remedy::Respell if is_index(call.whole) => self.other_index(call)?,
            _ => return None,
        })
    }

    fn rotate(&self, call: Call, last_first: bool) -> Option<Fix> {
        let count = call.args.len();
        let shift = if last_first { count - 1 } else { 1 };
        let mut edits = Vec::new();
        for position in 0..count {
            let text = self
                .page
                .slice(argument(call, (position + shift) % count)?)?;
            edits.push(Edit::replace(argument(call, position)?, text));
        }
        Some(fix(
            if last_first {
                "put the last argument first"
            } else {
                "put the first argument last"
            },
            edits,
        ))
    }

    /// `s.[i]` for `s.(i)`, and the reverse.
    fn other_index(&self, call: Call) -> Option<Fix> {
        let index = argument(call, 1)?;
        let after = Span::new(index.end(), call.whole.span().end());
        let (closing, open, close, message) = match self
            .page
            .bytes(Span::new(call.callee.span().end(), index.start()))
            .trim_ascii()
        {
            b"(" => (")", "[", "]", "index a string with `.[ ]`"),
            b"[" => ("]", "(", ")", "index an array with `.( )`"),
            _ => return None,
        };
        let brackets = Span::new(
            call.callee.span().end(),
            self.page.find(after, closing)?.end(),
        );
        Some(fix(message, rebracket(brackets, index, open, close)))
    }

    /// The span of an argument with its label.
    fn labelled(&self, call: Call, position: usize) -> Option<Span> {
        let value = argument(call, position)?;
        let gap = Span::new(before(call, position), value.start());
        let sign = match call.args[position].0 {
            Label::None => value,
            Label::Named(_) => self.page.find(gap, "~")?,
            Label::Optional(_) => self.page.find(gap, "?")?,
        };
        Some(sign.to(value))
    }

    fn relabel(&self, call: Call, position: usize, label: &str) -> Option<Fix> {
        let value = argument(call, position)?;
        let old = Span::new(self.labelled(call, position)?.start(), value.start());
        let (message, text) = match label.split_at_checked(1) {
            None => ("remove the label".to_string(), String::new()),
            Some((sign, name)) if self.page.slice(value) == Some(name) => {
                (format!("label it `{label}`"), sign.to_string())
            }
            Some(_) => (format!("label it `{label}`"), format!("{label}:")),
        };
        Some(fix(message, vec![Edit::replace(old, text)]))
    }

    fn supply(&self, call: Call, position: usize, label: Option<&str>, is_unit: bool) -> Vec<Fix> {
        let pass = |text: &str| {
            fix(
                format!("pass `{text}` too"),
                vec![Edit::insert(before(call, position), format!(" {text}"))],
            )
        };
        if is_unit {
            return vec![pass("()")];
        }
        let mut names = self.spare_variables(call.callee, call.whole.span());
        let Some(label) = label else {
            // A recursive call mostly hands a parameter on in its own position.
            let own = own_parameters(call);
            names.retain(|&name| {
                own.iter()
                    .position(|&own| own == Some(name))
                    .is_none_or(|at| at == position)
            });
            names.sort_by_key(|&name| !own.contains(&Some(name)));
            return names.into_iter().map(pass).collect();
        };
        names.sort_by_key(|&name| name != &label[1..]);
        let labelled = |name| {
            if name == &label[1..] {
                pass(label)
            } else {
                pass(&format!("{label}:{name}"))
            }
        };
        names.into_iter().map(labelled).collect()
    }

    fn split(&self, call: Call, position: usize) -> Option<Fix> {
        let gap = Span::new(before(call, position), argument(call, position)?.start());
        let is_element = matches!(
            call.whole.parent().map(Phrase::kind),
            Some(E::List(_) | E::Array(_))
        );
        // On one line, a value before a `;` would be thrown away, which is seldom meant.
        let is_component = position == 0 && !is_element && self.page.find(gap, "\n").is_none();
        let sign = if is_component { "," } else { ";" };
        Some(fix(
            format!("add a `{sign}`"),
            vec![Edit::insert(gap.start(), sign)],
        ))
    }
}

/// The names of the parameters of a function, if the call is within its definition.
fn own_parameters<'p>(call: Call<'p>) -> Vec<Option<&'p str>> {
    let name = |pattern: &Pattern| match pattern.kind {
        PatternKind::Var(name) => Some(call.callee.symbols().text(name.kind)),
        _ => None,
    };
    let defines_it = |outer: &Phrase| {
        outer.bound().is_some_and(|bound| {
            name(&bound.binding.pattern).is_some_and(|own| Some(own) == call.callee.name())
        })
    };
    let function = call.whole.outwards().find(defines_it);
    function
        .map_or(Vec::new(), parameters)
        .into_iter()
        .map(name)
        .collect()
}
