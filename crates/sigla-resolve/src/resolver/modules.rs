//! The shapes of module expressions and module types.

use sigla_syntax::Symbol;
use sigla_syntax::ast::{
    ExprKind, FunctorParam, Ident, ModuleExpr, ModuleKind as M, ModuleType, ModuleTypeKind as S,
    Path, Refinement, TypeExpr, TypeKind,
};

use super::Pass;
use crate::module_shape::Form;
use crate::shape::Key;
use crate::{ModuleShape, Namespace, deep};

pub(super) fn result_of(functor: &ModuleShape) -> ModuleShape {
    match &functor.0 {
        Form::Functor(functor) => functor.result.clone(),
        _ => ModuleShape::unknown(),
    }
}

/// What a `with` does to the component that it names.
enum Change {
    Nothing,
    Remove,
    Replace(ModuleShape),
}

impl Pass<'_> {
    /// A module that is more than aliased, and so is needed if it is a unit.
    pub(super) fn used_module<'s>(&mut self, module: &'s ModuleExpr<'s>) -> ModuleShape {
        let shape = self.module_expr(module);
        self.force(shape, module.span)
    }

    pub(super) fn module_expr<'s>(&mut self, module: &'s ModuleExpr<'s>) -> ModuleShape {
        deep(|| match module.kind {
            M::Path(path) => self.module_path(path),
            M::Structure(items) => self.structure(items, false),
            M::Functor(param, body) => self.functor(param, |this| this.used_module(body)),
            M::Apply(functor, argument) => {
                let functor = self.used_module(functor);
                if let Some(argument) = argument {
                    self.used_module(argument);
                }
                result_of(&functor)
            }
            M::Sealed(inner, signature) => {
                self.used_module(inner);
                self.module_type(signature)
            }
            M::Unpack(value) => match value.kind {
                ExprKind::Annotated(
                    inner,
                    &TypeExpr {
                        kind: TypeKind::Package(signature),
                        ..
                    },
                ) => {
                    self.exprs([inner]);
                    self.module_type(signature)
                }
                _ => {
                    self.exprs([value]);
                    ModuleShape::unknown()
                }
            },
            _ => ModuleShape::unknown(),
        })
    }

    pub(super) fn module_type<'s>(&mut self, signature: &'s ModuleType<'s>) -> ModuleShape {
        deep(|| match signature.kind {
            S::Path(path) => {
                let id = self.path(Namespace::ModuleType, path);
                self.shape_of(id)
            }
            S::Alias(path) => self.module_path(path),
            S::Signature(items) => self.structure(items, true),
            S::Functor(param, result) => self.functor(param, |this| this.module_type(result)),
            S::Of(module) => self.used_module(module),
            S::With(base, refinement, destructive) => {
                let base = self.module_type(base);
                self.refine(base, refinement, destructive)
            }
            _ => ModuleShape::unknown(),
        })
    }

    fn functor<'s>(
        &mut self,
        param: FunctorParam<'s>,
        result: impl FnOnce(&mut Self) -> ModuleShape,
    ) -> ModuleShape {
        self.scoped(|this| {
            if let Some((name, signature)) = param {
                let shape = this.module_type(signature);
                this.define_with_shape(Namespace::Module, name, shape);
            }
            ModuleShape::functor(result(this))
        })
    }

    /// A component that the signature lacks is left for inference to report.
    fn refine<'s>(
        &mut self,
        base: ModuleShape,
        refinement: &'s Refinement<'s>,
        destructive: bool,
    ) -> ModuleShape {
        let (namespace, target, change) = match refinement {
            Refinement::Type(definition) => {
                self.type_definition(definition);
                (Namespace::Type, &definition.path, Change::Nothing)
            }
            Refinement::Module(target, module) => (
                Namespace::Module,
                target,
                Change::Replace(self.qualifier(module)),
            ),
            Refinement::ModuleType(target, signature) => (
                Namespace::ModuleType,
                target,
                Change::Replace(self.module_type(signature)),
            ),
            _ => return base,
        };
        let mut names: Vec<&Ident> = std::iter::successors(Some(target), |path| path.qualifier())
            .map(Path::name)
            .collect();
        names.reverse();
        // An alias within the signature may lead into the module that is replaced.
        let base = match namespace {
            Namespace::Module => base.without_aliases(),
            _ => base,
        };
        self.change(
            &base,
            &names,
            namespace,
            if destructive { Change::Remove } else { change },
        )
        .unwrap_or(base)
    }

    /// The shape with the component at the end of `names` changed, if that makes it another.
    fn change(
        &mut self,
        shape: &ModuleShape,
        names: &[&Ident],
        last: Namespace,
        change: Change,
    ) -> Option<ModuleShape> {
        let (name, inner) = names.split_first()?;
        let namespace = if inner.is_empty() {
            last
        } else {
            Namespace::Module
        };
        let found = self.member(shape, namespace, name);
        let change = if inner.is_empty() {
            change
        } else {
            let submodule = self.shape_of(found);
            Change::Replace(deep(|| self.change(&submodule, inner, last, change))?)
        };
        let structure = shape.as_structure()?;
        let key = Key {
            namespace,
            name: name.kind,
        };
        let belongs_to =
            |owner: Option<Symbol>| namespace == Namespace::Type && owner == Some(name.kind);
        let members = match change {
            Change::Nothing => return None,
            Change::Remove => structure
                .members
                .iter()
                .filter(|member| member.key != key && !belongs_to(member.owner))
                .cloned()
                .collect(),
            Change::Replace(new) => {
                let mut members = structure.members.clone();
                members.iter_mut().rfind(|member| member.key == key)?.shape = new;
                members
            }
        };
        Some(ModuleShape::structure(members, structure.doubt.clone()))
    }
}
