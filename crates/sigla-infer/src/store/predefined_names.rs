//! OCaml's own types and exceptions, as declarations with names.

use sigla_abbrev::{Ctor, Type};
use sigla_resolve::{Namespace, Shape};
use sigla_syntax::ast::LiteralKind;

use super::Store;
use super::entities::{Component, Constructor, Entity, ModuleId, Repr, TypeDecl, ValueId};

/// The module of the predefined exceptions.
const HOME: ModuleId = ModuleId::FIRST;

impl Store<'_> {
    /// Declares OCaml's own types and exceptions, in the same order in every store.
    pub(super) fn declare_predefined(&self) -> Shape<Entity> {
        let mut names = Shape::default();
        for &ctor in &self.predefined.named {
            let name = self.symbols.intern(self.types.name(ctor));
            let decl = TypeDecl::new(name, self.types.generic(ctor));
            self.set_decl(ctor, decl.with_repr(self.predefined_repr(ctor)));
            let component = Component::new(Namespace::Type, name, Entity::Type(ctor));
            self.names_of(component, |namespace, name, entity| {
                names.export(namespace, name, entity)
            });
        }
        for constructor in self.predefined_exceptions() {
            let extension = self.new_extension(
                HOME,
                self.predefined.exn,
                constructor,
                false,
                None,
                Default::default(),
            );
            names.export(
                Namespace::Constructor,
                constructor.name,
                Entity::Extension(extension),
            );
        }
        names
    }

    fn predefined_constructor(
        &self,
        name: &str,
        arity: usize,
        payload: Option<Type>,
    ) -> Constructor {
        Constructor {
            name: self.symbols.intern(name),
            arity,
            payload,
            inline: None,
            result: None,
        }
    }

    fn predefined_repr(&self, ctor: Ctor) -> Repr {
        let types = &self.types;
        let bare = |name| self.predefined_constructor(name, 0, None);
        let element = types.param(0);
        Repr::Variant(match types.name(ctor) {
            "bool" => vec![bare("false"), bare("true")],
            "unit" => vec![bare("()")],
            "option" => vec![
                bare("None"),
                self.predefined_constructor("Some", 1, Some(element)),
            ],
            "list" => {
                let pair = self.apply(self.tuple(2), &[element, types.generic(ctor)]);
                vec![bare("[]"), self.predefined_constructor("::", 2, Some(pair))]
            }
            "exn" => return Repr::Open,
            _ => return Repr::Abstract,
        })
    }

    fn predefined_exceptions(&self) -> Vec<Constructor> {
        let int = self.predefined.literal(LiteralKind::Int);
        let string = self.predefined.literal(LiteralKind::String);
        let location = self.apply(self.tuple(3), &[string, int, int]);
        let mut all = Vec::with_capacity(12);
        for name in [
            "Out_of_memory",
            "Not_found",
            "End_of_file",
            "Division_by_zero",
            "Stack_overflow",
            "Sys_blocked_io",
        ] {
            all.push(self.predefined_constructor(name, 0, None));
        }
        for name in [
            "Match_failure",
            "Assert_failure",
            "Undefined_recursive_module",
        ] {
            all.push(self.predefined_constructor(name, 1, Some(location)));
        }
        for name in ["Invalid_argument", "Failure", "Sys_error"] {
            all.push(self.predefined_constructor(name, 1, Some(string)));
        }
        all
    }

    /// Whether a value is the tag of one of OCaml's own exceptions. It then has the same id in
    /// every store.
    pub fn is_predefined(&self, value: ValueId) -> bool {
        self.value(value).home == HOME
    }
}
