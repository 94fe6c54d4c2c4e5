//! `(module S with type t = a)`

use sigla_abbrev::Type;
use sigla_resolve::Namespace;
use sigla_syntax::ast::{ModuleType, ModuleTypeKind as S, Refinement, TypeDefinition};

use super::translate::Translator;
use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::store::{Entity, ModuleTypeId, Repr};

impl Translator<'_> {
    pub(super) fn package(&mut self, written: &ModuleType) -> Type {
        match self.checked_package(written) {
            Ok(ty) => ty,
            Err(cause) => self.hole(cause, written.span),
        }
    }

    fn checked_package(&mut self, written: &ModuleType) -> Fallible<Type> {
        let (names, report) = (self.definer.names, self.definer.report);
        let mut definitions = Vec::new();
        let mut base = written;
        while let S::With(inner, Refinement::Type(definition), false) = base.kind {
            definitions.push(definition);
            base = inner;
        }
        let S::Path(path) = base.kind else {
            let message = "the type of a packed module is the name of a module type, with only `with type` after it";
            return Err(report.error(Code::Unexpected, base.span, message));
        };
        let Entity::ModuleType(named) = names.find(Namespace::ModuleType, path)? else {
            return Err(names.unbound(Namespace::ModuleType, path));
        };
        let named = self.store.nameable(named).unwrap_or(named);
        let mut constraints: Vec<(u32, Type)> = Vec::new();
        for definition in definitions.into_iter().rev() {
            let (label, ty) = self.package_constraint(named, definition)?;
            if constraints.iter().any(|&(other, _)| other == label) {
                return Err(report.error(
                    Code::Duplicate,
                    definition.span,
                    "this type is given twice",
                ));
            }
            constraints.push((label, ty));
        }
        Ok(self.store.package_type(named, constraints))
    }

    fn package_constraint(
        &mut self,
        named: ModuleTypeId,
        definition: &TypeDefinition,
    ) -> Fallible<(u32, Type)> {
        let (store, report) = (self.store, self.definer.report);
        let (Some(manifest), [], [], false) = (
            definition.manifest,
            definition.params,
            definition.constraints,
            definition.private,
        ) else {
            return Err(report.error(
                Code::Unexpected,
                definition.span,
                "a packed module's type can only be given as `type t = a`",
            ));
        };
        let name = self.definer.names.text(&definition.path);
        let label = store.types.label(&name);
        let model = store.module_type(named).model;
        if let Some(cause) = model.and_then(|model| store.broken_on_way(model, &name)) {
            return Err(report.consequence(
                cause,
                definition.span,
                Some(definition.path.last().kind),
            ));
        }
        let ctor = model.and_then(|model| store.constrained_type(model, label));
        let problem = match ctor.and_then(|ctor| store.decl(ctor)) {
            None => "is not in the signature",
            Some(decl) if !decl.params.is_empty() => "has parameters in the signature",
            Some(decl) if decl.manifest.is_some() || !matches!(decl.repr, Repr::Abstract) => {
                "is not abstract in the signature"
            }
            Some(_) => return Ok((label, self.ty(manifest))),
        };
        Err(report.error(
            Code::Signature,
            definition.path.span(),
            format!("the type `{name}` {problem}"),
        ))
    }
}
