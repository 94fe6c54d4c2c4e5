//! Records. A known type chooses among fields of one name; otherwise the last record with all the fields does.

use sigla_abbrev::Ctor;
use sigla_constraint::{Co, Policy, Ty};
use sigla_resolve::{Mark, Namespace};
use sigla_syntax::ast::{Expr, ExprKind, Ident, Path, Pattern, PatternKind as P};
use sigla_syntax::{Span, Symbol};
use sigla_systemf::{self as f, Coercion, PatternKind, Term, TermKind};

use super::annotations::Quantified;
use super::patterns::Bound;
use super::{Context, LocalKind, LocalType, Rules, loc};
use crate::Code;
use crate::entities::{Entity, Field, TypeDecl};
use crate::lookup::Reported;

/// Some fields' names, and what their scope makes of them.
#[derive(Clone, Copy)]
struct Named<'a, 's> {
    /// The first qualified one, or else the first.
    path: &'s Path<'s>,
    paths: &'a [&'s Path<'s>],
    names: &'a [Ident],
    /// `None` after an error.
    likely: Option<Option<Ctor>>,
    context: (Mark, Context<'a>),
}

/// The value given to a field, checked in advance unless the field is likely to be polymorphic.
type Given<'a, 's> = (&'s Expr<'s>, Option<(Ty<'a>, Co<'a, Term>)>);

impl<'a, 's> Rules<'a, 's> {
    /// With `whole`, a record with no further field is preferred.
    fn field_names(
        &self,
        first: &'s Path<'s>,
        paths: impl ExactSizeIterator<Item = &'s Path<'s>> + Clone,
        whole: bool,
    ) -> Named<'a, 's> {
        let (cx, names) = (self.cx, self.c.slice(paths.clone().map(Path::last)));
        let path = paths.clone().find(|path| matches!(path, Path::Dot(..))).unwrap_or(first);
        let owner = |found: Entity| if let Entity::Member(owner, _) = found { Some(owner) } else { None };
        let fits = |whole: bool| {
            move |&owner: &Ctor| {
                cx.decl(owner).is_some_and(|decl| {
                    (!whole || decl.fields().len() == names.len())
                        && names.iter().all(|name| decl.field(name.kind).is_some())
                })
            }
        };
        let search = |whole: bool| match path {
            Path::Dot(prefix, name) => cx
                .qualifier(prefix)
                .ok()?
                .shape
                .candidates(Namespace::Field, name.kind)
                .filter_map(owner)
                .find(fits(whole)),
            _ => cx.scope.borrow().candidates(Namespace::Field, path.last().kind).filter_map(owner).find(fits(whole)),
        };
        let distinct = names.len() == 1 || cx.check_distinct("field", names.iter().copied());
        let innermost = cx.peek(Namespace::Field, path).ok().filter(|_| distinct).map(|found| found.and_then(owner));
        let likely = innermost
            .map(|found| found.filter(fits(whole)).or_else(|| search(whole)).or_else(|| search(false)).or(found));
        Named { path, paths: self.c.slice(paths), names, likely, context: self.suspend() }
    }

    fn likely_field(&self, named: Named, name: Symbol) -> Option<(Ctor, &'a Field)> {
        named.likely.flatten().and_then(|owner| Some((owner, self.cx.decl(owner)?.field(name)?)))
    }

    /// The record type that has all the named fields.
    fn choose_record(&self, named: Named<'a, 's>, known: Option<Ctor>) -> Result<(Ctor, &'a TypeDecl), Reported> {
        let (cx, likely) = (self.cx, named.likely.ok_or(Reported)?);
        let is_record = |&head: &Ctor| cx.decl(head).is_some_and(|decl| !decl.fields().is_empty());
        let has_all = |&head: &Ctor| {
            cx.decl(head).is_some_and(|decl| named.names.iter().all(|name| decl.field(name.kind).is_some()))
        };
        let known = known.filter(|&head| likely.is_none_or(|likely| cx.types.head(likely) != head)).filter(is_record);
        // A qualified field must be one that its module exports.
        let outsider = |owner: Ctor| {
            let exported = |found: Entity| matches!(found, Entity::Member(other, _) if cx.types.head(other) == cx.types.head(owner));
            let lacks = |prefix, name: Symbol| {
                cx.qualifier(prefix).is_ok_and(|module| !module.shape.candidates(Namespace::Field, name).any(exported))
            };
            named.paths.iter().find(|path| matches!(path, Path::Dot(prefix, name) if self.resume(named.context, || lacks(prefix, name.kind))))
        };
        let owner = known.filter(has_all).filter(|&known| outsider(known).is_none()).or(likely).or(known);
        let Some((owner, decl)) = owner.and_then(|owner| Some((owner, cx.decl(owner)?))) else {
            return Err(self.resume(named.context, || cx.unbound(Namespace::Field, named.path, None)));
        };
        let stray = named.paths.iter().find(|path| decl.field(path.last().kind).is_none()).or_else(|| outsider(owner));
        let Some(stray) = stray else { return Ok((owner, decl)) };
        let (name, fields) = (cx.path_text(stray), decl.fields().iter().map(|field| self.text(field.name)));
        let mut diagnostic = cx.diagnostic(
            Code::Record,
            stray.span(),
            format!("the record type `{}` has no field `{name}`", self.text(decl.name)),
        );
        diagnostic
            .notes
            .extend(sigla_resolve::nearest(&name, fields).first().map(|near| format!("did you mean `{near}`?")));
        cx.report(diagnostic);
        Err(Reported)
    }

    fn field_type(&'a self, field: &Field, args: &[Ty<'a>]) -> Quantified<'a> {
        let all: Vec<_> = args.iter().copied().map(Some).chain(field.quantifiers.iter().map(|_| None)).collect();
        let own = self
            .c
            .slice(field.quantifiers.iter().enumerate().map(|(index, &sort)| (Some(args.len() + index), sort, None)));
        Quantified { template: field.ty, args: self.c.slice(all), own, is_abstract: false, links: self.c.pure(()) }
    }

    /// `ty` is an instance of the field's type. The value has a witness for each of its quantifiers.
    fn field_instance(&'a self, field: &Field, args: &[Ty<'a>], ty: Ty<'a>) -> Co<'a, Vec<f::Ty>> {
        let c = self.c;
        let own: Vec<_> = field.quantifiers.iter().map(|&sort| c.exists(sort, c.level())).collect();
        let stated =
            if own.is_empty() { c.template(field.ty, args) } else { c.template(field.ty, &[args, &own].concat()) };
        c.equal(ty, stated).then(c.all(own.into_iter().map(|own| self.decode(own))))
    }

    fn given(&'a self, named: Named, name: Symbol, value: &'s Expr<'s>) -> Given<'a, 's> {
        let polymorphic = self.likely_field(named, name).is_some_and(|found| !found.1.quantifiers.is_empty());
        (value, (!polymorphic).then(|| self.c.fresh()).map(|ty| (ty, self.argument(value, ty))))
    }

    fn field_value(
        &'a self,
        named: Named<'a, 's>,
        field: &Field,
        args: &[Ty<'a>],
        (value, checked): Given<'a, 's>,
    ) -> Co<'a, Term> {
        match checked {
            Some((ty, term)) if field.quantifiers.is_empty() => {
                self.c.equal(ty, self.c.template(field.ty, args)).then(term)
            }
            _ => self.resume(named.context, || self.forall(self.field_type(field, args), value)),
        }
    }

    /// What the values require on their own, for when their record is unknown.
    fn without_record(&'a self, given: &[Given<'a, 's>]) -> Co<'a, Term> {
        self.c.all(given.iter().filter_map(|given| Some(given.1?.1))).then(self.hole())
    }

    /// An expression in a place where it may be the variable of an inline record.
    pub(super) fn record_or_argument(&'a self, record: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        match record.kind {
            ExprKind::Var(path @ Path::Name(name)) if matches!(self.cx.scope.borrow().lookup(Namespace::Value, name.kind), Some(Entity::Local(index)) if self.local(index).kind == LocalKind::InlineRecord) => {
                self.variable(path, ty, true).at(loc(record.span))
            }
            _ => self.argument(record, ty),
        }
    }

    pub(super) fn record(
        &'a self,
        base: Option<&'s Expr<'s>>,
        fields: &'s [(Path<'s>, Expr<'s>)],
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f, old) = (self.c, self.f, self.c.fresh());
        let [(first, _), ..] = fields else { return self.hole() };
        let named = self.field_names(first, fields.iter().map(|field| &field.0), base.is_none());
        let base_term = c.optional(base.map(|base| self.record_or_argument(base, old)));
        let given = c.slice(fields.iter().map(|(path, value)| self.given(named, path.last().kind, value)));
        let values = self.inspect(move || {
            let Ok((owner, decl)) = self.choose_record(named, c.head(ty).or(c.head(old))) else {
                return self.without_record(given).then(c.compute(Vec::new));
            };
            if decl.private {
                self.cx.error(Code::Misplaced, span, format!("the record type `{}` is private", self.text(decl.name)));
            }
            let args = self.fresh_args(owner);
            let mut links = c.equal(ty, c.template(decl.shape, args));
            if let Some(base) = base {
                links = links.then(self.other_fields_kept(owner, named.names, old, args).at(loc(base.span)));
            } else if decl.fields().len() > given.len() {
                let missing =
                    decl.fields().iter().filter(|field| named.names.iter().all(|name| name.kind != field.name)).take(8);
                let names: Vec<String> = missing.map(|field| self.text(field.name)).collect();
                self.cx.error(Code::Record, span, format!("this record lacks `{}`", names.join("`, `")));
            }
            let values = named.names.iter().zip(given).filter_map(|(name, &given)| {
                let field = decl.field(name.kind)?;
                let value =
                    self.field_value(named, field, args, given).map(move |term| (self.cx.f_name(field.name), term));
                Some(if field.mutable { value.also(c.effect()) } else { value })
            });
            links.then(c.all(values))
        });
        base_term
            .and(values)
            .and(self.decode(ty))
            .map(move |((base, values), ty)| f.term(TermKind::Record(ty, base, values.into())))
    }

    /// `old` is the same record, and the fields that are not named have the types there that `args` give them.
    fn other_fields_kept(&'a self, owner: Ctor, names: &[Ident], old: Ty<'a>, args: &'a [Ty<'a>]) -> Co<'a, ()> {
        let (c, before) = (self.c, self.fresh_args(owner));
        let Some(decl) = self.cx.decl(owner) else { return c.pure(()) };
        let varying =
            decl.fields().iter().filter(|field| !args.is_empty() && self.cx.types.params_needed(field.ty) > 0);
        let kept = varying
            .filter(|field| names.iter().all(|name| name.kind != field.name))
            .map(|field| self.same_field(field, before, args));
        c.equal(c.template(decl.shape, before), old).also(c.all(kept))
    }

    fn same_field(&'a self, field: &Field, one: &[Ty<'a>], other: &[Ty<'a>]) -> Co<'a, ()> {
        let c = self.c;
        if field.quantifiers.is_empty() {
            return c.equal(c.template(field.ty, one), c.template(field.ty, other));
        }
        c.generalise(Policy::None, |binders| {
            let own: Vec<_> = field.quantifiers.iter().map(|&sort| c.apply(binders.rigid("'any", sort), &[])).collect();
            c.equal(c.template(field.ty, &[one, &own].concat()), c.template(field.ty, &[other, &own].concat()))
        })
    }

    /// Checks `record`, chooses its field, and goes on with the field and the record's type arguments.
    fn with_field<T: 'a>(
        &'a self,
        record: &'s Expr<'s>,
        named: Named<'a, 's>,
        go_on: impl Fn(Option<(&'a TypeDecl, &'a Field, &'a [Ty<'a>])>) -> Co<'a, T> + Copy + 'a,
    ) -> Co<'a, (Term, T)> {
        let (c, holder) = (self.c, self.c.fresh());
        self.record_or_argument(record, holder).and(self.inspect(move || {
            let chosen = self.choose_record(named, c.head(holder)).ok();
            let Some(((owner, decl), field)) =
                chosen.and_then(|found| Some((found, found.1.field(named.path.last().kind)?)))
            else {
                return go_on(None);
            };
            let args = self.fresh_args(owner);
            c.equal(c.template(decl.shape, args), holder).at(loc(record.span)).then(go_on(Some((decl, field, args))))
        }))
    }

    pub(super) fn field(&'a self, record: &'s Expr<'s>, path: &'s Path<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (f, named) = (self.f, self.field_names(path, [path].into_iter(), false));
        let access = self.with_field(record, named, move |found| {
            found.map_or(self.c.compute(Vec::new), |(_, field, args)| self.field_instance(field, args, ty))
        });
        access.map(move |(record, witnesses)| {
            f.ty_app(f.term(TermKind::Field(record, self.cx.f_name(path.last().kind))), witnesses)
        })
    }

    pub(super) fn set_field(&'a self, record: &'s Expr<'s>, path: &'s Path<'s>, value: &'s Expr<'s>) -> Co<'a, Term> {
        let named = self.field_names(path, [path].into_iter(), false);
        let given = self.given(named, path.last().kind, value);
        let assignment = self.with_field(record, named, move |found| {
            let Some((decl, field, args)) = found else { return self.without_record(&[given]) };
            if !field.mutable || decl.private {
                let problem = if field.mutable { "belongs to a private type" } else { "is not mutable" };
                self.cx.error(Code::Record, path.span(), format!("the field `{}` {problem}", self.text(field.name)));
            }
            self.field_value(named, field, args, given)
        });
        assignment.map(move |(record, value)| {
            self.f.term(TermKind::SetField(record, self.cx.f_name(path.last().kind), value))
        })
    }

    pub(super) fn record_pattern(
        &'a self,
        fields: &'s [(Path<'s>, Pattern<'s>)],
        span: Span,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let (c, f) = (self.c, self.f);
        let [(first, _), ..] = fields else { return self.pattern_hole() };
        let named = self.field_names(first, fields.iter().map(|field| &field.0), false);
        let likely_args = named.likely.flatten().map_or(&[][..], |owner| self.fresh_args(owner));
        // A variable for a polymorphic field stays polymorphic, and has no type of its own here.
        let parts = c.slice(fields.iter().map(|(path, pattern)| {
            match (self.likely_field(named, path.last().kind), pattern.kind) {
                (Some((_, field)), P::Var(name)) if !field.quantifiers.is_empty() || self.cx.is_polytype(field.ty) => {
                    let own = self.field_type(field, likely_args);
                    let variable = self.bind_variable(
                        name,
                        LocalType::Quantified(own.template, own.args),
                        LocalKind::Ordinary,
                        bound,
                    );
                    (None, variable.map(move |(var, ty)| f.pattern(PatternKind::Var(var, ty))))
                }
                _ => {
                    let types = (c.fresh(), also.map(|_| c.fresh()));
                    (Some(types), self.pattern(pattern, types.0, types.1, bound))
                }
            }
        }));
        self.inspect(move || {
            let Ok((owner, decl)) = self.choose_record(named, c.head(ty)) else {
                return c.all(parts.iter().map(|part| part.1)).then(self.pattern_hole());
            };
            let is_likely = named.likely.flatten() == Some(owner);
            if !is_likely && parts.iter().any(|part| part.0.is_none()) {
                self.cx.unsupported(span, "patterns where only the type tells a polymorphic field from another");
            }
            let (args, others) = (if is_likely { likely_args } else { self.fresh_args(owner) }, self.fresh_args(owner));
            let mut links = c.equal(ty, c.template(decl.shape, args));
            let mut refined = Vec::new();
            let patterns = c.all(named.names.iter().zip(parts).filter_map(|(name, &(types, pattern))| {
                let field = decl.field(name.kind)?;
                let witnesses = types.map_or(c.compute(Vec::new), |types| self.field_instance(field, args, types.0));
                if let Some(other) = types
                    .and_then(|types| types.1)
                    .filter(|_| !field.mutable && field.quantifiers.is_empty() && !decl.private)
                {
                    refined.push(*name);
                    links = links.then(c.equal(other, c.template(field.ty, others)));
                }
                Some(witnesses.and(pattern).map(move |(witnesses, pattern)| {
                    let steps: Box<[_]> =
                        witnesses.into_iter().map(|witness| Coercion::Apply(witness, Box::new([]))).collect();
                    (
                        self.cx.f_name(field.name),
                        if steps.is_empty() { pattern } else { f.pattern(PatternKind::Coerce(pattern, steps)) },
                    )
                }))
            }));
            let general = also.map(|also| match decl.private {
                true => c.equal(also, ty),
                false => c
                    .equal(also, c.template(decl.shape, others))
                    .then(self.other_fields_kept(owner, &refined, ty, others)),
            });
            links
                .then(patterns)
                .also(c.optional(general))
                .map(move |fields| f.pattern(PatternKind::Record(fields.into())))
        })
    }
}
