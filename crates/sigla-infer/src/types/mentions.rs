//! Mentions of constrained types, whose arguments must match their patterns.
//!
//! A deep pattern is an abbreviation of its variables, so a mention builds none of it. An argument
//! that spells the pattern out under another name must still be compared with all of it. That is
//! done once, and later mentions with the same arguments take the solution.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Shape, Type};
use sigla_syntax::Span;

use super::solve::{Numbering, solve};
use super::translate::{Equation, Translator};

/// The general solution of each mention of a deep pattern so far.
#[derive(Default)]
pub(crate) struct SolvedMentions(RefCell<HashMap<Type, Option<Rc<[Type]>>>>);

impl Translator<'_> {
    /// The application of `ctor` to as many arguments as are written for it.
    pub(super) fn mention(&mut self, ctor: Ctor, args: &[Type], span: Span) -> Type {
        let (store, types) = (self.store, &self.store.types);
        // While a group is translated, its constructors have no definitions yet.
        let is_defined = store.decl(ctor).is_some();
        let Some((given, sorts)) = types.patterns(ctor) else {
            return store.apply(ctor, args);
        };
        let lazy = if is_defined {
            types.lazy_patterns(ctor)
        } else {
            None
        };
        let patterns = lazy.map_or(given, |(lazy, _)| lazy);
        let variables: Vec<Type> = sorts.iter().map(|&sort| self.fresh(sort, span)).collect();
        let ty = store.apply(ctor, &[args, &variables].concat());
        let is_spelt_out = |&arg: &Type| matches!(types.shape(arg), Shape::Apply(..));
        if patterns != given
            && args.iter().any(is_spelt_out)
            && !self.is_in_group
            && self.reuse_solution(ty, patterns, span)
        {
            return ty;
        }
        for (&arg, &pattern) in args.iter().zip(patterns) {
            let left = types.substitute(pattern, &variables);
            self.equations.push(Equation {
                left,
                right: arg,
                span,
            });
        }
        ty
    }

    /// Equates the variables of a mention with their solutions, unless it has none.
    fn reuse_solution(&mut self, mention: Type, patterns: &[Type], span: Span) -> bool {
        let types = &self.store.types;
        let mut numbering = Numbering::starting_at(0);
        let key = numbering.renumber(types, mention);
        let known = self.definer.mentions.0.borrow().get(&key).cloned();
        let Some(solution) = known.unwrap_or_else(|| self.solve_mention(key, patterns)) else {
            return false;
        };
        let mut unknowns = Numbering::starting_at(0);
        let solution: Vec<Type> = solution
            .iter()
            .map(|&ty| unknowns.renumber(types, ty))
            .collect();
        let sorts = unknowns.sorts(types);
        let fresh: Vec<Type> = sorts
            .into_iter()
            .map(|sort| self.fresh(sort, span))
            .collect();
        for (&variable, ty) in numbering.old.iter().zip(solution) {
            let left = types.substitute(ty, &fresh);
            self.equations.push(Equation {
                left,
                right: variable,
                span,
            });
        }
        true
    }

    /// What each parameter of `mention` must be.
    fn solve_mention(&self, mention: Type, patterns: &[Type]) -> Option<Rc<[Type]>> {
        let types = &self.store.types;
        let (args, variables) = types.args(mention).split_at(patterns.len());
        let equation = |(&right, &pattern)| Equation {
            left: types.substitute(pattern, variables),
            right,
            span: Span::default(),
        };
        let equations: Vec<Equation> = args.iter().zip(patterns).map(equation).collect();
        let mut params = types.params_in(mention);
        let outcome = solve(self.definer.judge, params.len(), &equations, &mut params);
        let solution = outcome.ok().map(|()| Rc::from(params));
        self.definer
            .mentions
            .0
            .borrow_mut()
            .insert(mention, solution.clone());
        solution
    }
}
