//! Other names in scope that have the expected type, and are easily written for the one that is
//! there. Many more would fit, such as `failwith` or `ignore`, and would only hide the mistake.

use sigla_abbrev::Type;
use sigla_constraint::Purpose;
use sigla_resolve::{Namespace, nearest};
use sigla_syntax::ast::Path;

use crate::diagnostic::{Kinship, Remedy};
use crate::errors::phrases::{Phrase, is_infix};
use crate::errors::traced::Conflict;
use crate::store::{Entity, ModuleId};

const MOST_RENAMINGS: usize = 3;
/// Of a file or a module, only this many names are looked at.
const MOST_NEIGHBOURS: usize = 4_000;

/// These have many names in common, as in `List.length` and `String.length`.
const CONTAINERS: [&str; 3] = ["List", "String", "Array"];

impl Conflict<'_> {
    pub(super) fn renamings(&self, phrase: Phrase, expected: Type) -> Vec<Remedy> {
        let store = self.store;
        let (Some(path), Some(_)) = (phrase.path(), self.value(phrase)) else {
            return Vec::new();
        };
        let name = store.text(path.last().kind);
        let fits = |found: Entity| {
            self.scheme(found)
                .is_some_and(|scheme| self.around.judge.can_unify(scheme, expected))
        };
        let mut found = Vec::new();
        if !is_infix(name) {
            for (other, entity) in self.neighbours(path) {
                if is_related(name, other) && fits(entity) {
                    found.push((other.len().abs_diff(name.len()), other));
                }
            }
        }
        found.sort();
        found.dedup();
        let renamings = found.into_iter().take(MOST_RENAMINGS);
        let mut remedies: Vec<Remedy> = renamings
            .map(|(_, to)| Remedy::rename(to, Kinship::Word))
            .collect();
        if let Some(Path::Name(written)) = path.qualifier()
            && CONTAINERS.contains(&store.text(written.kind))
        {
            for other in CONTAINERS {
                let module = self
                    .around
                    .printer
                    .visible
                    .lookup(Namespace::Module, store.symbols.intern(other));
                if let Some(Entity::Module(module) | Entity::Alias(module)) = module
                    && store
                        .member(module, Namespace::Value, path.last().kind)
                        .is_some_and(fits)
                {
                    remedies.push(Remedy::Member(written.span, other.into()));
                }
            }
        }
        remedies
    }

    /// The scheme that another last name would have in the place of a phrase, if that is known.
    pub(super) fn scheme_in_place_of(&self, phrase: Phrase, name: &str) -> Option<Type> {
        let store = self.store;
        let name = store.symbols.intern(name);
        let modules = self.modules_of(phrase.path()?);
        self.scheme(
            modules
                .into_iter()
                .find_map(|module| store.member(module, Namespace::Value, name))?,
        )
    }

    fn scheme(&self, entity: Entity) -> Option<Type> {
        let Entity::Value(id) = entity else {
            return None;
        };
        let value = self.store.value(id);
        value
            .doubt
            .is_none()
            .then(|| self.around.solver.resolve(value.scheme, Purpose::Show))
    }

    /// The modules that a path could take its last name from.
    fn modules_of(&self, path: &Path) -> Vec<ModuleId> {
        match path.qualifier() {
            Some(qualifier) => Vec::from_iter(self.around.lookup.module(qualifier)),
            None => self.around.printer.visible.open_modules(),
        }
    }

    /// The values that could stand in the place of a path's last name.
    fn neighbours(&self, path: &Path) -> Vec<(&str, Entity)> {
        let store = self.store;
        let mut entities = Vec::new();
        if path.qualifier().is_none() {
            entities.extend(self.around.lookup.entities.latest(MOST_NEIGHBOURS));
        }
        for module in self.modules_of(path) {
            let components = store.listed_components(module).iter();
            entities.extend(
                components
                    .take(MOST_NEIGHBOURS)
                    .map(|component| component.entity),
            );
        }
        let named = |entity| match entity {
            Entity::Value(id) => Some((store.text(store.value(id).name), entity)),
            _ => None,
        };
        entities.into_iter().filter_map(named).collect()
    }
}

/// Whether two different names share a word, or nearly all their letters.
fn is_related(name: &str, other: &str) -> bool {
    if name == other || name.len() <= 2 || other.starts_with("unsafe") {
        return false;
    }
    let mut words = name.split('_').filter(|word| word.len() > 2);
    let has_one_more =
        |long: &str, short| long.strip_prefix(short).is_some_and(|rest| rest.len() == 1);
    words.any(|word| other.split('_').any(|own| own == word))
        || has_one_more(name, other)
        || has_one_more(other, name)
        || name.len() > 4 && !nearest(name, [other.to_string()]).is_empty()
}
