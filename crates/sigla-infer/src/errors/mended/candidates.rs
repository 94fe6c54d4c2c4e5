//! The fixes that are worth trying for the errors of one item, the likeliest first.

use hashbrown::HashSet;
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::ExprKind as E;

use super::MOST_PLACES;
use super::proposals::{suggested, suggested_around};
use super::rewrite::Rewriter;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Form, Kinship, Lead, Remedy};
use crate::errors::phrases::Phrase;

// A candidate's cost is that of its remedy, plus these.
/// For each better suspect, and for each likelier form of the same remedy.
const PER_RANK: u32 = 2;
const WORST_RANK: usize = 5;
const AROUND: u32 = 5;
/// An earlier definition was well typed, and so is less likely to be wrong.
const EARLIER: u32 = 45;
/// One change that cures several errors, even an earlier one, is likelier than a change for each.
const SEVERAL: u32 = 40;

/// The most ways to fix several errors at once that are tried, and the dearest remedy in them.
const MOST_COMBINATIONS: usize = 4;
const DEAREST_COMBINED: u32 = 50;

/// In an earlier definition no types guide the search, so only slips up to this cost are looked for,
/// and only if it has no more phrases than this.
const DEAREST_UNGUIDED: u32 = 40;
const MOST_UNGUIDED_PHRASES: usize = 300;

/// An unbound value may be one of theirs, although the file names none of them.
const USUAL_MODULES: [&str; 4] = ["List", "Printf", "String", "Array"];

pub(super) struct Candidate<'e> {
    pub fix: Fix,
    pub cost: u32,
    /// The error as it reads if this is the mistake.
    pub retold: Option<&'e Diagnostic>,
    /// Which of the item's errors it is for.
    pub error: usize,
    /// Whether it mends different mistakes, which each keep their error.
    pub is_several: bool,
    /// The name of the earlier definition that it changes.
    pub earlier: Option<Span>,
}

struct Collector<'c, 'e> {
    rewriter: &'c Rewriter<'c>,
    found: Vec<Candidate<'e>>,
    listed: HashSet<(Span, Remedy)>,
    error: usize,
}

/// `errors` are those of the item, and `all` those of the file.
pub(super) fn candidates<'e>(
    rewriter: &Rewriter,
    errors: &[&'e Diagnostic],
    all: &[Diagnostic],
) -> Vec<Candidate<'e>> {
    let mut collector = Collector {
        rewriter,
        found: Vec::new(),
        listed: HashSet::new(),
        error: 0,
    };
    for (index, error) in errors.iter().enumerate() {
        collector.error = index;
        // Each error may have its own need of a change that another has listed.
        collector.listed.clear();
        if error.code == Code::Unbound {
            collector.unbound(error, all);
        }
        for (rank, lead) in error.hints.leads.iter().enumerate() {
            collector.follow(lead, rank.min(WORST_RANK) as u32 * PER_RANK);
        }
        collector.near(error);
    }
    let mut found = collector.found;
    found.sort_by_key(|candidate| candidate.cost);
    if errors.len() > 1 {
        found.extend(combinations(&found, errors.len()));
        found.sort_by_key(|candidate| candidate.cost);
    }
    let mut seen = HashSet::new();
    found.retain(|candidate| seen.insert(candidate.fix.edits.clone()));
    found
}

/// One fix for each of several errors, all at once. A slip is often made several times, so each error
/// gets the same remedy as the first, if it has that.
fn combinations<'e>(singles: &[Candidate<'e>], errors: usize) -> Vec<Candidate<'e>> {
    let of_error = |error| {
        singles
            .iter()
            .filter(move |each| each.error == error && each.cost <= DEAREST_COMBINED)
    };
    let combine = |first: &Candidate<'e>| {
        let mut whole = Candidate {
            fix: first.fix.clone(),
            ..*first
        };
        for error in 1..errors {
            let alike = of_error(error).find(|each| each.fix.message == first.fix.message);
            let next = alike.or(of_error(error).next())?;
            if !whole.fix.message.contains(&next.fix.message) {
                whole.fix.message += &format!("; {}", next.fix.message);
            }
            whole.fix.edits.extend(next.fix.edits.iter().cloned());
            whole.cost = whole.cost.max(next.cost) + PER_RANK;
        }
        whole.fix.edits.sort_by_key(|edit| edit.span);
        whole.fix.edits.dedup();
        let are_apart = whole
            .fix
            .edits
            .array_windows()
            .all(|[one, next]| one.span.end() <= next.span.start());
        whole.cost += SEVERAL;
        whole.is_several = whole.fix.message != first.fix.message;
        are_apart.then_some(whole)
    };
    of_error(0)
        .take(MOST_COMBINATIONS)
        .filter_map(combine)
        .collect()
}

impl<'e> Collector<'_, 'e> {
    fn push(&mut self, fix: Fix, cost: u32) {
        self.found.push(Candidate {
            fix,
            cost,
            retold: None,
            error: self.error,
            is_several: false,
            earlier: None,
        });
    }

    /// Adds the fixes that a remedy comes to, and returns them.
    fn add(&mut self, span: Span, remedy: &Remedy, extra: u32) -> &mut [Candidate<'e>] {
        let first = self.found.len();
        if self.listed.insert((span, remedy.clone())) {
            for (fix, rank) in self.rewriter.fixes(span, remedy).into_iter().zip(0..) {
                let cost = remedy.cost() + extra + rank * PER_RANK;
                self.push(fix, cost);
            }
        }
        &mut self.found[first..]
    }

    fn follow(&mut self, lead: &'e Lead, extra: u32) {
        for remedy in &lead.remedies {
            for candidate in self.add(lead.span, remedy, extra) {
                candidate.retold = if remedy.is_telling() {
                    lead.retold.as_deref()
                } else {
                    None
                };
            }
        }
        if let Some(phrase) = self.rewriter.phrases.at(lead.span) {
            for (outer, remedy) in suggested_around(phrase) {
                self.add(outer.span(), &remedy, extra + AROUND);
            }
        }
        if let Some(name) = lead.definition {
            self.earlier(name, extra + EARLIER);
        }
    }

    /// What the syntax allows at the place of an error, which may be in a pattern or a name.
    fn near(&mut self, error: &Diagnostic) {
        let Some(phrase) = self.rewriter.phrases.around(error.span()) else {
            return;
        };
        if error
            .hints
            .leads
            .iter()
            .any(|lead| lead.span == phrase.span())
            && error.code != Code::Unbound
        {
            return;
        }
        for remedy in suggested(phrase) {
            if matches!(remedy, Remedy::Rec | Remedy::Assign) {
                self.add(phrase.span(), &remedy, 0);
            }
        }
        if error.code != Code::Unbound {
            for (outer, remedy) in suggested_around(phrase) {
                self.add(outer.span(), &remedy, AROUND);
            }
        }
    }

    fn earlier(&mut self, name: Span, extra: u32) {
        let Some(value) = self.rewriter.phrases.bound_to(name) else {
            return;
        };
        if value.inwards().count() > MOST_UNGUIDED_PHRASES {
            return;
        }
        let title = self.rewriter.page.slice(name).unwrap_or_default();
        for phrase in value.inwards() {
            let around = suggested_around(phrase)
                .into_iter()
                .filter(|&(outer, _)| outer == phrase);
            for remedy in suggested(phrase)
                .into_iter()
                .chain(around.map(|(_, remedy)| remedy))
            {
                if !is_worth_a_guess(phrase, &remedy) {
                    continue;
                }
                for candidate in self.add(phrase.span(), &remedy, extra) {
                    candidate.fix.message = format!("in `{title}`, {}", candidate.fix.message);
                    candidate.earlier = Some(name);
                }
            }
        }
    }

    /// If a similar name is defined and never used, the slip may be there. The more uses agree, the
    /// likelier that is.
    fn misspelt_definition(&mut self, error: &Diagnostic, remedies: &[Remedy], uses: usize) {
        let page = self.rewriter.page;
        let Some(name) = page.slice(page.last_word(error.span())) else {
            return;
        };
        for remedy in remedies {
            let Remedy::Rename {
                to,
                kinship: Kinship::Spelling,
            } = remedy
            else {
                continue;
            };
            let mut places = page.words(Span::new(0, page.text.len() as u32), to);
            if let (Some(start), None) = (places.next(), places.next()) {
                let edits = vec![Edit::replace(
                    Span::new(start, start + to.len() as u32),
                    name,
                )];
                let fix = Fix {
                    message: format!("rename `{to}` to `{name}`"),
                    edits,
                };
                self.push(
                    fix,
                    if uses > 1 {
                        remedy.cost()
                    } else {
                        remedy.cost() + 2 * AROUND
                    },
                );
            }
        }
    }

    /// A name that is wrong in one place is wrong in the same way in the others.
    fn unbound(&mut self, error: &Diagnostic, all: &[Diagnostic]) {
        let places =
            |error: &Diagnostic| Vec::from_iter(error.hints.leads.iter().map(|lead| lead.span));
        let everywhere: Vec<Span> = all
            .iter()
            .filter(|other| other.message == error.message)
            .flat_map(places)
            .take(MOST_PLACES)
            .collect();
        let mut remedies = error
            .hints
            .leads
            .first()
            .map_or(Vec::new(), |lead| lead.remedies.clone());
        let phrase = self.rewriter.phrases.around(error.span());
        if let Some(phrase) = phrase
            && let Some(name) = phrase.name()
            && error.hints.unbound == Some(Namespace::Value)
        {
            // A short name is near to many by chance, as `map` is to `max`.
            let kinship = if name.len() <= 4 {
                Kinship::Qualified
            } else {
                Kinship::Spelling
            };
            remedies.extend(
                USUAL_MODULES.map(|module| Remedy::rename(format!("{module}.{name}"), kinship)),
            );
            self.add(phrase.span(), &Remedy::OtherVariable, 0);
        }
        self.misspelt_definition(error, &remedies, everywhere.len());
        for (remedy, rank) in remedies.iter().zip(1..) {
            for spans in [&everywhere, &places(error)] {
                let mut each = spans
                    .iter()
                    .flat_map(|&span| self.rewriter.fixes(span, remedy));
                let Some(mut fix) = each.next() else { continue };
                fix.edits.extend(each.flat_map(|other| other.edits));
                fix.edits.sort_by_key(|edit| edit.span);
                fix.edits.dedup();
                self.push(fix, remedy.cost() + rank);
            }
        }
    }
}

fn is_worth_a_guess(phrase: Phrase, remedy: &Remedy) -> bool {
    match remedy {
        Remedy::Wrap(wrapper) => {
            wrapper.to == Form::List
                && wrapper.from == Form::Any
                && matches!(phrase.kind(), E::Var(_) | E::Literal(_))
        }
        Remedy::Split(_) => false,
        _ => remedy.cost() <= DEAREST_UNGUIDED,
    }
}
