//! How types use their variables: not at all, covariantly, contravariantly.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::check::Checker;
use crate::error::Outcome;
use crate::types::{Member, Positions, SMALL, Tys};
use crate::{Con, Declaration, Sort, Ty, TyKind, TyVar, Variance};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Use {
    /// It occurs in the full expansion.
    pub present: bool,
    pub positive: bool,
    pub negative: bool,
}

const COVARIANT: Use = Use {
    present: true,
    positive: true,
    negative: false,
};
const CONTRAVARIANT: Use = Use {
    present: true,
    positive: false,
    negative: true,
};
const INVARIANT: Use = Use {
    present: true,
    positive: true,
    negative: true,
};

impl Use {
    pub fn declared(variance: Variance) -> Use {
        match variance {
            Variance::Bivariant => Use {
                present: true,
                ..Use::default()
            },
            Variance::Covariant => COVARIANT,
            Variance::Contravariant => CONTRAVARIANT,
            Variance::Invariant => INVARIANT,
        }
    }

    /// Whether it has no sign that `claim` lacks.
    pub fn is_within(self, claim: Use) -> bool {
        self.positive <= claim.positive && self.negative <= claim.negative
    }

    fn through(self, inner: Use) -> Use {
        Use {
            present: self.present && inner.present,
            positive: self.positive && inner.positive || self.negative && inner.negative,
            negative: self.positive && inner.negative || self.negative && inner.positive,
        }
    }

    fn or(self, other: Use) -> Use {
        Use {
            present: self.present || other.present,
            positive: self.positive || other.positive,
            negative: self.negative || other.negative,
        }
    }
}

type Uses = SmallVec<[Use; 4]>;

/// A constructor, with an argument for each parameter that has a kind: how it uses the others depends on
/// those. Or else a stuck function whose kind lists constructors or fields, which tell more than
/// the kind claims.
struct Subject {
    /// It, applied to variables.
    generic: Ty,
    params: Uses,
    /// The subjects whose declarations mention it.
    users: HashSet<usize>,
    is_queued: bool,
}

/// A least fixed point, over the subjects met so far.
#[derive(Default)]
pub struct Variances {
    /// First those whose arguments are the parameters themselves, one for each constructor.
    subjects: Vec<Subject>,
    by_type: HashMap<Ty, usize>,
    queue: VecDeque<usize>,
    /// The subject whose declaration is being read.
    current: Option<usize>,
    /// The variable that each binding type was opened with, so that each reading meets the same
    /// subjects.
    variables: HashMap<Ty, Option<Ty>>,
}

impl Checker<'_> {
    pub fn infer_variance(&mut self) -> Outcome<()> {
        for con in self.program.cons() {
            let params = self.params(con).iter();
            let args: Tys = params.map(|&param| self.types.var(param)).collect();
            self.add_constructor(con, &args);
        }
        self.settle()
    }

    /// How a type uses each of the variables.
    pub fn uses(&mut self, ty: Ty, vars: &[TyVar]) -> Outcome<Vec<Use>> {
        let positions = Positions::new(vars.iter().copied());
        let mut found = vec![Use::default(); vars.len()];
        loop {
            self.add_uses(ty, COVARIANT, &positions, &mut found)?;
            if self.variances.queue.is_empty() {
                return Ok(found);
            }
            self.settle()?;
        }
    }

    /// How the application of a constructor uses each of its arguments.
    pub fn argument_uses(&mut self, ty: Ty) -> Outcome<Uses> {
        let Some(subject) = self.subject(ty) else {
            return Ok(Uses::new());
        };
        self.settle()?;
        Ok(self.variances.subjects[subject].params.clone())
    }

    /// How a stuck function uses its argument.
    pub fn stuck_use(&mut self, function: Ty) -> Outcome<Use> {
        let operator = self.operator(function)?;
        Ok(match self.types.kind(operator) {
            TyKind::Operator(variance) => Use::declared(variance),
            _ => INVARIANT,
        })
    }

    fn add_constructor(&mut self, con: Con, args: &[Ty]) -> usize {
        let count = args.len();
        let params = match self.program.declaration(con) {
            Some((_, Declaration::Abstract(given) | Declaration::Open(given))) => {
                given.iter().copied().map(Use::declared).collect()
            }
            Some((_, Declaration::Alias(_))) => Uses::from_elem(Use::default(), count),
            Some((_, Declaration::Opaque(_))) => Uses::from_elem(INVARIANT, count),
            _ => Uses::from_elem(Use::declared(Variance::Bivariant), count),
        };
        let generic = self.types.con(con, args);
        self.add_subject(generic, params)
    }

    fn add_subject(&mut self, generic: Ty, params: Uses) -> usize {
        let Variances {
            subjects, queue, ..
        } = &mut self.variances;
        let is_queued = !params.is_empty();
        if is_queued {
            queue.push_back(subjects.len());
        }
        subjects.push(Subject {
            generic,
            params,
            users: HashSet::new(),
            is_queued,
        });
        subjects.len() - 1
    }

    /// The function that some applications start from, and their arguments.
    fn spine(&self, mut ty: Ty) -> (Ty, Tys) {
        let mut args = Tys::new();
        while let (TyKind::Apply, &[function, argument]) =
            (self.types.kind(ty), self.types.args(ty))
        {
            args.push(argument);
            ty = function;
        }
        args.reverse();
        (ty, args)
    }

    /// The subject for a stuck application, if it has constructors or fields.
    fn stuck_subject(&mut self, ty: Ty) -> Outcome<Option<usize>> {
        let kind = self.stuck_kind_head(ty)?;
        if !kind.is_some_and(|kind| matches!(self.types.kind(kind), TyKind::Data(_))) {
            return Ok(None);
        }
        let (function, args) = self.spine(ty);
        let key = self.types.apply(function, &vec![function; args.len()]);
        if let Some(&known) = self.variances.by_type.get(&key) {
            return Ok(Some(known));
        }
        let mut generic = function;
        let mut params = Uses::new();
        for _ in &args {
            let domain = self.domain(generic)?;
            params.push(match self.types.kind(domain) {
                TyKind::Sort(Sort::Type | Sort::Row | Sort::Injective) => {
                    Use::declared(Variance::Bivariant)
                }
                _ => INVARIANT,
            });
            let variable = self.fresh_type(Some(domain));
            generic = self.types.apply(generic, &[variable]);
        }
        let subject = self.add_subject(generic, params);
        self.variances.by_type.insert(key, subject);
        Ok(Some(subject))
    }

    fn subject(&mut self, ty: Ty) -> Option<usize> {
        let TyKind::Con(con) = self.types.kind(ty) else {
            return None;
        };
        let generic = con.0 as usize;
        if !self.facts[generic].has_kinds {
            return Some(generic);
        }
        let mut args = Tys::from_slice(self.types.args(self.variances.subjects[generic].generic));
        for (index, &param) in self.params(con).iter().enumerate() {
            if self.types.kind_of(param).is_some() {
                args[index] = self.types.args(ty)[index];
            }
        }
        let key = self.types.con(con, &args);
        if let Some(&known) = self.variances.by_type.get(&key) {
            return Some(known);
        }
        let subject = self.add_constructor(con, &args);
        self.variances.by_type.insert(key, subject);
        Some(subject)
    }

    fn settle(&mut self) -> Outcome<()> {
        while let Some(index) = self.variances.queue.pop_front() {
            self.within_limit()?;
            self.variances.subjects[index].is_queued = false;
            self.variances.current = Some(index);
            let found = self.read_declaration(index);
            self.variances.current = None;
            let found = found?;
            let Variances {
                subjects, queue, ..
            } = &mut self.variances;
            if found == subjects[index].params {
                continue;
            }
            subjects[index].params = found;
            for user in std::mem::take(&mut subjects[index].users) {
                if !std::mem::replace(&mut subjects[user].is_queued, true) {
                    queue.push_back(user);
                }
            }
        }
        Ok(())
    }

    fn read_declaration(&mut self, subject: usize) -> Outcome<Uses> {
        let generic = self.variances.subjects[subject].generic;
        let mut found = self.variances.subjects[subject].params.clone();
        let TyKind::Con(con) = self.types.kind(generic) else {
            let vars =
                self.spine(generic)
                    .1
                    .into_iter()
                    .filter_map(|arg| match self.types.kind(arg) {
                        TyKind::Var(var) => Some(var),
                        _ => None,
                    });
            let vars = Positions::new(vars);
            if let Some(members) = self.stuck_kind(generic)? {
                self.add_uses(members, COVARIANT, &vars, &mut found)?;
            }
            return Ok(found);
        };
        let args = Tys::from_slice(self.types.args(generic));
        let Some((params, declaration)) = self.program.declaration(con) else {
            return Ok(found);
        };
        let vars = Positions::new(params.iter().copied());
        for (mut ty, mutable) in declaration.parts() {
            if self.facts[con.0 as usize].has_kinds {
                ty = self.types.substitute(ty, params, &args);
            }
            let path = if mutable { INVARIANT } else { COVARIANT };
            self.add_uses(ty, path, &vars, &mut found)?;
        }
        for (used, &param) in found.iter_mut().zip(params) {
            if self.types.kind_of(param).is_some() {
                *used = INVARIANT;
            }
        }
        Ok(found)
    }

    /// Adds to `found` how `ty` uses each of the variables, as far as the subjects are known.
    fn add_uses(&mut self, ty: Ty, path: Use, vars: &Positions, found: &mut [Use]) -> Outcome<()> {
        let mut seen = HashSet::new();
        let mut pending = vec![(ty, path)];
        while let Some((ty, path)) = pending.pop() {
            if !path.present || !self.types.may_hold(ty, vars.range) {
                continue;
            }
            let may_recur = self.types.has_modules || self.types.size(ty) > SMALL;
            if may_recur && !seen.insert((ty, path)) {
                continue;
            }
            if let TyKind::Var(var) = self.types.kind(ty) {
                if let Some(index) = vars.get(var) {
                    found[index] = found[index].or(path);
                }
                continue;
            }
            for (part, inner) in self.used_parts(ty)? {
                pending.push((part, path.through(inner)));
            }
        }
        Ok(())
    }

    /// The parts of a type, each with how the type uses it.
    fn used_parts(&mut self, ty: Ty) -> Outcome<SmallVec<[(Ty, Use); 4]>> {
        let form = self.types.kind(ty);
        if matches!(form, TyKind::Apply | TyKind::Select(_))
            && let Some(next) = self.step(ty)?
        {
            return Ok(SmallVec::from_elem((next, COVARIANT), 1));
        }
        let subject = match form {
            TyKind::Apply => self.stuck_subject(ty)?,
            _ => self.subject(ty),
        };
        if let (Some(subject), Some(user)) = (subject, self.variances.current) {
            self.variances.subjects[subject].users.insert(user);
        }
        let mut parts = SmallVec::new();
        if let (TyKind::Apply, Some(subject)) = (form, subject) {
            let (function, args) = self.spine(ty);
            parts.push((function, INVARIANT));
            parts.extend(
                args.into_iter()
                    .zip(self.variances.subjects[subject].params.iter().copied()),
            );
            return Ok(parts);
        }
        for index in 0..self.types.args(ty).len() {
            let used = match (form, index) {
                _ if let Some(subject) = subject => self.variances.subjects[subject].params[index],
                (TyKind::Arrow, 0) => CONTRAVARIANT,
                (TyKind::Apply, 1) => self.stuck_use(self.types.args(ty)[0])?,
                (TyKind::Apply, 0) => self.function_use(ty),
                (TyKind::Select(_) | TyKind::Class, _) | (TyKind::Given, 0 | 1) => INVARIANT,
                (TyKind::Data(_), _) => match self.types.members(ty)[index] {
                    Member::Field { mutable: true, .. } => INVARIANT,
                    _ => COVARIANT,
                },
                _ if form.binds(0) && !form.binds(index) => INVARIANT,
                _ => COVARIANT,
            };
            parts.push((self.opened_part(ty, index), used));
        }
        Ok(parts)
    }

    /// The earlier arguments of a stuck application are used as its kind says, but the function
    /// that it starts from is fixed.
    fn function_use(&self, application: Ty) -> Use {
        match self.types.kind(self.types.args(application)[0]) {
            TyKind::Apply => COVARIANT,
            _ => INVARIANT,
        }
    }

    /// Reduction needs a variable with a kind in the place of each index.
    fn opened_part(&mut self, ty: Ty, index: usize) -> Ty {
        let part = self.types.args(ty)[index];
        if !self.types.has_modules || !self.types.kind(ty).binds(index) {
            return part;
        }
        let variable = match self.variances.variables.get(&ty) {
            Some(&known) => known,
            None => self.variable_of(ty),
        };
        self.variances.variables.insert(ty, variable);
        self.types.open(part, variable.as_slice())
    }
}
