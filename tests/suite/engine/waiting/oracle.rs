//! Qualified types the slow way: Algorithm W over trees, with a list of predicates that is scanned
//! again and again. It has no levels, no abbreviations and no waking.

use std::collections::{BTreeMap, BTreeSet};

use sigla_abbrev::{Shape, Type};

use super::world::World;

/// A type or a predicate.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tree {
    Var(usize),
    Apply(String, Vec<Tree>),
}

#[derive(Clone, Debug)]
pub enum Term {
    /// Counted from the outermost binder.
    Var(usize),
    Constant(Type),
    Fun(Box<Term>),
    Call(Box<Term>, Box<Term>),
    Let(Box<Term>, Box<Term>),
}

#[derive(Clone)]
pub struct Scheme {
    quantified: BTreeSet<usize>,
    context: Vec<Tree>,
    body: Tree,
}

impl Tree {
    fn of(world: &World, ty: Type) -> Tree {
        let types = &world.types;
        match types.shape(types.expand_head(ty)) {
            Shape::Param(index) => Tree::Var(index),
            Shape::Var(_) => panic!("the scheme is not closed"),
            Shape::Apply(ctor, args) => {
                let args = args.iter().map(|&arg| Tree::of(world, arg));
                Tree::Apply(types.name(ctor).into(), args.collect())
            }
        }
    }

    fn variables(&self) -> Vec<usize> {
        match self {
            Tree::Var(variable) => vec![*variable],
            Tree::Apply(_, args) => args.iter().flat_map(Tree::variables).collect(),
        }
    }

    fn rename(&self, replace: &impl Fn(usize) -> Tree) -> Tree {
        match self {
            Tree::Var(variable) => replace(*variable),
            Tree::Apply(name, args) => Tree::Apply(
                name.clone(),
                args.iter().map(|arg| arg.rename(replace)).collect(),
            ),
        }
    }

    fn name(&self) -> Option<&str> {
        match self {
            Tree::Var(_) => None,
            Tree::Apply(name, _) => Some(name),
        }
    }

    fn args(&self) -> &[Tree] {
        match self {
            Tree::Var(_) => &[],
            Tree::Apply(_, args) => args,
        }
    }

    /// Whether the subject of this predicate is one of the variables.
    fn is_about(&self, variables: &[usize]) -> bool {
        matches!(self.args()[0], Tree::Var(subject) if variables.contains(&subject))
    }
}

/// The variables, and after them those that they determine through the predicates.
fn determined(mut variables: Vec<usize>, context: &[Tree]) -> Vec<usize> {
    let mut next = 0;
    while let Some(&subject) = variables.get(next) {
        for predicate in context.iter().filter(|each| each.is_about(&[subject])) {
            let mut new = predicate.variables();
            new.retain(|variable| !variables.contains(variable));
            variables.extend(new);
        }
        next += 1;
    }
    variables
}

impl Scheme {
    pub fn of(world: &World, scheme: Type) -> Scheme {
        let (context, body) = world.predicates.split(&world.types, scheme);
        Scheme {
            quantified: (0..world.types.params_needed(scheme)).collect(),
            context: context.iter().map(|&each| Tree::of(world, each)).collect(),
            body: Tree::of(world, body),
        }
    }

    /// The same for schemes that differ only in names and in the order of their predicates.
    pub fn canonical(&self) -> (Vec<Tree>, Tree) {
        let order = determined(self.body.variables(), &self.context);
        let number = |variable| Tree::Var(order.iter().position(|&each| each == variable).unwrap());
        let mut context: Vec<Tree> = self
            .context
            .iter()
            .map(|each| each.rename(&number))
            .collect();
        context.sort();
        (context, self.body.rename(&number))
    }
}

pub struct Oracle<'w> {
    world: &'w World,
    solutions: Vec<Option<Tree>>,
    /// The predicates of the innermost `let`.
    wanted: Vec<Tree>,
}

impl Oracle<'_> {
    /// The principal scheme of a closed term, if it has one.
    pub fn scheme(world: &World, term: &Term) -> Option<Scheme> {
        let mut oracle = Oracle {
            world,
            solutions: Vec::new(),
            wanted: Vec::new(),
        };
        oracle.generalise(term, &[])
    }

    fn fresh(&mut self) -> Tree {
        self.solutions.push(None);
        Tree::Var(self.solutions.len() - 1)
    }

    fn solved(&self, tree: &Tree) -> Tree {
        tree.rename(&|variable| match &self.solutions[variable] {
            Some(solution) => self.solved(solution),
            None => Tree::Var(variable),
        })
    }

    fn unify(&mut self, left: &Tree, right: &Tree) -> Option<()> {
        match (self.solved(left), self.solved(right)) {
            (left, right) if left == right => Some(()),
            (Tree::Var(variable), other) | (other, Tree::Var(variable)) => {
                let is_cyclic = other.variables().contains(&variable);
                (!is_cyclic).then(|| self.solutions[variable] = Some(other))
            }
            (left, right) if left.name() == right.name() => {
                let mut pairs = left.args().iter().zip(right.args());
                pairs.try_for_each(|(one, other)| self.unify(one, other))
            }
            _ => None,
        }
    }

    fn instance(&mut self, scheme: &Scheme) -> Tree {
        let fresh: BTreeMap<_, _> = scheme
            .quantified
            .iter()
            .map(|&each| (each, self.fresh()))
            .collect();
        let copy = |variable| fresh.get(&variable).cloned().unwrap_or(Tree::Var(variable));
        self.wanted
            .extend(scheme.context.iter().map(|each| each.rename(&copy)));
        scheme.body.rename(&copy)
    }

    fn infer(&mut self, term: &Term, scope: &[Scheme]) -> Option<Tree> {
        let arrow = |param, result| Tree::Apply("fn".into(), vec![param, result]);
        match term {
            Term::Var(index) => Some(self.instance(&scope[*index])),
            Term::Constant(scheme) => Some(self.instance(&Scheme::of(self.world, *scheme))),
            Term::Fun(body) => {
                let param = self.fresh();
                let scheme = Scheme {
                    quantified: BTreeSet::new(),
                    context: Vec::new(),
                    body: param.clone(),
                };
                Some(arrow(
                    param,
                    self.infer(body, &[scope, &[scheme]].concat())?,
                ))
            }
            Term::Call(function, argument) => {
                let function = self.infer(function, scope)?;
                let (argument, result) = (self.infer(argument, scope)?, self.fresh());
                self.unify(&function, &arrow(argument, result.clone()))?;
                Some(result)
            }
            Term::Let(value, body) => {
                let scheme = self.generalise(value, scope)?;
                self.infer(body, &[scope, &[scheme]].concat())
            }
        }
    }

    /// Takes one step towards predicates that are all about variables, and independent. The answer
    /// says whether there was one to take.
    fn reduce(&mut self) -> Option<bool> {
        self.wanted = self.wanted.iter().map(|each| self.solved(each)).collect();
        for (index, wanted) in self.wanted.clone().iter().enumerate() {
            let subject = &wanted.args()[0];
            if subject.name().is_some() {
                let mut rules = self
                    .world
                    .rules
                    .iter()
                    .map(|&rule| Scheme::of(self.world, rule));
                let rule = rules.find(|rule| {
                    rule.body.name() == wanted.name()
                        && rule.body.args()[0].name() == subject.name()
                })?;
                self.wanted.remove(index);
                let head = self.instance(&rule);
                return self.unify(&head, wanted).map(|()| true);
            }
            for (other, known) in self.wanted.clone().iter().enumerate() {
                let is_same = known.name() == wanted.name();
                let is_subclass = known.name() == Some("Ord") && wanted.name() == Some("Eq");
                if other != index && known.args()[0] == *subject && (is_same || is_subclass) {
                    self.wanted.remove(index);
                    return self
                        .unify(known.args().last()?, wanted.args().last()?)
                        .map(|()| true);
                }
            }
        }
        Some(false)
    }

    fn free_in(&self, scope: &[Scheme]) -> Vec<usize> {
        let mut free = Vec::new();
        for scheme in scope {
            for tree in scheme.context.iter().chain([&scheme.body]) {
                free.extend(
                    self.solved(tree)
                        .variables()
                        .into_iter()
                        .filter(|each| !scheme.quantified.contains(each)),
                );
            }
        }
        free
    }

    fn generalise(&mut self, term: &Term, scope: &[Scheme]) -> Option<Scheme> {
        let outer = std::mem::take(&mut self.wanted);
        let body = self.infer(term, scope)?;
        loop {
            while self.reduce()? {}
            let body = self.solved(&body);
            let old = determined(self.free_in(scope), &self.wanted);
            let visible = determined(body.variables(), &self.wanted);
            let mut ambiguous = self.wanted.clone();
            ambiguous.retain(|each| !each.is_about(&old) && !each.is_about(&visible));
            if !ambiguous.is_empty() {
                let numeric = ambiguous.iter().find(|each| each.name() == Some("Num"))?;
                self.unify(&numeric.args()[0], &Tree::Apply("int".into(), Vec::new()))?;
                continue;
            }
            let own = std::mem::replace(&mut self.wanted, outer);
            let (held, context): (Vec<_>, _) =
                own.into_iter().partition(|each| each.is_about(&old));
            self.wanted.extend(held);
            return Some(Scheme {
                quantified: visible
                    .into_iter()
                    .filter(|each| !old.contains(each))
                    .collect(),
                context,
                body,
            });
        }
    }
}
