//! Parsing and resolving a file, a piece at a time.

use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use sigla_infer::Piece;
use sigla_resolve::{ErrorKind, ModuleShape, Resolution, Resolver, UnitId, Units};
use sigla_syntax::ast::Item;
use sigla_syntax::{Arena, Parsed, Reader};

use super::Run;
use super::slots::Cycle;
use super::view::View;
use crate::{Diagnostic, FileId, Span};

/// The tree and the names of this many tokens stay in the processor's cache until they are checked.
const TOKENS_IN_A_PIECE: usize = 4096;

self_cell::self_cell!(
    /// Some items, with the arena that they are in.
    pub(super) struct Tree {
        owner: Arena,
        #[covariant]
        dependent: Parsed,
    }
);

impl Piece for Tree {
    fn items(&self) -> &[Item<'_>] {
        self.borrow_dependent().items
    }

    fn errors(&self) -> &[sigla_syntax::Error] {
        &self.borrow_dependent().errors
    }

    fn attributes(&self) -> &[sigla_syntax::ast::Attribute<'_>] {
        self.borrow_dependent().attributes
    }
}

/// A unit that a file needs, and its first use.
#[derive(Clone, Copy)]
pub(super) struct Dependency {
    pub unit: UnitId,
    pub used_at: Span,
}

pub(super) struct Resolved {
    pub shape: ModuleShape,
    /// Whether it has other names than in the run before.
    pub is_changed: bool,
    pub dependencies: Vec<Dependency>,
    /// They are kept until the file is checked.
    pieces: Mutex<Option<Vec<(Tree, Resolution)>>>,
}

impl Resolved {
    pub fn take_pieces(&self) -> Option<Vec<(Tree, Resolution)>> {
        self.pieces
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
    }

    /// The errors that may hide a dependency: those of syntax, and names that several units claim.
    pub fn obstacles(&self, file: FileId) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for (tree, names) in self.take_pieces().unwrap_or_default() {
            errors.extend(
                tree.errors()
                    .iter()
                    .map(|error| Diagnostic::from_syntax(file, error)),
            );
            let ambiguous = names
                .errors()
                .iter()
                .filter(|error| error.kind == ErrorKind::Ambiguous);
            errors.extend(ambiguous.map(|error| Diagnostic::from_scope(file, error)));
        }
        errors
    }
}

/// The pieces of a file, each with its names.
pub(super) struct Pieces<'p> {
    run: &'p Run<'p>,
    view: &'p View<'p>,
    reader: Reader<'p>,
    resolver: Resolver<'p>,
    dependencies: Vec<Dependency>,
    parsing: Duration,
    resolving: Duration,
}

impl Iterator for Pieces<'_> {
    type Item = (Tree, Resolution);

    fn next(&mut self) -> Option<Self::Item> {
        if self.reader.is_done() {
            return None;
        }
        let start = Instant::now();
        let arena = Arena::sharing(self.run.symbols).depth_limit(self.run.settings.limits.depth);
        let tree = Tree::new(arena, |arena| self.reader.read(arena, TOKENS_IN_A_PIECE));
        let parsed = Instant::now();
        let away = self.view.away.get();
        let names = self.resolver.resolve(tree.items());
        self.dependencies.extend(
            names
                .dependencies()
                .iter()
                .map(|&(unit, used_at)| Dependency { unit, used_at }),
        );
        self.parsing += parsed - start;
        self.resolving += parsed.elapsed().saturating_sub(self.view.away.get() - away);
        Some((tree, names))
    }
}

impl Pieces<'_> {
    /// What the file needs, and its shape if that is wanted.
    pub fn finish(self, wants_shape: bool) -> (Vec<Dependency>, ModuleShape) {
        self.run.count(|stats| {
            stats.parse += self.parsing;
            stats.infer += self.resolving;
        });
        let shape = if wants_shape && !self.reader.gave_up() {
            self.resolver.finish()
        } else {
            ModuleShape::unknown()
        };
        (self.dependencies, shape)
    }
}

impl<'r> Run<'r> {
    /// Resolves the prelude, then each module that the caller opens, unless that is done. No file
    /// that one of them needs can open it.
    pub(super) fn resolve_implicit_modules(&self) {
        if self.stage.load(Ordering::Relaxed) > 0 {
            return;
        }
        let view = View::new(self, None, None);
        let mut resolver = Resolver::new(self.symbols, UnitId::new(0), &view);
        if let Some(prelude) = self.catalog.prelude {
            self.prelude_shape
                .get_or_init(|| view.shape(prelude, Span::default()));
            resolver.open_prelude(prelude);
        }
        self.stage.store(1, Ordering::Relaxed);
        for path in &self.settings.opens {
            resolver.open(path);
            self.stage.fetch_add(1, Ordering::Relaxed);
        }
    }

    pub(super) fn stage_of(&self, file: FileId) -> usize {
        *self
            .state(file)
            .stage
            .get_or_init(|| self.stage.load(Ordering::Relaxed))
    }

    /// A file that cannot be read has no items.
    pub(super) fn pieces<'p>(&'p self, file: FileId, view: &'p View<'p>) -> Pieces<'p> {
        self.pieces_of(file, self.catalog.text(file).unwrap_or_default(), view)
    }

    /// Those that the file would have with this text.
    pub(super) fn pieces_of<'p>(
        &'p self,
        file: FileId,
        text: &'p [u8],
        view: &'p View<'p>,
    ) -> Pieces<'p> {
        let (catalog, symbols) = (self.catalog, self.symbols);
        let id = catalog.file(file).unit;
        let unit = catalog.unit_of(file);
        let mut resolver = Resolver::new(symbols, id, view);
        let mut reader = Reader::structure(symbols, text);
        if catalog.file(file).is_interface {
            (reader, resolver) = (Reader::signature(symbols, text), resolver.for_interface());
        }
        let treatment = catalog.treatment(file);
        if treatment.is_unexpanded {
            reader = reader.unexpanded();
        }
        if treatment.may_see_more {
            resolver.doubt_unbound_names();
        }
        let stage = self.stage_of(file);
        let flags = catalog.flags(file);
        let has_prelude = flags.dune.is_none_or(|flags| !flags.nopervasives);
        if let Some(prelude) = catalog
            .prelude
            .filter(|&prelude| prelude != id && stage > 0 && has_prelude)
        {
            resolver.open_prelude(prelude);
        }
        let callers = if flags.is_local {
            &self.settings.opens[..stage.saturating_sub(1)]
        } else {
            &[]
        };
        let own = flags.dune.map_or(&[][..], |flags| &flags.opens);
        for path in callers.iter().chain(own) {
            // A library's own modules see each other already, and come before its main module.
            let outermost = path.split('.').next();
            if outermost != Some(&unit.name.name) && Some(path) != unit.name.library.as_ref() {
                resolver.open(path);
            }
        }
        if !own.is_empty() {
            for aliases in catalog.sibling_aliases(file) {
                resolver.open_unit(symbols.intern(&catalog.unit(aliases).name.name), aliases);
            }
        }
        Pieces {
            run: self,
            view,
            reader,
            resolver,
            dependencies: Vec::new(),
            parsing: Duration::ZERO,
            resolving: Duration::ZERO,
        }
    }

    /// `client` is the file that needs this one.
    pub(super) fn resolved(
        &self,
        file: FileId,
        client: Option<&View>,
    ) -> Result<&'r Resolved, Cycle> {
        let state = self.state(file);
        let mut is_new = false;
        let resolved = self.slots.get(&state.resolved, || {
            is_new = true;
            let view = View::new(self, Some(file), client);
            let earlier = state.earlier.resolved.as_ref();
            if let Some(earlier) = earlier
                .filter(|earlier| self.resolves_as_before(file, &earlier.dependencies, &view))
            {
                let dependencies = earlier.dependencies.clone();
                return Resolved {
                    shape: earlier.shape.clone(),
                    is_changed: false,
                    dependencies,
                    pieces: Mutex::new(None),
                };
            }
            let mut pieces = self.pieces(file, &view);
            let all = pieces.by_ref().collect();
            let (dependencies, shape) = pieces.finish(self.catalog.text(file).is_ok());
            let is_changed = earlier.is_none_or(|earlier| !earlier.shape.has_same_names(&shape));
            Resolved {
                shape,
                is_changed,
                dependencies,
                pieces: Mutex::new(Some(all)),
            }
        })?;
        if is_new {
            self.queue
                .add(file, self.exporters(file, &resolved.dependencies));
        }
        Ok(resolved)
    }

    /// Whether the file's text, and the shapes that it needed in the run before, are still the
    /// same.
    pub(super) fn resolves_as_before(
        &self,
        file: FileId,
        dependencies: &[Dependency],
        view: &View,
    ) -> bool {
        let state = self.state(file);
        let is_same = |other: FileId| {
            self.resolved(other, Some(view))
                .is_ok_and(|resolved| !resolved.is_changed)
        };
        state.edited_from.is_none()
            && state.earlier.stage == Some(self.stage_of(file))
            && self.exporters(file, dependencies).all(is_same)
    }

    /// The other files that tell `file` about its dependencies.
    pub(super) fn exporters(
        &self,
        file: FileId,
        dependencies: &[Dependency],
    ) -> impl Iterator<Item = FileId> {
        let files = dependencies
            .iter()
            .filter_map(|dependency| self.catalog.unit(dependency.unit).exporter());
        files.filter(move |&other| other != file)
    }
}
