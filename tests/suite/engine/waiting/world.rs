//! A small language of types and classes, for the tests of waiting, recovery and long life.

use std::rc::Rc;

use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Shape, Sort, Type, Types};
use sigla_constraint::{Choice, Co, Constraints, Goal, Goals, Instances, Predicates, Stuck, Ty};
use sigla_solver::{Notation, Options, Printer, Solver, Unifier};

pub struct World {
    pub types: Rc<Types>,
    pub predicates: Predicates,
    pub int: Type,
    pub text: Type,
    pub list: Ctor,
    pub pair: Ctor,
    pub arrow: Ctor,
    /// `twin(a) = pair(a, a)`
    pub twin: Ctor,
    pub eq: Ctor,
    /// A subclass of `eq`.
    pub ord: Ctor,
    /// Its default is `int`.
    pub num: Ctor,
    /// `first(a, b)`: the first argument of the list or pair `a` is `b`.
    pub first: Ctor,
    pub rules: Vec<Type>,
}

#[derive(Debug)]
pub enum Proof {
    Rule {
        rule: Type,
        witnesses: Vec<Type>,
        premises: Vec<Evidence>,
    },
    Assumed(u32),
    Superclass(Evidence),
    Missing,
}

pub type Evidence = Rc<Proof>;

#[derive(Debug, PartialEq)]
pub struct NoInstance(pub Ctor, pub Ctor);

impl std::fmt::Display for NoInstance {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("no instance")
    }
}

impl std::error::Error for NoInstance {}

impl Notation for World {}

impl World {
    pub fn new() -> Self {
        let types = Rc::new(Types::new());
        let predicates = Predicates::new(&types);
        let declare = |name, arity| types.declare(Declaration::new(name, arity));
        let class = |name, arity| predicates.class(&types, name, &vec![Sort::TYPE; arity]);
        let mut world = World {
            predicates,
            int: types.declare_constant("int"),
            text: types.declare_constant("text"),
            list: declare("list", 1),
            pair: declare("pair", 2),
            arrow: declare("fn", 2),
            twin: declare("twin", 1),
            eq: class("Eq", 1),
            ord: class("Ord", 1),
            num: class("Num", 1),
            first: class("First", 2),
            rules: Vec::new(),
            types: Rc::clone(&types),
        };
        let body = world.apply(world.pair, &[types.param(0); 2]);
        let twin = [(world.twin, Definition::Abbreviation(body))];
        types.define(&twin, Cycles::Guarded).unwrap();
        world.rules = world.instances();
        world
    }

    fn instances(&self) -> Vec<Type> {
        let [a, b] = [0, 1].map(|index| self.types.param(index));
        let (list, pair) = (self.apply(self.list, &[a]), self.apply(self.pair, &[a, b]));
        let eq = |ty| self.apply(self.eq, &[ty]);
        let ord = |ty| self.apply(self.ord, &[ty]);
        vec![
            eq(self.int),
            eq(self.text),
            self.qualify(&[eq(a)], eq(list)),
            self.qualify(&[eq(a), eq(b)], eq(pair)),
            ord(self.int),
            self.qualify(&[ord(a)], ord(list)),
            self.apply(self.num, &[self.int]),
            self.apply(self.first, &[list, a]),
            self.apply(self.first, &[pair, a]),
        ]
    }

    pub fn apply(&self, ctor: Ctor, args: &[Type]) -> Type {
        self.types.apply(ctor, args).unwrap()
    }

    pub fn qualify(&self, context: &[Type], body: Type) -> Type {
        self.predicates.qualify(&self.types, context, body).unwrap()
    }

    pub fn head(&self, ty: Type) -> Option<Ctor> {
        match self.types.shape(ty) {
            Shape::Apply(ctor, _) => Some(ctor),
            _ => None,
        }
    }

    pub fn solver(&self) -> Solver {
        self.solver_with(Options::default())
    }

    pub fn solver_with(&self, options: Options) -> Solver {
        Solver::new(Unifier::new(Rc::clone(&self.types), options))
    }

    pub fn print(&self, ty: Type) -> String {
        Printer::new(&self.types, self)
            .predicates(self.predicates)
            .print(ty)
    }

    pub fn goals<'a>(&'a self, c: &'a Constraints<'a>) -> Goals<'a, Evidence> {
        c.goals(self.predicates, c.alloc(self))
    }

    /// Waits for `whole`, and then `part` is its first argument.
    pub fn project<'a>(
        &'a self,
        c: &'a Constraints<'a>,
        whole: Ty<'a>,
        part: Ty<'a>,
    ) -> Co<'a, ()> {
        c.wait(whole, &[part], move |head| match c.argument(whole, 0) {
            Some(argument) => c.equal(part, argument),
            None => c.refuse(NoInstance(self.first, head)),
        })
    }

    pub fn expanded(&self, ty: Type) -> Type {
        let ty = self.types.expand_head(ty);
        let Shape::Apply(ctor, args) = self.types.shape(ty) else {
            return ty;
        };
        let args: Vec<Type> = args.iter().map(|&arg| self.expanded(arg)).collect();
        self.apply(ctor, &args)
    }

    /// The predicate that some evidence proves, fully expanded. It checks each step.
    pub fn conclusion(&self, evidence: &Proof, assumed: &[(u32, Type)]) -> Type {
        match evidence {
            Proof::Rule {
                rule,
                witnesses,
                premises,
            } => {
                let instance = self.types.substitute(*rule, witnesses);
                let (context, head) = self.predicates.split(&self.types, instance);
                assert_eq!(context.len(), premises.len());
                for (&needed, premise) in context.iter().zip(premises) {
                    assert_eq!(self.conclusion(premise, assumed), self.expanded(needed));
                }
                self.expanded(head)
            }
            Proof::Assumed(number) => {
                let found = assumed.iter().find(|(own, _)| own == number);
                let &(_, predicate) = found.expect("the assumption is in scope");
                self.expanded(predicate)
            }
            Proof::Superclass(inner) => {
                let known = self.conclusion(inner, assumed);
                assert_eq!(self.head(known), Some(self.ord));
                self.apply(self.eq, self.types.args(known))
            }
            Proof::Missing => panic!("some evidence is missing"),
        }
    }
}

impl<'a> Instances<'a> for &'a World {
    type Evidence = Evidence;

    fn resolve(&self, goals: Goals<'a, Evidence>, goal: Goal<'a>, head: Ctor) -> Co<'a, Evidence> {
        let c = goals.constraints();
        let fits = |&&rule: &&Type| {
            let (_, conclusion) = self.predicates.split(&self.types, rule);
            self.head(conclusion) == Some(goal.class())
                && self.head(self.types.args(conclusion)[0]) == Some(head)
        };
        let Some(&rule) = self.rules.iter().find(fits) else {
            return c.refuse(NoInstance(goal.class(), head));
        };
        goals
            .instance_of(rule, goal.predicate(c))
            .map(move |instance| {
                Rc::new(Proof::Rule {
                    rule,
                    witnesses: instance.witnesses,
                    premises: instance.evidence,
                })
            })
    }

    fn derive(
        &self,
        c: &'a Constraints<'a>,
        wanted: Goal<'a>,
        known: Goal<'a>,
        evidence: Co<'a, Evidence>,
    ) -> Option<Co<'a, Evidence>> {
        if wanted.class() == known.class() {
            return Some(
                c.equal(known.predicate(c), wanted.predicate(c))
                    .then(evidence),
            );
        }
        let is_superclass = wanted.class() == self.eq && known.class() == self.ord;
        is_superclass.then(|| evidence.map(|inner| Rc::new(Proof::Superclass(inner))))
    }

    fn choose(&self, c: &'a Constraints<'a>, stuck: &Stuck<'a>) -> Choice<'a> {
        let is_numeric = stuck.goals().iter().any(|goal| goal.class() == self.num);
        if is_numeric && !stuck.is_visible() {
            Choice::Default(c.constant(self.int))
        } else {
            Choice::Quantify
        }
    }

    fn assumed(&self, number: u32) -> Evidence {
        Rc::new(Proof::Assumed(number))
    }

    fn missing(&self) -> Evidence {
        Rc::new(Proof::Missing)
    }
}
