//! Shorthands for System F's terms.

use sigla_syntax::Symbol;
use sigla_syntax::ast::{self, LiteralKind};
use sigla_systemf::{
    Binder, Binding, Case, Con, Literal, Name, Pattern, PatternKind, Term, TermKind, Ty, Var,
};

use super::Elaborator;

impl Elaborator<'_> {
    pub fn term(&self, kind: TermKind) -> Term {
        self.program().add_term(kind)
    }

    pub fn pattern(&self, kind: PatternKind) -> Pattern {
        self.program().add_pattern(kind)
    }

    /// A variable that the source does not have.
    pub fn temporary(&self, text: &str) -> Var {
        let mut program = self.program();
        let name = program.name(text);
        program.new_var(name)
    }

    pub fn var(&self, var: Var) -> Term {
        self.term(TermKind::Var(var))
    }

    pub fn ty_app(&self, term: Term, args: Vec<Ty>) -> Term {
        if args.is_empty() {
            term
        } else {
            self.term(TermKind::TyApp(term, args.into()))
        }
    }

    pub fn ty_abs(&self, binders: Vec<Binder>, term: Term) -> Term {
        if binders.is_empty() {
            term
        } else {
            self.term(TermKind::TyAbs(binders.into(), term))
        }
    }

    pub fn apply(&self, function: Term, args: Vec<Term>) -> Term {
        if args.is_empty() {
            function
        } else {
            self.term(TermKind::Apply(function, args.into()))
        }
    }

    pub fn lambda(&self, param: Ty, pattern: Pattern, body: Term) -> Term {
        self.term(TermKind::Function(
            param,
            Box::new([Case::new(pattern, None, body)]),
        ))
    }

    pub fn binding(&self, pattern: PatternKind, term: Term) -> Binding {
        Binding::new(false, Vec::new(), vec![(self.pattern(pattern), term)])
    }

    pub fn lets(&self, bindings: Vec<Binding>, body: Term) -> Term {
        bindings.into_iter().rfold(body, |body, binding| {
            self.term(TermKind::Let(Box::new(binding), body))
        })
    }

    pub fn construct(&self, ty: Ty, name: &str, payload: Option<Term>) -> Term {
        let name = self.program().name(name);
        self.term(TermKind::Construct(ty, name, payload))
    }

    pub fn con(&self, con: Con, args: &[Ty]) -> Ty {
        self.program().types_mut().con(con, args)
    }

    pub fn unit(&self) -> Term {
        self.construct(self.con(Con::UNIT, &[]), "()", None)
    }

    /// `second`, unless `first` is the decisive value already.
    pub fn short_circuit(&self, decisive: bool, first: Term, second: Term) -> Term {
        let constant = self.construct(self.con(Con::BOOL, &[]), &decisive.to_string(), None);
        let (yes, no) = if decisive {
            (constant, second)
        } else {
            (second, constant)
        };
        self.term(TermKind::If(first, yes, Some(no)))
    }

    pub fn literal(&self, ast::Literal(kind, bytes): ast::Literal) -> Literal {
        match (kind, bytes) {
            (LiteralKind::String, _) => Literal::String(bytes.into()),
            (LiteralKind::Char, _) => Literal::Char(bytes.last().copied().unwrap_or(0)),
            _ => Literal::Number(String::from_utf8_lossy(bytes).into()),
        }
    }

    pub fn name(&self, symbol: Symbol) -> Name {
        *self
            .names
            .borrow_mut()
            .entry(symbol)
            .or_insert_with(|| self.program().name(self.store.text(symbol)))
    }

    #[inline]
    pub fn new_var(&self, symbol: Symbol) -> Var {
        if !self.is_on() {
            return *self.unused.get_or_init(|| self.temporary("_"));
        }
        let name = self.name(symbol);
        self.program().new_var(name)
    }
}
