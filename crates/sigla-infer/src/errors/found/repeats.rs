//! A name that is unbound in several places is one error.

use hashbrown::HashMap;
use sigla_resolve::Namespace;
use sigla_syntax::Span;

use crate::diagnostic::{Diagnostic, Label};

/// An error shows at most this many of the places.
const MOST_PLACES: usize = 4;

/// Joins the errors about one name within each of the `definitions`, which are in order. A module is
/// the same in the whole file.
pub(super) fn join(errors: Vec<Diagnostic>, definitions: &[Span]) -> Vec<Diagnostic> {
    let mut joined: Vec<Diagnostic> = Vec::new();
    let mut firsts = HashMap::new();
    for error in errors {
        let span = error.span();
        let definition =
            definitions[definitions.partition_point(|each| each.end() <= span.start())..].first();
        let region = match error.hints.unbound {
            Some(Namespace::Module) => Some(Span::default()),
            Some(_) => definition
                .copied()
                .filter(|definition| definition.start() <= span.start()),
            None => None,
        };
        let Some(region) = region else {
            joined.push(error);
            continue;
        };
        // Two functions of one name may each lack their `rec`.
        let related = error.labels.get(1).map(|label| label.span);
        let position = *firsts
            .entry((region, related, error.message.clone()))
            .or_insert(joined.len());
        let Some(first) = joined.get_mut(position) else {
            joined.push(error);
            continue;
        };
        if first.hints.leads.len() < MOST_PLACES {
            first.labels.push(Label {
                message: "also used here".into(),
                ..error.labels[0].clone()
            });
        }
        first.hints.leads.extend(error.hints.leads);
    }
    for error in joined
        .iter_mut()
        .filter(|error| error.hints.unbound.is_some() && error.hints.leads.len() > MOST_PLACES)
    {
        error.notes.push(format!(
            "it is used {} times in all",
            error.hints.leads.len()
        ));
    }
    joined
}
