//! The parameters of declared types. A constrained one has hidden parameters after the written ones:
//! the variables of its patterns.

use sigla_abbrev::{Ctor, Declaration, Level, Type};

use crate::store::Store;

impl Store<'_> {
    /// A new primitive constructor with the parameters of `model`, and its variances.
    pub fn declare_copy(&self, model: Ctor, name: &str, scope: Level) -> Ctor {
        let types = &self.types;
        let written = self.types.written_arity(model);
        let declaration = Declaration::sorted(
            name,
            types.param_sorts(model).take(written),
            types.result_sort(model),
        )
        .helper(types.param_sorts(model).skip(written))
        .scope(scope);
        types.declare(declaration.variances(types.usages(model).map(|usage| usage.variance())))
    }

    /// The constructor applied to its patterns, over its hidden parameters.
    pub fn general_shape(&self, ctor: Ctor) -> Type {
        let generic = self.types.generic(ctor);
        let Some((patterns, _)) = self.types.patterns(ctor) else {
            return generic;
        };
        let hidden = &self.types.args(generic)[patterns.len()..];
        let written = patterns
            .iter()
            .map(|&pattern| self.types.substitute(pattern, hidden));
        self.apply(
            ctor,
            &written.chain(hidden.iter().copied()).collect::<Vec<_>>(),
        )
    }
}
