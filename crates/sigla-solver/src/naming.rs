//! Which of its equal terms a position is read as.

use hashbrown::HashSet;
use sigla_abbrev::{
    Class as Kind, Ctor, Cycles, Declaration, Definition, Level, Shape, Sort, Type, Types,
};
use sigla_constraint::{Node, Purpose};
use smallvec::SmallVec;

use crate::decode::{Ending, Reader};
use crate::graph::{Class, NO_VIEW, State, Term};

/// Which name a type keeps when unification has given it several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Naming {
    /// The term that the position was created with or, for a variable, the first term that it met.
    #[default]
    Written,
    /// The least expanded term of the class.
    Leaves,
    /// The most expanded term of the class.
    Repr,
    /// Every term of the class, as [`synonyms`].
    All,
}

const SYNONYMS: &str = "=";

/// The equal types that [`Naming::All`] found for one position, if `ty` is such a list.
pub fn synonyms(types: &Types, ty: Type) -> Option<&[Type]> {
    let Shape::Apply(ctor, args) = types.shape(ty) else {
        return None;
    };
    (types.class(ctor) == Kind::Degenerate(0) && types.name(ctor) == SYNONYMS).then_some(args)
}

/// How to read one position.
#[derive(Clone)]
pub(crate) enum Step {
    Finished(Type),
    Variable,
    Rigid(Ctor),
    Same(Node),
    /// A missing argument is a phantom that must not be read.
    Apply(Ctor, SmallVec<[Option<Node>; 4]>),
}

impl Reader<'_> {
    fn outer(&self) -> Level {
        self.ending.map_or(Level::MAX, |ending| ending.frame.outer)
    }

    /// Most positions are arrows and pairs that have met no name. For those, [`step`](Self::step)
    /// comes to this constructor and these arguments.
    #[inline(always)]
    pub fn plain_pair(&mut self, position: Node) -> Option<(Ctor, [Node; 2])> {
        let (types, term) = (self.types, self.graph.term(position));
        let (Some(ctor), &[first, second]) = (term.ctor(), self.graph.open_args(term)) else {
            return None;
        };
        let (_, State::Class(class)) = self.graph.find(position) else {
            return None;
        };
        let is_shared =
            self.ending.is_some_and(|ending| ending.local) && class.level <= self.outer();
        let is_plain = self.naming == Naming::Written
            && !is_shared
            && !self.graph.local.has_equations()
            && self.graph.shows_arguments(ctor)
            && types.result_sort(ctor) == Sort::TYPE
            && types.scope(ctor) == 0
            && !types.usages(ctor).any(|usage| usage.is_phantom());
        is_plain.then(|| (types.head(ctor), [first, second]))
    }

    pub fn step(&mut self, position: Node) -> Step {
        let written = self.graph.term(position);
        match written {
            Term::Variable(_) => return Step::Variable,
            _ if self.graph.local.has_equations() && self.keeps_reliance(position) => {
                return Step::Finished(self.reference(position));
            }
            Term::Finished(_, ty)
                if self.naming == Naming::Written && self.types.type_scope(ty) <= self.outer() =>
            {
                return Step::Finished(ty);
            }
            _ => {}
        }
        let (representative, state) = self.graph.find(position);
        let level = match state {
            State::Free(level) | State::Class(Class { level, .. }) => level,
            _ => Level::MAX,
        };
        let is_degenerate = written
            .ctor()
            .is_some_and(|ctor| matches!(self.types.class(ctor), Kind::Degenerate(_)));
        if self.ending.is_some_and(|ending| ending.local)
            && level <= self.outer()
            && !self.is_closed(state)
        {
            return Step::Finished(self.reference(position));
        }
        if let Some(next) = self.graph.successor(written) {
            return Step::Same(next);
        }
        let candidates = match state {
            State::Class(class) if !is_degenerate => self.candidates(position, class),
            _ if self.naming == Naming::Repr => return Step::Same(representative),
            _ => SmallVec::from_slice(&[position]),
        };
        if self.naming == Naming::All && candidates.len() > 1 {
            return self.list_synonyms(&candidates, level);
        }
        let term = self.graph.term(candidates[0]);
        self.as_written(position, term, level).unwrap_or_else(|| {
            match self.graph.body_of(term, level, true) {
                Some(body) => Step::Same(body),
                None => Step::Variable,
            }
        })
    }

    /// The instances of a local scheme share a constant that relies on an equation, and so rely on it too.
    fn keeps_reliance(&mut self, position: Node) -> bool {
        let term = self.graph.term(position);
        let is_constant = match term {
            Term::Finished(_, ty) => self.types.type_scope(ty) <= self.outer(),
            _ => term.ctor().is_some_and(|ctor| {
                self.types.arity(ctor) == 0 && self.types.scope(ctor) <= self.outer()
            }),
        };
        is_constant
            && self.ending.is_some_and(|ending| ending.local)
            && self.graph.reliance(position).is_some()
    }

    /// Whether a position was written with bounds that it has outgrown. A name is then better.
    fn is_outgrown(&mut self, position: Node) -> bool {
        let term = self.graph.term(position);
        match *self.graph.open_args(term) {
            [only] if term.ctor().is_some_and(|ctor| self.types.rank(ctor) == 0) => {
                let inner = self.graph.position(only);
                self.graph.successor(self.graph.term(inner)).is_some()
            }
            _ => false,
        }
    }

    fn is_closed(&self, state: State) -> bool {
        let State::Class(class) = state else {
            return false;
        };
        matches!(self.graph.term(class.root), Term::Finished(..))
    }

    /// The terms that the naming allows, best first.
    fn candidates(&mut self, position: Node, class: Class) -> SmallVec<[Node; 2]> {
        let has_better_name = class.view != NO_VIEW && self.is_outgrown(position);
        match self.naming {
            Naming::Written if !has_better_name => SmallVec::from_slice(&[position]),
            Naming::Repr => SmallVec::from_slice(&[class.root]),
            Naming::Written | Naming::Leaves | Naming::All => {
                let ctor = |node: Node| self.graph.term(node).ctor();
                let mut terms: SmallVec<[Node; 2]> = self.graph.view(class).collect();
                terms.sort_by_key(|&term| {
                    (
                        std::cmp::Reverse(ctor(term).map(|c| self.types.rank(c))),
                        ctor(term) != ctor(position),
                    )
                });
                terms
            }
        }
    }

    /// A degenerate abbreviation over one new, unmerged node for each term.
    fn list_synonyms(&mut self, terms: &[Node], level: Level) -> Step {
        let types = self.types;
        let sort = self.graph.sort_of(terms[0]);
        let known = self.graph.synonyms.entry((sort, terms.len()));
        let ctor = *known.or_insert_with(|| {
            let ctor = types.declare(Declaration::sorted(SYNONYMS, vec![sort; terms.len()], sort));
            let first = Definition::Abbreviation(types.sorted_param(0, sort));
            // The body is a parameter of the right sort, so this cannot fail.
            _ = types.define(&[(ctor, first)], Cycles::All);
            ctor
        });
        let cyclic = terms.iter().any(|&term| {
            self.graph
                .term(term)
                .ctor()
                .is_some_and(|c| types.is_recursive(c))
        });
        let mut copies = terms
            .iter()
            .map(|&term| self.graph.push_class(self.graph.term(term), level));
        match copies.next() {
            Some(first) if !cyclic => Step::Apply(
                ctor,
                std::iter::once(first).chain(copies).map(Some).collect(),
            ),
            first => first.map_or(Step::Variable, Step::Same),
        }
    }

    /// The term as it stands, unless it is an abbreviation that is out of scope or has an unusable
    /// phantom argument.
    fn as_written(&mut self, position: Node, term: Term, level: Level) -> Option<Step> {
        let types = self.types;
        let ctor = term.ctor()?;
        if let Term::Finished(_, ty) = term
            && types.type_scope(ty) <= self.outer()
        {
            return Some(Step::Finished(ty));
        }
        if types.scope(ctor) > self.outer() {
            if self
                .ending
                .is_some_and(|ending| ending.rigid.contains(&ctor))
            {
                return Some(Step::Rigid(ctor));
            }
            if types.class(ctor) != Kind::Primitive {
                return None;
            }
        }
        let mut args = SmallVec::new();
        for (arg, usage) in self
            .graph
            .args(term, level)
            .into_iter()
            .zip(types.usages(ctor))
        {
            args.push(match self.purpose {
                _ if !usage.is_phantom() => Some(arg),
                Purpose::Elaborate => Some(arg).filter(|&arg| self.is_global(arg)),
                _ => Some(Some(arg).filter(|&arg| self.is_usable(arg, position))?),
            });
        }
        let shown = if types.is_tentative(ctor) {
            types.head(ctor)
        } else {
            ctor
        };
        Some(Step::Apply(shown, args))
    }

    fn is_global(&mut self, node: Node) -> bool {
        let position = self.graph.position(node);
        matches!(self.graph.term(position), Term::Finished(_, ty) if self.types.type_scope(ty) == 0)
    }

    /// Levels and the cycle check ignore phantom arguments, so one may hold its own term or a name
    /// that is out of scope.
    fn is_usable(&mut self, phantom: Node, holder: Node) -> bool {
        let in_scope = |ending: Ending, ctor: Ctor| {
            self.types.scope(ctor) <= ending.frame.outer
                || self.types.class(ctor) != Kind::Primitive
                || ending.rigid.contains(&ctor)
        };
        let holder_class = self.graph.class_of(holder);
        let mut seen = HashSet::new();
        let mut pending = vec![phantom];
        while let Some(node) = pending.pop() {
            let position = self.graph.position(node);
            if !seen.insert(position) {
                continue;
            }
            self.graph.stats.visits += 1;
            let term = self.graph.term(position);
            let (class, state) = self.graph.find(position);
            let by_class = self.naming != Naming::Written && matches!(state, State::Class(_));
            let usable = match (self.ending, term, state) {
                _ if position == holder || by_class && class == holder_class => false,
                (None, ..) => true,
                (Some(ending), Term::Variable(_), State::Free(level)) => {
                    level <= ending.frame.outer || position.index() >= ending.frame.start
                }
                (Some(_), Term::Variable(_), _) => false,
                (Some(ending), Term::Apply { ctor, .. }, _) => in_scope(ending, ctor),
                (Some(ending), Term::Finished(_, ty), _) => self
                    .types
                    .escaping(ty, ending.frame.outer)
                    .is_none_or(|ctor| in_scope(ending, ctor)),
            };
            if !usable {
                return false;
            }
            pending.extend(self.graph.open_args(term));
            if let (true, State::Class(class)) = (by_class, state) {
                pending.extend(self.graph.view(class));
            }
        }
        true
    }
}
