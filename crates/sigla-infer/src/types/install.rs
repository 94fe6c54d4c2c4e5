//! Hands finished declarations to the table of constructors, and checks what they claim.

use sigla_abbrev::{Ctor, Definition, Error, Shape, Variance};
use sigla_syntax::Span;

use super::define::declared_variance;
use crate::checker::Checker;
use crate::entities::*;
use crate::{Code, Observe};

impl Checker<'_> {
    pub fn install(&self, mut group: Vec<(Ctor, TypeDecl)>) -> Result<(), Error> {
        let mut definitions: Vec<_> =
            group.iter().filter_map(|(ctor, decl)| Some((*ctor, definition(&self.types, decl)?))).collect();
        // A re-exported constructor's inline record is the original's, under the same fields.
        for (_, decl) in group.iter().filter(|member| member.1.is_abbreviation()) {
            for constructor in decl.constructors() {
                let original = self.original(decl).and_then(|original| original.constructor(constructor.name)?.inline);
                let own = definitions.iter_mut().find(|member| Some(member.0) == constructor.inline);
                if let Some((own, original)) = own.zip(original) {
                    own.1 = Definition::Abbreviation(self.apply(original, self.types.args(decl.shape)));
                }
            }
        }
        let outcome = self.types.define(&definitions, self.cycles());
        group.drain(..).for_each(|(ctor, decl)| self.set_decl(ctor, decl));
        outcome
    }

    /// The declaration that a manifest names, if it passes on the parameters unchanged.
    fn original(&self, decl: &TypeDecl) -> Option<&TypeDecl> {
        let Shape::Apply(ctor, args) = self.types.shape(decl.manifest?) else { return None };
        let own = self.types.args(decl.shape);
        let same = args == own
            || args.len() == own.len() && args.iter().zip(own).all(|(&one, &other)| self.equivalent(one, other));
        self.decl(ctor).filter(|_| same)
    }

    /// Returns whether the definitions can be used.
    pub(super) fn install_checked(&self, group: Vec<(Ctor, TypeDecl)>, span: Span) -> bool {
        let ctors: Vec<Ctor> = group.iter().map(|member| member.0).collect();
        if let Err(error) = self.install(group) {
            self.report_ill_formed(&error, span);
            return false;
        }
        for (ctor, decl) in ctors.into_iter().filter_map(|ctor| Some((ctor, self.decl(ctor)?))) {
            if let Err(message) = self.check_claims(ctor, decl) {
                self.error(Code::Definition, decl.place.map_or(span, |place| place.1), message);
            }
            if self.options.observe == Some(Observe::Abbreviations)
                && !self.is_library()
                && decl.role != Role::Inline
                && !self.muted.get()
            {
                let report = self.describe_definition(ctor, decl);
                self.observed.borrow_mut().push_str(&report);
            }
        }
        true
    }

    pub fn check_claims(&self, ctor: Ctor, decl: &TypeDecl) -> Result<(), String> {
        let name = || self.text(decl.name);
        for (index, param) in decl.params.iter().enumerate().filter(|_| self.types.patterns(ctor).is_none()) {
            let usage = self.types.usage(ctor, index);
            if !usage.variance().satisfies(declared_variance(param)) {
                let (claim, found) = (format!("{:?}", declared_variance(param)), format!("{:?}", usage.variance()));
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
            let original =
                self.original(decl).ok_or("it must name a type with exactly the same parameters".to_string());
            let outcome = original.and_then(|original| self.same_representation(original, decl, &mut |ty| ty));
            outcome.map_err(|reason| format!("`{}` does not repeat the type that it equals: {reason}", name()))?;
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
            Some("unboxed") if !single => {
                Err(format!("`{}` cannot be unboxed: it must hold exactly one immutable value", name()))
            }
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
        let Some(decl) = self.decl(self.types.head(ctor)) else { return false };
        match (&decl.repr, decl.manifest.map(|manifest| self.types.shape(manifest))) {
            (Repr::Variant(constructors), _) => {
                decl.attribute == Some("unboxed") || constructors.iter().all(|constructor| constructor.arity == 0)
            }
            (Repr::Abstract, Some(Shape::Apply(inner, _))) => inner < ctor && self.is_immediate(inner),
            (Repr::Abstract, None) => {
                decl.attribute.is_some() || decl.place.is_none() && matches!(&*self.text(decl.name), "int" | "char")
            }
            _ => decl.attribute == Some("unboxed"),
        }
    }

    fn report_ill_formed(&self, error: &Error, span: Span) {
        let (path, problem, advice) = match error {
            Error::Unproductive(path) => (&path[..], "expands to itself", None),
            Error::Cyclic(path) => (
                &path[..],
                "contains itself",
                Some("only a cycle through an object or a data type is allowed without --rectypes"),
            ),
            Error::Irregular(path) => (
                &path[..],
                "recurs with changing arguments",
                Some("each argument of a recursive use must be the same parameter, or closed"),
            ),
            _ => return self.error(Code::Definition, span, error.to_string()),
        };
        let Some(&first) = path.first() else { return self.error(Code::Definition, span, error.to_string()) };
        let shown = path.iter().take(12).map(|&ctor| self.types.name(ctor)).chain((path.len() > 12).then_some("..."));
        let steps: Vec<&str> = shown.chain([self.types.name(first)]).collect();
        let place = |ctor: Ctor| self.decl(ctor).and_then(|decl| decl.place).map_or(span, |place| place.1);
        let message = format!("the abbreviation `{}` {problem}: {}", self.types.name(first), steps.join(" -> "));
        let mut diagnostic = self.diagnostic(Code::Definition, place(first), message);
        for &ctor in path.iter().skip(1).take(4) {
            diagnostic = diagnostic.label(self.file(), place(ctor), "through this definition");
        }
        diagnostic.notes.extend(advice.map(String::from));
        self.report(diagnostic);
    }
}

fn definition(types: &sigla_abbrev::Types, decl: &TypeDecl) -> Option<Definition> {
    if decl.is_abbreviation() {
        return decl.manifest.map(Definition::Abbreviation);
    }
    let payloads =
        decl.constructors().iter().filter_map(|constructor| Some((constructor.payload?, Variance::Covariant)));
    // A field's own quantifiers have no part in the variance of its record.
    let unquantified = |field: &Field| {
        let arity = types.args(decl.shape).len();
        types.rewrite(field.ty, &mut |part| match types.shape(part) {
            Shape::Param(index) if index >= arity => Some(types.var(0, types.sort(part))),
            _ => (types.params_needed(part) <= arity).then_some(part),
        })
    };
    let fields = decl
        .fields()
        .iter()
        .map(|field| (unquantified(field), if field.mutable { Variance::Invariant } else { Variance::Covariant }));
    matches!(decl.repr, Repr::Variant(_) | Repr::Record(_)).then(|| Definition::Data(payloads.chain(fields).collect()))
}
