//! The findings, against those of trying every value.

use crate::{Case, Family, Malformed, Pattern, Patterns, Piece};

/// The values are pairs of `Option<bool>`: 0 is `None`, 1 is `Some(false)` and 2 is `Some(true)`.
struct Language {
    patterns: Patterns,
    pair: Family,
    option: Family,
    bool: Family,
}

/// A pattern, with one bit for each value that it matches.
#[derive(Clone, Copy)]
struct Known {
    pattern: Pattern,
    values: u32,
}

impl Language {
    fn new() -> Self {
        let mut patterns = Patterns::new();
        Language {
            pair: patterns.family([2]),
            option: patterns.family([0, 1]),
            bool: patterns.family([0, 0]),
            patterns,
        }
    }

    fn form(&mut self, family: Family, index: usize, parts: &[Pattern]) -> Pattern {
        self.patterns
            .form(family.member(index), parts.to_vec())
            .unwrap()
    }

    fn random_option(&mut self, random: &mut fastrand::Rng) -> Known {
        let (pattern, values) = match random.usize(..6) {
            0 => (Pattern::ANY, 0b111),
            1 => (self.form(self.option, 0, &[]), 0b001),
            2 => (self.form(self.option, 1, &[Pattern::ANY]), 0b110),
            choice @ (3 | 4) => {
                let inner = self.form(self.bool, choice - 3, &[]);
                (self.form(self.option, 1, &[inner]), 1 << (choice - 2))
            }
            _ => {
                let (one, other) = (self.random_option(random), self.random_option(random));
                (
                    self.patterns.or(vec![one.pattern, other.pattern]),
                    one.values | other.values,
                )
            }
        };
        Known { pattern, values }
    }

    fn random_pair(&mut self, random: &mut fastrand::Rng) -> Known {
        let (left, right) = (self.random_option(random), self.random_option(random));
        let mut values = 0;
        for first in (0..3).filter(|first| left.values >> first & 1 == 1) {
            values |= right.values << (3 * first);
        }
        Known {
            pattern: self.form(self.pair, 0, &[left.pattern, right.pattern]),
            values,
        }
    }
}

#[test]
fn the_findings_are_those_of_trying_every_value() {
    for seed in 0..2_000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut language = Language::new();
        let mut cases = Vec::new();
        let mut unused = Vec::new();
        let mut covered = 0;
        for index in 0..random.usize(1..7) {
            let Known { pattern, values } = language.random_pair(&mut random);
            let mut case = Case::new(pattern);
            case.is_guarded = random.usize(..5) == 0;
            if values & !covered == 0 {
                unused.push(index);
            }
            if !case.is_guarded {
                covered |= values;
            }
            cases.push(case);
        }
        let findings = language.patterns.analyse(&cases);
        assert_eq!(findings.unused_cases, unused, "seed {seed}");
        assert_eq!(findings.missing.is_none(), covered == 0x1ff, "seed {seed}");
    }
}

#[test]
fn an_alternative_that_an_earlier_case_covers_is_unused() {
    let mut language = Language::new();
    let [no, again] = [(); 2].map(|()| language.form(language.bool, 0, &[]));
    let yes = language.form(language.bool, 1, &[]);
    let either = language.patterns.or(vec![again, yes]);
    let findings = language.patterns.analyse(&[no, either].map(Case::new));
    assert_eq!(findings.unused_alternatives, [again]);
}

#[test]
fn only_a_wildcard_covers_an_open_family() {
    let mut patterns = Patterns::new();
    let strings = patterns.open_family([]);
    let quit = patterns.add_member(strings, 0);
    let quit = patterns.form(quit, Vec::new()).unwrap();
    let other = Piece::Other {
        family: strings,
        members: vec![0],
    };
    assert_eq!(
        patterns.analyse(&[Case::new(quit)]).missing,
        Some(vec![other])
    );
    assert_eq!(
        patterns
            .analyse(&[quit, Pattern::ANY].map(Case::new))
            .missing,
        None
    );
    assert_eq!(patterns.closed_by(&[quit], &[strings]), [strings]);
    assert_eq!(patterns.closed_by(&[quit, Pattern::ANY], &[strings]), []);
}

#[test]
fn the_caller_says_which_values_exist() {
    let mut language = Language::new();
    let none = Case::new(language.form(language.option, 0, &[]));
    let mut refutation = Case::new(Pattern::ANY);
    refutation.is_refutation = true;
    for exists in [false, true] {
        let mut example = |_: &[Piece], _| exists.then_some("Some(_)");
        let findings = language.patterns.analyse_typed(&[none], true, &mut example);
        assert_eq!(findings.missing.is_some(), exists);
        let findings = language
            .patterns
            .analyse_typed(&[none, refutation], true, &mut example);
        assert_eq!(findings.reached.len(), usize::from(exists));
    }
}

#[test]
fn a_form_must_fit_its_family() {
    let Language {
        mut patterns,
        option,
        ..
    } = Language::new();
    assert_eq!(patterns.form(option.member(1), Vec::new()), Err(Malformed));
    assert_eq!(patterns.form(option.member(2), Vec::new()), Err(Malformed));
    assert_eq!(
        Patterns::new().form(option.member(0), Vec::new()),
        Err(Malformed)
    );
}

#[test]
fn a_deep_pattern_needs_no_deep_stack() {
    let Language {
        mut patterns,
        option,
        ..
    } = Language::new();
    let mut pattern = Pattern::ANY;
    for _ in 0..50_000 {
        pattern = patterns.form(option.member(1), vec![pattern]).unwrap();
    }
    assert!(patterns.analyse(&[Case::new(pattern)]).missing.is_some());
}

#[test]
fn patterns_that_share_their_parts_meet_the_bound() {
    let Language {
        mut patterns, pair, ..
    } = Language::new();
    let (mut wide, mut choice) = (patterns.any(), patterns.any());
    for _ in 0..80 {
        wide = patterns.form(pair.member(0), vec![wide, wide]).unwrap();
        choice = patterns.or(vec![choice, choice]);
    }
    for pattern in [wide, choice] {
        assert!(patterns.analyse(&[Case::new(pattern)]).has_given_up);
    }
}
