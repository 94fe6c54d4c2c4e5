//! Packages: values that hide types, or show types to be equal. They are the payloads of GADTs, and
//! first-class modules.

use hashbrown::HashSet;

use crate::check::Checker;
use crate::check::terms::patterns::Bound;
use crate::error::Outcome;
use crate::{
    Binder, Binding, Con, Declaration, Pattern, PatternKind, Sort, Term, Ty, TyKind, TyVar,
};

/// What a package type says, once it has a type for each one that it hides.
pub struct Contents {
    pub equations: Vec<(Ty, Ty)>,
    pub ty: Ty,
}

impl Checker<'_> {
    /// Goes under the quantifier of a package type. Returns its kind too.
    pub fn under_exists(&mut self, ty: Ty, hidden: Ty) -> Outcome<(Ty, Ty)> {
        let head = self.head(ty)?;
        match (self.types.kind(head), self.types.args(head)) {
            (TyKind::Exists, &[body, kind]) => Ok((self.types.open(body, &[hidden]), kind)),
            _ => self.not_a(ty, "a package that hides one more type"),
        }
    }

    /// Takes off the equations that are written at the top of a type.
    pub fn contents(&self, mut ty: Ty) -> Contents {
        let mut equations = Vec::new();
        while let (TyKind::Given, &[left, right, rest]) = (self.types.kind(ty), self.types.args(ty))
        {
            equations.push((left, right));
            ty = rest;
        }
        Contents { equations, ty }
    }

    /// Without a hidden type, a package type may be behind an abbreviation.
    fn first_equation(&mut self, ty: Ty, count: usize) -> Outcome<Ty> {
        if count > 0 {
            return Ok(ty);
        }
        let head = self.head(ty)?;
        Ok(if self.types.kind(head) == TyKind::Given {
            head
        } else {
            ty
        })
    }

    /// The contents of a package that hides these types.
    fn opened(&mut self, ty: Ty, hidden: &[Ty]) -> Outcome<Contents> {
        let mut inner = self.first_equation(ty, hidden.len())?;
        for &each in hidden {
            self.well_scoped(each)?;
            let (body, kind) = self.under_exists(inner, each)?;
            self.well_formed_argument(each, Some(kind))?;
            inner = body;
        }
        Ok(self.contents(inner))
    }

    pub fn pack(&mut self, ty: Ty, hidden: &[Ty], term: Term) -> Outcome<Ty> {
        self.well_formed(ty)?;
        let contents = self.opened(ty, hidden)?;
        for (left, right) in contents.equations {
            self.same(left, right)?;
        }
        self.expect(term, contents.ty)?;
        Ok(ty)
    }

    /// Brings the variables into scope, and assumes the equations. Returns the type of the contents.
    pub fn unpack(&mut self, ty: Ty, vars: &[TyVar]) -> Outcome<Ty> {
        let mut inner = self.first_equation(ty, vars.len())?;
        for &var in vars {
            let variable = self.types.var(var);
            let (body, kind) = self.under_exists(inner, variable)?;
            let own = self.types.kind_of(var);
            if let Some(own) = own {
                self.well_formed_kind(own)?;
            }
            self.assume_variable(Binder::new(var, None))?;
            match own {
                Some(own) => self.is_kind_of_all(kind, own)?,
                None if self.types.kind(kind) == TyKind::Sort(Sort::Type) => {
                    self.require(variable, Sort::Type)?
                }
                None => return self.wrong("this hidden type needs a variable with its kind"),
            }
            inner = body;
        }
        self.assume_contents(inner)
    }

    /// A package that has been opened with `vars` is to have the type `to` as well. Returns the two
    /// types of its contents.
    pub fn repacked(&mut self, from: Ty, vars: &[TyVar], to: Ty) -> Outcome<(Ty, Ty)> {
        let own: Vec<Ty> = vars.iter().map(|&var| self.types.var(var)).collect();
        let hidden = self.witnesses(to, &own)?;
        let (from, to) = (self.opened(from, &own)?, self.opened(to, &hidden)?);
        for (left, right) in to.equations {
            self.same(left, right)?;
        }
        Ok((from.ty, to.ty))
    }

    /// Guesses, from its equations, the types that a package hides. `defaults` stand for the others.
    fn witnesses(&mut self, package: Ty, defaults: &[Ty]) -> Outcome<Vec<Ty>> {
        let mut inner = self.first_equation(package, defaults.len())?;
        let mut unknowns = Vec::new();
        for _ in defaults {
            let unknown = *unknowns.push_mut(self.fresh_type(None));
            (inner, _) = self.under_exists(inner, unknown)?;
        }
        let mut found = defaults.to_vec();
        let mut pending = self.contents(inner).equations;
        let mut seen = HashSet::new();
        while let Some(pair @ (known, pattern)) = pending.pop() {
            if let Some(index) = unknowns.iter().position(|&unknown| unknown == pattern) {
                found[index] = known;
            } else if seen.insert(pair)
                && !self.types.has_loose_index(known)
                && !self.types.has_loose_index(pattern)
            {
                let (known, pattern) = (self.head(known)?, self.head(pattern)?);
                self.within_limit()?;
                if unknowns.contains(&pattern) {
                    pending.push((known, pattern));
                }
                pending.extend(self.corresponding_parts(known, pattern)?);
            }
        }
        Ok(found)
    }

    /// The parts of two types that stand in the same places. Rows are compared by label.
    fn corresponding_parts(&mut self, known: Ty, pattern: Ty) -> Outcome<Vec<(Ty, Ty)>> {
        let mut pairs = Vec::new();
        match (self.types.kind(known), self.types.kind(pattern)) {
            (TyKind::Tags(..), TyKind::Tags(..)) => {
                let known = self.latest(known)?;
                for (&label, &field) in self
                    .types
                    .labels(pattern)
                    .iter()
                    .zip(self.types.args(pattern))
                {
                    pairs.extend(self.types.labelled(known, label).map(|own| (own, field)));
                }
                pairs.extend(self.types.tail_of_tags(pattern).map(|tail| (known, tail)));
            }
            (TyKind::Row(_), TyKind::Row(_)) => {
                let ((mut own, own_tail), (fields, tail)) =
                    (self.fields(known)?, self.fields(pattern)?);
                for (label, field) in fields {
                    if let Ok(position) = own.binary_search_by_key(&label, |&(other, _)| other) {
                        pairs.push((own.remove(position).1, field));
                    }
                }
                pairs.push((self.types.row(own, own_tail), tail));
            }
            _ => pairs.extend(
                self.types
                    .args(known)
                    .iter()
                    .copied()
                    .zip(self.types.args(pattern).iter().copied()),
            ),
        }
        Ok(pairs)
    }

    /// All that has the first kind has the second.
    fn is_kind_of_all(&mut self, own: Ty, wanted: Ty) -> Outcome<()> {
        let any = self.fresh_type(Some(own));
        self.has_kind(any, wanted)
    }

    fn assume_contents(&mut self, ty: Ty) -> Outcome<Ty> {
        let contents = self.contents(ty);
        for (left, right) in contents.equations {
            self.assume_equal(left, right)?;
        }
        Ok(contents.ty)
    }

    /// The parts of a top-level binding that reveals a package, if it is one.
    pub fn revelation(&self, binding: &Binding) -> Option<(Con, Pattern, Term)> {
        match (&*binding.binders, &*binding.definitions) {
            ([], &[(pattern, term)])
                if !binding.recursive
                    && let PatternKind::Reveal(con, inner) = *self.program.pattern(pattern) =>
            {
                Some((con, inner, term))
            }
            _ => None,
        }
    }

    /// A top-level binding is evaluated once, so one constructor can stand for what it finds.
    pub fn reveal(&mut self, con: Con, pattern: Pattern, term: Term) -> Outcome<()> {
        let Some(([], &Declaration::Opaque(own))) = self.program.declaration(con) else {
            return self.wrong("only an opaque constant can stand for a hidden type");
        };
        if !self.revealed.insert(con) {
            return self.wrong(format!(
                "{} stands for the hidden types of two packages",
                self.program.con_name(con)
            ));
        }
        let ty = self.term(term)?;
        let hidden = self.constant(con);
        let (inner, kind) = self.under_exists(ty, hidden)?;
        self.is_kind_of_all(kind, own)?;
        let contents = self.assume_contents(inner)?;
        let mut bound = Bound::new();
        self.pattern(pattern, contents, &mut bound)?;
        self.linear(&bound)?;
        self.bind_all(&[], &bound);
        Ok(())
    }
}
