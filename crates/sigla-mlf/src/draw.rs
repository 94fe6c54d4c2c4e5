//! Pictures of graphic types.

use std::fmt::Write;

use hashbrown::HashSet;
use sigla_constraint::{Node, dot_string};

use crate::Permission;
use crate::graph::{Binder, Graph};

impl Graph {
    /// Term edges are solid. Binding edges point up, dotted if flexible and dashed if rigid; a
    /// monomorphic node's is left out. A node bound by a `let` hangs from the name.
    pub(crate) fn dot(&mut self, roots: &[(&str, Node)]) -> String {
        let mut out = String::from(
            "digraph {\n  ordering=out;\n  node [style=filled, fontname=monospace];\n",
        );
        let mut seen = HashSet::new();
        for (index, &(name, root)) in roots.iter().enumerate() {
            let Ok(root) = self.check_node(root) else {
                continue;
            };
            _ = writeln!(
                out,
                "  r{index} [shape=plain, style=solid, label={}];\n  r{index} -> n{};",
                dot_string(name),
                self.representative(root).index()
            );
            let mut pending = vec![root];
            while let Some(node) = pending.pop() {
                let (node, class) = self.find(node);
                if !seen.insert(node) {
                    continue;
                }
                let id = node.index();
                let permission = self.permission(node);
                let colour = match permission {
                    Permission::Instantiable => "palegreen",
                    Permission::Rigid => "orange",
                    Permission::Locked => "lightcoral",
                    Permission::Inert => "white",
                };
                let label = class
                    .term
                    .and_then(|term| self.ctor(term))
                    .map_or("\u{22A5}", |ctor| self.types.name(ctor));
                _ = writeln!(
                    out,
                    "  n{id} [label={}, fillcolor={colour}];",
                    dot_string(label)
                );
                for arg in self.args(class) {
                    _ = writeln!(out, "  n{id} -> n{};", self.representative(arg).index());
                    pending.push(arg);
                }
                if permission != Permission::Inert {
                    let owner = if let Binder::Node(owner) = class.binder {
                        format!("n{}", self.representative(owner).index())
                    } else {
                        format!("r{index}")
                    };
                    _ = writeln!(
                        out,
                        "  n{id} -> {owner} [style={}, color=blue, constraint=false];",
                        if class.rigid { "dashed" } else { "dotted" }
                    );
                }
            }
        }
        out + "}\n"
    }
}
