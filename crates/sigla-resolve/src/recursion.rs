//! What may stand on the right of `let rec`, after Reynaud, Scherer and Yallop, *A Practical Mode
//! System for Recursive Definitions*.

use hashbrown::HashMap;
use sigla_syntax::ast::{
    Bindings, Case, Expr, ExprKind as E, Ident, Item, ItemKind, Member, MemberBody, ModuleExpr,
};
use sigla_syntax::ast::{ModuleKind, Path, Pattern, PatternKind as P};
use sigla_syntax::{Arena, Span, Symbol};

/// How a term uses the values being defined, from harmless to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mode {
    Ignore,
    Delay,
    Guard,
    Return,
    Dereference,
}

impl Mode {
    fn around(self, inner: Mode) -> Mode {
        match (self, inner) {
            (Mode::Ignore, _) | (_, Mode::Ignore) => Mode::Ignore,
            (Mode::Dereference | Mode::Delay, _) | (Mode::Guard, Mode::Return) => self,
            _ => inner,
        }
    }
}

/// The variables that a pattern binds, from left to right.
pub fn pattern_names(pattern: &Pattern) -> Vec<Ident> {
    let mut names = Vec::new();
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        match pattern.kind {
            P::Var(name) => names.push(name),
            P::Alias(inner, name) => {
                names.push(name);
                pending.push(inner);
            }
            P::Tuple(parts) | P::List(parts) | P::Array(parts) => {
                pending.extend(parts.iter().rev())
            }
            P::Or(alternatives) => pending.extend(alternatives.first()),
            P::Record(fields) => pending.extend(fields.iter().rev().map(|(_, inner)| inner)),
            P::Construct(_, inner) | P::Variant(_, inner) => pending.extend(inner),
            P::Annotated(inner, _)
            | P::Lazy(inner)
            | P::Exception(inner)
            | P::Open(_, inner)
            | P::Existential(_, inner) => pending.push(inner),
            _ => {}
        }
    }
    names
}

/// The first right side of a `let rec` that could read a value before it is built.
///
/// `is_partial` is asked, with the place of a function, whether its application leaves out a
/// labelled argument.
pub fn ill_founded(
    arena: &Arena,
    bindings: &Bindings,
    is_partial: &dyn Fn(Span) -> bool,
) -> Option<Span> {
    let mut values = bindings
        .bindings
        .iter()
        .map(|binding| &binding.value)
        .filter(|value| !is_function(value))
        .peekable();
    values.peek()?;
    let mut analysis = Analysis {
        is_partial,
        reference: arena.intern("ref"),
        known: HashMap::new(),
        hidden: Vec::new(),
    };
    bindings
        .bindings
        .iter()
        .for_each(|binding| analysis.bind(&binding.pattern, dynamic(Mode::Return)));
    let unsafe_use = |usage: Use| {
        usage.mode
            > if usage.is_sized {
                Mode::Guard
            } else {
                Mode::Ignore
            }
    };
    values
        .find(|value| unsafe_use(analysis.expr(value)))
        .map(|value| value.span)
}

fn is_function(mut expr: &Expr) -> bool {
    while let E::Annotated(inner, _) | E::NewType(_, inner) = expr.kind {
        expr = inner;
    }
    matches!(expr.kind, E::Fun(..) | E::Function(_))
}

fn inspects(mut pattern: &Pattern) -> Mode {
    while let P::Annotated(inner, _) | P::Alias(inner, _) = pattern.kind {
        pattern = inner;
    }
    if matches!(pattern.kind, P::Any | P::Var(_)) {
        Mode::Guard
    } else {
        Mode::Dereference
    }
}

/// How a term uses the values being defined.
#[derive(Clone, Copy)]
struct Use {
    mode: Mode,
    /// Whether the size of the term's value is known before it is computed.
    is_sized: bool,
}

fn sized(mode: Mode) -> Use {
    Use {
        mode,
        is_sized: true,
    }
}

fn dynamic(mode: Mode) -> Use {
    Use {
        mode,
        is_sized: false,
    }
}

struct Analysis<'p> {
    is_partial: &'p dyn Fn(Span) -> bool,
    reference: Symbol,
    known: HashMap<Symbol, Use>,
    hidden: Vec<(Symbol, Option<Use>)>,
}

impl Analysis<'_> {
    fn bind(&mut self, pattern: &Pattern, usage: Use) {
        for name in pattern_names(pattern) {
            self.hidden
                .push((name.kind, self.known.insert(name.kind, usage)));
        }
    }

    fn scoped<T>(&mut self, analyse: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.hidden.len();
        let result = crate::deep(|| analyse(self));
        for (name, old) in self.hidden.drain(mark..).rev() {
            _ = match old {
                Some(old) => self.known.insert(name, old),
                None => self.known.remove(&name),
            };
        }
        result
    }

    fn all<'e>(&mut self, context: Mode, parts: impl IntoIterator<Item = &'e Expr<'e>>) -> Mode {
        parts
            .into_iter()
            .map(|part| context.around(self.expr(part).mode))
            .max()
            .unwrap_or(Mode::Ignore)
    }

    fn cases(&mut self, subject: Mode, cases: &[Case]) -> Mode {
        let case = |this: &mut Self, case: &Case| {
            this.bind(&case.pattern, dynamic(subject));
            inspects(&case.pattern)
                .around(subject)
                .max(this.all(Mode::Dereference, case.guard))
                .max(this.expr(&case.body).mode)
        };
        cases
            .iter()
            .map(|each| self.scoped(|this| case(this, each)))
            .max()
            .unwrap_or(Mode::Ignore)
    }

    /// Binds the names, and returns the use that evaluating the right sides makes.
    fn bindings(&mut self, group: &Bindings) -> Mode {
        let round = |this: &mut Self, floor: Mode| -> Vec<Use> {
            if group.recursive {
                for binding in group.bindings {
                    this.bind(&binding.pattern, dynamic(floor));
                }
            }
            group
                .bindings
                .iter()
                .map(|binding| this.expr(&binding.value))
                .collect()
        };
        let mut uses = round(self, Mode::Ignore);
        let worst = uses
            .iter()
            .map(|usage| usage.mode)
            .max()
            .unwrap_or(Mode::Ignore);
        if group.recursive && uses.len() > 1 {
            uses.iter_mut().for_each(|usage| usage.mode = worst);
        }
        let each = group
            .bindings
            .iter()
            .zip(uses)
            .map(|(binding, Use { mode, is_sized })| {
                self.bind(
                    &binding.pattern,
                    Use {
                        mode,
                        is_sized: is_sized && inspects(&binding.pattern) == Mode::Guard,
                    },
                );
                inspects(&binding.pattern).around(mode)
            });
        each.max().unwrap_or(Mode::Ignore)
    }

    fn expr(&mut self, expr: &Expr) -> Use {
        self.scoped(|this| this.form(expr))
    }

    fn form(&mut self, expr: &Expr) -> Use {
        use Mode::*;
        let then = |first: Mode, last: Use| Use {
            mode: first.max(last.mode),
            ..last
        };
        match expr.kind {
            E::Var(Path::Name(name)) => self
                .known
                .get(&name.kind)
                .copied()
                .unwrap_or(dynamic(Ignore)),
            E::Annotated(inner, _) | E::Coerce(inner, ..) | E::NewType(_, inner) => {
                self.expr(inner)
            }
            E::LetException(_, inner) | E::LetType(_, inner) => self.expr(inner),
            E::Var(path) => dynamic(self.path(path)),
            E::LetModule(name, module, body) => {
                then(self.bind_module(name.kind, module), self.expr(body))
            }
            E::Open(module, body) => then(Dereference.around(self.module(module)), self.expr(body)),
            E::Let(group, body) => then(self.bindings(group), self.expr(body)),
            E::Sequence(first, last) => then(self.all(Guard, first), self.expr(last)),
            E::Fun(param, body) => {
                let default = self.all(Delay, param.default);
                self.bind(&param.pattern, dynamic(Ignore));
                sized(default.max(self.all(Delay, [body])))
            }
            E::Function(cases) => sized(Delay.around(self.cases(Ignore, cases))),
            E::Lazy(inner) => sized(self.all(
                if matches!(inner.kind, E::Var(_)) {
                    Return
                } else {
                    Delay
                },
                [inner],
            )),
            E::Apply(
                Expr {
                    kind: E::Var(Path::Name(name)),
                    ..
                },
                [(_, content)],
            ) if name.kind == self.reference && !self.known.contains_key(&name.kind) => {
                sized(self.all(Guard, [content]))
            }
            E::Apply(function, args) => {
                let partial = (self.is_partial)(function.span);
                let parts = args.iter().map(|(_, arg)| arg).chain([function]);
                if partial {
                    sized(self.all(Guard, parts))
                } else {
                    dynamic(self.all(Dereference, parts))
                }
            }
            E::Tuple(parts) | E::List(parts) | E::Array(parts) => sized(self.all(Guard, parts)),
            E::Construct(_, payload) | E::Variant(_, payload) => sized(self.all(Guard, payload)),
            E::Record(base, fields) => sized(
                self.all(Dereference, base)
                    .max(self.all(Guard, fields.iter().map(|(_, value)| value))),
            ),
            E::Match(subject, cases) => {
                let subject = self.expr(subject).mode;
                dynamic(self.cases(subject, cases))
            }
            E::Try(body, cases) => dynamic(self.expr(body).mode.max(self.cases(Ignore, cases))),
            E::If(test, yes, no) => dynamic(
                self.all(Dereference, [test])
                    .max(self.all(Return, no.into_iter().chain([yes]))),
            ),
            E::While(test, body) => {
                sized(self.all(Dereference, [test]).max(self.all(Guard, [body])))
            }
            E::For(index, _, [first, last, body]) => {
                let bounds = self.all(Dereference, [first, last]);
                self.bind(index, dynamic(Ignore));
                sized(bounds.max(self.all(Guard, [body])))
            }
            E::Field(inner, _) | E::Send(inner, _) | E::Assert(inner) => {
                dynamic(self.all(Dereference, [inner]))
            }
            E::SetField(record, _, value) => sized(self.all(Dereference, [record, value])),
            E::SetInstance(_, value) => sized(self.all(Dereference, [value])),
            E::Override(values) => {
                dynamic(self.all(Dereference, values.iter().map(|(_, value)| value)))
            }
            E::LetOperator(bindings, body) => dynamic(
                self.all(
                    Dereference,
                    bindings
                        .iter()
                        .map(|(_, binding)| &binding.value)
                        .chain([body]),
                ),
            ),
            E::Object(object) => {
                if let Some(this) = &object.this {
                    self.bind(this, dynamic(Ignore));
                }
                let bodies = object
                    .members
                    .iter()
                    .filter_map(|member| match member.kind {
                        Member::Value(.., MemberBody::Defined(body))
                        | Member::Method(.., MemberBody::Defined(body)) => Some(body),
                        Member::Initializer(body) => Some(body),
                        _ => None,
                    });
                sized(self.all(Dereference, bodies))
            }
            E::Literal(_) => sized(Ignore),
            _ => dynamic(Ignore),
        }
    }

    /// Taking a component reads its module.
    fn path(&self, path: &Path) -> Mode {
        let prefixes = std::iter::successors(Some(path), |path| {
            if let Path::Dot(prefix, _) = path {
                Some(prefix)
            } else {
                None
            }
        });
        let root = prefixes
            .last()
            .and_then(|root| self.known.get(&root.last().kind))
            .map_or(Mode::Ignore, |usage| usage.mode);
        if let Path::Name(_) = path {
            root
        } else {
            Mode::Dereference.around(root)
        }
    }

    fn bind_module(&mut self, name: Symbol, module: &ModuleExpr) -> Mode {
        let mode = self.module(module);
        self.hidden
            .push((name, self.known.insert(name, dynamic(mode))));
        Mode::Guard.around(mode)
    }

    fn module(&mut self, module: &ModuleExpr) -> Mode {
        let item = |this: &mut Self, item: &Item| match item.kind {
            ItemKind::Let(group) => this.bindings(group),
            ItemKind::Eval(value) => this.all(Mode::Guard, [value]),
            ItemKind::Module(name, inner) => this.bind_module(name.kind, inner),
            ItemKind::Include(inner) | ItemKind::Open(inner) => {
                Mode::Dereference.around(this.module(inner))
            }
            _ => Mode::Ignore,
        };
        self.scoped(|this| match module.kind {
            ModuleKind::Path(path) => this.path(path),
            ModuleKind::Structure(items) => items
                .iter()
                .map(|each| item(this, each))
                .max()
                .unwrap_or(Mode::Ignore),
            ModuleKind::Functor(_, body) => Mode::Delay.around(this.module(body)),
            ModuleKind::Sealed(inner, _) => Mode::Dereference.around(this.module(inner)),
            ModuleKind::Apply(functor, argument) => Mode::Dereference.around(
                this.module(functor)
                    .max(argument.map_or(Mode::Ignore, |argument| this.module(argument))),
            ),
            _ => Mode::Ignore,
        })
    }
}
