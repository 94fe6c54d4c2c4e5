//! Declared values, exceptions and extensions.

use std::cell::Cell;
use std::rc::Rc;

use sigla_abbrev::{Ctor, Level, Type};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{self, Arguments, LiteralKind, TypeDefinition, TypeExpr, TypeKind, ValueDeclaration};

use super::define::declared_variance;
use super::representation::Parts;
use super::{Numbering, Translator};
use crate::Code;
use crate::checker::Checker;
use crate::entities::*;

impl Checker<'_> {
    /// The scheme of a written type, with all its variables quantified.
    fn scheme(&self, ty: &TypeExpr) -> Option<Type> {
        let mut translator = Translator::new(self);
        let mut body = translator.polytype(ty).body;
        if !translator.equations.is_empty() || matches!(ty.kind, TypeKind::Forall(..)) {
            translator.solve(Code::Mismatch, [&mut body]);
            body = Numbering::starting_at(0).renumber(&self.types, body);
        }
        (!translator.failed).then_some(body)
    }

    pub fn declare_value(&self, home: ModuleId, declaration: &ValueDeclaration) -> Entity {
        let Some(scheme) = self.scheme(declaration.ty) else { return Entity::Broken };
        let primitive = (!declaration.primitive.is_empty()).then(|| Rc::new(self.primitive(declaration)));
        if let Some(problem) = primitive.as_ref().and_then(|primitive| self.primitive_problem(primitive, scheme)) {
            self.error(Code::Misplaced, declaration.ty.span, problem);
        }
        Entity::Value(self.values.add(Value {
            name: declaration.name.kind,
            home,
            scheme,
            code: Cell::new(ValueCode::Imported),
            primitive,
        }))
    }

    fn primitive_problem(&self, primitive: &Primitive, mut ty: Type) -> Option<&'static str> {
        if primitive.passing.len() == 1 && !primitive.names[0].starts_with(b"%") {
            return Some("an external value must be a function");
        }
        for (index, passing) in primitive.passing.iter().enumerate() {
            let part = match *self.types.args(ty) {
                [param, result] if index + 1 < primitive.passing.len() => (param, ty = result).0,
                _ => ty,
            };
            let is = |kinds: &[LiteralKind]| {
                kinds.iter().any(|&kind| self.types.expand_head(part) == self.predefined.literal(kind))
            };
            match *passing {
                Some(_) if primitive.names.len() != 2 => {
                    return Some("a primitive with `unboxed` or `untagged` needs two names");
                }
                Some("untagged") if !is(&[LiteralKind::Int]) => return Some("only `int` can be untagged"),
                Some("unboxed")
                    if !is(&[LiteralKind::Float, LiteralKind::Int32, LiteralKind::Int64, LiteralKind::NativeInt]) =>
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
            declaration
                .attributes
                .iter()
                .any(|found| (from..to).contains(&found.span.start()) && found.kind == self.arena.intern(name))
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
            ["unboxed", "untagged"].into_iter().find(|name| has(name, bounds[0], bounds[1]) || has(name, end, u32::MAX))
        };
        let names = declaration.primitive.iter().map(|name| name.to_vec()).collect();
        Primitive { names, noalloc: has("noalloc", 0, u32::MAX), passing: starts.windows(2).map(passing).collect() }
    }

    pub fn new_extension(
        &self,
        home: ModuleId,
        owner: Ctor,
        result: Type,
        constructor: Constructor,
        private: bool,
    ) -> Id<Extension> {
        let scheme = self.apply(self.predefined.tag, &[constructor.payload.unwrap_or(self.predefined.unit), result]);
        let tag = self.values.add(Value {
            name: constructor.name,
            home,
            scheme,
            code: Cell::new(ValueCode::Imported),
            primitive: None,
        });
        self.extensions.add(Extension { constructor, owner, result, private, tag })
    }

    /// The open type that `+=` names.
    pub fn extended_type(&self, definition: &TypeDefinition, in_signature: bool) -> Option<Ctor> {
        let Ok(Entity::Type(ctor)) = self.find(Namespace::Type, &definition.path) else { return None };
        let problem = match self.decl(ctor) {
            _ if self.types.patterns(ctor).is_some() => {
                self.unsupported(definition.span, "extensions of constrained types");
                return None;
            }
            _ if self.types.arity(ctor) != definition.params.len() => "has another number of parameters",
            Some(TypeDecl { repr: Repr::Open, private: true, .. }) if !in_signature => {
                "is private, and cannot be extended"
            }
            Some(TypeDecl { repr: Repr::Open, .. }) => {
                let mut claims = definition.params.iter().zip(self.types.usages(ctor));
                if claims.all(|(param, usage)| usage.variance().satisfies(declared_variance(param))) {
                    return Some(ctor);
                } else {
                    "has other variances"
                }
            }
            _ => "is not extensible",
        };
        self.error(
            Code::Definition,
            definition.path.span(),
            format!("the type `{}` {problem}", self.path_text(&definition.path)),
        );
        None
    }

    /// An exception, or with `extends` one constructor of a `+=`. The flag says whether it needs a new tag.
    pub fn define_extension(
        &self,
        home: ModuleId,
        scope: Level,
        extends: Option<(Ctor, &TypeDefinition)>,
        written: &ast::Constructor,
    ) -> Option<(Id<Extension>, bool)> {
        let (owner, params, private) =
            extends.map_or((self.predefined.exn, &[][..], false), |(ctor, d)| (ctor, d.params, d.private));
        let (result, span) = (self.types.generic(owner), written.name.span);
        if let Arguments::Rebind(path) = written.arguments {
            let found = self.find(Namespace::Constructor, path).ok()?;
            let Some(original) = (if let Entity::Extension(id) = found { Some(self.extensions[id]) } else { None })
                .filter(|original| self.equivalent(original.result, result) && (private || !original.private))
            else {
                self.error(Code::Definition, path.span(), "this is not a public extension of the same type");
                return None;
            };
            let copy = self.new_extension(
                home,
                owner,
                result,
                Constructor { name: written.name.kind, ..original.constructor },
                private,
            );
            self.values[self.extensions[copy].tag].code.set(ValueCode::Same(original.tag));
            return Some((copy, false));
        }
        if written.result.is_some() {
            self.unsupported(span, "GADTs");
            return None;
        }
        let constructors = std::slice::from_ref(written);
        let draft =
            self.draft(&Parts { params, manifest: None, constructors, fields: &[], constraints: &[], private, span });
        let first = draft.constructors.into_iter().next().filter(|_| !draft.failed)?;
        // The payload is checked as a data type of its own, against the variance of the open type.
        let (model, mut group) = (self.declare_copy(owner, self.types.name(owner), scope), Vec::new());
        let decl =
            TypeDecl { home: Some(home), private, ..TypeDecl::new(written.name.kind, self.types.generic(model)) };
        let constructor = self.with_inline_record(model, &decl, first, &mut group);
        group.push((model, decl.with_repr(Repr::Variant(vec![constructor]))));
        let fits = |(own, open): (sigla_abbrev::Usage, sigla_abbrev::Usage)| own.variance().satisfies(open.variance());
        if self.install(group).is_err()
            || draft.patterns.is_some()
            || !self.types.usages(model).zip(self.types.usages(owner)).all(fits)
        {
            self.error(
                Code::Definition,
                span,
                "this constructor does not use the parameters as the extended type declares",
            );
            return None;
        }
        Some((self.new_extension(home, owner, result, constructor, private), true))
    }
}
