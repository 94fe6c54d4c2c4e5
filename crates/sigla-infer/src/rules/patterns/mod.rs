//! Patterns.

mod alternatives;
mod variables;

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Level, deep};
use sigla_constraint::{Co, Ty};
use sigla_resolve::BindingId;
use sigla_syntax::Span;
use sigla_syntax::ast::{Ident, Literal, LiteralKind, Pattern, PatternKind as P, TypeExpr};
use sigla_systemf::{self as f, PatternKind as F};
use smallvec::SmallVec;

pub(super) use self::alternatives::Agreements;
use super::Rules;
use super::gadts::CaseScope;
use super::matches::Arm;
use super::variables::{LocalKind, LocalType};
use crate::diagnostic::{Code, loc};

/// The variables of a pattern so far.
#[derive(Default)]
pub(crate) struct Bound {
    pub(super) locals: SmallVec<[u32; 4]>,
    /// Those of earlier alternatives, which the later ones bind again.
    pub(super) shared: HashMap<BindingId, u32>,
    /// Set if the pattern may bring types into scope.
    pub(super) case: Option<CaseScope>,
    /// Within an alternative that is a scope, the level that its variables belong to.
    pub(super) outside: Option<Level>,
    /// Whether this part of the pattern is under an annotation.
    pub(super) is_annotated: bool,
}

impl Bound {
    pub(super) fn in_case(case: CaseScope) -> Self {
        Bound {
            case: Some(case),
            ..Bound::default()
        }
    }
}

/// What a case can match.
#[derive(Default)]
pub(super) struct Sides {
    pub values: bool,
    pub exceptions: bool,
}

pub(super) struct Decomposed<'a> {
    pub args: &'a [Ty<'a>],
    /// Those of the type of an enclosing `as`.
    pub others: Option<&'a [Ty<'a>]>,
    pub links: Co<'a, ()>,
}

impl<'a, 's> Rules<'a, 's> {
    /// The only pattern of a match at `span`.
    pub(super) fn whole_pattern(
        &'a self,
        pattern: &'s Pattern<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, f::Pattern> {
        self.left_pattern(pattern, span, ty, &mut Bound::default())
    }

    pub(super) fn left_pattern(
        &'a self,
        pattern: &'s Pattern<'s>,
        span: Span,
        ty: Ty<'a>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let typed = self.pattern(pattern, ty, None, bound);
        if let P::Var(_) = pattern.kind {
            return typed;
        }
        typed.also(self.end_match([Arm::alone(pattern, None)].into_iter(), ty, span, true))
    }

    pub(super) fn finish(&self, bound: Bound) -> &'a [u32] {
        self.c.slice(bound.locals)
    }

    /// A pattern at the top of a case. With `handles` it may match exceptions.
    pub(super) fn case_pattern(
        &'a self,
        pattern: &'s Pattern<'s>,
        ty: Ty<'a>,
        handles: bool,
        bound: &mut Bound,
        sides: &mut Sides,
    ) -> Co<'a, f::Pattern> {
        match pattern.kind {
            P::Exception(inner) if handles => {
                sides.exceptions = true;
                let inner = self
                    .pattern(
                        inner,
                        self.c.apply(self.store.predefined.exn, &[]),
                        None,
                        bound,
                    )
                    .also(self.c.effect());
                inner.map(move |inner| self.f.pattern(F::Exception(inner)))
            }
            P::Or(parts) => self.alternatives(parts, bound, |part, bound| {
                deep(|| self.case_pattern(part, ty, handles, bound, sides))
            }),
            P::Open(path, inner) if handles => {
                _ = self.names.open(pattern, self.names.module(path));
                deep(|| self.case_pattern(inner, ty, handles, bound, sides))
            }
            P::Annotated(
                inner @ Pattern {
                    kind: P::Exception(_) | P::Or(_),
                    ..
                },
                written,
            ) if handles => {
                let (stated, links) = self.annotation(written);
                let inner = deep(|| self.case_pattern(inner, stated, handles, bound, sides));
                links
                    .then(self.c.equal(ty, stated).at(loc(pattern.span)))
                    .then(inner)
            }
            _ => {
                sides.values = true;
                self.pattern(pattern, ty, None, bound)
            }
        }
    }

    /// `pattern` matches values of type `ty`. If `also` is given, every value that it matches has
    /// that type too, and `also` is kept as general as that allows: it is the type of an enclosing
    /// `as`.
    pub(super) fn pattern(
        &'a self,
        pattern: &'s Pattern<'s>,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let found = deep(|| self.pattern_form(pattern, ty, also, bound));
        found.at(loc(pattern.span))
    }

    fn pattern_form(
        &'a self,
        pattern: &'s Pattern<'s>,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let (c, f, span) = (self.c, self.f, pattern.span);
        let known = &self.store.predefined;
        // For the forms that tell `also` no less than `ty`.
        let same =
            |found: Co<'a, f::Pattern>| also.map_or(found, |also| found.also(c.equal(also, ty)));
        match pattern.kind {
            P::Any => same(self.wildcard()),
            P::Var(ref name) => same(self.variable_pattern(name, ty, LocalKind::Ordinary, bound)),
            P::Alias(inner, ref name) => {
                self.alias(inner, name, LocalKind::Ordinary, ty, also, bound)
            }
            P::Literal(literal) => same(
                self.literal(literal, ty)
                    .then(c.compute(move || f.pattern(F::Literal(f.literal(literal))))),
            ),
            P::Range(
                &[
                    low @ Literal(LiteralKind::Char, &[.., first]),
                    Literal(LiteralKind::Char, &[.., last]),
                ],
            ) => {
                let range =
                    c.compute(move || f.pattern(F::Range(first.min(last), first.max(last))));
                same(self.literal(low, ty).then(range))
            }
            P::Range(_) => self.misplaced_pattern(pattern, bound, "only characters have ranges"),
            P::Tuple(parts) => self.tuple_pattern(parts, ty, also, bound),
            P::List(parts) if let Some(own) = self.own_list(parts, span) => {
                self.own_list_pattern(own, parts, ty, also, bound)
            }
            P::List(parts) => self
                .element_patterns(known.list, parts, ty, also, bound)
                .map(move |parts| f.pattern(F::List(parts))),
            P::Array(parts) => {
                let parts = self.element_patterns(known.array, parts, ty, None, bound);
                same(parts.map(move |parts| f.pattern(F::Array(parts))))
            }
            P::Lazy(inner) => {
                let only =
                    self.element_patterns(known.lazy, std::slice::from_ref(inner), ty, None, bound);
                same(only.map(move |only| f.pattern(F::Lazy(only[0]))))
            }
            P::Construct(path, argument) => {
                self.constructor_pattern(path, argument, span, ty, also, bound)
            }
            P::Record(fields) => self.record_pattern(fields, span, ty, also, bound),
            P::Or(parts) => self.alternatives(parts, bound, |part, bound| {
                self.pattern(part, ty, also, bound)
            }),
            P::Annotated(inner, written)
                if let P::Var(name) = &inner.kind
                    && self.env.discipline.copies_annotations() =>
            {
                same(self.copying_variable(name, written, ty, bound))
            }
            P::Annotated(inner, written) => self.annotated_pattern(inner, written, ty, also, bound),
            P::Open(path, inner) => {
                _ = self.names.open(pattern, self.names.module(path));
                self.pattern(inner, ty, also, bound)
            }
            P::Variant(..) | P::Type(_) | P::Unpack(_)
                if let Some(what) = self.env.discipline.refuses_rows() =>
            {
                self.report.unsupported(span, what);
                self.variables_alone(pattern, bound)
            }
            P::Variant(name, argument) => self.tag_pattern(name, argument, span, ty, also, bound),
            P::Type(path) => self.type_pattern(path, span, ty, also, bound),
            P::Unpack(ref name) if bound.case.is_some() => {
                same(self.variable_pattern(name, ty, LocalKind::Package, bound))
            }
            _ if let Some(message) = proper_place(pattern) => {
                self.misplaced_pattern(pattern, bound, message)
            }
            _ => {
                self.report.extension(span);
                self.wildcard()
            }
        }
    }

    fn tuple_pattern(
        &'a self,
        parts: &'s [Pattern<'s>],
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let Decomposed {
            args,
            others,
            links,
        } = self.decompose(self.store.tuple(parts.len()), ty, also);
        let parts = parts
            .iter()
            .enumerate()
            .map(|(at, part)| self.pattern(part, args[at], others.map(|others| others[at]), bound));
        links
            .then(self.c.all(parts))
            .map(move |parts| self.f.pattern(F::Tuple(parts.into())))
    }

    /// `(x : t)`, where each use of `x` gets its own copy of `t`.
    fn copying_variable(
        &'a self,
        name: &Ident,
        written: &TypeExpr,
        ty: Ty<'a>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let stated = self.quantified(written);
        let own = LocalType::Quantified(stated.template, stated.args);
        let variable = self.bind_variable(name, own, LocalKind::Ordinary, bound);
        stated
            .links
            .then(self.c.equal(ty, self.some_instance(stated)))
            .then(variable)
            .map(move |(var, ty)| self.f.pattern(F::Var(var, ty)))
    }

    fn annotated_pattern(
        &'a self,
        inner: &'s Pattern<'s>,
        written: &TypeExpr,
        ty: Ty<'a>,
        mut also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let c = self.c;
        let (stated, mut links) = self.annotation(written);
        if let Some(outer) = also {
            let (other, more) = self.annotation(written);
            let (own, copied) = self.as_stated(other);
            links = links.then(more).then(copied).then(c.equal(outer, other));
            also = Some(own);
        }
        let (own, copied) = self.as_stated(stated);
        let was_annotated = std::mem::replace(&mut bound.is_annotated, true);
        let inner = self.pattern(inner, own, also, bound);
        bound.is_annotated = was_annotated;
        links.then(copied).then(c.equal(ty, stated)).then(inner)
    }

    fn misplaced_pattern(
        &'a self,
        pattern: &'s Pattern<'s>,
        bound: &mut Bound,
        message: &str,
    ) -> Co<'a, f::Pattern> {
        self.report.error(Code::Misplaced, pattern.span, message);
        self.variables_alone(pattern, bound)
    }

    /// It also stands for a pattern with an error, which has been reported.
    pub(super) fn wildcard(&'a self) -> Co<'a, f::Pattern> {
        self.c.compute(move || self.f.pattern(F::Any))
    }

    /// Both types are applications of `ctor`.
    pub(super) fn decompose(
        &'a self,
        ctor: Ctor,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
    ) -> Decomposed<'a> {
        let c = self.c;
        let args = self.fresh_args(ctor);
        let links = c.equal(ty, c.apply(ctor, args));
        let Some(also) = also else {
            return Decomposed {
                args,
                others: None,
                links,
            };
        };
        let others = self.fresh_args(ctor);
        Decomposed {
            args,
            others: Some(others),
            links: links.then(c.equal(also, c.apply(ctor, others))),
        }
    }

    fn element_patterns(
        &'a self,
        container: Ctor,
        parts: &'s [Pattern<'s>],
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, Box<[f::Pattern]>> {
        let Decomposed {
            args: element,
            others: other,
            links,
        } = self.decompose(container, ty, also);
        links
            .then(
                self.c.all(parts.iter().map(|part| {
                    self.pattern(part, element[0], other.map(|other| other[0]), bound)
                })),
            )
            .map(Into::into)
    }
}

/// For the patterns that may stand only in some places, which those are.
fn proper_place(pattern: &Pattern) -> Option<&'static str> {
    match pattern.kind {
        P::Exception(_) => Some("an exception pattern belongs at the top of a case of `match`"),
        P::Unpack(_) => {
            Some("a module can be unpacked only by a case, a parameter, or a local `let`")
        }
        P::Existential(..) => Some("`(type a)` belongs just after a constructor"),
        _ => None,
    }
}
