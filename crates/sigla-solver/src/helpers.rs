//! Decomposing two uses of a constrained type, whose hidden arguments are the variables of its
//! patterns.
//!
//! Such a variable may be the tail of a row, as in ``'a box constraint 'a = [< `A | `B ]``. Only the
//! row states a tail's bounds. So where one use has a constant for it and the other has a row, the
//! constant is put back into its pattern's row before the two meet.

use std::rc::Rc;

use sigla_abbrev::{Ctor, Level, Shape, Type};
use sigla_constraint::Node;

use crate::graph::{Nodes, Term, Unifier};

impl Unifier {
    #[cold]
    pub(crate) fn decompose_helper(&mut self, ctor: Ctor, [left, right]: [Term; 2], level: Level) {
        let (left, right) = (self.args(left, level), self.args(right, level));
        let types = Rc::clone(&self.types);
        let usages = types.usages(ctor).enumerate().rev();
        for (index, _) in usages.filter(|(_, usage)| !usage.is_phantom()) {
            let (mut one, mut other) = (left[index], right[index]);
            match [one, other].map(|node| self.own_head(node).map(|head| self.is_provisional(head)))
            {
                [Some(false), Some(true)] => {
                    one = self.within_row(ctor, &left, index, level).unwrap_or(one)
                }
                [Some(true), Some(false)] => {
                    other = self.within_row(ctor, &right, index, level).unwrap_or(other)
                }
                _ => {}
            }
            self.equations.push((one, other));
        }
    }

    /// The row of the patterns that has this argument for its tail, if that is a constant.
    fn within_row(&mut self, ctor: Ctor, args: &Nodes, index: usize, level: Level) -> Option<Node> {
        let head = self.own_head(args[index])?;
        if self.theory_for(head, head).is_some() {
            return None;
        }
        let written = self.types.written_arity(ctor);
        let row = self.row_around(ctor, index.checked_sub(written)?)?;
        let mut hidden = Vec::from_iter(args[written..].iter().copied().map(Some));
        self.copy_template(row, &mut hidden, level).ok()
    }

    fn row_around(&self, ctor: Ctor, variable: usize) -> Option<Type> {
        let types = &self.types;
        let (patterns, _) = types.patterns(ctor)?;
        let mut found = None;
        for &pattern in patterns {
            types.walk(pattern, |part| {
                if let Shape::Apply(head, &[.., tail]) = types.shape(part)
                    && matches!(types.shape(tail), Shape::Param(own) if own == variable)
                    && self.is_provisional(head)
                {
                    found = Some(part);
                }
                found.is_none()
            });
        }
        found
    }
}
