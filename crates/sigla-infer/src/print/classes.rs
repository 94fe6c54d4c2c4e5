//! The text of a class's declaration, or a class type's.

use sigla_abbrev::{Shape, Type};
use sigla_syntax::Symbol;

use super::declarations::{Layout, sign};
use super::types::{Precedence, TypePrinter};
use super::variables::Name;
use crate::store::{ClassKind, ClassShape, Declared, Slot, ValueDecl};

impl TypePrinter<'_> {
    pub fn class(
        mut self,
        name: Symbol,
        value: &ValueDecl,
        declared: &Declared,
        layout: Layout,
    ) -> String {
        let store = self.store;
        let Some(shape) = store.class_shape(declared.body) else {
            return String::new();
        };
        self.reserve(&value.variables);
        let mut parts = Vec::from_iter(shape.arguments.iter().map(|&(_, ty)| ty));
        parts.extend(
            shape
                .variables
                .iter()
                .chain(&shape.methods)
                .map(|slot| slot.ty),
        );
        let row = store.open_tail(shape.this);
        let mentions_self = parts
            .iter()
            .chain(declared.params)
            .any(|&part| row.is_some_and(|row| store.types.params_in(part).contains(&row)));
        let this = mentions_self.then(|| self.variables.fresh_name());
        if let Some(name) = &this {
            self.name_open_object(shape.this, name.clone());
        }
        declared
            .params
            .iter()
            .chain(&parts)
            .for_each(|&ty| self.prepare(ty));
        self.put(layout.keyword)
            .put(if declared.is_virtual { "virtual " } else { "" });
        let constraints = self.class_params(declared, row.zip(this.clone()).as_ref());
        self.put(store.text(name))
            .put(if declared.kind == ClassKind::Class {
                " : "
            } else {
                " = "
            });
        for &(label, param) in &shape.arguments {
            self.parameter(label, param);
        }
        self.put("object");
        if let Some(name) = this {
            name.write(&mut self.put(" (").out);
            self.put(")");
        }
        let line = format!("\n{}  ", layout.indent);
        for (name, pattern, is_alias) in constraints {
            name.write(&mut self.put(&line).put("constraint ").out);
            self.put(" = ");
            if is_alias {
                self.unaliased(pattern)
            } else {
                _ = self.ty(pattern, Precedence::Alias)
            }
        }
        self.members(&shape, &line);
        self.put("\n").put(layout.indent).put("end\n");
        self.out
    }

    /// Returns the name of each parameter that is more than a variable, with its pattern, and whether
    /// the name is that pattern's alias. `this` has the row of self, and its name.
    fn class_params(
        &mut self,
        declared: &Declared,
        this: Option<&(Type, Name)>,
    ) -> Vec<(Name, Type, bool)> {
        let types = &self.store.types;
        let variances = match types.shape(declared.object) {
            Shape::Apply(ctor, _) => self.store.decl(ctor).map_or(&[][..], |decl| &decl.params),
            _ => &[],
        };
        let mut constraints = Vec::new();
        for (index, &param) in declared.params.iter().enumerate() {
            self.put(if index == 0 { "[" } else { ", " });
            self.put(
                variances
                    .get(index)
                    .map_or("", |param| sign(param.variance)),
            );
            if matches!(types.shape(param), Shape::Param(_))
                && !declared.params[..index].contains(&param)
            {
                self.variable(param);
                continue;
            }
            let is_self = this.is_some_and(|(row, _)| self.store.open_tail(param) == Some(*row));
            let name = match this {
                Some((_, name)) if is_self => name.clone(),
                _ => self.variables.fresh_name(),
            };
            name.write(&mut self.out);
            let is_alias = is_self || self.name_open_object(param, name.clone());
            constraints.push((name, param, is_alias));
        }
        self.put(if declared.params.is_empty() { "" } else { "] " });
        constraints
    }

    fn members(&mut self, shape: &ClassShape, line: &str) {
        let store = self.store;
        let in_order = |slots: &[Slot<Type>]| {
            let mut slots = slots.to_vec();
            slots.sort_by_key(|slot| store.types.label_text(slot.label));
            slots
        };
        for slot in in_order(&shape.variables) {
            self.put(line)
                .put(if slot.mutable { "val mutable " } else { "val " })
                .member(slot);
        }
        let public = store.methods(shape.this);
        for slot in in_order(&shape.methods) {
            let is_public = public
                .as_ref()
                .is_some_and(|public| public.get(slot.label).is_some());
            self.put(line)
                .put(if is_public {
                    "method "
                } else {
                    "method private "
                })
                .member(slot);
        }
    }

    fn member(&mut self, slot: Slot<Type>) {
        let name = self.store.types.label_text(slot.label);
        self.put(if slot.is_virtual { "virtual " } else { "" })
            .put(name)
            .put(" : ")
            .method(slot.ty);
    }
}
