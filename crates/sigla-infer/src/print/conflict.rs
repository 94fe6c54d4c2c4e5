//! The solver's errors, in words.

use sigla_abbrev::{Shape, Type};
use sigla_constraint::{Cause, Error, Failure};
use sigla_syntax::Span;
use sigla_syntax::ast::LiteralKind;

use super::difference::Kind;
use super::types::{Names, TypePrinter};
use crate::checker::Checker;
use crate::rules::span_of;
use crate::{Code, Diagnostic};

/// What is worth saying of a phrase, should it be part of an error.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Hint {
    NoElse,
    /// Under `--mlf`: it is a use of the parameter there, which has no annotation.
    Parameter(Span),
}

/// The first hint that bears on one of the places. A parameter counts if it is used twice, and is or heads the place.
fn hint_for(hints: &[(Span, Hint)], places: &[Span]) -> Option<Hint> {
    let bears = |&&(own, hint): &&(Span, Hint)| match hint {
        Hint::NoElse => places.contains(&own),
        Hint::Parameter(_) => {
            places.iter().any(|place| place.start() == own.start())
                && hints.iter().any(|other| other.1 == hint && other.0 != own)
        }
    };
    hints.iter().find(bears).map(|found| found.1)
}

impl Checker<'_> {
    /// Reports the errors of the definition at `whole`.
    pub fn report_conflict(&self, error: &Error, whole: Span) {
        for error in std::iter::once(error).chain(&error.others) {
            let noticed = error.loc.map_or(whole, span_of);
            let (span, own) =
                error.suspects.first().map_or((noticed, None), |best| (span_of(best.loc), best.failure.as_ref()));
            let mut diagnostic =
                self.conflict(Code::Mismatch, span, own.unwrap_or(&error.failure), own.is_some() || span == noticed);
            let explained = own.is_some() || span == noticed;
            if !explained {
                diagnostic.labels[0].message = "the parts of this do not fit together".into();
            }
            // The other suspects are where the two types come from: changing any of them would also do.
            let equation = |failure: &Option<Failure>| failure.as_ref().and_then(Failure::equation);
            let mut causes: Vec<_> = error
                .suspects
                .iter()
                .skip(1)
                .take(2)
                .map(|other| (span_of(other.loc), equation(&other.failure)))
                .collect();
            if !explained || causes.is_empty() && span != noticed {
                let at = causes
                    .iter()
                    .position(|cause| cause.0 == noticed)
                    .unwrap_or_else(|| (causes.push((noticed, None)), causes.len() - 1).1);
                causes[at].1 = causes[at].1.or(error.failure.equation());
            }
            let causes = causes.into_iter().map(|(span, types)| {
                let shown = types.map(|(expected, actual)| self.show_together([actual, expected]));
                let message =
                    shown.map(|[actual, expected]| format!("this is `{actual}`; as `{expected}` it would fit"));
                crate::Label {
                    file: self.file(),
                    span,
                    message: message.unwrap_or("or this may need rewriting as a whole".into()),
                }
            });
            diagnostic.labels.splice(1..1, causes);
            let hints = self.hints.borrow();
            let places: Vec<Span> = diagnostic.labels.iter().map(|label| label.span).chain([noticed]).collect();
            self.report(match hint_for(&hints, &places) {
                Some(Hint::NoElse) => diagnostic
                    .note("an `if` without `else` has type `unit`, and so must its branch; is the `else` missing?"),
                Some(Hint::Parameter(param)) => diagnostic.label(
                    self.file(),
                    param,
                    "to be used at several types, this parameter needs an annotation",
                ),
                None => diagnostic,
            });
        }
    }

    /// An equation within a written type has no solution.
    pub fn unsatisfied(&self, code: Code, span: Span, failure: &Failure) -> Diagnostic {
        let mut diagnostic = self.conflict(code, span, failure, true);
        if let (Cause::Clash(..), Some((expected, actual))) = (failure.cause(), failure.equation()) {
            let [expected, actual] = self.show_together([expected, actual]);
            diagnostic.message = format!("this type needs `{actual}` to be `{expected}`, and it cannot be");
            diagnostic.labels[0].message.clear();
        }
        diagnostic
    }

    /// With `own`, the failure's actual type is that of the phrase at `span`.
    fn conflict(&self, code: Code, span: Span, failure: &Failure, own: bool) -> Diagnostic {
        let mut names = Names::default();
        let mut p = TypePrinter::new(self, &mut names);
        let equation = failure.equation().map(|(expected, actual)| (p.brief(expected), p.brief(actual)));
        let label = equation
            .as_ref()
            .filter(|_| own)
            .map_or(String::new(), |(expected, actual)| format!("this is `{actual}`, but should be `{expected}`"));
        let at = |code, message: String| Diagnostic::new(code, message).label(self.file(), span, &label);
        let mut diagnostic = match (failure.cause(), failure.equation().zip(equation)) {
            (&Cause::Clash(one, other), Some((types, (expected, actual)))) => {
                let mut diagnostic = at(code, format!("expected `{expected}`, found `{actual}`"));
                diagnostic.notes = self.explain_clash(&mut p, types, (one, other));
                diagnostic
            }
            (&Cause::Cycle(ty), _) => {
                at(Code::Cycle, format!("this needs a type that contains itself: `{}`", p.brief(ty)))
                    .note("a value is often used as both a whole and one of its parts; --rectypes allows such types")
            }
            (&Cause::Escape(ctor), _) if self.decl(ctor).is_none() => at(
                Code::Escape,
                format!("this is not general enough: `{}` must stand for any type", self.types.name(ctor)),
            )
            .note("it is tied to a type from outside its definition, or the value restriction applies"),
            (&Cause::Escape(ctor), _) => {
                at(Code::Escape, format!("the type `{}` would leave its scope", self.types.name(ctor)))
            }
            (&Cause::Monomorphic(needed, found), _) => {
                at(Code::Polymorphism, format!("`{}` is not as polymorphic as `{}`", p.brief(found), p.brief(needed)))
            }
            (Cause::Limit, _) => self.too_large(span),
            (cause, _) => at(Code::Internal, format!("the solver refused a constraint: {cause}")),
        };
        let mut homonyms: Vec<_> = names.homonyms.into_iter().filter(|found| found.1.len() > 1).collect();
        homonyms.sort();
        for (text, ctors) in homonyms {
            diagnostic = diagnostic.note(format!("`{text}` and `{text}/2` are different types with the same name"));
            for (index, (file, span)) in
                ctors.into_iter().enumerate().filter_map(|(index, ctor)| Some((index, self.decl(ctor)?.place?)))
            {
                diagnostic = diagnostic.label(
                    file,
                    span,
                    if index == 0 { format!("this is `{text}`") } else { format!("this is `{text}/{}`", index + 1) },
                );
            }
        }
        diagnostic
    }

    fn explain_clash(&self, p: &mut TypePrinter, (expected, actual): (Type, Type), clash: (Type, Type)) -> Vec<String> {
        let difference = self
            .difference(expected, actual, &mut Default::default())
            .or_else(|| self.difference(clash.0, clash.1, &mut Default::default()));
        let Some(difference) = difference else { return Vec::new() };
        let mut notes: Vec<String> = difference
            .steps
            .iter()
            .rev()
            .map(|step| (step.0, step.1))
            .enumerate()
            .filter_map(|(index, (name, body))| {
                let count = difference.steps.len();
                (index < 4 || index + 2 >= count)
                    .then(|| format!("`{}` stands for `{}`", p.brief(name), p.brief(body)))
                    .or_else(|| (index == 4).then(|| format!("({} more steps)", count - 6)))
            })
            .collect();
        let within =
            difference.method.map_or(String::new(), |method| format!("in the method `{}`, ", self.text(method)));
        match difference.kind {
            Kind::Method(label, true) => notes.push(format!("{within}the object has no method `{}`", self.text(label))),
            Kind::Method(label, false) => {
                notes.push(format!("{within}the expected type has no method `{}`", self.text(label)))
            }
            Kind::Parts(one, other) if (one, other) != (expected, actual) => {
                notes.push(format!("{within}`{}` is not `{}`", p.brief(other), p.brief(one)));
                notes.extend(self.advice(expected, actual).or_else(|| self.advice(one, other)).map(String::from));
                return notes;
            }
            Kind::Parts(..) => {}
        }
        notes.extend(self.advice(expected, actual).map(String::from));
        notes
    }

    /// The usual slips that a pair of types suggests.
    fn advice(&self, expected: Type, actual: Type) -> Option<&'static str> {
        let spine = |ty: Type| {
            let result = |&ty: &Type| {
                if let Shape::Apply(ctor, &[_, result]) = self.types.shape(ty) {
                    self.arrow_label(ctor).map(|_| self.types.expand_head(result))
                } else {
                    None
                }
            };
            std::iter::successors(Some(self.types.expand_head(ty)), result).take(32).collect::<Vec<_>>()
        };
        let (wanted, found) = (spine(expected), spine(actual));
        let fits = |one: Type, other: Type| self.difference(one, other, &mut Default::default()).is_none();
        let is_known = |ty: Option<&Type>| ty.is_some_and(|&ty| matches!(self.types.shape(ty), Shape::Apply(..)));
        let [int, float] = [LiteralKind::Int, LiteralKind::Float].map(|kind| self.predefined.literal(kind));
        let operand = |spine: &[Type]| {
            self.types
                .args(spine[0])
                .first()
                .filter(|_| spine.len() > 1)
                .map_or(spine[0], |&param| self.types.expand_head(param))
        };
        let numbers = |one, other| {
            [(operand(&wanted), operand(&found)), (wanted[wanted.len() - 1], found[found.len() - 1])]
                .contains(&(one, other))
        };
        if found.len() > wanted.len() && is_known(wanted.last()) && fits(wanted[0], found[found.len() - wanted.len()]) {
            Some("it is a function: is an argument missing?")
        } else if wanted.len() > found.len() && is_known(found.last()) {
            Some(if found.len() == 1 {
                "it is not a function; if it is applied by mistake, is an operator, a `,` or a `;` missing?"
            } else {
                "it may be given too many arguments; are brackets or a `;` missing?"
            })
        } else if numbers(int, float) || numbers(float, int) {
            Some(
                "`int` and `float` do not mix: `+` `-` `*` `/` and `1` are for `int`; `+.` `-.` `*.` `/.` and `1.` are for `float`",
            )
        } else {
            None
        }
    }

    pub fn too_large(&self, span: Span) -> Diagnostic {
        self.exhausted.set(true);
        self.diagnostic(Code::GraphSize, span, "the types here grow beyond the limit").note("--max-graph raises it")
    }
}
