//! Reading binders, and the type variables and shared types that they bring into scope.
//!
//! Each binder makes a variable of its own, so a shared type means the same wherever it is used. A
//! variable that a type binds is an index from the start, so that nested quantifiers take one pass.

use hashbrown::HashMap;

use super::Parser;
use super::tokens::Token;
use crate::error::Outcome;
use crate::{Binder, ErrorKind, Ty, TyKind, TyVar, Variance};

#[derive(Clone, Copy)]
enum Meaning {
    Free(TyVar),
    /// The variable of a type, within so many others.
    Level(usize),
}

#[derive(Clone, Copy)]
struct Shared {
    ty: Ty,
    /// How many variables of types were in scope where it was defined, and the number of the last.
    depth: usize,
    innermost: Option<usize>,
}

#[derive(Default)]
pub(super) struct TypeScope<'t> {
    meanings: HashMap<&'t str, Meaning>,
    /// Each name that has been bound, with what it meant before.
    hidden: Vec<(&'t str, Option<Meaning>)>,
    /// The variables of types that are in scope, each by a number that no other has.
    levels: Vec<usize>,
    count: usize,
    shared: HashMap<&'t str, Shared>,
}

/// A variable as it is written.
pub(super) struct Written<'t> {
    name: &'t str,
    pub bound: Option<Ty>,
    pub kind: Option<Ty>,
    pub variance: Option<Variance>,
}

impl<'t> TypeScope<'t> {
    fn bind(&mut self, name: &'t str, meaning: Meaning) {
        self.hidden
            .push((name, self.meanings.insert(name, meaning)));
    }

    fn bind_level(&mut self, name: &'t str) {
        self.bind(name, Meaning::Level(self.levels.len()));
        self.levels.push(self.count);
        self.count += 1;
    }
}

impl<'t> Parser<'t> {
    /// Parses a phrase, then forgets the variables that it has bound.
    pub fn scoped<T>(&mut self, parse: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let names = self.scope.hidden.len();
        let levels = self.scope.levels.len();
        let phrase = parse(self)?;
        let scope = &mut self.scope;
        for (name, earlier) in scope.hidden.drain(names..).rev() {
            match earlier {
                Some(meaning) => scope.meanings.insert(name, meaning),
                None => scope.meanings.remove(name),
            };
        }
        scope.levels.truncate(levels);
        Ok(phrase)
    }

    /// The binders of a term or a declaration, if it has any, and a phrase in their scope.
    pub fn under_binders<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<(Vec<Binder>, T)> {
        if self.token != Token::Fixed("@[") {
            return Ok((Vec::new(), parse(self)?));
        }
        self.scoped(|p| Ok((p.binders()?, parse(p)?)))
    }

    /// The same binders, which stay in scope.
    pub fn binders(&mut self) -> Outcome<Vec<Binder>> {
        self.binder_list(|p, written| {
            if written.variance.is_some() {
                return p.refuse(
                    ErrorKind::Syntax,
                    "only the variable of a kind has a variance",
                );
            }
            let var = p.program.types.new_var();
            if let Some(kind) = written.kind {
                p.program.types.set_kind(var, kind);
            }
            p.scope.bind(written.name, Meaning::Free(var));
            Ok(Binder::new(var, written.bound))
        })
    }

    /// The same for the binders of a type.
    pub fn under_type_binders<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<(Vec<Written<'t>>, T)> {
        self.scoped(|p| {
            let binders = p.binder_list(|p, written| {
                p.scope.bind_level(written.name);
                Ok(written)
            })?;
            Ok((binders, parse(p)?))
        })
    }

    /// `@[...]` with variables and the shared types that mention them, or nothing.
    fn binder_list<T>(
        &mut self,
        mut bind: impl FnMut(&mut Self, Written<'t>) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut binders = Vec::new();
        let present = self.eat("@[");
        while present && !self.eat("]") {
            if self.eat("let") {
                self.expect("type")?;
                self.shared_type()?;
            } else {
                let written = self.binder()?;
                binders.push(bind(self, written)?);
            }
        }
        Ok(binders)
    }

    fn binder(&mut self) -> Outcome<Written<'t>> {
        let is_bracketed = self.eat("(");
        let mut written = Written {
            name: self.variable_name()?,
            bound: None,
            kind: None,
            variance: None,
        };
        if is_bracketed {
            if self.eat_later(":") {
                written.kind = Some(self.ty()?);
            } else {
                written.bound = Some(self.preceded(">=", Self::ty)?);
            }
            self.expect(")")?;
        }
        written.variance = self.variance();
        Ok(written)
    }

    fn variable_name(&mut self) -> Outcome<&'t str> {
        let Token::TyVar(name) = self.token else {
            return self.expected("a type variable");
        };
        self.bump();
        Ok(name)
    }

    fn meaning(&mut self) -> Outcome<Meaning> {
        let start = self.start;
        let name = self.variable_name()?;
        if let Some(&meaning) = self.scope.meanings.get(name) {
            return Ok(meaning);
        }
        self.start = start;
        self.refuse(
            ErrorKind::Scope,
            format!("the type variable {name} is not bound"),
        )
    }

    /// A use of a variable.
    pub fn variable(&mut self) -> Outcome<Ty> {
        let form = match self.meaning()? {
            Meaning::Free(var) => TyKind::Var(var),
            Meaning::Level(level) => TyKind::Bound((self.scope.levels.len() - 1 - level) as u32),
        };
        Ok(self.program.types.make(form, &[]))
    }

    /// The same outside any type.
    pub fn free_variable(&mut self) -> Outcome<TyVar> {
        match self.meaning()? {
            Meaning::Free(var) => Ok(var),
            Meaning::Level(_) => self.expected("the variable of a term"),
        }
    }

    /// What follows `let type`. From here on the name stands for the type.
    pub fn shared_type(&mut self) -> Outcome<()> {
        let Token::Shared(name) = self.token else {
            return self.expected("a name that starts with `%`");
        };
        self.bump();
        let shared = Shared {
            ty: self.between("=", ";", Self::ty)?,
            depth: self.scope.levels.len(),
            innermost: self.scope.levels.last().copied(),
        };
        self.scope.shared.insert(name, shared);
        Ok(())
    }

    /// A use of a shared type.
    pub fn shared(&mut self, name: &str) -> Outcome<Ty> {
        let Some(&Shared {
            mut ty,
            depth,
            innermost,
        }) = self.scope.shared.get(name)
        else {
            return self.refuse(
                ErrorKind::Scope,
                format!("the shared type {name} is not defined"),
            );
        };
        if self.program.types.has_loose_index(ty) {
            let levels = &self.scope.levels;
            if levels.get(..depth).and_then(<[usize]>::last).copied() != innermost {
                let message =
                    format!("the shared type {name} is used outside the scope of its variables");
                return self.refuse(ErrorKind::Scope, message);
            }
            ty = self.program.types.shift(ty, (levels.len() - depth) as u32);
            self.within_limit()?;
        }
        self.bump();
        Ok(ty)
    }
}
