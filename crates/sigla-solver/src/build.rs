//! From finished types to nodes: instantiation and expansion.

use std::rc::Rc;

use hashbrown::HashMap;
use sigla_abbrev::{Class as Kind, Ctor, Level, Shape, Sort, Type, Types, deep};
use sigla_constraint::{Cause, Failure, Node};

use crate::graph::{Class, Nodes, State, Term, Unifier, nodes};
use crate::naming::Naming;

/// Up to this tree size, copying a template as a tree costs less than remembering its shared parts.
const SMALL: u32 = 32;

/// One copy of a template.
pub(crate) struct Copy<'c> {
    types: &'c Types,
    args: &'c mut [Option<Node>],
    level: Level,
    /// Whether equal terms are shared with the other expansions of this equation.
    share: bool,
    /// The large parts that are copied already. Most templates have none.
    done: Option<HashMap<Type, Node>>,
    ill_formed: bool,
}

impl Unifier {
    #[inline]
    pub(crate) fn new_variable(&mut self, sort: Sort, level: Level) -> Node {
        self.push(Term::Variable(sort), State::Free(level))
    }

    /// A node for a well-formed term. A degenerate one links to the argument that it stands for.
    #[inline]
    pub(crate) fn new_term(&mut self, ctor: Ctor, args: &[Node], level: Level) -> Node {
        let term = self.store(ctor, args);
        match self.types.class(ctor) {
            Kind::Degenerate(index) => self.push(term, State::Link(args[index])),
            _ => self.push_class(term, level),
        }
    }

    #[inline]
    fn new_finished(&mut self, types: &Types, ctor: Ctor, ty: Type, level: Level) -> Node {
        match types.class(ctor) {
            Kind::Degenerate(index) => {
                let target = deep(|| self.shared_finished(types, types.args(ty)[index], level));
                self.push(Term::Finished(ctor, ty), State::Link(target))
            }
            // It holds no variable, so it is as old as its constructors allow, and no older even
            // if what it is part of has just met an old type: its own equation checks the scope.
            _ => {
                let level = self.generations.level.min(types.type_scope(ty));
                self.push_class(Term::Finished(ctor, ty), level)
            }
        }
    }

    fn shared_finished(&mut self, types: &Types, ty: Type, level: Level) -> Node {
        let Shape::Apply(ctor, args) = types.shape(ty) else {
            return self.new_variable(types.sort(ty), level);
        };
        if args.is_empty() && types.class(ctor) == Kind::Primitive {
            return self.new_finished(types, ctor, ty, level);
        }
        if let Some(&node) = self.shared_finished.get(&ty) {
            return node;
        }
        let node = self.new_finished(types, ctor, ty, level);
        self.shared_finished.insert(ty, node);
        node
    }

    /// The arguments of a term. Those of a finished term are made on demand.
    #[inline]
    pub(crate) fn args(&mut self, term: Term, level: Level) -> Nodes {
        let Term::Finished(_, ty) = term else {
            return nodes(self.open_args(term));
        };
        let types = Rc::clone(&self.types);
        types
            .args(ty)
            .iter()
            .map(|&arg| self.shared_finished(&types, arg, level))
            .collect()
    }

    #[inline]
    /// A finished type as a term with new nodes for its arguments. They are tied to no class, which
    /// will not do if classes give names or rely on equations.
    pub(crate) fn opened(&mut self, ctor: Ctor, ty: Type) -> Option<Term> {
        if self.options.naming != Naming::Written || self.local.has_equations() {
            return None;
        }
        let types = Rc::clone(&self.types);
        let mut nodes = Nodes::new();
        for &arg in types.args(ty) {
            let Shape::Apply(inner, _) = types.shape(arg) else {
                return None;
            };
            nodes.push(self.new_finished(&types, inner, arg, self.generations.level));
        }
        self.forget_sharing();
        Some(self.store(ctor, &nodes))
    }

    /// One of them.
    pub(crate) fn arg(&mut self, term: Term, index: usize, level: Level) -> Option<Node> {
        let Term::Finished(_, ty) = term else {
            return self.open_args(term).get(index).copied();
        };
        let types = Rc::clone(&self.types);
        Some(self.shared_finished(&types, *types.args(ty).get(index)?, level))
    }

    pub(crate) fn instantiate_template(
        &mut self,
        template: Type,
        args: &mut [Option<Node>],
    ) -> Result<Node, Failure> {
        self.instantiate_at(template, args, self.generations.level)
    }

    pub(crate) fn instantiate_at(
        &mut self,
        template: Type,
        args: &mut [Option<Node>],
        level: Level,
    ) -> Result<Node, Failure> {
        let node = self.copy_template(template, args, level);
        self.forget_sharing();
        node
    }

    /// The same in the middle of an equation, whose expansions must stay shared.
    #[inline(always)]
    pub(crate) fn copy_template(
        &mut self,
        template: Type,
        args: &mut [Option<Node>],
        level: Level,
    ) -> Result<Node, Failure> {
        let types = Rc::clone(&self.types);
        if args.len() < types.params_needed(template) {
            return Err(Cause::Misuse.into());
        }
        let mut copy = Copy {
            types: &types,
            args,
            level,
            share: false,
            done: None,
            ill_formed: false,
        };
        let node = self.copy(&mut copy, template);
        if copy.ill_formed {
            Err(Cause::Misuse.into())
        } else {
            self.check_size().map(|()| node)
        }
    }

    fn copy(&mut self, copy: &mut Copy, ty: Type) -> Node {
        let types = copy.types;
        let (ctor, args) = match types.shape(ty) {
            Shape::Apply(ctor, args) => (ctor, args),
            Shape::Param(index) => match copy.args[index] {
                Some(node) => return self.existing(copy, node, ty),
                None => {
                    return *copy.args[index].insert(self.new_variable(types.sort(ty), copy.level));
                }
            },
            Shape::Var(id) => {
                let node = self.existing(copy, Node::from_index(id), ty);
                return self.weak_instance(node);
            }
        };
        if types.params_needed(ty) == 0 && !types.has_vars(ty) {
            return match copy.share {
                true => self.shared_finished(types, ty, copy.level),
                false => self.new_finished(types, ctor, ty, copy.level),
            };
        }
        if types.tree_size(ty) <= SMALL {
            return self.copy_term(copy, ctor, args);
        }
        if let Some(&node) = copy.done.get_or_insert_default().get(&ty) {
            return node;
        }
        let node = deep(|| self.copy_term(copy, ctor, args));
        copy.done.get_or_insert_default().insert(ty, node);
        node
    }

    #[inline]
    fn existing(&mut self, copy: &mut Copy, node: Node, ty: Type) -> Node {
        let sort = copy.types.sort(ty);
        if node.index() < self.len() && self.sort_of(node) == sort {
            return node;
        }
        copy.ill_formed = true;
        self.new_variable(sort, copy.level)
    }

    fn copy_term(&mut self, copy: &mut Copy, ctor: Ctor, args: &[Type]) -> Node {
        if let (&[first, second], false) = (args, copy.share) {
            let nodes = [self.copy(copy, first), self.copy(copy, second)];
            return self.new_term(ctor, &nodes, copy.level);
        }
        let mut nodes = Nodes::new();
        let is_knot = copy.share && copy.types.is_recursive(ctor);
        for &arg in args {
            let node = self.copy(copy, arg);
            // Constants are not usually shared, but each turn of a recursion must have the same
            // arguments.
            let is_constant =
                is_knot && matches!(self.term(node), Term::Finished(_, ty) if ty == arg);
            nodes.push(if is_constant {
                *self.shared_finished.entry(arg).or_insert(node)
            } else {
                node
            });
        }
        if !copy.share {
            return self.new_term(ctor, &nodes, copy.level);
        }
        // A recursive helper's written arguments are rebuilt at every turn, so they must not tell
        // its turns apart.
        let printed = if copy.types.is_helper(ctor) && copy.types.is_recursive(ctor) {
            copy.types.written_arity(ctor)
        } else {
            0
        };
        let key = (ctor, Nodes::from_slice(&nodes[printed..]));
        if let Some(&node) = self.shared.get(&key) {
            return node;
        }
        let node = self.new_term(ctor, &nodes, copy.level);
        self.shared.insert(key, node);
        node
    }

    /// The body of the abbreviation at the top of `term`, at `level`. With `whole`, its top node
    /// may be shared too.
    pub(crate) fn body_of(&mut self, term: Term, level: Level, whole: bool) -> Option<Node> {
        let types = Rc::clone(&self.types);
        let body = types.reduced_body(term.ctor()?)?;
        self.stats.expansions += 1;
        let mut args: smallvec::SmallVec<[_; 4]> =
            self.args(term, level).into_iter().map(Some).collect();
        let mut copy = Copy {
            types: &types,
            args: &mut args,
            level,
            share: true,
            done: None,
            ill_formed: false,
        };
        Some(match types.shape(body) {
            Shape::Apply(ctor, _)
                if !whole && types.params_needed(body) == 0 && !types.has_vars(body) =>
            {
                self.new_finished(&types, ctor, body, level)
            }
            Shape::Apply(ctor, args) if !whole => {
                let nodes: Nodes = args.iter().map(|&arg| self.copy(&mut copy, arg)).collect();
                self.new_term(ctor, &nodes, level)
            }
            _ => self.copy(&mut copy, body),
        })
    }

    /// Expands the term of lowest rank in a class by one step. The new nodes belong to the level of
    /// the class.
    pub(crate) fn expand(&mut self, node: Node, class: Class) -> Option<Class> {
        let root = self.body_of(self.term(class.root), class.level, false)?;
        let expanded = Class {
            root,
            view: self.extend_view(class.view, class.root),
            ..class
        };
        self.union(root, node, State::Class(class), State::Class(expanded));
        if self.local.has_equations() {
            self.share_reliance(root, node);
        }
        self.record("Expand", &[node]);
        Some(expanded)
    }

    /// The primitive term of a class, expanding as far as needed.
    pub(crate) fn primitive(&mut self, node: Node) -> Option<(Term, Level)> {
        let (node, State::Class(mut class)) = self.find(node) else {
            return None;
        };
        // Only an equation confirms a tentative term.
        while !self.shows_arguments(self.term(class.root).ctor()?)
            && let Some(expanded) = self.expand(node, class)
        {
            class = expanded;
        }
        Some((self.term(class.root), class.level))
    }
}
