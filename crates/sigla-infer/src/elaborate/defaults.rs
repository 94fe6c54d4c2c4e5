//! Where the default of an optional parameter is evaluated.

use sigla_systemf::{Binding, Case, PatternKind, Term, TermKind};

use super::Elaborator;

impl Elaborator<'_> {
    /// Puts a binding first in the body of a function, under all the parameters that it starts with.
    pub fn after_parameters(&self, function: Term, binding: Binding) {
        let body = self.innermost_body(function);
        self.bodies.borrow_mut().insert(function, body);
        let rest = self.program().term(body).clone();
        let rest = self.term(rest);
        self.program()
            .replace_term(body, TermKind::Let(Box::new(binding), rest));
    }

    /// A function by cases becomes one that takes its argument first, and then matches it.
    fn innermost_body(&self, mut term: Term) -> Term {
        loop {
            if let Some(&known) = self.bodies.borrow().get(&term) {
                return known;
            }
            let TermKind::Function(param, cases) = self.program().term(term).clone() else {
                return term;
            };
            if let [
                Case {
                    guard: None, body, ..
                },
            ] = cases[..]
            {
                term = body;
                continue;
            }
            let argument = self.temporary("argument'");
            let body = self.term(TermKind::Match(Box::new([]), self.var(argument), cases));
            let case = Case::new(self.pattern(PatternKind::Bind(argument)), None, body);
            self.program()
                .replace_term(term, TermKind::Function(param, Box::new([case])));
            return body;
        }
    }
}
