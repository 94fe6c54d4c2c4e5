//! Expands every abbreviation at once, then does textbook inference on regular trees.
//! There are no levels: a local type escapes if the context has it when its scope ends.

use std::collections::{HashMap, HashSet};

use sigla_syntax::ast::{
    Expr, ExprKind as E, ItemKind, PatternKind as P, TypeDefinition, TypeExpr, TypeKind as T,
};
use sigla_syntax::{Arena, Symbol};

use super::regular::{Graph, Node};

type Variables = HashMap<Symbol, usize>;

struct Oracle<'s> {
    arena: &'s Arena,
    graph: Graph,
    definitions: HashMap<Symbol, &'s TypeDefinition<'s>>,
    /// The expansions in progress. A closed argument counts as one and the same, since it is always
    /// `int`.
    open: Vec<(Symbol, Vec<Option<usize>>, usize)>,
    named: Variables,
    /// The type in the cell `r`.
    weak: usize,
    /// Each variable's type, and for a polymorphic one the nodes that it shares with its context.
    scope: Vec<(Symbol, usize, Option<HashSet<usize>>)>,
}

impl<'s> Oracle<'s> {
    fn new(
        arena: &'s Arena,
        source: &str,
        mut graph: Graph,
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
                weak: graph.fresh(),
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
                .zip(args.iter().copied())
                .collect(),
        );
        self.open.push((name, key, result));
        for [left, right] in definition.constraints {
            let left = self.ty(left, &mut own)?;
            let right = self.ty(right, &mut own)?;
            self.graph.unify(left, right)?;
        }
        let body = match definition.manifest {
            Some(manifest) => self.ty(manifest, &mut own)?,
            None => self.graph.term(&self.arena.text(name), &args),
        };
        self.open.pop();
        self.graph.unify(result, body).map(|()| result)
    }

    fn annotation(&mut self, node: usize, ty: &TypeExpr) -> Option<usize> {
        let mut named = std::mem::take(&mut self.named);
        let stated = self.ty(ty, &mut named)?;
        self.named = named;
        self.graph.unify(node, stated).map(|()| node)
    }

    /// Each definition must have an instance, which its arguments determine.
    fn define(&mut self, group: &'s [TypeDefinition<'s>]) -> Option<()> {
        self.definitions
            .extend(group.iter().map(|each| (each.path.last().kind, each)));
        for definition in group {
            let args: Vec<usize> = definition
                .params
                .iter()
                .map(|_| self.graph.fresh())
                .collect();
            let instance = self.apply(definition.path.last().kind, args.clone())?;
            let bound = self.graph.within(args);
            let is_free = |node: &usize| {
                matches!(self.graph.0[*node], Node::Variable) && !bound.contains(node)
            };
            if self.graph.within([instance]).iter().any(is_free) {
                return None;
            }
        }
        Some(())
    }

    /// The types that no `let` here may generalise.
    fn context(&self) -> HashSet<usize> {
        let variables = self
            .scope
            .iter()
            .flat_map(|bound| bound.2.clone().unwrap_or(HashSet::from([bound.1])));
        variables
            .chain(self.named.values().copied())
            .chain([self.weak])
            .collect()
    }

    /// The nodes of an abstract type that are in these types.
    fn occurrences(&self, name: Symbol, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let text = self.arena.text(name);
        let is_it =
            |&node: &usize| matches!(&self.graph.0[node], Node::Term(own, _) if *own == text);
        self.graph.within(roots).into_iter().filter(is_it).collect()
    }

    fn primitive(&mut self, name: &str) -> usize {
        let any = self.graph.fresh();
        let int = self.graph.term("int", &[]);
        let (param, result) = match name {
            "r" => return self.graph.term("cell", &[self.weak]),
            "same" => (any, self.graph.term("->", &[any, int])),
            "any" => (int, any),
            "get" => (self.graph.term("cell", &[any]), any),
            _ => panic!("the oracle does not know `{name}`"),
        };
        self.graph.term("->", &[param, result])
    }

    fn under(
        &mut self,
        name: Symbol,
        ty: usize,
        fixed: Option<HashSet<usize>>,
        body: &Expr<'s>,
    ) -> Option<usize> {
        self.scope.push((name, ty, fixed));
        let result = self.expr(body);
        self.scope.pop();
        result
    }

    fn expr(&mut self, expr: &Expr<'s>) -> Option<usize> {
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
                        let fixed = self.graph.within(fixed);
                        self.graph.copy(ty, &fixed, &mut HashMap::new())
                    }
                    None => self.primitive(&self.arena.text(path.last().kind)),
                },
            ),
            E::Fun(param, body) => {
                let name = match param.pattern.kind {
                    P::Annotated(inner, ty) => self.annotation(fresh, ty).map(|_| inner.kind)?,
                    plain => plain,
                };
                let name = if let P::Var(name) = name {
                    name.kind
                } else {
                    self.arena.intern("_")
                };
                self.under(name, fresh, None, body)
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
                self.under(name.kind, ty, Some(self.context()), body)
            }
            E::LetType(group, body) => {
                self.define(group.definitions)?;
                let result = self.expr(body)?;
                let abstracts = group
                    .definitions
                    .iter()
                    .filter(|each| each.manifest.is_none());
                let mut found = abstracts.map(|each| {
                    self.occurrences(
                        each.path.last().kind,
                        self.context().into_iter().chain([result]),
                    )
                });
                found.all(|nodes| nodes.is_empty()).then_some(result)
            }
            E::LetModule(module, _, body) => {
                let name = self
                    .arena
                    .intern(&self.arena.text(module.kind).replace('M', "l"));
                let result = self.expr(body)?;
                self.occurrences(name, self.context().into_iter().chain([result]))
                    .is_empty()
                    .then_some(result)
            }
            E::NewType(name, body) => {
                let result = self.expr(body)?;
                self.occurrences(name.kind, self.context())
                    .is_empty()
                    .then_some(())?;
                for node in self.occurrences(name.kind, [result]) {
                    self.graph.0[node] = Node::Link(fresh);
                }
                Some(result)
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

/// The types of `f` and of what is in the cell.
pub struct Solution {
    graph: Graph,
    function: usize,
    weak: usize,
}

pub fn infer(source: &str, rectypes: bool) -> Option<Solution> {
    let arena = Arena::new();
    let (mut oracle, items) = Oracle::new(&arena, source, Graph::default());
    let mut values = Vec::new();
    // The abstract types that come after the weak variable.
    let mut later = Vec::new();
    for item in items {
        match item.kind {
            ItemKind::Type(group) => {
                oracle.define(group.definitions)?;
                let abstracts = group
                    .definitions
                    .iter()
                    .filter(|each| each.manifest.is_none() && !values.is_empty());
                later.extend(abstracts.map(|each| each.path.last().kind));
            }
            ItemKind::Let(group) => values.push(&group.bindings[0].value),
            _ => {}
        }
    }
    let function = oracle.expr(values[1])?;
    if later
        .into_iter()
        .any(|name| !oracle.occurrences(name, [oracle.weak]).is_empty())
    {
        return None;
    }
    let Oracle { graph, weak, .. } = oracle;
    let is_cyclic =
        |node: usize| graph.find(node) == node && graph.below(&[node], false).contains(&node);
    (rectypes || !(0..graph.0.len()).any(is_cyclic)).then_some(Solution {
        graph,
        function,
        weak,
    })
}

impl Solution {
    /// Whether the values of the signature have these types, under the definitions of the source.
    pub fn is_printed_as(&self, source: &str, signature: &str) -> bool {
        let arena = Arena::new();
        let (mut oracle, _) = Oracle::new(&arena, source, self.graph.clone());
        let int = oracle.graph.term("int", &[]);
        let expected = [
            ("r", oracle.graph.term("cell", &[self.weak])),
            ("f", self.function),
            ("later", oracle.graph.term("->", &[int, self.weak])),
        ];
        let weak = self.graph.within([self.weak]);
        let signature = signature.replace("'_", "'weak_").replace("_..", "..");
        let items = arena.parse_signature(signature.as_bytes()).items;
        expected.into_iter().all(|(name, node)| {
            let written = items.iter().find_map(|item| match item.kind {
                ItemKind::Value(value) if arena.text(value.name.kind) == name => Some(value.ty),
                _ => None,
            });
            let mut variables = HashMap::new();
            let mut pairs = HashSet::new();
            let printed = written.and_then(|written| oracle.ty(written, &mut variables));
            let graph = &oracle.graph;
            let is_marked_right =
                |pairs: &HashSet<(usize, usize)>, (&name, &variable): (&Symbol, &usize)| {
                    let mut own = pairs.iter().filter(|&&(own, other)| {
                        other == graph.find(variable) && matches!(graph.0[own], Node::Variable)
                    });
                    own.all(|(own, _)| weak.contains(own) == arena.text(name).starts_with("weak_"))
                };
            printed.is_some_and(|printed| graph.same(node, printed, &mut pairs))
                && variables.iter().all(|each| is_marked_right(&pairs, each))
        })
    }
}
