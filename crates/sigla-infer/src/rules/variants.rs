//! Constructors, in expressions and in patterns. The type expected chooses among those of one name.

use sigla_abbrev::{Ctor, Type, deep};
use sigla_constraint::{Co, Ty};
use sigla_resolve::{BindingId, Namespace, Storage};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ExprKind as E, Ident, Path, Pattern, PatternKind as P};
use sigla_systemf::{self as f, PatternKind, Term, TermKind};

use super::patterns::Bound;
use super::suspicion::cost;
use super::{LocalKind, Rules};
use crate::diagnostic::Code;
use crate::report::Fallible;
use crate::store::{CauseId, Constructor, Entity, Repr, ValueId};

#[derive(Clone, Copy)]
struct Chosen {
    constructor: Constructor,
    owner: Ctor,
    result: Type,
    private: bool,
    is_unboxed: bool,
    tag: Option<ValueId>,
}

/// A constructor's name, and what it means without a type.
#[derive(Clone, Copy)]
pub(super) struct Named<'s> {
    pub source: Source<'s>,
    pub innermost: Option<Entity>,
    /// That of the whole phrase.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'s> {
    Written(&'s Path<'s>),
    /// The `::` or `[]` that brackets stand for.
    Implied(BindingId, Ident),
}

/// What a constructor is applied to.
pub(super) struct Payload<'a, T> {
    pub phrase: Co<'a, T>,
    pub ty: Ty<'a>,
    /// In a pattern, its part in the type of an enclosing `as`.
    pub also: Option<Ty<'a>>,
    /// That of the tuple written, or 1 for anything else. A wildcard has none, and fits any arity.
    pub width: Option<usize>,
    /// Its place, if it could not be an inline record.
    pub other_than_record: Option<Span>,
}

impl<'a, T> Clone for Payload<'a, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Payload<'_, T> {}

impl<'a, 's> Rules<'a, 's> {
    fn describe(&self, entity: Entity) -> Option<Chosen> {
        match entity {
            Entity::Member(owner, index) => {
                let decl = self.store.decl(owner)?;
                let constructor = *decl.constructors().get(index as usize)?;
                Some(Chosen {
                    constructor,
                    owner,
                    result: decl.shape,
                    private: decl.private,
                    is_unboxed: decl.layout.is_unboxed,
                    tag: None,
                })
            }
            Entity::Extension(id) => {
                let found = self.store.extensions[id];
                Some(Chosen {
                    constructor: found.constructor,
                    owner: found.owner,
                    result: found.result,
                    private: found.private,
                    is_unboxed: false,
                    tag: Some(found.tag),
                })
            }
            _ => None,
        }
    }

    fn named(&self, path: &'s Path<'s>, span: Span) -> Named<'s> {
        Named {
            source: Source::Written(path),
            innermost: self.names.peek(Namespace::Constructor, path),
            span,
        }
    }

    fn holds_record(&self, named: Named) -> bool {
        named
            .innermost
            .and_then(|found| self.describe(found))
            .is_some_and(|found| found.constructor.inline.is_some())
    }

    fn takes_several(&self, named: Named) -> bool {
        let found = named.innermost.and_then(|found| self.describe(found));
        found.is_some_and(|found| found.constructor.arity > 1)
    }

    /// The constructor of this name that builds the type `head`. It need not be in scope, unless it
    /// is qualified.
    fn directed(&self, source: Source, head: Ctor) -> Option<Entity> {
        let decl = self.store.decl(head)?;
        let is_own = |&found: &Entity| {
            self.describe(found)
                .is_some_and(|found| self.store.types.head(found.owner) == head)
        };
        let name = match source {
            Source::Written(path @ Path::Dot(..)) => {
                return self
                    .names
                    .candidates(Namespace::Constructor, path)
                    .find(is_own);
            }
            Source::Written(path) => path.last(),
            Source::Implied(_, name) => name,
        };
        match (&decl.repr, decl.position(name.kind), source) {
            (&Repr::Unsupported(cause, _), Some(_), _) => Some(Entity::Broken(cause)),
            (_, Some(index), _) => Some(Entity::Member(head, index)),
            (_, None, Source::Written(path)) => self
                .names
                .candidates(Namespace::Constructor, path)
                .find(is_own),
            (_, None, Source::Implied(id, _)) => {
                self.names.binding_candidates(id, name.span).find(is_own)
            }
        }
    }

    fn choose(
        &self,
        named: Named<'s>,
        ty: Ty<'a>,
        width: Option<usize>,
        is_pattern: bool,
    ) -> Fallible<Chosen> {
        let store = self.store;
        let innermost = named.innermost.and_then(|found| self.describe(found));
        let likely = innermost.map(|found| store.types.head(found.owner));
        let directed = match self.c.head(ty) {
            Some(head) if Some(head) == likely => None,
            Some(head) => self.directed(named.source, head),
            None if likely.is_some_and(|likely| store.predefined.named.contains(&likely)) => None,
            None => {
                self.report.guess();
                None
            }
        };
        let chosen = match directed.map_or(innermost, |found| self.describe(found)) {
            Some(chosen) => chosen,
            None => {
                return Err(self.no_constructor(named, directed.or(named.innermost), is_pattern));
            }
        };
        self.f.inspects(chosen.owner);
        let arity = chosen.constructor.arity;
        let takes_tuple = || {
            arity == 1
                && !self
                    .env
                    .attributes
                    .borrow()
                    .explicit_arity
                    .contains(&named.span)
        };
        let Some(given) = width.filter(|&given| given != arity && (given == 0 || !takes_tuple()))
        else {
            return Ok(chosen);
        };
        let name = self.text(chosen.constructor.name);
        let plural = if arity == 1 { "" } else { "s" };
        let message = format!(
            "the constructor `{name}` takes {arity} argument{plural}, but is given {given}"
        );
        Err(self.report.error(Code::Arity, named.span, message))
    }

    #[cold]
    fn no_constructor(&self, named: Named, found: Option<Entity>, is_pattern: bool) -> CauseId {
        let path = match named.source {
            Source::Written(path) => path,
            Source::Implied(_, name) => &Path::Name(name),
        };
        let Some(Entity::Broken(cause)) = found else {
            return self.names.unbound(Namespace::Constructor, path);
        };
        if is_pattern {
            self.distrust_pattern(Some(cause));
        }
        self.report
            .consequence(cause, path.span(), Some(path.last().kind))
    }

    fn check_inline_record<T>(&self, chosen: Chosen, payload: Option<Payload<'a, T>>) {
        let other = payload.and_then(|payload| payload.other_than_record);
        if let (Some(_), Some(span)) = (chosen.constructor.inline, other) {
            let message = "this constructor takes an inline record, whose type could escape here";
            self.report.error(Code::Misplaced, span, message);
        }
    }

    /// A new instance of the constructor builds `ty` from `payload`. Returns its type arguments
    /// too.
    fn instance(
        &'a self,
        chosen: Chosen,
        ty: Ty<'a>,
        payload: Option<Ty<'a>>,
    ) -> (&'a [Ty<'a>], Co<'a, ()>) {
        let c = self.c;
        let args = self.fresh_args(chosen.owner);
        let result = c.equal(ty, c.template(chosen.result, args));
        match payload.zip(chosen.constructor.payload) {
            Some((ty, stated)) => (args, result.then(c.equal(ty, c.template(stated, args)))),
            None => (args, result),
        }
    }

    fn tag(&'a self, tag: ValueId, args: &[Ty<'a>]) -> Co<'a, Term> {
        let weak = move |variable| self.c.is_weak(variable);
        self.c
            .all(args.iter().map(|&arg| self.decode(arg)))
            .map(move |args| self.f.ty_app(self.f.value_term(tag, &weak), args))
    }

    pub(super) fn construct(
        &'a self,
        path: &'s Path<'s>,
        argument: Option<&'s Expr<'s>>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let named = self.named(path, span);
        let payload = argument.map(|argument| {
            let ty = self.c.fresh();
            let spread =
                |parts| deep(|| self.tuple_of(parts, ty, |part, ty| self.component(part, ty)));
            let phrase = match argument.kind {
                E::Tuple(parts) if argument.span == span || path.span().start() > span.start() => {
                    spread(parts)
                }
                E::Tuple(parts) if self.takes_several(named) => {
                    self.place(cost(argument), argument.span, ty, spread(parts))
                }
                _ => self.record_or_argument(argument, ty),
            };
            let width = if let E::Tuple(parts) = argument.kind {
                parts.len()
            } else {
                1
            };
            let may_be_record = match argument.kind {
                E::Record(Some(base), _) => matches!(base.kind, E::Var(_)),
                kind => matches!(kind, E::Record(..) | E::Var(_)),
            };
            let other_than_record = (!may_be_record).then_some(argument.span);
            Payload {
                phrase,
                ty,
                also: None,
                width: Some(width),
                other_than_record,
            }
        });
        self.construction(named, payload, ty)
    }

    pub(super) fn construction(
        &'a self,
        named: Named<'s>,
        payload: Option<Payload<'a, Term>>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        self.inspect(move || {
            let term = c.optional(payload.map(|payload| payload.phrase));
            let Ok(chosen) = self.choose(
                named,
                ty,
                payload.map_or(Some(0), |payload| payload.width),
                false,
            ) else {
                return term.then(self.hole());
            };
            let name = chosen.constructor.name;
            if chosen.private {
                self.report.error(
                    Code::Misplaced,
                    named.span,
                    format!("the constructor `{}` is private", self.text(name)),
                );
            }
            self.check_inline_record(chosen, payload);
            if chosen.tag.is_some() {
                self.note_storage(named.span, Storage::Extension);
            } else if chosen.is_unboxed {
                self.note_storage(named.span, Storage::Unboxed);
            }
            let (args, links) = self.instance(chosen, ty, payload.map(|payload| payload.ty));
            links.then(match chosen.tag {
                Some(tag) => self
                    .tag(tag, args)
                    .and(term)
                    .map(move |(tag, payload)| f.term(TermKind::Inject(tag, payload))),
                None => self.decode(ty).and(term).map(move |(ty, payload)| {
                    f.term(TermKind::Construct(ty, f.name(name), payload))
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
        let c = self.c;
        let named = self.named(path, span);
        let payload = argument.map(|argument| {
            let ty = c.fresh();
            let also = also.map(|_| c.fresh());
            let phrase = match &argument.kind {
                P::Var(name) if self.holds_record(named) => {
                    let variable = self.variable_pattern(name, ty, LocalKind::InlineRecord, bound);
                    also.map_or(variable, |also| variable.also(c.equal(also, ty)))
                }
                P::Alias(inner, name) if self.holds_record(named) => {
                    self.alias(inner, name, LocalKind::InlineRecord, ty, also, bound)
                }
                _ => self.pattern(argument, ty, also, bound),
            };
            let width = match argument.kind {
                P::Any => None,
                P::Annotated(Pattern { kind: P::Any, .. }, _) if self.takes_several(named) => None,
                P::Tuple(parts)
                | P::Annotated(
                    &Pattern {
                        kind: P::Tuple(parts),
                        ..
                    },
                    _,
                ) => Some(parts.len()),
                _ => Some(1),
            };
            Payload {
                phrase,
                ty,
                also,
                width,
                other_than_record: annotation_in(argument),
            }
        });
        self.destruction(named, payload, ty, also)
    }

    pub(super) fn destruction(
        &'a self,
        named: Named<'s>,
        payload: Option<Payload<'a, f::Pattern>>,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
    ) -> Co<'a, f::Pattern> {
        let (c, f) = (self.c, self.f);
        self.inspect(move || {
            let inner = c.optional(payload.map(|payload| payload.phrase));
            let Ok(chosen) = self.choose(
                named,
                ty,
                payload.map_or(Some(0), |payload| payload.width),
                true,
            ) else {
                return inner.then(self.pattern_hole());
            };
            self.check_inline_record(chosen, payload);
            let Constructor { name, arity, .. } = chosen.constructor;
            let (args, mut links) = self.instance(chosen, ty, payload.map(|payload| payload.ty));
            if let Some(also) = also {
                let (_, general) =
                    self.instance(chosen, also, payload.and_then(|payload| payload.also));
                links = links.then(general);
            }
            // A wildcard may follow a constructor that has no argument.
            let mut inner = links
                .then(inner)
                .map(move |inner| if arity > 0 { inner } else { None });
            if let Some(also) = also
                && (chosen.private || chosen.tag.is_some())
            {
                inner = inner.also(c.equal(also, ty));
            }
            match chosen.tag {
                Some(tag) => inner
                    .and(self.tag(tag, args))
                    .map(move |(inner, tag)| f.pattern(PatternKind::Inject(tag, inner))),
                None => {
                    inner.map(move |inner| f.pattern(PatternKind::Construct(f.name(name), inner)))
                }
            }
        })
    }
}

/// The place of an annotation on the whole value that a pattern matches.
fn annotation_in(pattern: &Pattern) -> Option<Span> {
    match pattern.kind {
        P::Annotated(..) => Some(pattern.span),
        P::Alias(inner, _) => deep(|| annotation_in(inner)),
        P::Or(alternatives) => deep(|| alternatives.iter().find_map(annotation_in)),
        _ => None,
    }
}
