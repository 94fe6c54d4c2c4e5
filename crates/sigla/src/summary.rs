//! How much of a dune project was checked, and why not more.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::unknown::{Reason, Why, listed};

/// The files of a dune project, by how much of each was checked.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The files in which nothing was unknown.
    pub whole: usize,
    /// Those in which something was. The rest of each was checked.
    pub in_part: usize,
    /// Those that were not checked at all.
    pub unchecked: usize,
    /// Each reason for the last two, once.
    pub gaps: Vec<Gap>,
}

/// One reason why files were not checked whole.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// What was unknown, for people.
    pub reason: String,
    /// The libraries, modules or `dune` files that it is about, in order.
    pub names: Vec<String>,
    /// How many files it has touched.
    pub files: usize,
    /// The command that would cure it, if there is one.
    pub cure: Option<String>,
}

/// A summary so far.
#[derive(Default)]
pub(crate) struct Tally {
    summary: Summary,
    gaps: BTreeMap<Why, (usize, BTreeSet<String>)>,
}

impl Tally {
    pub fn add_file(&mut self, is_checked: bool, reasons: &[Reason]) {
        let count = match (is_checked, reasons) {
            (false, _) => &mut self.summary.unchecked,
            (true, []) => &mut self.summary.whole,
            (true, _) => &mut self.summary.in_part,
        };
        *count += 1;
        let mut counted = BTreeSet::new();
        for reason in reasons {
            let (files, names) = self.gaps.entry(reason.why).or_default();
            *files += usize::from(counted.insert(reason.why));
            names.extend(reason.names.iter().cloned());
        }
    }

    pub fn finish(mut self, preprocesses: bool) -> Summary {
        for (why, (files, names)) in self.gaps {
            let names = Vec::from_iter(names);
            self.summary.gaps.push(Gap {
                reason: why.phrase().into(),
                cure: why.cure(&names, preprocesses),
                names,
                files,
            });
        }
        self.summary
    }
}

fn files(count: usize) -> String {
    format!("{count} file{}", if count == 1 { "" } else { "s" })
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} checked whole", files(self.whole))?;
        if self.in_part + self.unchecked > 0 {
            write!(
                out,
                ", {} in part, {} not at all",
                self.in_part, self.unchecked
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", files(self.files), self.reason)?;
        if !self.names.is_empty() {
            write!(out, " ({})", listed(&self.names))?;
        }
        Ok(())
    }
}
