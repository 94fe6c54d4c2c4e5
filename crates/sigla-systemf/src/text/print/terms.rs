//! Writing terms, typed or erased.

use super::{Pass, Printer};
use crate::{
    Binder, Binding, Case, Con, Literal, Name, Object, Pattern, PatternKind as P, Term,
    TermKind as T, Ty, TyKind, Var, deep,
};

/// What may stand at a position without brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Room {
    Atom,
    Application,
    /// A form that runs on to the right, so that nothing but a closing keyword may follow.
    Open,
}

/// A constructor of a predeclared type that the text has a notation for.
enum Plain {
    Word(&'static str),
    /// With the type of the elements.
    Nil(Ty),
    Cons(Ty, Term, Term),
}

impl Printer<'_> {
    /// The term under whatever erasure removes.
    fn visible(&self, mut term: Term) -> Term {
        loop {
            term = match self.program.term(term) {
                _ if self.pass != Pass::Erased => return term,
                T::TyAbs(_, inner)
                | T::TyApp(inner, _)
                | T::Coerce(inner, _)
                | T::Pack(_, _, inner)
                | T::Subsume(inner, _) => *inner,
                T::Let(binding, body) if self.is_erased(binding) => *body,
                _ => return term,
            };
        }
    }

    /// A binding that only retypes variables leaves nothing when erased.
    pub fn is_erased(&self, binding: &Binding) -> bool {
        let program = self.program;
        let retypes = |&(pattern, term): &(Pattern, Term)| match (
            program.pattern(pattern),
            program.term(program.without_types(term)),
        ) {
            (P::Var(one, _), T::Var(other)) => one == other,
            _ => false,
        };
        self.pass == Pass::Erased && !binding.recursive && binding.definitions.iter().all(retypes)
    }

    pub fn binding(&mut self, binding: &Binding) -> &mut Self {
        self.begin_level().begin();
        self.put(if binding.recursive {
            "let rec "
        } else {
            "let "
        })
        .open_binders(&binding.binders);
        for (index, &(pattern, term)) in binding.definitions.iter().enumerate() {
            if index > 0 {
                self.end().space().begin().put("and ");
            }
            self.pattern(pattern)
                .put(" =")
                .space()
                .indented(term, Room::Open);
        }
        self.close_binders(&binding.binders).end().end()
    }

    fn indented(&mut self, term: Term, room: Room) -> &mut Self {
        self.indent += 1;
        self.term(term, room).indent -= 1;
        self
    }

    /// ` = term`, as the rest of a member.
    pub fn definition(&mut self, term: Term) -> &mut Self {
        self.put(" =").space().indented(term, Room::Open)
    }

    pub fn open(&mut self, term: Term) -> &mut Self {
        self.term(term, Room::Open)
    }

    fn part(&mut self, term: Term) -> &mut Self {
        self.term(term, Room::Application)
    }

    pub fn atom(&mut self, term: Term) -> &mut Self {
        self.term(term, Room::Atom)
    }

    /// Ends a group with an argument, if there is one.
    fn last_argument(&mut self, term: Option<Term>) -> &mut Self {
        if let Some(term) = term {
            self.space().atom(term);
        }
        self.end()
    }

    fn term(&mut self, term: Term, room: Room) -> &mut Self {
        let kind = self.program.term(self.visible(term));
        let needs = match kind {
            T::Literal(Literal::Number(text)) if text.starts_with('-') => Room::Open,
            T::Construct(ty, name, payload) if self.plain(*ty, *name, *payload).is_some() => {
                Room::Atom
            }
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
            | T::Tag(..)
            | T::Pack(..)
            | T::New(_)
            | T::Record(..)
            | T::Module(_)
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
            T::Function(param, cases) => self.function(*param, cases),
            T::Apply(function, args) => self.call(*function, args),
            T::TyAbs(binders, body) => {
                self.begin_level()
                    .put("fun ")
                    .open_binders(binders)
                    .put("->");
                self.space().open(*body).close_binders(binders).end()
            }
            T::TyApp(function, args) => self.atom(*function).put(" @[").type_list(args).put("]"),
            T::Coerce(inner, steps) => self
                .begin()
                .put("coerce ")
                .atom(*inner)
                .space()
                .coercions(steps)
                .end(),
            T::Let(binding, body) => self.let_in(binding, *body),
            T::Tag(ty, name, payload) => self
                .begin()
                .either("tagged ", "`")
                .stated(*ty)
                .label(*name)
                .last_argument(*payload),
            T::Pack(ty, hidden, contents) => self.package(*ty, hidden, *contents),
            T::Subsume(inner, ty) => self
                .begin()
                .put("subsume")
                .last_stated(*ty)
                .space()
                .open(*inner)
                .end(),
            T::Class(class) => self.class(class),
            T::New(class) => self.put("new ").atom(*class),
            T::Match(binders, subject, cases) => {
                self.begin_level()
                    .put("match ")
                    .open_binders(binders)
                    .part(*subject);
                self.put(" with").cases(binders, cases).end()
            }
            T::Try(body, cases) => self
                .begin_level()
                .put("try ")
                .part(*body)
                .put(" with")
                .cases(&[], cases)
                .end(),
            T::Tuple(parts) => self.put("(").parts(parts, ",").put(")"),
            T::List(ty, parts) => self.elements("[", *ty, parts).put("]"),
            T::Array(ty, parts) => self.elements("[|", *ty, parts).put("|]"),
            T::Construct(ty, name, payload) => self.construct(*ty, *name, *payload),
            T::Record(ty, base, fields) => self.record(*ty, *base, fields),
            T::Module(values) => self.either("module ", "").braces(values, Self::field),
            T::Field(record, name) => self.atom(*record).either(" .", ".").label(*name),
            T::SetField(record, name, value) => {
                self.begin().atom(*record).either(" .", ".").label(*name);
                self.put(" <-").space().part(*value).end()
            }
            T::NewTag(ty) => self.put("newtag").last_stated(*ty),
            T::Inject(tag, payload) => self
                .begin()
                .either("inject ", "")
                .atom(*tag)
                .last_argument(*payload),
            T::If(condition, yes, no) => self.conditional(*condition, *yes, *no),
            T::Sequence(first, last) => self.sequence(first, *last),
            T::While(condition, body) => self.put("while ").open(*condition).loop_body(*body),
            T::For(index, upward, [first, last, body]) => {
                self.put("for ").pattern(*index).put(" = ").open(*first);
                self.put(if *upward { " to " } else { " downto " })
                    .open(*last)
                    .loop_body(*body)
            }
            T::Assert(condition) => self.put("assert ").atom(*condition),
            T::Absurd(ty) => self.either("absurd", "assert false").last_stated(*ty),
            T::Raise(ty, exception) => self
                .begin()
                .put("raise")
                .last_stated(*ty)
                .last_argument(Some(*exception)),
            T::Lazy(inner) => self.put("lazy ").atom(*inner),
            T::Object(object) => self.object(object),
            T::Send(object, label) => self.atom(*object).put("#").label(*label),
            T::Assign(var, value) => self.begin().var(*var).put(" <-").space().part(*value).end(),
            T::Copy(this, values) => self.copy(*this, values),
        }
    }

    fn call(&mut self, function: Term, args: &[Term]) -> &mut Self {
        let room = match self.program.term(self.visible(function)) {
            T::TyApp(..) => Room::Application,
            _ => Room::Atom,
        };
        self.begin().term(function, room);
        for &arg in args {
            self.space().atom(arg);
        }
        self.end()
    }

    fn let_in(&mut self, binding: &Binding, body: Term) -> &mut Self {
        let outer = self.unpacked.len();
        self.begin_level().binding(binding).put(" in");
        self.line().open(body).close_unpacked(outer).end()
    }

    fn package(&mut self, ty: Ty, hidden: &[Ty], contents: Term) -> &mut Self {
        self.begin().put("pack").last_stated(ty);
        if !hidden.is_empty() {
            self.space().put("@[").type_list(hidden).put("]");
        }
        self.last_argument(Some(contents))
    }

    fn record(&mut self, ty: Ty, base: Option<Term>, fields: &[(Name, Term)]) -> &mut Self {
        self.either("record ", "{").stated(ty);
        if let Some(base) = base {
            self.either("", " ").atom(base).either(" ", " with");
        }
        self.either("{", "").members(fields, Self::field).put(" }")
    }

    fn conditional(&mut self, condition: Term, yes: Term, no: Option<Term>) -> &mut Self {
        self.begin_level().put("if ").part(condition);
        self.space().put("then ").part(yes);
        if let Some(no) = no {
            self.space().put("else ").part(no);
        }
        self.end()
    }

    fn sequence(&mut self, statements: &[Term], last: Term) -> &mut Self {
        self.begin_at(1).put("(");
        for &statement in statements {
            self.part(statement).put(";").line();
        }
        self.open(last).put(")").end()
    }

    fn copy(&mut self, this: Var, values: &[(Var, Term)]) -> &mut Self {
        if self.pass == Pass::Erased {
            self.put("{<");
        } else {
            self.put("copy ").var(this).put(" {");
        }
        self.members(values, |p, &(var, value)| p.var(var).put(" = ").part(value));
        self.either(" }", " >}")
    }

    /// ` @[type]`, in the typed format only.
    pub fn last_stated(&mut self, ty: Ty) -> &mut Self {
        if self.pass == Pass::Erased {
            return self;
        }
        self.put(" @[").ty(ty).put("]")
    }

    fn parts(&mut self, parts: &[Term], sign: &str) -> &mut Self {
        self.filled(parts, sign, |p, &part| p.part(part))
    }

    fn field(&mut self, &(label, value): &(Name, Term)) -> &mut Self {
        self.begin()
            .label(label)
            .put(" =")
            .space()
            .part(value)
            .end()
    }

    /// A list or an array, but for its closing bracket.
    fn elements(&mut self, bracket: &str, element: Ty, parts: &[Term]) -> &mut Self {
        if parts.is_empty() && self.pass != Pass::Erased {
            return self.put(bracket).put("@[").ty(element).put("]");
        }
        self.put(bracket).stated(element).parts(parts, ";")
    }

    fn loop_body(&mut self, body: Term) -> &mut Self {
        self.begin_level()
            .begin()
            .put(" do")
            .space()
            .indented(body, Room::Open)
            .end();
        self.space().put("done").end()
    }

    fn plain(&self, ty: Ty, name: Name, payload: Option<Term>) -> Option<Plain> {
        let program = self.program;
        let payload = payload.map(|payload| program.term(payload));
        let TyKind::Con(con) = self.types.kind(ty) else {
            return None;
        };
        match (con, self.types.args(ty), program.text(name), payload) {
            _ if self.pass == Pass::Erased => None,
            (Con::LIST, &[element], "[]", None) => Some(Plain::Nil(element)),
            _ if !self.has_plain_notation() => None,
            (Con::UNIT, [], "()", None) => Some(Plain::Word("()")),
            (Con::BOOL, [], "true", None) => Some(Plain::Word("true")),
            (Con::BOOL, [], "false", None) => Some(Plain::Word("false")),
            (Con::LIST, &[element], "::", Some(T::Tuple(parts)))
                if let [first, rest] = parts[..] =>
            {
                Some(Plain::Cons(element, first, rest))
            }
            _ => None,
        }
    }

    fn construct(&mut self, ty: Ty, name: Name, payload: Option<Term>) -> &mut Self {
        match self.plain(ty, name, payload) {
            Some(Plain::Word(word)) => self.put(word),
            Some(Plain::Nil(element)) => self.elements("[", element, &[]).put("]"),
            Some(Plain::Cons(element, first, rest)) => self
                .put("[")
                .stated(element)
                .parts(&[first, rest], " ::")
                .put("]"),
            None => self
                .begin()
                .either("make ", "")
                .stated(ty)
                .label(name)
                .last_argument(payload),
        }
    }

    fn function(&mut self, param: Ty, cases: &[Case]) -> &mut Self {
        let &[
            Case {
                pattern,
                guard: None,
                body,
            },
        ] = cases
        else {
            return self
                .begin_level()
                .put("function")
                .last_stated(param)
                .cases(&[], cases)
                .end();
        };
        if self.pass == Pass::Erased {
            return self.put("fun ").pattern(pattern).put(" -> ").open(body);
        }
        let outer = self.unpacked.len();
        // The parameters of a curried function stand one below the other.
        if let T::Function(..) = self.program.term(body) {
            self.begin_level()
        } else {
            self.begin()
        };
        self.begin()
            .put("function")
            .last_stated(param)
            .space()
            .put("| ")
            .pattern(pattern)
            .put(" ->")
            .end();
        self.space().open(body).close_unpacked(outer).end()
    }

    fn object(&mut self, object: &Object) -> &mut Self {
        self.begin().put("object ").stated(object.ty);
        self.either("", "(").var(object.this).either("", ")");
        for &(var, mutable, value) in &object.values {
            self.line()
                .begin()
                .put(if mutable { "val mutable " } else { "val " });
            self.var(var)
                .put(" =")
                .space()
                .indented(value, Room::Open)
                .end();
        }
        for &(label, body) in &object.methods {
            self.line().begin().put("method ").label(label);
            self.put(" =").space().indented(body, Room::Open).end();
        }
        for &body in &object.initialisers {
            self.line()
                .begin()
                .put("initializer")
                .space()
                .indented(body, Room::Open)
                .end();
        }
        self.put(" end").end()
    }

    /// The binders of a `match` are open on entry, and in scope for each pattern but not for its
    /// body.
    fn cases(&mut self, binders: &[Binder], cases: &[Case]) -> &mut Self {
        let sites = self.sites(binders);
        for (index, case) in cases.iter().enumerate() {
            if cases.len() > 1 {
                self.line();
            } else {
                self.space();
            }
            let outer = self.unpacked.len();
            self.begin()
                .put("| ")
                .reopen(binders, &sites)
                .pattern(case.pattern)
                .close_binders(binders);
            if let Some(guard) = case.guard {
                self.put(" when ").part(guard);
            }
            let room = if index + 1 == cases.len() {
                Room::Open
            } else {
                Room::Application
            };
            self.put(" ->")
                .space()
                .indented(case.body, room)
                .close_unpacked(outer)
                .end();
        }
        self
    }
}
