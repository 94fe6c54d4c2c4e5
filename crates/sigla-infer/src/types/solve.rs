//! Solves the equations within a written type, and numbers the variables that remain.

use hashbrown::HashMap;
use sigla_abbrev::{Shape, Sort, Type, Types};
use sigla_solver::{Backend, Failure, Node, Purpose, Unifier};
use sigla_syntax::Span;

use super::translate::{Equation, Polytype, Translator, Universal};
use crate::diagnostic::Code;
use crate::judgements::Judge;

/// Solves equations over so many variables, and replaces each root by its solved form.
pub(super) fn solve<'r>(
    judge: Judge,
    variables: usize,
    equations: &[Equation],
    roots: impl IntoIterator<Item = &'r mut Type>,
) -> Result<(), (Failure, Span)> {
    judge.with_unifier(|unifier| {
        let mut system = System {
            unifier,
            args: vec![None; variables],
            sides: HashMap::new(),
        };
        for equation in equations {
            system
                .unify(equation)
                .map_err(|failure| (failure, equation.span))?;
        }
        let built: Vec<_> = roots
            .into_iter()
            .map(|root| (system.node(*root), root))
            .collect();
        for (node, root) in built {
            if let Ok(node) = node {
                *root = system.solution(&judge.store.types, node);
            }
        }
        Ok(())
    })
}

struct System<'u> {
    unifier: &'u mut Unifier,
    /// The node of each variable.
    args: Vec<Option<Node>>,
    /// A root that is a whole side is not built again, which would unroll its cycles.
    sides: HashMap<Type, Node>,
}

impl System<'_> {
    fn unify(&mut self, equation: &Equation) -> Result<(), Failure> {
        let left = self.unifier.build(equation.left, &mut self.args)?;
        let right = self.unifier.build(equation.right, &mut self.args)?;
        self.sides.insert(equation.right, right);
        self.unifier.unify(left, right)?;
        self.unifier.check_cycles()
    }

    fn node(&mut self, root: Type) -> Result<Node, Failure> {
        match self.sides.get(&root) {
            Some(&node) => Ok(node),
            None => self.unifier.build(root, &mut self.args),
        }
    }

    /// It has a parameter for each unknown that is left.
    fn solution(&mut self, types: &Types, node: Node) -> Type {
        let solved = self.unifier.decode(node, Purpose::Show);
        types.rewrite(solved, &mut |part| match types.shape(part) {
            Shape::Var(id) => Some(types.sorted_param(id as usize, types.sort(part))),
            _ => (!types.has_vars(part)).then_some(part),
        })
    }
}

impl Translator<'_> {
    /// Replaces each root by its solved form, whose variables are parameters in no useful order.
    pub fn solve<'r>(&mut self, code: Code, roots: impl IntoIterator<Item = &'r mut Type>) {
        if self.equations.is_empty() {
            return;
        }
        let mut roots: Vec<&mut Type> = roots.into_iter().map(|root| &mut *root).collect();
        roots.extend(self.written.iter_mut().map(|written| &mut written.ty));
        if let Err((failure, span)) = solve(
            self.definer.judge,
            self.variables.len(),
            &self.equations,
            roots,
        ) {
            let diagnostic = self.definer.wording.unsatisfied(code, span, &failure);
            self.fail(self.definer.report.report(diagnostic));
        }
    }

    /// The variables that a solved polytype quantifies. One that names an open object type or
    /// variant quantifies its row.
    pub fn universals(&mut self, polytype: &Polytype, outer: &Numbering) -> Vec<Type> {
        let store = self.store;
        let mut found = Vec::new();
        for &Universal { name, ty, .. } in &polytype.universals {
            let variable = store
                .open_tail(ty)
                .unwrap_or_else(|| store.types.expand_head(ty));
            if !matches!(store.types.shape(variable), Shape::Param(_))
                || outer.has(variable)
                || found.contains(&variable)
            {
                let message = format!(
                    "`'{}` cannot be universal, since this type ties it to another",
                    store.text(name.kind)
                );
                self.fail(
                    self.definer
                        .report
                        .error(Code::Polymorphism, name.span, message),
                );
            }
            found.push(variable);
        }
        found
    }
}

/// New, consecutive parameters for old ones, in order of first occurrence.
#[derive(Clone, Default)]
pub(crate) struct Numbering {
    offset: usize,
    new: HashMap<Type, Type>,
    pub old: Vec<Type>,
}

impl Numbering {
    pub fn starting_at(offset: usize) -> Self {
        Numbering {
            offset,
            ..Self::default()
        }
    }

    pub fn has(&self, old: Type) -> bool {
        self.new.contains_key(&old)
    }

    pub fn get(&self, old: Type) -> Option<Type> {
        self.new.get(&old).copied()
    }

    pub fn renumber(&mut self, types: &Types, ty: Type) -> Type {
        types.rewrite(ty, &mut |part| match types.shape(part) {
            Shape::Param(_) => Some(*self.new.entry(part).or_insert_with(|| {
                self.old.push(part);
                types.sorted_param(self.offset + self.old.len() - 1, types.sort(part))
            })),
            _ => (types.params_needed(part) == 0).then_some(part),
        })
    }

    /// Forgets all but the first `count` parameters, and returns the others.
    pub fn truncate(&mut self, count: usize) -> Vec<Type> {
        let dropped = self.old.split_off(count);
        for old in &dropped {
            self.new.remove(old);
        }
        dropped
    }

    pub fn sorts(&self, types: &Types) -> Vec<Sort> {
        self.old.iter().map(|&old| types.sort(old)).collect()
    }

    /// Where an old parameter is among those that have been met.
    pub fn position(&self, old: Type) -> Option<usize> {
        self.old.iter().position(|&other| other == old)
    }
}
