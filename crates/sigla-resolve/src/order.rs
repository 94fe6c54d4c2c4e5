//! The order in which to check compilation units.

use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;

/// Splits units into groups that share no dependency, given the units that each may depend on.
/// Within a group a unit comes after those that it depends on, as far as cycles allow.
pub fn independent_groups(dependencies: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let (mut graph, mut connected) = (DiGraph::<(), ()>::new(), UnionFind::new(dependencies.len()));
    let nodes: Vec<_> = dependencies.iter().map(|_| graph.add_node(())).collect();
    for (unit, needed) in dependencies.iter().enumerate() {
        for &other in needed.iter().filter(|&&other| other < nodes.len()) {
            graph.add_edge(nodes[unit], nodes[other], ());
            connected.union(unit, other);
        }
    }
    let mut groups = vec![Vec::new(); nodes.len()];
    for node in petgraph::algo::kosaraju_scc(&graph).into_iter().flatten() {
        groups[connected.find(node.index())].push(node.index());
    }
    groups.retain(|group| !group.is_empty());
    groups.sort_by_key(|group| group.iter().min().copied());
    groups
}

#[test]
fn dependencies_come_first() {
    assert_eq!(
        independent_groups(&[vec![2], vec![], vec![3], vec![]]),
        [vec![3, 2, 0], vec![1]]
    );
}
