//! A group of classes, which may mention each other's types and build each other's objects.
//!
//! Within the group each class is monomorphic, but for the row of its type of self. In System F it is
//! abstracted over all the variables of the group, and a use passes them on with another row.

use std::cell::Cell;

use sigla_abbrev::{Ctor, Shape, Sort, Type};
use sigla_constraint::{Co, Name, Policy, Ty};
use sigla_syntax::ast::{self, ClassDefinition, ClassKind as C, Label};
use sigla_systemf::{self as f, Binder, PatternKind, Term};

use super::Reading;
use super::unfinished::Unfinished;
use crate::diagnostic::loc;
use crate::rules::annotations::TypeVariables;
use crate::rules::state::keep;
use crate::rules::{Context, Rules};

/// The constraint of a group.
pub(crate) struct ClassGroup<'a> {
    pub code: Co<'a, Vec<f::Binding>>,
    /// Its scheme is a tuple. For each class it has a tuple of that class's type and parameters.
    pub name: Name<'a>,
    pub vars: Vec<f::Var>,
}

struct GroupMember<'a, 's> {
    class: &'a Unfinished<'a>,
    body: &'s ast::Class<'s>,
    /// Each class has named variables of its own.
    type_variables: &'a TypeVariables<'a>,
}

struct ClassCode {
    var: f::Var,
    ty: f::Ty,
    term: Term,
}

impl<'a, 's> Rules<'a, 's> {
    /// `bodies` are the classes without the `let`s that have been taken out of them.
    pub fn class_group(
        &'a self,
        definitions: &'s [ClassDefinition<'s>],
        bodies: &[&'s ast::Class<'s>],
        stand_ins: &[Ctor],
        is_type: bool,
    ) -> ClassGroup<'a> {
        let c = self.c;
        let reading = if is_type {
            Reading::Type
        } else {
            Reading::Class
        };
        let scopes: Vec<_> = definitions.iter().map(|_| TypeVariables::new(c)).collect();
        let shared = keep(c, Cell::new(&[][..]));
        let mut members = Vec::new();
        let (name, code) = c.generalise_one(Policy::All, |binders, whole| {
            for (index, definition) in definitions.iter().enumerate() {
                let type_variables = scopes[index];
                members.push(GroupMember {
                    class: self.declare_class(definition, stand_ins[index], type_variables, shared),
                    body: bodies[index],
                    type_variables,
                });
            }
            let outlines = c.all(members.iter().map(|member| {
                c.equal(
                    member.class.constructor,
                    self.constructor_outline(member.body),
                )
            }));
            let terms = c.all(
                members
                    .iter()
                    .map(|member| self.group_member(member, &members, reading)),
            );
            let abstraction = self
                .abstraction(binders)
                .map(move |binders| shared.set(c.slice(binders)));
            abstraction.and(
                outlines
                    .then(terms)
                    .also(c.equal(whole, self.summary(&members))),
            )
        });
        let code = if is_type {
            code.then(c.compute(Vec::new))
        } else {
            code.map(move |((), classes)| vec![self.recursive_classes(shared.get(), classes)])
        };
        ClassGroup {
            code,
            name,
            vars: members.iter().map(|member| member.class.var).collect(),
        }
    }

    /// The type whose scheme is that of the [group](ClassGroup::name).
    fn summary(&self, group: &[GroupMember<'a, 's>]) -> Ty<'a> {
        let tuple = |parts: &[Ty<'a>]| self.c.apply(self.store.tuple(parts.len()), parts);
        let mut summaries = Vec::new();
        for GroupMember { class, .. } in group {
            summaries.push(tuple(&[&[class.ty], class.params].concat()));
        }
        tuple(&summaries)
    }

    fn group_member(
        &'a self,
        member: &GroupMember<'a, 's>,
        group: &[GroupMember<'a, 's>],
        reading: Reading,
    ) -> Co<'a, ClassCode> {
        let c = self.c;
        let GroupMember {
            class,
            body,
            type_variables,
        } = *member;
        let links = c.all(
            group
                .iter()
                .map(|other| self.reserve_names(other.class, type_variables)),
        );
        let inside = Context {
            type_variables,
            ..self.context.get()
        };
        let term = self.within(inside, || self.class_expr(body, reading, class.ty));
        // The search for blame goes through the group again.
        let begun = self.inspect(move || {
            class.has_ended.set(false);
            c.pure(())
        });
        let ended = self
            .inspect(move || self.end_class(class))
            .at(loc(body.span));
        let checked = begun.then(links).then(term.delayed()).also(ended);
        checked
            .and(self.decode(class.ty))
            .map(move |(term, ty)| ClassCode {
                var: class.var,
                ty,
                term,
            })
    }

    fn recursive_classes(&self, binders: &[Binder], classes: Vec<ClassCode>) -> f::Binding {
        let f = self.f;
        let definition = |ClassCode { var, ty, term }| {
            let unit = f.con(f::Con::UNIT, &[]);
            let suspended = f.program().types_mut().arrow(unit, ty);
            let scheme = f.program().types_mut().forall(binders, suspended);
            (
                f.pattern(PatternKind::Var(var, scheme)),
                f.ty_abs(binders.to_vec(), self.suspended(term)),
            )
        };
        f::Binding::new(
            true,
            Vec::new(),
            classes.into_iter().map(definition).collect(),
        )
    }

    /// The labels of the arguments that a class visibly takes.
    fn constructor_outline(&self, mut class: &ast::Class) -> Ty<'a> {
        let c = self.c;
        let mut labels = Vec::new();
        loop {
            class = match class.kind {
                C::Fun(&ast::Param { label, .. }, rest) | C::Arrow(label, _, rest) => {
                    labels.push(label);
                    rest
                }
                C::Let(_, rest) | C::Open(_, rest) | C::Annotated(rest, _) => rest,
                _ => break,
            };
        }
        labels
            .into_iter()
            .rfold(c.fresh(), |result, label| match label {
                Label::Optional(_) => self.arrow(
                    label,
                    c.apply(self.store.predefined.option, &[c.fresh()]),
                    result,
                ),
                _ => self.arrow(label, c.fresh(), result),
            })
    }

    /// Binds a class of a group that has been solved at its own scheme. `kept` has the parameter of the
    /// group's scheme that each parameter of that scheme comes from.
    pub fn class_at_scheme(
        &'a self,
        var: f::Var,
        sorts: &'a [Sort],
        kept: &'a [Type],
        scheme: Type,
    ) -> Co<'a, Vec<f::Binding>> {
        let (f, types) = (self.f, &self.store.types);
        self.c.compute(move || {
            let params = f.params(kept.len());
            let argument = |(index, &sort): (usize, &Sort)| match kept
                .iter()
                .position(|&old| types.shape(old) == Shape::Param(index))
            {
                Some(position) => f.program().types_mut().var(params[position]),
                None => f.arbitrary(sort),
            };
            let instance = f.ty_app(f.var(var), sorts.iter().enumerate().map(argument).collect());
            let binders = params
                .iter()
                .map(|&param| Binder::new(param, None))
                .collect();
            vec![f.binding(
                PatternKind::Var(var, f.lower_scheme(scheme, &self.weak())),
                f.ty_abs(binders, instance),
            )]
        })
    }
}
