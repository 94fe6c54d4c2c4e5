//! Constructors, in expressions and in patterns. The type expected chooses among those of one name.

use sigla_abbrev::{Ctor, Type};
use sigla_constraint::{Co, Ty};
use sigla_resolve::{Mark, Namespace};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ExprKind as E, Ident, Path, Pattern, PatternKind as P};
use sigla_systemf::{self as f, PatternKind, Term, TermKind};

use super::patterns::Bound;
use super::{Context, LocalKind, Rules};
use crate::Code;
use crate::entities::{Constructor, Entity, Id, Repr, Value};
use crate::lookup::Reported;

#[derive(Clone, Copy)]
struct Chosen {
    constructor: Constructor,
    owner: Ctor,
    result: Type,
    private: bool,
    tag: Option<Id<Value>>,
}

/// A constructor's name, and what its scope makes of it.
#[derive(Clone, Copy)]
struct Named<'a, 's> {
    path: &'s Path<'s>,
    /// `None` after an error.
    innermost: Option<Option<Entity>>,
    context: (Mark, Context<'a>),
}

impl<'a, 's> Rules<'a, 's> {
    fn describe(&self, entity: Entity) -> Option<Chosen> {
        match entity {
            Entity::Member(owner, index) => {
                let decl = self.cx.decl(owner)?;
                Some(Chosen {
                    constructor: *decl.constructors().get(index as usize)?,
                    owner,
                    result: decl.shape,
                    private: decl.private,
                    tag: None,
                })
            }
            Entity::Extension(id) => {
                let found = self.cx.extensions[id];
                Some(Chosen {
                    constructor: found.constructor,
                    owner: found.owner,
                    result: found.result,
                    private: found.private,
                    tag: Some(found.tag),
                })
            }
            _ => None,
        }
    }

    fn named(&self, path: &'s Path<'s>) -> Named<'a, 's> {
        Named { path, innermost: self.cx.peek(Namespace::Constructor, path).ok(), context: self.suspend() }
    }

    fn holds_record(&self, named: Named) -> bool {
        named
            .innermost
            .flatten()
            .and_then(|found| self.describe(found))
            .is_some_and(|found| found.constructor.inline.is_some())
    }

    fn choose(&self, named: Named<'a, 's>, ty: Ty<'a>) -> Result<Chosen, Reported> {
        let (cx, name) = (self.cx, named.path.last());
        let innermost = named.innermost.ok_or(Reported)?.and_then(|found| self.describe(found));
        let head = self.c.head(ty).filter(|&head| innermost.is_none_or(|found| cx.types.head(found.owner) != head));
        let of_type =
            |head: Ctor, found: Entity| self.describe(found).filter(|found| cx.types.head(found.owner) == head);
        let directed = match (head.and_then(|head| Some((head, cx.decl(head)?))), named.path) {
            (None, _) => None,
            (Some((head, _)), Path::Dot(prefix, _)) => {
                let module = self.resume(named.context, || cx.qualifier(prefix))?;
                module.shape.candidates(Namespace::Constructor, name.kind).find_map(|found| of_type(head, found))
            }
            (Some((head, decl)), _) => match (&decl.repr, decl.positions.get(&name.kind)) {
                (Repr::Unsupported(reason, _), Some(_)) => return Err((cx.uses_unsupported(name, *reason), Reported).1),
                (_, Some(&index)) => self.describe(Entity::Member(head, index)),
                _ => self.resume(named.context, || {
                    cx.scope
                        .borrow()
                        .candidates(Namespace::Constructor, name.kind)
                        .find_map(|found| of_type(head, found))
                }),
            },
        };
        directed
            .or(innermost)
            .ok_or_else(|| self.resume(named.context, || cx.unbound(Namespace::Constructor, named.path, None)))
    }

    /// `given` is the width of the tuple written, or 1 for anything else; `None` is a wildcard, which fits any arity.
    fn check_arity(&self, chosen: Chosen, given: Option<usize>, span: Span) -> Result<Chosen, Reported> {
        let arity = chosen.constructor.arity;
        let Some(given) = given.filter(|&given| given != arity && (arity != 1 || given == 0)) else {
            return Ok(chosen);
        };
        let (name, plural) = (self.text(chosen.constructor.name), if arity == 1 { "" } else { "s" });
        self.cx.error(
            Code::Arity,
            span,
            format!("the constructor `{name}` takes {arity} argument{plural}, but is given {given}"),
        );
        Err(Reported)
    }

    /// A new instance of the constructor builds `ty` from `payload`. Returns its type arguments too.
    fn instance(&'a self, chosen: Chosen, ty: Ty<'a>, payload: Option<Ty<'a>>) -> (&'a [Ty<'a>], Co<'a, ()>) {
        let (c, args) = (self.c, self.fresh_args(chosen.owner));
        let result = c.equal(ty, c.template(chosen.result, args));
        (
            args,
            payload
                .zip(chosen.constructor.payload)
                .map_or(result, |(ty, stated)| result.then(c.equal(ty, c.template(stated, args)))),
        )
    }

    fn tag(&'a self, tag: Id<Value>, args: &[Ty<'a>]) -> Co<'a, Term> {
        let weak = move |variable| self.c.is_weak(variable);
        self.c
            .all(args.iter().map(|&arg| self.decode(arg)))
            .map(move |args| self.f.ty_app(self.cx.value_term(tag, &weak), args))
    }

    pub(super) fn construct(
        &'a self,
        path: &'s Path<'s>,
        argument: Option<&'s Expr<'s>>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f, named) = (self.c, self.f, self.named(path));
        let payload = argument.map(|_| c.fresh());
        let term = c.optional(argument.zip(payload).map(|(argument, payload)| match argument.kind {
            E::Tuple(parts) if argument.span == span || path.span().start() > span.start() => {
                sigla_abbrev::deep(|| self.tuple(parts, payload))
            }
            _ => self.record_or_argument(argument, payload),
        }));
        let given = argument.map_or(0, |argument| if let E::Tuple(parts) = argument.kind { parts.len() } else { 1 });
        self.inspect(move || {
            let Ok(chosen) = self.choose(named, ty).and_then(|chosen| self.check_arity(chosen, Some(given), span))
            else {
                return term.then(self.hole());
            };
            if chosen.private {
                self.cx.error(
                    Code::Misplaced,
                    span,
                    format!("the constructor `{}` is private", self.text(chosen.constructor.name)),
                );
            }
            if let Some(argument) =
                argument.filter(|a| chosen.constructor.inline.is_some() && !matches!(a.kind, E::Record(..) | E::Var(_)))
            {
                self.cx.error(Code::Misplaced, argument.span, "this constructor takes an inline record");
            }
            let (args, links) = self.instance(chosen, ty, payload);
            links.then(match chosen.tag {
                Some(tag) => {
                    self.tag(tag, args).and(term).map(move |(tag, payload)| f.term(TermKind::Inject(tag, payload)))
                }
                None => self.decode(ty).and(term).map(move |(ty, payload)| {
                    f.term(TermKind::Construct(ty, self.cx.f_name(chosen.constructor.name), payload))
                }),
            })
        })
    }

    pub(super) fn constructor_pattern(
        &'a self,
        path: &'s Path<'s>,
        argument: Option<&'s Pattern<'s>>,
        span: Span,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let (c, f, named) = (self.c, self.f, self.named(path));
        let (payload, other) = (argument.map(|_| c.fresh()), argument.and(also).map(|_| c.fresh()));
        let inner = c.optional(argument.zip(payload).map(|(argument, payload)| match argument.kind {
            P::Var(name) if self.holds_record(named) => {
                let variable = self.variable_pattern(name, payload, LocalKind::InlineRecord, bound);
                other.map_or(variable, |other| variable.also(c.equal(other, payload)))
            }
            P::Alias(inner, name) if self.holds_record(named) => {
                self.alias(inner, name, LocalKind::InlineRecord, payload, other, bound)
            }
            _ => self.pattern(argument, payload, other, bound),
        }));
        let given = match argument.map(|argument| argument.kind) {
            None => Some(0),
            Some(P::Any) => None,
            Some(P::Tuple(parts) | P::Annotated(&Pattern { kind: P::Tuple(parts), .. }, _)) => Some(parts.len()),
            Some(_) => Some(1),
        };
        self.inspect(move || {
            let Ok(chosen) = self.choose(named, ty).and_then(|chosen| self.check_arity(chosen, given, span)) else {
                return inner.then(self.pattern_hole());
            };
            let (args, mut links) = self.instance(chosen, ty, payload);
            if let Some(also) = also {
                links = links.then(self.instance(chosen, also, other).1);
            }
            let mut inner = links.then(inner).map(move |inner| inner.filter(|_| chosen.constructor.arity > 0));
            if let Some(also) = also.filter(|_| chosen.private || chosen.tag.is_some()) {
                inner = inner.also(c.equal(also, ty));
            }
            match chosen.tag {
                Some(tag) => {
                    inner.and(self.tag(tag, args)).map(move |(inner, tag)| f.pattern(PatternKind::Inject(tag, inner)))
                }
                None => inner.map(move |inner| {
                    f.pattern(PatternKind::Construct(self.cx.f_name(chosen.constructor.name), inner))
                }),
            }
        })
    }

    /// Whether `::` has been defined again, so that brackets build something other than a list.
    pub(super) fn has_own_list(&self, span: Span) -> bool {
        ["::", "[]"].into_iter().any(|name| {
            let found = self.cx.peek(Namespace::Constructor, self.list_constructor(name, span));
            !matches!(found, Ok(Some(Entity::Member(owner, _))) if self.cx.types.head(owner) == self.cx.predefined.list)
        })
    }

    fn list_constructor(&self, name: &str, span: Span) -> &'s Path<'s> {
        self.cx.arena.alloc(Path::Name(Ident::new(self.cx.arena.intern(name), span)))
    }

    pub(super) fn list(&'a self, parts: &'s [Expr<'s>], span: Span, ty: Ty<'a>) -> Co<'a, Term> {
        if !self.has_own_list(span) {
            return self
                .elements(self.cx.predefined.list, parts, ty)
                .map(move |(ty, parts)| self.f.term(TermKind::List(ty, parts.into())));
        }
        let (arena, cons) = (self.cx.arena, self.list_constructor("::", span));
        let spelt = parts.iter().rfold(
            Expr::new(E::Construct(self.list_constructor("[]", span), None), span),
            |tail, &head| {
                Expr::new(
                    E::Construct(cons, Some(arena.alloc(Expr::new(E::Tuple(arena.alloc([head, tail])), span)))),
                    span,
                )
            },
        );
        self.expr(arena.alloc(spelt), ty)
    }

    pub(super) fn spell_list_pattern(&self, parts: &'s [Pattern<'s>], span: Span) -> &'s Pattern<'s> {
        let (arena, cons) = (self.cx.arena, self.list_constructor("::", span));
        arena.alloc(parts.iter().rfold(
            Pattern::new(P::Construct(self.list_constructor("[]", span), None), span),
            |tail, &head| {
                Pattern::new(
                    P::Construct(cons, Some(arena.alloc(Pattern::new(P::Tuple(arena.alloc([head, tail])), span)))),
                    span,
                )
            },
        ))
    }
}
