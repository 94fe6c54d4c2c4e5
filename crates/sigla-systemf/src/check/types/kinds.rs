//! Structures and functions on types are well formed, and have the kinds that are asked of them.
//!
//! A kind is checked by taking the type apart: it has a signature if each component that is listed
//! has its kind, whatever others there are.

use hashbrown::HashSet;

use super::claims::Claim;
use super::variance::Use;
use crate::check::Checker;
use crate::error::Outcome;
use crate::types::Tys;
use crate::{Binder, Declaration, Name, Sort, Ty, TyKind, TyVar, Variance, deep};

impl Checker<'_> {
    /// The kind that the application of a constructor asks of one argument, if it asks any.
    pub fn parameter_kind(&mut self, application: Ty, index: usize) -> Option<Ty> {
        let TyKind::Con(con) = self.types.kind(application) else {
            return None;
        };
        let params = self.params(con);
        let kind = self.types.kind_of(params[index])?;
        let args = Tys::from_slice(self.types.args(application));
        Some(self.types.substitute(kind, params, &args))
    }

    pub fn check_module_form(&mut self, ty: Ty) -> Outcome<()> {
        let parts = Tys::from_slice(self.types.args(ty));
        let members = self.types.members(ty).iter().map(|member| member.name());
        self.distinct(members.chain(self.types.labels(ty).iter().copied()))?;
        match self.types.kind(ty) {
            TyKind::Module(_) | TyKind::Data(_) | TyKind::Tag { .. } | TyKind::Slot { .. } => {
                self.check_types(&parts)
            }
            TyKind::Variant => self.part_of_sort(parts[0], Sort::Row),
            TyKind::Tags(extent, _) => self.check_tags(ty, extent),
            TyKind::Given => {
                self.any_part(parts[0])?;
                self.any_part(parts[1])?;
                self.same_sort(parts[0], parts[1])?;
                self.part_of_sort(parts[2], Sort::Type)
            }
            TyKind::Class => {
                self.part_of_sort(parts[0], Sort::Type)?;
                self.part_of_sort(parts[1], Sort::Row)?;
                self.part_of_sort(parts[2], Sort::Row)
            }
            TyKind::Structure(_) => parts.iter().try_for_each(|&part| self.any_part(part)),
            TyKind::Select(_) => {
                self.any_part(parts[0])?;
                let head = self.head(ty)?;
                self.stuck_kind(head).map(drop)
            }
            TyKind::Apply => {
                self.any_part(parts[0])?;
                self.any_part(parts[1])?;
                let domain = self.domain(parts[0])?;
                self.has_kind(parts[1], domain)
            }
            TyKind::Signature(_) => self.check_signature(ty, &parts),
            form @ (TyKind::ForallOf | TyKind::Exists | TyKind::Lambda | TyKind::Operator(_)) => {
                let var = self.fresh_var(Some(parts[1]));
                let variable = self.types.var(var);
                let body = self.types.open(parts[0], &[variable]);
                self.under(&[Binder::new(var, None)], |this| match form {
                    TyKind::Operator(variance) => {
                        this.part_of_sort(body, Sort::Kind)?;
                        this.check_variance(body, var, variance)
                    }
                    TyKind::ForallOf | TyKind::Exists => this.part_of_sort(body, Sort::Type),
                    _ => this.any_part(body),
                })
            }
            _ => Ok(()),
        }
    }

    pub fn distinct(&self, names: impl Iterator<Item = Name>) -> Outcome<()> {
        let mut seen = HashSet::new();
        for name in names {
            if !seen.insert(name) {
                return self.wrong(format!(
                    "the name {} is given twice",
                    self.program.text(name)
                ));
            }
        }
        Ok(())
    }

    /// The components may mention each other, through a variable whose kind is the signature.
    fn check_signature(&mut self, signature: Ty, parts: &[Ty]) -> Outcome<()> {
        let binder = Binder::new(self.fresh_var(Some(signature)), None);
        let this = self.types.var(binder.var);
        let first = self.open_binders.len();
        self.enter(&binder)?;
        for &part in parts {
            let kind = self.types.open(part, &[this]);
            self.part_of_sort(kind, Sort::Kind)?;
        }
        self.leave(&[binder], first);
        Ok(())
    }

    fn check_variance(&mut self, ty: Ty, var: TyVar, claim: Variance) -> Outcome<()> {
        if claim == Variance::Invariant || self.uses(ty, &[var])?[0].is_within(Use::declared(claim))
        {
            return Ok(());
        }
        self.wrong(format!(
            "{} does not have the variance that its kind claims",
            self.show(ty)
        ))
    }

    /// Both must be well formed.
    pub fn has_kind(&mut self, ty: Ty, kind: Ty) -> Outcome<()> {
        self.within_limit()?;
        let wanted = self.head(kind)?;
        match self.types.kind(wanted) {
            TyKind::Sort(Sort::Open) => return self.open_arguments(ty).map(drop),
            TyKind::Sort(Sort::Injective) => return self.require(ty, Sort::Type),
            TyKind::Sort(sort) => return self.require(ty, sort),
            TyKind::Data(_) => return self.has_members(ty, wanted),
            _ => {}
        }
        let subject = self.head(ty)?;
        let own = self.stuck_kind(subject)?;
        let is_compound = matches!(
            self.types.kind(wanted),
            TyKind::Signature(_) | TyKind::Operator(_)
        );
        match own {
            Some(own) if self.head(own)? == wanted => return Ok(()),
            Some(own) if !is_compound => return self.same(kind, own),
            None if !is_compound => {
                return self.not_a(ty, &format!("something of kind {}", self.show(kind)));
            }
            Some(own) if self.is_subkind(own, wanted)? => return Ok(()),
            _ => {}
        }
        if self.claims.assume(Claim::HasKind {
            ty: subject,
            kind: wanted,
        }) {
            self.has_parts(subject, wanted)?;
        }
        Ok(())
    }

    /// Two kinds are compared once, for all that has the first. What is known of just one such type may
    /// still be more.
    fn is_subkind(&mut self, own: Ty, wanted: Ty) -> Outcome<bool> {
        let claim = Claim::Subkind(own, wanted);
        self.attempt(claim, |this| {
            if this.claims.assume(claim) {
                let any = this.fresh_type(Some(own));
                this.has_parts(any, wanted)?;
            }
            Ok(true)
        })
    }

    fn has_parts(&mut self, subject: Ty, kind: Ty) -> Outcome<()> {
        deep(|| match self.types.kind(kind) {
            TyKind::Operator(variance) => self.has_operator(subject, kind, variance),
            _ => self.has_signature(subject, kind),
        })
    }

    fn has_signature(&mut self, structure: Ty, signature: Ty) -> Outcome<()> {
        let form = self.stuck_kind_head(structure)?.unwrap_or(structure);
        let is_structure = match self.types.kind(form) {
            TyKind::Signature(_) => form != structure,
            TyKind::Structure(_) => form == structure,
            _ => false,
        };
        if !is_structure {
            return self.not_a(structure, "a structure");
        }
        for index in 0..self.types.args(signature).len() {
            let component = self
                .types
                .select(structure, self.types.labels(signature)[index]);
            let kind = self
                .types
                .open(self.types.args(signature)[index], &[structure]);
            self.has_kind(component, kind)?;
        }
        Ok(())
    }

    fn has_operator(&mut self, function: Ty, operator: Ty, claim: Variance) -> Outcome<()> {
        let parts = Tys::from_slice(self.types.args(operator));
        let var = self.fresh_var(Some(parts[1]));
        let argument = self.types.var(var);
        let domain = self.domain(function)?;
        self.has_kind(argument, domain)?;
        let result = self.types.apply(function, &[argument]);
        let kind = self.types.open(parts[0], &[argument]);
        self.has_kind(result, kind)?;
        if self.types.kind(parts[1]) == TyKind::Sort(Sort::Injective) {
            self.check_injective(function, operator)?;
        }
        match self.last_result(kind)? {
            // The claim follows from the members, which are the same.
            TyKind::Data(_) => Ok(()),
            // New tags rely on the claim, and old values on the truth, so the two must be one.
            TyKind::Sort(Sort::Open) if self.uses(result, &[var])?[0] != Use::declared(claim) => {
                self.wrong("an open type must have exactly the variance that its kind claims")
            }
            _ => self.check_variance(result, var, claim),
        }
    }

    /// The form of a kind, under all its parameters.
    fn last_result(&mut self, kind: Ty) -> Outcome<TyKind> {
        let mut kind = self.head(kind)?;
        while let TyKind::Operator(_) = self.types.kind(kind) {
            let variable = self.variable_of(kind);
            let result = self
                .types
                .open(self.types.args(kind)[0], variable.as_slice());
            kind = self.head(result)?;
            self.within_limit()?;
        }
        Ok(self.types.kind(kind))
    }

    fn has_members(&mut self, ty: Ty, wanted: Ty) -> Outcome<()> {
        let head = self.head(ty)?;
        let own = match (self.stuck_kind_head(head)?, self.types.kind(head)) {
            (Some(kind), _) => Some(kind),
            (None, TyKind::Con(con)) => {
                self.program.declaration(con).map(|(params, declaration)| {
                    let generic = self.types.described(declaration);
                    let args = Tys::from_slice(self.types.args(head));
                    self.types.substitute(generic, params, &args)
                })
            }
            _ => None,
        };
        match own {
            Some(own) if self.types.kind(own) == self.types.kind(wanted) => self.same(wanted, own),
            _ => self.not_a(
                ty,
                "a type with the constructors or fields that its kind lists",
            ),
        }
    }

    /// The arguments of an open type, each with its declared use.
    pub fn open_arguments(&mut self, ty: Ty) -> Outcome<Vec<(Ty, Use)>> {
        let mut head = self.head(ty)?;
        if let TyKind::Con(con) = self.types.kind(head)
            && let Some((_, Declaration::Open(variances))) = self.program.declaration(con)
        {
            let uses = variances.iter().copied().map(Use::declared);
            return Ok(self.types.args(head).iter().copied().zip(uses).collect());
        }
        let kind = self.stuck_kind_head(head)?;
        if kind.is_none_or(|kind| self.types.kind(kind) != TyKind::Sort(Sort::Open)) {
            return self.not_a(ty, "an open type");
        }
        let mut arguments = Vec::new();
        while let (TyKind::Apply, &[function, argument]) =
            (self.types.kind(head), self.types.args(head))
        {
            arguments.push((argument, self.stuck_use(function)?));
            head = function;
        }
        Ok(arguments)
    }
}
