//! The way of an error, in four steps.
//!
//! 1. It is [found], by a rule or by the solver, and kept unless it may follow from another.
//! 2. A conflict of the solver's is [traced] to its cause, through the suspects that come with it.
//! 3. It is [worded].
//! 4. It is [mended]: some remedies are proposed, and each is tried on a copy of the file.
//!
//! A rule that finds an error knows its cause, and words it on the spot.

pub(crate) mod found;
pub(crate) mod mended;
pub(crate) mod phrases;
pub(crate) mod traced;
pub(crate) mod worded;

use sigla_constraint::Error;
use sigla_syntax::Span;

use self::phrases::{Phrases, Root};
use self::traced::{Conflict, Surroundings};
use crate::diagnostic::{Diagnostic, Lead, Remedy, span_of};

/// The solver's errors in the definition `root`, which stands at `whole`. Each has its words, and
/// the remedies that are worth a trial.
#[cold]
pub(crate) fn explain(
    around: Surroundings,
    root: Root,
    whole: Span,
    errors: &[Error],
) -> Vec<Diagnostic> {
    let blamed = errors
        .iter()
        .flat_map(|error| &error.suspects)
        .map(|suspect| suspect.loc);
    let noticed = errors.iter().filter_map(|error| error.loc);
    let places: Vec<Span> = blamed.chain(noticed).map(span_of).collect();
    let phrases = Phrases::new(around.judge.store.symbols, root, &places);
    let conflicts = errors
        .iter()
        .map(|error| Conflict::new(around, &phrases, whole, error));
    conflicts.map(|conflict| diagnostic(&conflict)).collect()
}

fn diagnostic(conflict: &Conflict) -> Diagnostic {
    if let Some(diagnostic) = conflict.special_cause() {
        return diagnostic;
    }
    let best = conflict
        .suspects
        .first()
        .copied()
        .unwrap_or(conflict.noticed);
    let mut diagnostic = conflict.told_within(best);
    for (rank, &suspect) in conflict.suspects.iter().enumerate() {
        let remedies = conflict.remedies(suspect);
        let can_retell =
            rank > 0 && suspect.failure.is_some() && remedies.iter().any(Remedy::is_telling);
        diagnostic.hints.leads.push(Lead {
            span: suspect.span,
            remedies,
            definition: conflict.definition(suspect),
            retold: can_retell.then(|| Box::new(conflict.retold_at(suspect))),
        });
    }
    diagnostic
}
