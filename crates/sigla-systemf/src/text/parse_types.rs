//! Reading types, binders and coercions.

use super::parser::Parser;
use super::tokens::Token;
use crate::error::Outcome;
use crate::{Binder, Coercion, ErrorKind, Ty, TyVar};

impl Parser<'_> {
    pub fn ty(&mut self) -> Outcome<Ty> {
        self.nested(|p| {
            if p.eat("forall") {
                let binders = p.binders()?;
                let body = p.ty()?;
                return Ok(p.program.types.forall(&binders, body));
            }
            let first = p.atomic_type()?;
            let param = match p.continued(first, "*", Self::atomic_type)?[..] {
                [only] => only,
                ref components => p.program.types.tuple(components),
            };
            Ok(p.after("->", Self::ty)?
                .map_or(param, |result| p.program.types.arrow(param, result)))
        })
    }

    fn atomic_type(&mut self) -> Outcome<Ty> {
        match self.token {
            Token::TyVar(_) => self.ty_var().map(|var| self.program.types.var(var)),
            Token::Shared(name) => match self.shared.get(name) {
                Some(&ty) => {
                    self.bump();
                    Ok(ty)
                }
                None => self.refuse(
                    ErrorKind::Scope,
                    format!("the shared type {name} is not defined"),
                ),
            },
            Token::Name(..) => {
                let con = self.con()?;
                let args = self.after("(", |p| p.list(",", ")", Self::ty))?;
                Ok(self.program.types.con(con, &args.unwrap_or_default()))
            }
            Token::Fixed("(") => self.between("(", ")", Self::ty),
            Token::Fixed("{") => {
                self.bump();
                let fields =
                    self.list(";", "|", |p| Ok((p.label()?, p.preceded(":", Self::ty)?)))?;
                let tail = self.ty()?;
                self.expect("}")?;
                Ok(self.program.types.row(fields, tail))
            }
            _ => self.expected("a type"),
        }
    }

    fn ty_var(&mut self) -> Outcome<TyVar> {
        let Token::TyVar(name) = self.token else {
            return self.expected("a type variable");
        };
        self.bump();
        Ok(*self
            .ty_vars
            .entry(name)
            .or_insert_with(|| self.program.types.new_var()))
    }

    /// What follows `let type`. From here on the name stands for the type.
    pub fn shared_type(&mut self) -> Outcome<()> {
        let Token::Shared(name) = self.token else {
            return self.expected("a name that starts with `%`");
        };
        self.bump();
        let ty = self.between("=", ";", Self::ty)?;
        self.shared.insert(name, ty);
        Ok(())
    }

    /// `@[...]` with variables and the shared types that mention them, or nothing.
    pub fn binders(&mut self) -> Outcome<Vec<Binder>> {
        let mut binders = Vec::new();
        let present = self.eat("@[");
        while present && !self.eat("]") {
            if self.eat("let") {
                self.expect("type").and_then(|()| self.shared_type())?;
            } else if self.eat("(") {
                binders.push(Binder::new(
                    self.ty_var()?,
                    Some(self.between(">=", ")", Self::ty)?),
                ));
            } else {
                binders.push(Binder::new(self.ty_var()?, None));
            }
        }
        Ok(binders)
    }

    /// `@[type]`
    pub fn stated_type(&mut self) -> Outcome<Ty> {
        self.between("@[", "]", Self::ty)
    }

    /// `{step; step}`
    pub fn coercions(&mut self) -> Outcome<Box<[Coercion]>> {
        self.expect("{")?;
        self.nested(|p| p.list(";", "}", Self::coercion))
            .map(Into::into)
    }

    fn coercion(&mut self) -> Outcome<Coercion> {
        if self.eat("hide") {
            return self.ty_var().map(Coercion::Hide);
        }
        if !self.eat("fun") {
            let ty = self.stated_type()?;
            return Ok(Coercion::Apply(
                ty,
                if self.token == Token::Fixed("{") {
                    self.coercions()?
                } else {
                    Box::default()
                },
            ));
        }
        let [binder] = self.binders()?[..] else {
            return self.expected("exactly one variable");
        };
        Ok(Coercion::Under(binder, self.coercions()?))
    }
}
