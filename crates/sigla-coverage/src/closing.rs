//! Which open families a match needs to be closed, for a language that infers its unions.

use hashbrown::HashMap;

use crate::rows::{Column, Matrix, Row};
use crate::{Family, Pattern, Patterns, deep};

struct Closing<'p> {
    matrix: Matrix<'p>,
    /// For each family that may be closed, whether it has been.
    is_closed: HashMap<Family, bool>,
    still_open: usize,
}

impl Patterns {
    /// Those of some open families that must have no further member, since somewhere a value of
    /// one would match none of the patterns. That is how OCaml tells whether a match closes a
    /// polymorphic variant. Past the bound on work, the families that are left stay open.
    pub fn closed_by(&self, patterns: &[Pattern], families: &[Family]) -> Vec<Family> {
        let is_closed: HashMap<Family, bool> =
            families.iter().map(|&family| (family, false)).collect();
        let mut closing = Closing {
            matrix: Matrix::new(self),
            still_open: is_closed.len(),
            is_closed,
        };
        let rows: Vec<Row> = patterns
            .iter()
            .map(|&pattern| closing.matrix.row(0, pattern, false))
            .collect();
        closing.close(&rows);
        families
            .iter()
            .copied()
            .filter(|family| closing.is_closed[family])
            .collect()
    }
}

impl Closing<'_> {
    /// Whether the column has every form, if all that may be closed were.
    fn is_full(&self, column: &Column) -> bool {
        let patterns = self.matrix.patterns;
        let may_be_complete =
            |family| patterns.is_complete(family) || self.is_closed.contains_key(&family);
        column.has_all(patterns) && column.family().is_some_and(may_be_complete)
    }

    fn close(&mut self, rows: &[Row]) {
        if self.matrix.is_exhausted()
            || rows.iter().all(|row| row.tests == 0)
            || self.still_open == 0
        {
            return;
        }
        let column = self.matrix.first_column(rows);
        let default = self.matrix.default(&column);
        if column.heads.is_empty() {
            return deep(|| self.close(&default));
        }
        let Some(family) = column.family() else {
            return;
        };
        let is_partial = !self.is_full(&column);
        for index in 0..column.heads.len() {
            let rows = self.matrix.specialised(&column, index, is_partial);
            deep(|| self.close(&rows));
        }
        if self.is_closed.get(&family) == Some(&false) && !self.covers(&default) {
            self.is_closed.insert(family, true);
            self.still_open -= 1;
        }
    }

    fn covers(&mut self, rows: &[Row]) -> bool {
        if self.matrix.is_exhausted() || rows.iter().any(|row| row.tests == 0 && !row.is_partial) {
            return true;
        }
        if rows.iter().all(|row| row.is_partial) {
            return false;
        }
        let column = self.matrix.first_column(rows);
        if !self.is_full(&column) {
            let default = self.matrix.default(&column);
            return !column.heads.is_empty() && column.family().is_none()
                || deep(|| self.covers(&default));
        }
        (0..column.heads.len()).all(|index| {
            let rows = self.matrix.specialised(&column, index, false);
            deep(|| self.covers(&rows))
        })
    }
}
