//! Splits the values into sets that all the patterns treat alike, and sees which row each set reaches.

use hashbrown::{HashMap, HashSet};

use crate::patterns::Node;
use crate::rows::{List, Matrix, Row};
use crate::{Case, Findings, Pattern, Patterns, Piece, Reached, deep};

struct Splitter<'s, E> {
    matrix: Matrix<'s>,
    cases: &'s [Case],
    example: &'s mut dyn FnMut(&[Piece], bool) -> Option<E>,
    /// The set of values so far.
    path: Vec<Piece>,
    is_reached: Vec<bool>,
    taken: HashSet<Pattern>,
    /// For each case, how many of its alternatives no value has taken yet.
    untaken: Vec<usize>,
    findings: Findings<E>,
    /// How often some row has been reached.
    arrivals: usize,
    /// What has come of each row that was alone. Every alternative before it leads to the same one.
    alone: HashMap<(usize, List, bool), Alone>,
}

#[derive(Clone, Copy)]
struct Alone {
    is_reached: bool,
    may_miss: bool,
}

impl Patterns {
    /// Judges a match in which every form can occur.
    pub fn analyse(&self, cases: &[Case]) -> Findings<Vec<Piece>> {
        self.analyse_typed(cases, true, &mut |set, _| Some(set.to_vec()))
    }

    /// Judges a match in which types may rule some values out. `example` gives a value of a set, if
    /// there can be one. It is asked of the sets that reach no case, and with `true` of those that
    /// reach a refutation. Without `must_cover`, no missing value is sought.
    pub fn analyse_typed<E>(
        &self,
        cases: &[Case],
        must_cover: bool,
        example: &mut dyn FnMut(&[Piece], bool) -> Option<E>,
    ) -> Findings<E> {
        let mut matrix = Matrix::new(self);
        let rows = cases
            .iter()
            .enumerate()
            .map(|(index, case)| matrix.row(index, case.pattern, case.is_guarded))
            .collect();
        let count = |case: &Case| self.alternatives(case.pattern, &|_| true).len();
        let mut splitter = Splitter {
            matrix,
            cases,
            example,
            path: Vec::new(),
            is_reached: vec![false; cases.len()],
            taken: HashSet::new(),
            arrivals: 0,
            alone: HashMap::new(),
            untaken: cases.iter().map(count).collect(),
            findings: Findings {
                missing: None,
                unused_cases: Vec::new(),
                unused_alternatives: Vec::new(),
                reached: Vec::new(),
                has_given_up: false,
            },
        };
        splitter.split(rows, 1, must_cover);
        splitter.finish()
    }

    /// The alternatives in a pattern, in order. It goes into those that `enters` accepts.
    fn alternatives(&self, pattern: Pattern, enters: &dyn Fn(Pattern) -> bool) -> Vec<Pattern> {
        let mut search = Alternatives {
            patterns: self,
            enters,
            seen: HashSet::new(),
            found: Vec::new(),
        };
        search.visit(pattern);
        search.found
    }
}

struct Alternatives<'a> {
    patterns: &'a Patterns,
    enters: &'a dyn Fn(Pattern) -> bool,
    /// A pattern that shares its parts can be exponentially large as a tree.
    seen: HashSet<Pattern>,
    found: Vec<Pattern>,
}

impl Alternatives<'_> {
    fn visit(&mut self, pattern: Pattern) {
        match self.patterns.get(pattern) {
            Node::Form(_, parts) if parts.len() < 2 || self.seen.insert(pattern) => {
                for &part in parts {
                    deep(|| self.visit(part));
                }
            }
            Node::Or(alternatives) if self.seen.insert(pattern) => {
                for &alternative in alternatives {
                    self.found.push(alternative);
                    if (self.enters)(alternative) {
                        deep(|| self.visit(alternative));
                    }
                }
            }
            _ => {}
        }
    }
}

impl<E> Splitter<'_, E> {
    fn finish(mut self) -> Findings<E> {
        if self.matrix.is_exhausted() {
            self.findings.has_given_up = true;
            return self.findings;
        }
        let mut alternatives = Vec::new();
        for (index, case) in self.cases.iter().enumerate() {
            if self.is_reached[index] {
                let is_taken = |each| self.taken.contains(&each);
                alternatives.extend(self.matrix.patterns.alternatives(case.pattern, &is_taken));
            } else if !case.is_refutation {
                self.findings.unused_cases.push(index);
            }
        }
        alternatives.retain(|alternative| !self.taken.contains(alternative));
        self.findings.unused_alternatives = alternatives;
        self.findings
    }

    /// A value of the present set, whose last `width` parts may be anything.
    fn example(&mut self, width: usize, is_refuted: bool) -> Option<E> {
        let length = self.path.len();
        self.matrix.spend(length + width + 16);
        self.path.resize(length + width, Piece::Any);
        let example = (self.example)(&self.path, is_refuted);
        self.path.truncate(length);
        example
    }

    fn reach(&mut self, row: Row, width: usize) {
        self.is_reached[row.case] = true;
        self.arrivals += 1;
        for choice in self.matrix.items(row.choices) {
            if self.taken.insert(choice) {
                self.untaken[row.case] -= 1;
            }
        }
        if self.is_in_doubt(row)
            && let Some(example) = self.example(width, true)
        {
            self.findings.reached.push(Reached {
                case: row.case,
                example,
            });
        }
    }

    /// Whether the row is a refutation that no value has disproved.
    fn is_in_doubt(&self, row: Row) -> bool {
        self.cases[row.case].is_refutation
            && self
                .findings
                .reached
                .iter()
                .all(|reached| reached.case != row.case)
    }

    /// Returns whether some value may reach no row.
    fn split(&mut self, mut rows: Vec<Row>, width: usize, seeks_missing: bool) -> bool {
        let seeks_missing = seeks_missing && self.findings.missing.is_none();
        let is_open = |&row: &Row| {
            !self.is_reached[row.case] || self.untaken[row.case] > 0 || self.is_in_doubt(row)
        };
        if self.matrix.is_exhausted() || !seeks_missing && !rows.iter().any(is_open) {
            return true;
        }
        let mut passed = 0;
        while let Some(&row) = rows.get(passed)
            && row.tests == 0
        {
            self.reach(row, width);
            if !row.is_partial {
                return false;
            }
            passed += rows[passed..]
                .iter()
                .take_while(|other| other.case == row.case)
                .count();
        }
        rows.drain(..passed);
        if rows.is_empty() {
            if seeks_missing {
                self.findings.missing = self.example(width, false);
            }
            return true;
        }
        deep(|| match rows[..] {
            [row] if !self.cases[row.case].is_refutation => {
                self.split_alone(row, width, seeks_missing)
            }
            _ => self.split_column(&rows, width, seeks_missing),
        })
    }

    fn split_alone(&mut self, row: Row, width: usize, seeks_missing: bool) -> bool {
        let key = (row.case, row.columns, row.is_partial);
        // Whether a missing value is well typed depends on the way to it.
        if let Some(&known) = self.alone.get(&key)
            && !(known.may_miss && seeks_missing)
        {
            if known.is_reached {
                self.reach(row, width);
            }
            return known.may_miss;
        }
        let before = self.arrivals;
        let may_miss = self.split_column(&[row], width, seeks_missing);
        self.alone.insert(
            key,
            Alone {
                is_reached: self.arrivals > before,
                may_miss,
            },
        );
        may_miss
    }

    fn split_column(&mut self, rows: &[Row], width: usize, mut seeks_missing: bool) -> bool {
        let patterns = self.matrix.patterns;
        let column = self.matrix.first_column(rows);
        let family = column.family();
        seeks_missing &= family.is_some() || column.heads.is_empty();
        let mut may_miss = false;
        if !column.has_all(patterns) || family.is_some_and(|family| !patterns.is_complete(family)) {
            let members = column.heads.iter().map(|(head, _)| head.index()).collect();
            self.path
                .push(family.map_or(Piece::Any, |family| Piece::Other { family, members }));
            let rows = self.matrix.default(&column);
            may_miss = self.split(rows, width - 1, seeks_missing);
            self.path.pop();
            // The same rows cover the values with any head.
            seeks_missing &= may_miss;
        }
        for (index, &(head, _)) in column.heads.iter().enumerate() {
            self.path.push(Piece::Form(head));
            let rows = self.matrix.specialised(&column, index, false);
            may_miss |= self.split(rows, width - 1 + patterns.arity(head), seeks_missing);
            self.path.pop();
            if self.matrix.is_exhausted() {
                break;
            }
        }
        may_miss
    }
}
