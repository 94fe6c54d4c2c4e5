//! Which record some fields belong to. A known type chooses; otherwise the last record with all the
//! fields does.

use sigla_abbrev::Ctor;
use sigla_constraint::Ty;
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Ident, Path};
use sigla_syntax::{Span, Symbol};

use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::errors::worded::listed;
use crate::rules::Rules;
use crate::store::{CauseId, Entity, Field, TypeDecl};

/// Some fields' names, and what they mean without a type.
#[derive(Clone, Copy)]
pub(super) struct Named<'a, 's> {
    /// The first qualified one, or else the first.
    pub path: &'s Path<'s>,
    paths: &'a [&'s Path<'s>],
    pub names: &'a [Ident],
    whole: bool,
    pub likely: Option<Ctor>,
    /// Set if they may well be the fields of a broken record.
    pub broken: Option<CauseId>,
}

pub(super) struct Record<'s> {
    pub owner: Ctor,
    pub decl: &'s TypeDecl,
}

impl<'a, 's> Rules<'a, 's> {
    /// With `whole`, a record with no further field is preferred.
    pub(super) fn field_names(
        &self,
        first: &'s Path<'s>,
        paths: impl ExactSizeIterator<Item = &'s Path<'s>> + Clone,
        whole: bool,
    ) -> Named<'a, 's> {
        let names = self.c.slice(paths.clone().map(Path::last));
        let path = paths
            .clone()
            .find(|path| matches!(path, Path::Dot(..)))
            .unwrap_or(first);
        let chosen = self.likely_owner(path, names, whole);
        let (likely, broken) = match chosen {
            Some(Entity::Member(owner, _)) => (Some(owner), None),
            Some(Entity::Broken(cause)) => (None, Some(cause)),
            _ => (None, None),
        };
        Named {
            path,
            paths: self.c.slice(paths),
            names,
            whole,
            likely,
            broken,
        }
    }

    /// What one of some fields means without a type.
    fn likely_owner(&self, path: &Path, names: &[Ident], whole: bool) -> Option<Entity> {
        let settles = |found: &Entity, whole: bool| match *found {
            Entity::Member(owner, _) => self
                .record_with(owner, names)
                .is_some_and(|decl| !whole || decl.fields().len() == names.len()),
            _ => true,
        };
        let search = |whole: bool| {
            self.names
                .candidates(Namespace::Field, path)
                .find(|found| settles(found, whole))
        };
        match self.names.peek(Namespace::Field, path) {
            Some(innermost) if !settles(&innermost, whole) => {
                search(whole).or_else(|| search(false)).or(Some(innermost))
            }
            innermost => innermost,
        }
    }

    /// The declaration of a record, if it has all these fields.
    fn record_with(&self, owner: Ctor, names: &[Ident]) -> Option<&'s TypeDecl> {
        self.store
            .decl(owner)
            .filter(|decl| names.iter().all(|name| decl.field(name.kind).is_some()))
    }

    pub(super) fn likely_field(&self, named: Named, name: Symbol) -> Option<&'s Field> {
        self.store.decl(named.likely?)?.field(name)
    }

    /// A qualified field must be one that its module exports and, unless a type has chosen `owner`,
    /// the one that it means on its own. This is the first that is not.
    fn outsider(
        &self,
        named: Named<'a, 's>,
        owner: Ctor,
        is_directed: bool,
    ) -> Option<&'s Path<'s>> {
        let types = &self.store.types;
        let is_own = |found: Entity| match found {
            Entity::Member(other, _) => types.head(other) == types.head(owner),
            _ => false,
        };
        let mut qualified = named
            .paths
            .iter()
            .copied()
            .filter(|path| path.qualifier().is_some());
        let belongs = |path: &Path| {
            if is_directed {
                self.names.candidates(Namespace::Field, path).any(is_own)
            } else {
                let alone = self.likely_owner(path, named.names, named.whole);
                alone.is_some_and(is_own)
            }
        };
        qualified.find(|path| !belongs(path))
    }

    /// The record type that has all the named fields. The phrase at `typed` has the type `ty`.
    pub(super) fn choose_record(
        &self,
        named: Named<'a, 's>,
        ty: Ty<'a>,
        typed: Span,
    ) -> Fallible<Record<'s>> {
        let store = self.store;
        let head = self.c.head(ty);
        if head.is_none() {
            self.report.guess();
        }
        let is_other = |&head: &Ctor| {
            named
                .likely
                .is_none_or(|likely| store.types.head(likely) != head)
        };
        let known = head.filter(is_other).filter(|&head| {
            store
                .decl(head)
                .is_some_and(|decl| !decl.fields().is_empty())
        });
        let directed = known.filter(|&known| {
            self.record_with(known, named.names).is_some()
                && self.outsider(named, known, true).is_none()
        });
        if let (None, Some(cause)) = (directed, named.broken) {
            return Err(self.report.consequence(
                cause,
                named.path.span(),
                Some(named.path.last().kind),
            ));
        }
        let Some((owner, decl)) = directed
            .or(named.likely)
            .or(known)
            .and_then(|owner| Some((owner, store.decl(owner)?)))
        else {
            let cause = self.names.unbound(Namespace::Field, named.path);
            self.note_undirected(cause, Namespace::Field, named.path.last(), typed, ty);
            return Err(cause);
        };
        let foreign = named
            .paths
            .iter()
            .copied()
            .find(|path| decl.field(path.last().kind).is_none());
        match foreign.or_else(|| self.outsider(named, owner, head.is_some())) {
            Some(stray) => Err(self.stray_field(stray, decl)),
            None => {
                self.f.inspects(owner);
                Ok(Record { owner, decl })
            }
        }
    }

    #[cold]
    fn stray_field(&self, stray: &Path, decl: &TypeDecl) -> CauseId {
        if let Some(Entity::Broken(cause)) = self.names.peek(Namespace::Field, stray) {
            return self
                .report
                .consequence(cause, stray.span(), Some(stray.last().kind));
        }
        let name = self.names.text(stray);
        let message = format!(
            "the record type `{}` has no field `{name}`",
            self.text(decl.name)
        );
        let mut diagnostic = self.report.diagnostic(Code::Record, stray.span(), message);
        let fields = decl
            .fields()
            .iter()
            .map(|field| self.text(field.name).to_string());
        let near = sigla_resolve::nearest(&name, fields.clone());
        if near.is_empty() {
            diagnostic.notes.push(format!("it has {}", listed(fields)));
        } else {
            diagnostic.guess_names(&near[..1]);
        }
        self.report
            .report(diagnostic.alternatives(stray.last().span, &near))
    }

    /// A broken pattern could have made its variables polymorphic, or refined other types.
    pub(in crate::rules) fn distrust_pattern(&self, broken: Option<CauseId>) {
        if broken.is_some() {
            self.report.distrust();
        }
    }
}
