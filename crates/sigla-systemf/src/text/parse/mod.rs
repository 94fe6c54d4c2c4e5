//! Reading a program: the cursor, names, and top-level items.

mod binders;
mod forms;
mod patterns;
mod terms;
mod tokens;
mod types;

use hashbrown::HashMap;

use self::binders::TypeScope;
use self::tokens::Token;
use crate::error::Outcome;
use crate::text::{FORMAT, Version};
use crate::{Con, Declaration, Error, ErrorKind, Field, Name, Program, Var, Variance, deep};

const DEPTH_LIMIT: u32 = 2_000_000;

struct Parser<'t> {
    text: &'t str,
    pub version: Version,
    pub token: Token<'t>,
    pub start: usize,
    end: usize,
    depth: u32,
    pub program: Program,
    vars: HashMap<(Name, &'t str), Var>,
    cons: HashMap<(Name, &'t str), Con>,
    pub scope: TypeScope<'t>,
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
            version: Version::One,
            token: Token::End,
            start: 0,
            end: 0,
            depth: 0,
            program,
            vars: HashMap::new(),
            cons,
            scope: TypeScope::default(),
        };
        parser
            .file()
            .map(|()| parser.program)
            .map_err(|error| *error)
    }
}

impl<'t> Parser<'t> {
    fn header(&mut self) -> Outcome<()> {
        let header = self.text.split(['\n', '\r']).next().unwrap_or_default();
        let words = header.trim_start_matches('\u{FEFF}').trim_end();
        self.version = match words.split_once(' ') {
            Some((FORMAT, "1")) => Version::One,
            Some((FORMAT, "2")) => Version::Two,
            Some((FORMAT, "3")) => Version::Three,
            Some((FORMAT, _)) => {
                return self.refuse(
                    ErrorKind::Syntax,
                    "only versions 1 to 3 of the format are known",
                );
            }
            _ => {
                return self.refuse(
                    ErrorKind::Syntax,
                    format!("the first line must be `{FORMAT} 1` or `{FORMAT} 2`"),
                );
            }
        };
        self.end = header.len();
        Ok(())
    }

    fn file(&mut self) -> Outcome<()> {
        self.header()?;
        self.bump();
        while self.token != Token::End {
            let start = self.start;
            if self.eat("type") {
                self.declaration()?;
            } else if self.eat("val") {
                // From here on the name means this value, and whatever it meant before is another.
                let key @ (name, _) = self.name()?;
                let var = self.program.new_var(name);
                self.vars.insert(key, var);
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
        let (binders, declaration) = self.under_binders(|p| p.preceded("=", Self::definition))?;
        while self.eat_later("!") {
            let position = match self.token {
                Token::Number(digits) => digits.parse::<usize>().ok(),
                _ => None,
            };
            let (Some(position @ 1..), Declaration::Abstract(_)) = (position, &declaration) else {
                return self.expected("the number of an abstract type's parameter");
            };
            self.bump();
            self.program.cons[con.0 as usize]
                .injective
                .push(position - 1);
        }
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

    fn definition(&mut self) -> Outcome<Declaration> {
        if self.eat("abstract") {
            if self.eat_later(":") {
                return self.ty().map(Declaration::Opaque);
            }
            return Ok(Declaration::Abstract(self.variances()));
        }
        if self.eat("open") {
            return Ok(Declaration::Open(self.variances()));
        }
        match self.data()? {
            Some(data) => Ok(data),
            None => self.ty().map(Declaration::Alias),
        }
    }

    /// The constructors of a variant or the fields of a record, if one of those comes next.
    pub fn data(&mut self) -> Outcome<Option<Declaration>> {
        if self.eat("variant") {
            let mut constructors = Vec::new();
            while self.eat("|") {
                constructors.push((self.label()?, self.after("of", Self::ty)?));
            }
            return Ok(Some(Declaration::Variant(constructors)));
        }
        if !self.eat("record") {
            return Ok(None);
        }
        self.expect("{")?;
        let fields = self.list(";", "}", |p| {
            let mutable = p.eat("mutable");
            let name = p.label()?;
            Ok(Field::new(name, mutable, p.preceded(":", Self::ty)?))
        })?;
        Ok(Some(Declaration::Record(fields)))
    }

    fn variances(&mut self) -> Vec<Variance> {
        std::iter::from_fn(|| self.variance()).collect()
    }

    pub fn variance(&mut self) -> Option<Variance> {
        let variance = match self.token {
            Token::Fixed("+") => Variance::Covariant,
            Token::Fixed("-") => Variance::Contravariant,
            Token::Fixed("=") => Variance::Invariant,
            Token::Number("0") => Variance::Bivariant,
            _ => return None,
        };
        self.bump();
        Some(variance)
    }

    pub fn bump(&mut self) -> Token<'t> {
        let (token, start, end) = tokens::next(self.text, self.end, self.version);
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

    /// The same for a token that may come here only since version 2.
    pub fn eat_later(&mut self, fixed: &str) -> bool {
        self.version >= Version::Two && self.eat(fixed)
    }

    pub fn expect(&mut self, fixed: &str) -> Outcome<()> {
        if self.eat(fixed) {
            Ok(())
        } else {
            self.expected(&format!("`{fixed}`"))
        }
    }

    pub fn expected<T>(&self, wanted: &str) -> Outcome<T> {
        let mut message = format!("expected {wanted}");
        if let Some(found) = self.text[self.start..].chars().next()
            && !found.is_ascii_graphic()
        {
            message += &format!(", found the character U+{:04X}", u32::from(found));
        }
        self.refuse(ErrorKind::Syntax, message)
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

    /// Only a shared type, at many depths under quantifiers, can outgrow the text.
    pub fn within_limit(&self) -> Outcome<()> {
        if self.program.types.weight() > 4_000_000 + self.text.len() {
            return self.refuse(
                ErrorKind::Limit,
                "the types of this program grow too large to read",
            );
        }
        Ok(())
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
