//! Hands finished declarations to the table of constructors, and checks what they claim.

use sigla_abbrev::{Ctor, Declaration, Definition, Error, Level, Shape, Type, Variance};

use super::Store;
use super::entities::*;

impl Store<'_> {
    /// A new primitive constructor with the parameters of `model`, and its variances.
    pub fn declare_copy(&self, model: Ctor, name: &str, scope: Level) -> Ctor {
        let types = &self.types;
        let written = self.types.written_arity(model);
        let declaration = Declaration::new(name, written)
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

    pub fn install(&self, group: Vec<(Ctor, TypeDecl)>) -> Result<(), Error> {
        let mut definitions: Vec<_> = group
            .iter()
            .filter_map(|(ctor, decl)| Some((*ctor, definition(&self.types, decl)?)))
            .collect();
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
                    *definition =
                        Definition::Abbreviation(self.apply(original, self.types.args(decl.shape)));
                }
            }
        }
        let outcome = self.types.define(&definitions, self.cycles);
        for (ctor, decl) in group {
            self.set_decl(ctor, decl);
        }
        outcome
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

    pub fn check_claims(&self, ctor: Ctor, decl: &TypeDecl) -> Result<(), String> {
        let name = || self.text(decl.name);
        let claims = if self.types.patterns(ctor).is_none() {
            &decl.params[..]
        } else {
            &[]
        };
        for (index, param) in claims.iter().enumerate() {
            let usage = self.types.usage(ctor, index);
            if !usage.variance().satisfies(param.variance) {
                let claim = format!("{:?}", param.variance);
                let found = format!("{:?}", usage.variance());
                return Err(format!(
                    "parameter {} of `{}` is declared {}, but is {}",
                    index + 1,
                    name(),
                    claim.to_lowercase(),
                    found.to_lowercase()
                ));
            }
            if param.injective && usage.is_phantom() && matches!(decl.repr, Repr::Abstract) {
                return Err(format!(
                    "parameter {} of `{}` is declared injective, but does not occur",
                    index + 1,
                    name()
                ));
            }
        }
        if decl.manifest.is_some() && !matches!(decl.repr, Repr::Abstract | Repr::Unsupported(..)) {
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
        let single = match (decl.constructors(), decl.fields()) {
            ([only], _) => {
                only.arity == 1
                    && only
                        .inline
                        .and_then(|inline| self.decl(inline))
                        .is_none_or(|record| matches!(record.fields(), [f] if !f.mutable))
            }
            (_, [only]) => !only.mutable,
            _ => false,
        };
        match decl.attribute {
            _ if matches!(decl.repr, Repr::Unsupported(..)) => Ok(()),
            Some("unboxed") if !single => Err(format!(
                "`{}` cannot be unboxed: it must hold exactly one immutable value",
                name()
            )),
            Some("immediate" | "immediate64") if !self.is_immediate(ctor) => {
                Err(format!("`{}` is not an immediate type", name()))
            }
            _ if decl.private && decl.manifest.is_none() && matches!(decl.repr, Repr::Abstract) => {
                Err("an abstract type cannot be private".into())
            }
            _ => Ok(()),
        }
    }

    /// Whether every value of the type is known to be an unboxed integer.
    pub fn is_immediate(&self, ctor: Ctor) -> bool {
        self.is_immediate_within(ctor, 256)
    }

    /// Private abbreviations may lead round in a circle, so only so many are followed.
    fn is_immediate_within(&self, ctor: Ctor, steps: u32) -> bool {
        if steps == 0 {
            return false;
        }
        let Some(decl) = self.decl(self.types.head(ctor)) else {
            return false;
        };
        match (
            &decl.repr,
            decl.manifest.map(|manifest| self.types.shape(manifest)),
        ) {
            (Repr::Variant(constructors), _) => {
                decl.attribute == Some("unboxed")
                    || constructors
                        .iter()
                        .all(|constructor| constructor.arity == 0)
            }
            (Repr::Abstract, Some(Shape::Apply(inner, _))) => {
                self.is_immediate_within(inner, steps - 1)
            }
            (Repr::Abstract, None) => {
                decl.attribute.is_some()
                    || decl.place().is_none() && matches!(self.text(decl.name), "int" | "char")
            }
            _ => decl.attribute == Some("unboxed"),
        }
    }
}

fn definition(types: &sigla_abbrev::Types, decl: &TypeDecl) -> Option<Definition> {
    if decl.is_abbreviation() {
        return decl.manifest.map(Definition::Abbreviation);
    }
    let payloads = decl
        .constructors()
        .iter()
        .filter_map(|constructor| Some((constructor.payload?, Variance::Covariant)));
    // A field's own quantifiers have no part in the variance of its record.
    let unquantified = |field: &Field| {
        let arity = types.args(decl.shape).len();
        types.rewrite(field.ty, &mut |part| match types.shape(part) {
            Shape::Param(index) if index >= arity => Some(types.var(0, types.sort(part))),
            _ => (types.params_needed(part) <= arity).then_some(part),
        })
    };
    let fields = decl.fields().iter().map(|field| {
        (
            unquantified(field),
            if field.mutable {
                Variance::Invariant
            } else {
                Variance::Covariant
            },
        )
    });
    matches!(decl.repr, Repr::Variant(_) | Repr::Record(_))
        .then(|| Definition::Data(payloads.chain(fields).collect()))
}
