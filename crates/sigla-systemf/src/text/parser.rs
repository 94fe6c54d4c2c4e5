//! Reading a program: the cursor, names, and top-level items.

use hashbrown::HashMap;

use super::tokens::{self, Token};
use super::{FORMAT, VERSION};
use crate::error::Outcome;
use crate::{
    Con, Declaration, Error, ErrorKind, Field, Name, Program, Ty, TyVar, Var, Variance, deep,
};

const DEPTH_LIMIT: u32 = 2_000_000;

pub(super) struct Parser<'t> {
    text: &'t str,
    pub token: Token<'t>,
    pub start: usize,
    end: usize,
    depth: u32,
    pub program: Program,
    vars: HashMap<(Name, &'t str), Var>,
    cons: HashMap<(Name, &'t str), Con>,
    pub ty_vars: HashMap<&'t str, TyVar>,
    pub shared: HashMap<&'t str, Ty>,
}

impl Program {
    /// Reads the text format. Scopes are left to [`Program::check`].
    pub fn parse(text: &str) -> Result<Program, Error> {
        let program = Program::new();
        let cons = program
            .cons()
            .map(|con| ((program.cons[con.0 as usize].name, ""), con))
            .collect();
        let mut parser = Parser {
            text,
            token: Token::End,
            start: 0,
            end: 0,
            depth: 0,
            program,
            vars: HashMap::new(),
            cons,
            ty_vars: HashMap::new(),
            shared: HashMap::new(),
        };
        parser
            .file()
            .map(|()| parser.program)
            .map_err(|error| *error)
    }
}

impl<'t> Parser<'t> {
    fn file(&mut self) -> Outcome<()> {
        let header = self.text.lines().next().unwrap_or_default();
        match header
            .trim_start_matches('\u{FEFF}')
            .trim_end()
            .split_once(' ')
        {
            Some((FORMAT, VERSION)) => self.end = header.len(),
            Some((FORMAT, _)) => {
                return self.refuse(
                    ErrorKind::Syntax,
                    format!("only version {VERSION} of the format is known"),
                );
            }
            _ => {
                return self.refuse(
                    ErrorKind::Syntax,
                    format!("the first line must be `{FORMAT} {VERSION}`"),
                );
            }
        }
        self.bump();
        while self.token != Token::End {
            let start = self.start;
            if self.eat("type") {
                self.declaration()?;
            } else if self.eat("val") {
                let var = self.var()?;
                let ty = self.preceded(":", Self::ty)?;
                self.program.assume(var, ty);
                self.program.assumption_offsets.push(start);
            } else {
                self.expect("let")?;
                if self.eat("type") {
                    self.shared_type()?;
                } else {
                    let binding = self.binding()?;
                    self.program.bind(binding);
                }
            }
        }
        Ok(())
    }

    fn declaration(&mut self) -> Outcome<()> {
        let start = self.start;
        let con = self.con()?;
        let binders = self.binders()?;
        self.expect("=")?;
        let declaration = if self.eat("abstract") {
            Declaration::Abstract(self.variances())
        } else if self.eat("open") {
            Declaration::Open(self.variances())
        } else if self.eat("variant") {
            let mut constructors = Vec::new();
            while self.eat("|") {
                constructors.push((self.label()?, self.after("of", Self::ty)?));
            }
            Declaration::Variant(constructors)
        } else if self.eat("record") {
            self.expect("{")?;
            Declaration::Record(self.list(";", "}", |p| {
                let mutable = p.eat("mutable");
                let name = p.label()?;
                Ok(Field::new(name, mutable, p.preceded(":", Self::ty)?))
            })?)
        } else {
            Declaration::Alias(self.ty()?)
        };
        let params = binders.iter().map(|binder| binder.var).collect();
        if binders.iter().any(|binder| binder.bound.is_some())
            || !self.program.define(con, params, declaration)
        {
            self.start = start;
            return self.refuse(
                ErrorKind::Scope,
                "a type is declared once, and its parameters have no bounds",
            );
        }
        self.program.cons[con.0 as usize].offset = Some(start);
        Ok(())
    }

    fn variances(&mut self) -> Vec<Variance> {
        std::iter::from_fn(|| {
            let variance = match self.token {
                Token::Fixed("+") => Variance::Covariant,
                Token::Fixed("-") => Variance::Contravariant,
                Token::Fixed("=") => Variance::Invariant,
                Token::Number("0") => Variance::Bivariant,
                _ => return None,
            };
            self.bump();
            Some(variance)
        })
        .collect()
    }

    pub fn bump(&mut self) -> Token<'t> {
        let (token, start, end) = tokens::next(self.text, self.end);
        (self.start, self.end) = (start, end);
        std::mem::replace(&mut self.token, token)
    }

    pub fn eat(&mut self, fixed: &str) -> bool {
        let is_next = matches!(self.token, Token::Fixed(found) if found == fixed);
        if is_next {
            self.bump();
        }
        is_next
    }

    pub fn expect(&mut self, fixed: &str) -> Outcome<()> {
        if self.eat(fixed) {
            Ok(())
        } else {
            self.expected(&format!("`{fixed}`"))
        }
    }

    pub fn expected<T>(&self, wanted: &str) -> Outcome<T> {
        self.refuse(ErrorKind::Syntax, format!("expected {wanted}"))
    }

    pub fn refuse<T>(&self, kind: ErrorKind, message: impl Into<String>) -> Outcome<T> {
        Err(Box::new(Error {
            kind,
            message: message.into(),
            term: None,
            offset: Some(self.start),
        }))
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.depth == DEPTH_LIMIT {
            return self.refuse(
                ErrorKind::Limit,
                format!("phrases nest more than {DEPTH_LIMIT} deep"),
            );
        }
        self.depth += 1;
        let result = deep(|| parse(self));
        self.depth -= 1;
        result
    }

    /// A token that must come, then a phrase.
    pub fn preceded<T>(
        &mut self,
        fixed: &str,
        parse: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        self.expect(fixed)?;
        parse(self)
    }

    /// The same, with another token after the phrase.
    pub fn between<T>(
        &mut self,
        open: &str,
        close: &str,
        parse: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let inner = self.preceded(open, parse)?;
        self.expect(close)?;
        Ok(inner)
    }

    pub fn after<T>(
        &mut self,
        fixed: &str,
        parse: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        if self.eat(fixed) {
            parse(self).map(Some)
        } else {
            Ok(None)
        }
    }

    /// Zero or more with a separator between, then the closing token.
    pub fn list<T>(
        &mut self,
        separator: &str,
        close: &str,
        mut parse: impl FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(separator) {
                return self.expected(&format!("`{separator}` or `{close}`"));
            }
            items.push(parse(self)?);
        }
        Ok(items)
    }

    /// `first`, then more for as long as the separator follows.
    pub fn continued<T>(
        &mut self,
        first: T,
        separator: &str,
        mut parse: impl FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut items = vec![first];
        while self.eat(separator) {
            items.push(parse(self)?);
        }
        Ok(items)
    }

    fn name(&mut self) -> Outcome<(Name, &'t str)> {
        let Token::Name(text, suffix) = &self.token else {
            return self.expected("a name");
        };
        let name = (self.program.name(text), *suffix);
        self.bump();
        Ok(name)
    }

    pub fn label(&mut self) -> Outcome<Name> {
        self.name().map(|(name, _)| name)
    }

    pub fn var(&mut self) -> Outcome<Var> {
        let key @ (name, _) = self.name()?;
        Ok(*self
            .vars
            .entry(key)
            .or_insert_with(|| self.program.new_var(name)))
    }

    pub fn con(&mut self) -> Outcome<Con> {
        let offset = Some(self.start);
        let key @ (name, _) = self.name()?;
        Ok(*self.cons.entry(key).or_insert_with(|| {
            let text = self.program.text(name).to_string();
            let con = self.program.new_con(&text);
            self.program.cons[con.0 as usize].offset = offset;
            con
        }))
    }
}
