//! Reading terms.

use super::Parser;
use super::tokens::Token;
use crate::error::Outcome;
use crate::{Binding, Case, Con, Literal, Name, Object, Term, TermKind as T, Ty};

impl Parser<'_> {
    fn add(&mut self, start: usize, kind: T) -> Term {
        self.program.term_offsets.push(start);
        self.program.add_term(kind)
    }

    /// What follows `let`.
    pub fn binding(&mut self) -> Outcome<Binding> {
        let definition = |p: &mut Self| Ok((p.pattern()?, p.preceded("=", Self::term)?));
        let recursive = self.eat("rec");
        let (binders, definitions) = self.under_binders(|p| {
            let first = definition(p)?;
            p.continued(first, "and", definition)
        })?;
        Ok(Binding::new(recursive, binders, definitions))
    }

    fn cases(&mut self) -> Outcome<Box<[Case]>> {
        let mut cases = Vec::new();
        while self.eat("|") {
            cases.push(self.scoped(|p| {
                Ok(Case::new(
                    p.pattern()?,
                    p.after("when", Self::term)?,
                    p.preceded("->", Self::term)?,
                ))
            })?);
        }
        Ok(cases.into())
    }

    fn term_after(&mut self, fixed: &str) -> Outcome<Term> {
        self.preceded(fixed, Self::term)
    }

    pub fn term(&mut self) -> Outcome<Term> {
        self.nested(|p| {
            let start = p.start;
            let Token::Fixed(keyword) = p.token else {
                return p.application();
            };
            if matches!(keyword, "(" | "[" | "[|" | "true" | "false") {
                return p.application();
            }
            let kind = p.keyword_form(keyword)?;
            Ok(p.add(start, kind))
        })
    }

    fn keyword_form(&mut self, keyword: &str) -> Outcome<T> {
        let start = self.start;
        self.bump();
        Ok(match keyword {
            "let" => self.scoped(|p| Ok(T::Let(Box::new(p.binding()?), p.term_after("in")?)))?,
            "tagged" => T::Tag(self.stated_type()?, self.label()?, self.optional_atom()?),
            "pack" => self.package()?,
            "subsume" => {
                let ty = self.stated_type()?;
                T::Subsume(self.term()?, ty)
            }
            "class" => T::Class(Box::new(self.class()?)),
            "new" => T::New(self.atom()?),
            "fun" => {
                let (binders, body) = self.under_binders(|p| p.term_after("->"))?;
                T::TyAbs(binders.into(), body)
            }
            "function" => T::Function(self.stated_type()?, self.cases()?),
            "match" => {
                let (binders, (subject, cases)) =
                    self.under_binders(|p| Ok((p.term()?, p.preceded("with", Self::cases)?)))?;
                T::Match(binders.into(), subject, cases)
            }
            "try" => T::Try(self.term()?, self.preceded("with", Self::cases)?),
            "if" => T::If(
                self.term()?,
                self.term_after("then")?,
                self.after("else", Self::term)?,
            ),
            "while" => T::While(self.term()?, self.between("do", "done", Self::term)?),
            "for" => self.for_loop()?,
            "make" => T::Construct(self.stated_type()?, self.label()?, self.optional_atom()?),
            "record" => {
                let ty = self.stated_type()?;
                let base = self.optional_atom()?;
                T::Record(ty, base, self.fields()?)
            }
            "module" => T::Module(self.fields()?),
            "inject" => T::Inject(self.atom()?, self.optional_atom()?),
            "newtag" => T::NewTag(self.stated_type()?),
            "coerce" => T::Coerce(self.atom()?, self.coercions()?.finish()),
            "assert" => T::Assert(self.atom()?),
            "absurd" => T::Absurd(self.stated_type()?),
            "raise" => T::Raise(self.stated_type()?, self.atom()?),
            "lazy" => T::Lazy(self.atom()?),
            "object" => T::Object(Box::new(self.object()?)),
            "copy" => self.copy()?,
            _ => {
                self.start = start;
                return self.expected("a term");
            }
        })
    }

    fn for_loop(&mut self) -> Outcome<T> {
        let index = self.pattern()?;
        let first = self.term_after("=")?;
        let upward = !self.eat("downto");
        if upward {
            self.expect("to")?;
        }
        let last = self.term()?;
        let body = self.between("do", "done", Self::term)?;
        Ok(T::For(index, upward, [first, last, body]))
    }

    fn copy(&mut self) -> Outcome<T> {
        let this = self.var()?;
        self.expect("{")?;
        let values = self.list(";", "}", |p| Ok((p.var()?, p.term_after("=")?)))?;
        Ok(T::Copy(this, values.into()))
    }

    fn fields(&mut self) -> Outcome<Box<[(Name, Term)]>> {
        self.expect("{")?;
        let fields = self.list(";", "}", |p| Ok((p.label()?, p.term_after("=")?)))?;
        Ok(fields.into())
    }

    fn object(&mut self) -> Outcome<Object> {
        let mut object = Object::new(self.stated_type()?, self.var()?);
        while !self.eat("end") {
            if self.eat("val") {
                let mutable = self.eat("mutable");
                object
                    .values
                    .push((self.var()?, mutable, self.term_after("=")?));
            } else if self.eat("method") {
                object.methods.push((self.label()?, self.term_after("=")?));
            } else {
                object.initialisers.push(self.term_after("initializer")?);
            }
        }
        Ok(object)
    }

    fn application(&mut self) -> Outcome<Term> {
        let start = self.start;
        let mut term = self.atom()?;
        loop {
            let kind = if self.eat("@[") {
                T::TyApp(term, self.list(",", "]", Self::ty)?.into())
            } else if self.token == Token::Fixed("<-") {
                match *self.program.term(term) {
                    T::Var(var) => T::Assign(var, self.term_after("<-")?),
                    T::Field(record, name) => T::SetField(record, name, self.term_after("<-")?),
                    _ => return self.expected("a variable or a field before `<-`"),
                }
            } else {
                let args: Box<[Term]> = std::iter::from_fn(|| self.optional_atom().transpose())
                    .collect::<Outcome<_>>()?;
                if args.is_empty() {
                    return Ok(term);
                }
                T::Apply(term, args)
            };
            term = self.add(start, kind);
        }
    }

    pub fn literal(&mut self) -> Option<Literal> {
        let literal = match &self.token {
            Token::Number(text) => Literal::Number((*text).into()),
            Token::Char(byte) => Literal::Char(*byte),
            Token::String(bytes) => Literal::String(bytes[..].into()),
            _ => return None,
        };
        self.bump();
        Some(literal)
    }

    pub fn atom(&mut self) -> Outcome<Term> {
        self.optional_atom()?
            .map_or_else(|| self.expected("a term"), Ok)
    }

    fn optional_atom(&mut self) -> Outcome<Option<Term>> {
        let start = self.start;
        let mut term = if self.eat("(") {
            self.bracketed(start)?
        } else if self.eat("[") {
            self.elements(start)?
        } else {
            let kind = if let Token::Name(..) = self.token {
                T::Var(self.var()?)
            } else if self.eat("[|") {
                T::Array(
                    self.stated_type()?,
                    self.list(";", "|]", Self::term)?.into(),
                )
            } else if let Some(name) = self.boolean() {
                T::Construct(self.program.types.con(Con::BOOL, &[]), name, None)
            } else if let Some(literal) = self.literal() {
                T::Literal(literal)
            } else {
                return Ok(None);
            };
            self.add(start, kind)
        };
        while let Token::Fixed(mark @ ("." | "#")) = self.token {
            let label = self.preceded(mark, Self::label)?;
            let kind = if mark == "." {
                T::Field(term, label)
            } else {
                T::Send(term, label)
            };
            term = self.add(start, kind);
        }
        Ok(Some(term))
    }

    pub fn boolean(&mut self) -> Option<Name> {
        let Token::Fixed(word @ ("true" | "false")) = self.token else {
            return None;
        };
        self.bump();
        Some(self.program.name(word))
    }

    /// What follows `(`.
    fn bracketed(&mut self, start: usize) -> Outcome<Term> {
        if self.eat_later(")") {
            let unit = self.program.types.con(Con::UNIT, &[]);
            let name = self.program.name("()");
            return Ok(self.add(start, T::Construct(unit, name, None)));
        }
        let first = self.term()?;
        let separator = if self.token == Token::Fixed(";") {
            ";"
        } else {
            ","
        };
        let parts = self.continued(first, separator, Self::term)?;
        self.expect(")")?;
        let kind = match parts[..] {
            [only] => return Ok(only),
            [ref statements @ .., last] if separator == ";" => T::Sequence(statements.into(), last),
            ref components => T::Tuple(components.into()),
        };
        Ok(self.add(start, kind))
    }

    /// What follows `[`: a whole list, or one element before another list.
    fn elements(&mut self, start: usize) -> Outcome<Term> {
        let element = self.stated_type()?;
        let mut parts = Vec::new();
        while !self.eat("]") {
            if !parts.is_empty() && !self.eat(";") {
                return self.expected("`;` or `]`");
            }
            let part = self.term()?;
            if parts.is_empty() && self.eat_later("::") {
                return self.rest_of_list(start, element, part);
            }
            parts.push(part);
        }
        Ok(self.add(start, T::List(element, parts.into())))
    }

    fn rest_of_list(&mut self, start: usize, element: Ty, first: Term) -> Outcome<Term> {
        let rest = self.term()?;
        self.expect("]")?;
        let list = self.program.types.con(Con::LIST, &[element]);
        let name = self.program.name("::");
        let payload = self.add(start, T::Tuple(Box::new([first, rest])));
        Ok(self.add(start, T::Construct(list, name, Some(payload))))
    }
}
