//! Hands finished declarations to the table of constructors, and checks what they claim.

use hashbrown::HashSet;
use sigla_abbrev::{
    Class, Ctor, Cycles, Declaration, Definition, Error, Level, Shape, Type, Variance,
};

use super::Store;
use super::declarations::{Immediacy, Param};
use super::entities::{Field, Link, Repr, TypeDecl};

impl TypeDecl {
    /// Whether it is only a name, perhaps for another type, with no attribute and no mark on a
    /// parameter.
    pub fn claims_nothing(&self) -> bool {
        let is_unmarked = |param: &Param| param.variance == Variance::Invariant && !param.injective;
        matches!((&self.repr, &self.link), (Repr::Abstract, Link::None))
            && !self.private
            && !self.layout.is_unboxed
            && self.layout.immediacy == Immediacy::Unknown
            && self.params.iter().all(is_unmarked)
    }
}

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

    /// `knots` are the anonymous abbreviations on the group's cycles.
    pub fn install(
        &self,
        group: Vec<(Ctor, TypeDecl)>,
        knots: Vec<(Ctor, Definition)>,
    ) -> Result<(), Error> {
        self.install_with(group, knots, |_| Vec::new())
    }

    /// As in OCaml, a copy of a data type keeps its variances, whatever has been put into it.
    pub(super) fn install_copies(
        &self,
        group: Vec<(Ctor, TypeDecl)>,
        knots: Vec<(Ctor, Definition)>,
    ) -> Result<(), Error> {
        if let Some(batch) = &mut *self.batch.borrow_mut() {
            for (ctor, decl) in &group {
                self.set_decl(*ctor, decl.clone());
            }
            batch.group.extend(group);
            batch.knots.extend(knots);
            return Ok(());
        }
        let types = &self.types;
        self.install_with(group, knots, |ctor| {
            let params = types.args(types.generic(ctor)).iter().copied();
            params
                .zip(types.usages(ctor).map(|usage| usage.variance()))
                .collect()
        })
    }

    /// A data type varies as if it also held what `more` gives for it.
    fn install_with(
        &self,
        group: Vec<(Ctor, TypeDecl)>,
        knots: Vec<(Ctor, Definition)>,
        more: impl Fn(Ctor) -> Vec<(Type, Variance)>,
    ) -> Result<(), Error> {
        let mut definitions: Vec<_> = group
            .iter()
            .filter_map(|(ctor, decl)| Some((*ctor, definition(self, *ctor, decl)?)))
            .chain(knots)
            .collect();
        for (ctor, definition) in &mut definitions {
            if let Definition::Data(parts) = definition {
                parts.extend(more(*ctor));
            }
        }
        // A re-exported constructor's inline record is the original's, under the same fields.
        for (_, decl) in group.iter().filter(|(_, decl)| decl.is_abbreviation()) {
            for constructor in decl
                .constructors()
                .iter()
                .filter(|constructor| constructor.inline.is_some())
            {
                let original = self
                    .original(decl)
                    .and_then(|original| original.constructor(constructor.name)?.inline);
                let own = definitions
                    .iter_mut()
                    .find(|(ctor, _)| Some(*ctor) == constructor.inline);
                if let (Some((_, definition)), Some(original)) = (own, original) {
                    let args = self.types.args(constructor.payload.unwrap_or(decl.shape));
                    *definition = Definition::Abbreviation(self.apply(original, args));
                }
            }
        }
        let outcome = self
            .types
            .define(&definitions, self.cycles)
            .and_then(|()| self.check_universals(&definitions));
        for (ctor, decl) in group {
            self.set_decl(ctor, decl);
        }
        outcome
    }

    /// To the table a method's variable is a constant, and so may be an argument of a recursive use.
    fn check_universals(&self, definitions: &[(Ctor, Definition)]) -> Result<(), Error> {
        let types = &self.types;
        let holds_universal = |&arg: &Type| {
            let mut found = false;
            types.walk(arg, |part| {
                found |= self.is_universal(part);
                !found
            });
            found
        };
        for &(ctor, ref definition) in definitions {
            let (&Definition::Abbreviation(body), true) = (definition, types.is_recursive(ctor))
            else {
                continue;
            };
            let mut is_irregular = false;
            types.walk(body, |part| {
                if let Shape::Apply(inner, args) = types.shape(part)
                    && types.is_recursive(inner)
                {
                    is_irregular |= args.iter().any(holds_universal) && self.leads_to(inner, ctor);
                }
                !is_irregular
            });
            if is_irregular {
                return Err(Error::Irregular(vec![ctor]));
            }
        }
        Ok(())
    }

    /// Whether expanding one abbreviation can meet another.
    fn leads_to(&self, first: Ctor, target: Ctor) -> bool {
        let mut seen = HashSet::<Ctor>::from_iter([first]);
        let mut pending = Vec::from_iter(self.types.body(first));
        while let Some(body) = pending.pop() {
            self.types.walk(body, |part| {
                if let Shape::Apply(inner, _) = self.types.shape(part)
                    && self.types.is_recursive(inner)
                    && seen.insert(inner)
                {
                    pending.extend(self.types.body(inner));
                }
                true
            });
        }
        seen.contains(&target)
    }

    /// The declaration that a manifest names, if it passes on the parameters unchanged.
    fn original(&self, decl: &TypeDecl) -> Option<&TypeDecl> {
        let Shape::Apply(ctor, args) = self.types.shape(decl.manifest?) else {
            return None;
        };
        let own = self.types.args(decl.shape);
        let same = args == own
            || args.len() == own.len()
                && args
                    .iter()
                    .zip(own)
                    .all(|(&one, &other)| self.equivalent(one, other));
        if same { self.decl(ctor) } else { None }
    }

    /// Whether a private abbreviation would be cyclic if it were public.
    fn contains_itself(&self, ctor: Ctor, decl: &TypeDecl) -> bool {
        let types = &self.types;
        let mut pending = Vec::from_iter(decl.manifest);
        let mut seen = HashSet::new();
        while let Some(ty) = pending.pop() {
            let Shape::Apply(inner, args) = types.shape(ty) else {
                continue;
            };
            if inner == ctor {
                return true;
            }
            if !seen.insert(ty) {
                continue;
            }
            // Only the types of its own group can lead back to it.
            if types.scope(inner) == types.scope(ctor) && !self.is_foreign(inner) {
                pending.extend(self.decl(inner).and_then(|decl| decl.manifest));
            }
            for (index, &arg) in args.iter().enumerate() {
                let is_top = types.class(inner) == Class::Degenerate(index);
                if is_top
                    || self.cycles == Cycles::Guarded && types.usage(inner, index).is_unguarded()
                {
                    pending.push(arg);
                }
            }
        }
        false
    }

    pub fn check_claims(&self, ctor: Ctor, decl: &TypeDecl) -> Result<(), String> {
        let name = || self.text(decl.name);
        self.check_variances(ctor, decl)?;
        decl.constructors()
            .iter()
            .try_for_each(|each| self.check_determined(each))?;
        if decl.manifest.is_some() && !matches!(decl.repr, Repr::Abstract) {
            let original = self
                .original(decl)
                .ok_or("it must name a type with exactly the same parameters".to_string());
            let outcome = original
                .and_then(|original| self.same_representation(original, decl, &mut |ty| ty));
            outcome.map_err(|reason| {
                format!(
                    "`{}` does not repeat the type that it equals: {reason}",
                    name()
                )
            })?;
        }
        match decl.repr {
            _ if decl.layout.is_unboxed && self.only_component(decl).is_none() => Err(format!(
                "`{}` cannot be unboxed: it must hold exactly one immutable value",
                name()
            )),
            _ if !self.is_separable(decl) => Err(format!(
                "`{}` cannot be unboxed: some of its values could be floats, and others not",
                name()
            )),
            _ if decl.layout.immediacy > Immediacy::Unknown
                && decl.layout.immediacy > self.immediacy(decl.shape) =>
            {
                Err(format!("`{}` is not an immediate type", name()))
            }
            Repr::Abstract if decl.private && self.contains_itself(ctor, decl) => Err(format!(
                "the private abbreviation `{}` contains itself",
                name()
            )),
            Repr::Abstract if decl.private && decl.manifest.is_none() => {
                Err("an abstract type cannot be private".into())
            }
            _ => Ok(()),
        }
    }
}

/// A private type, and the variables of a pattern, vary at least as the written parameters are
/// declared to.
fn definition(store: &Store, ctor: Ctor, decl: &TypeDecl) -> Option<Definition> {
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

/// What is mutable varies as the elements of an array do.
fn mutable(store: &Store, ty: Type) -> (Type, Variance) {
    (
        store.apply(store.predefined.array, &[ty]),
        Variance::Covariant,
    )
}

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
    let fields = decl.fields().iter().map(|field| match field.mutable {
        true => mutable(store, unquantified(field)),
        false => (unquantified(field), Variance::Covariant),
    });
    payloads.chain(fields).collect()
}
