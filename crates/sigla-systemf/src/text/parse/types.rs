//! Reading types, kinds and coercions.

use super::Parser;
use super::binders::Written;
use super::tokens::Token;
use crate::coercion::dismantle;
use crate::error::Outcome;
use crate::text::Version;
use crate::{Coercion, ErrorKind, Name, Sort, Ty, TyKind, Variance};

/// Steps that have been read, and may yet be dropped because of an error after them.
#[derive(Default)]
pub(super) struct Steps(Vec<Coercion>);

impl Steps {
    pub fn finish(mut self) -> Box<[Coercion]> {
        std::mem::take(&mut self.0).into()
    }
}

impl Drop for Steps {
    fn drop(&mut self) {
        dismantle(std::mem::take(&mut self.0));
    }
}

impl Parser<'_> {
    pub fn ty(&mut self) -> Outcome<Ty> {
        self.nested(|p| {
            if p.eat("forall") {
                return p.abstraction(TyKind::Forall, Self::ty);
            }
            if p.eat_later("fun") {
                return p.abstraction(TyKind::Lambda, |p| p.preceded("->", Self::ty));
            }
            if p.eat("exists") {
                return p.abstraction(TyKind::Exists, Self::ty);
            }
            if p.eat("given") {
                return p.equation();
            }
            if p.eat("functor") {
                let form = TyKind::Operator(Variance::Invariant);
                return p.abstraction(form, |p| p.preceded("->", Self::ty));
            }
            if p.version >= Version::Two
                && let Some(data) = p.data()?
            {
                return Ok(p.program.types.described(&data));
            }
            let first = p.applied_type()?;
            let param = match p.continued(first, "*", Self::applied_type)?[..] {
                [only] => only,
                ref components => p.program.types.tuple(components),
            };
            Ok(p.after("->", Self::ty)?
                .map_or(param, |result| p.program.types.arrow(param, result)))
        })
    }

    /// Binders, then a body. Each binder makes one type of this form.
    fn abstraction(
        &mut self,
        form: TyKind,
        body: impl FnOnce(&mut Self) -> Outcome<Ty>,
    ) -> Outcome<Ty> {
        let start = self.start;
        let (binders, mut ty) = self.under_type_binders(body)?;
        for Written {
            bound,
            kind,
            variance,
            ..
        } in binders.into_iter().rev()
        {
            let types = &mut self.program.types;
            let (form, range) = match (form, bound, variance) {
                (TyKind::Forall, _, None) if kind.is_some() => (TyKind::ForallOf, kind),
                (TyKind::Forall, _, None) => (form, bound),
                (TyKind::Operator(_), None, Some(variance)) => (
                    TyKind::Operator(variance),
                    kind.or_else(|| Some(types.sort(Sort::Type))),
                ),
                (_, None, None) => (form, kind.or_else(|| Some(types.sort(Sort::Type)))),
                _ => {
                    self.start = start;
                    let message = "only `forall` has bounds, and only `functor` has variances";
                    return self.refuse(ErrorKind::Syntax, message);
                }
            };
            ty = match range {
                Some(range) => types.make(form, &[ty, range]),
                None => types.make(form, &[ty]),
            };
        }
        Ok(ty)
    }

    /// A type, then selections and arguments.
    fn applied_type(&mut self) -> Outcome<Ty> {
        let mut ty = self.atomic_type()?;
        loop {
            if self.eat_later("::") {
                let label = self.label()?;
                ty = self.program.types.select(ty, label);
            } else if self.eat_later("[") {
                let args = self.list(",", "]", Self::ty)?;
                ty = self.program.types.apply(ty, &args);
            } else {
                return Ok(ty);
            }
        }
    }

    fn atomic_type(&mut self) -> Outcome<Ty> {
        match self.token {
            Token::TyVar(_) => self.variable(),
            Token::Shared(name) => self.shared(name),
            Token::Name(..) => {
                let con = self.con()?;
                let args = self.after("(", |p| p.list(",", ")", Self::ty))?;
                Ok(self.program.types.con(con, &args.unwrap_or_default()))
            }
            Token::Fixed("(") => self.between("(", ")", Self::ty),
            Token::Fixed("{") => self.preceded("{", Self::row),
            _ if self.version >= Version::Two => match self.later_type()? {
                Some(ty) => Ok(ty),
                None => self.module_form(),
            },
            _ => self.expected("a type"),
        }
    }

    fn row(&mut self) -> Outcome<Ty> {
        let row = if self.eat_later("..") {
            self.program.types.sort(Sort::Row)
        } else {
            let fields = self.list(";", "|", |p| Ok((p.label()?, p.preceded(":", Self::ty)?)))?;
            let tail = self.ty()?;
            self.program.types.row(fields, tail)
        };
        self.expect("}")?;
        Ok(row)
    }

    fn module_form(&mut self) -> Outcome<Ty> {
        let sort = if self.eat("type") {
            Sort::Type
        } else if self.eat("injective") {
            Sort::Injective
        } else if self.eat("open") {
            Sort::Open
        } else if self.eat("struct") {
            let components = self.components("=")?;
            return Ok(self.program.types.structure(components));
        } else if self.eat("sig") {
            return self.signature();
        } else if !self.eat("module") {
            return self.expected("a type");
        } else if self.eat("type") {
            Sort::Kind
        } else {
            let values = self.components(":")?;
            return Ok(self.program.types.module(values));
        };
        Ok(self.program.types.sort(sort))
    }

    /// A signature whose components do not mention each other need not name its variable.
    fn signature(&mut self) -> Outcome<Ty> {
        let start = self.start;
        let (binders, mut components) = self.under_type_binders(|p| p.components(":"))?;
        match binders[..] {
            [] => {
                for (_, kind) in &mut components {
                    *kind = self.program.types.shift(*kind, 1);
                }
                self.within_limit()?;
            }
            [
                Written {
                    bound: None,
                    kind: None,
                    variance: None,
                    ..
                },
            ] => {}
            _ => {
                self.start = start;
                return self.expected("one plain variable");
            }
        }
        let (labels, kinds) = self.program.types.sort_fields(components);
        Ok(self.program.types.make(TyKind::Signature(labels), &kinds))
    }

    /// `{ label : type; label : type }`, with this sign after each label.
    fn components(&mut self, sign: &str) -> Outcome<Vec<(Name, Ty)>> {
        self.expect("{")?;
        self.list(";", "}", |p| Ok((p.label()?, p.preceded(sign, Self::ty)?)))
    }

    /// `@[type]`
    pub fn stated_type(&mut self) -> Outcome<Ty> {
        self.between("@[", "]", Self::ty)
    }

    /// `{step; step}`
    pub fn coercions(&mut self) -> Outcome<Steps> {
        self.expect("{")?;
        let mut steps = Steps::default();
        self.nested(|p| p.list(";", "}", |p| p.coercion().map(|step| steps.0.push(step))))?;
        Ok(steps)
    }

    fn coercion(&mut self) -> Outcome<Coercion> {
        if self.eat("hide") {
            return self.free_variable().map(Coercion::Hide);
        }
        if !self.eat("fun") {
            let ty = self.stated_type()?;
            let inner = if self.token == Token::Fixed("{") {
                self.coercions()?
            } else {
                Steps::default()
            };
            return Ok(Coercion::Apply(ty, inner.finish()));
        }
        let start = self.start;
        let (binders, inner) = self.under_binders(Self::coercions)?;
        let [binder] = binders[..] else {
            self.start = start;
            return self.expected("exactly one variable");
        };
        Ok(Coercion::Under(binder, inner.finish()))
    }
}
