//! The last step: the search for fixes, after Lerner and others, *Searching for Type-Error Messages*.
//! Make a small edit, and ask the type checker whether the error is gone.
//!
//! The failing items are taken in order. Each has its [mod@candidates], which are tried first
//! on a [rehearsal] of the file and then on all of it. A fix is kept if its item then has no error,
//! and no other item has a new one. The errors that it cures are one mistake, and only the first is
//! kept.

mod candidates;
mod items;
mod page;
mod proposals;
mod rehearsal;
mod rewrite;

use hashbrown::HashSet;
use sigla_syntax::{Arena, Span, Symbols};

use self::candidates::{Candidate, candidates};
use self::items::Items;
use self::page::Page;
pub(crate) use self::proposals::relabellings;
use self::rewrite::Rewriter;
use super::phrases::{Phrases, Root};
use super::worded::counted;
use crate::diagnostic::{Code, Diagnostic, Edit, Kind, apply, original_offset};

// The search is paid for in bytes that it has checked.
/// What a trial costs besides its text.
const PER_TRIAL: usize = 1_500;
/// One item may have this much, and the whole file once more.
const PER_ITEM: usize = 200_000;
/// A file may have this much, and itself a few times more.
const PER_FILE: usize = 2_000_000;
const MOST_WHOLE_TRIALS: usize = 3;

/// An item whose errors have more places than this is not searched.
const MOST_PLACES: usize = 600;
const MOST_FIXES: usize = 3;
/// After the best fix, others are looked for only in a file of this many bytes, and only if they
/// cost at most this much more.
const SMALL_FILE: usize = 10_000;
const NEARLY_AS_GOOD: u32 = 10;

/// Checks other texts in the place of one file.
pub trait Trials {
    /// The errors of the file, if it had this text. Use [`Job::for_trial`](crate::pass::Job::for_trial).
    fn errors(&mut self, text: &[u8]) -> Vec<Diagnostic>;

    /// Whether the text of the last trial would give another file an error.
    fn breaks_others(&mut self) -> bool {
        false
    }

    /// How many bytes of other files have been checked so far, which counts against the budget.
    fn bytes_of_others(&self) -> usize {
        0
    }
}

/// Gives the errors of a file their [fixes](Diagnostic::fixes), and drops those that the fix of an
/// earlier one cures. The work is bounded, so an error may stay without a fix that exists.
pub fn find_fixes(
    symbols: &Symbols,
    text: &[u8],
    is_interface: bool,
    errors: Vec<Diagnostic>,
    trials: &mut dyn Trials,
) -> Vec<Diagnostic> {
    if !errors.iter().any(is_curable) || errors.iter().any(|error| error.code.kind() == Kind::Limit)
    {
        return errors;
    }
    let arena = Arena::sharing(symbols);
    let parsed = if is_interface {
        arena.parse_signature(text)
    } else {
        arena.parse_structure(text)
    };
    let items = Items::new(parsed.items);
    let mut search = Search {
        symbols,
        page: Page { text },
        root: Root::Items(parsed.items),
        items: &items,
        failing: HashSet::new(),
        trials,
        spent: 0,
    };
    search.mend(&errors)
}

fn is_curable(error: &Diagnostic) -> bool {
    matches!(error.code.kind(), Kind::Type | Kind::Scope) && !error.labels.is_empty()
}

/// What fails, in terms that do not depend on who is blamed.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Fault {
    item: Option<Span>,
    /// For an error that is about more than its item, its code and its words.
    whole: Option<(Code, String)>,
}

/// A fix that has passed its trial.
struct Cure<'e> {
    candidate: Candidate<'e>,
    remaining: HashSet<Fault>,
}

struct Search<'s> {
    symbols: &'s Symbols,
    page: Page<'s>,
    root: Root<'s>,
    items: &'s Items<'s>,
    failing: HashSet<Fault>,
    trials: &'s mut dyn Trials,
    spent: usize,
}

impl Search<'_> {
    /// The errors that are left to tell, with their fixes.
    fn mend(&mut self, errors: &[Diagnostic]) -> Vec<Diagnostic> {
        let faults: Vec<Fault> = errors.iter().map(|error| self.fault(error, &[])).collect();
        self.failing.extend(faults.iter().cloned());

        let mut told = Vec::new();
        let mut searched = HashSet::new();
        let mut cured = HashSet::new();
        for (error, fault) in errors.iter().zip(&faults) {
            if cured.contains(fault) {
                continue;
            }
            if !is_curable(error) || self.is_spent() || !searched.insert(fault) {
                told.push(error.clone());
                continue;
            }
            let own = errors
                .iter()
                .zip(&faults)
                .filter(|&(_, other)| other == fault);
            let own: Vec<&Diagnostic> = own.map(|(error, _)| error).collect();
            let found = self.cures(fault, &own, errors);
            let Some(Cure {
                candidate,
                remaining,
            }) = found.first()
            else {
                told.push(error.clone());
                continue;
            };
            let mut diagnostic = candidate.retold.unwrap_or(own[candidate.error]).clone();
            let later = faults
                .iter()
                .filter(|&other| !remaining.contains(other) && !searched.contains(other));
            let count = later.filter(|&other| cured.insert(other)).count();
            if count > 0 {
                diagnostic.notes.push(format!(
                    "the same mistake makes {} fail",
                    counted(count, "more definition")
                ));
            }
            diagnostic.drop_guesses();
            if !candidate.is_several {
                cured.insert(fault);
            }
            diagnostic.fixes = found.into_iter().map(|cure| cure.candidate.fix).collect();
            told.push(diagnostic);
        }
        told
    }

    fn spent(&self) -> usize {
        self.spent + self.trials.bytes_of_others()
    }

    fn is_spent(&self) -> bool {
        self.spent() >= PER_FILE + MOST_WHOLE_TRIALS * self.page.text.len()
    }

    /// The fault of an error in the text after some edits.
    fn fault(&self, error: &Diagnostic, edits: &[Edit]) -> Fault {
        let span = error.span();
        let start = original_offset(edits, span.start());
        let place = Span::new(start, start + u32::from(span.end() > span.start()));
        let is_own =
            matches!(error.code.kind(), Kind::Type | Kind::Scope) && error.code != Code::Signature;
        Fault {
            item: self.items.around(place).map(|item| item.span),
            whole: (!is_own).then(|| (error.code, error.message.clone())),
        }
    }

    fn try_edits(&mut self, edits: &[Edit]) -> HashSet<Fault> {
        let text = apply(self.page.text, edits);
        self.spent += text.len() + PER_TRIAL;
        let errors = self.trials.errors(&text);
        errors
            .iter()
            .map(|error| self.fault(error, edits))
            .collect()
    }

    /// The fixes for the errors of one item, the best first.
    fn cures<'e>(
        &mut self,
        fault: &Fault,
        errors: &[&'e Diagnostic],
        all: &[Diagnostic],
    ) -> Vec<Cure<'e>> {
        let size = self.page.text.len();
        // Finding the places and cutting the rehearsal each take a pass over the tree.
        self.spent += PER_TRIAL + size / 8;
        let deadline = self.spent() + PER_ITEM + size;
        let leads = || errors.iter().flat_map(|error| error.hints.leads.iter());
        let mut places: Vec<Span> = errors.iter().map(|error| error.span()).collect();
        places.extend(leads().map(|lead| lead.span));
        places.extend(leads().filter_map(|lead| lead.definition));
        if places.len() > MOST_PLACES {
            return Vec::new();
        }
        let phrases = Phrases::new(self.symbols, self.root, &places);
        let rewriter = Rewriter {
            page: self.page,
            items: self.items,
            phrases: &phrases,
        };
        let cuts = self.rehearsal(fault, &places);

        let mut found: Vec<Cure> = Vec::new();
        for candidate in candidates(&rewriter, errors, all) {
            if self.spent() >= deadline {
                break;
            }
            if !self.is_worth_a_trial(&candidate, &found, all) {
                continue;
            }
            if cuts
                .as_ref()
                .is_some_and(|cuts| self.fails_rehearsal(fault, &candidate.fix.edits, cuts))
            {
                continue;
            }
            let remaining = self.try_edits(&candidate.fix.edits);
            if remaining.contains(fault) || !remaining.is_subset(&self.failing) {
                continue;
            }
            let least = found
                .first()
                .map_or(usize::MAX, |best| best.remaining.len());
            if remaining.len() > least || self.trials.breaks_others() {
                continue;
            }
            if remaining.len() < least {
                found.clear();
            }
            found.push(Cure {
                candidate,
                remaining,
            });
        }
        found.truncate(MOST_FIXES);
        found
    }

    /// Once there is a fix, another must be a rival of it, or stand to cure more.
    fn is_worth_a_trial(&self, candidate: &Candidate, found: &[Cure], all: &[Diagnostic]) -> bool {
        let Some(best) = found.first() else {
            return true;
        };
        let is_rival = self.page.text.len() <= SMALL_FILE
            && found.len() < MOST_FIXES
            && found
                .iter()
                .all(|cure| cure.candidate.fix.message != candidate.fix.message)
            && candidate.cost <= best.candidate.cost + NEARLY_AS_GOOD;
        is_rival || self.may_cure_more(candidate, best, all)
    }

    /// Whether it changes a definition that an item which still fails has among its suspects.
    fn may_cure_more(&self, candidate: &Candidate, best: &Cure, all: &[Diagnostic]) -> bool {
        let suspects_it = |error: &&Diagnostic| {
            error
                .hints
                .leads
                .iter()
                .any(|lead| lead.definition == candidate.earlier)
        };
        candidate.earlier.is_some()
            && all
                .iter()
                .filter(suspects_it)
                .any(|error| best.remaining.contains(&self.fault(error, &[])))
    }

    /// The cuts for a rehearsal, if one would be much smaller than the file.
    fn rehearsal(&self, fault: &Fault, places: &[Span]) -> Option<Vec<Edit>> {
        let text = self.page.text;
        if text.len() < PER_TRIAL {
            return None;
        }
        let cuts = rehearsal::cuts(self.items, text.len() as u32, places, fault.whole.is_some());
        (apply(text, &cuts).len() < text.len() / 2).then_some(cuts)
    }

    fn fails_rehearsal(&mut self, fault: &Fault, edits: &[Edit], cuts: &[Edit]) -> bool {
        let is_cut = |edit: &&Edit| {
            cuts.iter()
                .any(|cut| cut.span.start() < edit.span.end() && edit.span.start() < cut.span.end())
        };
        let mut both: Vec<Edit> = edits
            .iter()
            .filter(|edit| !is_cut(edit))
            .chain(cuts)
            .cloned()
            .collect();
        both.sort_by_key(|edit| edit.span);
        let failing = self.try_edits(&both);
        // What has been cut off is missing from the file's signature, and that says nothing.
        let is_new = |other: &Fault| {
            let is_signature = matches!(other.whole, Some((Code::Signature, _)));
            other.item == fault.item && !is_signature && !self.failing.contains(other)
        };
        failing.contains(fault) || failing.iter().any(is_new)
    }
}
