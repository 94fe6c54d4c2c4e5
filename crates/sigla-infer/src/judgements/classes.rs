//! Whether a class has a class type.

use sigla_abbrev::Type;

use super::Judge;
use crate::store::{ClassKind, ClassShape, Slot};

impl Judge<'_> {
    /// The types that must be equal for a class to have a type, or else why it cannot.
    pub fn class_equations(
        &self,
        actual: &ClassShape,
        wanted: &ClassShape,
    ) -> Result<Vec<(Type, Type)>, String> {
        let labels =
            |shape: &ClassShape| Vec::from_iter(shape.arguments.iter().map(|&(label, _)| label));
        if labels(actual) != labels(wanted) {
            return Err("the classes take different arguments".into());
        }
        let public = |shape: &ClassShape| {
            self.store
                .methods(shape.this)
                .map_or(Vec::new(), |methods| methods.known)
        };
        let shown = public(wanted);
        for (label, _) in public(actual) {
            if shown.binary_search_by_key(&label, |&(own, _)| own).is_err() {
                return Err(format!(
                    "the public method `{}` cannot be hidden or made private",
                    self.store.types.label_text(label)
                ));
            }
        }
        let arguments = actual.arguments.iter().zip(&wanted.arguments);
        let mut equations: Vec<_> = arguments
            .map(|(&(_, one), &(_, other))| (one, other))
            .collect();
        self.slot_equations("method", &actual.methods, &wanted.methods, &mut equations)?;
        self.slot_equations(
            "instance variable",
            &actual.variables,
            &wanted.variables,
            &mut equations,
        )?;
        equations.push((actual.this, wanted.this));
        Ok(equations)
    }

    fn slot_equations(
        &self,
        what: &str,
        actual: &[Slot<Type>],
        wanted: &[Slot<Type>],
        equations: &mut Vec<(Type, Type)>,
    ) -> Result<(), String> {
        let find = |slots: &[Slot<Type>], label| {
            slots.binary_search_by_key(&label, |slot| slot.label).ok()
        };
        let refuse = |label, problem| {
            Err(format!(
                "the {what} `{}` {problem}",
                self.store.types.label_text(label)
            ))
        };
        for slot in wanted {
            match find(actual, slot.label).map(|position| actual[position]) {
                None => return refuse(slot.label, "is missing"),
                Some(own) if own.is_virtual && !slot.is_virtual => {
                    return refuse(slot.label, "is virtual");
                }
                Some(own) if slot.mutable && !own.mutable => {
                    return refuse(slot.label, "is not mutable");
                }
                // An object type lets the two be polymorphic.
                Some(own) => {
                    let [one, other] = [own.ty, slot.ty].map(|ty| {
                        self.store
                            .object_type(vec![(slot.label, ty)], self.store.empty_row())
                    });
                    equations.push((one, other));
                }
            }
        }
        match actual
            .iter()
            .find(|own| own.is_virtual && find(wanted, own.label).is_none())
        {
            Some(hidden) => refuse(hidden.label, "is virtual, and cannot be hidden"),
            None => Ok(()),
        }
    }

    /// Two types, of which the second is an instance of the first if a declared class fits another.
    pub fn class_instance(&self, actual: Type, wanted: Type) -> Result<(Type, Type), String> {
        let (Some(has), Some(asks)) = (
            self.store.declared_class(actual),
            self.store.declared_class(wanted),
        ) else {
            return Err("only one of them is a class".into());
        };
        if has.params.len() != asks.params.len() {
            return Err("the number of type parameters differs".into());
        }
        let (own, other) = self
            .store
            .class_shape(has.body)
            .zip(self.store.class_shape(asks.body))
            .ok_or("it is not a class")?;
        if has.is_virtual && !asks.is_virtual && asks.kind == ClassKind::Class {
            return Err("it is virtual".into());
        }
        let mut equations = self.class_equations(&own, &other)?;
        equations.extend(has.params.iter().copied().zip(asks.params.iter().copied()));
        let (ones, others): (Vec<Type>, Vec<Type>) = equations.into_iter().unzip();
        Ok((
            self.store.apply(self.store.tuple(ones.len()), &ones),
            self.store.apply(self.store.tuple(others.len()), &others),
        ))
    }
}
