//! From the solver's errors to what the programmer reads: the cause, where the types come from, and
//! the changes that the types make worth trying. Nothing here reports an error.

mod abstractions;
mod calls;
mod causes;
mod members;
mod origins;
mod remedies;
mod renamings;
mod weak_uses;

use sigla_abbrev::Type;
use sigla_constraint::{Cause, Error, Failure, Solver};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::ExprKind as E;

pub(crate) use self::members::Member;
pub(crate) use self::weak_uses::WeakUses;
use crate::diagnostic::{Code, Diagnostic, Label, Lead, span_of};
use crate::judgements::Judge;
use crate::names::Names;
use crate::phrases::{Phrase, Phrases, Root, contains, length};
use crate::print::Printer;
use crate::remedy::Remedy;
use crate::store::{Entity, Store, ValueId};

/// Of a function or a `match` with more bytes than this, only the head is marked.
const LONGEST_MARK: u32 = 80;

/// Under `--mlf`, a use of a parameter that has no annotation.
#[derive(Clone, Copy)]
pub(crate) struct ParameterUse {
    pub used: Span,
    pub parameter: Span,
}

/// A place that takes part in a conflict.
#[derive(Clone, Copy)]
struct Suspect<'e> {
    span: Span,
    /// An annotation and a pattern are none.
    phrase: Option<Phrase<'e>>,
    /// Why its own type is not the one that everything else needs.
    failure: Option<&'e Failure>,
}

/// The two types that meet at a place.
#[derive(Clone, Copy)]
struct Sides {
    expected: Type,
    actual: Type,
}

impl Suspect<'_> {
    fn sides(&self) -> Option<Sides> {
        let (expected, actual) = self.failure?.equation()?;
        Some(Sides { expected, actual })
    }
}

/// One error, among the phrases around it.
struct Conflict<'e> {
    names: &'e Names<'e>,
    store: &'e Store<'e>,
    judge: Judge<'e>,
    solver: &'e Solver,
    printer: &'e Printer<'e>,
    phrases: &'e Phrases<'e>,
    failure: &'e Failure,
    /// Where the solver has met that.
    noticed: Suspect<'e>,
    /// The best first.
    suspects: Vec<Suspect<'e>>,
    parameter_uses: &'e [ParameterUse],
}

/// The errors of the definition `root`, which stands at `whole`.
#[cold]
pub(crate) fn explain(
    names: &Names,
    root: Root,
    whole: Span,
    errors: &[Error],
    parameter_uses: &[ParameterUse],
) -> Vec<Diagnostic> {
    let blamed = errors
        .iter()
        .flat_map(|error| &error.suspects)
        .map(|suspect| suspect.loc);
    let noticed = errors.iter().filter_map(|error| error.loc);
    let places: Vec<Span> = blamed.chain(noticed).map(span_of).collect();
    let phrases = &Phrases::new(names.store.symbols, root, &places);
    let each = errors.iter().map(|error| {
        let suspect = |span, failure| Suspect {
            span,
            phrase: phrases.at(span),
            failure,
        };
        let conflict = Conflict {
            names,
            store: names.store,
            judge: names.matcher.judge,
            solver: names.matcher.solver,
            printer: names.printer,
            phrases,
            failure: &error.failure,
            noticed: suspect(error.loc.map_or(whole, span_of), Some(&error.failure)),
            suspects: error
                .suspects
                .iter()
                .map(|each| suspect(span_of(each.loc), each.failure.as_ref()))
                .collect(),
            parameter_uses,
        };
        conflict.diagnostic()
    });
    // Looking a name up again must not count as one more use of something broken.
    names.report.muting(true, || each.collect())
}

impl<'e> Conflict<'e> {
    fn diagnostic(&self) -> Diagnostic {
        if let Some(diagnostic) = self.special_cause() {
            return diagnostic;
        }
        let best = self.suspects.first().copied().unwrap_or(self.noticed);
        let mut diagnostic = self.told_within(best);
        for (rank, &suspect) in self.suspects.iter().enumerate() {
            let remedies = self.remedies(suspect);
            let can_retell =
                rank > 0 && suspect.failure.is_some() && remedies.iter().any(Remedy::is_telling);
            diagnostic.leads.push(Lead {
                span: suspect.span,
                remedies,
                definition: self.definition(suspect),
                retold: can_retell.then(|| Box::new(self.retold_at(suspect))),
            });
        }
        diagnostic
    }

    /// The error with the blame on a suspect. If its own parts clash, it has no type that could be
    /// shown, and the blame goes to the best of those.
    fn told_within(&self, outer: Suspect<'e>) -> Diagnostic {
        if outer.failure.is_some() {
            return self.told_at(outer, self.mark(outer));
        }
        let mut explained = self.suspects.iter().filter(|each| each.failure.is_some());
        let callee = outer
            .phrase
            .and_then(Phrase::as_call)
            .map(|call| call.callee);
        if let Some(&callee) = explained
            .clone()
            .find(|each| callee.is_some() && each.phrase == callee)
        {
            return self.retold_at(callee);
        }
        match explained.find(|inner| contains(outer.span, inner.span)) {
            Some(&inner) => self.retold_at(inner),
            None => self.told_at(self.noticed, self.mark(self.noticed)),
        }
    }

    /// The same for a suspect that is not the best. A function is then less likely to be wrong than
    /// the way that it is called, so the whole call is marked.
    fn retold_at(&self, blamed: Suspect<'e>) -> Diagnostic {
        let call = blamed
            .phrase
            .and_then(Phrase::called)
            .filter(|call| call.callee.path().is_some());
        match call.map(|call| call.whole.span()) {
            Some(whole) if length(whole) <= LONGEST_MARK => self.told_at(blamed, whole),
            _ => self.told_at(blamed, self.mark(blamed)),
        }
    }

    fn told_at(&self, blamed: Suspect<'e>, mark: Span) -> Diagnostic {
        let failure = blamed.failure.unwrap_or(self.failure);
        let mut diagnostic = self.printer.conflict(Code::Mismatch, mark, failure, true);
        self.reword(blamed, &mut diagnostic);
        self.add_origins(blamed, &mut diagnostic);
        self.add_causes(blamed, &mut diagnostic);
        diagnostic
    }

    fn is_long(&self, suspect: Suspect) -> bool {
        self.mark(suspect) != suspect.span
    }

    /// What is marked of a place.
    fn mark(&self, suspect: Suspect) -> Span {
        let Some(phrase) = suspect.phrase else {
            return suspect.span;
        };
        let head = |end: Span| Span::new(suspect.span.start(), end.end());
        match phrase.kind() {
            E::Fun(..) | E::Function(_) if let Some(bound) = phrase.bound() => {
                bound.binding.pattern.span
            }
            _ if length(suspect.span) <= LONGEST_MARK => suspect.span,
            E::Fun(param, _) => head(param.pattern.span),
            E::Function([first, ..]) => head(first.pattern.span),
            E::Match(subject, _) | E::If(subject, ..) | E::While(subject, _) => head(subject.span),
            E::Let(group, _) => head(group.bindings[0].pattern.span),
            _ => suspect.span,
        }
    }

    /// Words of their own for a function that is called, and for a pattern.
    fn reword(&self, blamed: Suspect, diagnostic: &mut Diagnostic) {
        let (Some(failure), Some(sides)) = (blamed.failure, blamed.sides()) else {
            return;
        };
        if !matches!(failure.cause(), Cause::Clash(..) | Cause::Cycle(_)) {
            return;
        }
        if let Some(call) = blamed.phrase.and_then(Phrase::called) {
            return self.reword_call(call, sides, diagnostic);
        }
        let is_long = self.is_long(blamed);
        let label = &mut diagnostic.labels[0];
        let [expected, actual] = self.printer.show_together([sides.expected, sides.actual]);
        match blamed.phrase {
            _ if label.message.is_empty() => {}
            Some(phrase)
                if is_long
                    && phrase.bound().is_some()
                    && matches!(phrase.kind(), E::Fun(..) | E::Function(_)) =>
            {
                label.message =
                    format!("this is defined as `{actual}`, but should be `{expected}`");
            }
            None if self.is_pattern(blamed.span) => {
                label.message =
                    format!("this pattern matches `{actual}`, but the value is `{expected}`")
            }
            None if self.is_annotation(blamed.span) => {
                label.message = format!("this says `{actual}`, but the code has `{expected}`")
            }
            Some(phrase) if is_long && !matches!(phrase.kind(), E::Fun(..) | E::Function(_)) => {
                label.message =
                    format!("what starts here is `{actual}`, but should be `{expected}`");
            }
            _ => {}
        }
    }

    /// Annotations are the only places that are no expressions.
    fn is_annotation(&self, span: Span) -> bool {
        self.suspects
            .iter()
            .any(|each| each.span == span && each.phrase.is_none())
    }

    fn is_pattern(&self, span: Span) -> bool {
        let has_it = |pattern: &sigla_syntax::ast::Pattern| contains(pattern.span, span);
        let is_in_pattern = match self.phrases.around(span).map(Phrase::kind) {
            Some(E::Match(_, cases) | E::Try(_, cases) | E::Function(cases)) => {
                cases.iter().any(|case| has_it(&case.pattern))
            }
            Some(E::Fun(param, _)) => has_it(&param.pattern),
            Some(E::Let(group, _)) => group
                .bindings
                .iter()
                .any(|binding| has_it(&binding.pattern)),
            _ => false,
        };
        is_in_pattern && !self.is_annotation(span)
    }

    /// The value of a module that a phrase names.
    fn value(&self, phrase: Phrase) -> Option<ValueId> {
        match self.names.peek(Namespace::Value, phrase.path()?)? {
            Entity::Value(id) => Some(id),
            _ => None,
        }
    }

    /// Where this file defines the value that a suspect names.
    fn definition(&self, suspect: Suspect) -> Option<Span> {
        let place = self.store.value(self.value(suspect.phrase?)?).place()?;
        (place.file == self.names.report.file).then_some(place.span)
    }

    /// Adds a label, unless its place has one.
    fn add_label(&self, diagnostic: &mut Diagnostic, span: Span, message: String) {
        let file = self.names.report.file;
        if diagnostic
            .labels
            .iter()
            .all(|label| (label.file, label.span) != (file, span))
        {
            diagnostic.labels.push(Label {
                file,
                span,
                message,
            });
        }
    }
}

/// What a sentence calls a phrase: its name, or else "this".
fn subject(phrase: Phrase) -> String {
    match phrase.path() {
        Some(path) => format!("`{}`", path.text(phrase.symbols()).trim_start_matches('~')),
        None => "this".into(),
    }
}
