//! Written types under MLF: a quantifier may stand anywhere, and may have a bound.

use sigla_abbrev::Type;
use sigla_syntax::Span;
use sigla_syntax::ast::{Ident, TypeExpr, TypeKind as T};

use super::{Mlf, OBJECTS};
use crate::types::{Grammar, Polytype, Translator};

impl Grammar for Mlf {
    fn polytype(&self, t: &mut Translator, ty: &TypeExpr) -> Polytype {
        Polytype::plain(t.ty(ty))
    }

    /// It gets the normal form that the solver would give it, so that System F sees the two as
    /// equal.
    fn quantified(&self, t: &mut Translator, ty: &TypeExpr) -> Type {
        let (types, poly) = (&t.store.types, t.store.predefined.poly);
        let (binders, body): (Vec<(&Ident, Option<&TypeExpr>)>, _) = match ty.kind {
            T::Forall(binders, body) => (
                binders
                    .iter()
                    .map(|(name, bound)| (name, bound.as_ref()))
                    .collect(),
                body,
            ),
            T::ForallAbstract(names, body) => {
                (names.iter().map(|name| (name, None)).collect(), body)
            }
            _ => return t.ty(ty),
        };
        let mut universals = Vec::new();
        let mut bounds = Vec::new();
        for (name, bound) in binders {
            bounds.push(bound.map(|bound| t.under(&universals, |t| t.ty(bound))));
            universals.push(t.universal(name, poly.variable(types)));
        }
        let equations = t.equations.len();
        let inner = t.under(&universals, |t| t.ty(body));
        if t.equations.len() > equations {
            return t.unsupported(
                body.span,
                "under --mlf, `as` and constrained types under a quantifier",
            );
        }
        let quantified = universals
            .iter()
            .zip(bounds)
            .rfold(inner, |body, (own, bound)| {
                poly.forall(types, own.ty, bound, body)
            });
        poly.normalise(types, quantified)
    }

    fn refuses_rows(&self) -> Option<&'static str> {
        Some("polymorphic variants, GADTs, coercions, classes and first-class modules under --mlf")
    }

    fn object(
        &self,
        t: &mut Translator,
        _: &[(Option<Ident>, TypeExpr)],
        _: bool,
        span: Span,
    ) -> Type {
        t.unsupported(span, OBJECTS)
    }
}
