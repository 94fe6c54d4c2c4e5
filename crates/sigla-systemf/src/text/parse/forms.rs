//! Reading polymorphic variants, packages and classes.

use super::Parser;
use super::tokens::Token;
use crate::error::{ErrorKind, Outcome};
use crate::{Class, ClassMember, Extent, Name, PatternKind as P, TermKind as T, Ty};

impl Parser<'_> {
    /// One of these types, if it comes next.
    pub fn later_type(&mut self) -> Outcome<Option<Ty>> {
        let Token::Fixed(keyword @ ("tags" | "atleast" | "atmost" | "exactly" | "class" | "slot")) =
            self.token
        else {
            return Ok(None);
        };
        self.bump();
        Ok(Some(match keyword {
            "tags" => {
                let row = self.between("(", ")", Self::ty)?;
                self.program.types.variant(row)
            }
            "atleast" => self.row_of_tags(Extent::AtLeast)?,
            "atmost" => self.row_of_tags(Extent::AtMost)?,
            "exactly" => self.row_of_tags(Extent::Exactly)?,
            "class" => {
                let this = self.preceded("(", Self::ty)?;
                let variables = self.preceded(",", Self::ty)?;
                let methods = self.between(",", ")", Self::ty)?;
                self.program.types.class(this, variables, methods)
            }
            _ => {
                self.expect("(")?;
                let (mutable, is_virtual) = (self.eat("mutable"), self.eat("virtual"));
                let ty = self.ty()?;
                self.expect(")")?;
                self.program.types.slot(mutable, is_virtual, ty)
            }
        }))
    }

    fn row_of_tags(&mut self, extent: Extent) -> Outcome<Ty> {
        self.expect("{")?;
        if extent == Extent::Exactly {
            let tags = self.list(";", "}", Self::listed_tag)?;
            return Ok(self.program.types.tags(extent, tags, None));
        }
        let tags = self.list(";", "|", Self::listed_tag)?;
        let tail = self.ty()?;
        self.expect("}")?;
        Ok(self.program.types.tags(extent, tags, Some(tail)))
    }

    /// `maybe A : & t & u`, where only the name is needed.
    fn listed_tag(&mut self) -> Outcome<(Name, Ty)> {
        let is_present = !self.eat("maybe");
        let name = self.label()?;
        let mut is_bare = true;
        let mut payloads = Vec::new();
        if self.eat(":") {
            is_bare = self.eat("&");
            let first = self.ty()?;
            payloads = self.continued(first, "&", Self::ty)?;
        }
        Ok((name, self.program.types.tag(is_present, is_bare, &payloads)))
    }

    /// What follows `given`.
    pub fn equation(&mut self) -> Outcome<Ty> {
        let left = self.preceded("(", Self::ty)?;
        let right = self.between("=", ")", Self::ty)?;
        let contents = self.ty()?;
        Ok(self.program.types.given(left, right, contents))
    }

    /// What follows `pack`.
    pub fn package(&mut self) -> Outcome<T> {
        let ty = self.stated_type()?;
        let hidden = self.after("@[", |p| p.list(",", "]", Self::ty))?;
        Ok(T::Pack(ty, hidden.unwrap_or_default().into(), self.atom()?))
    }

    /// What follows `unpack`. Its variables stay in scope until the enclosing phrase ends.
    pub fn unpacking(&mut self) -> Outcome<P> {
        if self.eat("type") {
            return Ok(P::Reveal(self.con()?, self.pattern()?));
        }
        let binders = self.binders()?;
        if binders.iter().any(|binder| binder.bound.is_some()) {
            return self.refuse(ErrorKind::Syntax, "a hidden type has no bound");
        }
        Ok(P::Unpack(
            binders.iter().map(|binder| binder.var).collect(),
            self.pattern()?,
        ))
    }

    /// What follows `tagged` in a pattern.
    pub fn tag_pattern(&mut self) -> Outcome<P> {
        let name = self.label()?;
        if self.token == Token::Fixed(")") {
            return Ok(P::Tag(name, None));
        }
        Ok(P::Tag(name, Some((self.stated_type()?, self.pattern()?))))
    }

    /// What follows `class`.
    pub fn class(&mut self) -> Outcome<Class> {
        let mut class = Class::new(self.stated_type()?, self.var()?, self.var()?, Vec::new());
        while !self.eat("end") {
            class.members.push(self.class_member()?);
        }
        Ok(class)
    }

    fn class_member(&mut self) -> Outcome<ClassMember> {
        if self.eat("inherit") {
            let class = self.atom()?;
            let parent = self.preceded("as", Self::var)?;
            self.expect("{")?;
            let variables =
                self.list(";", "}", |p| Ok((p.label()?, p.preceded("as", Self::var)?)))?;
            return Ok(ClassMember::Inherit {
                class,
                variables: variables.into(),
                parent,
            });
        }
        if self.eat("val") {
            return Ok(ClassMember::Variable {
                mutable: self.eat("mutable"),
                name: self.label()?,
                var: self.preceded("as", Self::var)?,
                ty: self.preceded(":", Self::ty)?,
                value: self.after("=", Self::term)?,
            });
        }
        if self.eat("method") {
            return Ok(ClassMember::Method {
                name: self.label()?,
                ty: self.preceded(":", Self::ty)?,
                body: self.after("=", Self::term)?,
            });
        }
        self.preceded("initializer", Self::term)
            .map(ClassMember::Initialiser)
    }
}
