//! Variants, records and open types.

use super::Checker;
use super::variance::Use;
use crate::error::Outcome;
use crate::types::{Positions, Tys};
use crate::{Con, Declaration, Field, Name, Term, Ty, TyKind, TyVar};

/// An application of a declared constructor.
pub(super) struct Instance<'p> {
    pub con: Con,
    params: &'p [TyVar],
    args: Tys,
    pub declaration: &'p Declaration,
}

impl<'p> Checker<'p> {
    pub(super) fn instance(&mut self, ty: Ty) -> Outcome<Instance<'p>> {
        let head = self.head(ty)?;
        if let TyKind::Con(con) = self.types.kind(head)
            && let Some((params, declaration)) = self.program.declaration(con)
        {
            return Ok(Instance {
                con,
                params,
                args: Tys::from_slice(self.types.args(head)),
                declaration,
            });
        }
        self.not_a(ty, "a declared type")
    }

    /// The payload of a constructor of `ty`.
    pub(super) fn payload(&mut self, ty: Ty, name: Name) -> Outcome<Option<Ty>> {
        let instance = self.instance(ty)?;
        let (Declaration::Variant(constructors), Some(&index)) = (
            instance.declaration,
            self.members.get(&(instance.con, name)),
        ) else {
            return self.not_a(
                ty,
                &format!("a type with the constructor {}", self.program.text(name)),
            );
        };
        let (_, payload) = constructors[index];
        Ok(payload.map(|payload| {
            self.types
                .substitute(payload, instance.params, &instance.args)
        }))
    }

    pub(super) fn field(&mut self, ty: Ty, name: Name) -> Outcome<Field> {
        let instance = self.instance(ty)?;
        let (Declaration::Record(fields), Some(&index)) = (
            instance.declaration,
            self.members.get(&(instance.con, name)),
        ) else {
            return self.not_a(
                ty,
                &format!("a type with the field {}", self.program.text(name)),
            );
        };
        Ok(Field {
            ty: self
                .types
                .substitute(fields[index].ty, instance.params, &instance.args),
            ..fields[index]
        })
    }

    pub(super) fn construct(&mut self, ty: Ty, name: Name, payload: Option<Term>) -> Outcome<Ty> {
        self.well_formed(ty)?;
        match (self.payload(ty, name)?, payload) {
            (Some(expected), Some(payload)) => self.expect(payload, expected).map(|()| ty),
            (None, None) => Ok(ty),
            _ => self.wrong(format!(
                "the constructor {} has the wrong number of arguments",
                self.program.text(name)
            )),
        }
    }

    pub(super) fn record(
        &mut self,
        ty: Ty,
        base: Option<Term>,
        given: &[(Name, Term)],
    ) -> Outcome<Ty> {
        self.well_formed(ty)?;
        let base = base.map(|base| self.term(base)).transpose()?;
        for &(name, value) in given {
            let field = self.field(ty, name)?;
            self.expect(value, field.ty)?;
            self.expansive |= field.mutable;
        }
        self.keeps_other_fields(base, ty, given.iter().map(|&(name, _)| name))
            .map(|()| ty)
    }

    /// The fields of the record type `to` that are not `given` have the same types in `from`.
    pub(super) fn keeps_other_fields(
        &mut self,
        from: Option<Ty>,
        to: Ty,
        given: impl Iterator<Item = Name>,
    ) -> Outcome<()> {
        let instance = self.instance(to)?;
        let Declaration::Record(fields) = instance.declaration else {
            return self.not_a(to, "a record type");
        };
        let mut given: Vec<Name> = given.collect();
        given.sort_unstable();
        if given.windows(2).any(|pair| pair[0] == pair[1]) {
            return self.wrong("a field is given twice");
        }
        if let Some(from) = from
            && self.instance(from)?.con != instance.con
        {
            return self.not_a(
                from,
                &format!("a record of type {}", self.program.con_name(instance.con)),
            );
        }
        if from == Some(to) {
            return Ok(());
        }
        for kept in fields
            .iter()
            .filter(|field| given.binary_search(&field.name).is_err())
        {
            let Some(from) = from else {
                return self.wrong(format!(
                    "the field {} is missing",
                    self.program.text(kept.name)
                ));
            };
            let new = self.field(to, kept.name)?.ty;
            let old = self.field(from, kept.name)?.ty;
            self.same(new, old)?;
        }
        Ok(())
    }

    pub(super) fn set_field(&mut self, record: Term, name: Name, value: Term) -> Outcome<Ty> {
        let field = self.term(record).and_then(|ty| self.field(ty, name))?;
        if !field.mutable {
            return self.wrong(format!(
                "the field {} is not mutable",
                self.program.text(name)
            ));
        }
        self.expect(value, field.ty).map(|()| self.effect())
    }

    /// Each quantified variable must be an argument of the result, with its variance; else matching
    /// would be a cast.
    pub(super) fn new_tag(&mut self, ty: Ty) -> Outcome<Ty> {
        self.well_formed(ty)?;
        let mut vars = Vec::new();
        let mut body = ty;
        while let (TyKind::Forall, &[inner]) = (self.types.kind(body), self.types.args(body)) {
            vars.push(self.types.new_var());
            body = inner;
        }
        let opened: Vec<Ty> = vars.iter().map(|&var| self.types.var(var)).collect();
        let body = self.types.open(body, &opened);
        let parts = self.args_of(body, Con::TAG)?;
        let result = self.instance(parts[1])?;
        if !matches!(result.declaration, Declaration::Open(_)) {
            return self.not_a(parts[1], "an open type");
        }
        let mut uses = vec![Use::default(); vars.len()];
        self.add_uses(
            parts[0],
            false,
            &Positions::new(vars.iter().copied()),
            &mut uses,
        );
        let mut allowed = vec![Use::default(); vars.len()];
        self.add_uses(
            parts[1],
            false,
            &Positions::new(vars.iter().copied()),
            &mut allowed,
        );
        let within = |(used, allowed): (&Use, &Use)| {
            allowed.present >= used.present
                && allowed.positive >= used.positive
                && allowed.negative >= used.negative
        };
        let general = result
            .args
            .iter()
            .zip(&self.facts[result.con.0 as usize].params)
            .all(|(arg, declared)| opened.contains(arg) || declared.positive && declared.negative);
        if !general || !uses.iter().zip(&allowed).all(within) {
            return self.wrong(
                "a tag's payload uses a quantified variable in a way that its result does not",
            );
        }
        self.effect();
        Ok(ty)
    }

    /// The payload and result types of a tag. With `bare`, the payload must be `unit`.
    pub(super) fn tag(&mut self, tag: Term, bare: bool) -> Outcome<(Ty, Ty)> {
        let parts = self.term(tag).and_then(|ty| self.args_of(ty, Con::TAG))?;
        if bare {
            self.args_of(parts[0], Con::UNIT)?;
        }
        Ok((parts[0], parts[1]))
    }

    pub(super) fn inject(&mut self, tag: Term, payload: Option<Term>) -> Outcome<Ty> {
        let (expected, result) = self.tag(tag, payload.is_none())?;
        payload
            .map_or(Ok(()), |payload| self.expect(payload, expected))
            .map(|()| result)
    }
}
