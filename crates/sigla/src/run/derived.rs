//! Outside a dune project no file is known to have a rewriter, so a derived value is unbound. Its
//! error says where it may come from.

use sigla_syntax::ast::{Item, ItemKind, Unexpanded};
use sigla_syntax::visit::{Visitor, walk_item};
use sigla_syntax::{Arena, Reader, Symbols};

use super::Run;
use crate::{Code, Diagnostic, FileId, Span};

/// A `[@@deriving]`, and the names that it is likely to define.
struct Deriver {
    file: FileId,
    span: Span,
    names: Vec<String>,
    stems: Vec<String>,
}

struct Derivers<'d> {
    symbols: &'d Symbols,
    file: FileId,
    found: &'d mut Vec<Deriver>,
}

impl Derivers<'_> {
    fn add(&mut self, span: Span, made: &Unexpanded) {
        let text = |&name| self.symbols.text(name).to_string();
        self.found.push(Deriver {
            file: self.file,
            span,
            names: made
                .values
                .iter()
                .chain(made.capitalised)
                .map(text)
                .collect(),
            stems: made
                .stems
                .iter()
                .map(|stem| format!("_{}_", text(stem)))
                .collect(),
        });
    }
}

impl<'s> Visitor<'s> for Derivers<'_> {
    fn visit_item(&mut self, item: &'s Item<'s>) {
        match item.kind {
            ItemKind::Unexpanded(made) if !made.stems.is_empty() => self.add(item.span, made),
            _ => walk_item(self, item),
        }
    }
}

impl Run<'_> {
    /// Those of a file and of the files that it uses, where no rewriter has been allowed for.
    fn derivers(&self, file: FileId) -> Vec<Deriver> {
        let catalog = self.catalog;
        let used = self
            .state(file)
            .done
            .get()
            .map_or(&[][..], |done| &done.answer.interfaces);
        let others = used
            .iter()
            .filter_map(|&unit| catalog.unit(unit).exporter());
        let mut found = Vec::new();
        for file in others.chain([file]) {
            let text = catalog.text(file).unwrap_or_default();
            let is_allowed_for =
                catalog.treatment(file).is_unexpanded || self.expansion(file).is_some();
            if is_allowed_for || memchr::memmem::find(text, b"deriving").is_none() {
                continue;
            }
            let reader = if catalog.file(file).is_interface {
                Reader::signature(self.symbols, text)
            } else {
                Reader::structure(self.symbols, text)
            };
            let arena = Arena::sharing(self.symbols).depth_limit(self.settings.limits.depth);
            let mut derivers = Derivers {
                symbols: self.symbols,
                file,
                found: &mut found,
            };
            let items = reader.unexpanded().read(&arena, usize::MAX).items;
            items.iter().for_each(|item| derivers.visit_item(item));
        }
        found
    }

    pub(super) fn noting_derivers(
        &self,
        file: FileId,
        mut errors: Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        let is_own_unbound = |error: &Diagnostic| {
            error.code == Code::Unbound && error.labels.first().is_some_and(|own| own.file == file)
        };
        if !errors.iter().any(is_own_unbound) {
            return errors;
        }
        let derivers = self.derivers(file);
        let text = self.catalog.text(file).unwrap_or_default();
        for error in errors.iter_mut().filter(|error| is_own_unbound(error)) {
            let span = error.labels[0].span;
            let path = String::from_utf8_lossy(&text[span.start() as usize..span.end() as usize]);
            let name = path.rsplit('.').next().unwrap_or_default();
            let padded = format!("_{name}_");
            let may_define = |own: &&Deriver| {
                let is_before = own.file != file || own.span.end() <= span.start();
                is_before
                    && (own.names.iter().any(|own| own == name)
                        || own.stems.iter().any(|stem| padded.contains(stem)))
            };
            if let Some(deriver) = derivers.iter().rfind(may_define) {
                let mut noted = error.clone().label(
                    deriver.file,
                    deriver.span,
                    "a preprocessor may derive it from this",
                );
                noted.fixes.clear();
                noted.notes = vec![match self.catalog.dune {
                    Some(_) => "no preprocessor is named for that file; its stanza needs `(preprocess (pps ...))`".into(),
                    None => "no preprocessor is run on named files; `sigla check` alone, in a dune project, allows for them".into(),
                }];
                *error = noted;
            }
        }
        errors
    }
}
