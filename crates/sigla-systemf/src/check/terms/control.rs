//! Conditionals, loops and exceptions.

use crate::check::Checker;
use crate::error::Outcome;
use crate::{Case, Con, Pattern, PatternKind, Term, Ty};

impl Checker<'_> {
    pub fn conditional(&mut self, condition: Term, yes: Term, no: Option<Term>) -> Outcome<Ty> {
        self.shielded(|this| this.expect_constant(condition, Con::BOOL))?;
        let unit = self.constant(Con::UNIT);
        let ty = match no {
            Some(no) => self.term(no)?,
            None => unit,
        };
        self.expect(yes, ty)?;
        Ok(ty)
    }

    pub fn sequence(&mut self, statements: &[Term], last: Term) -> Outcome<Ty> {
        for &statement in statements {
            self.shielded(|this| this.term(statement))?;
        }
        self.term(last)
    }

    pub fn while_loop(&mut self, condition: Term, body: Term) -> Outcome<Ty> {
        self.expect_constant(condition, Con::BOOL)?;
        self.term(body)?;
        Ok(self.effect())
    }

    pub fn for_loop(&mut self, index: Pattern, first: Term, last: Term, body: Term) -> Outcome<Ty> {
        let (PatternKind::Any | PatternKind::Bind(_) | PatternKind::Var(..)) =
            self.program.pattern(index)
        else {
            return self.wrong("the index of a loop is a variable");
        };
        let int = self.constant(Con::INT);
        self.expect(first, int)?;
        self.expect(last, int)?;
        self.cases(&[], int, &[Case::new(index, None, body)], false)?;
        Ok(self.effect())
    }

    pub fn assertion(&mut self, condition: Term) -> Outcome<Ty> {
        self.expect_constant(condition, Con::BOOL)?;
        Ok(self.constant(Con::UNIT))
    }

    pub fn raise(&mut self, ty: Ty, exception: Term) -> Outcome<Ty> {
        self.well_formed(ty)?;
        self.expect_constant(exception, Con::EXN)?;
        Ok(ty)
    }

    pub fn handled(&mut self, body: Term, handlers: &[Case]) -> Outcome<Ty> {
        let exn = self.constant(Con::EXN);
        let ty = self.cases(&[], exn, handlers, false)?;
        self.effect();
        self.expect(body, ty)?;
        Ok(ty)
    }
}
