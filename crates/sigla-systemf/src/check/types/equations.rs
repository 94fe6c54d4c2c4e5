//! What a pattern lets the code after it assume.
//!
//! The checker solves the equations of a package for itself. It takes both sides apart as far as
//! their constructors are injective, and each unknown type that it meets then stands for the other
//! side. Equations that cannot hold make the code *absurd*: it never runs, and has whatever type it
//! states.

use hashbrown::{HashMap, HashSet};

use crate::check::Checker;
use crate::error::Outcome;
use crate::types::Tys;
use crate::{Binder, Con, Declaration, Extent, Sort, Ty, TyKind, TyVar};

#[derive(Default)]
pub struct Assumptions {
    /// What each unknown type stands for. The keys are at their tops.
    pub meanings: HashMap<Ty, Ty>,
    /// Those keys, in order.
    solved: Vec<Ty>,
    /// The variables of patterns, each with its serial number.
    variables: Vec<(Binder, usize)>,
    pub is_absurd: bool,
}

/// How much had been assumed at some moment.
#[derive(Clone, Copy)]
pub struct Moment {
    solved: usize,
    variables: usize,
    claims: usize,
    is_absurd: bool,
}

/// One equation, while it is taken apart.
#[derive(Default)]
struct Problem {
    pending: Vec<(Ty, Ty)>,
    /// The variables of the quantifiers that have been passed. No unknown can stand for one.
    bound: Vec<TyVar>,
}

impl Checker<'_> {
    pub fn moment(&self) -> Moment {
        Moment {
            solved: self.assumptions.solved.len(),
            variables: self.assumptions.variables.len(),
            claims: self.claims.local_count(),
            is_absurd: self.assumptions.is_absurd,
        }
    }

    /// Drops all that has been assumed since.
    pub fn return_to(&mut self, moment: Moment) {
        if !self.types.has_packages {
            return;
        }
        let assumptions = &mut self.assumptions;
        assumptions.is_absurd = moment.is_absurd;
        if assumptions.solved.len() > moment.solved {
            for unknown in assumptions.solved.drain(moment.solved..) {
                assumptions.meanings.remove(&unknown);
            }
            self.claims.forget_local(moment.claims, moment.solved > 0);
        }
        for (binder, serial) in self.assumptions.variables.split_off(moment.variables) {
            self.leave(&[binder], serial);
        }
    }

    /// The same, for a type that must not mention the variables that go.
    pub fn return_with(&mut self, moment: Moment, ty: Ty) -> Outcome<Ty> {
        let has_variables = self.assumptions.variables.len() > moment.variables;
        self.return_to(moment);
        if has_variables {
            self.well_scoped(ty)?;
        }
        Ok(ty)
    }

    pub fn assume_variable(&mut self, binder: Binder) -> Outcome<()> {
        let serial = self.open_binders.len();
        self.enter(&binder)?;
        self.assumptions.variables.push((binder, serial));
        Ok(())
    }

    pub fn assume_equal(&mut self, left: Ty, right: Ty) -> Outcome<()> {
        let mut problem = Problem::default();
        let mut seen = HashSet::new();
        problem.pending.push((left, right));
        while let Some((left, right)) = problem.pending.pop() {
            let (left, right) = (self.head(left)?, self.head(right)?);
            if left != right && seen.insert((left, right)) {
                self.within_limit()?;
                self.take_apart(left, right, &mut problem)?;
            }
        }
        Ok(())
    }

    /// Whether a type, at its top, may be any other.
    fn is_unknown(&self, ty: Ty) -> bool {
        match self.types.kind(ty) {
            TyKind::Var(_) | TyKind::Select(_) | TyKind::Apply => true,
            TyKind::Con(con) if !con.is_predeclared() => matches!(
                self.program.declaration(con),
                Some((
                    _,
                    Declaration::Abstract(_) | Declaration::Open(_) | Declaration::Opaque(_)
                ))
            ),
            _ => false,
        }
    }

    fn solve(&mut self, unknown: Ty, meaning: Ty, problem: &Problem) -> Outcome<()> {
        if !problem.bound.is_empty() {
            let free = self.types.free_variables(&[unknown, meaning]);
            if free.iter().any(|var| problem.bound.contains(var)) {
                return Ok(());
            }
        }
        if !self.may_be_own_top(unknown, meaning)? {
            self.assumptions.meanings.insert(unknown, meaning);
            self.assumptions.solved.push(unknown);
            self.claims.make_local();
        }
        Ok(())
    }

    /// In `a = f(a)` an unknown `f` may be the identity. The equation then has many solutions, and
    /// equality, which is a bisimulation, would take any two of them for one.
    fn may_be_own_top(&mut self, unknown: Ty, meaning: Ty) -> Outcome<bool> {
        let mut seen = HashSet::new();
        let mut pending = vec![meaning];
        while let Some(part) = pending.pop() {
            let is_under_binder = self.types.has_loose_index(part);
            let part = if is_under_binder {
                part
            } else {
                self.head(part)?
            };
            if part == unknown {
                return Ok(true);
            }
            let may_pass_on = is_under_binder
                || self.is_unknown(part)
                || matches!(self.types.kind(part), TyKind::Lambda | TyKind::Structure(_));
            if may_pass_on && seen.insert(part) {
                self.within_limit()?;
                pending.extend(self.types.args(part));
            }
        }
        Ok(false)
    }

    fn take_apart(&mut self, left: Ty, right: Ty, problem: &mut Problem) -> Outcome<()> {
        let is_whole = self.injective_arguments(left, right, problem)?;
        match (self.types.kind(left), self.types.kind(right)) {
            _ if is_whole => {}
            // A variable gives way first, since types are found by their spelling.
            (_, TyKind::Var(_)) => self.solve(right, left, problem)?,
            _ if self.is_unknown(left) => self.solve(left, right, problem)?,
            _ if self.is_unknown(right) => self.solve(right, left, problem)?,
            (TyKind::Row(_), TyKind::Row(_)) => self.take_rows_apart(left, right, problem)?,
            (TyKind::Tags(..), TyKind::Tags(..)) => self.take_tags_apart(left, right, problem)?,
            (TyKind::Module(_) | TyKind::Structure(_) | TyKind::Lambda, _) => {}
            (one, other)
                if one != other || self.types.args(left).len() != self.types.args(right).len() =>
            {
                self.assumptions.is_absurd = true;
            }
            (TyKind::Forall | TyKind::Exists, _) => {
                let variable = self.variable_of(left);
                if let Some(TyKind::Var(var)) = variable.map(|variable| self.types.kind(variable)) {
                    problem.bound.push(var);
                }
                let one = self
                    .types
                    .open(self.types.args(left)[0], variable.as_slice());
                let other = self
                    .types
                    .open(self.types.args(right)[0], variable.as_slice());
                problem.pending.push((one, other));
            }
            (TyKind::Arrow | TyKind::Tuple | TyKind::Variant | TyKind::Given, _) => {
                let ones = self.types.args(left).iter().copied();
                problem
                    .pending
                    .extend(ones.zip(self.types.args(right).iter().copied()));
            }
            _ => {}
        }
        Ok(())
    }

    /// Equates the arguments that two applications of one constructor determine. Returns whether that
    /// is all of them.
    fn injective_arguments(&mut self, left: Ty, right: Ty, problem: &mut Problem) -> Outcome<bool> {
        let (ones, others) = (
            Tys::from_slice(self.types.args(left)),
            Tys::from_slice(self.types.args(right)),
        );
        match (self.types.kind(left), self.types.kind(right)) {
            (TyKind::Con(one), TyKind::Con(other)) if one == other => {
                let mut is_whole = true;
                for index in 0..ones.len() {
                    if self.is_injective(one, index) {
                        problem.pending.push((ones[index], others[index]));
                    } else {
                        is_whole &= ones[index] == others[index];
                    }
                }
                Ok(is_whole)
            }
            (TyKind::Apply, TyKind::Apply) => self.injective_applications(left, right, problem),
            _ => Ok(false),
        }
    }

    fn is_injective(&self, con: Con, index: usize) -> bool {
        match self.program.declaration(con) {
            _ if con.is_predeclared() => true,
            Some((_, Declaration::Abstract(_))) => {
                self.program.cons[con.0 as usize].injective.contains(&index)
            }
            Some((
                params,
                Declaration::Variant(_) | Declaration::Record(_) | Declaration::Open(_),
            )) => {
                let kind = self.types.kind_of(params[index]);
                kind.is_none_or(|kind| matches!(self.types.kind(kind), TyKind::Sort(_)))
            }
            _ => false,
        }
    }

    /// A stuck function is injective if its kind says so, or lists constructors or fields.
    fn injective_applications(
        &mut self,
        mut left: Ty,
        mut right: Ty,
        problem: &mut Problem,
    ) -> Outcome<bool> {
        let result = self
            .stuck_kind_head(left)?
            .map(|kind| self.types.kind(kind));
        let is_data = matches!(result, Some(TyKind::Data(_) | TyKind::Sort(Sort::Open)));
        let mut determined = Vec::new();
        let mut is_whole = true;
        while let (TyKind::Apply, TyKind::Apply) = (self.types.kind(left), self.types.kind(right)) {
            let arguments = (self.types.args(left)[1], self.types.args(right)[1]);
            (left, right) = (self.types.args(left)[0], self.types.args(right)[0]);
            let domain = self.domain(left)?;
            match self.types.kind(domain) {
                TyKind::Sort(sort) if is_data || sort == Sort::Injective => {
                    determined.push(arguments)
                }
                _ => is_whole &= arguments.0 == arguments.1,
            }
        }
        if !self.is_same(left, right)? {
            return Ok(false);
        }
        problem.pending.extend(determined);
        Ok(is_whole)
    }

    fn take_rows_apart(&mut self, left: Ty, right: Ty, problem: &mut Problem) -> Outcome<()> {
        let (ones, one_tail) = self.fields(left)?;
        let (mut others, other_tail) = self.fields(right)?;
        let mut only_left = Vec::new();
        for (label, one) in ones {
            match others.binary_search_by_key(&label, |&(own, _)| own) {
                Ok(position) => problem.pending.push((one, others.remove(position).1)),
                Err(_) => only_left.push((label, one)),
            }
        }
        let empty = self.constant(Con::EMPTY_ROW);
        if one_tail == empty && !others.is_empty() || other_tail == empty && !only_left.is_empty() {
            self.assumptions.is_absurd = true;
        } else if only_left.is_empty() || others.is_empty() {
            problem.pending.push((
                self.types.row(only_left, one_tail),
                self.types.row(others, other_tail),
            ));
        }
        Ok(())
    }

    fn take_tags_apart(&mut self, left: Ty, right: Ty, problem: &mut Problem) -> Outcome<()> {
        let (left, right) = (self.latest(left)?, self.latest(right)?);
        for index in 0..self.types.labels(left).len() {
            let one = self.tag_at(left, index)?;
            match self.tag_named(right, self.types.labels(left)[index])? {
                Some(other) if one.is_present || other.is_present => {
                    self.assumptions.is_absurd |= one.is_bare && other.is_present && !other.is_bare;
                    self.assumptions.is_absurd |= other.is_bare && one.is_present && !one.is_bare;
                    for &payload in &one.payloads {
                        problem
                            .pending
                            .extend(other.payloads.iter().map(|&other| (payload, other)));
                    }
                }
                _ => {}
            }
        }
        let is_exact = |row| matches!(self.types.kind(row), TyKind::Tags(Extent::Exactly, _));
        let (narrows, widens) = (self.is_within(left, right)?, self.is_within(right, left)?);
        match (
            self.types.tail_of_tags(left),
            self.types.tail_of_tags(right),
        ) {
            _ if is_exact(left) && !narrows || is_exact(right) && !widens => {
                self.assumptions.is_absurd = true
            }
            (Some(one), Some(other)) if narrows && widens => problem.pending.push((one, other)),
            (Some(tail), _) if widens => self.solve_tail(tail, right, problem)?,
            (_, Some(tail)) if narrows => self.solve_tail(tail, left, problem)?,
            _ => {}
        }
        Ok(())
    }

    fn solve_tail(&mut self, tail: Ty, row: Ty, problem: &Problem) -> Outcome<()> {
        let tail = self.head(tail)?;
        if self.is_unknown(tail) {
            self.solve(tail, row, problem)?;
        } else {
            self.assumptions.is_absurd = true;
        }
        Ok(())
    }

    /// Equal results of a function on types come only from equal first arguments.
    pub fn check_injective(&mut self, function: Ty, operator: Ty) -> Outcome<()> {
        let mut sides = [function; 2];
        let mut firsts = [function; 2];
        for (side, first) in sides.iter_mut().zip(&mut firsts) {
            let mut kind = operator;
            while let Some(argument) = self.variable_of(kind)
                && let TyKind::Operator(_) = self.types.kind(kind)
            {
                if *side == function {
                    *first = argument;
                }
                *side = self.types.apply(*side, &[argument]);
                kind = self.types.open(self.types.args(kind)[0], &[argument]);
            }
        }

        let moment = self.moment();
        self.assume_equal(sides[0], sides[1])?;
        let is_injective = self.is_same(firsts[0], firsts[1]);
        self.return_to(moment);

        if is_injective? {
            Ok(())
        } else {
            self.wrong(format!(
                "{} is not injective, as its kind claims",
                self.show(function)
            ))
        }
    }
}
