//! Constructors in expressions. There and in patterns, the type expected chooses among those of one name.

mod lists;
mod patterns;

use sigla_abbrev::{Ctor, Shape, Type, deep};
use sigla_constraint::{Co, Ty};
use sigla_resolve::{BindingId, Namespace, Storage};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ExprKind as E, Ident, Path};
use sigla_systemf::{Term, TermKind};

use super::Rules;
use super::suspicion::cost;
use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::errors::worded::counted;
use crate::store::{CauseId, Constructor, Entity, ValueId};

#[derive(Clone, Copy)]
pub(super) struct Chosen {
    pub constructor: Constructor,
    pub owner: Ctor,
    /// That type at its parameters.
    pub result: Type,
    pub private: bool,
    is_unboxed: bool,
    pub tag: Option<ValueId>,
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
    Implied(Option<BindingId>, Ident),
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
    /// The constants for the names in `(type a b)`.
    pub existentials: &'a [Type],
}

impl<'a, T> Clone for Payload<'a, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Payload<'_, T> {}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn describe_constructor(&self, entity: Entity) -> Option<Chosen> {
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

    pub(super) fn named_constructor(&self, path: &'s Path<'s>, span: Span) -> Named<'s> {
        Named {
            source: Source::Written(path),
            innermost: self.names.peek(Namespace::Constructor, path),
            span,
        }
    }

    pub(super) fn holds_record(&self, named: Named) -> bool {
        named
            .innermost
            .and_then(|found| self.describe_constructor(found))
            .is_some_and(|found| found.constructor.inline.is_some())
    }

    pub(super) fn takes_several(&self, named: Named) -> bool {
        let found = named
            .innermost
            .and_then(|found| self.describe_constructor(found));
        found.is_some_and(|found| found.constructor.arity > 1)
    }

    /// The constructor of this name that builds the type `head`. It need not be in scope, unless it
    /// is qualified.
    fn directed(&self, source: Source, head: Ctor) -> Option<Entity> {
        let decl = self.store.decl(head)?;
        let is_own = |&found: &Entity| {
            self.describe_constructor(found)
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
        match (decl.position(name.kind), source) {
            (Some(index), _) => Some(Entity::Member(head, index)),
            (None, Source::Written(path)) => self
                .names
                .candidates(Namespace::Constructor, path)
                .find(is_own),
            (None, Source::Implied(id, _)) => {
                self.names.binding_candidates(id?, name.span).find(is_own)
            }
        }
    }

    pub(super) fn choose_constructor(
        &self,
        named: Named<'s>,
        ty: Ty<'a>,
        width: Option<usize>,
        is_pattern: bool,
    ) -> Fallible<Chosen> {
        let chosen = self.meant(named, ty, is_pattern)?;
        if chosen.constructor.result.is_some()
            && let Some(what) = self.env.discipline.refuses_rows()
            && self
                .store
                .indices(&chosen.constructor)
                .is_some_and(|indices| !indices.is_plain())
        {
            self.report.distrust();
            return Err(self.report.unsupported(named.span, what));
        }
        self.f.inspects(chosen.owner);
        self.check_arity(named, chosen, width)?;
        Ok(chosen)
    }

    /// The constructor that a name means where `ty` is expected.
    fn meant(&self, named: Named<'s>, ty: Ty<'a>, is_pattern: bool) -> Fallible<Chosen> {
        let store = self.store;
        let innermost = named
            .innermost
            .and_then(|found| self.describe_constructor(found));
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

        if let Some(chosen) = directed.map_or(innermost, |found| self.describe_constructor(found)) {
            return Ok(chosen);
        }
        let cause = self.no_constructor(named, directed.or(named.innermost), is_pattern);
        if let Source::Written(path) = named.source {
            self.note_undirected(cause, Namespace::Constructor, path.last(), named.span, ty);
        }
        Err(cause)
    }

    fn check_arity(&self, named: Named, chosen: Chosen, width: Option<usize>) -> Fallible<()> {
        let Constructor { name, arity, .. } = chosen.constructor;
        let given = width.unwrap_or(arity);
        let takes_tuple = || {
            arity == 1
                && !self
                    .env
                    .attributes
                    .borrow()
                    .explicit_arity
                    .contains(&named.span)
        };
        if given == arity || given > 0 && takes_tuple() {
            return Ok(());
        }
        let message = format!(
            "the constructor `{}` takes {}, but is given {given}",
            self.text(name),
            counted(arity, "argument")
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

    pub(super) fn check_inline_record<T>(&self, chosen: Chosen, payload: Option<Payload<'a, T>>) {
        let other = payload.and_then(|payload| payload.other_than_record);
        if let (Some(_), Some(span)) = (chosen.constructor.inline, other) {
            let message = "this constructor takes an inline record, whose type could escape here";
            self.report.error(Code::Misplaced, span, message);
        }
    }

    /// A new instance of the constructor builds `ty` from `payload`. Returns its type arguments
    /// too.
    pub(super) fn constructor_instance(
        &'a self,
        chosen: Chosen,
        ty: Ty<'a>,
        payload: Option<Ty<'a>>,
    ) -> (&'a [Ty<'a>], Co<'a, ()>) {
        let c = self.c;
        let args = match chosen.constructor.result {
            Some(_) => c.slice(
                self.store
                    .own_variables(&chosen.constructor)
                    .into_iter()
                    .map(|variable| c.exists(self.store.types.sort(variable), c.level())),
            ),
            None => self.fresh_args(chosen.owner),
        };
        let result = c.equal(ty, self.built(chosen, args));
        match payload.zip(chosen.constructor.payload) {
            Some((ty, stated)) => (args, result.then(c.equal(ty, c.template(stated, args)))),
            None => (args, result),
        }
    }

    pub(super) fn built(&self, chosen: Chosen, args: &[Ty<'a>]) -> Ty<'a> {
        self.c
            .template(chosen.constructor.result.unwrap_or(chosen.result), args)
    }

    /// The tag of an extension, at the arguments of the type `built`.
    pub(super) fn extension_tag(&'a self, tag: ValueId, built: Ty<'a>) -> Co<'a, Term> {
        self.c.decode(built).map(move |built| {
            let (store, types) = (self.store, &self.store.types);
            let scheme = store.value(tag).scheme;
            let built = match (types.shape(built), types.shape(types.args(scheme)[1])) {
                (Shape::Apply(one, _), Shape::Apply(other, _)) if one == other => built,
                _ => types.expand_head(built),
            };
            let mut args = vec![store.predefined.unit; types.params_needed(scheme)];
            for (&stated, &arg) in types
                .args(types.args(scheme)[1])
                .iter()
                .zip(types.args(built))
            {
                if let Shape::Param(index) = types.shape(stated) {
                    args[index] = arg;
                }
            }
            self.f
                .ty_app(self.f.value_term(tag, &self.weak()), self.lower_all(args))
        })
    }

    pub(super) fn construct(
        &'a self,
        path: &'s Path<'s>,
        argument: Option<&'s Expr<'s>>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let named = self.named_constructor(path, span);
        let is_infix = path.span().start() > span.start();
        let payload = argument
            .map(|argument| self.payload(named, argument, is_infix || argument.span == span));
        self.construction(named, payload, ty)
    }

    /// With `is_implied`, a tuple there is not one that the programmer has written.
    fn payload(
        &'a self,
        named: Named<'s>,
        argument: &'s Expr<'s>,
        is_implied: bool,
    ) -> Payload<'a, Term> {
        let ty = self.c.fresh();
        let spread = |parts| deep(|| self.tuple_of(parts, ty, |part, ty| self.component(part, ty)));
        let phrase = match argument.kind {
            E::Tuple(parts) if is_implied => spread(parts),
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
        Payload {
            phrase,
            ty,
            also: None,
            width: Some(width),
            other_than_record: (!may_be_record).then_some(argument.span),
            existentials: &[],
        }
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
            let Ok(chosen) = self.choose_constructor(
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
            let (args, links) =
                self.constructor_instance(chosen, ty, payload.map(|payload| payload.ty));
            let term = self.packed_payload(chosen, args, term);
            links.then(match chosen.tag {
                Some(tag) => self
                    .extension_tag(tag, self.built(chosen, args))
                    .and(term)
                    .map(move |(tag, payload)| f.term(TermKind::Inject(tag, payload))),
                None => self.decode(ty).and(term).map(move |(ty, payload)| {
                    f.term(TermKind::Construct(ty, f.name(name), payload))
                }),
            })
        })
    }
}
