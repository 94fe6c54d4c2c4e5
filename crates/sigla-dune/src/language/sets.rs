//! Ordered sets, such as `(:standard \ main)`, and predicates on the names of files.

use hashbrown::HashSet;

use super::syntax::{Sexp, parse};
use super::template::{expand, expand_one};
use super::{Environment, Evaluated, Failure, malformed};

fn is_backslash(item: &Sexp) -> bool {
    item.atom() == Some("\\")
}

/// How to evaluate an ordered set.
#[derive(Clone, Copy)]
pub(crate) struct OrderedSet<'o> {
    pub environment: &'o dyn Environment,
    /// What `:standard` stands for.
    pub standard: &'o [String],
    /// Gives elements that mean the same thing one spelling.
    pub spell: fn(String) -> String,
}

impl OrderedSet<'_> {
    pub fn evaluate(self, items: &[Sexp]) -> Evaluated<Vec<String>> {
        match self.evaluate_known(items)? {
            (elements, true) => Ok(elements),
            (_, false) => Err(Failure::Undecided),
        }
    }

    /// Leaves out the elements that are undecided, and says whether there were none.
    pub fn evaluate_known(self, items: &[Sexp]) -> Evaluated<(Vec<String>, bool)> {
        let mut is_whole = true;
        let elements = self.difference(items, true, &mut is_whole)?;
        Ok((elements, is_whole))
    }

    /// `a \ b \ c` is `a \ (b \ c)`.
    fn difference(
        self,
        items: &[Sexp],
        may_include: bool,
        is_whole: &mut bool,
    ) -> Evaluated<Vec<String>> {
        let mut result = Vec::new();
        for operand in items.rsplit(is_backslash) {
            let removed: HashSet<String> = result.drain(..).collect();
            for item in operand {
                match self.element(item, may_include, is_whole) {
                    Err(Failure::Undecided) => *is_whole = false,
                    elements => result.extend(elements?),
                }
            }
            result.retain(|element| !removed.contains(element));
        }
        Ok(result)
    }

    fn element(
        self,
        item: &Sexp,
        may_include: bool,
        is_whole: &mut bool,
    ) -> Evaluated<Vec<String>> {
        match (item.atom(), item.call(), item.list()) {
            (Some(":standard"), ..) => Ok(self.standard.to_vec()),
            (Some(other), ..) if other.starts_with(':') => {
                malformed(item, format!("`{other}` is not defined; `:standard` is"))
            }
            (_, Some((":include", [file])), _) if may_include => self.included(file, is_whole),
            (.., Some(inner)) => self.difference(inner, may_include, is_whole),
            _ => {
                let words = expand(item, self.environment)?;
                Ok(words.into_iter().map(self.spell).collect())
            }
        }
    }

    fn included(self, file: &Sexp, is_whole: &mut bool) -> Evaluated<Vec<String>> {
        let path = expand_one(file, self.environment)?;
        let text = self.environment.contents(&path).ok_or(Failure::Undecided)?;
        let (items, fault) = parse(&text);
        match self.difference(&items, false, is_whole) {
            Ok(elements) if fault.is_none() => Ok(elements),
            _ => malformed(file, "this file does not hold an ordered set"),
        }
    }
}

/// Whether a name satisfies a predicate such as `:standard \ test*`. `is_standard` says whether it
/// satisfies `:standard`.
pub(crate) fn satisfies(name: &str, is_standard: bool, predicate: &[Sexp]) -> bool {
    let holds = |item: &Sexp| match (item.text(), item.call(), item.list()) {
        (Some(":standard"), ..) => is_standard,
        (Some(glob), ..) => matches_glob(name, glob),
        (_, Some(("not", inner)), _) => !satisfies(name, is_standard, inner),
        (_, Some(("or", inner)), _) => satisfies(name, is_standard, inner),
        (_, Some(("and", inner)), _) => {
            let mut each = inner.chunks(1);
            each.all(|one| satisfies(name, is_standard, one))
        }
        (.., inner) => satisfies(name, is_standard, inner.unwrap_or_default()),
    };
    let operands = predicate.rsplit(is_backslash);
    operands.fold(false, |is_removed, operand| {
        !is_removed && operand.iter().any(holds)
    })
}

/// A `*` that comes first matches no hidden file.
pub(crate) fn matches_glob(name: &str, glob: &str) -> bool {
    if name.starts_with('.') && glob.starts_with('*') && !glob.starts_with("**") {
        return false;
    }
    match glob.strip_prefix('!') {
        Some(rest) => name
            .strip_prefix('!')
            .is_some_and(|name| fast_glob::glob_match(rest, name)),
        None => fast_glob::glob_match(glob, name),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::Example;
    use crate::language::syntax::phrases;

    #[test]
    fn ordered_sets() {
        let standard = ["a", "b", "c"].map(String::from);
        let set = OrderedSet {
            environment: &Example,
            standard: &standard,
            spell: |element| element.to_lowercase(),
        };
        for (text, elements) in [
            ("", ""),
            (":standard d", "a b c d"),
            (r":standard \ B c", "a"),
            (r"(:standard \ a) (d \ e)", "b c d"),
            (r":standard \ (a b) \ b", "b c"),
            (r":standard \ %{two}", "c"),
            ("(:include more) z", "x y z"),
        ] {
            assert_eq!(set.evaluate(&phrases(text)).unwrap().join(" "), elements);
        }
        let absent = set.evaluate(&phrases("(:include absent)"));
        assert_eq!(absent, Err(Failure::Undecided));
        let misspelt = set.evaluate(&phrases(":standart"));
        assert!(matches!(misspelt, Err(Failure::Malformed(_))));
    }

    #[test]
    fn predicates() {
        for (text, name, holds) in [
            (r":standard \ test* foo", "tests", false),
            (r":standard \ test* foo", "src", true),
            ("*", ".git", false),
            ("**", ".git", true),
            ("{a,b}[!0-9]?", "bx1", true),
            ("(and s* (not src))", "src", false),
            ("(or a (b c))", "c", true),
        ] {
            assert_eq!(satisfies(name, true, &phrases(text)), holds, "{text}");
        }
    }
}
