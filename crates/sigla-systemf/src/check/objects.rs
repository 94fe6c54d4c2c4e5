//! Objects.

use super::{Checker, InstanceVariable};
use crate::error::Outcome;
use crate::{Con, Name, Object, Term, Ty, TyKind, Var};

impl Checker<'_> {
    pub(super) fn object(&mut self, object: &Object) -> Outcome<Ty> {
        self.well_formed(object.ty)?;
        let row = self.args_of(object.ty, Con::OBJECT)?[0];
        let (listed, tail) = self.fields(row)?;
        let mut methods = object.methods.clone();
        methods.sort_by_key(|&(label, _)| label);
        if self.types.kind(tail) != TyKind::Con(Con::EMPTY_ROW)
            || !listed
                .iter()
                .map(|&(label, _)| label)
                .eq(methods.iter().map(|&(label, _)| label))
        {
            return self.not_a(
                object.ty,
                "an object type with exactly the object's methods",
            );
        }
        let members = object.values.iter().map(|&(var, ..)| var);
        self.bound_once(members.chain([object.this]).collect())?;
        let values: Vec<Ty> = object
            .values
            .iter()
            .map(|&(.., value)| self.term(value))
            .collect::<Outcome<_>>()?;
        self.expansive |=
            object.values.iter().any(|&(_, mutable, _)| mutable) || !object.initialisers.is_empty();
        if self
            .objects
            .iter()
            .any(|&(enclosing, _)| enclosing == object.this)
        {
            return self.wrong("an object reuses the variable of an enclosing object");
        }
        self.objects.push((object.this, object.ty));
        self.scoped(|this| {
            this.bind(object.this, object.ty);
            for (&(var, mutable, _), ty) in object.values.iter().zip(values) {
                this.bind(var, ty).member = Some(InstanceVariable {
                    this: object.this,
                    mutable,
                });
            }
            this.shielded(|this| {
                listed
                    .iter()
                    .zip(&methods)
                    .try_for_each(|(&(_, ty), &(_, method))| this.expect(method, ty))
            })?;
            object
                .initialisers
                .iter()
                .try_for_each(|&initialiser| this.expect_constant(initialiser, Con::UNIT))
        })?;
        self.objects.pop();
        Ok(object.ty)
    }

    pub(super) fn send(&mut self, object: Term, label: Name) -> Outcome<Ty> {
        let ty = self.term(object)?;
        let row = self
            .args_of(ty, Con::OBJECT)
            .and_then(|args| self.head(args[0]))?;
        self.effect();
        let first = self
            .types
            .labels(row)
            .partition_point(|&other| other < label);
        if self.types.labels(row).get(first) == Some(&label) {
            return Ok(self.types.args(row)[first]);
        }
        let (fields, _) = self.fields(row)?;
        match fields.into_iter().find(|&(own, _)| own == label) {
            Some((_, method)) => Ok(method),
            None => self.not_a(
                ty,
                &format!("an object with the method {}", self.program.text(label)),
            ),
        }
    }

    pub(super) fn assign(&mut self, var: Var, value: Term) -> Outcome<Ty> {
        let entry = self.lookup(var)?;
        if !entry.member.is_some_and(|member| member.mutable) {
            return self.wrong(format!(
                "{} is not a mutable instance variable",
                self.program.var_name(var)
            ));
        }
        self.expect(value, entry.ty).map(|()| self.effect())
    }

    pub(super) fn copy(&mut self, this: Var, values: &[(Var, Term)]) -> Outcome<Ty> {
        let Some(&(_, ty)) = self
            .objects
            .iter()
            .rfind(|&&(enclosing, _)| enclosing == this)
        else {
            return self.wrong("only an enclosing object can be copied");
        };
        for &(var, value) in values {
            let entry = self.lookup(var)?;
            if entry.member.map(|member| member.this) != Some(this) {
                return self.wrong(format!(
                    "{} is not an instance variable of the object",
                    self.program.var_name(var)
                ));
            }
            self.expect(value, entry.ty)?;
        }
        self.effect();
        Ok(ty)
    }
}
