//! What the names of a `let rec`, and an object's methods, are known to be before their definitions
//! are checked.

use sigla_abbrev::deep;
use sigla_constraint::{Co, Ty};
use sigla_resolve::{Namespace, Origin};
use sigla_syntax::ast::{Expr, ExprKind as E, Label, Path, TypeExpr, TypeKind as T};

use crate::rules::Rules;
use crate::store::Entity;

impl<'a, 's> Rules<'a, 's> {
    /// The shape that the syntax of a definition gives its type, for its recursive uses to rely on:
    /// their labels, and the constructors and fields that they choose.
    ///
    /// Unless `is_shared`, the uses are all inside it, where its first parameters are known anyway.
    pub(in crate::rules) fn outline(
        &'a self,
        value: &Expr,
        ty: Ty<'a>,
        is_shared: bool,
    ) -> Co<'a, ()> {
        let mut rest = value;
        let mut has_label = false;
        while let E::Fun(param, body) = rest.kind {
            has_label |= param.label != Label::None;
            rest = body;
        }
        let after_parameters = match rest.kind {
            E::Function([first, ..]) => &first.body,
            _ => rest,
        };
        if is_shared || says_more(after_parameters, has_label) {
            self.value_outline(value, ty, false)
        } else {
            self.c.pure(())
        }
    }

    /// With `is_wanted`, even a plain tuple is outlined.
    fn value_outline(&'a self, value: &Expr, ty: Ty<'a>, is_wanted: bool) -> Co<'a, ()> {
        let c = self.c;
        let function = |label: Label, body: &Expr| {
            let result = c.fresh();
            let is_wanted = is_wanted || label != Label::None;
            c.equal(ty, self.outline_arrow(label, result))
                .then(self.value_outline(body, result, is_wanted))
        };
        deep(|| match first_result(value).kind {
            E::Fun(param, body) => function(param.label, body),
            E::Function([first, ..]) => function(Label::None, &first.body),
            E::Annotated(inner, written) => c
                .equal(ty, self.type_outline(written))
                .then(self.value_outline(inner, ty, is_wanted)),
            E::Tuple(parts) if says_more(value, is_wanted) => {
                let types = self.fresh_list(parts.len());
                let each = parts.iter().zip(types);
                c.equal(ty, c.apply(self.store.tuple(parts.len()), types))
                    .also(c.all(each.map(|(part, &ty)| self.value_outline(part, ty, true))))
            }
            _ => c.pure(()),
        })
    }

    fn outline_arrow(&self, label: Label, result: Ty<'a>) -> Ty<'a> {
        let mut param = self.c.fresh();
        if let Label::Optional(_) = label {
            param = self.c.apply(self.store.predefined.option, &[param]);
        }
        self.arrow(label, param, result)
    }

    fn type_outline(&self, written: &TypeExpr) -> Ty<'a> {
        let c = self.c;
        let all = |parts: &[TypeExpr]| c.slice(parts.iter().map(|part| self.type_outline(part)));
        deep(|| match written.kind {
            T::Arrow(label, [_, result]) => self.outline_arrow(label, self.type_outline(result)),
            T::Tuple(parts) => c.apply(self.store.tuple(parts.len()), all(parts)),
            T::Apply(path, args)
                if let Some(Entity::Type(ctor)) = self.outer_type(path)
                    && self.store.types.arity(ctor) == args.len() =>
            {
                c.apply(ctor, all(args))
            }
            _ => c.fresh(),
        })
    }

    /// The type that a path names, unless the function itself has yet to introduce its first name.
    fn outer_type(&self, path: &Path) -> Option<Entity> {
        let Some(Path::Name(first)) =
            std::iter::successors(Some(path), |path| path.qualifier()).last()
        else {
            return None;
        };
        let id = self.names.resolution.meaning(first)?;
        if self
            .names
            .resolution
            .binding(id)
            .is_none_or(|binding| binding.origin() == Origin::Written)
        {
            self.names.entities.get(id)?;
        }
        self.names.peek(Namespace::Type, path)
    }
}

/// The part of an expression that gives its first branch its type.
fn first_result<'e>(mut value: &'e Expr<'e>) -> &'e Expr<'e> {
    loop {
        value = match value.kind {
            E::Let(_, inner) | E::Try(inner, _) | E::If(_, inner, _) | E::Sequence(_, inner) => {
                inner
            }
            E::Match(_, [first, ..]) => &first.body,
            _ => return value,
        };
    }
}

/// Whether the outline of a result can change a verdict. That of a plain tuple only tells a
/// function with labels where its parameters end.
fn says_more(value: &Expr, has_label: bool) -> bool {
    deep(|| match first_result(value).kind {
        E::Fun(..) | E::Function(_) | E::Annotated(..) => true,
        E::Tuple(parts) => has_label || parts.iter().any(|part| says_more(part, false)),
        _ => false,
    })
}
