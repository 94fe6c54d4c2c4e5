//! Private row types. ``type t = private [> `A ]`` is an abbreviation whose tail is an abstract type
//! with no name. Where another type implements `t`, that tail stands for the rest of it.

use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Shape, Type};

use super::Store;
use super::entities::{Link, TypeDecl};

impl TypeDecl {
    pub fn private_row(&self) -> Option<Ctor> {
        match self.link {
            Link::HasRow(row) => Some(row),
            _ => None,
        }
    }
}

impl Store<'_> {
    /// The private row type that has this tail, at the same arguments.
    pub fn row_owner(&self, tail: Type) -> Option<Type> {
        let Shape::Apply(ctor, args) = self.types.shape(tail) else {
            return None;
        };
        let Link::Row(owner) = self.decl(ctor)?.link else {
            return None;
        };
        let general = self.general_shape(owner);
        let written = &self.types.args(self.types.generic(owner))
            [..self.types.arity(owner).checked_sub(args.len())?];
        Some(self.types.substitute(general, &[written, args].concat()))
    }

    /// What the tail `row` stands for, if `actual` takes the place of its private row type.
    pub fn row_in(&self, row: Ctor, actual: Ctor) -> Ctor {
        if let Some(&known) = self.rows.borrow().get(&(row, actual)) {
            return known;
        }
        let types = &self.types;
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
        self.rows.borrow_mut().insert((row, actual), found);
        found
    }

    fn remainder(&self, row: Ctor, actual: Ctor) -> Option<Type> {
        let types = &self.types;
        let params = types.args(types.generic(row));
        let wanted = self.row_owner(types.generic(row))?;
        let actual = types.apply(actual, types.args(wanted)).ok()?;
        if types.params_needed(actual) > params.len() {
            return None;
        }
        if let Some((listed, mut own)) = self.methods(wanted).zip(self.methods(actual)) {
            own.known
                .retain(|&(label, _)| listed.known.iter().all(|&(other, _)| other != label));
            return Some(self.row(own.known, own.tail));
        }
        let (listed, own) = self.tags(wanted).zip(self.tags(actual))?;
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
            _ => types.args(self.variant_type(own)).first().copied(),
        }
    }

    /// Whether a type is within the bounds of a private row type, whose manifest has `row` as its tail.
    pub fn fits_row(&self, actual: Type, manifest: Type, row: Ctor) -> bool {
        let types = &self.types;
        let count = types
            .params_needed(actual)
            .max(types.params_needed(manifest));
        let unknown = types.sorted_param(count, types.result_sort(row));
        let open = match (
            self.methods(manifest),
            types.shape(types.expand_head(manifest)),
        ) {
            (_, Shape::Apply(top, &[inner]))
                if let Shape::Apply(layer, [fields @ .., _]) = types.shape(inner) =>
            {
                self.apply(top, &[self.apply(layer, &[fields, &[unknown]].concat())])
            }
            (Some(_), _) => self.object_type(Vec::new(), unknown),
            _ => return false,
        };
        let mut params = types.params_in(actual);
        params.extend(types.params_in(manifest));
        params.push(self.predefined.unit);
        let with_params = |ty: Type| {
            let parts = params
                .iter()
                .filter(|&&param| types.sort(param) == sigla_abbrev::Sort::TYPE);
            let parts: Vec<Type> = parts.copied().chain([ty]).collect();
            self.apply(self.tuple(parts.len()), &parts)
        };
        self.is_instance(with_params(actual), with_params(open))
    }
}
