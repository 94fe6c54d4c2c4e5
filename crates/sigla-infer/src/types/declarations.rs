//! Declared values, exceptions and extensions.

use std::sync::Arc;

use sigla_abbrev::{Ctor, Level, Shape, Type, Usage};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{
    self, Arguments, LiteralKind, Path, TypeDefinition, TypeKind, ValueDeclaration,
};

use super::representation::Parts;
use super::{Definer, Numbering, Translator};
use crate::diagnostic::Code;
use crate::report::Fallible;
use crate::store::{
    Constructor, Entity, Extension, Id, ModuleId, Param, Primitive, Repr, TypeDecl, ValueDecl,
};

impl Definer<'_> {
    /// A part of the type that has an error may be anything, and the rest still holds.
    pub fn declare_value(&self, home: ModuleId, declaration: &ValueDeclaration) -> Entity {
        let store = self.store;
        let mut translator = Translator::new(self);
        let mut scheme = translator.polytype(declaration.ty).body;
        if !translator.equations.is_empty() || matches!(declaration.ty.kind, TypeKind::Forall(..)) {
            translator.solve(Code::Mismatch, [&mut scheme]);
            scheme = Numbering::starting_at(0).renumber(&store.types, scheme);
        }
        let mut decl = ValueDecl {
            doubt: translator.failure,
            ..ValueDecl::new(declaration.name.kind, home, scheme)
        };
        match translator.failure {
            Some(cause) if matches!(store.types.shape(scheme), Shape::Param(_)) => {
                return Entity::Broken(cause);
            }
            None if !declaration.primitive.is_empty() => {
                let primitive = self.primitive(declaration);
                if let Some(problem) = self.primitive_problem(&primitive, scheme) {
                    self.report
                        .error(Code::Misplaced, declaration.ty.span, problem);
                }
                decl.primitive = Some(Arc::new(primitive));
            }
            _ => {}
        }
        Entity::Value(store.new_value(decl, None))
    }

    fn primitive_problem(&self, primitive: &Primitive, mut ty: Type) -> Option<&'static str> {
        if primitive.passing.len() == 1 && !primitive.names[0].starts_with(b"%") {
            return Some("an external value must be a function");
        }
        for (index, passing) in primitive.passing.iter().enumerate() {
            let mut part = ty;
            if let [param, result] = *self.store.types.args(ty)
                && index + 1 < primitive.passing.len()
            {
                (part, ty) = (param, result);
            }
            let is = |kinds: &[LiteralKind]| {
                kinds.iter().any(|&kind| {
                    self.store.types.expand_head(part) == self.store.predefined.literal(kind)
                })
            };
            match *passing {
                Some(_) if primitive.names.len() != 2 => {
                    return Some("a primitive with `unboxed` or `untagged` needs two names");
                }
                Some("untagged") if !is(&[LiteralKind::Int]) => {
                    return Some("only `int` can be untagged");
                }
                Some("unboxed")
                    if !is(&[
                        LiteralKind::Float,
                        LiteralKind::Int32,
                        LiteralKind::Int64,
                        LiteralKind::NativeInt,
                    ]) =>
                {
                    return Some("only `float`, `int32`, `int64` and `nativeint` can be unboxed");
                }
                _ => {}
            }
        }
        None
    }

    /// The attributes matter to inference only because a signature must repeat them.
    fn primitive(&self, declaration: &ValueDeclaration) -> Primitive {
        let has = |name: &str, from: u32, to: u32| {
            declaration.attributes.iter().any(|found| {
                (from..to).contains(&found.span.start()) && self.store.text(found.kind) == name
            })
        };
        let mut starts = Vec::new();
        let mut ty = declaration.ty;
        while let TypeKind::Arrow(_, [param, result]) = ty.kind {
            starts.push(param.span.start());
            ty = result;
        }
        let end = declaration
            .attributes
            .iter()
            .find(|found| found.span.start() > declaration.ty.span.end())
            .map_or(u32::MAX, |found| found.span.start());
        starts.extend([ty.span.start(), end]);
        let passing = |bounds: &[u32]| {
            ["unboxed", "untagged"]
                .into_iter()
                .find(|name| has(name, bounds[0], bounds[1]) || has(name, end, u32::MAX))
        };
        let names = declaration
            .primitive
            .iter()
            .map(|name| name.to_vec())
            .collect();
        Primitive {
            names,
            noalloc: has("noalloc", 0, u32::MAX),
            passing: starts.windows(2).map(passing).collect(),
        }
    }

    /// The open type that `+=` names.
    pub fn extended_type(&self, definition: &TypeDefinition, in_signature: bool) -> Fallible<Ctor> {
        let (types, path) = (&self.store.types, &definition.path);
        let Entity::Type(ctor) = self.names.find(Namespace::Type, path)? else {
            return Err(self.names.unbound(Namespace::Type, path));
        };
        let mut claims = definition
            .params
            .iter()
            .map(Param::from)
            .zip(types.usages(ctor));
        let problem = match self.store.decl(ctor) {
            _ if types.patterns(ctor).is_some() => {
                return Err(self
                    .report
                    .unsupported(definition.span, "extensions of constrained types"));
            }
            _ if types.arity(ctor) != definition.params.len() => "has another number of parameters",
            Some(TypeDecl {
                repr: Repr::Open,
                private: true,
                ..
            }) if !in_signature => "is private, and cannot be extended",
            Some(TypeDecl {
                repr: Repr::Open, ..
            }) => {
                if claims.all(|(param, usage)| usage.variance().satisfies(param.variance)) {
                    return Ok(ctor);
                }
                "has other variances"
            }
            _ => "is not extensible",
        };
        Err(self.report.error(
            Code::Definition,
            path.span(),
            format!("the type `{}` {problem}", self.names.text(path)),
        ))
    }

    /// An exception, or with `extends` one constructor of a `+=`.
    pub fn define_extension(
        &self,
        home: ModuleId,
        scope: Level,
        extends: Option<(Ctor, &TypeDefinition)>,
        written: &ast::Constructor,
    ) -> Fallible<Id<Extension>> {
        let (store, types, span) = (self.store, &self.store.types, written.name.span);
        let (owner, params, private) = extends
            .map_or((self.store.predefined.exn, &[][..], false), |(ctor, d)| {
                (ctor, d.params, d.private)
            });
        if let Arguments::Rebind(path) = written.arguments {
            let original = self.rebound(path, owner, private)?;
            let constructor = Constructor {
                name: written.name.kind,
                ..original.constructor
            };
            return Ok(store.new_extension(home, owner, constructor, private, Some(original.tag)));
        }
        if written.result.is_some() {
            return Err(self.report.unsupported(span, "GADTs"));
        }
        let constructors = std::slice::from_ref(written);
        let mut draft = self.draft(&Parts {
            params,
            manifest: None,
            constructors,
            fields: &[],
            constraints: &[],
            private,
            span,
        });
        if let Some(cause) = draft.failure {
            return Err(cause);
        }
        // The payload is checked as a data type of its own, against the variance of the open type.
        let model = store.declare_copy(owner, types.name(owner), scope);
        let mut group = Vec::new();
        let decl = TypeDecl {
            home: Some(home),
            private,
            ..TypeDecl::new(written.name.kind, types.generic(model))
        };
        let constructor =
            self.with_inline_record(model, &decl, draft.constructors.remove(0), &mut group);
        group.push((model, decl.with_repr(Repr::Variant(vec![constructor]))));
        let fits = |(own, open): (Usage, Usage)| own.variance().satisfies(open.variance());
        if store.install(group).is_err()
            || draft.patterns.is_some()
            || !types.usages(model).zip(types.usages(owner)).all(fits)
        {
            let message =
                "this constructor does not use the parameters as the extended type declares";
            return Err(self.report.error(Code::Definition, span, message));
        }
        Ok(store.new_extension(home, owner, constructor, private, None))
    }

    /// The extension after the `=` of `exception E = M.E`.
    fn rebound(&self, path: &Path, owner: Ctor, private: bool) -> Fallible<Extension> {
        let store = self.store;
        if let Entity::Extension(id) = self.names.find(Namespace::Constructor, path)? {
            let original = store.extensions[id];
            if store.equivalent(original.result, store.types.generic(owner))
                && (private || !original.private)
            {
                return Ok(original);
            }
        }
        Err(self.report.error(
            Code::Definition,
            path.span(),
            "this is not a public extension of the same type",
        ))
    }
}
