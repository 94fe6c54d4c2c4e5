//! What the tail of a private row type becomes, where another type implements it.

use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Shape, Type};

use super::Copier;

impl Copier<'_> {
    /// What the tail `row` stands for, if `actual` takes the place of its private row type.
    pub fn row_in(&self, row: Ctor, actual: Ctor) -> Ctor {
        if let Some(&known) = self.state.rows.borrow().get(&(row, actual)) {
            return known;
        }
        let types = &self.store.types;
        let Some(body) = self.remainder(row, actual) else {
            return row;
        };
        let found = match types.shape(body) {
            Shape::Apply(other, _)
                if body == types.generic(other) && types.arity(other) == types.arity(row) =>
            {
                other
            }
            _ => {
                let declaration =
                    Declaration::sorted("row", types.param_sorts(row), types.result_sort(row));
                let ctor = types.declare(declaration.anonymous().scope(types.scope(actual)));
                if types
                    .define(&[(ctor, Definition::Abbreviation(body))], Cycles::All)
                    .is_err()
                {
                    return row;
                }
                ctor
            }
        };
        self.state.rows.borrow_mut().insert((row, actual), found);
        found
    }

    fn remainder(&self, row: Ctor, actual: Ctor) -> Option<Type> {
        let types = &self.store.types;
        let params = types.args(types.generic(row));
        let wanted = self.store.row_owner(types.generic(row))?;
        let actual = types.apply(actual, types.args(wanted)).ok()?;
        if types.params_needed(actual) > params.len() {
            return None;
        }
        if let Some((listed, mut own)) = self.store.methods(wanted).zip(self.store.methods(actual))
        {
            own.known
                .retain(|&(label, _)| listed.known.iter().all(|&(other, _)| other != label));
            return Some(self.store.row(own.known, own.tail));
        }
        let (listed, own) = self.store.tags(wanted).zip(self.store.tags(actual))?;
        let summary = |tag: &sigla_solver::Tag<Type>| (tag.label, tag.is_present);
        match own.tail {
            Some(tail)
                if listed.is_closed == own.is_closed
                    && listed
                        .tags
                        .iter()
                        .map(summary)
                        .eq(own.tags.iter().map(summary)) =>
            {
                Some(tail)
            }
            _ => types.args(self.store.variant_type(own)).first().copied(),
        }
    }
}
