//! The warnings about matches, and the errors about refutation cases.

use sigla_abbrev::{Ctor, Type};
use sigla_coverage::{Case, Findings, Piece, Reached};
use sigla_syntax::Span;

use super::examples::{FUEL, Search};
use super::families::Families;
use super::{Arm, Site};
use crate::diagnostic::{Code, Diagnostic, Label, Warning};
use crate::errors::found::Number;
use crate::rules::Rules;

/// The type that a match takes apart, and the local equations that hold there.
struct Subject {
    ty: Type,
    equations: Vec<(Ctor, Type)>,
}

impl<'a, 's> Rules<'a, 's> {
    /// Judges the matches of the definition that has just been solved, or else forgets them.
    pub(in crate::rules) fn judge_matches(&'a self, is_solved: bool) {
        // An unknown type could rule some cases out.
        let is_reliable = is_solved && self.report.is_reliable() && !self.report.lacks_unknown();
        self.judge_tags(is_reliable);
        let matches = self.state.matches.if_used();
        let sites = matches.map_or(Vec::new(), |mut matches| std::mem::take(&mut matches.sites));
        for site in sites {
            if is_reliable && !self.is_plain_match(site.arms) {
                self.judge(site, false);
                self.judge(site, true);
            }
        }
    }

    /// With `exceptions`, the `exception` patterns are judged, and otherwise the rest.
    fn judge(&'a self, site: Site<'a, 's>, exceptions: bool) {
        let possible = |ty| self.possible_tags(ty);
        let mut families = Families::new(self, &possible);
        let mut arms: Vec<Arm> = Vec::new();
        let mut cases = Vec::new();
        for &arm in site.arms {
            if let Some(pattern) = families.side(arm.pattern, exceptions) {
                arms.push(arm);
                let mut case = Case::new(pattern);
                case.is_guarded = arm.guard.is_some();
                case.is_refutation = arm.is_refutation();
                cases.push(case);
            }
        }
        if cases.is_empty() {
            return;
        }
        let must_cover = site.must_cover && !exceptions && self.env.warnings.is_some();
        let mut subject = None;
        let mut example = |set: &[Piece], is_refuted| {
            let subject = subject.get_or_insert_with(|| self.subject(site, exceptions));
            let fuel = if is_refuted || cases.len() == 1 {
                FUEL
            } else {
                0
            };
            Search::example(&families, set, subject.ty, &subject.equations, fuel)
        };
        let findings = families
            .patterns
            .analyse_typed(&cases, must_cover, &mut example);
        self.check_refutations(&arms, &findings);
        if must_cover {
            self.warn_of_missing(site.span, &arms, &findings);
        }
        for &index in &findings.unused_cases {
            self.warn_of_unused(
                Number::UnusedCase,
                arms[index].pattern.span,
                "this case is unused",
            );
        }
        for alternative in &findings.unused_alternatives {
            if let Some(&span) = families.places.get(alternative) {
                self.warn_of_unused(Number::UnusedPattern, span, "this alternative is unused");
            }
        }
    }

    fn subject(&self, site: Site<'a, 's>, exceptions: bool) -> Subject {
        let (c, store) = (self.c, self.store);
        let equations = site.equations.get().iter();
        Subject {
            ty: if exceptions {
                store.types.generic(store.predefined.exn)
            } else {
                c.show(site.subject)
            },
            equations: equations
                .map(|&(constant, body)| (constant, c.show(body)))
                .collect(),
        }
    }

    fn check_refutations(&self, arms: &[Arm], findings: &Findings<String>) {
        for Reached { case, example, .. } in &findings.reached {
            let message = format!("this case cannot be refuted: it is reached by `{example}`");
            self.report
                .error(Code::Refutation, arms[*case].pattern.span, message);
        }
        if findings.has_given_up
            && let Some(arm) = arms.iter().find(|arm| arm.is_refutation())
        {
            let message = "this match is too intricate to tell whether the case can be refuted";
            self.report
                .error(Code::Refutation, arm.pattern.span, message);
        }
    }

    fn warn_of_unused(&self, number: Number, span: Span, message: &str) {
        self.warn(number, span, message, "no value gets here", None);
    }

    fn warn_of_missing(&self, span: Span, arms: &[Arm], findings: &Findings<String>) {
        match &findings.missing {
            Some(example) => {
                let has_guard = arms.iter().any(|arm| arm.guard.is_some());
                let note = has_guard.then_some("a case with a guard is taken to match nothing");
                self.warn(
                    Number::Partial,
                    span,
                    "this match is not exhaustive",
                    &format!("it has no case for `{example}`"),
                    note,
                );
            }
            None if findings.has_given_up => {
                let note = "it is too intricate, so the search for a missing value or an unused case was given up";
                self.warn(
                    Number::Partial,
                    span,
                    "this match may not be exhaustive",
                    "",
                    Some(note),
                );
            }
            None => {}
        }
    }

    fn warn(&self, number: Number, span: Span, message: &str, label: &str, note: Option<&str>) {
        let labels = vec![Label {
            file: self.report.file,
            span,
            message: label.into(),
        }];
        let warning = Warning {
            number: number as u16,
            message: message.into(),
            labels,
            notes: Vec::from_iter(note.map(String::from)),
        };
        if let Some(Warning { labels, notes, .. }) = self
            .env
            .warnings
            .and_then(|warnings| warnings.add(number, warning))
        {
            let error = Diagnostic {
                labels,
                notes,
                ..Diagnostic::new(Code::Warning, message)
            };
            self.report
                .report(error.note("an attribute makes this warning an error"));
        }
    }
}
