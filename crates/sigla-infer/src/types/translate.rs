//! From a type expression to a template. Each variable, wildcard and pattern variable becomes a parameter.

use hashbrown::HashMap;
use sigla_abbrev::{Shape, Sort, Type, deep};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Ident, Label, Path, TypeExpr, TypeKind as T};
use sigla_syntax::{Span, Symbol};
use smallvec::SmallVec;

use crate::Code;
use crate::checker::Checker;
use crate::entities::{Entity, Role};

pub(crate) struct Variable {
    /// None for a wildcard, a row, a variable of a pattern, or a universal one.
    pub name: Option<Symbol>,
    pub ty: Type,
    pub span: Span,
}

/// A type and its own quantifiers, with the names that they were written under.
#[derive(Clone)]
pub(crate) struct Polytype {
    pub body: Type,
    pub universals: Vec<(Ident, Type)>,
}

pub(crate) struct Translator<'t, 's> {
    pub cx: &'t Checker<'s>,
    /// By parameter index.
    pub variables: Vec<Variable>,
    /// The flag tells `type a.` from `'a.`.
    named: HashMap<(Symbol, bool), Type>,
    /// What `as` and the patterns of constrained types require.
    pub equations: Vec<(Type, Type, Span)>,
    pub failed: bool,
}

impl<'t, 's> Translator<'t, 's> {
    pub fn new(cx: &'t Checker<'s>) -> Self {
        Translator { cx, variables: Vec::new(), named: HashMap::new(), equations: Vec::new(), failed: false }
    }

    pub fn fresh(&mut self, sort: Sort, span: Span) -> Type {
        let ty = self.cx.types.sorted_param(self.variables.len(), sort);
        self.variables.push(Variable { name: None, ty, span });
        ty
    }

    pub fn variable(&mut self, name: Ident) -> Type {
        self.named.get(&(name.kind, false)).copied().unwrap_or_else(|| {
            let ty = self.fresh(Sort::TYPE, name.span);
            self.variables.last_mut().into_iter().for_each(|variable| variable.name = Some(name.kind));
            *self.named.entry((name.kind, false)).or_insert(ty)
        })
    }

    /// Stands for a type that has an error.
    pub fn hole(&mut self, span: Span) -> Type {
        self.failed = true;
        self.fresh(Sort::TYPE, span)
    }

    fn refuse(&mut self, code: Code, span: Span, message: impl Into<String>) -> Type {
        self.cx.error(code, span, message);
        self.hole(span)
    }

    fn unsupported(&mut self, span: Span, what: &str) -> Type {
        self.cx.unsupported(span, what);
        self.hole(span)
    }

    /// A type that may start with quantifiers.
    pub fn polytype(&mut self, ty: &TypeExpr) -> Polytype {
        let (names, body, is_abstract): (Vec<Ident>, _, _) = match ty.kind {
            _ if self.cx.options.mlf => return Polytype { body: self.ty(ty), universals: Vec::new() },
            T::Forall(binders, body) if binders.iter().all(|binder| binder.1.is_none()) => {
                (binders.iter().map(|b| b.0).collect(), body, false)
            }
            T::ForallAbstract(names, body) => (names.to_vec(), body, true),
            _ => return Polytype { body: self.ty(ty), universals: Vec::new() },
        };
        let universals: Vec<_> = names.iter().map(|&name| (name, self.fresh(Sort::TYPE, name.span))).collect();
        let body = self.under(&universals, is_abstract, |this| this.ty(body));
        Polytype { body, universals }
    }

    fn under<R>(&mut self, binders: &[(Ident, Type)], is_abstract: bool, translate: impl FnOnce(&mut Self) -> R) -> R {
        let hidden: Vec<_> =
            binders.iter().map(|&(name, ty)| (name.kind, self.named.insert((name.kind, is_abstract), ty))).collect();
        let result = translate(self);
        for (name, old) in hidden.into_iter().rev() {
            self.named.remove(&(name, is_abstract));
            self.named.extend(old.map(|old| ((name, is_abstract), old)));
        }
        result
    }

    pub fn ty(&mut self, ty: &TypeExpr) -> Type {
        let (cx, span) = (self.cx, ty.span);
        deep(|| match ty.kind {
            T::Any => self.fresh(Sort::TYPE, span),
            T::Var(name) => self.variable(name),
            T::Arrow(label, [param, result]) => {
                let param = self.ty(param);
                let param =
                    if let Label::Optional(_) = label { cx.apply(cx.predefined.option, &[param]) } else { param };
                cx.apply(cx.arrow(label), &[param, self.ty(result)])
            }
            T::Tuple(parts) => self.tuple(parts),
            T::Apply(path, args) => self.application(path, args, span),
            T::Object(..) if cx.options.mlf => self.unsupported(span, "under --mlf, objects"),
            T::Forall(binders, body) if cx.options.mlf => {
                self.first_class(binders.iter().map(|binder| (binder.0, binder.1.as_ref())), false, body)
            }
            T::ForallAbstract(names, body) if cx.options.mlf => {
                self.first_class(names.iter().map(|&name| (name, None)), true, body)
            }
            T::Object(fields, open) => self.object(fields, open, span),
            T::Alias(inner, name) => {
                let (variable, inner) = (self.variable(name), self.ty(inner));
                self.equations.push((variable, inner, span));
                inner
            }
            T::Forall(..) | T::ForallAbstract(..) => {
                let diagnostic = cx.diagnostic(Code::Unexpected, span, "a quantifier is not allowed here");
                cx.report(diagnostic.note("only a `let` or a record field may have one, except under --mlf"));
                self.hole(span)
            }
            T::Class(..) => self.unsupported(span, "classes"),
            T::Variant(_) => self.unsupported(span, "polymorphic variants"),
            T::Package(_) => self.unsupported(span, "first-class modules"),
            _ => self.unsupported(span, "extension nodes"),
        })
    }

    /// A quantified type, in the normal form that the solver would give it, so that System F sees them as equal.
    fn first_class<'b>(
        &mut self,
        binders: impl Iterator<Item = (Ident, Option<&'b TypeExpr<'b>>)>,
        is_abstract: bool,
        body: &TypeExpr,
    ) -> Type {
        let (types, poly) = (&self.cx.types, self.cx.predefined.poly);
        let (mut named, mut bounds) = (Vec::new(), Vec::new());
        for (name, bound) in binders {
            bounds.push(bound.map(|bound| self.under(&named, is_abstract, |this| this.ty(bound))));
            named.push((name, poly.variable(types)));
        }
        let equations = self.equations.len();
        let inner = self.under(&named, is_abstract, |this| this.ty(body));
        if self.equations.len() > equations {
            return self.unsupported(body.span, "under --mlf, `as` and constrained types under a quantifier");
        }
        poly.normalise(
            types,
            named.iter().zip(bounds).rfold(inner, |body, (named, bound)| poly.forall(types, named.1, bound, body)),
        )
    }

    fn all(&mut self, types: &[TypeExpr]) -> SmallVec<[Type; 4]> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    /// A single part stands for itself.
    pub fn tuple(&mut self, parts: &[TypeExpr]) -> Type {
        match self.all(parts)[..] {
            [only] => only,
            ref parts => self.cx.apply(self.cx.tuple(parts.len()), parts),
        }
    }

    fn application(&mut self, path: &Path, written: &[TypeExpr], span: Span) -> Type {
        let (cx, mut args) = (self.cx, self.all(written));
        if let (Path::Name(name), []) = (path, written)
            && let Some(&universal) = self.named.get(&(name.kind, true))
        {
            return universal;
        }
        let Ok(Entity::Type(ctor)) = cx.find(Namespace::Type, path) else { return self.hole(span) };
        let arity = cx.types.written_arity(ctor);
        if let [TypeExpr { kind: T::Any, span, .. }] = *written {
            args.extend((1..arity).map(|_| self.fresh(Sort::TYPE, span)));
        }
        let Ok((ty, equations)) = cx.types.occurrence(ctor, &args, |sort| self.fresh(sort, span)) else {
            let plural = if arity == 1 { "" } else { "s" };
            let message = format!(
                "the type `{}` takes {arity} argument{plural}, but is given {}",
                cx.path_text(path),
                args.len()
            );
            return self.refuse(Code::Arity, span, message);
        };
        self.equations.extend(equations.into_iter().map(|(arg, pattern)| (pattern, arg, span)));
        let substituted = cx.decl(ctor).is_some_and(|decl| decl.role == Role::Substitution);
        if substituted { cx.types.expand(ty).unwrap_or(ty) } else { ty }
    }

    fn object(&mut self, written: &[(Option<Ident>, TypeExpr)], open: bool, span: Span) -> Type {
        let (cx, rows) = (self.cx, self.cx.predefined.rows);
        let mut methods = Vec::new();
        for (label, ty) in written {
            match (label, ty.kind) {
                (Some(_), T::Forall(..)) => return self.unsupported(ty.span, "polymorphic methods"),
                (Some(label), _) => methods.push((label.kind.index(), self.ty(ty))),
                (None, _) => {
                    let inherited = self.ty(ty);
                    match cx.methods(inherited) {
                        Some((inherited, tail)) if tail == cx.types.generic(rows.empty()) => methods.extend(inherited),
                        _ if self.failed => {}
                        _ => {
                            return self.refuse(Code::Misplaced, ty.span, "only a closed object type can be inherited");
                        }
                    }
                }
            }
        }
        methods.sort_by_key(|method| method.0);
        methods.dedup_by(|later, first| later.0 == first.0 && (self.equations.push((first.1, later.1, span)), true).1);
        let tail = if open { self.fresh(rows.sort(), span) } else { cx.types.generic(rows.empty()) };
        let row = rows.extend(&cx.types, methods, tail).filter(|row| row.1.len() > 1);
        cx.apply(cx.predefined.object, &[row.map_or(tail, |(ctor, args)| cx.apply(ctor, &args))])
    }
}

impl Checker<'_> {
    /// The methods of an object type, and the tail of its row.
    pub fn methods(&self, ty: Type) -> Option<(Vec<(u32, Type)>, Type)> {
        let Shape::Apply(written, _) = self.types.shape(ty) else { return None };
        if self.types.class(written) == sigla_abbrev::Class::Productive
            && self.types.head(written) != self.predefined.object
        {
            return None;
        }
        match self.types.shape(self.types.expand_head(ty)) {
            Shape::Apply(ctor, &[row]) if ctor == self.predefined.object => {
                Some(self.predefined.rows.fields(&self.types, row))
            }
            _ => None,
        }
    }
}
