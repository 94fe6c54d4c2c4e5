//! The expressions around some places of a tree, each with its parent. It is built after an error,
//! to say what a place is.

use sigla_resolve::pattern_names;
use sigla_syntax::ast::{
    Binding, Bindings, Case, ClassDefinition, Expr, ExprKind as E, Ident, Item, Label, Path,
    Pattern, PatternKind as P,
};
use sigla_syntax::visit::{Visitor, walk_expr};
use sigla_syntax::{Span, Symbols};

use crate::diagnostic::contains;

/// Whether a name is written between its arguments.
pub(crate) fn is_infix(name: &str) -> bool {
    let is_symbol = name.starts_with(|first| "=<>@^|&+-*/$%:#".contains(first));
    is_symbol
        || [
            "!=", "mod", "land", "lor", "lxor", "lsl", "lsr", "asr", "or",
        ]
        .contains(&name)
}

/// A part of a tree.
#[derive(Clone, Copy)]
pub(crate) enum Root<'s> {
    Items(&'s [Item<'s>]),
    Bindings(&'s Bindings<'s>),
    Expr(&'s Expr<'s>),
    Classes(&'s [ClassDefinition<'s>]),
}

/// The binding whose right side an expression is.
#[derive(Clone, Copy)]
pub(crate) struct Bound<'s> {
    pub group: &'s Bindings<'s>,
    pub binding: &'s Binding<'s>,
}

struct Entry<'s> {
    expr: &'s Expr<'s>,
    parent: Option<usize>,
    bound: Option<Bound<'s>>,
    /// The index after that of its last part.
    end: usize,
}

/// The whole of each outermost expression that has one of the places.
pub(crate) struct Phrases<'s> {
    symbols: &'s Symbols,
    entries: Vec<Entry<'s>>,
}

struct Collector<'c, 's> {
    places: &'c [Span],
    entries: Vec<Entry<'s>>,
    parent: Option<usize>,
    bound: Option<Bound<'s>>,
}

impl<'s> Visitor<'s> for Collector<'_, 's> {
    fn visit_bindings(&mut self, group: &'s Bindings<'s>) {
        for binding in group.bindings {
            self.bound = Some(Bound { group, binding });
            self.visit_expr(&binding.value);
        }
    }

    fn visit_expr(&mut self, expr: &'s Expr<'s>) {
        let bound = self.bound.take();
        let whole = bound.map_or(expr.span, |bound| bound.binding.pattern.span.to(expr.span));
        if self.parent.is_none() && !self.places.iter().any(|&place| contains(whole, place)) {
            return;
        }
        let index = self.entries.len();
        let parent = self.parent.replace(index);
        self.entries.push(Entry {
            expr,
            parent,
            bound,
            end: index,
        });
        sigla_abbrev::deep(|| walk_expr(self, expr));
        self.entries[index].end = self.entries.len();
        self.parent = parent;
    }
}

impl<'s> Phrases<'s> {
    pub fn new(symbols: &'s Symbols, root: Root<'s>, places: &[Span]) -> Self {
        let mut collector = Collector {
            places,
            entries: Vec::new(),
            parent: None,
            bound: None,
        };
        match root {
            Root::Items(items) => items.iter().for_each(|item| collector.visit_item(item)),
            Root::Bindings(group) => collector.visit_bindings(group),
            Root::Expr(expr) => collector.visit_expr(expr),
            Root::Classes(classes) => classes
                .iter()
                .for_each(|each| collector.visit_class(&each.class)),
        }
        Phrases {
            symbols,
            entries: collector.entries,
        }
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = Phrase<'_>> {
        (0..self.entries.len()).map(|index| Phrase { table: self, index })
    }

    /// The outermost expression with just this span.
    pub fn at(&self, span: Span) -> Option<Phrase<'_>> {
        self.all().find(|phrase| phrase.span() == span)
    }

    /// The innermost expression that has this span in it.
    pub fn around(&self, span: Span) -> Option<Phrase<'_>> {
        self.all().rfind(|phrase| contains(phrase.span(), span))
    }

    /// The right side of the binding whose pattern starts with this name.
    pub fn bound_to(&self, name: Span) -> Option<Phrase<'_>> {
        let is_named = |bound: Bound| bound.binding.pattern.span.start() == name.start();
        self.all()
            .find(|phrase| phrase.bound().is_some_and(is_named))
    }
}

/// An expression in its context.
#[derive(Clone, Copy)]
pub(crate) struct Phrase<'p> {
    table: &'p Phrases<'p>,
    index: usize,
}

/// An application.
#[derive(Clone, Copy)]
pub(crate) struct Call<'p> {
    pub whole: Phrase<'p>,
    pub callee: Phrase<'p>,
    pub args: &'p [(Label, Expr<'p>)],
}

impl Call<'_> {
    /// Whether the function stands before its arguments, as in `f x` and `!r`.
    pub fn is_prefix(&self) -> bool {
        self.args
            .iter()
            .all(|(_, arg)| self.callee.span().end() <= arg.span.start())
    }

    /// Whether it is written `f a b`.
    pub fn is_plain(&self) -> bool {
        let is_sign = |name: &str| name.starts_with(['!', '~', '?']);
        self.is_prefix() && !self.callee.name().is_some_and(is_sign)
    }

    /// Whether it is written `a + b`.
    pub fn is_binary(&self) -> bool {
        !self.is_prefix() && self.callee.name().is_some_and(is_infix)
    }
}

impl PartialEq for Phrase<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'p> Phrase<'p> {
    fn entry(self) -> &'p Entry<'p> {
        &self.table.entries[self.index]
    }

    fn other(self, index: usize) -> Self {
        Phrase { index, ..self }
    }

    pub fn symbols(self) -> &'p Symbols {
        self.table.symbols
    }

    pub fn expr(self) -> &'p Expr<'p> {
        self.entry().expr
    }

    pub fn kind(self) -> E<'p> {
        self.expr().kind
    }

    pub fn span(self) -> Span {
        self.expr().span
    }

    pub fn bound(self) -> Option<Bound<'p>> {
        self.entry().bound
    }

    pub fn parent(self) -> Option<Self> {
        self.entry().parent.map(|index| self.other(index))
    }

    /// Itself, then each expression around it.
    pub fn outwards(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |phrase| phrase.parent())
    }

    /// Itself, then each expression in it.
    pub fn inwards(self) -> impl Iterator<Item = Self> {
        (self.index..self.entry().end).map(move |index| self.other(index))
    }

    /// The expressions directly in it.
    pub fn parts(self) -> impl Iterator<Item = Self> {
        let within = move |index: usize| (index < self.entry().end).then(|| self.other(index));
        std::iter::successors(within(self.index + 1), move |part| within(part.entry().end))
    }

    pub fn path(self) -> Option<&'p Path<'p>> {
        match self.kind() {
            E::Var(path) => Some(path),
            _ => None,
        }
    }

    /// Its text, if it is a name without a module.
    pub fn name(self) -> Option<&'p str> {
        match self.path()? {
            Path::Name(name) => Some(self.symbols().text(name.kind)),
            _ => None,
        }
    }

    pub fn as_call(self) -> Option<Call<'p>> {
        let E::Apply(_, args) = self.kind() else {
            return None;
        };
        Some(Call {
            whole: self,
            callee: self.other(self.index + 1),
            args,
        })
    }

    /// The call whose function it is.
    pub fn called(self) -> Option<Call<'p>> {
        self.parent()?.as_call().filter(|call| call.callee == self)
    }

    /// The call that it is an argument of, and its position there.
    pub fn passed(self) -> Option<(Call<'p>, usize)> {
        let call = self.parent()?.as_call()?;
        let position = call
            .args
            .iter()
            .position(|(_, arg)| std::ptr::eq(arg, self.expr()))?;
        Some((call, position))
    }

    /// Its head and its tail, if it is written with `::`.
    pub fn as_cons(self) -> Option<[Self; 2]> {
        let E::Construct(
            path,
            Some(Expr {
                kind: E::Tuple([head, _]),
                ..
            }),
        ) = self.kind()
        else {
            return None;
        };
        let mut sides = self.other(self.index + 1).parts();
        (head.span.end() <= path.span().start()).then_some([sides.next()?, sides.next()?])
    }

    /// The expression that it is written in. The pair of a `::` is not written.
    pub fn written_parent(self) -> Option<Self> {
        let parent = self.parent()?;
        parent
            .parent()
            .filter(|outer| outer.as_cons().is_some())
            .or(Some(parent))
    }

    /// The variables that the definition binds around it, the innermost first.
    pub fn locals(self) -> Vec<Ident> {
        self.patterns()
            .into_iter()
            .flat_map(pattern_names)
            .collect()
    }

    /// Whether it is the name of one of those.
    pub fn is_local(self) -> bool {
        matches!(self.path(), Some(Path::Name(name)) if self.locals().iter().any(|local| local.kind == name.kind))
    }

    /// The patterns that bind those.
    pub fn patterns(self) -> Vec<&'p Pattern<'p>> {
        let mut patterns = Vec::new();
        let mut add = |pattern| patterns.push(pattern);
        for inner in self.outwards() {
            let has_it = |case: &&Case| case.pattern.span.end() <= inner.span().start();
            match inner.parent().map(Phrase::kind) {
                Some(E::Fun(param, _)) => add(&param.pattern),
                Some(E::Let(group, _)) if group.recursive || inner.bound().is_none() => {
                    group
                        .bindings
                        .iter()
                        .for_each(|binding| add(&binding.pattern));
                }
                Some(E::Match(_, cases) | E::Try(_, cases) | E::Function(cases)) => {
                    if let Some(case) = cases.iter().rfind(has_it) {
                        add(&case.pattern);
                    }
                }
                Some(E::For(index, ..)) => add(index),
                _ => {}
            }
        }
        patterns
    }

    /// If it is a name that a `let` without `rec` defines around it, the right side there.
    pub fn defined_around(self) -> Option<Phrase<'p>> {
        let name = self.path()?.last().kind;
        let defines = |binding: &Binding| {
            let annotated = binding.pattern.annotated_name().map(|own| own.kind);
            matches!(binding.pattern.kind, P::Var(own) if own.kind == name)
                || annotated == Some(name)
        };
        self.outwards().find(|outer| {
            let group = outer.bound().map(|bound| bound.group);
            group.is_some_and(|group| !group.recursive && group.bindings.iter().any(defines))
        })
    }
}
