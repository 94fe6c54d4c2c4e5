//! The helpers of recursive groups are enough for a unifier that shares no expansions.

#[path = "../../../../crates/sigla-abbrev/examples/textbook/unifier.rs"]
mod textbook;

use std::rc::Rc;

use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Shape, Sort, Type, Types};
use sigla_solver::{Backend, Options, Unifier};

use super::generate::Program;
use super::syntax::Ty;
use crate::support;

fn convert(types: &Types, primitives: &[Ctor], defined: &[Ctor], ty: &Ty) -> Type {
    let (ctor, args) = match ty {
        Ty::Var(index) => return types.param(*index),
        Ty::Primitive(name, args) => (
            *primitives
                .iter()
                .find(|&&ctor| types.name(ctor) == *name)
                .unwrap(),
            args,
        ),
        Ty::Defined(index, args) => (defined[*index], args),
        Ty::Object(..) | Ty::Constrained => unreachable!("the programs are plain"),
    };
    types
        .apply(
            ctor,
            &Vec::from_iter(
                args.iter()
                    .map(|arg| convert(types, primitives, defined, arg)),
            ),
        )
        .unwrap()
}

/// The table for a plain program, and the types of its annotations.
fn load(program: &Program) -> (Rc<Types>, Vec<Type>) {
    let types = Rc::new(Types::new());
    let primitives = [("int", 0), ("bool", 0), ("list", 1), ("*", 2), ("->", 2)]
        .map(|(name, arity)| types.declare(Declaration::new(name, arity)));
    let arities = program.definitions.iter().map(|each| each.patterns.len());
    let defined: Vec<Ctor> = arities
        .map(|arity| types.declare(Declaration::new("t", arity)))
        .collect();
    let convert = |ty: &Ty| convert(&types, &primitives, &defined, ty);
    let bodies = program
        .definitions
        .iter()
        .map(|each| Definition::Abbreviation(convert(each.body.as_ref().unwrap())));
    types
        .define(
            &Vec::from_iter(defined.iter().copied().zip(bodies)),
            Cycles::All,
        )
        .unwrap();
    let annotations = program.annotations.iter().map(convert).collect();
    (types, annotations)
}

/// The first constructors of a type's full expansion. Variables are numbered as they are met.
fn unfold<N: Copy + PartialEq>(
    node: N,
    depth: u32,
    view: &mut dyn FnMut(N) -> Result<(Ctor, Vec<N>), N>,
    variables: &mut Vec<N>,
) -> String {
    match view(node) {
        Ok(_) if depth == 0 => "..".into(),
        Ok((ctor, args)) => {
            let args: Vec<String> = args
                .into_iter()
                .map(|arg| unfold(arg, depth - 1, view, variables))
                .collect();
            format!("{}{args:?}", ctor.index()).replace(['"', '\\'], "")
        }
        Err(variable) => {
            if !variables.contains(&variable) {
                variables.push(variable);
            }
            format!(
                "'{}",
                variables
                    .iter()
                    .position(|&known| known == variable)
                    .unwrap()
            )
        }
    }
}

#[test]
fn a_textbook_unifier_agrees_with_the_solver() {
    const DEPTH: u32 = 7;
    let count = support::case_count(3000);
    let mut solved = 0;
    for seed in support::seeds(count) {
        let (types, annotations) = load(&Program::generate(seed, true));
        let mut solver = Unifier::new(Rc::clone(&types), Options::default().cycles(Cycles::All));
        let mut ours = [(); 4].map(|()| Some(solver.fresh()));
        let nodes = annotations
            .iter()
            .map(|&ty| solver.build(ty, &mut ours).unwrap())
            .collect::<Vec<_>>();
        let mut textbook = textbook::Unifier::new(&types);
        let theirs = [(); 4].map(|()| textbook.fresh());
        let terms: Vec<_> = annotations
            .iter()
            .map(|&ty| textbook.build(ty, &theirs))
            .collect();

        let holds = nodes
            .windows(2)
            .all(|pair| solver.unify(pair[0], pair[1]).is_ok());
        assert_eq!(
            holds,
            terms
                .windows(2)
                .all(|pair| textbook.unify(pair[0], pair[1])),
            "seed {seed}"
        );
        if !holds {
            continue;
        }
        solved += 1;
        let mut finished = |ty: Type| match types.shape(types.expand_head(ty)) {
            Shape::Apply(ctor, args) => Ok((ctor, args.to_vec())),
            _ => Err(types.expand_head(ty)),
        };
        let (mut seen, mut seen_there) = (Vec::new(), Vec::new());
        for (node, term) in ours
            .into_iter()
            .flatten()
            .zip(theirs)
            .chain([(nodes[0], terms[0])])
        {
            let solution = solver.decode(node, sigla_solver::Purpose::Show);
            assert_eq!(
                unfold(solution, DEPTH, &mut finished, &mut seen),
                unfold(
                    term,
                    DEPTH,
                    &mut |term| textbook.head(term),
                    &mut seen_there
                ),
                "seed {seed}"
            );
        }
    }
    assert!(
        count < 100 || (count / 4..count * 9 / 10).contains(&solved),
        "{solved} of {count}"
    );
}

#[test]
fn the_helpers_of_a_group_are_as_large_as_the_group() {
    let [small, large] = [200, 2000].map(|size| {
        let types = Types::new();
        let int = types.generic(types.declare(Declaration::new("int", 0)));
        let node = types.declare(Declaration::new("node", 3));
        let ring: Vec<Ctor> = (0..size)
            .map(|_| types.declare(Declaration::new("t", 1)))
            .collect();
        let definition = |index: usize| {
            let next = types.generic(ring[(index + 1) % size]);
            let closed = types.apply(ring[(index + 7) % size], &[int]).unwrap();
            let body = types.apply(node, &[types.param(0), next, closed]).unwrap();
            (ring[index], Definition::Abbreviation(body))
        };
        types
            .define(&Vec::from_iter((0..size).map(definition)), Cycles::All)
            .unwrap();
        let before = types.count();
        for &member in &ring {
            let helper = types.helper_of(member).unwrap();
            assert_eq!((types.arity(helper.ctor()), helper.uses().len()), (3, 2));
            assert!(!types.is_recursive(helper.ctor()));
        }
        assert_eq!(types.equations(ring[0]).unwrap().count(), 2 * size);
        types.count() - before
    });
    assert!(large <= 11 * small, "{small} and {large}");
}

#[test]
fn the_helper_of_a_deconstructive_abbreviation_takes_the_variables_of_its_pattern() {
    // type 'a t = 'b * 'b list t constraint 'a = 'b list
    let types = Types::new();
    let [list, pair] = [("list", 1), ("pair", 2)]
        .map(|(name, arity)| types.declare(Declaration::new(name, arity)));
    let t = types.declare(Declaration::new("t", 1).helper([Sort::TYPE]));
    types
        .constrain(t, vec![types.generic(list)], vec![Sort::TYPE])
        .unwrap();
    let element = types.param(1);
    let again = types
        .apply(t, &[types.apply(list, &[element]).unwrap(), element])
        .unwrap();
    let body = types.apply(pair, &[element, again]).unwrap();
    types
        .define(&[(t, Definition::Abbreviation(body))], Cycles::All)
        .unwrap();
    let equations = types
        .equations(t)
        .unwrap()
        .map(|ty| types.display(ty).to_string());
    assert_eq!(Vec::from_iter(equations), ["t^('b, 'c)"]);
    assert!(types.helper_of(pair).is_none());
}

#[test]
fn the_command_shows_each_helper_and_what_ties_it() {
    let source = "type 'o handle constraint 'o = < .. >
                  type widget = < parent : widget handle >";
    let ran = support::sigla(&support::root(), &["abbrevs", "-"], source.as_bytes());
    let expected = "  helper    ('a, 'b) widget^ = < parent : 'a handle >
  tied      'a = widget
  tied      'b = the row of < parent : widget handle >
";
    assert!(ran.out.contains(expected), "{}{}", ran.out, ran.err);
}
