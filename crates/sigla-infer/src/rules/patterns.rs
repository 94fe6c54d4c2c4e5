//! Patterns.

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, deep};
use sigla_constraint::{Co, Ty};
use sigla_syntax::ast::{Ident, Literal, LiteralKind, Pattern, PatternKind as P};
use sigla_syntax::{Span, Symbol};
use sigla_systemf::{self as f, PatternKind as F};
use smallvec::SmallVec;

use super::{LocalKind, LocalType, Rules, loc};
use crate::Code;

/// The variables of a pattern so far.
#[derive(Default)]
pub(super) struct Bound {
    locals: SmallVec<[u32; 4]>,
    /// Those of a first alternative, which the later ones bind again.
    shared: HashMap<Symbol, u32>,
    pub matches_exceptions: bool,
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn whole_pattern(&'a self, pattern: &'s Pattern<'s>, ty: Ty<'a>) -> (Co<'a, f::Pattern>, &'a [u32]) {
        let mut bound = Bound::default();
        (self.pattern(pattern, ty, None, &mut bound), self.finish(bound))
    }

    pub(super) fn finish(&self, bound: Bound) -> &'a [u32] {
        if bound.locals.len() > 1 {
            self.cx.check_distinct("variable", bound.locals.iter().map(|&index| self.local(index).ident));
        }
        self.c.slice(bound.locals)
    }

    /// A pattern at the top of a case. With `handles` it may match exceptions; `has_value` is set if it matches more.
    pub(super) fn case_pattern(
        &'a self,
        pattern: &'s Pattern<'s>,
        ty: Ty<'a>,
        handles: bool,
        bound: &mut Bound,
        has_value: &mut bool,
    ) -> Co<'a, f::Pattern> {
        match pattern.kind {
            P::Exception(inner) if handles => {
                bound.matches_exceptions = true;
                let inner =
                    self.pattern(inner, self.c.apply(self.cx.predefined.exn, &[]), None, bound).also(self.c.effect());
                inner.map(move |inner| self.f.pattern(F::Exception(inner)))
            }
            P::Or(parts) => self.alternatives(parts, bound, |part, bound| {
                deep(|| self.case_pattern(part, ty, handles, bound, has_value))
            }),
            P::Open(path, inner) if handles => self.cx.scoped(|| {
                self.cx.open(self.cx.module(path).ok(), path.span());
                deep(|| self.case_pattern(inner, ty, handles, bound, has_value))
            }),
            P::Annotated(inner @ Pattern { kind: P::Exception(_) | P::Or(_), .. }, written) if handles => {
                let (stated, links) = self.annotation(written);
                let inner = deep(|| self.case_pattern(inner, stated, handles, bound, has_value));
                links.then(self.c.equal(ty, stated).at(loc(pattern.span))).then(inner)
            }
            _ => {
                *has_value = true;
                self.pattern(pattern, ty, None, bound)
            }
        }
    }

    /// `pattern` matches values of type `ty`. If `also` is given, every value that it matches has that type too, and
    /// `also` is kept as general as that allows: it is the type of an enclosing `as`.
    pub(super) fn pattern(
        &'a self,
        pattern: &'s Pattern<'s>,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let (c, f, span) = (self.c, self.f, pattern.span);
        let done = move |kind: Co<'a, F>| kind.map(move |kind| f.pattern(kind));
        let same = |found: Co<'a, f::Pattern>| also.map_or(found, |also| found.also(c.equal(also, ty)));
        let found = deep(|| match pattern.kind {
            P::Any => same(done(c.compute(|| F::Any))),
            P::Var(name) => same(self.variable_pattern(name, ty, LocalKind::Ordinary, bound)),
            P::Alias(inner, name) => self.alias(inner, name, LocalKind::Ordinary, ty, also, bound),
            P::Literal(literal) => {
                same(done(self.literal(literal, ty).then(c.compute(move || F::Literal(f.literal(literal))))))
            }
            P::Range(&[low @ Literal(LiteralKind::Char, &[.., first]), Literal(LiteralKind::Char, &[.., last])]) => {
                same(done(self.literal(low, ty).then(c.compute(move || F::Range(first.min(last), first.max(last))))))
            }
            P::Range(_) => self.bad_pattern(pattern, bound, Code::Misplaced, "only characters have ranges"),
            P::Tuple(parts) => {
                let (types, others, links) = self.decompose(self.cx.tuple(parts.len()), ty, also);
                let parts = c.all(
                    parts
                        .iter()
                        .enumerate()
                        .map(|(at, part)| self.pattern(part, types[at], others.map(|others| others[at]), bound)),
                );
                done(links.then(parts).map(|parts| F::Tuple(parts.into())))
            }
            P::List(parts) if !self.has_own_list(span) => {
                done(self.element_patterns(self.cx.predefined.list, parts, ty, also, bound).map(F::List))
            }
            P::List(parts) => self.pattern(self.spell_list_pattern(parts, span), ty, also, bound),
            P::Array(parts) => {
                same(done(self.element_patterns(self.cx.predefined.array, parts, ty, None, bound).map(F::Array)))
            }
            P::Lazy(inner) => same(done(
                self.element_patterns(self.cx.predefined.lazy, std::slice::from_ref(inner), ty, None, bound)
                    .map(|only| F::Lazy(only[0])),
            )),
            P::Construct(path, argument) => self.constructor_pattern(path, argument, span, ty, also, bound),
            P::Record(fields) => self.record_pattern(fields, span, ty, also, bound),
            P::Or(parts) => self.alternatives(parts, bound, |part, bound| self.pattern(part, ty, also, bound)),
            P::Annotated(&Pattern { kind: P::Var(name), .. }, written)
                if let Some((own, stated, links)) = self.copied_annotation(written) =>
            {
                let variable =
                    self.bind_variable(name, own, LocalKind::Ordinary, bound).map(|(var, ty)| F::Var(var, ty));
                same(done(links.then(c.equal(ty, stated)).then(variable)))
            }
            P::Annotated(inner, written) => {
                let (stated, links) = self.annotation(written);
                let again = also.map(|also| (also, self.annotation(written)));
                let links = again.map_or(links, |(also, (other, more))| links.then(more).then(c.equal(also, other)));
                links.then(c.equal(ty, stated)).then(self.pattern(inner, stated, also, bound))
            }
            P::Open(path, inner) => self.cx.scoped(|| {
                self.cx.open(self.cx.module(path).ok(), path.span());
                self.pattern(inner, ty, also, bound)
            }),
            P::Exception(_) => self.bad_pattern(
                pattern,
                bound,
                Code::Misplaced,
                "an exception pattern belongs at the top of a case of `match`",
            ),
            P::Variant(..) | P::Type(_) => {
                self.bad_pattern(pattern, bound, Code::Unsupported, "polymorphic variants are not supported")
            }
            P::Unpack(_) => {
                self.cx.source.borrow_mut().all_doubtful = true;
                self.bad_pattern(pattern, bound, Code::Unsupported, "first-class modules are not supported")
            }
            P::Existential(..) => self.bad_pattern(pattern, bound, Code::Unsupported, "GADTs are not supported"),
            _ => self.bad_pattern(pattern, bound, Code::Unsupported, "extension nodes are not supported"),
        });
        found.at(loc(span))
    }

    /// Reports a pattern, and still binds its variables.
    fn bad_pattern(&'a self, pattern: &Pattern, bound: &mut Bound, code: Code, message: &str) -> Co<'a, f::Pattern> {
        self.cx.error(code, pattern.span, message);
        for name in sigla_resolve::pattern_names(pattern) {
            _ = self.bind_variable(name, LocalType::Plain(self.c.fresh()), LocalKind::Ordinary, bound);
        }
        self.pattern_hole()
    }

    pub(super) fn pattern_hole(&'a self) -> Co<'a, f::Pattern> {
        self.c.compute(move || self.f.pattern(F::Any))
    }

    /// Both types are applications of `ctor`. Returns the arguments of each.
    fn decompose(
        &'a self,
        ctor: Ctor,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
    ) -> (&'a [Ty<'a>], Option<&'a [Ty<'a>]>, Co<'a, ()>) {
        let (c, args, others) = (self.c, self.fresh_args(ctor), also.map(|_| self.fresh_args(ctor)));
        let links = c.equal(ty, c.apply(ctor, args));
        (
            args,
            others,
            also.zip(others).map_or(links, |(also, others)| links.then(c.equal(also, c.apply(ctor, others)))),
        )
    }

    fn element_patterns(
        &'a self,
        container: Ctor,
        parts: &'s [Pattern<'s>],
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, Box<[f::Pattern]>> {
        let (element, other, links) = self.decompose(container, ty, also);
        links
            .then(
                self.c.all(parts.iter().map(|part| self.pattern(part, element[0], other.map(|other| other[0]), bound))),
            )
            .map(Into::into)
    }

    pub(super) fn variable_pattern(
        &'a self,
        name: Ident,
        ty: Ty<'a>,
        kind: LocalKind,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let variable = self.recorded(name.span, ty, self.bind_variable(name, LocalType::Plain(ty), kind, bound));
        variable.map(move |(var, ty)| self.f.pattern(F::Var(var, ty)))
    }

    pub(super) fn alias(
        &'a self,
        inner: &'s Pattern<'s>,
        name: Ident,
        kind: LocalKind,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let own = also.unwrap_or_else(|| self.c.fresh());
        let parts =
            self.pattern(inner, ty, Some(own), bound).and(self.bind_variable(name, LocalType::Plain(own), kind, bound));
        parts.map(move |(inner, (var, ty))| self.f.pattern(F::Alias(inner, var, ty)))
    }

    pub(super) fn bind_variable(
        &'a self,
        name: Ident,
        ty: LocalType<'a>,
        kind: LocalKind,
        bound: &mut Bound,
    ) -> Co<'a, (f::Var, f::Ty)> {
        let earlier = bound.shared.get(&name.kind).copied();
        let index = earlier.unwrap_or_else(|| self.new_local(name, ty, kind));
        bound.locals.push(index);
        let local = self.local(index);
        let typed = self.decode_local(ty).map(move |ty| (local.var, ty));
        match (earlier, local.ty, ty) {
            (None, ..) => typed,
            (_, LocalType::Plain(first), LocalType::Plain(again)) => self.c.equal(first, again).then(typed),
            _ => {
                self.cx.unsupported(name.span, "polymorphic fields in or-patterns");
                typed
            }
        }
    }

    fn alternatives(
        &'a self,
        parts: &'s [Pattern<'s>],
        bound: &mut Bound,
        mut rule: impl FnMut(&'s Pattern<'s>, &mut Bound) -> Co<'a, f::Pattern>,
    ) -> Co<'a, f::Pattern> {
        let (start, mut first) = (bound.locals.len(), None::<(Vec<u32>, Span)>);
        let parts = self.c.all(parts.iter().map(|part| {
            let pattern = rule(part, bound);
            let mut own: Vec<u32> = bound.locals.drain(start..).collect();
            own.sort_unstable();
            bound.shared.extend(own.iter().map(|&index| (self.local(index).ident.kind, index)));
            let (expected, span) = first.get_or_insert_with(|| (own.clone(), part.span));
            let missing =
                |from: &[u32], other: &[u32]| from.iter().copied().find(|index| other.binary_search(index).is_err());
            let lacking = missing(expected, &own)
                .map(|index| (index, part.span))
                .or(missing(&own, expected).map(|index| (index, *span)));
            if let Some((index, span)) = lacking {
                let message = format!(
                    "`{}` is bound by another alternative, but not by this one",
                    self.text(self.local(index).ident.kind)
                );
                self.cx.error(Code::Alternatives, span, message);
                expected.extend(missing(&own, expected));
                expected.sort_unstable();
            } else if own.len() > expected.len() {
                self.cx.error(Code::Duplicate, part.span, "a variable appears twice in this alternative");
            }
            pattern
        }));
        bound.locals.extend(first.into_iter().flat_map(|first| first.0));
        parts.map(move |parts| self.f.pattern(F::Or(parts.into())))
    }
}
