//! Writing terms and patterns, typed or erased.

use super::printer::{Pass, Printer};
use crate::{
    Binder, Binding, Case, Literal, Object, Pattern, PatternKind as P, Term, TermKind as T, deep,
};

/// What may stand at a position without brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Room {
    Atom,
    Application,
    /// A form that runs on to the right, so that nothing but a closing keyword may follow.
    Open,
}

impl Printer<'_> {
    /// The term under whatever erasure removes.
    fn visible(&self, mut term: Term) -> Term {
        loop {
            term = match self.program.term(term) {
                _ if self.pass != Pass::Erased => return term,
                T::TyAbs(_, inner) | T::TyApp(inner, _) | T::Coerce(inner, _) => *inner,
                T::Let(binding, body) if self.is_erased(binding) => *body,
                _ => return term,
            };
        }
    }

    /// A binding that only retypes variables leaves nothing when erased.
    pub fn is_erased(&self, binding: &Binding) -> bool {
        let retypes = |&(pattern, mut term): &(Pattern, Term)| {
            while let T::TyAbs(_, inner) | T::TyApp(inner, _) | T::Coerce(inner, _) =
                self.program.term(term)
            {
                term = *inner;
            }
            match (self.program.pattern(pattern), self.program.term(term)) {
                (P::Var(one, _), T::Var(other)) => one == other,
                _ => false,
            }
        };
        self.pass == Pass::Erased && !binding.recursive && binding.definitions.iter().all(retypes)
    }

    pub fn binding(&mut self, binding: &Binding) -> &mut Self {
        self.put(if binding.recursive {
            "let rec "
        } else {
            "let "
        })
        .open_binders(&binding.binders);
        self.each(&binding.definitions, " and ", |p, &(pattern, term)| {
            p.pattern(pattern).put(" = ").indented(term, Room::Open)
        });
        self.close_binders(&binding.binders)
    }

    fn indented(&mut self, term: Term, room: Room) -> &mut Self {
        self.indent += 1;
        self.term(term, room).indent -= 1;
        self
    }

    fn open(&mut self, term: Term) -> &mut Self {
        self.term(term, Room::Open)
    }

    fn part(&mut self, term: Term) -> &mut Self {
        self.term(term, Room::Application)
    }

    fn atom(&mut self, term: Term) -> &mut Self {
        self.term(term, Room::Atom)
    }

    fn argument(&mut self, term: Option<Term>) -> &mut Self {
        term.into_iter().fold(self, |p, term| p.put(" ").atom(term))
    }

    fn term(&mut self, term: Term, room: Room) -> &mut Self {
        let kind = self.program.term(self.visible(term));
        let needs = match kind {
            T::Literal(Literal::Number(text)) if text.starts_with('-') => Room::Open,
            T::Var(_)
            | T::Literal(_)
            | T::Tuple(_)
            | T::List(..)
            | T::Array(..)
            | T::Sequence(..)
            | T::Field(..) => Room::Atom,
            T::Apply(..)
            | T::TyApp(..)
            | T::Send(..)
            | T::Construct(..)
            | T::Record(..)
            | T::Inject(..) => Room::Application,
            _ => Room::Open,
        };
        let (open, close) = if needs > room { ("(", ")") } else { ("", "") };
        deep(|| self.put(open).form(kind));
        self.put(close)
    }

    fn form(&mut self, kind: &T) -> &mut Self {
        match kind {
            T::Var(var) => self.var(*var),
            T::Literal(literal) => self.literal(literal),
            T::Function(_, cases)
                if let (
                    Pass::Erased,
                    [
                        Case {
                            pattern,
                            guard: None,
                            body,
                        },
                    ],
                ) = (self.pass, &cases[..]) =>
            {
                self.put("fun ").pattern(*pattern).put(" -> ").open(*body)
            }
            T::Function(param, cases) => self.put("function ").stated(*param).cases(&[], cases),
            T::Apply(function, args) => {
                let room = if matches!(self.program.term(self.visible(*function)), T::TyApp(..)) {
                    Room::Application
                } else {
                    Room::Atom
                };
                self.term(*function, room)
                    .put(" ")
                    .each(args, " ", |p, &arg| p.atom(arg))
            }
            T::TyAbs(binders, body) => self
                .put("fun ")
                .open_binders(binders)
                .put("-> ")
                .open(*body)
                .close_binders(binders),
            T::TyApp(function, args) => self
                .atom(*function)
                .put(" @[")
                .each(args, ", ", |p, &arg| p.ty(arg))
                .put("]"),
            T::Coerce(inner, steps) => self.put("coerce ").atom(*inner).put(" ").coercions(steps),
            T::Let(binding, body) => self.binding(binding).put(" in").line().open(*body),
            T::Match(binders, subject, cases) => self
                .put("match ")
                .open_binders(binders)
                .part(*subject)
                .put(" with ")
                .cases(binders, cases),
            T::Try(body, cases) => self.put("try ").part(*body).put(" with ").cases(&[], cases),
            T::Tuple(parts) => self
                .put("(")
                .each(parts, ", ", |p, &part| p.part(part))
                .put(")"),
            T::List(ty, parts) => self
                .put("[")
                .stated(*ty)
                .each(parts, "; ", |p, &part| p.part(part))
                .put("]"),
            T::Array(ty, parts) => self
                .put("[|")
                .stated(*ty)
                .each(parts, "; ", |p, &part| p.part(part))
                .put("|]"),
            T::Construct(ty, name, payload) => self
                .either("make ", "")
                .stated(*ty)
                .label(*name)
                .argument(*payload),
            T::Record(ty, base, fields) => {
                self.either("record ", "{ ").stated(*ty);
                if let Some(base) = base {
                    self.atom(*base).either(" ", " with ");
                }
                self.either("{ ", "")
                    .each(fields, "; ", |p, &(label, value)| {
                        p.label(label).put(" = ").part(value)
                    })
                    .put(" }")
            }
            T::Field(record, name) => self.atom(*record).either(" .", ".").label(*name),
            T::SetField(record, name, value) => self
                .atom(*record)
                .either(" .", ".")
                .label(*name)
                .put(" <- ")
                .part(*value),
            T::NewTag(ty) => self.put("newtag ").stated(*ty),
            T::Inject(tag, payload) => self.either("inject ", "").atom(*tag).argument(*payload),
            T::If(condition, yes, no) => {
                self.put("if ").part(*condition).put(" then ").part(*yes);
                no.iter().fold(self, |p, &no| p.put(" else ").part(no))
            }
            T::Sequence(first, last) => first
                .iter()
                .fold(self.put("("), |p, &term| p.part(term).put(";").line())
                .open(*last)
                .put(")"),
            T::While(condition, body) => self
                .put("while ")
                .open(*condition)
                .put(" do ")
                .indented(*body, Room::Open)
                .put(" done"),
            T::For(index, upward, [first, last, body]) => {
                self.put("for ")
                    .pattern(*index)
                    .put(" = ")
                    .open(*first)
                    .put(if *upward { " to " } else { " downto " });
                self.open(*last)
                    .put(" do ")
                    .indented(*body, Room::Open)
                    .put(" done")
            }
            T::Assert(condition) => self.put("assert ").atom(*condition),
            T::Absurd(ty) => self.either("absurd ", "assert false").stated(*ty),
            T::Raise(ty, exception) => self.put("raise ").stated(*ty).atom(*exception),
            T::Lazy(inner) => self.put("lazy ").atom(*inner),
            T::Object(object) => self.object(object),
            T::Send(object, label) => self.atom(*object).put("#").label(*label),
            T::Assign(var, value) => self.var(*var).put(" <- ").part(*value),
            T::Copy(this, values) => {
                if self.pass == Pass::Erased {
                    self.put("{< ")
                } else {
                    self.put("copy ").var(*this).put(" { ")
                };
                self.each(values, "; ", |p, &(var, value)| {
                    p.var(var).put(" = ").part(value)
                })
                .either(" }", " >}")
            }
        }
    }

    fn object(&mut self, object: &Object) -> &mut Self {
        self.put("object ")
            .stated(object.ty)
            .either("", "(")
            .var(object.this)
            .either("", ")");
        for &(var, mutable, value) in &object.values {
            self.line()
                .put(if mutable { "val mutable " } else { "val " })
                .var(var)
                .put(" = ")
                .indented(value, Room::Open);
        }
        for &(label, body) in &object.methods {
            self.line()
                .put("method ")
                .label(label)
                .put(" = ")
                .indented(body, Room::Open);
        }
        object
            .initialisers
            .iter()
            .fold(self, |p, &body| {
                p.line().put("initializer ").indented(body, Room::Open)
            })
            .put(" end")
    }

    /// The binders of a `match` are open on entry, and in scope for each pattern but not for its
    /// body.
    fn cases(&mut self, binders: &[Binder], cases: &[Case]) -> &mut Self {
        let sites = self.sites(binders);
        for (index, case) in cases.iter().enumerate() {
            if cases.len() > 1 {
                self.out.truncate(self.out.trim_end_matches(' ').len());
                self.line();
            }
            self.put("| ")
                .reopen(binders, &sites)
                .pattern(case.pattern)
                .close_binders(binders);
            if let Some(guard) = case.guard {
                self.put(" when ").part(guard);
            }
            self.put(" -> ").indented(
                case.body,
                if index + 1 == cases.len() {
                    Room::Open
                } else {
                    Room::Application
                },
            );
        }
        self
    }

    fn literal(&mut self, literal: &Literal) -> &mut Self {
        match literal {
            Literal::Number(text) => self.put(text),
            Literal::Char(byte) if self.pass == Pass::Erased => self.quoted('\'', &[*byte]),
            Literal::Char(byte) => self.put("c").quoted('"', &[*byte]),
            Literal::String(bytes) => self.quoted('"', bytes),
        }
    }

    fn pattern(&mut self, pattern: Pattern) -> &mut Self {
        let erased = self.pass == Pass::Erased;
        fn payload<'x, 'p>(
            printer: &'x mut Printer<'p>,
            payload: Option<Pattern>,
        ) -> &'x mut Printer<'p> {
            payload
                .into_iter()
                .fold(printer, |p, payload| p.put(" ").pattern(payload))
                .put(")")
        }
        deep(|| {
            match self.program.pattern(pattern) {
                P::Any => self.put("_"),
                P::Bind(var) => self.var(*var),
                P::Var(var, _) if erased => self.var(*var),
                P::Var(var, ty) => self.put("(").var(*var).put(" : ").ty(*ty).put(")"),
                P::Alias(inner, var, _) if erased => {
                    self.put("(").pattern(*inner).put(" as ").var(*var).put(")")
                }
                P::Alias(inner, var, ty) => self
                    .put("(")
                    .pattern(*inner)
                    .put(" as ")
                    .var(*var)
                    .put(" : ")
                    .ty(*ty)
                    .put(")"),
                P::Literal(literal) => self.literal(literal),
                P::Range(low, high) => self
                    .literal(&Literal::Char(*low))
                    .put(" .. ")
                    .literal(&Literal::Char(*high)),
                P::Tuple(parts) => self
                    .put("(")
                    .each(parts, ", ", |p, &part| p.pattern(part))
                    .put(")"),
                P::List(parts) => self
                    .put("[")
                    .each(parts, "; ", |p, &part| p.pattern(part))
                    .put("]"),
                P::Array(parts) => self
                    .put("[|")
                    .each(parts, "; ", |p, &part| p.pattern(part))
                    .put("|]"),
                P::Construct(name, argument) => {
                    payload(self.either("(make ", "(").label(*name), *argument)
                }
                P::Inject(tag, argument) => {
                    payload(self.either("(inject ", "(").atom(*tag), *argument)
                }
                P::Record(fields) => self
                    .put("{ ")
                    .each(fields, "; ", |p, &(label, inner)| {
                        p.label(label).put(" = ").pattern(inner)
                    })
                    .put(" }"),
                P::Or(parts) => self
                    .put("(")
                    .each(parts, " | ", |p, &part| p.pattern(part))
                    .put(")"),
                P::Lazy(inner) => payload(self.put("(lazy"), Some(*inner)),
                P::Exception(inner) => payload(self.put("(exception"), Some(*inner)),
                P::Coerce(inner, _) if erased => self.pattern(*inner),
                P::Coerce(inner, steps) => self
                    .put("(coerce ")
                    .pattern(*inner)
                    .put(" ")
                    .coercions(steps)
                    .put(")"),
            };
        });
        self
    }
}
