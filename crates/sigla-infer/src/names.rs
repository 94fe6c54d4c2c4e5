//! Names as the rules use them: what is wrong with one is reported.

use sigla_abbrev::deep;
use sigla_resolve::{Binding, BindingId, Namespace, Origin, Resolution, nearest};
use sigla_syntax::ast::{Ident, Path, Spanned};
use sigla_syntax::{Span, Symbol};
use smallvec::SmallVec;

use crate::diagnostic::Code;
use crate::errors::found::{Fallible, Reporter};
use crate::lookup::{Entities, Lookup, Obstacle};
use crate::matching::{Matcher, Purpose};
use crate::print::Printer;
use crate::store::{Body, CauseId, Entity, ModuleId, Store, Structure};

#[derive(Clone, Copy)]
pub(crate) struct Names<'s> {
    pub store: &'s Store<'s>,
    pub report: &'s Reporter<'s>,
    pub printer: &'s Printer<'s>,
    pub matcher: &'s Matcher<'s>,
    pub resolution: &'s Resolution,
    pub entities: &'s Entities,
}

impl<'s> Names<'s> {
    /// Says what a name stands for, where it is defined.
    #[inline]
    pub fn define(&self, name: &Ident, entity: Entity) {
        if let Some(id) = self.resolution.defined(name) {
            self.entities.set(id, entity);
        }
    }

    /// The same for the name of a class, which has several meanings.
    pub fn define_as(&self, name: &Ident, namespace: Namespace, entity: Entity) {
        if let Some(id) = self.resolution.defined_as(name, namespace) {
            self.entities.set(id, entity);
        }
    }

    /// Says which module a phrase opens or includes. After an error there is none, and any name
    /// might be its.
    pub fn open<T>(&self, node: &Spanned<T>, module: Fallible<ModuleId>) -> Fallible<ModuleId> {
        let opened = module.and_then(|module| self.structure(module, node.span).map(|_| module));
        if let Some(id) = self.resolution.opened(node) {
            self.entities
                .set(id, opened.map_or_else(Entity::Broken, Entity::Module));
        }
        opened
    }

    #[inline]
    pub fn lookup(&self) -> Lookup<'s> {
        Lookup::new(self.store, self.resolution, self.entities)
    }

    /// What a binding stands for. A name that only a type could give a meaning stands for nothing
    /// yet.
    #[inline]
    pub fn entity(&self, id: BindingId, span: Span) -> Option<Entity> {
        self.entities.get(id).or_else(|| self.look_up(id, span))
    }

    fn look_up(&self, id: BindingId, span: Span) -> Option<Entity> {
        self.lookup()
            .binding(id)
            .unwrap_or_else(|obstacle| Some(self.broken_by(obstacle, span)))
    }

    #[cold]
    fn broken_by(&self, obstacle: Obstacle, span: Span) -> Entity {
        Entity::Broken(match obstacle {
            Obstacle::Failed => self.report.already_reported(span),
            Obstacle::BrokenModule(cause) => self.report.broken_module(cause, span),
        })
    }

    /// What a path means, which may be broken, or nothing yet. Only what is wrong with its modules
    /// is reported.
    #[inline]
    pub fn peek(&self, namespace: Namespace, path: &Path) -> Option<Entity> {
        match path {
            Path::Name(name) => self.peek_name(name),
            _ => deep(|| self.peek_qualified(namespace, path))
                .unwrap_or_else(|cause| Some(Entity::Broken(cause))),
        }
    }

    #[inline]
    pub fn peek_name(&self, name: &Ident) -> Option<Entity> {
        match self.resolution.meaning(name) {
            Some(id) => self.entity(id, name.span),
            None => Some(Entity::Broken(self.report.already_reported(name.span))),
        }
    }

    fn peek_qualified(&self, namespace: Namespace, path: &Path) -> Fallible<Option<Entity>> {
        match path {
            Path::Name(name) => Ok(self.peek_name(name)),
            Path::Apply(functor, argument) => {
                Ok(Some(Entity::Module(self.application(functor, argument)?)))
            }
            Path::Dot(qualifier, name) => {
                let structure = self.qualifier(qualifier)?;
                match self.store.lookup(structure, namespace, name.kind) {
                    None if self.resolution.meaning(name).is_none() => {
                        Err(self.report.already_reported(name.span))
                    }
                    found => Ok(found.or(structure.incomplete.map(Entity::Broken))),
                }
            }
        }
    }

    /// Everything that a field or constructor could mean, the innermost first.
    pub fn candidates(&self, namespace: Namespace, path: &Path) -> impl Iterator<Item = Entity> {
        let qualified = match path {
            Path::Dot(qualifier, name) if let Ok(structure) = self.qualifier(qualifier) => {
                self.store.candidates(structure, namespace, name.kind)
            }
            _ => SmallVec::new(),
        };
        let id = if let Path::Name(name) = path {
            self.resolution.meaning(name)
        } else {
            None
        };
        qualified.into_iter().chain(
            id.into_iter()
                .flat_map(|id| self.binding_candidates(id, path.span())),
        )
    }

    pub fn binding_candidates(&self, id: BindingId, span: Span) -> impl Iterator<Item = Entity> {
        let candidates = self.lookup().binding_candidates(id);
        candidates.map(move |found| found.unwrap_or_else(|obstacle| self.broken_by(obstacle, span)))
    }

    /// What a path means. Anything else than a sound entity is an error, or the consequence of one.
    #[inline]
    pub fn find(&self, namespace: Namespace, path: &Path) -> Fallible<Entity> {
        self.require(self.peek(namespace, path), namespace, path)
    }

    /// Makes sure of what [`Names::peek`] has found.
    #[inline]
    pub fn require(
        &self,
        found: Option<Entity>,
        namespace: Namespace,
        path: &Path,
    ) -> Fallible<Entity> {
        match found {
            Some(Entity::Broken(cause)) => {
                Err(self
                    .report
                    .consequence(cause, path.span(), Some(path.last().kind)))
            }
            Some(entity) => Ok(entity),
            None => Err(self.unbound(namespace, path)),
        }
    }

    pub fn module(&self, path: &Path) -> Fallible<ModuleId> {
        match self.find(Namespace::Module, path)? {
            Entity::Module(module) | Entity::Alias(module) => Ok(module),
            _ => Err(self.unbound(Namespace::Module, path)),
        }
    }

    /// The structure that `path` names.
    pub fn qualifier(&self, path: &Path) -> Fallible<&'s Structure> {
        self.structure(self.module(path)?, path.span())
    }

    pub fn structure(&self, module: ModuleId, span: Span) -> Fallible<&'s Structure> {
        let problem = match self.store.body(module) {
            Body::Structure(structure) => return Ok(structure),
            &Body::Broken(cause) => return Err(self.report.broken_module(cause, span)),
            Body::Functor(..) => {
                "this module is a functor, and has no components until it is applied"
            }
            Body::Abstract(_) => "this module has an abstract type, and so no known components",
        };
        Err(self.report.error(Code::Module, span, problem))
    }

    /// The parameter of a functor, unless it is generative.
    pub fn parameter(&self, functor: ModuleId, span: Span) -> Fallible<Option<ModuleId>> {
        match *self.store.body(functor) {
            Body::Functor(param, _) => Ok(param),
            Body::Broken(cause) => Err(self.report.broken_module(cause, span)),
            _ => Err(self.report.error(
                Code::Module,
                span,
                "this module is not a functor, and cannot be applied",
            )),
        }
    }

    /// `F(X)` in a path.
    fn application(&self, functor: &Path, argument: &Path) -> Fallible<ModuleId> {
        let Names {
            store,
            report,
            matcher,
            ..
        } = *self;
        let applied = self.module(functor)?;
        let given = self.module(argument)?;
        let is_generative = || {
            report.error(
                Code::Module,
                functor.span(),
                "a generative functor cannot be applied in a path",
            )
        };
        let param = self
            .parameter(applied, functor.span())?
            .ok_or_else(is_generative)?;
        if store.known_application(applied, given).is_none() {
            matcher
                .comparing(argument.span())
                .check(given, param, Purpose::Compare)?;
        }
        matcher
            .copier
            .application(applied, given)
            .ok_or_else(is_generative)
    }

    /// Whether an alias is on the way to the module.
    pub fn passes_alias(&self, path: &Path) -> bool {
        let mut prefixes = std::iter::successors(Some(path), |path| path.qualifier());
        prefixes.any(|prefix| {
            let is_alias = matches!(self.peek(Namespace::Module, prefix), Some(Entity::Alias(_)));
            is_alias || self.is_short_for_wrapped(prefix)
        })
    }

    /// The modules of a wrapped library see each other through aliases: `Point` is `Lib__Point`.
    fn is_short_for_wrapped(&self, path: &Path) -> bool {
        let meaning = self.resolution.meaning(path.name());
        let binding = meaning.and_then(|id| self.resolution.binding(id));
        let Some(Origin::Unit(unit)) = binding.map(Binding::origin) else {
            return false;
        };
        let own = self.store.units.name(unit);
        own.library.is_some() && own.name == self.store.text(path.last().kind)
    }

    pub fn text(&self, path: &Path) -> String {
        path.text(self.store.symbols)
    }

    /// Reports a name that the resolver had to leave to the types, and that they give no meaning
    /// either.
    #[cold]
    pub fn unbound(&self, namespace: Namespace, path: &Path) -> CauseId {
        let message = format!("unbound {namespace} `{}`", self.text(path));
        let mut diagnostic = self.report.diagnostic(Code::Unbound, path.span(), message);
        diagnostic.hints.unbound = Some(namespace);
        let meant = match path {
            Path::Dot(qualifier, name) => self.similar_members(qualifier, namespace, name.kind),
            _ => match self.resolution.meaning(path.name()) {
                Some(id) => self.resolution.alternatives(id).to_vec(),
                None => Vec::new(),
            },
        };
        diagnostic.guess_names(&meant);
        self.report
            .report(diagnostic.alternatives(path.last().span, &meant))
    }

    fn similar_members(&self, qualifier: &Path, namespace: Namespace, name: Symbol) -> Vec<String> {
        let store = self.store;
        let Ok(structure) = self.qualifier(qualifier) else {
            return Vec::new();
        };
        let components = store.components(structure).iter();
        let others = components.filter(|component| component.namespace == namespace);
        nearest(
            store.text(name),
            others.map(|other| store.text(other.name).to_string()),
        )
    }
}
