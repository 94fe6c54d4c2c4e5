//! From the graph to the syntactic form.
//!
//! The form is normal: monomorphic and rigid nodes are written in place, and quantifiers come in
//! order of first use in the full expansion. So similar types are spelt alike, up to abbreviations
//! and the names of variables.

use std::rc::Rc;

use sigla_abbrev::{Ctor, Level, Shape, Sort, Type, Types, deep};
use sigla_constraint::{Failure, Generalised, Node, Purpose};
use smallvec::SmallVec;

use crate::graph::{Binder, Class, Graph, Nodes, nodes};

#[derive(Clone, Copy)]
enum Mode<'r> {
    /// The interior of the `let` that is ending becomes a scheme. Its frontier stays shared.
    Scheme {
        outer: Level,
        rigid: &'r [Ctor],
        flexible: bool,
    },
    Decode(Purpose),
    /// Whatever is not bound within the root is a variable.
    Local,
}

struct Pending {
    /// None for a `let`.
    owner: Option<Node>,
    node: Node,
    variable: Type,
    bound: Option<Type>,
}

struct Reader<'r> {
    graph: &'r mut Graph,
    types: &'r Types,
    mode: Mode<'r>,
    /// The quantifiers whose binder is not yet left, in order of dependency.
    pending: Vec<Pending>,
    count: usize,
    /// It grows whenever what is read may hold one of this reading's quantified variables.
    variable_uses: usize,
    inside: Vec<Node>,
}

/// The type of a node that has a term.
enum Written {
    Plain(Type),
    Quantified(Type),
}

impl Graph {
    fn with_reader<R>(&mut self, mode: Mode, read: impl FnOnce(&mut Reader) -> R) -> R {
        self.read.clear();
        let types = Rc::clone(&self.types);
        read(&mut Reader {
            graph: self,
            types: &types,
            mode,
            pending: Vec::new(),
            count: 0,
            variable_uses: 0,
            inside: Vec::new(),
        })
    }

    pub(crate) fn decoded(&mut self, node: Node, purpose: Purpose) -> Type {
        self.with_reader(Mode::Decode(purpose), |reader| {
            let ty = if purpose == Purpose::Show {
                reader.whole(node)
            } else {
                reader.read(node)
            };
            reader.quantify(None, 0, ty)
        })
    }

    /// The scheme with its variables decoded together, so that the bounds of weak ones come first.
    pub(crate) fn resolved(&mut self, scheme: Type, purpose: Purpose) -> Type {
        self.with_reader(Mode::Decode(purpose), |reader| {
            let types = reader.types;
            // The scheme's own variables are numbered from 0 too.
            reader.count = 1 << 16;
            let ty = types.rewrite(scheme, &mut |part| match types.shape(part) {
                Shape::Var(id) => reader
                    .graph
                    .check_node(Node::from_index(id))
                    .ok()
                    .map(|node| reader.read(node)),
                _ => (!types.has_vars(part)).then_some(part),
            });
            reader.quantify(None, 0, ty)
        })
    }

    pub(crate) fn bound_of(&mut self, node: Node) -> Option<Type> {
        if let Some(known) = self.bounds.get(node) {
            return Some(known);
        }
        let class = self.state(node);
        if !class.quantified || class.term.is_none() {
            return None;
        }
        let bound = self.with_reader(Mode::Decode(Purpose::Elaborate), |reader| {
            reader.whole(node)
        });
        self.bounds.set(node, bound);
        Some(bound)
    }

    /// The type at a node, with a variable for each node that it shares with its context.
    pub(crate) fn local_type(&mut self, node: Node) -> Type {
        self.with_reader(Mode::Local, |reader| reader.whole(node))
    }

    pub(crate) fn scheme(
        &mut self,
        root: Node,
        outer: Level,
        rigid: &[Ctor],
        flexible: bool,
    ) -> Result<Generalised, Failure> {
        let found = self.with_reader(
            Mode::Scheme {
                outer,
                rigid,
                flexible,
            },
            |reader| {
                let body = reader.read(root);
                let quantifiers: Nodes =
                    reader.pending.iter().map(|pending| pending.node).collect();
                Generalised::new(reader.quantify(None, 0, body), &quantifiers)
            },
        );
        self.check_size().map(|()| found)
    }

    pub(crate) fn show(&mut self, node: Node) -> String {
        let ty = self.decoded(node, Purpose::Show);
        self.types.display(ty).to_string()
    }

    /// The positions of an abbreviation's arguments, in order of first use in its full expansion.
    fn argument_order(&mut self, ctor: Ctor) -> Rc<[usize]> {
        if let Some(known) = self.argument_orders.get(&ctor) {
            return Rc::clone(known);
        }
        let types = Rc::clone(&self.types);
        let mut order = Vec::new();
        let mut seen = hashbrown::HashSet::new();
        let mut pending = if types.is_recursive(ctor) {
            Vec::new()
        } else {
            Vec::from_iter(types.body(ctor))
        };
        while let Some(ty) = pending.pop() {
            match types.shape(ty) {
                _ if !seen.insert(ty) => {}
                Shape::Param(index) => order.push(index),
                Shape::Apply(inner, args) if types.body(inner).is_some() => {
                    pending.extend(
                        deep(|| self.argument_order(inner))
                            .iter()
                            .rev()
                            .map(|&index| args[index]),
                    );
                }
                _ => pending.extend(types.args(ty).iter().rev()),
            }
        }
        Rc::clone(self.argument_orders.entry(ctor).or_insert(order.into()))
    }
}

impl Reader<'_> {
    fn reference(&self, node: Node) -> Type {
        self.types
            .owned_var(self.graph.owner, node.index(), Sort::TYPE)
    }

    fn new_variable(&mut self) -> Type {
        let (number, graph) = (self.count, &mut *self.graph);
        self.count += 1;
        self.variable_uses += 1;
        if number == graph.numbered.len() {
            graph
                .numbered
                .push(graph.poly.numbered(self.types, number as u32));
        }
        graph
            .numbered
            .get(number)
            .copied()
            .unwrap_or_else(|| graph.poly.numbered(self.types, number as u32))
    }

    /// Puts before `body` the quantifiers from `start` on that belong to `owner`.
    fn quantify(&mut self, owner: Option<Node>, start: usize, mut body: Type) -> Type {
        for index in (start..self.pending.len()).rev() {
            if self.pending[index].owner == owner {
                let own = self.pending.remove(index);
                body = self
                    .graph
                    .poly
                    .forall(self.types, own.variable, own.bound, body);
            }
        }
        body
    }

    /// The type at a node, written in place whatever its binding edge.
    fn whole(&mut self, position: Node) -> Type {
        let (node, class) = self.graph.find(position);
        if class.term.is_none() {
            return self.read(position);
        }
        let (Written::Plain(ty) | Written::Quantified(ty)) = self.structure(position, node, class);
        ty
    }

    fn read(&mut self, position: Node) -> Type {
        let (node, class) = self.graph.find(position);
        let key = if !class.binds && self.graph.term(position).is_some() {
            position
        } else {
            node
        };
        let is_elaborating = matches!(self.mode, Mode::Decode(Purpose::Elaborate));
        if is_elaborating && let Some(known) = self.graph.settled.get(key) {
            return known;
        }
        if let Some(known) = self.graph.read.get(key) {
            self.variable_uses += 1;
            return known;
        }
        self.graph.stats.visits += 1;
        let uses_before = self.variable_uses;
        let ty = self.first_read(key, node, class);
        self.graph.read.set(key, ty);
        if is_elaborating && self.variable_uses == uses_before {
            self.graph.settled.set(key, ty);
        }
        ty
    }

    fn first_read(&mut self, position: Node, node: Node, class: Class) -> Type {
        let owner = if let Binder::Node(owner) = class.binder {
            Some(self.graph.representative(owner))
        } else {
            None
        };
        let is_frontier = match (self.mode, class.binder) {
            (Mode::Scheme { outer, .. }, Binder::Let(level)) => level <= outer,
            (Mode::Decode(purpose), _) => purpose == Purpose::Elaborate && class.quantified,
            (Mode::Local, _) => owner.is_none_or(|owner| !self.inside.contains(&owner)),
            _ => false,
        };
        let bound = match class.term {
            _ if is_frontier => {
                return self.reference(if class.binds || class.term.is_none() {
                    node
                } else {
                    position
                });
            }
            None if class.rigid => {
                let variable = self.new_variable();
                return self.graph.poly.forall(self.types, variable, None, variable);
            }
            None => None,
            Some(_) => match deep(|| self.structure(position, node, class)) {
                Written::Quantified(ty) if !class.rigid => Some(self.named(class, ty)),
                Written::Quantified(ty) => return self.named(class, ty),
                Written::Plain(ty) => return ty,
            },
        };
        let variable = match (self.mode, owner, bound) {
            (
                Mode::Scheme {
                    flexible: false,
                    outer,
                    ..
                },
                None,
                _,
            ) => {
                self.graph.raise_out(node, outer);
                return self.reference(node);
            }
            // What no `let` quantified may as well be its own bound.
            (Mode::Decode(Purpose::Elaborate), None, Some(bound)) => return bound,
            (Mode::Decode(_), None, None) => return self.reference(node),
            (Mode::Decode(_), None, _) => self.reference(node),
            _ => self.new_variable(),
        };
        self.pending.push(Pending {
            owner,
            node,
            variable,
            bound,
        });
        variable
    }

    /// A quantified type under the abbreviation that it came from, if it is still just that.
    fn named(&self, class: Class, ty: Type) -> Type {
        let nameable = |&origin: &Ctor| match self.mode {
            Mode::Scheme { outer, .. } => self.types.scope(origin) <= outer,
            Mode::Decode(purpose) => purpose == Purpose::Show,
            Mode::Local => false,
        };
        class
            .origin
            .filter(nameable)
            .and_then(|origin| self.graph.poly.fold(self.types, origin, ty))
            .unwrap_or(ty)
    }

    /// The type of a node that has a term.
    fn structure(&mut self, position: Node, node: Node, mut class: Class) -> Written {
        let types = self.types;
        let start = self.pending.len();
        let (outer, rigid) = if let Mode::Scheme { outer, rigid, .. } = self.mode {
            (outer, rigid)
        } else {
            (Level::MAX, &[][..])
        };
        let written =
            Some(position).filter(|&position| !class.binds && self.graph.term(position).is_some());
        let nameable = |ctor: Ctor| types.scope(ctor) <= outer || types.rank(ctor) == 0;
        let (ctor, args) = loop {
            let named =
                |term: Option<Node>| self.graph.term(term?).filter(|&(ctor, _)| nameable(ctor));
            let term = named(written)
                .or_else(|| named(class.name))
                .or_else(|| named(class.term));
            if let Some((ctor, args)) = term {
                break (ctor, nodes(args));
            }
            let Ok(expanded) = self.graph.expand(node, class) else {
                return Written::Plain(self.reference(node));
            };
            class = expanded;
        };
        if rigid.contains(&ctor) {
            if let Some(known) = self
                .pending
                .iter()
                .find(|pending| self.graph.ctor(pending.node) == Some(ctor))
            {
                return Written::Plain(known.variable);
            }
            let variable = self.new_variable();
            self.pending.push(Pending {
                owner: None,
                node: class.term.unwrap_or(node),
                variable,
                bound: None,
            });
            return Written::Plain(variable);
        }
        let node = self.graph.representative(node);
        if class.binds && matches!(self.mode, Mode::Local) {
            self.inside.push(node);
        }
        if types.rank(ctor) > 0 && args.len() > 1 {
            for &index in self.graph.argument_order(ctor).iter() {
                self.read(args[index]);
            }
        }
        let mut parts = SmallVec::<[Type; 4]>::new();
        for &arg in &args {
            parts.push(self.read(arg));
        }
        let body = types
            .apply(ctor, &parts)
            .unwrap_or_else(|_| self.reference(node));
        let ty = if class.binds {
            self.quantify(Some(node), start, body)
        } else {
            body
        };
        if ty == body {
            Written::Plain(ty)
        } else {
            Written::Quantified(ty)
        }
    }
}
