//! All the caller's implementations as one System F program. They are elaborated in turn, each
//! after those that it uses.

use hashbrown::{HashMap, HashSet};
use sigla_infer::Linker;
use sigla_systemf::Program;

use super::Run;
use super::view::Use;
use crate::{FileId, Span};

/// A depth-first search of the implementations.
#[derive(Default)]
struct Order {
    finished: Vec<FileId>,
    seen: HashSet<FileId>,
    path: Vec<Use>,
    on_path: HashSet<FileId>,
    /// The files that each one uses without naming them.
    unnamed: HashMap<FileId, Vec<FileId>>,
}

impl Run<'_> {
    /// There is no program if a file is not sound.
    pub(super) fn link(&self, files: &[FileId]) -> Option<Program> {
        let implementations: Vec<FileId> = files
            .iter()
            .copied()
            .filter(|&file| !self.catalog.file(file).is_interface)
            .collect();
        let mut linker = self.link_in_order(&implementations, Order::default())?;
        if !linker.misordered().is_empty() {
            let mut order = Order::default();
            for &(client, owner) in linker.misordered() {
                let [client, owner] =
                    [client, owner].map(|unit| self.catalog.unit(unit).implementation);
                order.unnamed.entry(client?).or_default().extend(owner);
            }
            linker = self.link_in_order(&implementations, order)?;
        }
        Some(linker.finish())
    }

    fn link_in_order(&self, implementations: &[FileId], mut order: Order) -> Option<Linker> {
        match implementations {
            [only] => order.finished.push(*only),
            _ => implementations
                .iter()
                .for_each(|&file| self.visit(file, &mut order)),
        }
        let mut linker = Linker::new();
        let mut is_sound = true;
        for file in order.finished {
            let slot = &self.state(file).done;
            is_sound &= match slot.get() {
                // A library's interface has needed it before its turn, or this is the second order.
                Some(_) => self.check(file, Some(&mut linker)).answer.is_sound,
                None => self
                    .slots
                    .get(slot, || self.check(file, Some(&mut linker)))
                    .is_ok_and(|done| done.answer.is_sound),
            };
        }
        is_sound.then_some(linker)
    }

    fn visit(&self, file: FileId, order: &mut Order) {
        if order.on_path.contains(&file) && !self.has_met_cycle() {
            let start = order
                .path
                .iter()
                .take_while(|each| each.file != file)
                .count();
            self.report_cycle(
                &order.path[start..],
                Some(
                    "each can be checked against the other's interface, but neither can run first",
                ),
            );
        }
        if !order.seen.insert(file) {
            return;
        }
        order.on_path.insert(file);
        let named = self
            .resolved(file, None)
            .map_or(&[][..], |resolved| &resolved.dependencies);
        let mut uses = Vec::new();
        for dependency in named {
            let implementation = self.catalog.unit(dependency.unit).implementation;
            uses.extend(implementation.map(|other| (other, dependency.used_at)));
        }
        let unnamed = order.unnamed.remove(&file).unwrap_or_default();
        uses.extend(unnamed.into_iter().map(|other| (other, Span::default())));
        for (other, span) in uses {
            if other != file && self.catalog.is_given(other) {
                order.path.push(Use { file, span });
                stacker::maybe_grow(64 << 10, 1 << 20, || self.visit(other, order));
                order.path.pop();
            }
        }
        order.on_path.remove(&file);
        order.finished.push(file);
    }
}
