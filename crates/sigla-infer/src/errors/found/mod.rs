//! The first step: the errors that are found in one file, and the rule that no consequence is an error.
//!
//! Each error is a *cause*. What it leaves undefined is *broken*, and remembers the cause. A use of
//! something broken is a *consequence*: the phrase is a hole that has every type, and nothing more
//! is said.
//!
//! A hole only loosens a constraint, so a conflict beside one is real, with two exceptions. The
//! rules may have *guessed* a constructor, a field or the place of a label, where the missing type
//! would have told them. And what is missing may be more than a type, as with a pattern that would
//! refine types: then the definition is *distrusted*. In both cases the definition's own errors are
//! dropped.
//!
//! What is *unknown*, such as a library that is not installed, is broken by a cause that is no
//! error. It has the code [`Code::Unknown`], and the file only lists those that it has felt.

mod definitions;
mod repeats;
mod warnings;
mod weak_uses;

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use hashbrown::HashMap;
use sigla_syntax::{Span, Symbol};

use self::definitions::Trust;
pub(crate) use self::definitions::{Attempt, Verdict};
pub(crate) use self::warnings::{Number, Warnings};
pub(crate) use self::weak_uses::WeakUses;
use crate::diagnostic::{Code, Diagnostic, FileId, Kind};
use crate::store::{CauseId, Store};

/// The error has been dealt with: it is reported, or follows from one that is.
pub(crate) type Fallible<T> = Result<T, CauseId>;

/// A number of errors, to go back to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Checkpoint(usize);

pub(crate) struct Reporter<'u> {
    store: &'u Store<'u>,
    pub file: FileId,
    /// Whether the user sees this file's errors. A library's are seen only where they get in the
    /// way.
    is_shown: bool,
    /// The syntax and scope errors, in order of position.
    earlier: RefCell<Vec<CauseId>>,
    errors: RefCell<Vec<CauseId>>,
    /// The libraries' errors that got in the way.
    obstacles: RefCell<Vec<Diagnostic>>,
    /// Why a part of the file's own text may be unknown, and the cause that is made of that.
    own_unknown: Option<&'u Diagnostic>,
    own_unknown_cause: OnceCell<CauseId>,
    /// The unknown things that got in the way, each at its first use.
    unknowns: RefCell<Vec<Diagnostic>>,
    /// Errors that could be told better once their definitions had been solved.
    retold: RefCell<HashMap<CauseId, Diagnostic>>,
    /// The top-level definitions with an error or a hole, in order.
    unsound: RefCell<Vec<Span>>,
    first_consequence: Cell<Option<CauseId>>,
    first_unknown: Cell<Option<CauseId>>,
    trust: Cell<Trust>,
    is_muted: Cell<bool>,
    limit: Cell<Option<CauseId>>,
    /// The item being checked.
    pub item: Cell<Span>,
}

impl<'u> Reporter<'u> {
    pub fn new(
        store: &'u Store<'u>,
        file: FileId,
        is_shown: bool,
        own_unknown: Option<&'u Diagnostic>,
    ) -> Self {
        Reporter {
            store,
            file,
            is_shown,
            earlier: RefCell::default(),
            errors: RefCell::default(),
            obstacles: RefCell::default(),
            own_unknown,
            own_unknown_cause: OnceCell::new(),
            unknowns: RefCell::default(),
            retold: RefCell::default(),
            unsound: RefCell::default(),
            first_consequence: Cell::new(None),
            first_unknown: Cell::new(None),
            trust: Cell::default(),
            is_muted: Cell::new(false),
            limit: Cell::new(None),
            item: Cell::default(),
        }
    }

    fn explanation(&self, cause: CauseId) -> &'u Diagnostic {
        &self.store.causes[cause].diagnostic
    }

    /// Takes over the syntax and scope errors of the items that come next.
    pub fn adopt(&self, mut diagnostics: Vec<Diagnostic>) {
        diagnostics.sort_by_key(|diagnostic| diagnostic.span().start());
        let causes = diagnostics
            .into_iter()
            .map(|diagnostic| self.store.new_cause(Arc::new(diagnostic), self.is_shown));
        self.earlier.borrow_mut().extend(causes);
    }

    fn earlier_within(&self, span: Span) -> Vec<CauseId> {
        let earlier = self.earlier.borrow();
        let start = |&cause: &CauseId| self.explanation(cause).span().start();
        let first = earlier.partition_point(|cause| start(cause) < span.start());
        earlier[first..]
            .iter()
            .copied()
            .take_while(|cause| start(cause) < span.end())
            .collect()
    }

    /// Notes that the phrase is a hole because the parser or the resolver gave up on it, or on what
    /// it names.
    #[cold]
    pub fn already_reported(&self, span: Span) -> CauseId {
        if let Some(cause) = self.error_near(span) {
            return self.note_hole(cause);
        }
        self.own_unknown(span)
            .unwrap_or_else(|| self.report(self.unexplained(span)))
    }

    /// The cause that [`Reporter::already_reported`] would give, for a phrase that is no hole.
    pub fn likely_cause(&self, span: Span) -> CauseId {
        let known = self.error_near(span).or_else(|| self.own_unknown_cause());
        known.unwrap_or_else(|| {
            self.store
                .new_cause(Arc::new(self.unexplained(span)), self.is_shown)
        })
    }

    fn error_near(&self, span: Span) -> Option<CauseId> {
        let earlier = self.earlier.borrow();
        let after =
            earlier.partition_point(|&cause| self.explanation(cause).span().start() < span.end());
        earlier
            .get(after.saturating_sub(1))
            .copied()
            .or_else(|| self.failure())
    }

    fn unexplained(&self, span: Span) -> Diagnostic {
        self.diagnostic(
            Code::Internal,
            span,
            "this name has no meaning, and no error says why",
        )
    }

    fn own_unknown_cause(&self) -> Option<CauseId> {
        let reason = self.own_unknown?;
        let new_cause = || self.store.new_cause(Arc::new(reason.clone()), false);
        Some(*self.own_unknown_cause.get_or_init(new_cause))
    }

    /// Notes that the phrase is unknown, if the caller has said that the file may have such.
    pub fn own_unknown(&self, span: Span) -> Option<CauseId> {
        Some(self.consequence(self.own_unknown_cause()?, span, None))
    }

    pub fn is_unknown(&self, cause: CauseId) -> bool {
        self.explanation(cause).code == Code::Unknown
    }

    /// Text that could not be parsed. A caller who has kept the parser's errors to itself reports
    /// them too.
    pub fn unparsed(&self, span: Span) -> CauseId {
        let is_own = |&cause: &CauseId| {
            let error = self.explanation(cause);
            is_syntactic(error.code) && error.span().start() >= span.start()
        };
        let own = self.earlier.borrow().iter().copied().find(is_own);
        if let Some(cause) = own.or_else(|| self.earlier.borrow().last().copied()) {
            return cause;
        }
        let reason = self.diagnostic(Code::Unexpected, span, "this could not be parsed");
        self.consequence(
            self.store.new_cause(Arc::new(reason), self.is_shown),
            span,
            None,
        )
    }

    pub fn diagnostic(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, message).label(self.file, span, "")
    }

    #[cold]
    pub fn report(&self, diagnostic: Diagnostic) -> CauseId {
        let code = diagnostic.code;
        let cause = self.store.new_cause(Arc::new(diagnostic), self.is_shown);
        if self.is_muted.get() {
            return cause;
        }
        self.errors.borrow_mut().push(cause);
        match code {
            Code::Unsupported => self.distrust(),
            Code::GraphSize => self.limit.set(Some(cause)),
            _ => {}
        }
        cause
    }

    pub fn error(&self, code: Code, span: Span, message: impl Into<String>) -> CauseId {
        self.report(self.diagnostic(code, span, message))
    }

    /// Puts other words in the place of an error that has been reported.
    pub fn retell(&self, cause: CauseId, diagnostic: Diagnostic) {
        self.retold.borrow_mut().insert(cause, diagnostic);
    }

    /// `what` is a plural, such as "classes".
    pub fn unsupported(&self, span: Span, what: &str) -> CauseId {
        self.error(Code::Unsupported, span, format!("{what} are not supported"))
    }

    /// An extension node. It is unknown, or else an error that the parser may have reported.
    pub fn extension(&self, span: Span) -> CauseId {
        self.distrust();
        if let Some(cause) = self.own_unknown(span) {
            return cause;
        }
        match self.earlier_within(span).first() {
            Some(&cause) => self.note_hole(cause),
            None => self.unsupported(span, "extension nodes"),
        }
    }

    /// The phrase uses something broken. That is no new error, unless the user has not been told of
    /// the cause.
    #[cold]
    pub fn consequence(&self, cause: CauseId, span: Span, name: Option<Symbol>) -> CauseId {
        if self.is_muted.get() {
            return cause;
        }
        self.first_consequence.update(|first| first.or(Some(cause)));
        if self.is_unknown(cause) {
            self.first_unknown.update(|first| first.or(Some(cause)));
        }
        if self.is_shown && !self.store.causes[cause].is_reported.replace(true) {
            self.tell_of(self.explanation(cause), span, name);
        }
        self.note_hole(cause)
    }

    /// Something unknown, or a library's error, has got in the way for the first time.
    fn tell_of(&self, reason: &Diagnostic, span: Span, name: Option<Symbol>) {
        if reason.code == Code::Unknown {
            let felt = reason.clone().label(self.file, span, "");
            return self.unknowns.borrow_mut().push(felt);
        }
        let message = match name {
            _ if reason.labels.is_empty() => reason.message.clone(),
            Some(name) => format!(
                "`{}` cannot be used: {}",
                self.store.text(name),
                reason.message
            ),
            None => format!("this module cannot be used: {}", reason.message),
        };
        let mut diagnostic = self.diagnostic(reason.code, span, message);
        if let Some(origin) = reason.labels.first() {
            diagnostic = diagnostic.label(origin.file, origin.span, "because of this");
        }
        diagnostic.copy_notes(reason);
        self.obstacles.borrow_mut().push(diagnostic);
    }

    /// The phrase uses a module whose body is broken. Without a cause, a limit has cut its copy
    /// short.
    pub fn broken_module(&self, cause: Option<CauseId>, span: Span) -> CauseId {
        match cause.or_else(|| self.exhaustion()) {
            Some(cause) => self.consequence(cause, span, None),
            None => self.already_reported(span),
        }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.errors.borrow().len())
    }

    /// Forgets the errors since then, for work that will be done again.
    pub fn rewind(&self, checkpoint: Checkpoint) {
        self.errors.borrow_mut().truncate(checkpoint.0);
    }

    /// Runs `work` on text whose errors are reported by another reading, and forgets them.
    pub fn rereading<T>(&self, work: impl FnOnce() -> T) -> T {
        let (start, trust) = (self.checkpoint(), self.trust.get());
        let result = work();
        self.rewind(start);
        self.trust.set(trust);
        result
    }

    /// Runs a rule for the solver. With `is_muted` that only repeats it in the search for blame, and
    /// nothing that it finds wrong counts.
    #[inline]
    pub fn muting<T>(&self, is_muted: bool, work: impl FnOnce() -> T) -> T {
        let outer = self.is_muted.replace(is_muted);
        let result = work();
        self.is_muted.set(outer);
        result
    }

    /// A local module has a conflict, so the search for blame will follow. Nothing more counts until the
    /// innermost [`Reporter::muting`] ends.
    pub fn mute(&self) {
        self.is_muted.set(true);
    }

    pub fn is_muted(&self) -> bool {
        self.is_muted.get()
    }

    /// The limit that the file's types have gone beyond. After that nothing more is checked.
    pub fn exhaustion(&self) -> Option<CauseId> {
        if self.limit.get().is_none() && self.store.is_too_large() {
            self.muting(false, || {
                self.report(Diagnostic::too_large(self.file, self.item.get()))
            });
        }
        self.limit.get()
    }

    /// Why the file so far is not sound: an error of its own, or one that it has felt.
    pub fn failure(&self) -> Option<CauseId> {
        let first = |causes: &RefCell<Vec<CauseId>>| causes.borrow().first().copied();
        first(&self.earlier)
            .or_else(|| first(&self.errors))
            .or(self.first_consequence.get())
    }

    pub fn unknowns(&self) -> Vec<Diagnostic> {
        self.unknowns.take()
    }

    /// The syntax errors, then the others, each in order of position.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let earlier = self.earlier.borrow();
        let errors = self.errors.borrow();
        let retold = self.retold.borrow();
        let own = earlier.iter().chain(errors.iter()).map(|cause| {
            retold
                .get(cause)
                .unwrap_or(self.explanation(*cause))
                .clone()
        });
        let mut all: Vec<Diagnostic> = own.chain(self.obstacles.take()).collect();
        all.sort_by_key(|diagnostic| (!is_syntactic(diagnostic.code), diagnostic.span().start()));
        all.dedup();
        repeats::join(all, &self.unsound.borrow())
    }
}

fn is_syntactic(code: Code) -> bool {
    code.kind() == Kind::Syntax || code == Code::Depth
}
