//! No right side of a `let rec` needs a value of the group before that is built.
//!
//! The modes are those of Reynaud, Scherer and Yallop, *A Practical Mode System for Recursive
//! Definitions*. The analysis runs backwards: the body of a `let` first, then each right side in the
//! mode of its variables.

use hashbrown::{HashMap, HashSet};

use self::Mode::{Delay, Dereference, Guard, Return};
use super::bindings::near;
use crate::check::Checker;
use crate::error::Outcome;
use crate::{
    Binding, Case, Pattern, PatternKind as P, Program, Term, TermKind as T, Ty, Var, deep,
};

#[derive(Default)]
pub struct Recursions {
    /// How many of the enclosing `let rec` define more than functions.
    pub strict: u32,
    /// The applications within those that only make a reference.
    pub allocations: HashSet<Term>,
}

/// How a value is used, from harmless to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mode {
    /// Under a function or `lazy`, or not at all.
    Delay,
    /// It is stored, or thrown away.
    Guard,
    /// It is the result.
    Return,
    /// It is read.
    Dereference,
}

impl Mode {
    /// The mode of a part that is used as `inner` by a whole that is used as `self`.
    fn around(self, inner: Mode) -> Mode {
        match (self, inner) {
            (Dereference | Delay, _) | (Guard, Return) => self,
            _ => inner,
        }
    }
}

impl Checker<'_> {
    pub fn defines_only_functions(&self, binding: &Binding) -> bool {
        let program = self.program;
        let mut terms = binding
            .definitions
            .iter()
            .map(|&(_, term)| program.without_types(term));
        terms.all(|term| matches!(program.term(term), T::Function(..)))
    }

    #[inline]
    pub fn is_assumed(&self, term: Term) -> bool {
        let T::Var(var) = self.program.term(self.program.without_types(term)) else {
            return false;
        };
        self.vars[var.0 as usize].is_some_and(|entry| entry.is_assumed)
    }

    /// An assumed function that gives a record of one mutable field, of its argument's type, is taken
    /// to be `ref`. That stores its argument, and does not read it.
    pub fn makes_reference(&mut self, function: Term, result: Ty) -> Outcome<bool> {
        if !self.is_assumed(function) {
            return Ok(false);
        }
        let Ok(&[only]) = self.field_names(result).as_deref() else {
            return Ok(false);
        };
        let field = self.field(result, only)?;
        let arrow = self.term(function).and_then(|ty| self.head(ty))?;
        let param = self.types.args(arrow)[0];
        Ok(field.mutable && self.head(field.ty)? == self.head(param)?)
    }

    pub fn check_guarded(&self, binding: &Binding) -> Outcome<()> {
        let mut uses = Uses {
            program: self.program,
            allocations: &self.recursions.allocations,
            modes: HashMap::new(),
            risen: Vec::new(),
            visited: HashMap::new(),
        };
        let mut defined = HashSet::new();
        for &(pattern, _) in &binding.definitions {
            defined.extend(uses.read_pattern(pattern).vars);
        }
        for &(_, term) in &binding.definitions {
            uses.term(term, Return);
            let mut used = std::mem::take(&mut uses.risen).into_iter();
            if let Some(var) = used.find(|&var| defined.contains(&var) && uses.mode(var) >= Return)
            {
                let name = self.program.var_name(var);
                return self
                    .wrong(format!(
                        "`let rec` needs the value of {name} before it is built"
                    ))
                    .map_err(near(term));
            }
        }
        Ok(())
    }
}

/// What matching a pattern does.
#[derive(Default)]
struct Matched {
    vars: Vec<Var>,
    tags: Vec<Term>,
    is_read: bool,
}

struct Uses<'u> {
    program: &'u Program,
    allocations: &'u HashSet<Term>,
    modes: HashMap<Var, Mode>,
    /// The variables whose modes have risen, in order.
    risen: Vec<Var>,
    /// The right sides of inner `let rec`, each with the worst mode that it has been looked at in.
    visited: HashMap<Term, Mode>,
}

impl Uses<'_> {
    fn mode(&self, var: Var) -> Mode {
        self.modes.get(&var).copied().unwrap_or(Delay)
    }

    fn raise(&mut self, var: Var, mode: Mode) {
        if self.mode(var) < mode {
            self.modes.insert(var, mode);
            self.risen.push(var);
        }
    }

    fn read_pattern(&self, pattern: Pattern) -> Matched {
        let mut matched = Matched::default();
        let mut pending = vec![pattern];
        while let Some(pattern) = pending.pop() {
            let kind = self.program.pattern(pattern);
            match kind {
                P::Any | P::Literal(_) | P::Range(..) => {}
                P::Var(var, _) | P::Bind(var) => matched.vars.push(*var),
                P::Alias(inner, var, _) => {
                    matched.vars.push(*var);
                    pending.push(*inner);
                }
                P::Tuple(parts) | P::List(parts) | P::Array(parts) | P::Or(parts) => {
                    pending.extend(parts)
                }
                P::Construct(_, payload) => pending.extend(payload),
                P::Inject(tag, payload) => {
                    matched.tags.push(*tag);
                    pending.extend(payload);
                }
                P::Record(fields) => pending.extend(fields.iter().map(|&(_, inner)| inner)),
                P::Lazy(inner)
                | P::Coerce(inner, _)
                | P::Unpack(_, inner)
                | P::Reveal(_, inner) => pending.push(*inner),
                P::Tag(_, payload) => pending.extend(payload.map(|(_, inner)| inner)),
                // It reads the exception, and not the subject.
                P::Exception(inner) => {
                    let exception = self.read_pattern(*inner);
                    matched.vars.extend(exception.vars);
                    matched.tags.extend(exception.tags);
                }
            }
            matched.is_read |= !matches!(
                kind,
                P::Any
                    | P::Var(..)
                    | P::Bind(_)
                    | P::Alias(..)
                    | P::Or(_)
                    | P::Coerce(..)
                    | P::Exception(_)
            );
        }
        matched
    }

    /// Looks at the scope of some patterns. Returns the mode of what each of them matches.
    fn binding(
        &mut self,
        patterns: &[Pattern],
        mode: Mode,
        scope: impl FnOnce(&mut Self),
    ) -> Vec<Mode> {
        let all: Vec<Matched> = patterns
            .iter()
            .map(|&pattern| self.read_pattern(pattern))
            .collect();
        let vars = || all.iter().flat_map(|matched| &matched.vars).copied();
        let outer: Vec<(Var, Mode)> = vars()
            .filter_map(|var| Some((var, self.modes.remove(&var)?)))
            .collect();
        scope(self);
        let subject = |matched: &Matched| {
            let least = mode.around(if matched.is_read { Dereference } else { Guard });
            matched
                .vars
                .iter()
                .map(|&var| self.mode(var))
                .fold(least, Mode::max)
        };
        let subjects = all.iter().map(subject).collect();
        for var in vars() {
            self.modes.remove(&var);
        }
        self.modes.extend(outer);
        for matched in &all {
            self.all(matched.tags.iter().copied(), mode.around(Dereference));
        }
        subjects
    }

    /// Returns the mode of what the cases match.
    fn cases(&mut self, cases: &[Case], mode: Mode) -> Mode {
        let mut subject = Delay;
        for case in cases {
            let matched = self.binding(&[case.pattern], mode, |this| {
                this.all(case.guard, mode.around(Dereference));
                this.term(case.body, mode);
            });
            subject = subject.max(matched[0]);
        }
        subject
    }

    fn local(&mut self, binding: &Binding, body: Term, mode: Mode) {
        let (patterns, terms): (Vec<Pattern>, Vec<Term>) =
            binding.definitions.iter().copied().unzip();
        let modes = self.binding(&patterns, mode, |this| {
            this.term(body, mode);
            if binding.recursive {
                this.recursive(binding, mode);
            }
        });
        if !binding.recursive {
            for (term, mode) in terms.into_iter().zip(modes) {
                self.term(term, mode);
            }
        }
    }

    /// Modes only rise, so each right side is looked at three times at most.
    fn recursive(&mut self, binding: &Binding, mode: Mode) {
        let mut right_sides = HashMap::new();
        for &(pattern, term) in &binding.definitions {
            right_sides.extend(
                self.read_pattern(pattern)
                    .vars
                    .into_iter()
                    .map(|var| (var, term)),
            );
        }
        let mut pending: Vec<Var> = right_sides.keys().copied().collect();
        while let Some(var) = pending.pop() {
            let term = right_sides[&var];
            let used = self.mode(var).max(mode.around(Guard));
            if self
                .visited
                .get(&term)
                .is_some_and(|&earlier| earlier >= used)
            {
                continue;
            }
            self.visited.insert(term, used);
            let start = self.risen.len();
            self.term(term, used);
            pending.extend(
                self.risen[start..]
                    .iter()
                    .filter(|&var| right_sides.contains_key(var)),
            );
        }
    }

    fn all(&mut self, terms: impl IntoIterator<Item = Term>, mode: Mode) {
        for term in terms {
            self.term(term, mode);
        }
    }

    fn term(&mut self, term: Term, mode: Mode) {
        if mode != Delay {
            deep(|| self.form(self.program.without_types(term), mode));
        }
    }

    fn form(&mut self, term: Term, mode: Mode) {
        let [delayed, guarded, read] = [Delay, Guard, Dereference].map(|inner| mode.around(inner));
        let kind = self.program.term(term);
        match kind {
            T::Var(var) => self.raise(*var, mode),
            T::Let(binding, body) => self.local(binding, *body, mode),
            T::Function(..) if delayed == Delay => {}
            T::Function(_, cases) => _ = self.cases(cases, delayed),
            T::Lazy(inner) => self.term(*inner, delayed),
            T::Match(_, subject, cases) => {
                let matched = self.cases(cases, mode);
                self.term(*subject, matched);
            }
            T::Try(body, handlers) => {
                self.term(*body, mode);
                self.cases(handlers, mode);
            }
            T::If(condition, yes, no) => {
                self.term(*condition, read);
                self.all(no.iter().chain([yes]).copied(), mode);
            }
            T::Sequence(first, last) => {
                self.all(first.iter().copied(), guarded);
                self.term(*last, mode);
            }
            T::While(condition, body) => {
                self.term(*condition, read);
                self.term(*body, guarded);
            }
            T::For(index, _, [first, last, body]) => {
                self.all([*first, *last], read);
                self.cases(&[Case::new(*index, None, *body)], guarded);
            }
            T::Record(_, base, fields) => {
                self.all(*base, read);
                self.all(fields.iter().map(|&(_, value)| value), guarded);
            }
            T::Inject(tag, payload) => {
                self.term(*tag, read);
                self.all(*payload, guarded);
            }
            T::Tuple(_)
            | T::List(..)
            | T::Array(..)
            | T::Construct(..)
            | T::Tag(..)
            | T::Module(_) => self.all(kind.children(), guarded),
            T::Apply(_, args) if self.allocations.contains(&term) => self.term(args[0], guarded),
            _ => self.all(kind.children(), read),
        }
    }
}
