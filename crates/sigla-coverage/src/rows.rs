//! The matrix of patterns. Its rows share their tails, so that a step costs what it changes.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::patterns::Node;
use crate::{Family, Member, Pattern, Patterns, deep};

/// A list of patterns, by the position of its first cell.
pub(crate) type List = Option<u32>;

#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub case: usize,
    /// Whether the rows below it still see the values that it matches.
    pub is_partial: bool,
    pub columns: List,
    /// The alternatives that have been taken on the way to it.
    pub choices: List,
    /// How many of its columns are more than a wildcard.
    pub tests: usize,
}

/// The rows of a matrix, by what their first column asks for.
#[derive(Default)]
pub(crate) struct Column {
    /// In order of first occurrence. Each has the positions of its rows.
    pub heads: Vec<(Member, SmallVec<[usize; 2]>)>,
    wildcards: SmallVec<[usize; 4]>,
    /// With no alternative at the top of that column.
    rows: Vec<Row>,
}

pub(crate) struct Matrix<'p> {
    pub patterns: &'p Patterns,
    cells: Vec<(Pattern, List)>,
    steps_left: usize,
}

impl<'p> Matrix<'p> {
    pub fn new(patterns: &'p Patterns) -> Self {
        Matrix {
            patterns,
            cells: Vec::new(),
            steps_left: patterns.budget(),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps_left == 0
    }

    pub fn spend(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    fn cons(&mut self, pattern: Pattern, rest: List) -> List {
        self.spend(1);
        self.cells.push((pattern, rest));
        Some(self.cells.len() as u32 - 1)
    }

    pub fn items(&self, list: List) -> impl Iterator<Item = Pattern> {
        let cell = |list: List| list.map(|index| self.cells[index as usize]);
        std::iter::successors(cell(list), move |&(_, rest)| cell(rest)).map(|(pattern, _)| pattern)
    }

    pub fn row(&mut self, case: usize, pattern: Pattern, is_partial: bool) -> Row {
        self.push(
            Row {
                case,
                is_partial,
                columns: None,
                choices: None,
                tests: 0,
            },
            pattern,
        )
    }

    fn push(&mut self, mut row: Row, pattern: Pattern) -> Row {
        row.columns = self.cons(pattern, row.columns);
        row.tests += usize::from(!matches!(self.patterns.get(pattern), Node::Any));
        row
    }

    fn pop(&self, mut row: Row) -> (&'p Node, Row) {
        let (first, rest) = row
            .columns
            .map_or((Pattern::ANY, None), |index| self.cells[index as usize]);
        let pattern = self.patterns.get(first);
        row.columns = rest;
        row.tests -= usize::from(!matches!(pattern, Node::Any));
        (pattern, row)
    }

    pub fn first_column(&mut self, rows: &[Row]) -> Column {
        let mut column = Column::default();
        column.rows.reserve(rows.len());
        let mut positions = HashMap::new();
        self.spend(rows.len());
        for &row in rows {
            self.file(row, &mut column, &mut positions);
        }
        column
    }

    fn file(&mut self, row: Row, column: &mut Column, positions: &mut HashMap<Member, usize>) {
        match self.pop(row) {
            (Node::Never, _) => return,
            (Node::Or(_), _) if self.is_exhausted() => return,
            (Node::Or(alternatives), rest) => {
                for &alternative in alternatives {
                    let mut taken = self.push(rest, alternative);
                    taken.choices = self.cons(alternative, taken.choices);
                    deep(|| self.file(taken, column, positions));
                }
                return;
            }
            (Node::Any, _) => column.wildcards.push(column.rows.len()),
            (&Node::Form(head, _), _) => {
                let position = *positions.entry(head).or_insert(column.heads.len());
                if position == column.heads.len() {
                    column.heads.push((head, SmallVec::new()));
                }
                column.heads[position].1.push(column.rows.len());
            }
        }
        column.rows.push(row);
    }

    /// The rows for the values that have none of the column's heads, without that column.
    pub fn default(&mut self, column: &Column) -> Vec<Row> {
        self.spend(column.wildcards.len());
        column
            .wildcards
            .iter()
            .map(|&position| self.pop(column.rows[position]).1)
            .collect()
    }

    /// The rows for the values with one of the heads, whose parts replace the column. With
    /// `is_partial`, so are the rows that ask for that head.
    pub fn specialised(&mut self, column: &Column, index: usize, is_partial: bool) -> Vec<Row> {
        let (head, own) = &column.heads[index];
        let mut positions = SmallVec::<[usize; 8]>::from_slice(own);
        positions.extend_from_slice(&column.wildcards);
        positions.sort_unstable();
        self.spend(positions.len());
        let arity = self.patterns.arity(*head);
        let specialise = |position: usize| match self.pop(column.rows[position]) {
            (Node::Form(_, parts), mut row) => {
                row.is_partial |= is_partial;
                parts.iter().rfold(row, |row, &part| self.push(row, part))
            }
            (_, row) => (0..arity).fold(row, |row, _| self.push(row, Pattern::ANY)),
        };
        positions.into_iter().map(specialise).collect()
    }
}

impl Column {
    /// The one family of its heads. Where cases refine the type, as with a GADT, there may be several.
    pub fn family(&self) -> Option<Family> {
        let (first, _) = self.heads.first()?;
        self.heads
            .iter()
            .all(|(head, _)| head.family() == first.family())
            .then_some(first.family())
    }

    /// Whether it has every member that its family lists.
    pub fn has_all(&self, patterns: &Patterns) -> bool {
        self.family()
            .is_some_and(|family| patterns.arities(family).len() == self.heads.len())
    }
}
