//! Finds a well-typed value in a set of them.
//!
//! Under a GADT a set may have none. Each constructor is tried as a pattern would be, in a unifier of
//! its own. A wildcard is opened only while there is fuel, and only if its type has one form, or only
//! constructors that state their results.

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Shape, Type, deep};
use sigla_coverage::{Family, Piece};
use sigla_solver::{Backend, Node, Unifier};
use sigla_syntax::ast::LiteralKind;

use super::families::{Families, Kind, Member};
use super::spelling::literal;
use crate::judgements::PatternRefinement;
use crate::store::{Repr, Store, TypeDecl};

/// After this many steps a set is taken to have a value.
const MOST_STEPS: usize = 100_000;

/// What it costs to open a wildcard of a GADT. It is all the fuel that there ever is.
pub(super) const FUEL: i32 = 5;

#[derive(Clone, Copy)]
struct Goal {
    ty: Node,
    /// None if the next piece of the set says what it is.
    fuel: Option<i32>,
    /// A suspension exists even if it can give no value.
    is_suspended: bool,
}

/// One part of the example.
#[derive(Clone)]
pub(super) enum Part {
    Any,
    Member(Kind, usize),
    /// A member that no declaration lists, as it is written, and how many parts it has.
    Written(Kind, String, usize),
}

pub(super) struct Search<'e, 'f, 'a, 's> {
    families: &'e Families<'f, 'a, 's>,
    pub(super) store: &'s Store<'s>,
    graph: &'e mut Unifier,
    fuel: i32,
    steps: usize,
    goals: Vec<Goal>,
    parts: Vec<Part>,
}

impl<'e, 'f, 'a, 's> Search<'e, 'f, 'a, 's> {
    /// A value of the set that has the type `subject`, given some equations.
    pub fn example(
        families: &'e Families<'f, 'a, 's>,
        set: &[Piece],
        subject: Type,
        equations: &[(Ctor, Type)],
        fuel: i32,
    ) -> Option<String> {
        let store = families.rules.store;
        let mut graph = families.rules.env.judge.new_unifier();
        graph.enter();
        let mut search = Search {
            families,
            store,
            graph: &mut graph,
            fuel,
            steps: 0,
            goals: Vec::new(),
            parts: Vec::new(),
        };
        let mut variables = HashMap::new();
        for &(constant, body) in equations {
            let constant = search.import(store.types.generic(constant), &mut variables);
            let body = search.import(body, &mut variables);
            search.assume(constant, body);
        }
        let ty = search.import(subject, &mut variables);
        search.goals.push(Goal {
            ty,
            fuel: None,
            is_suspended: false,
        });
        search
            .solve(set)
            .then(|| search.write(&mut search.parts.iter(), false))
    }

    /// A type of the solver's, with unknowns of this graph for its variables.
    fn import(&mut self, ty: Type, variables: &mut HashMap<Type, Node>) -> Node {
        let types = &self.store.types;
        let mut args = Vec::new();
        let template = types.rewrite(ty, &mut |part| match types.shape(part) {
            Shape::Var(_) => {
                let level = self.graph.level();
                args.push(Some(
                    *variables
                        .entry(part)
                        .or_insert_with(|| self.graph.variable(types.sort(part), level)),
                ));
                Some(types.sorted_param(args.len() - 1, types.sort(part)))
            }
            _ => (!types.has_vars(part)).then_some(part),
        });
        self.build(template, &mut args)
    }

    fn build(&mut self, template: Type, args: &mut Vec<Option<Node>>) -> Node {
        args.resize(
            args.len().max(self.store.types.params_needed(template)),
            None,
        );
        self.graph
            .build(template, args)
            .unwrap_or_else(|_| self.graph.fresh())
    }

    fn assume(&mut self, expected: Node, actual: Node) -> bool {
        let refinement = PatternRefinement::unnamed(self.families.rules.env.judge);
        self.graph.assume(expected, actual, &refinement).is_ok()
    }

    fn solve(&mut self, set: &[Piece]) -> bool {
        let Some(goal) = self.goals.pop() else {
            return true;
        };
        self.steps += 1;
        let is_solved = deep(|| match (goal.fuel, set) {
            (Some(fuel), _) => self.wildcard(goal.ty, fuel, set),
            (None, [Piece::Form(head), rest @ ..]) => {
                let part = self.part(head.family(), head.index());
                self.attempt(part, goal.ty, None, rest)
            }
            (None, [Piece::Other { family, members }, rest @ ..]) => {
                let others = self.others(*family, members);
                others
                    .into_iter()
                    .any(|part| self.attempt(part, goal.ty, Some(self.fuel), rest))
            }
            (None, _) => {
                let fuel = if goal.is_suspended { 0 } else { self.fuel };
                self.wildcard(goal.ty, fuel, set.get(1..).unwrap_or_default())
            }
        });
        self.goals.push(goal);
        is_solved
    }

    fn wildcard(&mut self, ty: Node, fuel: i32, rest: &[Piece]) -> bool {
        let store = self.store;
        let head = if fuel > 0 && self.steps < MOST_STEPS {
            self.graph.head(ty)
        } else {
            None
        };
        let (kind, count, cost) = match (
            head,
            head.and_then(|head| store.decl(head))
                .map(|decl| &decl.repr),
        ) {
            (Some(head), Some(Repr::Variant(all))) if all.len() <= 1 => {
                (Kind::Data(head), all.len(), 1)
            }
            (Some(head), Some(Repr::Variant(all)))
                if all.iter().all(|each| each.result.is_some()) =>
            {
                (Kind::Data(head), all.len(), FUEL)
            }
            (Some(head), Some(Repr::Record(_))) => (Kind::Record(head), 1, 1),
            (Some(head), _) if store.is_tuple(head) => (Kind::Tuple(store.types.arity(head)), 1, 1),
            _ => return self.attempt(Part::Any, ty, None, rest),
        };
        (0..count)
            .any(|member| self.attempt(Part::Member(kind, member), ty, Some(fuel - cost), rest))
    }

    /// Tries one form for a value of type `ty`, and then all the goals that are left.
    fn attempt(&mut self, part: Part, ty: Node, fuel: Option<i32>, rest: &[Piece]) -> bool {
        let (goals, parts) = (self.goals.len(), self.parts.len());
        self.graph.snapshot();
        let inner = self
            .parts_of(&part, ty)
            .or_else(|| (self.steps > MOST_STEPS).then(|| vec![ty; self.arity(&part)]));
        // The several arguments of a constructor are no tuple that has to be opened.
        let is_spread = matches!(part, Part::Member(Kind::Data(owner), member) if self.decl(owner).is_some_and(|decl| decl.constructors()[member].arity > 1));
        let fuel = fuel.map(|fuel| {
            if is_spread && fuel > 0 {
                fuel + 1
            } else {
                fuel
            }
        });
        let is_suspended = matches!(part, Part::Member(Kind::Lazy, _));
        self.parts.push(part);
        let is_solved = inner.is_some_and(|inner| {
            self.goals.extend(inner.into_iter().rev().map(|ty| Goal {
                ty,
                fuel,
                is_suspended,
            }));
            self.solve(rest)
        });
        self.graph.rollback();
        self.goals.truncate(goals);
        if !is_solved {
            self.parts.truncate(parts);
        }
        is_solved
    }

    pub(super) fn decl(&self, ctor: Ctor) -> Option<&'s TypeDecl> {
        self.store.decl(ctor)
    }

    pub(super) fn arity(&self, part: &Part) -> usize {
        match *part {
            Part::Member(Kind::Data(owner), member) => self
                .decl(owner)
                .map_or(0, |decl| decl.constructors()[member].arity.min(1)),
            Part::Member(Kind::Record(owner), _) => {
                self.decl(owner).map_or(0, |decl| decl.fields().len())
            }
            Part::Member(Kind::Tuple(count), _) | Part::Written(_, _, count) => count,
            Part::Member(Kind::Lazy, _) => 1,
            _ => 0,
        }
    }

    /// The types of the parts of a form, if a value of type `ty` can have it.
    fn parts_of(&mut self, part: &Part, ty: Node) -> Option<Vec<Node>> {
        let (store, types) = (self.store, &self.store.types);
        let (result, parts) = match *part {
            Part::Member(Kind::Data(owner), member) => {
                let decl = self.decl(owner)?;
                let constructor = decl.constructors()[member];
                (
                    constructor.result.unwrap_or(decl.shape),
                    Vec::from_iter(constructor.payload),
                )
            }
            Part::Member(Kind::Record(owner), _) => {
                let decl = self.decl(owner)?;
                (
                    decl.shape,
                    decl.fields().iter().map(|field| field.ty).collect(),
                )
            }
            Part::Member(Kind::Tuple(width), _) => (
                types.generic(store.tuple(width)),
                (0..width).map(|index| types.param(index)).collect(),
            ),
            Part::Member(Kind::Lazy, _) => {
                (types.generic(store.predefined.lazy), vec![types.param(0)])
            }
            Part::Written(Kind::Array, _, length) => (
                types.generic(store.predefined.array),
                vec![types.param(0); length],
            ),
            Part::Written(Kind::Tags(_), ref name, 1) => {
                return Some(vec![self.payload(ty, types.label(&name[1..]))]);
            }
            _ => return Some((0..self.arity(part)).map(|_| self.graph.fresh()).collect()),
        };
        let mut args = Vec::new();
        let result = self.build(result, &mut args);
        let count = args.len();
        let is_possible = self.assume(ty, result);
        // The further parameters of a part are its own quantifiers.
        let own = |part: Type| {
            args.truncate(count);
            self.build(part, &mut args)
        };
        is_possible.then(|| parts.into_iter().map(own).collect())
    }

    fn payload(&mut self, variant: Node, label: u32) -> Node {
        let store = self.store;
        let mut find = || {
            let row = self.graph.argument(variant, 0)?;
            let labels = store
                .predefined
                .tags
                .labels(&store.types, self.graph.head(row)?)?;
            let field = self
                .graph
                .argument(row, labels.binary_search(&label).ok()?)?;
            self.graph.argument(field, 0)
        };
        find().unwrap_or_else(|| self.graph.fresh())
    }

    fn part(&self, family: Family, member: usize) -> Part {
        let kind = self.families.kinds[family.index()];
        let text = match (self.families.members[family.index()].get(member), kind) {
            (None, _) => return Part::Member(kind, member),
            (Some(Member::Constant(text)), Kind::Literal(number)) => literal(text, number),
            (Some(&Member::Extension(tag)), _) => {
                self.store.text(self.store.value(tag).name).into()
            }
            (Some(&Member::Tag(label)), _) => format!("`{}", self.store.types.label_text(label)),
            _ => String::new(),
        };
        Part::Written(kind, text, self.families.patterns.arities(family)[member])
    }

    /// The forms of a family other than some members. One example stands for all that are not listed.
    fn others(&self, family: Family, members: &[usize]) -> Vec<Part> {
        let (kind, listed) = (
            self.families.kinds[family.index()],
            &self.families.members[family.index()],
        );
        let patterns = &self.families.patterns;
        let mut is_missing = vec![true; patterns.arities(family).len()];
        members
            .iter()
            .for_each(|&member| is_missing[member] = false);
        let mut missing: Vec<usize> = (0..is_missing.len())
            .filter(|&member| is_missing[member])
            .collect();
        if kind == Kind::Char {
            missing.sort_by_key(|&byte| {
                (
                    !(byte as u8).is_ascii_lowercase(),
                    !(byte as u8).is_ascii_graphic(),
                )
            });
        }
        let mut others: Vec<Part> = missing
            .into_iter()
            .map(|member| self.part(family, member))
            .collect();
        let is_new = |member: &Member| !listed.contains(member);
        let unlisted = match kind {
            _ if patterns.is_complete(family) => None,
            Kind::Array => (0..)
                .find(|&length| is_new(&Member::Length(length)))
                .map(|length| Part::Written(kind, String::new(), length)),
            Kind::Literal(number) => {
                let spell = |count: usize| {
                    if number == LiteralKind::String as u8 {
                        "*".repeat(count)
                    } else {
                        count.to_string()
                    }
                };
                let taken: hashbrown::HashSet<&Member> = listed.iter().collect();
                let text = (0..)
                    .map(spell)
                    .find(|text| !taken.contains(&Member::Constant(text.clone().into_bytes())));
                text.map(|text| Part::Written(kind, literal(text.as_bytes(), number), 0))
            }
            Kind::Tags(_) => Some(Part::Written(kind, "`AnyOtherTag".into(), 0)),
            _ => Some(Part::Written(kind, "*extension*".into(), 0)),
        };
        others.extend(unlisted);
        others
    }
}
