//! Feeds a file's items to the module system, a piece at a time where the discipline allows.

use hashbrown::HashMap;
use sigla_resolve::{Namespace, Resolution};
use sigla_syntax::ast::{Item, ItemKind};
use sigla_syntax::{Span, Symbol};

use super::{File, Pieces, Progress};
use crate::modules::{Builder, Setting, Site};
use crate::pass::Side;
use crate::print::Moment;

impl File<'_> {
    pub(super) fn refuse(&self, what: &str, pieces: Pieces, progress: &mut Progress) {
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

    pub(super) fn check_in_pieces(&self, pieces: Pieces, progress: &mut Progress) {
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
    pub(super) fn check_deferring(&self, pieces: Pieces, progress: &mut Progress, is_linked: bool) {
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
}
