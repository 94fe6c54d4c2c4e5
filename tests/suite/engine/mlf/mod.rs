//! Seeded tests of MLF.

mod syntactic;
mod terms;

use std::rc::Rc;

use fastrand::Rng;
use sigla_abbrev::{Ctor, Declaration, Type, Types};
use sigla_mlf::{Backend, Graph, Permission, Polytypes, Purpose};
use syntactic::{Prefix, Scheme, Ty};

use crate::support::case_count;

struct Table {
    types: Rc<Types>,
    poly: Polytypes,
    arrow: Ctor,
    int: Type,
}

impl Table {
    fn new() -> Self {
        let types = Rc::new(Types::new());
        let poly = Polytypes::new(&types);
        let arrow = types.declare(Declaration::new("fn", 2));
        let int = types.declare(Declaration::new("int", 0));
        Table {
            poly,
            arrow,
            int: types.generic(int),
            types,
        }
    }

    fn graph(&self) -> Graph {
        Graph::new(Rc::clone(&self.types), self.poly)
    }

    fn ty(&self, ty: &Ty, scope: &[(usize, Type)]) -> Type {
        match ty {
            Ty::Int => self.int,
            Ty::Var(id) => {
                let &(_, bound) = scope.iter().rfind(|(own, _)| own == id).unwrap();
                bound
            }
            Ty::Arrow(param, result) => self
                .types
                .apply(self.arrow, &[self.ty(param, scope), self.ty(result, scope)])
                .unwrap(),
            Ty::Forall(ids, body) => self.scheme(
                &Scheme(ids.iter().map(|&id| (id, None)).collect(), (**body).clone()),
                scope,
            ),
        }
    }

    fn scheme(&self, Scheme(prefix, body): &Scheme, scope: &[(usize, Type)]) -> Type {
        let Some(((id, bound), rest)) = prefix.split_first() else {
            return self.ty(body, scope);
        };
        let variable = self.poly.variable(&self.types);
        let inner = self.scheme(
            &Scheme(rest.to_vec(), body.clone()),
            &[scope, &[(*id, variable)]].concat(),
        );
        self.poly.forall(
            &self.types,
            variable,
            bound.as_ref().map(|bound| self.scheme(bound, scope)),
            inner,
        )
    }
}

/// The normal form of the most general common instance of some closed types.
fn unified(table: &Table, sides: &[Type]) -> Option<Type> {
    let mut graph = table.graph();
    graph.enter();
    let nodes: Vec<_> = sides
        .iter()
        .map(|&side| graph.instantiate(side).unwrap())
        .collect();
    nodes
        .windows(2)
        .try_for_each(|pair| graph.unify(pair[0], pair[1]))
        .ok()?;
    assert!(graph.is_well_formed(nodes[0]));
    let scheme = graph.generalise(nodes[0]).unwrap();
    let node = graph.build(scheme, &mut []).unwrap();
    Some(graph.decode(node, Purpose::Elaborate))
}

#[test]
fn unification_agrees_with_the_syntactic_algorithm() {
    let count = case_count(20_000);
    let mut solved = 0;
    for seed in crate::support::seeds(count) {
        let table = Table::new();
        let mut random = Rng::with_seed(seed);
        let mut prefix = Prefix::default();
        let schemes = [(); 2].map(|()| prefix.random_scheme(&mut random, 2, &[]));
        let sides = [0, 1].map(|side| table.scheme(&schemes[side], &[]));
        let expected = prefix
            .unify_schemes(&schemes[0], &schemes[1])
            .map(|scheme| unified(&table, &[table.scheme(&scheme, &[])]).unwrap());
        let found = unified(&table, &sides);
        let show = |ty: Option<Type>| ty.map(|ty| table.types.display(ty).to_string());
        assert_eq!(
            show(found),
            show(expected),
            "seed {seed}: {:?}",
            sides.map(|side| show(Some(side)))
        );
        // A type is an instance of another when unifying the two changes nothing.
        for (found, side) in found
            .into_iter()
            .flat_map(|found| sides.map(|side| (found, side)))
        {
            assert_eq!(unified(&table, &[found, side]), Some(found), "seed {seed}");
        }
        solved += u64::from(found.is_some());
    }
    assert!(
        (count / 10..count * 9 / 10).contains(&solved),
        "{solved} of {count} have a solution"
    );
}

#[test]
fn each_permitted_step_gives_a_well_formed_instance() {
    let mut taken = [0; 4];
    for seed in crate::support::seeds(case_count(20_000)) {
        let table = Table::new();
        let mut random = Rng::with_seed(seed);
        let scheme = table.scheme(&Prefix::default().random_scheme(&mut random, 2, &[]), &[]);
        let mut graph = table.graph();
        graph.enter();
        let root = graph.instantiate(scheme).unwrap();
        let nodes = graph.descendants(root);
        let [one, other] = [(); 2].map(|()| nodes[random.usize(..nodes.len())]);
        let step = random.usize(..4);
        let permission = graph.permission(one);
        let outcome = match step {
            0 => graph.graft(one, table.int),
            1 => graph.raise(one),
            2 => graph.weaken(one),
            _ => graph.merge(one, other),
        };
        assert!(
            outcome.is_err() || permission != Permission::Locked,
            "seed {seed}"
        );
        taken[step] += u64::from(outcome.is_ok());
        assert!(graph.is_well_formed(root), "seed {seed}");
        let after = graph.generalise(root).unwrap();
        assert_eq!(
            unified(&table, &[scheme, after]),
            unified(&table, &[after]),
            "seed {seed}, step {step}"
        );
    }
    assert!(taken.iter().all(|&count| count > 100), "{taken:?}");
}
