//! Declared values, exceptions and extensions.

use std::sync::Arc;

use sigla_abbrev::{Ctor, Level, Shape, Usage};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{
    self, Arguments, Path, Representation, TypeDefinition, TypeKind, TypeParam, ValueDeclaration,
};

use super::Definer;
use super::representation::{Draft, Parts};
use super::siblings::Siblings;
use super::solve::Numbering;
use super::translate::Translator;
use super::written::variable_name;
use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::store::{
    Constructor, Entity, Extension, Id, ModuleId, Param, Repr, TypeDecl, ValueDecl,
};

/// The type that gets a constructor, as the extension writes it, and where that goes.
#[derive(Clone, Copy)]
struct Extended<'e> {
    home: ModuleId,
    scope: Level,
    owner: Ctor,
    params: &'e [TypeParam],
    private: bool,
}

impl Definer<'_> {
    /// A part of the type that has an error may be anything, and the rest still holds.
    pub fn declare_value(&self, home: ModuleId, declaration: &ValueDeclaration) -> Entity {
        let store = self.store;
        let mut translator = Translator::new(self);
        let mut scheme = translator.polytype(declaration.ty).body;
        let variables = if translator.equations.is_empty()
            && !matches!(declaration.ty.kind, TypeKind::Forall(..))
        {
            let written = translator.written.iter();
            written
                .filter_map(|each| variable_name(store, each.name, each.ty))
                .collect()
        } else {
            translator.solve(Code::Mismatch, [&mut scheme]);
            let mut numbering = Numbering::starting_at(0);
            scheme = numbering.renumber(&store.types, scheme);
            numbering.names(store, &translator.written)
        };
        let mut decl = ValueDecl {
            variables,
            doubt: translator.failure,
            ..ValueDecl::new(declaration.name.kind, home, scheme)
                .at(self.report.file, declaration.name.span)
        };
        match translator.failure {
            Some(cause) if matches!(store.types.shape(scheme), Shape::Param(_)) => {
                return Entity::Broken(cause);
            }
            None if !declaration.primitive.is_empty() => {
                decl.primitive = self.primitive(declaration, scheme).map(Arc::new);
            }
            _ => {}
        }
        Entity::Value(store.new_value(decl, None))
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
        let only_rebinds = match definition.representation {
            Representation::Variant(all) => all
                .iter()
                .all(|each| matches!(each.arguments, Arguments::Rebind(_))),
            _ => false,
        };
        let problem = match self.store.decl(ctor) {
            _ if types.written_arity(ctor) != definition.params.len() => {
                "has another number of parameters"
            }
            Some(TypeDecl {
                repr: Repr::Open,
                private: true,
                ..
            }) if !in_signature && !only_rebinds => "is private, and cannot be extended",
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
        let span = written.name.span;
        let extended = match extends {
            Some((owner, definition)) => Extended {
                home,
                scope,
                owner,
                params: definition.params,
                private: definition.private,
            },
            None => Extended {
                home,
                scope,
                owner: self.store.predefined.exn,
                params: &[],
                private: false,
            },
        };
        if let Arguments::Rebind(path) = written.arguments {
            return self.rebind(extended, written, path);
        }
        let Extended {
            owner,
            params,
            private,
            ..
        } = extended;
        let constructors = std::slice::from_ref(written);
        let mut draft = self.draft(
            &Parts {
                params,
                manifest: None,
                constructors,
                fields: &[],
                constraints: &[],
                refines: Some(owner),
                private,
                scope,
                span,
            },
            &Siblings::new(),
        );
        if let Some(cause) = draft.failure {
            return Err(cause);
        }
        self.check_result(owner, &draft.constructors[0], written)?;
        let constructor = self.check_payload(extended, &mut draft, span)?;
        Ok(self
            .store
            .new_extension(home, owner, constructor, private, None, draft.variables))
    }

    fn rebind(
        &self,
        extended: Extended,
        written: &ast::Constructor,
        path: &Path,
    ) -> Fallible<Id<Extension>> {
        let (store, types) = (self.store, &self.store.types);
        let Extended {
            home,
            owner,
            params,
            private,
            ..
        } = extended;
        let original = self.rebound(path, owner, private)?;
        let constructor = Constructor {
            name: written.name.kind,
            result: original
                .constructor
                .result
                .map(|result| store.apply(owner, types.args(result))),
            ..original.constructor
        };
        let named = params.iter().enumerate().filter_map(|(index, param)| {
            variable_name(store, param.name?.kind, types.param(index))
        });
        Ok(store.new_extension(
            home,
            owner,
            constructor,
            private,
            Some(original.tag),
            named.collect(),
        ))
    }

    /// The payload is checked as a data type of its own, against the variance of the open type.
    fn check_payload(
        &self,
        extended: Extended,
        draft: &mut Draft,
        span: Span,
    ) -> Fallible<Constructor> {
        let (store, types) = (self.store, &self.store.types);
        let Extended {
            home,
            scope,
            owner,
            private,
            ..
        } = extended;
        let drafted = draft.constructors.remove(0);
        let model = store.declare_copy(owner, types.name(owner), scope);
        let mut group = Vec::new();
        if let Some((patterns, sorts)) = types.patterns(owner) {
            _ = types.constrain(model, patterns.to_vec(), sorts.to_vec());
        }
        let decl = TypeDecl {
            home: Some(home),
            private,
            ..TypeDecl::new(drafted.constructor.name, store.general_shape(model))
        };
        let constructor = self.with_inline_record(model, &decl, drafted, &mut group);
        group.push((model, decl.with_repr(Repr::Variant(vec![constructor]))));
        let fits = |(own, open): (Usage, Usage)| own.variance().satisfies(open.variance());
        if self.judge.install(group, Vec::new()).is_err()
            || draft.patterns.is_some() != types.patterns(owner).is_some()
            || !types.usages(model).zip(types.usages(owner)).all(fits)
        {
            let message =
                "this constructor does not use the parameters as the extended type declares";
            return Err(self.report.error(Code::Definition, span, message));
        }
        self.judge
            .check_determined(&constructor)
            .map_err(|message| self.report.error(Code::Definition, span, message))?;
        Ok(constructor)
    }

    /// The extension after the `=` of `exception E = M.E`.
    fn rebound(&self, path: &Path, owner: Ctor, private: bool) -> Fallible<Extension> {
        let store = self.store;
        if let Entity::Extension(id) = self.names.find(Namespace::Constructor, path)? {
            let original = store.extensions[id];
            if self
                .judge
                .equivalent(original.result, store.general_shape(owner))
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
