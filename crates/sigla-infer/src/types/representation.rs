//! One type definition, translated: its patterns, its manifest, and its constructors or fields.

use sigla_abbrev::{Ctor, Declaration, Definition, Level, Shape, Sort, Type};
use sigla_syntax::Span;
use sigla_syntax::ast::{
    self, Arguments, FieldDefinition, Representation, TypeDefinition, TypeParam,
};

use super::Definer;
use super::define::Target;
use super::siblings::{Siblings, StandIns};
use super::solve::Numbering;
use super::translate::{Polytype, Translator};
use super::written::variable_name;
use crate::diagnostic::Code;
use crate::store::{CauseId, Constructor, Field, Param, VariableNames};

/// What a definition's `constraint` clauses make of its parameters. The parameters of the types are
/// its variables.
#[derive(Clone, PartialEq)]
pub(super) struct Patterns {
    pub types: Vec<Type>,
    pub sorts: Vec<Sort>,
}

pub(super) struct DraftConstructor {
    pub constructor: Constructor,
    /// Those of its inline record, if it has one.
    pub fields: Option<Vec<Field>>,
    /// If it states its result, the sorts of its own variables.
    pub own: Option<Vec<Sort>>,
}

pub(super) struct Draft {
    pub patterns: Option<Patterns>,
    pub manifest: Option<Type>,
    pub constructors: Vec<DraftConstructor>,
    pub fields: Vec<Field>,
    /// Those of its parameters, or of the variables of its patterns.
    pub variables: VariableNames,
    /// The anonymous abbreviations that must be defined with its group.
    pub knots: Vec<(Ctor, Definition)>,
    /// Whether translating it had to solve equations, which a sibling not yet defined may have
    /// spoilt.
    pub solved: bool,
    /// The tail of a private row type.
    pub row: Option<Ctor>,
    pub failure: Option<CauseId>,
}

impl Draft {
    pub fn types(&self) -> impl Iterator<Item = Type> {
        let inline = self
            .constructors
            .iter()
            .flat_map(|draft| draft.fields.iter().flatten());
        let fields = self.fields.iter().chain(inline).map(|field| field.ty);
        let patterns = self
            .patterns
            .iter()
            .flat_map(|patterns| patterns.types.iter().copied());
        let payloads = self.constructors.iter().flat_map(|draft| {
            draft
                .constructor
                .payload
                .into_iter()
                .chain(draft.constructor.result)
        });
        fields.chain(payloads).chain(self.manifest).chain(patterns)
    }
}

/// The parts of a definition that hold types.
pub(super) struct Parts<'p> {
    pub params: &'p [TypeParam],
    pub manifest: Option<&'p ast::TypeExpr<'p>>,
    pub constructors: &'p [ast::Constructor<'p>],
    pub fields: &'p [FieldDefinition<'p>],
    pub constraints: &'p [[ast::TypeExpr<'p>; 2]],
    /// A type whose constraints it has too.
    pub refines: Option<Ctor>,
    pub private: bool,
    pub scope: Level,
    pub span: Span,
}

impl<'p> Parts<'p> {
    pub fn of(definition: &'p TypeDefinition<'p>, target: Target) -> Self {
        let TypeDefinition {
            params,
            manifest,
            constraints,
            private,
            span,
            ..
        } = *definition;
        let (constructors, fields): (&[_], &[_]) = match definition.representation {
            Representation::Variant(constructors) => (constructors, &[]),
            Representation::Record(fields) => (&[], fields),
            _ => (&[], &[]),
        };
        Parts {
            params,
            manifest,
            constructors,
            fields,
            refines: target.refines,
            constraints,
            private,
            scope: target.scope,
            span,
        }
    }
}

/// One type of a definition, over the definition's parameters and then its own quantifiers.
pub(super) struct Closed {
    pub ty: Type,
    quantifiers: Vec<Sort>,
    variables: VariableNames,
}

impl Definer<'_> {
    /// `siblings` are the abbreviations of the group whose bodies its equations may use.
    pub(super) fn draft(&self, parts: &Parts, siblings: &Siblings) -> Draft {
        let mut translator = Translator::new(self);
        translator.is_in_group = true;
        let t = &mut translator;
        let (mut params, mut slots) = translate_parts(t, parts);
        let solved = !t.equations.is_empty();
        let has_row = self.private_row(parts, &slots).is_some();
        let mut stand_ins = StandIns::new(t, siblings);
        let mut roots: Vec<&mut Type> = params
            .iter_mut()
            .chain(slots.iter_mut().flat_map(Polytype::roots))
            .collect();
        t.solve(Code::Definition, roots.iter_mut().map(|root| &mut **root));
        for root in roots {
            *root = stand_ins.close(t.store, *root);
        }
        let is_plain = !solved && t.variables.len() == params.len();
        let (patterns, mut numbering) = if is_plain && !parts.private {
            (None, Numbering::default())
        } else {
            self.patterns(&params)
        };
        let row = self.abstract_row(t, parts, &mut slots, &numbering, has_row);
        let variables = if is_plain {
            t.written
                .iter()
                .filter_map(|each| variable_name(self.store, each.name, each.ty))
                .collect()
        } else {
            numbering.names(self.store, &t.written)
        };
        let mut slots = slots.into_iter().map(|slot| {
            if is_plain {
                Closed {
                    ty: slot.body,
                    quantifiers: Vec::new(),
                    variables: VariableNames::default(),
                }
            } else {
                close(t, &slot, &mut numbering, parts)
            }
        });
        let manifest = parts
            .manifest
            .and_then(|_| slots.next())
            .map(|slot| slot.ty);
        let own_fields = fields(parts.fields, &mut slots);
        let mut failure = None;
        let constructor = |written: &ast::Constructor| match written.result {
            Some(result) => self.indexed_constructor(written, result, parts, &mut failure),
            None => draft_constructor(written, &mut slots),
        };
        let constructors = parts.constructors.iter().map(constructor).collect();
        Draft {
            patterns,
            manifest,
            constructors,
            fields: own_fields,
            variables,
            knots: stand_ins.knots,
            solved,
            row,
            failure: translator.failure.or(failure),
        }
    }

    /// Puts an abstract type in the place of the row of a private row type, and returns it. `had_row` says
    /// whether there was such a row before the equations were solved.
    fn abstract_row(
        &self,
        t: &mut Translator,
        parts: &Parts,
        slots: &mut [Polytype],
        numbering: &Numbering,
        had_row: bool,
    ) -> Option<Ctor> {
        let Some(tail) = self.private_row(parts, slots) else {
            if had_row || is_private_bound(parts) {
                let message = "the bounds of this private type leave its row no freedom";
                t.fail(self.report.error(Code::Definition, parts.span, message));
            }
            return None;
        };
        if numbering.has(tail) {
            return None;
        }
        let row = self.declare_row(parts, numbering, tail);
        let abstracted = self.store.apply(row, &numbering.old);
        let manifest = &mut slots[0].body;
        *manifest = self
            .store
            .types
            .rewrite(*manifest, &mut |part| (part == tail).then_some(abstracted));
        Some(row)
    }

    /// It has the variables of the definition as its parameters.
    fn declare_row(&self, parts: &Parts, numbering: &Numbering, tail: Type) -> Ctor {
        let types = &self.store.types;
        let declaration = Declaration::sorted("row", numbering.sorts(types), types.sort(tail));
        let is_plain = numbering.old.len() == parts.params.len() && parts.constraints.is_empty();
        let declared = parts.params.iter().map(|param| Param::from(param).variance);
        types.declare(
            declaration
                .variances(declared.take(if is_plain { usize::MAX } else { 0 }))
                .scope(parts.scope),
        )
    }

    /// The row variable of a private abbreviation of an open object type or variant.
    fn private_row(&self, parts: &Parts, slots: &[Polytype]) -> Option<Type> {
        if !parts.private || parts.manifest.is_none() {
            return None;
        }
        let tail = self.store.open_tail(slots.first()?.body)?;
        matches!(self.store.types.shape(tail), Shape::Param(_)).then_some(tail)
    }

    /// The patterns, unless the parameters are still distinct variables, and the numbering for the
    /// definition's body.
    fn patterns(&self, params: &[Type]) -> (Option<Patterns>, Numbering) {
        let types = &self.store.types;
        let mut numbering = Numbering::starting_at(0);
        let patterns: Vec<Type> = params
            .iter()
            .map(|&param| numbering.renumber(types, param))
            .collect();
        if patterns
            .iter()
            .enumerate()
            .all(|(index, &pattern)| types.shape(pattern) == Shape::Param(index))
        {
            return (None, numbering);
        }
        let mut hidden = Numbering::starting_at(params.len());
        for &variable in &numbering.old {
            hidden.renumber(types, variable);
        }
        (
            Some(Patterns {
                types: patterns,
                sorts: numbering.sorts(types),
            }),
            hidden,
        )
    }
}

/// The parameters and the [slots], with all the equations between them.
fn translate_parts(t: &mut Translator, parts: &Parts) -> (Vec<Type>, Vec<Polytype>) {
    let param = |param: &TypeParam| match param.name {
        Some(name) => t.variable(name),
        None => t.fresh(Sort::TYPE, parts.span),
    };
    let params: Vec<Type> = parts.params.iter().map(param).collect();
    let slots = slots(t, parts);
    t.constrain(parts.constraints);
    if let Some(refined) = parts.refines {
        t.inherit_constraints(refined, &params, parts.span);
    }
    (params, slots)
}

/// Every type in the definition. They are solved together, and then taken out in the same order.
fn slots(t: &mut Translator, parts: &Parts) -> Vec<Polytype> {
    let mut slots = Vec::from_iter(
        parts
            .manifest
            .map(|manifest| Polytype::plain(t.ty(manifest))),
    );
    slots.extend(parts.fields.iter().map(|field| t.polytype(&field.ty)));
    for constructor in parts
        .constructors
        .iter()
        .filter(|each| each.result.is_none())
    {
        push_payload(t, constructor, &mut slots);
    }
    slots
}

pub(super) fn draft_constructor(
    written: &ast::Constructor,
    mut slots: impl Iterator<Item = Closed>,
) -> DraftConstructor {
    let (arity, payload, fields) = match written.arguments {
        Arguments::Tuple(arguments @ [_, ..]) => {
            (arguments.len(), slots.next().map(|slot| slot.ty), None)
        }
        Arguments::Record(inline) => (1, None, Some(fields(inline, slots))),
        _ => (0, None, None),
    };
    let constructor = Constructor {
        name: written.name.kind,
        arity,
        payload,
        inline: None,
        result: None,
    };
    DraftConstructor {
        constructor,
        fields,
        own: None,
    }
}

pub(super) fn push_payload(
    t: &mut Translator,
    constructor: &ast::Constructor,
    slots: &mut Vec<Polytype>,
) {
    match constructor.arguments {
        Arguments::Tuple([]) => {}
        Arguments::Tuple(arguments) => slots.push(Polytype::plain(t.tuple(arguments))),
        Arguments::Record(fields) => slots.extend(fields.iter().map(|field| t.polytype(&field.ty))),
        _ => {
            let message = "only an exception or an extension can be rebound";
            t.fail(
                t.definer
                    .report
                    .error(Code::Unexpected, constructor.name.span, message),
            );
        }
    }
}

fn fields(written: &[FieldDefinition], slots: impl Iterator<Item = Closed>) -> Vec<Field> {
    let field = |(written, closed): (&FieldDefinition, Closed)| Field {
        name: written.name.kind,
        mutable: written.mutable,
        ty: closed.ty,
        quantifiers: closed.quantifiers,
        variables: closed.variables,
    };
    written.iter().zip(slots).map(field).collect()
}

/// Renumbers one type of a definition. Its variables must be the definition's or its own
/// quantifiers.
pub(super) fn close(
    t: &mut Translator,
    slot: &Polytype,
    numbering: &mut Numbering,
    parts: &Parts,
) -> Closed {
    let store = t.store;
    let known = numbering.old.len();
    let universals = t.universals(slot, numbering);
    let ty = numbering.renumber(&store.types, slot.body);
    let names = slot.universals.iter().zip(&universals);
    let variables = names
        .filter_map(|(written, &old)| variable_name(store, written.name.kind, numbering.get(old)?))
        .collect();
    let own = numbering.truncate(known);
    if t.failure.is_none()
        && let Some(&stray) = own.iter().find(|variable| !universals.contains(variable))
    {
        let written = t
            .variables
            .iter()
            .find(|variable| variable.ty == stray && t.equations.is_empty());
        let what = match written.and_then(|variable| variable.name) {
            Some(name) => format!("the type variable `'{}`", store.text(name)),
            None if store.types.sort(stray) == Sort::TYPE => "a type variable".into(),
            None if store.types.sort(stray) == store.predefined.tags.sort() => {
                "the row variable of `[<` or `[>`".into()
            }
            None => "the row variable `..`".into(),
        };
        let span = written.map_or(parts.span, |variable| variable.span);
        t.fail(t.definer.report.error(
            Code::TypeVariable,
            span,
            format!("{what} is not bound in this definition"),
        ));
    }
    Closed {
        ty,
        variables,
        quantifiers: own
            .iter()
            .map(|&variable| store.types.sort(variable))
            .collect(),
    }
}

/// Whether it is `private [< ... ]`.
fn is_private_bound(parts: &Parts) -> bool {
    let manifest = parts.manifest.map(|manifest| manifest.kind);
    parts.private
        && matches!(manifest, Some(ast::TypeKind::Variant(variant)) if variant.present.is_some())
}
