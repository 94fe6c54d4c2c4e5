//! What the annotations of a definition say of its type. A definition that fails keeps that much.

use sigla_abbrev::{Shape, Sort, Type, deep};
use sigla_syntax::ast::{
    Binding, Expr, ExprKind as E, Ident, Label, Pattern, PatternKind as P, TypeExpr,
};
use sigla_syntax::visit::{Visitor, walk_pattern};

use super::Definer;
use super::solve::Numbering;
use super::translate::{Polytype, Translator};
use crate::diagnostic::Code;

/// A variable of a `let`, and the most general scheme that its annotations allow.
pub(crate) struct Stated<'s> {
    pub name: &'s Ident,
    pub scheme: Type,
    /// Whether they leave nothing to infer.
    pub is_whole: bool,
}

/// Collects each `(x : t)` of a pattern.
struct Annotated<'s>(Vec<(&'s Ident, &'s TypeExpr<'s>)>);

impl<'s> Visitor<'s> for Annotated<'s> {
    fn visit_pattern(&mut self, pattern: &'s Pattern<'s>) {
        match pattern.kind {
            P::Annotated(
                Pattern {
                    kind: P::Var(name), ..
                },
                ty,
            ) => self.0.push((name, ty)),
            _ => walk_pattern(self, pattern),
        }
    }
}

impl Definer<'_> {
    /// The errors in the annotations have been reported, and are not again.
    pub fn stated<'s>(&self, binding: &'s Binding<'s>) -> Vec<Stated<'s>> {
        self.report.rereading(|| {
            if let P::Var(name) = &binding.pattern.kind {
                return Vec::from_iter(
                    self.state(name, |t| Polytype::plain(t.outline(&binding.value))),
                );
            }
            let mut annotated = Annotated(Vec::new());
            annotated.visit_pattern(&binding.pattern);
            annotated
                .0
                .into_iter()
                .filter_map(|(name, ty)| self.state(name, |t| t.polytype(ty)))
                .collect()
        })
    }

    fn state<'s>(
        &self,
        name: &'s Ident,
        translate: impl FnOnce(&mut Translator) -> Polytype,
    ) -> Option<Stated<'s>> {
        let types = &self.store.types;
        let mut translator = Translator::new(self);
        let Polytype {
            mut body,
            universals,
        } = translate(&mut translator);
        translator.solve(Code::Mismatch, [&mut body]);
        let is_whole =
            translator.failure.is_none() && translator.variables.len() == universals.len();
        let scheme = Numbering::starting_at(0).renumber(types, body);
        matches!(types.shape(scheme), Shape::Apply(..)).then_some(Stated {
            name,
            scheme,
            is_whole,
        })
    }
}

impl Translator<'_> {
    /// The parameters that a function visibly has, and the annotations on them and on its result.
    fn outline(&mut self, value: &Expr) -> Type {
        let store = self.store;
        deep(|| match value.kind {
            E::Annotated(_, ty) | E::Coerce(_, _, ty) => self.ty(ty),
            E::NewType(name, body) => {
                let variable = self.fresh(Sort::TYPE, name.span);
                self.under(&[self.universal(name, variable)], |this| this.outline(body))
            }
            E::Fun(param, body) => {
                let P::Annotated(_, ty) = param.pattern.kind else {
                    let domain = self.fresh(Sort::TYPE, value.span);
                    let result = self.outline(body);
                    return self.arrow(param.label, domain, result);
                };
                let domain = self.ty(ty);
                let result = self.outline(body);
                // Without a default, the annotation of an optional parameter has the `option` in
                // it.
                match param.default {
                    Some(_) => self.arrow(param.label, domain, result),
                    None => store.apply(store.arrow(param.label), &[domain, result]),
                }
            }
            E::Function(_) => {
                let domain = self.fresh(Sort::TYPE, value.span);
                let result = self.fresh(Sort::TYPE, value.span);
                self.arrow(Label::None, domain, result)
            }
            _ => self.fresh(Sort::TYPE, value.span),
        })
    }
}
