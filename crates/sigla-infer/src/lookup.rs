//! From paths to entities.

use sigla_abbrev::deep;
use sigla_resolve::{Namespace, nearest};
use sigla_syntax::ast::{Ident, Path};
use sigla_syntax::{Span, Symbol};

use crate::Code;
use crate::checker::Checker;
use crate::entities::*;

/// The lookup failed, and whatever had to be said has been reported.
pub(crate) struct Reported;

impl Checker<'_> {
    /// A component's name, and for a type the names of its constructors or fields.
    pub fn names_of(&self, component: Component, mut add: impl FnMut(Namespace, Symbol, Entity)) {
        add(component.namespace, component.name, component.entity);
        let Entity::Type(ctor) = component.entity else { return };
        match self.decl(ctor).map(|decl| &decl.repr) {
            Some(Repr::Variant(all)) => {
                all.iter().zip(0..).for_each(|(c, at)| add(Namespace::Constructor, c.name, Entity::Member(ctor, at)))
            }
            Some(Repr::Record(all)) => {
                all.iter().zip(0..).for_each(|(field, at)| add(Namespace::Field, field.name, Entity::Member(ctor, at)))
            }
            Some(Repr::Unsupported(reason, all)) => {
                all.iter().for_each(|&name| add(Namespace::Constructor, name, Entity::Unsupported(*reason)))
            }
            _ => {}
        }
    }

    pub fn bind(&self, component: Component) {
        let mut scope = self.scope.borrow_mut();
        self.names_of(component, |namespace, name, entity| scope.bind(namespace, name, entity));
    }

    /// The body of a module. A library's unit is read when this is first asked.
    pub fn body(&self, module: ModuleId) -> &Body {
        let found = &self.modules[module];
        if let (None, ModulePath::Unit(name)) = (found.body.get(), found.path) {
            self.load(module, name);
        }
        found.body.get().unwrap_or(&Body::Broken)
    }

    pub fn structure(&self, module: ModuleId) -> Option<&Structure> {
        if let Body::Structure(structure) = self.body(module) { Some(structure) } else { None }
    }

    pub fn member(&self, module: ModuleId, namespace: Namespace, name: Symbol) -> Option<Entity> {
        self.structure(module)?.shape.lookup(namespace, name)
    }

    pub fn submodule(&self, module: ModuleId, name: Symbol) -> Option<ModuleId> {
        if let Entity::Module(found) | Entity::Alias(found) = self.member(module, Namespace::Module, name)? {
            Some(found)
        } else {
            None
        }
    }

    /// The structure that `path` names.
    pub fn qualifier(&self, path: &Path) -> Result<&Structure, Reported> {
        let module = self.module(path)?;
        self.require_structure(module, path.span())
    }

    pub fn require_structure(&self, module: ModuleId, span: Span) -> Result<&Structure, Reported> {
        match self.body(module) {
            Body::Structure(structure) => return Ok(structure),
            Body::Functor(..) => {
                self.error(Code::Module, span, "this module is a functor, and has no components until it is applied")
            }
            Body::Abstract(_) => {
                self.error(Code::Module, span, "this module has an abstract type, and so no known components")
            }
            Body::Broken => self.explain_missing_unit(module, span),
        }
        Err(Reported)
    }

    /// Like [`Checker::find`], but a last name that is unbound is not reported: a type may yet tell what it means.
    #[inline]
    pub fn peek(&self, namespace: Namespace, path: &Path) -> Result<Option<Entity>, Reported> {
        let found = match *path {
            Path::Name(name) => self.scope.borrow().lookup(namespace, name.kind),
            Path::Dot(prefix, name) => deep(|| self.qualifier(prefix))?.shape.lookup(namespace, name.kind),
            Path::Apply(functor, argument) => Some(Entity::Module(deep(|| self.apply_path(functor, argument))?)),
        };
        match found {
            Some(Entity::Broken) => Err((self.consequence(path.span()), Reported).1),
            Some(Entity::Unsupported(reason)) => {
                self.uses_unsupported(path.last(), reason);
                Err(Reported)
            }
            _ => Ok(found),
        }
    }

    pub fn uses_unsupported(&self, name: Ident, reason: Id<String>) {
        let reason = &self.reasons[reason];
        let message = if self.is_library() {
            reason.clone()
        } else {
            format!("`{}` cannot be used: {reason}", self.text(name.kind))
        };
        self.error(Code::Unsupported, name.span, message);
    }

    #[inline]
    pub fn find(&self, namespace: Namespace, path: &Path) -> Result<Entity, Reported> {
        self.peek(namespace, path)?.ok_or_else(|| self.unbound(namespace, path, None))
    }

    pub fn module(&self, path: &Path) -> Result<ModuleId, Reported> {
        let found = match (self.peek(Namespace::Module, path)?, path) {
            (Some(Entity::Module(module) | Entity::Alias(module)), _) => Some(module),
            (_, Path::Name(name)) => self.library_unit(name.kind),
            _ => None,
        };
        found
            .inspect(|&module| self.units.note_use(module, path.span()))
            .ok_or_else(|| self.unbound(Namespace::Module, path, None))
    }

    /// Whether an alias is on the way to the module.
    pub fn passes_alias(&self, path: &Path) -> bool {
        let prefixes =
            std::iter::successors(Some(path), |path| if let Path::Dot(prefix, _) = path { Some(prefix) } else { None });
        prefixes.into_iter().any(|prefix| matches!(self.peek(Namespace::Module, prefix), Ok(Some(Entity::Alias(_)))))
    }

    pub fn path_text(&self, path: &Path) -> String {
        deep(|| match path {
            Path::Name(name) => self.text(name.kind),
            Path::Dot(prefix, name) => self.path_text(prefix) + "." + &self.text(name.kind),
            Path::Apply(functor, argument) => format!("{}({})", self.path_text(functor), self.path_text(argument)),
        })
    }

    #[cold]
    pub fn unbound(&self, namespace: Namespace, path: &Path, advice: Option<(Span, &str)>) -> Reported {
        let name = path.last().kind;
        let structure = if let Path::Dot(prefix, _) = path { self.qualifier(prefix).ok() } else { None };
        let doubtful = {
            let source = self.source.borrow();
            source.doubtful.contains(&name) || structure.map_or(source.all_doubtful, |structure| structure.incomplete)
        };
        if doubtful || self.muted.get() {
            self.consequence(path.span());
            return Reported;
        }
        let mut diagnostic =
            self.diagnostic(Code::Unbound, path.span(), format!("unbound {namespace} `{}`", self.path_text(path)));
        // Suggestions cost a pass over the scope, so only the first errors get them.
        let known: Vec<Symbol> = match structure {
            _ if self.error_count() > 50 => Vec::new(),
            Some(structure) => structure.shape.names(namespace).collect(),
            None => self.scope.borrow().names(namespace).collect(),
        };
        let near = nearest(&self.text(name), known.into_iter().map(|other| self.text(other)));
        if let Some((span, advice)) = advice {
            diagnostic = diagnostic.label(self.file(), span, advice);
        } else if !near.is_empty() {
            diagnostic = diagnostic.note(format!("did you mean `{}`?", near.join("` or `")));
        }
        self.report(diagnostic);
        Reported
    }
}
