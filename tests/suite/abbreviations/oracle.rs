//! Expands every abbreviation at once, then does textbook inference on regular trees. A row is a
//! chain of fields.

use std::collections::{HashMap, HashSet};

use sigla_syntax::ast::{
    Expr, ExprKind as E, ItemKind, PatternKind as P, TypeDefinition, TypeExpr, TypeKind as T,
};
use sigla_syntax::{Arena, Symbol};

#[derive(Clone)]
enum Node {
    Variable,
    Link(usize),
    /// A field's name starts with `#`; its arguments are its type and the rest of the row.
    Term(String, Vec<usize>),
}

#[derive(Clone, Default)]
pub struct Graph(Vec<Node>);

impl Graph {
    pub fn fresh(&mut self) -> usize {
        self.0.push(Node::Variable);
        self.0.len() - 1
    }

    fn term(&mut self, name: &str, args: &[usize]) -> usize {
        self.0.push(Node::Term(name.into(), args.to_vec()));
        self.0.len() - 1
    }

    fn find(&self, node: usize) -> usize {
        if let Node::Link(next) = self.0[node] {
            self.find(next)
        } else {
            node
        }
    }

    fn row(&self, node: usize) -> (Vec<(String, usize)>, usize) {
        let Node::Term(name, args) = &self.0[self.find(node)] else {
            return (Vec::new(), self.find(node));
        };
        let (Some(rest), true) = (args.get(1), name.starts_with('#')) else {
            return (Vec::new(), self.find(node));
        };
        let (mut fields, tail) = self.row(*rest);
        fields.push((name.clone(), args[0]));
        fields.sort();
        (fields, tail)
    }

    fn extend(&mut self, fields: Vec<(String, usize)>, tail: usize) -> usize {
        fields
            .into_iter()
            .fold(tail, |rest, (name, ty)| self.term(&name, &[ty, rest]))
    }

    fn unify(&mut self, one: usize, other: usize) -> Option<()> {
        let one = self.find(one);
        let other = self.find(other);
        match (self.0[one].clone(), self.0[other].clone()) {
            _ if one == other => {}
            (Node::Variable, _) => self.0[one] = Node::Link(other),
            (_, Node::Variable) => self.0[other] = Node::Link(one),
            (Node::Term(a, ones), Node::Term(b, others)) if a == "object" && b == a => {
                self.0[one] = Node::Link(other);
                self.unify_rows(ones[0], others[0])?;
            }
            (Node::Term(a, ones), Node::Term(b, others))
                if a == b && ones.len() == others.len() =>
            {
                self.0[one] = Node::Link(other);
                ones.into_iter()
                    .zip(others)
                    .try_for_each(|(one, other)| self.unify(one, other))?;
            }
            _ => return None,
        }
        Some(())
    }

    fn unify_rows(&mut self, one: usize, other: usize) -> Option<()> {
        let sides = [self.row(one), self.row(other)];
        let rest = self.fresh();
        for (own, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
            let lacking: Vec<_> = other
                .0
                .iter()
                .filter(|field| own.0.iter().all(|has| has.0 != field.0))
                .cloned()
                .collect();
            (own.1 != other.1 || lacking.is_empty()).then_some(())?;
            let extended = self.extend(lacking, rest);
            self.unify(own.1, extended)?;
        }
        let common = sides[0]
            .0
            .iter()
            .filter_map(|field| Some((field.1, sides[1].0.iter().find(|has| has.0 == field.0)?.1)));
        common
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|(one, other)| self.unify(one, other))
    }

    /// The nodes that one or more edges lead to from the roots, perhaps not through objects.
    fn below(&self, roots: &[usize], through_objects: bool) -> HashSet<usize> {
        let mut found = HashSet::new();
        let mut pending = roots.to_vec();
        while let Some(node) = pending.pop() {
            if let Node::Term(name, args) = &self.0[self.find(node)]
                && (through_objects || name != "object")
            {
                pending.extend(args.iter().filter(|&&arg| found.insert(self.find(arg))));
            }
        }
        found
    }

    fn copy(
        &mut self,
        node: usize,
        fixed: &HashSet<usize>,
        copies: &mut HashMap<usize, usize>,
    ) -> usize {
        let node = self.find(node);
        if let Some(&copy) = copies.get(&node).or(fixed.get(&node)) {
            return copy;
        }
        let copy = *copies.entry(node).or_insert(self.fresh());
        if let Node::Term(name, args) = self.0[node].clone() {
            self.0[copy] = Node::Term(
                name,
                args.into_iter()
                    .map(|arg| self.copy(arg, fixed, copies))
                    .collect(),
            );
        }
        copy
    }

    /// Whether two nodes are the same regular tree, up to a renaming of variables.
    fn same(&self, one: usize, other: usize, assumed: &mut HashSet<(usize, usize)>) -> bool {
        let one = self.find(one);
        let other = self.find(other);
        let renames = |pairs: &HashSet<(usize, usize)>| {
            pairs
                .iter()
                .all(|pair| (pair.0 == one) == (pair.1 == other))
        };
        !assumed.insert((one, other))
            || match (&self.0[one], &self.0[other]) {
                (Node::Variable, Node::Variable) => renames(assumed),
                (Node::Term(a, ones), Node::Term(b, others)) if a == "object" && a == b => {
                    let (ones, tail) = self.row(ones[0]);
                    let (others, other_tail) = self.row(others[0]);
                    ones.len() == others.len()
                        && self.same(tail, other_tail, assumed)
                        && ones
                            .iter()
                            .zip(&others)
                            .all(|(a, b)| a.0 == b.0 && self.same(a.1, b.1, assumed))
                }
                (Node::Term(a, ones), Node::Term(b, others)) => {
                    a == b
                        && ones
                            .iter()
                            .zip(others)
                            .all(|(&a, &b)| self.same(a, b, assumed))
                }
                _ => false,
            }
    }
}

type Variables = HashMap<Symbol, usize>;

struct Oracle<'s> {
    arena: &'s Arena,
    graph: Graph,
    definitions: HashMap<Symbol, &'s TypeDefinition<'s>>,
    /// The expansions in progress. A closed argument counts as one and the same, since it is always
    /// `int`.
    open: Vec<(Symbol, Vec<Option<usize>>, usize)>,
    named: Variables,
    /// Each variable's type, and for a polymorphic one the nodes that it shares with its context.
    scope: Vec<(Symbol, usize, Option<HashSet<usize>>)>,
}

impl<'s> Oracle<'s> {
    fn new(
        arena: &'s Arena,
        source: &str,
        graph: Graph,
    ) -> (Self, &'s [sigla_syntax::ast::Item<'s>]) {
        let items = arena.parse_structure(source.as_bytes()).items;
        let groups = items.iter().filter_map(|item| {
            if let ItemKind::Type(group) = item.kind {
                Some(group.definitions)
            } else {
                None
            }
        });
        let definitions = groups
            .flatten()
            .map(|definition| (definition.path.last().kind, definition))
            .collect();
        (
            Oracle {
                arena,
                graph,
                definitions,
                open: Vec::new(),
                named: HashMap::new(),
                scope: Vec::new(),
            },
            items,
        )
    }

    fn ty(&mut self, ty: &TypeExpr, variables: &mut Variables) -> Option<usize> {
        let mut all = |this: &mut Self, types: &[TypeExpr]| {
            types
                .iter()
                .map(|ty| this.ty(ty, variables))
                .collect::<Option<Vec<_>>>()
        };
        Some(match ty.kind {
            T::Var(name) => *variables
                .entry(name.kind)
                .or_insert_with(|| self.graph.fresh()),
            T::Arrow(_, sides) => all(self, sides).map(|args| self.graph.term("->", &args))?,
            T::Tuple(parts) => all(self, parts).map(|args| self.graph.term("*", &args))?,
            T::Apply(path, args) => {
                all(self, args).and_then(|args| self.apply(path.last().kind, args))?
            }
            T::Object(methods, open) => {
                let fields = methods.iter().map(|(label, ty)| {
                    Some((
                        format!("#{}", self.arena.text((*label)?.kind)),
                        self.ty(ty, variables)?,
                    ))
                });
                let fields = fields.collect::<Option<_>>()?;
                let tail = if open {
                    self.graph.fresh()
                } else {
                    self.graph.term("closed", &[])
                };
                let row = self.graph.extend(fields, tail);
                self.graph.term("object", &[row])
            }
            T::Alias(inner, name) => {
                let variable = *variables
                    .entry(name.kind)
                    .or_insert_with(|| self.graph.fresh());
                let inner = self.ty(inner, variables)?;
                self.graph.unify(variable, inner).map(|()| inner)?
            }
            _ => panic!("the oracle does not know {ty:?}"),
        })
    }

    fn apply(&mut self, name: Symbol, args: Vec<usize>) -> Option<usize> {
        let Some(&definition) = self.definitions.get(&name) else {
            return Some(self.graph.term(&self.arena.text(name), &args));
        };
        let is_int =
            |arg: usize| matches!(&self.graph.0[arg], Node::Term(name, _) if name == "int");
        let key: Vec<_> = args
            .iter()
            .map(|&arg| Some(arg).filter(|&arg| !is_int(arg)))
            .collect();
        if let Some(found) = self
            .open
            .iter()
            .find(|open| open.0 == name && open.1 == key)
        {
            return Some(found.2);
        }
        let (result, mut own): (_, Variables) = (
            self.graph.fresh(),
            definition
                .params
                .iter()
                .map(|param| param.name.unwrap().kind)
                .zip(args)
                .collect(),
        );
        self.open.push((name, key, result));
        for [left, right] in definition.constraints {
            let left = self.ty(left, &mut own)?;
            let right = self.ty(right, &mut own)?;
            self.graph.unify(left, right)?;
        }
        let body = self.ty(definition.manifest?, &mut own)?;
        self.open.pop();
        self.graph.unify(result, body).map(|()| result)
    }

    fn annotation(&mut self, node: usize, ty: &TypeExpr) -> Option<usize> {
        let mut named = std::mem::take(&mut self.named);
        let stated = self.ty(ty, &mut named)?;
        self.named = named;
        self.graph.unify(node, stated).map(|()| node)
    }

    fn under(
        &mut self,
        name: Symbol,
        ty: usize,
        fixed: Option<HashSet<usize>>,
        body: &Expr,
    ) -> Option<usize> {
        self.scope.push((name, ty, fixed));
        let result = self.expr(body);
        self.scope.pop();
        result
    }

    fn expr(&mut self, expr: &Expr) -> Option<usize> {
        let fresh = self.graph.fresh();
        match expr.kind {
            E::Literal(_) => Some(self.graph.term("int", &[])),
            E::Var(path) => Some(
                match self
                    .scope
                    .iter()
                    .rfind(|bound| bound.0 == path.last().kind)
                    .cloned()
                {
                    Some((_, ty, None)) => ty,
                    Some((_, ty, Some(fixed))) => {
                        let roots = Vec::from_iter(fixed.iter().map(|&node| self.graph.find(node)));
                        let fixed = self
                            .graph
                            .below(&roots, true)
                            .into_iter()
                            .chain(roots)
                            .collect();
                        self.graph.copy(ty, &fixed, &mut HashMap::new())
                    }
                    None => [fresh, fresh]
                        .into_iter()
                        .fold(self.graph.term("int", &[]), |result, param| {
                            self.graph.term("->", &[param, result])
                        }),
                },
            ),
            E::Fun(param, body) => {
                let name = match param.pattern.kind {
                    P::Annotated(inner, ty) => self.annotation(fresh, ty).map(|_| inner.kind)?,
                    plain => plain,
                };
                let P::Var(name) = name else { return None };
                self.under(name.kind, fresh, None, body)
                    .map(|result| self.graph.term("->", &[fresh, result]))
            }
            E::Apply(function, args) => {
                args.iter().try_fold(self.expr(function)?, |callee, arg| {
                    let arg = self.expr(&arg.1)?;
                    let result = self.graph.fresh();
                    let wanted = self.graph.term("->", &[arg, result]);
                    self.graph.unify(callee, wanted).map(|()| result)
                })
            }
            E::Let(group, body) => {
                let (P::Var(name), ty) = (
                    group.bindings[0].pattern.kind,
                    self.expr(&group.bindings[0].value)?,
                ) else {
                    return None;
                };
                let context = self
                    .scope
                    .iter()
                    .flat_map(|bound| bound.2.clone().unwrap_or(HashSet::from([bound.1])));
                self.under(
                    name.kind,
                    ty,
                    Some(context.chain(self.named.values().copied()).collect()),
                    body,
                )
            }
            E::Tuple(parts) => parts
                .iter()
                .map(|part| self.expr(part))
                .collect::<Option<Vec<_>>>()
                .map(|args| self.graph.term("*", &args)),
            E::Sequence(first, last) => first
                .iter()
                .try_for_each(|statement| self.expr(statement).map(drop))
                .and_then(|()| self.expr(last)),
            E::Annotated(inner, ty) => self.expr(inner).and_then(|node| self.annotation(node, ty)),
            E::Send(object, label) => {
                let object = self.expr(object)?;
                let tail = self.graph.fresh();
                let row = self.graph.extend(
                    vec![(format!("#{}", self.arena.text(label.kind)), fresh)],
                    tail,
                );
                let wanted = self.graph.term("object", &[row]);
                self.graph.unify(object, wanted).map(|()| fresh)
            }
            _ => panic!("the oracle does not know {expr:?}"),
        }
    }
}

/// The type of the last definition of a program.
pub struct Solution(Graph, usize);

pub fn infer(source: &str, rectypes: bool) -> Option<Solution> {
    let arena = Arena::new();
    let (mut oracle, items) = Oracle::new(&arena, source, Graph::default());
    for (name, definition) in oracle.definitions.clone() {
        let args = definition
            .params
            .iter()
            .map(|_| oracle.graph.fresh())
            .collect();
        oracle.apply(name, args)?;
    }
    let ItemKind::Let(group) = items.last()?.kind else {
        return None;
    };
    let ty = oracle.expr(&group.bindings[0].value)?;
    let graph = oracle.graph;
    let is_cyclic =
        |node: usize| graph.find(node) == node && graph.below(&[node], false).contains(&node);
    (rectypes || !(0..graph.0.len()).any(is_cyclic)).then_some(Solution(graph, ty))
}

impl Solution {
    /// Whether the last value of the signature has this type, under the definitions of the source.
    pub fn is_printed_as(&self, source: &str, signature: &str) -> bool {
        let arena = Arena::new();
        let (mut oracle, _) = Oracle::new(&arena, source, self.0.clone());
        let parsed =
            arena.parse_signature(&signature.as_bytes()[signature.rfind("val f :").unwrap()..]);
        let Some(ItemKind::Value(value)) = parsed.items.last().map(|item| item.kind) else {
            return false;
        };
        oracle
            .ty(value.ty, &mut HashMap::new())
            .is_some_and(|printed| oracle.graph.same(self.1, printed, &mut HashSet::new()))
    }
}
