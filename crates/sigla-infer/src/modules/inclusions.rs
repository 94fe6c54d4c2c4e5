//! `open` and `include`.

use sigla_syntax::Span;
use sigla_syntax::ast::{ModuleExpr, Spanned};

use super::Site;
use super::items::Builder;
use crate::copies::Mode;
use crate::errors::found::Fallible;
use crate::store::{Body, CauseId, Component, Entity, ModuleId, ModulePath, Structure};

impl<'s> Site<'_, 's> {
    pub(super) fn open(&self, written: &'s ModuleExpr<'s>, item: Span, builder: &mut Builder) {
        let found = self.module_expr(written, None);
        if let Ok(found) = found
            && !found.is_named
        {
            builder.hidden.add(Entity::Module(found.module));
            builder.borrowing = Some(item);
        }
        if let Ok(opened) = self.names.open(written, found.map(|found| found.module)) {
            self.visible().open(opened);
        }
    }

    pub(super) fn include_module(&self, written: &'s ModuleExpr<'s>, builder: &mut Builder) {
        let source = self.module_expr(written, None).map(|found| {
            let mode = if found.is_named {
                Mode::Strengthen
            } else {
                Mode::Move
            };
            (found.module, mode)
        });
        self.include(written, source, builder);
    }

    /// The names that `node` brings in mean the copies, which a module of their own holds for
    /// looking them up.
    pub(super) fn include<T>(
        &self,
        node: &Spanned<T>,
        source: Fallible<(ModuleId, Mode)>,
        builder: &mut Builder,
    ) {
        let store = self.store;
        let copied = source.and_then(|(source, mode)| {
            let incomplete = self.names.structure(source, node.span)?.incomplete;
            if let Some(cause) = incomplete {
                self.report.consequence(cause, node.span, None);
                self.include_broken(node, cause, builder);
            }

            builder.borrowing = Some(node.span);
            let components = self
                .copier
                .included(source, builder.home, mode, self.new_scope());
            components
                .iter()
                .for_each(|&component| self.visible().add(component));
            builder.components.extend(&components);
            let holder = store.new_module(ModulePath::Anonymous, 0);
            store.finish(
                holder,
                Body::Structure(Structure::new(components, incomplete)),
            );
            Ok(holder)
        });
        if let Err(cause) = self.names.open(node, copied) {
            self.include_broken(node, cause, builder);
        }
    }

    /// What `node` brings in is not all known, and may hide some of the components so far.
    fn include_broken<T>(&self, node: &Spanned<T>, cause: CauseId, builder: &mut Builder) {
        builder.lacks(cause);
        if !self.report.is_unknown(cause) {
            return;
        }
        for &(namespace, name) in self.names.resolution.may_hide(node) {
            let hiding = Component::new(namespace, name, Entity::Broken(cause));
            builder.components.push(hiding);
        }
    }
}
