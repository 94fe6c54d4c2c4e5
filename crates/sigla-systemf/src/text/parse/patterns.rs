//! Reading patterns. Every compound one is in brackets.

use super::Parser;
use super::tokens::Token;
use crate::error::Outcome;
use crate::text::Version;
use crate::{Literal, Pattern, PatternKind as P};

impl Parser<'_> {
    pub fn pattern(&mut self) -> Outcome<Pattern> {
        let kind = self.nested(Self::form_of_pattern)?;
        Ok(self.program.add_pattern(kind))
    }

    fn form_of_pattern(&mut self) -> Outcome<P> {
        if let Some(literal) = self.literal() {
            return self.literal_or_range(literal);
        }
        if let Some(name) = self.boolean() {
            return Ok(P::Construct(name, None));
        }
        if let Token::Name(..) = self.token {
            return self.var().map(P::Bind);
        }
        if self.eat("_") {
            Ok(P::Any)
        } else if self.eat("[") {
            Ok(P::List(self.list(";", "]", Self::pattern)?.into()))
        } else if self.eat("[|") {
            Ok(P::Array(self.list(";", "|]", Self::pattern)?.into()))
        } else if self.eat("{") {
            let fields = self.list(";", "}", |p| {
                Ok((p.label()?, p.preceded("=", Self::pattern)?))
            })?;
            Ok(P::Record(fields.into()))
        } else if self.eat("(") {
            self.bracketed_pattern()
        } else {
            self.expected("a pattern")
        }
    }

    fn literal_or_range(&mut self, first: Literal) -> Outcome<P> {
        match first {
            Literal::Char(low) if self.eat("..") => match self.literal() {
                Some(Literal::Char(high)) => Ok(P::Range(low, high)),
                _ => self.expected("a character"),
            },
            _ => Ok(P::Literal(first)),
        }
    }

    /// What follows `(`.
    fn bracketed_pattern(&mut self) -> Outcome<P> {
        if self.eat_later(")") {
            return Ok(P::Construct(self.program.name("()"), None));
        }
        if self.eat("coerce") {
            let inner = self.pattern()?;
            let steps = self.coercions()?;
            self.expect(")")?;
            return Ok(P::Coerce(inner, steps.finish()));
        }
        let kind = self.compound_pattern()?;
        self.expect(")")?;
        Ok(kind)
    }

    fn compound_pattern(&mut self) -> Outcome<P> {
        if self.eat("make") {
            Ok(P::Construct(self.label()?, self.payload()?))
        } else if self.eat("inject") {
            Ok(P::Inject(self.atom()?, self.payload()?))
        } else if self.eat("tagged") {
            self.tag_pattern()
        } else if self.eat("unpack") {
            self.unpacking()
        } else if self.eat("lazy") {
            self.pattern().map(P::Lazy)
        } else if self.eat("exception") {
            self.pattern().map(P::Exception)
        } else {
            let first = self.pattern()?;
            self.rest_of_pattern(first)
        }
    }

    fn payload(&mut self) -> Outcome<Option<Pattern>> {
        if self.token == Token::Fixed(")") {
            return Ok(None);
        }
        self.pattern().map(Some)
    }

    /// The forms whose sign comes after their first part.
    fn rest_of_pattern(&mut self, first: Pattern) -> Outcome<P> {
        match self.token {
            Token::Fixed(":") if let P::Bind(var) = *self.program.pattern(first) => {
                Ok(P::Var(var, self.preceded(":", Self::ty)?))
            }
            Token::Fixed("::") if self.version >= Version::Two => {
                let rest = self.preceded("::", Self::pattern)?;
                let payload = self.program.add_pattern(P::Tuple(Box::new([first, rest])));
                Ok(P::Construct(self.program.name("::"), Some(payload)))
            }
            Token::Fixed("|") => Ok(P::Or(self.continued(first, "|", Self::pattern)?.into())),
            Token::Fixed(",") => Ok(P::Tuple(self.continued(first, ",", Self::pattern)?.into())),
            _ => {
                let var = self.preceded("as", Self::var)?;
                Ok(P::Alias(first, var, self.preceded(":", Self::ty)?))
            }
        }
    }
}
