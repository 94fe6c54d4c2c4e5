//! Fields and constructors that were unbound because their type was not known yet.

use sigla_constraint::Ty;
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::Ident;

use super::Rules;
use crate::diagnostic::Code;
use crate::errors::worded::Member;
use crate::store::CauseId;

pub(crate) struct Undirected<'a> {
    cause: CauseId,
    member: Member,
    ty: Ty<'a>,
}

impl<'a> Rules<'a, '_> {
    /// Remembers an error about a name, where the phrase at `typed` has the type that would tell.
    #[cold]
    pub(super) fn note_undirected(
        &self,
        cause: CauseId,
        namespace: Namespace,
        name: Ident,
        typed: Span,
        ty: Ty<'a>,
    ) {
        let error = &self.store.causes[cause].diagnostic;
        let is_own = error.code == Code::Unbound && error.span() == name.span;
        if is_own && !self.report.is_muted() && self.c.head(ty).is_none() {
            let member = Member {
                namespace,
                name,
                typed,
            };
            self.state
                .undirected
                .borrow_mut()
                .push(Undirected { cause, member, ty });
        }
    }

    /// Once the definition is solved: tells which of those types have the name after all.
    pub(super) fn explain_undirected(&self) {
        let Some(all) = self.state.undirected.if_used() else {
            return;
        };
        for &Undirected { cause, member, ty } in &*all {
            let has_member = |&owner: &_| {
                self.store
                    .decl(owner)
                    .is_some_and(|decl| decl.position(member.name.kind).is_some())
            };
            if let Some(owner) = self.c.head(ty).filter(has_member) {
                let error = self.store.causes[cause].diagnostic.message.clone();
                let diagnostic = self
                    .report
                    .diagnostic(Code::Unbound, member.name.span, error);
                self.report.retell(
                    cause,
                    member.learnt_late(self.env.definer.wording, owner, diagnostic),
                );
            }
        }
    }
}
