//! The warnings of one file, and the attributes that turn them off or make them errors.

use std::cell::{Cell, RefCell};

use hashbrown::HashMap;
use sigla_syntax::Span;
use sigla_syntax::ast::{
    Attribute, ClassKind, Expr, ExprKind, Item, ItemKind, Literal, ModuleExpr, ModuleKind, Owner,
    Payload,
};
use sigla_syntax::visit::{Visitor, walk_expr, walk_item, walk_module_expr};

use crate::diagnostic::{Warning, WarningFlag};

#[derive(Clone, Copy)]
pub(crate) enum Number {
    Partial = 8,
    UnusedCase = 11,
    UnusedPattern = 12,
}

impl Number {
    /// The letter that stands for it, and for others, in an attribute.
    fn letter(self) -> u8 {
        match self {
            Number::Partial => b'p',
            Number::UnusedCase | Number::UnusedPattern => b'u',
        }
    }

    fn name(self) -> &'static str {
        match self {
            Number::Partial => "partial-match",
            Number::UnusedCase => "redundant-case",
            Number::UnusedPattern => "redundant-subpat",
        }
    }
}

/// The text of one `[@warning]`, and the part of the file that it holds in.
struct Setting {
    scope: Span,
    text: String,
    /// It is `[@warnerror]`.
    is_about_errors: bool,
}

/// What becomes of a warning at some place.
#[derive(Clone, Copy)]
struct State {
    is_on: bool,
    is_error: bool,
}

impl Setting {
    fn may_make_errors(&self) -> bool {
        self.is_about_errors || self.text.contains('@')
    }

    fn apply(&self, number: Number, mut state: State) -> State {
        for sign in signs(&self.text, number) {
            match sign {
                Sign::Error => {
                    state = State {
                        is_on: true,
                        is_error: true,
                    }
                }
                _ if self.is_about_errors => state.is_error = sign == Sign::On,
                _ => state.is_on = sign == Sign::On,
            }
        }
        state
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    On,
    Off,
    Error,
}

impl Sign {
    /// The sign at the start of a text, and the rest.
    fn split(text: &str) -> (Option<Sign>, &str) {
        let sign = match text.bytes().next() {
            Some(b'+') => Sign::On,
            Some(b'-') => Sign::Off,
            Some(b'@') => Sign::Error,
            _ => return (None, text),
        };
        (Some(sign), &text[1..])
    }
}

/// The warnings of one file.
pub(crate) struct Warnings {
    /// The outermost first.
    settings: RefCell<Vec<Setting>>,
    found: RefCell<Vec<Warning>>,
    /// Whether some flag or attribute may make an error of one.
    may_be_errors: Cell<bool>,
}

impl Warnings {
    pub fn new(flags: &[WarningFlag]) -> Self {
        let setting = |flag: &WarningFlag| {
            let (WarningFlag::Enable(text) | WarningFlag::MakeErrors(text)) = flag;
            Setting {
                scope: Span::new(0, u32::MAX),
                text: text.clone(),
                is_about_errors: matches!(flag, WarningFlag::MakeErrors(_)),
            }
        };
        let settings = Vec::from_iter(flags.iter().map(setting));
        Warnings {
            may_be_errors: Cell::new(settings.iter().any(Setting::may_make_errors)),
            settings: RefCell::new(settings),
            found: RefCell::default(),
        }
    }

    pub fn may_be_errors(&self) -> bool {
        self.may_be_errors.get()
    }

    /// Takes in the `warning` and `warnerror` attributes of some items, each with whether it is the latter.
    pub fn read_settings<'s>(&self, items: &'s [Item<'s>], attributes: &[(&Attribute, bool)]) {
        if attributes.is_empty() {
            return;
        }
        let mut extents = Extents::default();
        items.iter().for_each(|item| extents.visit_item(item));
        let mut settings = self.settings.borrow_mut();
        settings.extend(
            attributes
                .iter()
                .filter_map(|&(attribute, is_about_errors)| {
                    Some(Setting {
                        scope: extents.scope(attribute),
                        text: text_of(attribute)?,
                        is_about_errors,
                    })
                }),
        );
        self.may_be_errors
            .set(settings.iter().any(Setting::may_make_errors));
        settings.sort_by_key(|setting| {
            (
                setting.scope.start(),
                std::cmp::Reverse(setting.scope.end()),
            )
        });
    }

    /// Keeps a warning, unless it is turned off. One that is made an error is returned instead.
    pub fn add(&self, number: Number, warning: Warning) -> Option<Warning> {
        let settings = self.settings.borrow();
        let around = settings
            .iter()
            .filter(|setting| holds(setting.scope, warning.labels[0].span));
        match around.fold(
            State {
                is_on: true,
                is_error: false,
            },
            |state, setting| setting.apply(number, state),
        ) {
            State { is_on: false, .. } => {}
            State { is_error: true, .. } => return Some(warning),
            State { .. } => self.found.borrow_mut().push(warning),
        }
        None
    }

    /// In order of position.
    pub fn finish(&self) -> Vec<Warning> {
        let mut found = self.found.take();
        found.sort_by_key(|warning| (warning.labels[0].span.start(), warning.number));
        found.dedup();
        found
    }
}

fn holds(scope: Span, span: Span) -> bool {
    scope.start() <= span.start() && span.start() < scope.end()
}

fn text_of(attribute: &Attribute) -> Option<String> {
    let Payload::Structure(
        [
            Item {
                kind: ItemKind::Eval(value),
                ..
            },
        ],
    ) = attribute.payload
    else {
        return None;
    };
    let ExprKind::Literal(Literal(_, text)) = value.kind else {
        return None;
    };
    Some(String::from_utf8_lossy(text).into())
}

/// What a setting such as `+a-8..12` says of a warning, in order.
fn signs(text: &str, number: Number) -> Vec<Sign> {
    let (sign, name) = Sign::split(text);
    if name == number.name() {
        return vec![sign.unwrap_or(Sign::On)];
    }
    let mut found = Vec::new();
    // Three letters in a row are part of another warning's name.
    if text
        .as_bytes()
        .windows(3)
        .any(|letters| letters.iter().all(u8::is_ascii_lowercase))
    {
        return found;
    }
    let mut rest = text;
    while !rest.is_empty() {
        let (sign, body) = Sign::split(rest);
        if let Some(letter) = body.bytes().next().filter(u8::is_ascii_alphabetic) {
            if [b'a', number.letter()].contains(&letter.to_ascii_lowercase()) {
                found.push(sign.unwrap_or(if letter.is_ascii_uppercase() {
                    Sign::On
                } else {
                    Sign::Off
                }));
            }
            rest = &body[1..];
            continue;
        }
        rest = body.trim_start_matches(|each: char| each.is_ascii_digit() || each == '.');
        let range = &body[..body.len() - rest.len()];
        let (first, last) = range.split_once("..").unwrap_or((range, range));
        let (Some(sign), Ok(first), Ok(last)) = (sign, first.parse::<u32>(), last.parse::<u32>())
        else {
            break;
        };
        if (first..=last).contains(&(number as u32)) {
            found.push(sign);
        }
    }
    found
}

/// What the attributes that name only a part of their phrase hold in.
#[derive(Default)]
struct Extents {
    /// By the place of a binding's pattern, or of a class's name.
    definitions: HashMap<Span, Span>,
    /// The structures and objects.
    bodies: Vec<Span>,
}

impl Extents {
    fn scope(&self, attribute: &Attribute) -> Span {
        match attribute.owner {
            Owner::Floating => {
                let around = self
                    .bodies
                    .iter()
                    .filter(|&&body| holds(body, attribute.span));
                Span::new(
                    attribute.span.start(),
                    around.map(|body| body.end()).min().unwrap_or(u32::MAX),
                )
            }
            Owner::Binding | Owner::ClassDefinition => self
                .definitions
                .get(&attribute.owner_span)
                .copied()
                .unwrap_or(attribute.owner_span),
            _ => attribute.owner_span,
        }
    }

    fn bindings(&mut self, group: &sigla_syntax::ast::Bindings) {
        for binding in group.bindings {
            self.definitions.insert(
                binding.pattern.span,
                binding.pattern.span.to(binding.value.span),
            );
        }
    }
}

impl<'s> Visitor<'s> for Extents {
    fn visit_item(&mut self, item: &'s Item<'s>) {
        match item.kind {
            ItemKind::Let(group) => self.bindings(group),
            ItemKind::Class(_, classes) => {
                for class in classes {
                    self.definitions
                        .insert(class.name.span, class.name.span.to(class.class.span));
                    if let ClassKind::Object(_) | ClassKind::Fun(..) = class.class.kind {
                        self.bodies.push(class.class.span);
                    }
                }
            }
            _ => {}
        }
        walk_item(self, item);
    }

    fn visit_expr(&mut self, expr: &'s Expr<'s>) {
        match expr.kind {
            ExprKind::Let(group, _) => self.bindings(group),
            ExprKind::Object(_) => self.bodies.push(expr.span),
            _ => {}
        }
        walk_expr(self, expr);
    }

    fn visit_module_expr(&mut self, module: &'s ModuleExpr<'s>) {
        if let ModuleKind::Structure(_) = module.kind {
            self.bodies.push(module.span);
        }
        walk_module_expr(self, module);
    }
}
