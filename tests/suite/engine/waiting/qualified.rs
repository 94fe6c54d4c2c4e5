//! Random terms with nested `let`s: their qualified types against the oracle's, and their evidence
//! against the predicates that it is for.

use fastrand::Rng;
use sigla_abbrev::Type;
use sigla_constraint::{Assumption, Co, Constraints, Goals, Instance, Loc, Name, Policy, Ty};

use super::oracle::{Oracle, Scheme, Term};
use super::world::{Evidence, World};
use crate::support;

/// The constants, by their number of parameters.
fn constants(w: &World) -> [Vec<Type>; 3] {
    let [a, b] = [0, 1].map(|index| w.types.param(index));
    let arrow = |param, result| w.apply(w.arrow, &[param, result]);
    let given = |class, args: &[Type], body| w.qualify(&[w.apply(class, args)], body);
    let list = w.apply(w.list, &[a]);
    [
        vec![w.text, list, given(w.num, &[a], a), given(w.num, &[a], a)],
        vec![
            given(w.first, &[a, b], arrow(a, b)),
            given(w.first, &[a, b], arrow(a, b)),
            given(w.eq, &[a], arrow(a, w.text)),
            given(w.ord, &[a], arrow(a, a)),
            given(w.num, &[a], arrow(a, a)),
            arrow(a, list),
            arrow(a, w.apply(w.twin, &[a])),
        ],
        vec![
            arrow(a, arrow(a, a)),
            arrow(a, arrow(b, w.apply(w.pair, &[a, b]))),
            arrow(a, arrow(b, w.apply(w.pair, &[a, b]))),
        ],
    ]
}

fn term(rng: &mut Rng, constants: &[Vec<Type>; 3], scope: usize, depth: u32) -> Term {
    let inner =
        |rng: &mut Rng, scope| Box::new(term(rng, constants, scope, depth.saturating_sub(1)));
    let constant =
        |rng: &mut Rng, arity: usize| Term::Constant(*rng.choice(&constants[arity]).unwrap());
    match if depth == 0 {
        rng.u32(0..4)
    } else {
        rng.u32(2..16)
    } {
        1..4 if scope > 0 => Term::Var(rng.usize(..scope)),
        0 => constant(rng, 0),
        1..6 => Term::Fun(inner(rng, scope + 1)),
        6..9 => Term::Call(Box::new(constant(rng, 1)), inner(rng, scope)),
        9..12 => {
            let function = Term::Call(Box::new(constant(rng, 2)), inner(rng, scope));
            Term::Call(Box::new(function), inner(rng, scope))
        }
        12 if scope > 0 => Term::Call(Box::new(Term::Var(rng.usize(..scope))), inner(rng, scope)),
        12 | 13 => Term::Let(inner(rng, scope), inner(rng, scope + 1)),
        _ => {
            let function = Box::new(Term::Fun(inner(rng, scope + 1)));
            let call = Term::Call(Box::new(Term::Var(scope)), inner(rng, scope + 1));
            Term::Let(function, Box::new(call))
        }
    }
}

/// What a term does with evidence.
enum Passing {
    Variable(usize, Instance<Evidence>),
    Constant(Type, Instance<Evidence>),
    Fun(Box<Passing>),
    Both(Box<Passing>, Box<Passing>),
    Let(Box<Bound>, Box<Passing>),
}

struct Bound {
    quantifiers: Vec<Type>,
    assumptions: Vec<Assumption>,
    value: Passing,
}

struct Rules<'a> {
    c: &'a Constraints<'a>,
    w: &'a World,
    goals: Goals<'a, Evidence>,
    scope: Vec<Name<'a>>,
    places: u64,
}

impl<'a> Rules<'a> {
    fn bound(&mut self, value: &'a Term) -> (Name<'a>, Co<'a, Bound>) {
        let (name, value) = self.c.generalise_one(Policy::All, |binders, ty| {
            binders.assumptions().and(self.infer(value, ty))
        });
        let bound =
            value
                .and(self.c.quantifiers(name))
                .map(|((assumptions, value), quantifiers)| Bound {
                    quantifiers: quantifiers.all,
                    assumptions,
                    value,
                });
        (name, bound)
    }

    fn under(&mut self, name: Name<'a>, body: &'a Term, ty: Ty<'a>) -> Co<'a, Box<Passing>> {
        self.scope.push(name);
        let body = self.infer(body, ty).map(Box::new);
        self.scope.pop();
        body
    }

    fn infer(&mut self, term: &'a Term, ty: Ty<'a>) -> Co<'a, Passing> {
        let Rules { c, w, goals, .. } = *self;
        let rule = match term {
            &Term::Var(index) => goals
                .instance(self.scope[index], ty)
                .map(move |used| Passing::Variable(index, used)),
            &Term::Constant(scheme) => goals
                .instance_of(scheme, ty)
                .map(move |used| Passing::Constant(scheme, used)),
            Term::Fun(body) => {
                let (param, result) = (c.fresh(), c.fresh());
                let body = self.under(c.def(param), body, result);
                c.equal(ty, c.apply(w.arrow, &[param, result]))
                    .then(body)
                    .map(Passing::Fun)
            }
            Term::Call(function, argument) => {
                let param = c.fresh();
                let function = self
                    .infer(function, c.apply(w.arrow, &[param, ty]))
                    .map(Box::new);
                let argument = self.infer(argument, param).map(Box::new);
                function
                    .and(argument)
                    .map(|(function, argument)| Passing::Both(function, argument))
            }
            Term::Let(value, body) => {
                let (name, bound) = self.bound(value);
                bound
                    .and(self.under(name, body, ty))
                    .map(|(bound, body)| Passing::Let(Box::new(bound), body))
            }
        };
        self.places += 1;
        rule.also(c.note(Loc(self.places), ty))
            .place(Loc(self.places), 200, ty)
    }
}

/// Checks that each use gets evidence for just what it needs, from assumptions that are in scope.
struct Verifier<'v> {
    w: &'v World,
    scope: Vec<Option<&'v Bound>>,
    assumed: Vec<(u32, Type)>,
    local_dictionaries: usize,
}

impl<'v> Verifier<'v> {
    fn bound(&mut self, bound: &'v Bound) {
        let outer = self.assumed.len();
        self.assumed.extend(
            bound
                .assumptions
                .iter()
                .map(|each| (each.number, each.predicate)),
        );
        self.verify(&bound.value);
        self.assumed.truncate(outer);
    }

    fn under(&mut self, bound: Option<&'v Bound>, body: &'v Passing) {
        self.scope.push(bound);
        self.verify(body);
        self.scope.pop();
    }

    fn proves(&self, evidence: &[Evidence], needed: impl Iterator<Item = Type>) {
        let proved = evidence
            .iter()
            .map(|each| self.w.conclusion(each, &self.assumed));
        assert_eq!(
            Vec::from_iter(proved),
            Vec::from_iter(needed.map(|each| self.w.expanded(each)))
        );
    }

    fn verify(&mut self, passing: &'v Passing) {
        let types = &self.w.types;
        match passing {
            Passing::Variable(index, used) => {
                let Some(bound) = self.scope[*index] else {
                    return assert!(used.evidence.is_empty());
                };
                let mut witness = |part| {
                    Some(used.witnesses[bound.quantifiers.iter().position(|&each| each == part)?])
                };
                let needed = bound
                    .assumptions
                    .iter()
                    .map(|each| types.rewrite(each.predicate, &mut witness));
                self.proves(&used.evidence, needed);
                self.local_dictionaries += used.evidence.len();
            }
            Passing::Constant(scheme, used) => {
                let (context, _) = self.w.predicates.split(types, *scheme);
                self.proves(
                    &used.evidence,
                    context
                        .iter()
                        .map(|&each| types.substitute(each, &used.witnesses)),
                );
            }
            Passing::Fun(body) => self.under(None, body),
            Passing::Both(function, argument) => {
                self.verify(function);
                self.verify(argument);
            }
            Passing::Let(bound, body) => {
                self.bound(bound);
                self.under(Some(bound), body);
            }
        }
    }
}

/// An ill-typed term must still get a scheme, and a type for each of its places.
#[test]
fn qualified_types_are_the_oracles_and_their_evidence_proves_them() {
    let count = support::case_count(8_000);
    let (mut qualified, mut local, mut refused) = (0, 0, 0);
    for seed in support::seeds(count) {
        let w = World::new();
        let (solver, constants) = (w.solver(), constants(&w));
        let term = term(
            &mut Rng::with_seed(seed),
            &constants,
            0,
            2 + seed as u32 % 4,
        );
        let (scheme, bound) = solver.definition(&(&w, &term), |c, &(w, term)| {
            let mut rules = Rules {
                c,
                w,
                goals: w.goals(c),
                scope: Vec::new(),
                places: 0,
            };
            let (name, constraint) = rules.bound(term);
            let outcome = c.recover(constraint).into_result();
            assert_eq!(c.take_notes().len() as u64, rules.places, "seed {seed}");
            (
                c.scheme(name).unwrap(),
                outcome.ok().and_then(|solved| solved.value()),
            )
        });
        let found = Scheme::of(&w, scheme).canonical();
        let expected = Oracle::scheme(&w, &term).map(|scheme| scheme.canonical());
        assert_eq!(
            bound.as_ref().map(|_| found),
            expected,
            "seed {seed}: {term:?}"
        );
        let Some(bound) = bound else {
            refused += 1;
            continue;
        };
        let mut verifier = Verifier {
            w: &w,
            scope: Vec::new(),
            assumed: Vec::new(),
            local_dictionaries: 0,
        };
        verifier.bound(&bound);
        qualified += u64::from(!bound.assumptions.is_empty());
        local += u64::from(verifier.local_dictionaries > 0);
    }
    println!(
        "of {count}: {qualified} qualified, {local} with local dictionaries, {refused} refused"
    );
    assert!(
        [qualified, local, refused]
            .iter()
            .all(|&some| some >= count / 50)
    );
}
