//! The rule for each form of expression, or the way to it.

use sigla_abbrev::deep;
use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ExprKind as E, Literal, LiteralKind, Path, Pattern, PatternKind};
use sigla_systemf::{Term, TermKind as T};

use super::Rules;
use super::suspicion::{Part, cost};
use crate::diagnostic::{Code, loc};
use crate::store::Entity;

impl<'a, 's> Rules<'a, 's> {
    /// `e` has the type `expected`.
    pub fn expr(&'a self, e: &'s Expr<'s>, expected: Ty<'a>) -> Co<'a, Term> {
        self.expr_as(Part::Other, e, expected)
    }

    pub(super) fn expr_as(&'a self, part: Part, e: &'s Expr<'s>, expected: Ty<'a>) -> Co<'a, Term> {
        match e.kind {
            E::Var(path) => self.name(
                part,
                path,
                self.names.peek(Namespace::Value, path),
                e.span,
                expected,
            ),
            _ => self.place(
                part.adjust(cost(e)),
                e.span,
                expected,
                deep(|| self.env.discipline.expr(self, e, expected)),
            ),
        }
    }

    /// A name as an expression, given what it means.
    #[inline]
    pub(super) fn name(
        &'a self,
        part: Part,
        path: &Path,
        found: Option<Entity>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        self.place(
            part.adjust(self.cost_of_name(found)),
            span,
            ty,
            self.variable(path, found, ty),
        )
    }

    /// Makes a term one that can be blamed.
    #[inline]
    pub(super) fn place(
        &'a self,
        cost: u32,
        span: Span,
        ty: Ty<'a>,
        term: Co<'a, Term>,
    ) -> Co<'a, Term> {
        self.recorded(span, ty, term).place(loc(span), cost, ty)
    }

    pub(super) fn form(&'a self, e: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f, span) = (self.c, self.f, e.span);
        match e.kind {
            E::Var(path) => self.variable(path, self.names.peek(Namespace::Value, path), ty),
            E::Literal(literal @ Literal(LiteralKind::String, _)) => self.string(literal, span, ty),
            E::Literal(literal) => self.literal(literal, ty),
            E::Let(bindings, body) => self.let_in(bindings, body, span, ty),
            E::Fun(param, body) => self.lambda(param, body, span, ty),
            E::Function(cases) => self.function(cases, span, ty),
            E::Apply(function, args) => self.env.discipline.application(self, function, args, ty),
            E::Match(subject, cases) => self.matching(subject, cases, span, ty),
            E::Try(body, cases) => self.handle(body, cases, ty),
            E::Tuple(parts) => self.tuple(parts, ty),
            E::List(parts) => self.list(parts, span, ty),
            E::Array(parts) => self.array(parts, span, ty),
            E::Construct(path, argument) => self.construct(path, argument, span, ty),
            E::Record(base, fields) => self.record(base, fields, span, ty),
            E::Field(record, field) => self.field(record, field, ty),
            E::SetField(record, field, value) => {
                self.statement(ty, self.set_field(record, field, value))
            }
            E::If(test, yes, no) => self.conditional(test, yes, no, ty),
            E::Sequence(first, last) => self.sequence(first, last, ty),
            E::While(test, body) => {
                let parts = self.condition(test).and(self.discarded(body));
                self.statement(
                    ty,
                    parts.map(move |(test, body)| f.term(T::While(test, body))),
                )
            }
            E::For(index, upward, parts) => self.statement(ty, self.for_loop(index, upward, parts)),
            E::Assert(test) => self.assertion(test, ty),
            E::Lazy(inner) => {
                let content = c.fresh();
                let suspended = self
                    .expr(inner, content)
                    .map(move |inner| f.term(T::Lazy(inner)));
                c.equal(ty, c.apply(self.store.predefined.lazy, &[content]))
                    .then(suspended)
            }
            E::Annotated(inner, annotation) => self.annotated(inner, annotation, ty),
            E::NewType(name, body) => self.new_type(name, body, ty),
            E::LetType(group, body) => self.let_type(group, body, ty),
            E::LetException(constructor, body) => self.let_exception(constructor, body, ty),
            E::LetModule(name, module, body) => self.let_module(Some(name), module, body, ty),
            E::Open(module, body) => self.let_open(module, body, ty),
            E::LetOperator(bindings, body) => self.let_operator(bindings, body, ty),
            E::Object(object) => self.object(object, span, ty),
            E::Send(object, label) => self.send(object, label, ty),
            E::SetInstance(ref name, value) => self.statement(ty, self.set_instance(name, value)),
            E::Override(values) => self.copy_self(values, span, ty),
            E::Variant(name, argument) => self.tagged(name, argument, ty),
            E::Coerce(inner, from, to) => self.coercion(inner, from, to, span, ty),
            E::New(path) => self.new_object(path, ty),
            E::Pack(module) => self.pack(module, span, ty),
            E::ExtensionConstructor(path) => self.extension_constructor(path, ty),
            E::Unreachable => self.decode(ty).map(move |ty| f.term(T::Absurd(ty))),
            // Nothing outside an expression depends on more than its type.
            _ if self.report.own_unknown(span).is_some() => self.hole(),
            _ => self.extension(span),
        }
    }

    pub(super) fn literal(&'a self, literal: Literal<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (f, Literal(kind, _)) = (self.f, literal);
        self.c
            .equal(ty, self.c.constant(self.store.predefined.literal(kind)))
            .map(move |()| f.term(T::Literal(f.literal(literal))))
    }

    fn tuple(&'a self, parts: &'s [Expr<'s>], ty: Ty<'a>) -> Co<'a, Term> {
        self.tuple_of(parts, ty, |part, ty| {
            self.expr_as(Part::Component, part, ty)
        })
    }

    /// A tuple whose components follow `rule`.
    pub(super) fn tuple_of(
        &'a self,
        parts: &'s [Expr<'s>],
        ty: Ty<'a>,
        rule: impl Fn(&'s Expr<'s>, Ty<'a>) -> Co<'a, Term>,
    ) -> Co<'a, Term> {
        let c = self.c;
        let f = self.f;
        let types = self.fresh_list(parts.len());
        c.equal(ty, c.apply(self.store.tuple(parts.len()), types))
            .then(c.all(parts.iter().zip(types).map(|(part, &ty)| rule(part, ty))))
            .map(move |parts| f.term(T::Tuple(parts.into())))
    }

    fn array(&'a self, parts: &'s [Expr<'s>], span: Span, ty: Ty<'a>) -> Co<'a, Term> {
        let c = self.c;
        let element = c.fresh();
        self.note_array(span, element);
        let terms = c.all(
            parts
                .iter()
                .map(|part| self.expr_as(Part::Component, part, element)),
        );
        let array = c
            .equal(ty, c.apply(self.store.predefined.array, &[element]))
            .then(self.decode(element))
            .and(terms)
            .map(move |(ty, parts)| self.f.term(T::Array(ty, parts.into())));
        if parts.is_empty() {
            array
        } else {
            array.also(self.c.effect())
        }
    }

    pub(super) fn condition(&'a self, test: &'s Expr<'s>) -> Co<'a, Term> {
        self.expr(test, self.c.constant(self.store.predefined.bool))
    }

    /// A term of type `unit` that has an effect.
    fn statement(&'a self, ty: Ty<'a>, term: Co<'a, Term>) -> Co<'a, Term> {
        let unit = self.c.constant(self.store.predefined.unit);
        term.also(self.c.equal(ty, unit)).also(self.c.effect())
    }

    fn conditional(
        &'a self,
        test: &'s Expr<'s>,
        yes: &'s Expr<'s>,
        no: Option<&'s Expr<'s>>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let branch = if no.is_some() {
            ty
        } else {
            self.c.constant(self.store.predefined.unit)
        };
        let parts = self
            .condition(test)
            .delayed()
            .and(self.expr(yes, branch))
            .and(c.optional(no.map(|no| self.expr(no, branch))));
        let parts = if no.is_some() {
            parts
        } else {
            parts.also(c.equal(ty, branch))
        };
        parts.map(move |((test, yes), no)| f.term(T::If(test, yes, no)))
    }

    /// An expression whose value is not used.
    #[inline]
    fn discarded(&'a self, e: &'s Expr<'s>) -> Co<'a, Term> {
        if self.env.options.strict_sequence {
            self.expr(e, self.c.constant(self.store.predefined.unit))
        } else {
            self.expr(e, self.c.fresh())
        }
    }

    fn sequence(&'a self, first: &'s [Expr<'s>], last: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let statements = c
            .all(first.iter().map(|statement| self.discarded(statement)))
            .delayed();
        statements
            .and(self.expr(last, ty))
            .map(move |(first, last)| f.term(T::Sequence(first.into(), last)))
    }

    fn for_loop(
        &'a self,
        index: &'s Pattern<'s>,
        upward: bool,
        [first, last, body]: &'s [Expr<'s>; 3],
    ) -> Co<'a, Term> {
        if !matches!(index.kind, PatternKind::Any | PatternKind::Var(_)) {
            return self.refuse(
                Code::Misplaced,
                index.span,
                "the index of a `for` loop must be a variable or `_`",
            );
        }
        let index_type = self.store.predefined.literal(LiteralKind::Int);
        let int = || self.c.constant(index_type);
        let pattern = self.whole_pattern(index, index.span, int());
        let bounds = pattern
            .and(self.expr(first, int()))
            .and(self.expr(last, int()));
        let body = self.discarded(body);
        bounds.and(body).map(move |(((index, first), last), body)| {
            self.f.term(T::For(index, upward, [first, last, body]))
        })
    }

    fn assertion(&'a self, test: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let f = self.f;
        let checked = self.condition(test);
        match test.kind {
            E::Construct(path, None) if self.text(path.last().kind) == "false" => checked
                .then(self.decode(ty))
                .map(move |ty| f.term(T::Absurd(ty))),
            _ => {
                let unit = self.c.constant(self.store.predefined.unit);
                checked
                    .also(self.c.equal(ty, unit))
                    .map(move |test| f.term(T::Assert(test)))
            }
        }
    }
}
