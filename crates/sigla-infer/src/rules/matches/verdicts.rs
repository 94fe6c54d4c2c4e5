//! The warnings about matches, and the errors about refutation cases.

use sigla_abbrev::{Ctor, Type};
use sigla_constraint::Ty;
use sigla_coverage::{Case, Findings, Reached};
use sigla_syntax::Span;

use super::examples::{FUEL, Search};
use super::families::{Families, Possible};
use super::{Arm, Site};
use crate::diagnostic::{Code, Diagnostic, Label, Warning};
use crate::errors::found::Number;
use crate::rules::Rules;

impl<'a, 's> Rules<'a, 's> {
    /// Judges the matches of the definition that has just been solved, or else forgets them.
    pub fn judge_matches(&'a self, is_solved: bool) {
        let sites = std::mem::take(&mut self.matches.borrow_mut().sites);
        let tags = std::mem::take(&mut self.matches.borrow_mut().all_tags);
        // An unknown type could rule some cases out.
        if !is_solved || !self.report.is_reliable() || self.report.lacks_unknown() {
            return;
        }
        tags.iter().for_each(|used| self.check_possible(used));
        for site in sites {
            if self.is_plain_match(site.arms) {
                continue;
            }
            self.judge(site, false);
            self.judge(site, true);
        }
    }

    fn possible_tags(&self, ty: Ty<'a>) -> Possible {
        let bounds = self.known_tags(ty);
        Possible {
            is_closed: bounds.as_ref().is_some_and(|bounds| bounds.is_closed),
            tags: bounds
                .into_iter()
                .flat_map(|bounds| bounds.tags)
                .map(|tag| (tag.label, !tag.payloads.is_empty()))
                .collect(),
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
        let mut types: Option<(Type, Vec<(Ctor, Type)>)> = None;
        let findings =
            families
                .patterns
                .analyse_typed(&cases, must_cover, &mut |set, is_refuted| {
                    let (subject, equations) = types.get_or_insert_with(|| {
                        let equations = site
                            .equations
                            .get()
                            .iter()
                            .map(|&(constant, body)| (constant, self.c.show(body)));
                        let subject = if exceptions {
                            self.store.types.generic(self.store.predefined.exn)
                        } else {
                            self.c.show(site.subject)
                        };
                        (subject, equations.collect())
                    });
                    let fuel = if is_refuted || cases.len() == 1 {
                        FUEL
                    } else {
                        0
                    };
                    Search::example(&families, set, *subject, equations, fuel)
                });
        for Reached { case, example, .. } in &findings.reached {
            let message = format!("this case cannot be refuted: it is reached by `{example}`");
            self.report
                .error(Code::Refutation, arms[*case].pattern.span, message);
        }
        if findings.has_given_up
            && let Some(arm) = arms.iter().find(|arm| arm.is_refutation())
        {
            self.report.error(
                Code::Refutation,
                arm.pattern.span,
                "this match is too intricate to tell whether the case can be refuted",
            );
        }
        if must_cover {
            self.warn_of_missing(site.span, &arms, &findings);
        }
        for &index in &findings.unused_cases {
            self.warn(
                Number::UnusedCase,
                arms[index].pattern.span,
                "this case is unused",
                "no value gets here",
                None,
            );
        }
        for span in findings
            .unused_alternatives
            .iter()
            .filter_map(|alternative| families.places.get(alternative))
        {
            self.warn(
                Number::UnusedPattern,
                *span,
                "this alternative is unused",
                "no value gets here",
                None,
            );
        }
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
