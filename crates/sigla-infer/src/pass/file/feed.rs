//! Feeds a file's items to the module system, a piece at a time where the discipline allows.

use hashbrown::HashMap;
use sigla_resolve::{Namespace, Origin, Resolution};
use sigla_syntax::ast::{Item, ItemKind};
use sigla_syntax::{ErrorKind, Span, Symbol};

use super::{File, Pieces, Progress};
use crate::diagnostic::Diagnostic;
use crate::elaborate::Goal;
use crate::modules::{Builder, Setting, Site};
use crate::pass::{Piece, Side};
use crate::print::Moment;
use crate::rules::Env;
use crate::store::Entity;
use crate::types::builtin_name;

impl File<'_> {
    /// With `exports`, other units will use the file's values.
    pub(super) fn check_items(&self, pieces: Pieces, exports: bool) -> Progress {
        let mut progress = Progress {
            resolution: Resolution::default(),
            builder: Builder::new(self.store.root, self.side == Side::Interface),
            start: None,
            origins: HashMap::new(),
        };
        match self.discipline.refuses_file(self.options) {
            Some(what) => self.refuse(what, pieces, &mut progress),
            None if self.discipline.elaborates_late() && self.goal != Goal::Nothing => {
                self.check_deferring(pieces, &mut progress, exports && self.goal == Goal::Linked)
            }
            None => self.check_in_pieces(pieces, &mut progress),
        }
        progress
    }

    fn refuse(&self, what: &str, pieces: Pieces, progress: &mut Progress) {
        for (piece, names) in pieces {
            self.adopt_errors(&*piece, &names);
        }
        progress
            .builder
            .lacks(self.report.unsupported(Span::default(), what));
        self.with_env(&progress.resolution, |env| {
            self.close(Site::new(env, Setting::Top, None), &mut progress.builder);
        });
    }

    fn check_in_pieces(&self, pieces: Pieces, progress: &mut Progress) {
        let Progress {
            resolution,
            builder,
            start,
            origins,
        } = progress;
        for (piece, names) in pieces {
            self.adopt_errors(&*piece, &names);
            self.read_attributes(&*piece);
            resolution.forget_items();
            resolution.extend(names);
            self.with_env(resolution, |env| {
                start.get_or_insert_with(|| self.begin(env, piece.items()));
                self.items(
                    Site::new(env, Setting::Top, self.observer()),
                    piece.items(),
                    builder,
                    origins,
                );
            });
            self.cut_after(piece.items(), resolution, builder);
        }
        self.with_env(resolution, |env| {
            let site = Site::new(env, Setting::Top, None);
            self.close(site, builder);
            self.seal(site, *start);
        });
    }

    /// From the first item that leaves a weak variable, solves every item before it elaborates any.
    /// With `is_linked`, other files' code will use the unit's values.
    fn check_deferring(&self, pieces: Pieces, progress: &mut Progress, is_linked: bool) {
        let Progress {
            resolution,
            builder,
            start,
            origins,
        } = progress;
        let mut trees = Vec::new();
        for (piece, names) in pieces {
            self.adopt_errors(&*piece, &names);
            self.read_attributes(&*piece);
            resolution.extend(names);
            trees.push(piece);
        }
        if let Some(first) = trees.first() {
            self.with_env(resolution, |env| {
                *start = Some(self.begin(env, first.items()))
            });
        }
        let mut items = trees.iter().flat_map(|tree| tree.items().chunks(1));
        // Each turn is one definition. It ends after one item, or else takes all that are left.
        while let Some(item) = self.with_env(resolution, |env| {
            env.with_rules(|rules| {
                let site = Site::new(env, Setting::Deferred(rules), self.observer());
                for item in items.by_ref() {
                    self.items(site, item, builder, origins);
                    if !rules.c.has_weak() {
                        site.catch_up();
                        return Some(item);
                    }
                }
                self.close(site, builder);
                self.seal(site, *start);
                site.catch_up();
                if is_linked && self.report.failure().is_none() {
                    rules.export_values(&self.store.values_of(self.store.root));
                }
                None
            })
        }) {
            self.cut_after(item, resolution, builder);
        }
    }

    /// Ends a [part](super::Parts) of the file's System F after these items, if one is due.
    fn cut_after(&self, items: &[Item], resolution: &Resolution, builder: &Builder) {
        let (Some(parts), None) = (&self.parts, self.report.failure()) else {
            return;
        };
        let mut parts = parts.borrow_mut();
        let Some(values) = parts.advance(self.store, items, &builder.components) else {
            return;
        };
        self.with_env(resolution, |env| {
            env.with_rules(|rules| rules.export_values(&values));
            env.elaborator.state_schemes(&values);
        });
        self.discipline.forget_code();
        let next = self.elaborator.borrow().successor();
        let ended = self.elaborator.replace(next);
        let program = ended.finish(None).finish();
        parts.cut(program, ended.entries());
    }

    /// Matches an implementation against its interface, if it has one.
    fn seal(&self, site: Site, start: Option<(Moment, Span)>) {
        if self.side == Side::Sealed {
            let span = start.map_or(Span::default(), |(_, span)| span);
            site.seal(
                self.store.root,
                self.store.unit_module(self.store.unit),
                span,
            );
            site.check_packages(span);
        }
    }

    fn items<'s>(
        &self,
        site: Site<'_, 's>,
        items: &'s [Item<'s>],
        builder: &mut Builder,
        origins: &mut HashMap<(Namespace, Symbol), Span>,
    ) {
        for item in items {
            let first = builder.components.len();
            site.item(item, builder);
            if !matches!(
                item.kind,
                ItemKind::Let(_) | ItemKind::Value(_) | ItemKind::Type(_)
            ) {
                origins.extend(
                    builder.components[first..]
                        .iter()
                        .map(|component| ((component.namespace, component.name), item.span)),
                );
            }
        }
    }

    fn close(&self, site: Site, builder: &mut Builder) {
        if let Some(cause) = self.report.exhaustion() {
            builder.lacks(cause);
        }
        let finished = std::mem::replace(builder, Builder::new(self.store.root, false));
        site.finish(finished, self.side == Side::Sealed);
    }

    fn read_attributes(&self, piece: &dyn Piece) {
        let setting = |attribute| match builtin_name(self.store, attribute) {
            "warning" => Some((attribute, false)),
            "warnerror" => Some((attribute, true)),
            _ => None,
        };
        if self.is_shown {
            self.warnings.read_settings(
                piece.items(),
                &Vec::from_iter(piece.attributes().iter().filter_map(setting)),
            );
        }
        let mut attributed = self.attributes.borrow_mut();
        for attribute in piece.attributes() {
            let places = match builtin_name(self.store, attribute) {
                "explicit_arity" => &mut attributed.explicit_arity,
                "remove_aliases" => &mut attributed.remove_aliases,
                _ if attribute.owner == sigla_syntax::ast::Owner::Binding => {
                    &mut attributed.bindings
                }
                _ => continue,
            };
            places.insert(attribute.owner_span);
        }
    }

    /// A preprocessor may give the names in an item with an extension node a meaning, so they are
    /// not reported.
    fn adopt_errors(&self, piece: &dyn Piece, names: &Resolution) {
        let file = self.report.file;
        let items = piece.items();
        let item_at = |span: Span| items.partition_point(|item| item.span.end() <= span.start());
        let extensions = piece
            .errors()
            .iter()
            .filter(|error| error.kind == ErrorKind::Extension);
        let extended: Vec<usize> = extensions.map(|error| item_at(error.span)).collect();
        let scope = names.errors().iter().filter(|error| {
            error.span == Span::default() || !extended.contains(&item_at(error.span))
        });
        let syntax = piece
            .errors()
            .iter()
            .map(|error| Diagnostic::from_syntax(file, error));
        self.report.adopt(
            syntax
                .chain(scope.map(|error| Diagnostic::from_scope(file, error)))
                .collect(),
        );
    }

    /// Makes the modules that are open from the start visible.
    fn begin(&self, env: &Env, items: &[Item]) -> (Moment, Span) {
        let (names, visible) = (env.definer.names, &self.printer.visible);
        for &id in names.resolution.implicitly_open() {
            let Some(Entity::Module(module) | Entity::Alias(module)) =
                names.entity(id, Span::default())
            else {
                continue;
            };
            match names
                .resolution
                .binding(id)
                .map(|binding| (binding.origin(), self.store.text(binding.name())))
            {
                Some((Origin::Unit(prelude), "_")) => {
                    visible.prelude.set(Some(module));
                    env.elaborator.prelude.set(Some(prelude));
                }
                _ if names.structure(module, Span::default()).is_ok() => visible.open(module),
                _ => {}
            }
        }
        let offset = items.first().map_or(0, |item| item.span.start());
        (visible.moment(), Span::new(offset, offset))
    }
}
