//! Whether a type implements a private row type.

use sigla_abbrev::{Ctor, Shape, Type};

use super::Judge;

impl Judge<'_> {
    /// Whether a type is within the bounds of a private row type, whose manifest has `row` as its tail.
    pub fn fits_row(&self, actual: Type, manifest: Type, row: Ctor) -> bool {
        let types = &self.store.types;
        let count = types
            .params_needed(actual)
            .max(types.params_needed(manifest));
        let unknown = types.sorted_param(count, types.result_sort(row));
        let open = match (
            self.store.methods(manifest),
            types.shape(types.expand_head(manifest)),
        ) {
            (_, Shape::Apply(top, &[inner]))
                if let Shape::Apply(layer, [fields @ .., _]) = types.shape(inner) =>
            {
                self.store.apply(
                    top,
                    &[self.store.apply(layer, &[fields, &[unknown]].concat())],
                )
            }
            (Some(_), _) => self.store.object_type(Vec::new(), unknown),
            _ => return false,
        };
        let mut params = types.params_in(actual);
        params.extend(types.params_in(manifest));
        params.push(self.store.predefined.unit);
        let with_params = |ty: Type| {
            let parts = params
                .iter()
                .filter(|&&param| types.sort(param) == sigla_abbrev::Sort::TYPE);
            let parts: Vec<Type> = parts.copied().chain([ty]).collect();
            self.store.apply(self.store.tuple(parts.len()), &parts)
        };
        self.is_instance(with_params(actual), with_params(open))
    }
}
