//! What the values of a data type hold, from which the table of constructors finds its variance.

use sigla_abbrev::{Ctor, Definition, Shape, Type, Variance};

use crate::store::{Field, Repr, Store, TypeDecl};

/// The payloads or fields of a data type, each with the variance of its position.
pub(super) fn components(store: &Store, decl: &TypeDecl) -> Vec<(Type, Variance)> {
    let types = &store.types;
    let payloads = decl
        .constructors()
        .iter()
        .flat_map(|constructor| match constructor.result {
            Some(_) => store.indexed_parts(constructor),
            None => Vec::from_iter(
                constructor
                    .payload
                    .map(|payload| (payload, Variance::Covariant)),
            ),
        });
    // A field's own quantifiers have no part in the variance of its record.
    let unquantified = |field: &Field| {
        let arity = types.args(decl.shape).len();
        types.rewrite(field.ty, &mut |part| match types.shape(part) {
            Shape::Param(index) if index >= arity => Some(types.var(0, types.sort(part))),
            _ => (types.params_needed(part) <= arity).then_some(part),
        })
    };
    let fields = decl.fields().iter().map(|field| {
        if field.mutable {
            mutable(store, unquantified(field))
        } else {
            (unquantified(field), Variance::Covariant)
        }
    });
    payloads.chain(fields).collect()
}

/// What is mutable varies as the elements of an array do.
pub(crate) fn mutable(store: &Store, ty: Type) -> (Type, Variance) {
    (
        store.apply(store.predefined.array, &[ty]),
        Variance::Covariant,
    )
}

/// A private type, and the variables of a pattern, vary at least as the written parameters are
/// declared to.
pub(in crate::judgements) fn definition(
    store: &Store,
    ctor: Ctor,
    decl: &TypeDecl,
) -> Option<Definition> {
    let types = &store.types;
    if decl.is_abbreviation() {
        return decl.manifest.map(Definition::Abbreviation);
    }
    let is_data = matches!(decl.repr, Repr::Variant(_) | Repr::Record(_));
    if !is_data && types.patterns(ctor).is_none() {
        return None;
    }
    let is_indexed = decl.constructors().iter().any(|each| each.result.is_some());
    let mut parts = components(store, decl);
    for (&pattern, param) in types.args(decl.shape).iter().zip(decl.params.iter()) {
        match types.shape(pattern) {
            Shape::Apply(..) if param.variance == Variance::Invariant => {
                parts.push(mutable(store, pattern))
            }
            Shape::Param(_) if is_data && !decl.private && !is_indexed => {}
            _ => parts.push((pattern, param.variance)),
        }
    }
    Some(Definition::Data(parts))
}
