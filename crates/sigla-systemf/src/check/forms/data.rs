//! Variants, records and open types.

use hashbrown::HashMap;

use crate::check::Checker;
use crate::check::types::variance::Use;
use crate::error::Outcome;
use crate::types::{Member, Tys};
use crate::{Con, Declaration, Field, Name, Term, Ty, TyKind, TyVar};

/// The position of each constructor and field among those of its type.
#[derive(Default)]
pub struct Positions {
    pub declared: HashMap<(Con, Name), usize>,
    /// For each kind that lists some, by its number.
    described: HashMap<(u32, Name), usize>,
}

/// Where the constructors or fields of a type are listed. Types with the same one are laid out alike.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Declared(Con),
    /// In a kind, whose members have this number.
    Described(u32),
}

/// A type that may have constructors or fields.
pub struct Instance {
    pub layout: Layout,
    /// The application of the constructor, or else the kind.
    source: Ty,
}

impl Checker<'_> {
    pub fn instance(&mut self, ty: Ty) -> Outcome<Instance> {
        let head = self.head(ty)?;
        let source = self.stuck_kind_head(head)?.unwrap_or(head);
        let layout = match self.types.kind(source) {
            TyKind::Con(con) if source == head => Layout::Declared(con),
            TyKind::Data(id) => Layout::Described(id),
            _ => return self.not_a(ty, "a declared type"),
        };
        Ok(Instance { layout, source })
    }

    /// The constructor or field of this name, and its type. That of a bare constructor means nothing.
    fn member(&mut self, ty: Ty, name: Name) -> Outcome<Option<(Member, Ty)>> {
        let Instance { layout, source } = self.instance(ty)?;
        Ok(match layout {
            Layout::Declared(con) => self.declared_member(con, source, name),
            Layout::Described(id) => {
                let members = self.types.members(source);
                if !self.positions.described.contains_key(&(id, name)) {
                    let keys = members.iter().map(|member| (id, member.name()));
                    self.positions.described.extend(keys.zip(0..));
                }
                let position = self.positions.described.get(&(id, name));
                position.map(|&position| (members[position], self.types.args(source)[position]))
            }
        })
    }

    fn declared_member(&mut self, con: Con, application: Ty, name: Name) -> Option<(Member, Ty)> {
        let (params, declaration) = self.program.declaration(con)?;
        let position = *self.positions.declared.get(&(con, name))?;
        let (member, ty) = match declaration {
            Declaration::Variant(constructors) => {
                let (_, payload) = constructors[position];
                (
                    Member::Constructor {
                        name,
                        has_payload: payload.is_some(),
                    },
                    payload,
                )
            }
            Declaration::Record(fields) => {
                let Field { mutable, ty, .. } = fields[position];
                (Member::Field { name, mutable }, Some(ty))
            }
            _ => return None,
        };
        let args = Tys::from_slice(self.types.args(application));
        let ty = ty.map(|ty| self.types.substitute(ty, params, &args));
        Some((member, ty.unwrap_or(application)))
    }

    /// The payload of a constructor of `ty`.
    pub fn payload(&mut self, ty: Ty, name: Name) -> Outcome<Option<Ty>> {
        match self.member(ty, name)? {
            Some((Member::Constructor { has_payload, .. }, payload)) => {
                Ok(has_payload.then_some(payload))
            }
            _ => self.not_a(
                ty,
                &format!("a type with the constructor {}", self.program.text(name)),
            ),
        }
    }

    pub fn field(&mut self, ty: Ty, name: Name) -> Outcome<Field> {
        match self.member(ty, name)? {
            Some((Member::Field { mutable, .. }, ty)) => Ok(Field::new(name, mutable, ty)),
            _ => self.not_a(
                ty,
                &format!("a type with the field {}", self.program.text(name)),
            ),
        }
    }

    /// The type of a record's field, or of a module's value.
    pub fn projection(&mut self, subject: Term, name: Name) -> Outcome<Ty> {
        let ty = self.term(subject)?;
        let head = self.head(ty)?;
        let TyKind::Module(_) = self.types.kind(head) else {
            return self.field(ty, name).map(|field| field.ty);
        };
        match self.types.labelled(head, name) {
            Some(value) => Ok(value),
            None => self.not_a(
                ty,
                &format!("a module with the value {}", self.program.text(name)),
            ),
        }
    }

    pub fn module(&mut self, values: &[(Name, Term)]) -> Outcome<Ty> {
        self.distinct(values.iter().map(|&(name, _)| name))?;
        let mut types = Vec::with_capacity(values.len());
        for &(name, value) in values {
            types.push((name, self.term(value)?));
        }
        Ok(self.types.module(types))
    }

    /// The names of a record type's fields.
    pub fn field_names(&mut self, ty: Ty) -> Outcome<Vec<Name>> {
        let Instance { layout, source } = self.instance(ty)?;
        let described = self.types.description(source);
        let declaration = match layout {
            Layout::Declared(con) => self
                .program
                .declaration(con)
                .map(|(_, declaration)| declaration),
            Layout::Described(_) => described.as_ref(),
        };
        match declaration {
            Some(Declaration::Record(fields)) => {
                Ok(fields.iter().map(|field| field.name).collect())
            }
            _ => self.not_a(ty, "a record type"),
        }
    }

    /// Pairs the argument that a constructor is given with the type that it takes.
    pub fn argument_of<T>(
        &mut self,
        ty: Ty,
        name: Name,
        given: Option<T>,
    ) -> Outcome<Option<(T, Ty)>> {
        match (given, self.payload(ty, name)?) {
            (Some(given), Some(expected)) => Ok(Some((given, expected))),
            (None, None) => Ok(None),
            _ => self.wrong(format!(
                "the constructor {} has the wrong number of arguments",
                self.program.text(name)
            )),
        }
    }

    pub fn construct(&mut self, ty: Ty, name: Name, payload: Option<Term>) -> Outcome<Ty> {
        self.well_formed(ty)?;
        if let Some((payload, expected)) = self.argument_of(ty, name, payload)? {
            self.expect(payload, expected)?;
        }
        Ok(ty)
    }

    pub fn record(&mut self, ty: Ty, base: Option<Term>, given: &[(Name, Term)]) -> Outcome<Ty> {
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
    pub fn keeps_other_fields(
        &mut self,
        from: Option<Ty>,
        to: Ty,
        given: impl Iterator<Item = Name>,
    ) -> Outcome<()> {
        let mut given: Vec<Name> = given.collect();
        given.sort_unstable();
        if given.windows(2).any(|pair| pair[0] == pair[1]) {
            return self.wrong("a field is given twice");
        }
        // Only a record has the fields that are given.
        if from == Some(to) && !given.is_empty() {
            return Ok(());
        }
        let names = self.field_names(to)?;
        if let Some(from) = from
            && self.instance(from)?.layout != self.instance(to)?.layout
        {
            return self.not_a(
                from,
                &format!("a record with the fields of {}", self.show(to)),
            );
        }
        for kept in names {
            if given.binary_search(&kept).is_ok() {
                continue;
            }
            let Some(from) = from else {
                return self.wrong(format!("the field {} is missing", self.program.text(kept)));
            };
            let new = self.field(to, kept)?.ty;
            let old = self.field(from, kept)?.ty;
            self.same(new, old)?;
        }
        Ok(())
    }

    pub fn set_field(&mut self, record: Term, name: Name, value: Term) -> Outcome<Ty> {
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
    pub fn new_tag(&mut self, ty: Ty) -> Outcome<Ty> {
        self.well_formed(ty)?;
        let mut vars: Vec<TyVar> = Vec::new();
        let mut body = ty;
        while let Some(inner) = self.plain_body(body) {
            vars.push(self.fresh_var(None));
            body = inner;
        }
        let opened: Vec<Ty> = vars.iter().map(|&var| self.types.var(var)).collect();
        let body = self.types.open(body, &opened);
        let parts = self.args_of(body, Con::TAG)?;
        let arguments = self.open_arguments(parts[1])?;
        let uses = self.uses(parts[0], &vars)?;
        let allowed = self.uses(parts[1], &vars)?;
        let within = |(used, allowed): (&Use, &Use)| {
            allowed.present >= used.present && used.is_within(*allowed)
        };
        let general = arguments
            .iter()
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
    pub fn tag(&mut self, tag: Term, bare: bool) -> Outcome<(Ty, Ty)> {
        let parts = self.term(tag).and_then(|ty| self.args_of(ty, Con::TAG))?;
        if bare {
            self.args_of(parts[0], Con::UNIT)?;
        }
        Ok((parts[0], parts[1]))
    }

    pub fn inject(&mut self, tag: Term, payload: Option<Term>) -> Outcome<Ty> {
        let (expected, result) = self.tag(tag, payload.is_none())?;
        payload
            .map_or(Ok(()), |payload| self.expect(payload, expected))
            .map(|()| result)
    }
}
