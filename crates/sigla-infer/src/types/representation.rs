//! One type definition, translated: its patterns, its manifest, and its constructors or fields.

use sigla_abbrev::{Shape, Sort, Type};
use sigla_syntax::ast::{self, Arguments, FieldDefinition, Ident, Representation, TypeDefinition, TypeParam};

use super::{Numbering, Polytype, Translator};
use crate::Code;
use crate::checker::Checker;
use crate::entities::{Constructor, Field};

/// What a definition's `constraint` clauses make of its parameters. The parameters of the types are its variables.
#[derive(Clone, PartialEq)]
pub(super) struct Patterns {
    pub types: Vec<Type>,
    pub sorts: Vec<Sort>,
}

/// A constructor, and the fields of its inline record if it has one.
pub(super) type DraftConstructor = (Constructor, Option<Vec<Field>>);

pub(super) struct Draft {
    pub patterns: Option<Patterns>,
    pub manifest: Option<Type>,
    pub constructors: Vec<DraftConstructor>,
    pub fields: Vec<Field>,
    /// Whether translating it had to solve equations, which a sibling not yet defined may have spoilt.
    pub solved: bool,
    pub failed: bool,
}

impl Draft {
    pub fn types(&self) -> impl Iterator<Item = Type> {
        let inline = self.constructors.iter().flat_map(|constructor| constructor.1.iter().flatten());
        let fields = self.fields.iter().chain(inline).map(|field| field.ty);
        let patterns = self.patterns.iter().flat_map(|patterns| patterns.types.iter().copied());
        fields
            .chain(self.constructors.iter().filter_map(|constructor| constructor.0.payload))
            .chain(self.manifest)
            .chain(patterns)
    }
}

/// The parts of a definition that hold types.
pub(super) struct Parts<'p> {
    pub params: &'p [TypeParam],
    pub manifest: Option<&'p ast::TypeExpr<'p>>,
    pub constructors: &'p [ast::Constructor<'p>],
    pub fields: &'p [FieldDefinition<'p>],
    pub constraints: &'p [[ast::TypeExpr<'p>; 2]],
    pub private: bool,
    pub span: sigla_syntax::Span,
}

impl<'p> Parts<'p> {
    pub fn of(definition: &'p TypeDefinition<'p>) -> Self {
        let TypeDefinition { params, manifest, constraints, private, span, .. } = *definition;
        let (constructors, fields): (&[_], &[_]) = match definition.representation {
            Representation::Variant(constructors) if constructors.iter().all(|each| each.result.is_none()) => {
                (constructors, &[])
            }
            Representation::Record(fields) => (&[], fields),
            _ => (&[], &[]),
        };
        Parts { params, manifest, constructors, fields, constraints, private, span }
    }
}

impl Checker<'_> {
    pub(super) fn draft(&self, parts: &Parts) -> Draft {
        let mut translator = Translator::new(self);
        let t = &mut translator;
        t.failed = !self.check_distinct("type parameter", parts.params.iter().filter_map(|param| param.name));
        let mut params: Vec<Type> = parts
            .params
            .iter()
            .map(|p| if let Some(name) = p.name { t.variable(name) } else { t.fresh(Sort::TYPE, parts.span) })
            .collect();

        // Every type in the definition goes into `slots`, to be solved together and then taken out in the same order.
        let plain = |body| Polytype { body, universals: Vec::new() };
        let mut slots: Vec<Polytype> = Vec::from_iter(parts.manifest.map(|manifest| plain(t.ty(manifest))));
        slots.extend(parts.fields.iter().map(|field| t.polytype(&field.ty)));
        for constructor in parts.constructors {
            match constructor.arguments {
                Arguments::Tuple([]) => {}
                Arguments::Tuple(arguments) => slots.push(plain(t.tuple(arguments))),
                Arguments::Record(fields) => slots.extend(fields.iter().map(|field| t.polytype(&field.ty))),
                _ => {
                    self.error(
                        Code::Unexpected,
                        constructor.name.span,
                        "only an exception or an extension can be rebound",
                    );
                    t.failed = true;
                }
            }
        }
        for [left, right] in parts.constraints {
            let equation = (t.ty(left), t.ty(right), left.span.to(right.span));
            t.equations.push(equation);
        }
        let solved = !t.equations.is_empty();
        t.solve(Code::Definition, params.iter_mut().chain(slots.iter_mut().flat_map(Translator::roots)));
        let (patterns, mut numbering) = self.patterns(&params);
        if parts.private
            && let Some(row) =
                parts.manifest.and(slots.first()).and_then(|slot| self.methods(slot.body)).map(|found| found.1)
            && matches!(self.types.shape(row), Shape::Param(_))
            && !numbering.has(row)
        {
            self.unsupported(parts.span, "private row types");
            t.failed = true;
        }
        let trivial = !solved && t.variables.len() == params.len();

        let mut slots = slots
            .into_iter()
            .map(|slot| if trivial { (slot.body, Vec::new()) } else { close(t, &slot, &mut numbering, parts) });
        let manifest = parts.manifest.and_then(|_| slots.next()).map(|slot| slot.0);
        let fields = self.fields(parts.fields, &mut slots);
        let constructor = |written: &ast::Constructor| {
            let (arity, payload, inline) = match written.arguments {
                Arguments::Tuple(arguments @ [_, ..]) => (arguments.len(), slots.next().map(|slot| slot.0), None),
                Arguments::Record(fields) => (1, None, Some(self.fields(fields, &mut slots))),
                _ => (0, None, None),
            };
            (Constructor { name: written.name.kind, arity, payload, inline: None }, inline)
        };
        let constructors = parts.constructors.iter().map(constructor).collect();
        Draft { patterns, manifest, constructors, fields, solved, failed: translator.failed }
    }

    fn fields(&self, written: &[FieldDefinition], slots: impl Iterator<Item = (Type, Vec<Sort>)>) -> Vec<Field> {
        self.check_distinct("field", written.iter().map(|field| field.name));
        let field = |(written, (ty, quantifiers)): (&FieldDefinition, _)| Field {
            name: written.name.kind,
            mutable: written.mutable,
            ty,
            quantifiers,
        };
        written.iter().zip(slots).map(field).collect()
    }

    /// The patterns, unless the parameters are still distinct variables, and the numbering for the definition's body.
    fn patterns(&self, params: &[Type]) -> (Option<Patterns>, Numbering) {
        let types = &self.types;
        let mut numbering = Numbering::starting_at(0);
        let patterns: Vec<Type> = params.iter().map(|&param| numbering.renumber(types, param)).collect();
        if patterns.iter().enumerate().all(|(index, &pattern)| types.shape(pattern) == Shape::Param(index)) {
            return (None, numbering);
        }
        let mut hidden = Numbering::starting_at(params.len());
        numbering.old.iter().for_each(|&variable| _ = hidden.renumber(types, variable));
        (Some(Patterns { types: patterns, sorts: numbering.sorts(types) }), hidden)
    }
}

/// Renumbers one type of a definition. Its variables must be the definition's or its own quantifiers.
fn close(t: &mut Translator, slot: &Polytype, numbering: &mut Numbering, parts: &Parts) -> (Type, Vec<Sort>) {
    let (cx, known) = (t.cx, numbering.old.len());
    let universals = t.universals(slot, numbering);
    let ty = numbering.renumber(&cx.types, slot.body);
    let own = numbering.truncate(known);
    if let Some(&stray) = own.iter().find(|variable| !universals.contains(variable)).filter(|_| !t.failed) {
        let written = t.variables.iter().find(|variable| variable.ty == stray && t.equations.is_empty());
        let (span, name) = written.map_or((parts.span, None), |variable| {
            (variable.span, variable.name.map(|name| Ident::new(name, variable.span)))
        });
        let what = match name {
            Some(name) => format!("the type variable `'{}`", cx.text(name.kind)),
            None if cx.types.sort(stray) == Sort::TYPE => "a type variable".into(),
            None => "the row variable `..`".into(),
        };
        cx.error(Code::TypeVariable, span, format!("{what} is not bound in this definition"));
        t.failed = true;
    }
    (ty, own.iter().map(|&variable| cx.types.sort(variable)).collect())
}
