//! Quantifiers within first-order types, as the polymorphic methods of an object type have them.
//!
//! `binder(v, body)` binds the constant `v`. No unknown is ever solved by such a term, or by a part
//! of its body that holds `v`. Two of them are equal if their bodies are, with one new rigid
//! constant in the place of both variables.

use std::rc::Rc;

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Declaration, Family, Shape, Sort, Type, Types, Variance, deep};
use sigla_constraint::{Cause, Failure, Node};

use crate::graph::{Nodes, Term, Unifier};

/// The constructors of such quantifiers. Give them to [`Options::universals`](crate::Options::universals).
#[derive(Clone, Debug)]
pub struct Universals {
    /// Their constructors are consecutive.
    sorts: Vec<(Sort, Ctor)>,
    first: usize,
    variables: Family,
}

impl Universals {
    /// Declares a quantifier for each of these sorts.
    pub fn new(types: &Types, sorts: &[Sort]) -> Self {
        let binder = |&sort: &Sort| {
            let declaration = Declaration::sorted("forall", [sort, Sort::TYPE], Sort::TYPE);
            (
                sort,
                types.declare(
                    declaration
                        .variances([Variance::Covariant; 2])
                        .indecomposable(),
                ),
            )
        };
        let sorts: Vec<_> = sorts.iter().map(binder).collect();
        Universals {
            first: sorts.first().map_or(0, |(_, ctor)| ctor.index()),
            sorts,
            variables: types.new_family(),
        }
    }

    /// A variable, if the sort has a quantifier. Quantifiers within each other need different
    /// numbers.
    pub fn variable(&self, types: &Types, sort: Sort, number: u32) -> Option<Type> {
        let position = self.sorts.iter().position(|&(own, _)| own == sort)?;
        let declare = || Declaration::sorted("'bound", [], sort);
        Some(types.generic(types.member(self.variables, &[position as u32, number], declare)))
    }

    /// The type that binds a [variable](Universals::variable) in `body`.
    pub fn quantify(&self, types: &Types, variable: Type, body: Type) -> Option<Type> {
        let &(_, binder) = self
            .sorts
            .iter()
            .find(|&&(sort, _)| sort == types.sort(variable))?;
        types.apply(binder, &[variable, body]).ok()
    }

    /// Whether `ctor` is that of a variable.
    pub fn is_variable(&self, types: &Types, ctor: Ctor) -> bool {
        types.indices(self.variables, ctor).is_some()
    }

    /// Whether `ctor` is that of a quantifier. Its arguments are its variable and its body.
    pub fn is_binder(&self, ctor: Ctor) -> bool {
        ctor.index().wrapping_sub(self.first) < self.sorts.len()
    }

    /// The variable and the body of a finished type, if it is quantified.
    pub fn parts(&self, types: &Types, ty: Type) -> Option<(Type, Type)> {
        match types.shape(ty) {
            Shape::Apply(ctor, &[variable, body]) if self.is_binder(ctor) => Some((variable, body)),
            _ => None,
        }
    }

    /// Puts a type in the place of a variable, wherever that is free.
    pub fn replace(&self, types: &Types, body: Type, variable: Type, image: Type) -> Type {
        types.rewrite(body, &mut |part| match self.parts(types, part) {
            _ if part == variable => Some(image),
            Some((own, _)) if own == variable => Some(part),
            _ => None,
        })
    }
}

/// One variable, and what is put in its place.
struct Replacement {
    variable: Ctor,
    image: Node,
    done: HashMap<Node, Node>,
}

impl Unifier {
    #[inline(always)]
    pub(crate) fn is_binder(&self, ctor: Ctor) -> bool {
        self.options
            .universals
            .as_ref()
            .is_some_and(|universals| universals.is_binder(ctor))
    }

    pub(crate) fn mentions_any(&self, ty: Type, variables: &[Type]) -> bool {
        let mut found = false;
        if !variables.is_empty() {
            self.types.walk(ty, |part| {
                found |= variables.contains(&part);
                !found
            });
        }
        found
    }

    /// The rest of the equation is solved one level further in, where the new constant belongs.
    pub(crate) fn compare_quantified(&mut self, left: Node, right: Node) -> Result<(), Failure> {
        let binder = self.own_head(left).filter(|&head| self.is_binder(head));
        let Some(sort) = binder.and_then(|binder| self.types.param_sorts(binder).next()) else {
            return Err(self.clash(left, right));
        };
        self.generations.level += 1;
        let level = self.generations.level;
        let constant = self
            .types
            .declare(Declaration::sorted("'any", [], sort).scope(level));
        let witness = self.new_term(constant, &[], level);
        let bodies = (
            self.quantified_body(left, witness)?,
            self.quantified_body(right, witness)?,
        );
        self.equations.push(bodies);
        Ok(())
    }

    pub(crate) fn quantified_body(&mut self, polytype: Node, image: Node) -> Result<Node, Failure> {
        let position = self.position(polytype);
        let term = self.term(position);
        let (Some(binder), &[variable, body]) =
            (term.ctor(), &self.args(term, self.generations.level)[..])
        else {
            return Err(Cause::Misuse.into());
        };
        match self.term(variable).ctor() {
            Some(own)
                if self.is_binder(binder) && self.sort_of(variable) == self.sort_of(image) =>
            {
                self.replaced(
                    body,
                    &mut Replacement {
                        variable: own,
                        image,
                        done: HashMap::new(),
                    },
                )
            }
            _ => Err(Cause::Misuse.into()),
        }
    }

    /// Only written terms are followed, so there is no cycle.
    fn replaced(&mut self, node: Node, replacement: &mut Replacement) -> Result<Node, Failure> {
        if let Some(&known) = replacement.done.get(&node) {
            return Ok(known);
        }
        let (types, level) = (Rc::clone(&self.types), self.generations.level);
        let term = self.term(node);
        let copy = match (term, &self.options.universals) {
            _ if term.ctor() == Some(replacement.variable) => replacement.image,
            (Term::Finished(_, ty), Some(universals)) => {
                let variable = types.generic(replacement.variable);
                match universals.replace(
                    &types,
                    ty,
                    variable,
                    types.sorted_param(0, types.sort(variable)),
                ) {
                    same if same == ty => node,
                    template => {
                        self.copy_template(template, &mut [Some(replacement.image)], level)?
                    }
                }
            }
            (Term::Apply { ctor, .. }, _) => {
                let old = Nodes::from_slice(self.open_args(term));
                if self.is_binder(ctor) && self.term(old[0]).ctor() == Some(replacement.variable) {
                    return Ok(node);
                }
                let new = deep(|| {
                    old.iter()
                        .map(|&arg| self.replaced(arg, replacement))
                        .collect::<Result<Nodes, _>>()
                })?;
                if new == old {
                    node
                } else {
                    self.checked_term(ctor, &new, level)?
                }
            }
            _ => node,
        };
        replacement.done.insert(node, copy);
        Ok(copy)
    }
}
