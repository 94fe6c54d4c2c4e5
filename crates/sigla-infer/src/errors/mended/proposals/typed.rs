//! The remedies that reconcile the two types at a suspect.

use sigla_abbrev::{Shape, Type};
use sigla_resolve::{Namespace, nearest};
use sigla_syntax::ast::{ExprKind as E, Label, LiteralKind};

use super::syntactic::{relabellings, suggested};
use crate::diagnostic::{Form, Forwarded, Remedy};
use crate::errors::phrases::{Call, Phrase};
use crate::errors::traced::{Conflict, Sides, Suspect};
use crate::store::{Arrows, Entity, Parameter};

impl Conflict<'_> {
    pub(in crate::errors) fn remedies(&self, suspect: Suspect) -> Vec<Remedy> {
        let Some(phrase) = suspect.phrase else {
            return Vec::new();
        };
        let mut found = suggested(phrase);
        let Some(sides) = suspect.sides() else {
            found.retain(|remedy| !matches!(remedy, Remedy::Wrap(_)));
            return found;
        };
        found.retain(|remedy| self.may_fit(remedy, phrase, sides));
        found.extend(self.renamings(phrase, sides.expected));
        match phrase.called() {
            Some(call) if call.is_plain() => {
                let given = self
                    .store
                    .first_arrows(sides.expected, call.args.len())
                    .params;
                for remedy in &mut found {
                    if let Remedy::Nest {
                        first, is_guess, ..
                    } = remedy
                    {
                        *is_guess = given
                            .get(*first)
                            .is_none_or(|inner| !self.store.is_known(inner.ty));
                    }
                }
                found.extend(self.other_arguments(call, sides));
            }
            Some(_) => {}
            None => found.extend(self.expansion(sides)),
        }
        found.extend(self.similar_members(phrase, sides));
        found
    }

    /// Whether the types would agree after the change. Where they cannot tell, they may.
    fn may_fit(&self, remedy: &Remedy, phrase: Phrase, sides: Sides) -> bool {
        let store = self.store;
        let Sides { expected, actual } = sides;
        let pair = |one, other| store.apply(store.tuple(2), &[one, other]);
        match remedy {
            Remedy::Wrap(wrapper) => match (self.form(wrapper.from), self.form(wrapper.to)) {
                (Some(from), Some(to)) => {
                    // An unknown fits anything, and so is no sign that this wrapper was meant.
                    let is_asked =
                        self.has_form(actual, wrapper.from) && self.has_form(expected, wrapper.to);
                    is_asked
                        && self
                            .around
                            .judge
                            .can_unify(pair(from, to), pair(actual, expected))
                }
                _ => false,
            },
            Remedy::Rename { to, .. } => self
                .scheme_in_place_of(phrase, to)
                .is_none_or(|scheme| self.around.judge.can_unify(scheme, expected)),
            Remedy::Respell if let E::Literal(literal) = phrase.kind() => {
                let other = match literal.0 {
                    LiteralKind::Int => LiteralKind::Float,
                    LiteralKind::Float => LiteralKind::Int,
                    LiteralKind::Char => LiteralKind::String,
                    _ => LiteralKind::Char,
                };
                self.around
                    .judge
                    .can_unify(store.predefined.literal(other), expected)
            }
            &Remedy::Swap(one, other) if phrase.called().is_none() => {
                match store.types.shape(actual) {
                    Shape::Apply(tuple, parts) if other < parts.len() => {
                        let mut parts = parts.to_vec();
                        parts.swap(one, other);
                        let are_known = store.is_known(parts[one]) && store.is_known(parts[other]);
                        are_known
                            && self
                                .around
                                .judge
                                .can_unify(store.apply(tuple, &parts), expected)
                    }
                    _ => true,
                }
            }
            _ => match phrase.called() {
                Some(call) => self.may_fit_call(remedy, call, sides),
                None => true,
            },
        }
    }

    fn may_fit_call(&self, remedy: &Remedy, call: Call, sides: Sides) -> bool {
        let store = self.store;
        let Arrows {
            mut params,
            mut result,
        } = store.first_arrows(sides.expected, call.args.len());
        let own = store.arrows(sides.actual);
        let has_labels = own
            .params
            .iter()
            .chain(&params)
            .any(|param| param.label != Label::None);
        if params.len() != call.args.len() || has_labels {
            return true;
        }
        let plain = |ty| Parameter {
            label: Label::None,
            ty,
        };
        match *remedy {
            Remedy::Swap(one, other) => params.swap(one, other),
            Remedy::Rotate { last_first: true } => params.rotate_right(1),
            Remedy::Rotate { last_first: false } => params.rotate_left(1),
            Remedy::Tuple { first, count } => {
                let parts: Vec<Type> = params
                    .drain(first..first + count)
                    .map(|param| param.ty)
                    .collect();
                params.insert(first, plain(store.apply(store.tuple(count), &parts)));
            }
            Remedy::Untuple(position) => {
                let parts = store
                    .types
                    .args(store.types.expand_head(params[position].ty));
                params.splice(position..=position, parts.iter().copied().map(plain));
            }
            Remedy::Nest { first, count, .. } => {
                // The inner function may be polymorphic, or have labels. A trial will tell.
                let inner = store.first_arrows(params[first].ty, count - 1);
                let is_constructor =
                    matches!(call.args[first].1.kind, E::Construct(..) | E::Variant(..));
                if inner.params.len() < count - 1 && store.is_known(inner.result) && !is_constructor
                {
                    return false;
                }
                params.splice(first..first + count, [plain(store.types.param(0))]);
            }
            Remedy::Split(position) => {
                params.truncate(position);
                result = store.predefined.unit;
                if own.params.len() != position || !store.is_known(own.result) {
                    return false;
                }
            }
            _ => return true,
        }
        // A call that is left short of arguments has some type nearly anywhere.
        let is_cut_short = params.len() < own.params.len().min(call.args.len());
        let is_function_wanted = !store.arrows(result).params.is_empty();
        (!is_cut_short || is_function_wanted)
            && self
                .around
                .judge
                .can_unify(store.function_type(&params, result), sides.actual)
    }

    /// Whether a type is known far enough to tell if it has a form.
    fn has_form(&self, ty: Type, form: Form) -> bool {
        let store = self.store;
        match form {
            Form::Any => true,
            Form::Thunk => store
                .arrows(ty)
                .params
                .first()
                .is_some_and(|param| store.is_known(param.ty)),
            _ => store.is_known(ty),
        }
    }

    /// The type that a form stands for, with the parameter 0 for its variable.
    fn form(&self, form: Form) -> Option<Type> {
        let (store, known) = (self.store, &self.store.predefined);
        let any = store.types.param(0);
        Some(match form {
            Form::Any => any,
            Form::Int => known.literal(LiteralKind::Int),
            Form::Float => known.literal(LiteralKind::Float),
            Form::Char => known.literal(LiteralKind::Char),
            Form::String => known.literal(LiteralKind::String),
            Form::Bool => known.bool,
            Form::List => store.apply(known.list, &[any]),
            Form::Array => store.apply(known.array, &[any]),
            Form::Option => store.apply(known.option, &[any]),
            Form::Lazy => store.apply(known.lazy, &[any]),
            Form::Thunk => store.apply(known.arrow, &[known.unit, any]),
            Form::Ref => {
                let prelude = self.around.printer.visible.prelude.get()?;
                let Entity::Type(cell) =
                    store.member(prelude, Namespace::Type, store.symbols.intern("ref"))?
                else {
                    return None;
                };
                store.apply(cell, &[any])
            }
        })
    }

    /// An argument more or less, or with another label, as the function's own type suggests.
    fn other_arguments(&self, call: Call, sides: Sides) -> Vec<Remedy> {
        let store = self.store;
        let count = call.args.len();
        let given = store.first_arrows(sides.expected, count);
        let own = store.arrows(sides.actual);
        if given
            .labels()
            .chain(own.labels())
            .any(|label| label != Label::None)
        {
            return self.other_labels(call, &own);
        }
        let mut found = Vec::new();
        if given.params.len() != count {
            return found;
        }
        let fits = |params: &[Parameter]| {
            self.around
                .judge
                .can_unify(store.function_type(params, given.result), sides.actual)
        };
        if own.params.is_empty() && store.is_known(own.result) {
            found.push(Remedy::Split(0));
        }
        if own.params.len() > count {
            for position in (0..=count).rev() {
                let mut params = given.params.clone();
                params.insert(position, own.params[position]);
                if fits(&params) {
                    found.push(self.supply(position, own.params[position]));
                }
            }
        }
        if own.params.len() + 1 == count {
            for position in (0..count).rev() {
                let mut params = given.params.clone();
                params.remove(position);
                // Only `()` is too little to be missed after a value that is no function.
                if fits(&params) && (count > 1 || self.is_unit(given.params[0].ty)) {
                    found.push(Remedy::Drop(position));
                }
            }
        }
        found
    }

    /// For a call where either side has labels.
    fn other_labels(&self, call: Call, own: &Arrows) -> Vec<Remedy> {
        let store = self.store;
        let given: Vec<Label> = call.args.iter().map(|(label, _)| *label).collect();
        let mut found = relabellings(store.symbols, &given, &Vec::from_iter(own.labels()));
        let unlabelled = given.iter().filter(|&&label| label == Label::None).count();
        let mut plain = own.params.iter().filter(|param| param.label == Label::None);
        if let Some(&next) = plain.nth(unlabelled) {
            found.push(self.supply(given.len(), next));
        }
        for label in own.labels() {
            if matches!(label, Label::Named(_)) && !given.contains(&label) {
                found.push(Remedy::Supply {
                    position: 0,
                    label: Some(store.label_text(label)),
                    is_unit: false,
                });
            }
        }
        found
    }

    fn supply(&self, position: usize, param: Parameter) -> Remedy {
        Remedy::Supply {
            position,
            label: None,
            is_unit: self.is_unit(param.ty),
        }
    }

    fn is_unit(&self, ty: Type) -> bool {
        self.store.types.expand_head(ty) == self.store.predefined.unit
    }

    /// A function that passes its arguments on, where only the labels are in the way.
    fn expansion(&self, sides: Sides) -> Option<Remedy> {
        let store = self.store;
        let (wanted, own) = (store.arrows(sides.expected), store.arrows(sides.actual));
        let count = wanted.params.len().min(own.required());
        if count == 0
            || wanted
                .labels()
                .zip(own.labels())
                .all(|(one, other)| one == other)
        {
            return None;
        }
        let forward = |label| Forwarded {
            label: (label != Label::None).then(|| store.label_text(label)),
            keeps_label: own.labels().any(|other| other == label),
        };
        Some(Remedy::Expand(
            wanted.labels().take(count).map(forward).collect(),
        ))
    }

    /// A tag that the expected type has, or a method that the object has, with nearly that name.
    fn similar_members(&self, phrase: Phrase, sides: Sides) -> Vec<Remedy> {
        let store = self.store;
        let (name, labels): (_, Vec<u32>) = match (phrase.kind(), phrase.parent().map(Phrase::kind))
        {
            (_, Some(E::Send(_, name))) if let Some(methods) = store.methods(sides.actual) => (
                name,
                methods.known.iter().map(|&(label, _)| label).collect(),
            ),
            (E::Variant(name, _), _) if let Some(bounds) = store.tags(sides.expected) => {
                (name, bounds.tags.iter().map(|tag| tag.label).collect())
            }
            _ => return Vec::new(),
        };
        let known = labels
            .into_iter()
            .map(|label| store.types.label_text(label).to_string());
        let near = nearest(store.text(name.kind), known).into_iter();
        near.map(|to| Remedy::Member(name.span, to)).collect()
    }
}
