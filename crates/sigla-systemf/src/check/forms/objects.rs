//! Objects.

use crate::check::Checker;
use crate::check::scopes::InstanceVariable;
use crate::error::Outcome;
use crate::{Con, Name, Object, Term, Ty, TyKind, Var};

/// An object or a class whose members are being checked.
#[derive(Clone, Copy)]
pub struct Enclosing {
    /// The variable that it has for itself.
    pub this: Var,
    pub ty: Ty,
}

impl Checker<'_> {
    pub fn object(&mut self, object: &Object) -> Outcome<Ty> {
        self.well_formed(object.ty)?;
        let methods = self.typed_methods(object)?;
        let members = object.values.iter().map(|&(var, ..)| var);
        self.bound_once(members.chain([object.this]).collect())?;
        let mut value_types = Vec::new();
        for &(.., value) in &object.values {
            value_types.push(self.term(value)?);
        }
        self.expansive |=
            object.values.iter().any(|&(_, mutable, _)| mutable) || !object.initialisers.is_empty();
        let enclosing = Enclosing {
            this: object.this,
            ty: object.ty,
        };
        self.within(enclosing, "an object", |this| {
            this.object_members(object, &value_types, &methods)
        })?;
        Ok(object.ty)
    }

    /// The body of each method, with the type that the object's own type gives it.
    fn typed_methods(&mut self, object: &Object) -> Outcome<Vec<(Term, Ty)>> {
        let row = self.args_of(object.ty, Con::OBJECT)?[0];
        let (listed, tail) = self.fields(row)?;
        let mut methods = object.methods.clone();
        methods.sort_by_key(|&(label, _)| label);
        let listed_labels = listed.iter().map(|&(label, _)| label);
        let defined_labels = methods.iter().map(|&(label, _)| label);
        if self.types.kind(tail) != TyKind::Con(Con::EMPTY_ROW) || !listed_labels.eq(defined_labels)
        {
            return self.not_a(
                object.ty,
                "an object type with exactly the object's methods",
            );
        }
        let pairs = methods.into_iter().zip(listed);
        Ok(pairs.map(|((_, body), (_, ty))| (body, ty)).collect())
    }

    fn object_members(
        &mut self,
        object: &Object,
        value_types: &[Ty],
        methods: &[(Term, Ty)],
    ) -> Outcome<()> {
        self.bind(object.this, object.ty);
        for (&(var, mutable, _), &ty) in object.values.iter().zip(value_types) {
            self.bind(var, ty).member = Some(InstanceVariable {
                this: object.this,
                mutable,
            });
        }
        for &(body, ty) in methods {
            self.shielded(|this| this.expect(body, ty))?;
        }
        for &initialiser in &object.initialisers {
            self.expect_constant(initialiser, Con::UNIT)?;
        }
        Ok(())
    }

    /// Runs `check` on the members of `what`, an object or a class, in a scope of their own.
    pub fn within(
        &mut self,
        object: Enclosing,
        what: &str,
        check: impl FnOnce(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        if self.enclosing(object.this).is_some() {
            return self.wrong(format!("{what} reuses the variable of an enclosing object"));
        }
        self.objects.push(object);
        self.scoped(check)?;
        self.objects.pop();
        Ok(())
    }

    fn enclosing(&self, this: Var) -> Option<Enclosing> {
        self.objects
            .iter()
            .copied()
            .find(|object| object.this == this)
    }

    pub fn send(&mut self, object: Term, label: Name) -> Outcome<Ty> {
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

    pub fn assign(&mut self, var: Var, value: Term) -> Outcome<Ty> {
        let entry = self.lookup(var)?;
        if !entry.member.is_some_and(|member| member.mutable) {
            return self.wrong(format!(
                "{} is not a mutable instance variable",
                self.program.var_name(var)
            ));
        }
        self.expect(value, entry.ty).map(|()| self.effect())
    }

    pub fn copy(&mut self, this: Var, values: &[(Var, Term)]) -> Outcome<Ty> {
        let Some(Enclosing { ty, .. }) = self.enclosing(this) else {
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
