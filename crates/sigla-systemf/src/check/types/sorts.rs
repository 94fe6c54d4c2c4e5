//! Types and rows stand each in their own places, and no row repeats a label.
//!
//! A plain variable says in no way which of the two it is, so its uses decide. They also tell the
//! labels that a row in its place must lack. What a declaration thus needs of each parameter, it
//! needs of each argument. A quantifier's argument is judged by the type that it gives.

use hashbrown::{HashMap, HashSet};

use crate::check::Checker;
use crate::error::Outcome;
use crate::types::Tys;
use crate::{Binder, Con, Declaration, Name, Sort, Ty, TyKind, TyVar, deep};

/// What the uses of something whose sort is not stated ask of it.
#[derive(Clone, Default, PartialEq)]
pub struct Need {
    sort: Option<Sort>,
    lacks: HashSet<Name>,
}

#[derive(Default)]
pub struct Sorts {
    /// Without rows or modules, everything is a type and there is nothing to check. Nor can
    /// anything be checked before the declarations have been read.
    pub are_checked: bool,
    of_vars: HashMap<TyVar, Need>,
    /// An abstract type without parameters may be a row: that of a weak variable is.
    of_constants: HashMap<Con, Sort>,
    of_params: HashMap<Con, Vec<Need>>,
    /// For each type that has been checked, its innermost binder then.
    checked: Vec<Option<u32>>,
}

impl Sorts {
    #[inline]
    pub fn forget(&mut self, var: TyVar) {
        if self.are_checked {
            self.of_vars.remove(&var);
        }
    }

    /// What has been checked so far may not have met all that declarations need.
    pub fn restart(&mut self) {
        self.checked.clear();
    }

    /// Notes what a declaration has needed of its parameters. Returns whether that is more than
    /// before.
    pub fn note_params(&mut self, con: Con, params: &[TyVar]) -> bool {
        let need = |param| self.of_vars.get(param).cloned().unwrap_or_default();
        let needs: Vec<Need> = params.iter().map(need).collect();
        let is_new = self.of_params.get(&con) != Some(&needs);
        self.of_params.insert(con, needs);
        is_new
    }
}

impl Sort {
    fn name(self) -> &'static str {
        match self {
            Sort::Type | Sort::Open | Sort::Injective => "a type",
            Sort::Row => "a row",
            Sort::Kind => "a kind",
        }
    }
}

impl Checker<'_> {
    /// It may be the type of a term.
    #[inline]
    pub fn well_formed(&mut self, ty: Ty) -> Outcome<()> {
        self.well_scoped(ty)?;
        if self.sorts.are_checked {
            self.part_of_sort(ty, Sort::Type)?;
        }
        Ok(())
    }

    pub fn well_formed_kind(&mut self, kind: Ty) -> Outcome<()> {
        self.well_scoped(kind)?;
        if self.sorts.are_checked {
            self.part_of_sort(kind, Sort::Kind)?;
        }
        Ok(())
    }

    /// It may stand for a variable of this kind, or for a plain one.
    #[inline]
    pub fn well_formed_argument(&mut self, ty: Ty, kind: Option<Ty>) -> Outcome<()> {
        self.well_scoped(ty)?;
        if self.sorts.are_checked {
            self.argument(ty, kind, &Need::default())?;
        }
        Ok(())
    }

    /// The same for what an argument has made of a quantified type.
    #[inline]
    pub fn well_formed_instance(&mut self, ty: Ty) -> Outcome<()> {
        if self.sorts.are_checked {
            self.well_formed(ty)?;
        }
        Ok(())
    }

    /// It is well formed, whatever it is.
    pub fn any_part(&mut self, ty: Ty) -> Outcome<()> {
        self.check_parts(ty)?;
        match self.types.kind(ty) {
            TyKind::Row(_) => self.require(ty, Sort::Row),
            _ => Ok(()),
        }
    }

    pub fn part_of_sort(&mut self, ty: Ty, sort: Sort) -> Outcome<()> {
        self.check_parts(ty)?;
        self.require(ty, sort)
    }

    fn argument(&mut self, ty: Ty, kind: Option<Ty>, need: &Need) -> Outcome<()> {
        self.check_parts(ty)?;
        match (kind, need.sort) {
            (Some(kind), _) => self.has_kind(ty, kind),
            (None, Some(Sort::Row)) => self.require_row(ty, need.lacks.clone()),
            (None, Some(sort)) => self.require(ty, sort),
            (None, None) => match self.sort_of(ty)? {
                (_, Some(Sort::Row)) => self.require(ty, Sort::Row),
                (_, Some(Sort::Kind)) => self.not_a(ty, "a type or a row"),
                _ => Ok(()),
            },
        }
    }

    /// Each part of a type is what its place calls for.
    fn check_parts(&mut self, ty: Ty) -> Outcome<()> {
        let checked = self.sorts.checked.get(ty.0 as usize).copied().flatten();
        if checked.is_some_and(|binder| self.open_binders[binder as usize]) {
            return Ok(());
        }
        self.within_limit()?;
        deep(|| self.check_form(ty))?;
        let binder = self.innermost_binder(ty)?;
        self.sorts.checked.resize(self.types.len(), None);
        self.sorts.checked[ty.0 as usize] = Some(binder);
        Ok(())
    }

    fn check_form(&mut self, ty: Ty) -> Outcome<()> {
        let parts = Tys::from_slice(self.types.args(ty));
        match self.types.kind(ty) {
            TyKind::Con(con) => self.check_arguments(ty, con),
            TyKind::Var(_) | TyKind::Bound(_) => Ok(()),
            TyKind::Arrow | TyKind::Tuple => self.check_types(&parts),
            TyKind::Forall => self.check_quantified(ty),
            // The row as a whole is checked by what holds it.
            TyKind::Row(_) => {
                let (fields, tail) = parts.split_at(parts.len() - 1);
                self.check_types(fields)?;
                self.check_parts(tail[0])
            }
            _ => self.check_module_form(ty),
        }
    }

    pub fn check_types(&mut self, types: &[Ty]) -> Outcome<()> {
        types
            .iter()
            .try_for_each(|&ty| self.part_of_sort(ty, Sort::Type))
    }

    /// A phantom argument is in no expansion, so it may be anything.
    fn check_arguments(&mut self, ty: Ty, con: Con) -> Outcome<()> {
        for (index, used) in self.argument_uses(ty)?.into_iter().enumerate() {
            if !used.present {
                continue;
            }
            let need = match self.sorts.of_params.get(&con) {
                _ if con == Con::OBJECT => Need {
                    sort: Some(Sort::Row),
                    ..Need::default()
                },
                _ if con.is_predeclared() => Need {
                    sort: Some(Sort::Type),
                    ..Need::default()
                },
                needs => needs.map(|needs| needs[index].clone()).unwrap_or_default(),
            };
            let kind = self.parameter_kind(ty, index);
            self.argument(self.types.args(ty)[index], kind, &need)?;
        }
        Ok(())
    }

    /// All the quantifiers at the top are opened at once.
    fn check_quantified(&mut self, ty: Ty) -> Outcome<()> {
        let mut binders = Vec::new();
        let mut variables = Vec::new();
        let mut body = ty;
        while self.types.kind(body) == TyKind::Forall {
            let bound = self.types.args(body).get(1).copied();
            let bound = bound.map(|bound| self.types.open(bound, &variables));
            let var = self.fresh_var(None);
            binders.push(Binder::new(var, bound));
            variables.push(self.types.var(var));
            body = self.types.args(body)[0];
        }
        let body = self.types.open(body, &variables);
        self.under(&binders, |this| this.part_of_sort(body, Sort::Type))
    }

    /// The type, reduced as far as it takes to tell its sort, and that sort unless only its uses
    /// tell it.
    fn sort_of(&mut self, ty: Ty) -> Outcome<(Ty, Option<Sort>)> {
        if let TyKind::Con(con) = self.types.kind(ty)
            && self.facts[con.0 as usize].is_type
        {
            return Ok((ty, Some(Sort::Type)));
        }
        let head = self.head(ty)?;
        let form = match self.stuck_kind_head(head)? {
            Some(kind) => match self.types.kind(kind) {
                TyKind::Sort(Sort::Open | Sort::Injective) | TyKind::Data(_) => {
                    return Ok((head, Some(Sort::Type)));
                }
                TyKind::Sort(sort) => return Ok((head, Some(sort))),
                _ => TyKind::Lambda,
            },
            None => self.types.kind(head),
        };
        let sort = match form {
            TyKind::Var(_) => None,
            TyKind::Row(_) | TyKind::Tags(..) | TyKind::Con(Con::EMPTY_ROW) => Some(Sort::Row),
            TyKind::Con(con) if self.may_be_row(con) => None,
            TyKind::Sort(_) | TyKind::Data(_) | TyKind::Operator(_) | TyKind::Signature(_) => {
                Some(Sort::Kind)
            }
            TyKind::Lambda | TyKind::Structure(_) => {
                let message = format!(
                    "{} is a structure or a function on types, and cannot stand here",
                    self.show(ty)
                );
                return self.wrong(message);
            }
            _ => Some(Sort::Type),
        };
        Ok((head, sort))
    }

    /// Both sides of an equation are types, or both are rows.
    pub fn same_sort(&mut self, left: Ty, right: Ty) -> Outcome<()> {
        let (_, left_sort) = self.sort_of(left)?;
        let (_, right_sort) = self.sort_of(right)?;
        match left_sort.or(right_sort) {
            Some(Sort::Kind) => self.wrong("an equation is between types or between rows"),
            Some(sort) => self
                .require(left, sort)
                .and_then(|()| self.require(right, sort)),
            None => Ok(()),
        }
    }

    pub fn may_be_row(&self, con: Con) -> bool {
        let is_constant = matches!(
            self.program.declaration(con),
            Some(([], Declaration::Abstract(_)))
        );
        con == Con::EMPTY_ROW || is_constant && !con.is_predeclared()
    }

    pub fn require(&mut self, ty: Ty, sort: Sort) -> Outcome<()> {
        if sort == Sort::Row {
            return self.require_row(ty, HashSet::new());
        }
        self.require_top(ty, sort).map(drop)
    }

    fn require_top(&mut self, ty: Ty, wanted: Sort) -> Outcome<Ty> {
        let (head, known) = self.sort_of(ty)?;
        let sort = match (known, self.types.kind(head)) {
            (Some(sort), _) => sort,
            _ if wanted == Sort::Kind => Sort::Type,
            (None, TyKind::Var(var)) => *self
                .sorts
                .of_vars
                .entry(var)
                .or_default()
                .sort
                .get_or_insert(wanted),
            (None, TyKind::Con(con)) => *self.sorts.of_constants.entry(con).or_insert(wanted),
            (None, _) => wanted,
        };
        if sort != wanted {
            let (wanted, found) = (wanted.name(), sort.name());
            return self.wrong(format!(
                "expected {wanted}, but {} is {found}",
                self.show(ty)
            ));
        }
        Ok(head)
    }

    fn require_row(&mut self, row: Ty, mut lacks: HashSet<Name>) -> Outcome<()> {
        let mut tail = self.require_top(row, Sort::Row)?;
        while let (TyKind::Row(_), &[.., rest]) = (self.types.kind(tail), self.types.args(tail)) {
            for &label in self.types.labels(tail) {
                if !lacks.insert(label) {
                    return self.wrong(format!(
                        "a row has the label {} twice",
                        self.program.text(label)
                    ));
                }
            }
            tail = self.require_top(rest, Sort::Row)?;
        }
        if let TyKind::Var(var) = self.types.kind(tail) {
            self.sorts
                .of_vars
                .entry(var)
                .or_default()
                .lacks
                .extend(lacks);
        }
        Ok(())
    }
}
