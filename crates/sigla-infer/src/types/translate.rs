//! From a type expression to a template. Each variable, wildcard and pattern variable becomes a
//! parameter.

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Sort, Type, deep};
use sigla_resolve::{BindingId, Namespace};
use sigla_syntax::ast::{Ident, Label, Path, TypeDefinition, TypeExpr, TypeKind as T};
use sigla_syntax::{Span, Symbol};
use smallvec::SmallVec;

use super::Definer;
use super::written::Written;
use crate::diagnostic::Code;
use crate::errors::worded::counted;
use crate::store::{CauseId, Entity, Link, Role, Store};

/// The forms of type that differ between ML and MLF.
pub(crate) trait Grammar {
    /// A type in a place where ML allows quantifiers in front.
    fn polytype(&self, translator: &mut Translator, ty: &TypeExpr) -> Polytype;

    /// A quantified type anywhere else.
    fn quantified(&self, translator: &mut Translator, ty: &TypeExpr) -> Type;

    /// What it calls the polymorphic variants, classes and packed modules, if it does not cover them.
    fn refuses_rows(&self) -> Option<&'static str>;

    fn object(
        &self,
        translator: &mut Translator,
        methods: &[(Option<Ident>, TypeExpr)],
        is_open: bool,
        span: Span,
    ) -> Type;
}

pub(crate) struct Variable {
    /// None for a wildcard, a row, a variable of a pattern, or a universal one.
    pub name: Option<Symbol>,
    pub ty: Type,
    pub span: Span,
}

/// A quantified variable.
#[derive(Clone, Copy)]
pub(crate) struct Universal {
    pub name: Ident,
    /// For `type a.`, the binding of `a`. A `'a.` has none.
    pub binding: Option<BindingId>,
    pub ty: Type,
}

/// A type and its own quantifiers.
#[derive(Clone)]
pub(crate) struct Polytype {
    pub body: Type,
    pub universals: Vec<Universal>,
}

impl Polytype {
    pub fn plain(body: Type) -> Self {
        Polytype {
            body,
            universals: Vec::new(),
        }
    }

    /// Every type in it, for [`Translator::solve`].
    pub fn roots(&mut self) -> impl Iterator<Item = &mut Type> {
        std::iter::once(&mut self.body).chain(
            self.universals
                .iter_mut()
                .map(|universal| &mut universal.ty),
        )
    }

    /// The variables that it quantifies. One that names an open type quantifies its row.
    pub fn quantified(&self, store: &Store) -> Vec<Type> {
        let variable = |each: &Universal| store.open_tail(each.ty).unwrap_or(each.ty);
        self.universals.iter().map(variable).collect()
    }
}

/// What `as`, a `constraint` or the pattern of a constrained type requires.
pub(crate) struct Equation {
    pub left: Type,
    pub right: Type,
    pub span: Span,
}

pub(crate) struct Translator<'t> {
    pub definer: &'t Definer<'t>,
    pub store: &'t Store<'t>,
    /// By parameter index.
    pub variables: Vec<Variable>,
    named: HashMap<Symbol, Type>,
    abstracts: HashMap<BindingId, Type>,
    /// Every name given to a variable or a row, in order. Solving updates their types.
    pub written: Vec<Written>,
    pub equations: Vec<Equation>,
    /// Whether some constructors may still lack their definitions.
    pub is_in_group: bool,
    /// Why some part of it is a hole.
    pub failure: Option<CauseId>,
}

impl<'t> Translator<'t> {
    pub fn new(definer: &'t Definer<'t>) -> Self {
        Translator {
            definer,
            store: definer.store,
            variables: Vec::new(),
            named: HashMap::new(),
            abstracts: HashMap::new(),
            written: Vec::new(),
            equations: Vec::new(),
            is_in_group: false,
            failure: None,
        }
    }

    pub fn fresh(&mut self, sort: Sort, span: Span) -> Type {
        let ty = self.store.types.sorted_param(self.variables.len(), sort);
        self.variables.push(Variable {
            name: None,
            ty,
            span,
        });
        ty
    }

    pub fn variable(&mut self, name: Ident) -> Type {
        *self.named.entry(name.kind).or_insert_with(|| {
            let ty = self.store.types.param(self.variables.len());
            self.variables.push(Variable {
                name: Some(name.kind),
                ty,
                span: name.span,
            });
            self.written.push(Written {
                name: name.kind,
                ty,
            });
            ty
        })
    }

    pub fn fail(&mut self, cause: CauseId) {
        self.failure.get_or_insert(cause);
    }

    /// Stands for a type that has an error.
    pub fn hole(&mut self, cause: CauseId, span: Span) -> Type {
        self.fail(cause);
        self.fresh(Sort::TYPE, span)
    }

    pub(super) fn refuse(&mut self, code: Code, span: Span, message: impl Into<String>) -> Type {
        self.hole(self.definer.report.error(code, span, message), span)
    }

    pub fn unsupported(&mut self, span: Span, what: &str) -> Type {
        self.hole(self.definer.report.unsupported(span, what), span)
    }

    /// A type that may start with quantifiers.
    pub fn polytype(&mut self, ty: &TypeExpr) -> Polytype {
        self.definer.grammar.polytype(self, ty)
    }

    /// The quantified variable that `name` introduces, as `ty`.
    pub fn universal(&self, name: &Ident, ty: Type) -> Universal {
        Universal {
            name: *name,
            binding: self.definer.names.resolution.defined(name),
            ty,
        }
    }

    /// Runs `translate` with some quantified variables in scope.
    pub fn under<R>(
        &mut self,
        universals: &[Universal],
        translate: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let had_hole = self.failure.is_some();
        let mut hidden = Vec::new();
        for &Universal { name, binding, ty } in universals {
            self.written.push(Written {
                name: name.kind,
                ty,
            });
            match binding {
                Some(binding) => {
                    self.abstracts.insert(binding, ty);
                }
                None => hidden.push((name.kind, self.named.insert(name.kind, ty))),
            }
        }
        let result = translate(self);
        if !universals.is_empty() && !had_hole && self.failure.is_some() {
            // The hole is outside the quantifiers, and could not mention them.
            self.definer.report.distrust();
        }
        for (name, old) in hidden.into_iter().rev() {
            match old {
                Some(old) => self.named.insert(name, old),
                None => self.named.remove(&name),
            };
        }
        result
    }

    /// Adds the `constraint` clauses of a definition.
    pub fn constrain(&mut self, constraints: &[[TypeExpr; 2]]) {
        for [left, right] in constraints {
            let equation = Equation {
                left: self.ty(left),
                right: self.ty(right),
                span: left.span.to(right.span),
            };
            self.equations.push(equation);
        }
    }

    /// Requires `args` to match the patterns of a constructor, if it has any.
    pub fn inherit_constraints(&mut self, ctor: Ctor, args: &[Type], span: Span) {
        let types = &self.store.types;
        let Some((patterns, sorts)) = types.patterns(ctor) else {
            return;
        };
        let variables: Vec<Type> = sorts.iter().map(|&sort| self.fresh(sort, span)).collect();
        for (&left, &pattern) in args.iter().zip(patterns) {
            let right = types.substitute(pattern, &variables);
            self.equations.push(Equation { left, right, span });
        }
    }

    /// The body of another abbreviation at these arguments, with its own variables. What is wrong
    /// with it is reported where it is defined.
    pub fn body_of(&mut self, definition: &TypeDefinition, args: &[Type]) -> Type {
        let params = definition.params.iter().zip(args);
        let own = params
            .filter_map(|(param, &arg)| Some((param.name?.kind, arg)))
            .collect();
        let outer = std::mem::replace(&mut self.named, own);
        let (written, failure) = (self.written.len(), self.failure);
        let body = self.definer.report.rereading(|| {
            self.constrain(definition.constraints);
            match definition.manifest {
                Some(manifest) => self.ty(manifest),
                None => self.fresh(Sort::TYPE, definition.span),
            }
        });
        self.named = outer;
        self.written.truncate(written);
        self.failure = failure;
        body
    }

    pub fn ty(&mut self, ty: &TypeExpr) -> Type {
        let span = ty.span;
        deep(|| match ty.kind {
            T::Any => self.fresh(Sort::TYPE, span),
            T::Var(name) => self.variable(name),
            T::Arrow(label, [param, result]) => {
                let param = self.ty(param);
                let result = self.ty(result);
                self.arrow(label, param, result)
            }
            T::Tuple(parts) => self.tuple(parts),
            T::Apply(path, args) => self.application(path, args, span),
            T::Object(methods, is_open) => {
                self.definer.grammar.object(self, methods, is_open, span)
            }
            T::Forall(..) | T::ForallAbstract(..) => self.definer.grammar.quantified(self, ty),
            T::Alias(inner, name) => {
                let variable = self.variable(name);
                let inner = self.ty(inner);
                if let Some(tail) = self.store.open_tail(inner) {
                    self.written.push(Written {
                        name: name.kind,
                        ty: tail,
                    });
                }
                self.equations.push(Equation {
                    left: variable,
                    right: inner,
                    span,
                });
                inner
            }
            T::Class(..) | T::Variant(_) | T::Package(_)
                if let Some(what) = self.definer.grammar.refuses_rows() =>
            {
                self.unsupported(span, what)
            }
            T::Class(path, args) => self.open_class(path, args, span),
            T::Variant(variant) => self.variant(variant, span),
            T::Package(signature) => self.package(signature),
            _ => self.hole(self.definer.report.extension(span), span),
        })
    }

    /// `param` is as written: for an optional parameter, without its `option`.
    pub(super) fn arrow(&self, label: Label, param: Type, result: Type) -> Type {
        let store = self.store;
        let param = if let Label::Optional(_) = label {
            store.apply(store.predefined.option, &[param])
        } else {
            param
        };
        store.apply(store.arrow(label), &[param, result])
    }

    fn all(&mut self, types: &[TypeExpr]) -> SmallVec<[Type; 4]> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    /// A single part stands for itself.
    pub fn tuple(&mut self, parts: &[TypeExpr]) -> Type {
        match self.all(parts)[..] {
            [only] => only,
            ref parts => self.store.apply(self.store.tuple(parts.len()), parts),
        }
    }

    pub(super) fn application(&mut self, path: &Path, written: &[TypeExpr], span: Span) -> Type {
        let store = self.store;
        let names = self.definer.names;
        let mut args = self.all(written);
        if !self.abstracts.is_empty()
            && let Some(&universal) = names
                .resolution
                .meaning(path.name())
                .and_then(|id| self.abstracts.get(&id))
        {
            return if args.is_empty() {
                universal
            } else {
                self.wrong_arity(path, 0, args.len(), span)
            };
        }
        let ctor = match names.find(Namespace::Type, path) {
            Ok(Entity::Type(ctor)) => ctor,
            Ok(_) => return self.hole(names.unbound(Namespace::Type, path), span),
            Err(cause) => return self.hole(cause, span),
        };
        let arity = store.types.written_arity(ctor);
        if let [
            TypeExpr {
                kind: T::Any, span, ..
            },
        ] = *written
        {
            args.extend((1..arity).map(|_| self.fresh(Sort::TYPE, span)));
        }
        if args.len() != arity {
            return self.wrong_arity(path, arity, args.len(), span);
        }
        if store
            .decl(ctor)
            .is_some_and(|decl| decl.link == Link::Unfinished)
        {
            return self.unfinished_class(ctor, args, span);
        }
        let ty = self.mention(ctor, &args, span);
        let substituted = store
            .decl(ctor)
            .is_some_and(|decl| decl.role == Role::Substitution);
        if substituted {
            store.types.expand(ty).unwrap_or(ty)
        } else {
            ty
        }
    }

    pub(super) fn wrong_arity(
        &mut self,
        path: &Path,
        arity: usize,
        given: usize,
        span: Span,
    ) -> Type {
        let name = self.definer.names.text(path);
        let takes = counted(arity, "argument");
        self.refuse(
            Code::Arity,
            span,
            format!("the type `{name}` takes {takes}, but is given {given}"),
        )
    }

    pub fn object(
        &mut self,
        written: &[(Option<Ident>, TypeExpr)],
        is_open: bool,
        span: Span,
    ) -> Type {
        let (store, rows) = (self.store, self.store.predefined.rows);
        let mut methods = Vec::new();
        for (label, ty) in written {
            match (label, ty.kind) {
                (Some(label), _) => methods.push((store.method_label(label.kind), self.method(ty))),
                (None, _) => match (store.methods(self.ty(ty)), self.failure) {
                    (Some(inherited), _) if inherited.tail == store.empty_row() => {
                        methods.extend(inherited.known)
                    }
                    (_, Some(cause)) => return self.hole(cause, span),
                    _ => {
                        return self.refuse(
                            Code::Misplaced,
                            ty.span,
                            "only a closed object type can be inherited",
                        );
                    }
                },
            }
        }
        methods.sort_by_key(|&(label, _)| label);
        let mut distinct: Vec<(u32, Type)> = Vec::new();
        for (label, ty) in methods {
            match distinct.last() {
                Some(&(last, first)) if last == label => {
                    let [left, right] = [first, ty]
                        .map(|method| store.object_type(vec![(label, method)], store.empty_row()));
                    self.equations.push(Equation { left, right, span });
                }
                _ => distinct.push((label, ty)),
            }
        }
        let tail = if is_open {
            self.fresh(rows.sort(), span)
        } else {
            store.empty_row()
        };
        store.object_type(distinct, tail)
    }
}
