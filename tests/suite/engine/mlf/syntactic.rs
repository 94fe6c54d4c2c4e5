//! A naive unifier on the syntax of MLF types, with rigid bounds written in place as System F
//! types.

use std::collections::HashMap;

use fastrand::Rng;

#[derive(Clone, PartialEq)]
pub enum Ty {
    Int,
    Var(usize),
    Arrow(Box<Ty>, Box<Ty>),
    /// The variables all occur, in this order, and the body is not quantified.
    Forall(Vec<usize>, Box<Ty>),
}

/// Variables with their flexible bounds, then a type.
#[derive(Clone)]
pub struct Scheme(pub Vec<(usize, Option<Scheme>)>, pub Ty);

/// Variables are unsolved with a bound, or solved. Any other is a constant.
#[derive(Default)]
pub struct Prefix {
    count: usize,
    unsolved: HashMap<usize, Option<Scheme>>,
    solved: HashMap<usize, Ty>,
}

impl Ty {
    fn substitute(&self, by: &HashMap<usize, Ty>) -> Ty {
        match self {
            Ty::Int => Ty::Int,
            Ty::Var(id) => by.get(id).map_or(self.clone(), |ty| ty.substitute(by)),
            Ty::Arrow(param, result) => {
                Ty::Arrow(param.substitute(by).into(), result.substitute(by).into())
            }
            Ty::Forall(ids, body) => Ty::Forall(ids.clone(), body.substitute(by).into()),
        }
    }

    fn variables(&self) -> Vec<usize> {
        match self {
            Ty::Int => Vec::new(),
            Ty::Var(id) => vec![*id],
            Ty::Arrow(param, result) => [param.variables(), result.variables()].concat(),
            Ty::Forall(ids, body) => body
                .variables()
                .into_iter()
                .filter(|id| !ids.contains(id))
                .collect(),
        }
    }
}

impl Scheme {
    fn substitute(&self, by: &HashMap<usize, Ty>) -> Scheme {
        Scheme(
            self.0
                .iter()
                .map(|(id, bound)| (*id, bound.as_ref().map(|bound| bound.substitute(by))))
                .collect(),
            self.1.substitute(by),
        )
    }

    fn variables(&self) -> Vec<usize> {
        let all = self
            .0
            .iter()
            .filter_map(|entry| entry.1.as_ref())
            .flat_map(Scheme::variables)
            .chain(self.1.variables());
        all.filter(|id| self.0.iter().all(|entry| entry.0 != *id))
            .collect()
    }
}

impl Prefix {
    fn name(&mut self) -> usize {
        self.count += 1;
        self.count
    }

    fn random_type(&mut self, random: &mut Rng, depth: u32, scope: &[usize]) -> Ty {
        match random.u8(..if depth == 0 { 8 } else { 16 }) {
            1..8 if !scope.is_empty() => {
                Ty::Var(scope[scope.len() - 1 - random.usize(..scope.len().min(2))])
            }
            ..8 => Ty::Int,
            8..10 => {
                let id = self.name();
                Ty::Forall(
                    vec![id],
                    Ty::Arrow(
                        Ty::Var(id).into(),
                        self.random_type(random, depth - 1, &[scope, &[id]].concat())
                            .into(),
                    )
                    .into(),
                )
            }
            _ => Ty::Arrow(
                self.random_type(random, depth - 1, scope).into(),
                self.random_type(random, depth - 1, scope).into(),
            ),
        }
    }

    /// Its body is an arrow, and it has no unused variable and no bound without one.
    pub fn random_scheme(&mut self, random: &mut Rng, depth: u32, outer: &[usize]) -> Scheme {
        let mut scope = outer.to_vec();
        let mut prefix = Vec::new();
        for _ in 0..random.usize(1..3) {
            let bound = (depth > 0 && random.u8(..3) == 0)
                .then(|| self.random_scheme(random, depth - 1, &scope))
                .filter(|bound| !bound.0.is_empty());
            prefix.push((*scope.push_mut(self.name()), bound));
        }
        let body = Ty::Arrow(
            self.random_type(random, depth, &scope).into(),
            self.random_type(random, depth, &scope).into(),
        );
        prefix
            .into_iter()
            .rfold(Scheme(Vec::new(), body), |mut scheme, entry| {
                if scheme.variables().contains(&entry.0) {
                    scheme.0.insert(0, entry);
                }
                scheme
            })
    }

    fn instantiate(&mut self, scheme: &Scheme) -> Ty {
        let mut renaming = HashMap::new();
        for (id, bound) in &scheme.0 {
            let fresh = self.name();
            self.unsolved.insert(
                fresh,
                bound.as_ref().map(|bound| bound.substitute(&renaming)),
            );
            renaming.insert(*id, Ty::Var(fresh));
        }
        scheme.1.substitute(&renaming)
    }

    /// Adds the variables that these lead to, through solutions and bounds, each after those that
    /// it needs.
    fn reach(&self, variables: Vec<usize>, found: &mut Vec<usize>) {
        for id in variables {
            if !found.contains(&id) {
                let below = self
                    .solved
                    .get(&id)
                    .map(Ty::variables)
                    .or_else(|| Some(self.unsolved.get(&id)?.as_ref()?.variables()));
                self.reach(below.unwrap_or_default(), found);
                found.push(id);
            }
        }
    }

    fn reachable(&self, variables: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut found = Vec::new();
        self.reach(variables.into_iter().collect(), &mut found);
        found
    }

    /// Quantifies what was made since `start`, and that nothing older leads to.
    pub fn unify_schemes(&mut self, one: &Scheme, other: &Scheme) -> Option<Scheme> {
        let start = self.count;
        let one = self.instantiate(one);
        let other = self.instantiate(other);
        self.unify(&one, &other)?;
        let older = self.reachable(0..=start);
        let body = one.substitute(&self.solved);
        let own = self
            .reachable(body.variables())
            .into_iter()
            .filter(|id| !older.contains(id) && self.unsolved.contains_key(id));
        let own: Vec<usize> = own.collect();
        Some(Scheme(
            own.into_iter()
                .map(|id| {
                    (
                        id,
                        self.unsolved
                            .remove(&id)
                            .flatten()
                            .map(|bound| bound.substitute(&self.solved)),
                    )
                })
                .collect(),
            body,
        ))
    }

    /// Runs `check` on the bodies of quantified types, whose variables are constants that must not
    /// escape.
    fn skolemised(
        &mut self,
        types: &[&Ty],
        check: impl FnOnce(&mut Self, Vec<Ty>) -> Option<()>,
    ) -> Option<()> {
        let start = self.count;
        let constant = self.name();
        let open = |ty: &&Ty| {
            if let Ty::Forall(ids, body) = ty {
                body.substitute(&HashMap::from([(ids[0], Ty::Var(constant))]))
            } else {
                (*ty).clone()
            }
        };
        check(self, types.iter().map(open).collect())?;
        (!self.reachable(0..=start).contains(&constant)).then_some(())
    }

    fn unify(&mut self, one: &Ty, other: &Ty) -> Option<()> {
        let one = one.substitute(&self.solved);
        let other = other.substitute(&self.solved);
        let unsolved = |ty: &Ty| {
            if let Ty::Var(id) = ty {
                Some((*id, self.unsolved.get(id)?.clone()))
            } else {
                None
            }
        };
        match (&one, &other, unsolved(&one), unsolved(&other)) {
            _ if one == other => Some(()),
            (_, _, Some((a, Some(first))), Some((b, Some(second)))) => {
                (!self.reachable(first.variables()).contains(&b)
                    && !self.reachable(second.variables()).contains(&a))
                .then_some(())?;
                let common = self.unify_schemes(&first, &second)?;
                self.unsolved.remove(&a);
                self.solved.insert(a, other.clone());
                match common.0.is_empty() {
                    true => _ = (self.unsolved.remove(&b), self.solved.insert(b, common.1)),
                    false => _ = self.unsolved.insert(b, Some(common)),
                }
                Some(())
            }
            (_, ty, Some((id, None)), _) | (ty, _, _, Some((id, None))) => self.solve(id, None, ty),
            (_, ty, Some((id, bound)), _) | (ty, _, _, Some((id, bound))) => {
                self.solve(id, bound, ty)
            }
            (Ty::Arrow(a, b), Ty::Arrow(c, d), ..) => {
                self.unify(a, c).and_then(|()| self.unify(b, d))
            }
            (Ty::Forall(..), Ty::Forall(..), ..) => self
                .skolemised(&[&one, &other], |this, bodies| {
                    this.unify(&bodies[0], &bodies[1])
                }),
            _ => None,
        }
    }

    fn solve(&mut self, id: usize, bound: Option<Scheme>, ty: &Ty) -> Option<()> {
        (!self.reachable(ty.variables()).contains(&id)).then_some(())?;
        if let Some(bound) = bound {
            self.skolemised(&[ty], |this, body| {
                let instance = this.instantiate(&bound);
                this.unify(&body[0], &instance)
            })?;
        }
        self.unsolved.remove(&id);
        self.solved.insert(id, ty.clone());
        Some(())
    }
}
