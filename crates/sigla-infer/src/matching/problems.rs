//! All that keeps a module from matching a signature, as one error.

use sigla_resolve::Namespace;
use sigla_syntax::{Span, Symbol};

use super::{Matching, Purpose};
use crate::diagnostic::{Code, Diagnostic, Lead, Remedy, contains, length};
use crate::errors::worded::counted;
use crate::store::{Component, Entity, Place, Store};

/// A match ends after this many, since a signature can be exponentially large.
pub(super) const MOST_PROBLEMS: usize = 100;
/// Once an error has this many notes, the further problems are only listed.
const MOST_EXPLAINED: usize = 6;
/// A module with more bytes than this is not marked as a whole.
const LONGEST_MARKED_MODULE: u32 = 60;

/// One side of a problem, and what its label says.
#[derive(Default)]
pub(super) struct Side {
    pub place: Option<Place>,
    pub says: String,
}

impl Side {
    /// Gives its place a label, unless that has words already.
    fn mark(&self, mut diagnostic: Diagnostic, otherwise: &str) -> Diagnostic {
        let Some(Place { file, span }) = self.place else {
            return diagnostic;
        };
        let says = if self.says.is_empty() {
            otherwise
        } else {
            &self.says
        };
        let mut labels = diagnostic.labels.iter_mut();
        match labels.find(|label| (label.file, label.span) == (file, span)) {
            Some(label) if label.message.is_empty() => label.message = says.into(),
            Some(_) => {}
            None => return diagnostic.label(file, span, says),
        }
        diagnostic
    }
}

#[derive(Default)]
pub(super) struct Problem {
    /// The components that it is in, the innermost first.
    within: Vec<(Namespace, Symbol)>,
    pub message: String,
    pub own: Side,
    pub required: Side,
    pub notes: Vec<String>,
    /// For the module's own declaration.
    pub remedies: Vec<Remedy>,
}

pub(super) fn place_of(store: &Store, component: Component) -> Option<Place> {
    let own = match component.entity {
        Entity::Value(id) => store.value(id).place(),
        Entity::Type(ctor) => store.decl(ctor).and_then(|decl| decl.place()),
        _ => None,
    };
    own.or(component.place.0)
}

/// What a sentence calls a component.
pub(super) fn noun(namespace: Namespace) -> String {
    match namespace {
        Namespace::Constructor => "exception or extension".into(),
        _ => namespace.to_string(),
    }
}

impl Problem {
    pub fn new(message: String) -> Self {
        Problem {
            message,
            ..Problem::default()
        }
    }

    /// The same problem, as seen from the structure around a component.
    pub fn enter(
        &mut self,
        namespace: Namespace,
        name: Symbol,
        own: Option<Place>,
        required: Option<Place>,
    ) {
        if self.within.is_empty() {
            self.own.place = self.own.place.or(own);
            self.required.place = self.required.place.or(required);
        }
        self.within.push((namespace, name));
    }

    /// Whether it is in this very component.
    pub fn is_in(&self, namespace: Namespace, name: Symbol) -> bool {
        self.within == [(namespace, name)]
    }

    fn text(&self, store: &Store) -> String {
        let Some(&(namespace, _)) = self.within.first() else {
            return self.message.clone();
        };
        let path: Vec<&str> = self
            .within
            .iter()
            .rev()
            .map(|&(_, name)| store.text(name))
            .collect();
        format!(
            "in the {} `{}`, {}",
            noun(namespace),
            path.join("."),
            self.message
        )
    }
}

impl Matching<'_> {
    pub(super) fn diagnostic(self, problems: Vec<Problem>, purpose: Purpose) -> Diagnostic {
        let file = self.report.file;
        let (span, says) = self.primary_label(&problems);
        let mut diagnostic = Diagnostic::new(Code::Signature, self.heading(&problems, purpose))
            .label(file, span, says);
        for problem in &problems {
            diagnostic = problem.own.mark(diagnostic, "defined here");
            diagnostic = problem.required.mark(diagnostic, "required here");
            if problems.len() > 1 {
                diagnostic.notes.push(problem.text(self.store));
            }
            for note in &problem.notes {
                if problems.len() == 1 || diagnostic.notes.len() < MOST_EXPLAINED {
                    diagnostic.notes.push(note.clone());
                }
            }
            if let Some(Place { span, .. }) = problem.own.place.filter(|place| place.file == file) {
                diagnostic.hints.leads.push(Lead {
                    span,
                    remedies: problem.remedies.clone(),
                    definition: Some(span),
                    retold: None,
                });
            }
        }
        diagnostic
    }

    fn heading(self, problems: &[Problem], purpose: Purpose) -> String {
        let subject = match purpose {
            Purpose::Refine => "this refinement does not fit the signature",
            Purpose::Reapply => {
                "after this substitution, a functor in a path cannot take its argument"
            }
            Purpose::Repack => "a packed module here is used at a module type that does not fit it",
            _ => "this module does not match its signature",
        };
        match problems {
            [only] => format!("{subject}: {}", only.text(self.store)),
            _ if problems.len() >= MOST_PROBLEMS => {
                format!("{subject}, in {MOST_PROBLEMS} or more ways")
            }
            _ => format!("{subject}, in {}", counted(problems.len(), "way")),
        }
    }

    fn primary_label(self, problems: &[Problem]) -> (Span, &str) {
        // The place of a whole file is empty.
        let is_whole_file = length(self.span) == 0;
        let is_inside = |place: Place| {
            place.file == self.report.file && (is_whole_file || contains(self.span, place.span))
        };
        // Those that are missing come first, and one that differs is the better start.
        let leading = problems
            .iter()
            .filter(|problem| problem.own.place.is_some_and(is_inside))
            .min_by_key(|problem| problem.within.is_empty());
        if let Some(problem) = leading
            && let Some(place) = problem.own.place
        {
            return (place.span, &problem.own.says);
        }
        if length(self.span) > LONGEST_MARKED_MODULE {
            let start = Span::new(self.span.start(), self.span.start() + 1);
            return (start, "in the module that starts here");
        }
        (self.span, "")
    }
}
