//! Lists in brackets. Where `::` has been defined again, they build something other than a list.

use sigla_abbrev::deep;
use sigla_constraint::{Co, Ty};
use sigla_resolve::BindingId;
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, Ident, Pattern, Spanned};
use sigla_systemf::{self as f, PatternKind, Term, TermKind};

use super::{Named, Payload, Source};
use crate::lookup::Lookup;
use crate::rules::Rules;
use crate::rules::patterns::{Bound, Decomposed};
use crate::store::Entity;

#[derive(Clone, Copy)]
pub(crate) struct OwnList<'s> {
    pub cons: Named<'s>,
    nil: Named<'s>,
}

impl<'a, 's> Rules<'a, 's> {
    /// Whether the brackets around these elements may stand for other constructors than those of `list`.
    #[inline]
    pub(in crate::rules) fn may_be_own_list<T>(
        &self,
        lookup: Lookup,
        elements: &[Spanned<T>],
    ) -> bool {
        let store = self.store;
        let is_of_list = |id| match lookup.binding(id) {
            Ok(Some(Entity::Member(owner, _))) => store.types.head(owner) == store.predefined.list,
            _ => false,
        };
        let in_scope = lookup.resolution.list_constructors(elements);
        in_scope.is_some_and(|ids| !ids.into_iter().all(is_of_list))
            || !store.constructors.has_only_list()
    }

    /// What they stand for, if so.
    #[inline]
    pub(in crate::rules) fn own_list<T>(
        &self,
        elements: &[Spanned<T>],
        span: Span,
    ) -> Option<OwnList<'s>> {
        if !self.may_be_own_list(self.names.lookup(), elements) {
            return None;
        }
        let ids = self.names.resolution.list_constructors(elements);
        Some(OwnList {
            cons: self.implied("::", ids.map(|[cons, _]| cons), span),
            nil: self.implied("[]", ids.map(|[_, nil]| nil), span),
        })
    }

    /// Without a binding, it is the constructor of `list`.
    fn implied(&self, text: &str, id: Option<BindingId>, span: Span) -> Named<'s> {
        let (store, list) = (self.store, self.store.predefined.list);
        let name = store.symbols.intern(text);
        let innermost = match id {
            Some(id) => self.names.entity(id, span),
            None => {
                let position = store.decl(list).and_then(|decl| decl.position(name));
                position.map(|index| Entity::Member(list, index))
            }
        };
        Named {
            source: Source::Implied(id, Ident::new(name, span)),
            innermost,
            span,
        }
    }

    pub(in crate::rules) fn list(
        &'a self,
        parts: &'s [Expr<'s>],
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        if let Some(own) = self.own_list(parts, span) {
            return self.own_list_expr(own, parts, ty);
        }
        let c = self.c;
        let element = c.fresh();
        c.equal(ty, c.apply(self.store.predefined.list, &[element]))
            .then(self.decode(element))
            .and(c.all(parts.iter().map(|part| self.component(part, element))))
            .map(move |(ty, parts)| self.f.term(TermKind::List(ty, parts.into())))
    }

    fn own_list_expr(
        &'a self,
        own: OwnList<'s>,
        parts: &'s [Expr<'s>],
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let [head, tail @ ..] = parts else {
            return self.construction(own.nil, None, ty);
        };
        let pair = self.c.fresh();
        let Decomposed { args, links, .. } = self.decompose(self.store.tuple(2), pair, None);
        let parts = self
            .component(head, args[0])
            .and(deep(|| self.own_list_expr(own, tail, args[1])));
        let phrase = links
            .then(parts)
            .map(move |(head, tail)| self.f.term(TermKind::Tuple(Box::new([head, tail]))));
        let payload = Payload {
            phrase,
            ty: pair,
            also: None,
            width: Some(2),
            other_than_record: Some(own.cons.span),
            existentials: &[],
        };
        self.construction(own.cons, Some(payload), ty)
    }

    pub(in crate::rules) fn own_list_pattern(
        &'a self,
        own: OwnList<'s>,
        parts: &'s [Pattern<'s>],
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let [head, tail @ ..] = parts else {
            return self.destruction(own.nil, None, ty, also, bound.case);
        };
        let pair = self.c.fresh();
        let other_pair = also.map(|_| self.c.fresh());
        let Decomposed {
            args,
            others,
            links,
        } = self.decompose(self.store.tuple(2), pair, other_pair);
        let head = self.pattern(head, args[0], others.map(|others| others[0]), bound);
        let tail = deep(|| {
            self.own_list_pattern(own, tail, args[1], others.map(|others| others[1]), bound)
        });
        let phrase = links
            .then(head.and(tail))
            .map(move |(head, tail)| self.f.pattern(PatternKind::Tuple(Box::new([head, tail]))));
        let payload = Payload {
            phrase,
            ty: pair,
            also: other_pair,
            width: Some(2),
            other_than_record: None,
            existentials: &[],
        };
        self.destruction(own.cons, Some(payload), ty, also, bound.case)
    }
}
