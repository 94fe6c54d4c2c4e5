//! The type that `as` may give a value, which can be wider than the type that it was matched at.

use hashbrown::{HashMap, HashSet};

use super::patterns::Bound;
use crate::check::Checker;
use crate::error::Outcome;
use crate::{Con, Name, Pattern, PatternKind, Ty, deep};

#[derive(Default)]
pub struct Widenings {
    /// The patterns whose values of the first type are known to have the second.
    known: HashSet<(Pattern, Ty, Ty)>,
    /// For a pattern with `as`, the first within it that has none.
    aliased: HashMap<Pattern, Pattern>,
}

impl Checker<'_> {
    /// The pattern under any number of `as`. Each chain of them is followed once.
    fn without_aliases(&mut self, pattern: Pattern) -> Pattern {
        let PatternKind::Alias(inner, ..) = *self.program.pattern(pattern) else {
            return pattern;
        };
        if let Some(&known) = self.widenings.aliased.get(&pattern) {
            return known;
        }
        let found = deep(|| self.without_aliases(inner));
        self.widenings.aliased.insert(pattern, found);
        found
    }

    /// What an alternative has assumed has been dropped, and is needed again.
    fn alternative_also_has(&mut self, alternative: Pattern, from: Ty, to: Ty) -> Outcome<()> {
        let moment = self.moment();
        if self.types.has_packages {
            self.pattern(alternative, from, &mut Bound::new())?;
        }
        if !self.assumptions.is_absurd {
            self.also_has(alternative, from, to)?;
        }
        self.return_to(moment);
        Ok(())
    }

    /// Every value of type `from` that the pattern matches also has the type `to`, as `None` has
    /// every option type.
    pub fn also_has(&mut self, pattern: Pattern, from: Ty, to: Ty) -> Outcome<()> {
        use PatternKind::*;
        // A failure ends the whole check, so it does no harm to note this before it is proved.
        if from == to || !self.widenings.known.insert((pattern, from, to)) {
            return Ok(());
        }
        deep(|| match self.program.pattern(pattern) {
            Alias(..) => {
                let inner = self.without_aliases(pattern);
                self.also_has(inner, from, to)
            }
            Or(alternatives) => alternatives
                .iter()
                .try_for_each(|&alternative| self.alternative_also_has(alternative, from, to)),
            Unpack(vars, inner) if !self.is_same(from, to)? => {
                let (from, to) = self.repacked(from, vars, to)?;
                self.also_has(*inner, from, to)
            }
            Tuple(parts) => self.tuple_also_has(parts, from, to),
            List(parts) => {
                let from = self.args_of(from, Con::LIST)?[0];
                let to = self.args_of(to, Con::LIST)?[0];
                parts
                    .iter()
                    .try_for_each(|&part| self.also_has(part, from, to))
            }
            &Construct(name, argument)
                if self.instance(from)?.layout == self.instance(to)?.layout =>
            {
                match (argument, self.payload(from, name)?, self.payload(to, name)?) {
                    (Some(argument), Some(from), Some(to)) => self.also_has(argument, from, to),
                    _ => Ok(()),
                }
            }
            &Tag(name, payload) if !self.is_same(from, to)? => {
                match payload.zip(self.present_payload(to, name, payload.is_some())?) {
                    Some(((from, inner), to)) => self.also_has(inner, from, to),
                    None => Ok(()),
                }
            }
            Record(fields) => self.record_also_has(fields, from, to),
            _ => self.same(to, from),
        })
    }

    fn tuple_also_has(&mut self, parts: &[Pattern], from: Ty, to: Ty) -> Outcome<()> {
        let from = self.components(from, parts.len())?;
        let to = self.components(to, parts.len())?;
        for (index, &part) in parts.iter().enumerate() {
            self.also_has(part, from[index], to[index])?;
        }
        Ok(())
    }

    fn record_also_has(&mut self, fields: &[(Name, Pattern)], from: Ty, to: Ty) -> Outcome<()> {
        for &(name, part) in fields {
            let old = self.field(from, name)?;
            let new = self.field(to, name)?;
            if old.mutable {
                self.same(new.ty, old.ty)?;
            } else {
                self.also_has(part, old.ty, new.ty)?;
            }
        }
        self.keeps_other_fields(Some(from), to, fields.iter().map(|&(name, _)| name))
    }
}
