//! The variables of terms and of types that are in scope.

use super::Checker;
use crate::error::{Outcome, refuse};
use crate::{Binder, ErrorKind, Ty, TyKind, TyVar, Var, deep};

#[derive(Clone, Copy)]
pub struct Entry {
    pub ty: Ty,
    pub member: Option<InstanceVariable>,
    /// It is an assumed value, perhaps at another type.
    pub is_assumed: bool,
}

#[derive(Clone, Copy)]
pub struct InstanceVariable {
    /// The variable that its object has for itself.
    pub this: Var,
    pub mutable: bool,
}

#[derive(Clone, Copy)]
pub struct TypeVariable {
    /// The serial number of its binder.
    binder: u32,
    pub bound: Option<Ty>,
}

impl Checker<'_> {
    pub fn bind(&mut self, var: Var, ty: Ty) -> &mut Entry {
        let slot = &mut self.vars[var.0 as usize];
        self.shadowed.push((var, slot.take()));
        slot.insert(Entry {
            ty,
            member: None,
            is_assumed: false,
        })
    }

    /// A type variable that nothing mentions yet.
    pub fn fresh_var(&mut self, kind: Option<Ty>) -> TyVar {
        let var = self.types.new_var();
        self.ty_vars.push(None);
        if let Some(kind) = kind {
            self.types.set_kind(var, kind);
        }
        var
    }

    pub fn fresh_type(&mut self, kind: Option<Ty>) -> Ty {
        let var = self.fresh_var(kind);
        self.types.var(var)
    }

    pub fn lookup(&self, var: Var) -> Outcome<Entry> {
        match self.vars[var.0 as usize] {
            Some(entry) => Ok(entry),
            None => refuse(
                ErrorKind::Scope,
                format!("the variable {} is not bound", self.program.var_name(var)),
            ),
        }
    }

    /// Runs `check`, then unbinds the term variables that it bound.
    pub fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let mark = self.shadowed.len();
        let result = check(self);
        for (var, old) in self.shadowed.drain(mark..).rev() {
            self.vars[var.0 as usize] = old;
        }
        result
    }

    /// Runs `check` with type variables in scope. None may be in scope already, so no type in the
    /// context has them.
    pub fn under<T>(
        &mut self,
        binders: &[Binder],
        check: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let first = self.open_binders.len();
        for binder in binders {
            match (binder.bound, self.types.kind_of(binder.var)) {
                (None, None) => {}
                (Some(bound), None) => self.well_formed(bound)?,
                (None, Some(kind)) => self.well_formed_kind(kind)?,
                (Some(_), Some(_)) => return self.wrong("a variable has both a bound and a kind"),
            }
            self.enter(binder)?;
        }
        let result = check(self);
        self.leave(binders, first);
        result
    }

    pub fn enter(&mut self, binder: &Binder) -> Outcome<()> {
        let entry = TypeVariable {
            binder: self.open_binders.len() as u32,
            bound: binder.bound,
        };
        if self.ty_vars[binder.var.0 as usize].replace(entry).is_some() {
            return refuse(
                ErrorKind::Scope,
                "a type variable is bound again within its own scope",
            );
        }
        self.open_binders.push(true);
        Ok(())
    }

    /// `first` is the serial number of the first binder.
    pub fn leave(&mut self, binders: &[Binder], first: usize) {
        for binder in binders {
            self.ty_vars[binder.var.0 as usize] = None;
            self.sorts.forget(binder.var);
        }
        self.open_binders[first..first + binders.len()].fill(false);
    }

    /// Every variable is in scope, and every constructor has its number of arguments.
    #[inline]
    pub fn well_scoped(&mut self, ty: Ty) -> Outcome<()> {
        if self.types.has_loose_index(ty) {
            return refuse(
                ErrorKind::Scope,
                "a quantified variable occurs outside its quantifier",
            );
        }
        self.innermost_binder(ty).map(drop)
    }

    pub fn innermost_binder(&mut self, ty: Ty) -> Outcome<u32> {
        if self.well_formed.len() <= ty.0 as usize {
            self.well_formed.resize(self.types.len(), None);
        }
        if let Some(known) = self.well_formed[ty.0 as usize]
            && self.open_binders[known as usize]
        {
            return Ok(known);
        }
        let count = self.types.args(ty).len();
        let mut innermost = 0;
        match self.types.kind(ty) {
            TyKind::Var(var) => match self.ty_vars[var.0 as usize] {
                Some(variable) => innermost = variable.binder,
                None => {
                    return refuse(
                        ErrorKind::Scope,
                        format!("the type variable {} is not bound", self.show(ty)),
                    );
                }
            },
            TyKind::Con(con)
                if self
                    .program
                    .declaration(con)
                    .map(|(params, _)| params.len())
                    != Some(count) =>
            {
                return self.wrong(format!(
                    "the type {} has the wrong number of arguments",
                    self.program.con_name(con)
                ));
            }
            TyKind::Tuple if count < 2 => return self.wrong("a tuple has at least two components"),
            _ => {}
        }
        for index in 0..count {
            innermost = innermost.max(deep(|| self.innermost_binder(self.types.args(ty)[index]))?);
        }
        self.well_formed[ty.0 as usize] = Some(innermost);
        Ok(innermost)
    }
}
