//! Lists in brackets. Where `::` has been defined again, they build something other than a list.

use sigla_abbrev::deep;
use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, Ident, Pattern, Spanned};
use sigla_systemf::{self as f, PatternKind, Term, TermKind};

use super::Rules;
use super::patterns::{Bound, Decomposed};
use super::variants::{Named, Payload, Source};
use crate::store::Entity;

#[derive(Clone, Copy)]
pub(super) struct OwnList<'s> {
    pub cons: Named<'s>,
    nil: Named<'s>,
}

impl<'a, 's> Rules<'a, 's> {
    /// What the brackets around these elements stand for, unless that can only be the constructors of `list`.
    #[inline]
    pub(super) fn own_list<T>(&self, elements: &[Spanned<T>], span: Span) -> Option<OwnList<'s>> {
        let (store, ids) = (
            self.store,
            self.names.resolution.list_constructors(elements),
        );
        if ids.is_none() && store.constructors.has_only_list() {
            return None;
        }
        let named = |position: usize, text| {
            let (name, id, list) = (
                store.symbols.intern(text),
                ids.map(|ids| ids[position]),
                store.predefined.list,
            );
            let innermost = match id {
                Some(id) => self.names.entity(id, span),
                None => store
                    .decl(list)
                    .and_then(|decl| decl.position(name))
                    .map(|index| Entity::Member(list, index)),
            };
            Named {
                source: Source::Implied(id, Ident::new(name, span)),
                innermost,
                span,
            }
        };
        let own = OwnList {
            cons: named(0, "::"),
            nil: named(1, "[]"),
        };
        let is_list = |named: Named| match named.innermost {
            Some(Entity::Member(owner, _)) => {
                self.store.types.head(owner) == self.store.predefined.list
            }
            _ => false,
        };
        if is_list(own.cons) && is_list(own.nil) && store.constructors.has_only_list() {
            None
        } else {
            Some(own)
        }
    }

    pub(super) fn list(&'a self, parts: &'s [Expr<'s>], span: Span, ty: Ty<'a>) -> Co<'a, Term> {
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

    pub(super) fn own_list_pattern(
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
