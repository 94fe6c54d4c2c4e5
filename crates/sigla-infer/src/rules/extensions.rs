//! Exceptions and extensions, whose tags are made when the program runs.

use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Constructor, Expr, Path};
use sigla_systemf::{Binding, PatternKind, Term, TermKind};

use super::Rules;
use crate::diagnostic::Code;
use crate::store::{Entity, Extension, Id, ModulePath};

impl<'a, 's> Rules<'a, 's> {
    /// The binding that makes the tag of an exception or extension, unless it shares that of
    /// another.
    pub fn new_tag(&'a self, extension: Id<Extension>) -> Co<'a, Vec<Binding>> {
        let (f, tag) = (self.f, self.store.extensions[extension].tag);
        let value = &self.store.values[tag];
        if value.same_as.is_some() {
            return self.c.compute(Vec::new);
        }
        let var = f.new_var(value.decl.name);
        f.bind_value(tag, var);
        self.c.effect().map(move |()| {
            let ty = f.lower_scheme(value.decl.scheme, &|_| false);
            vec![f.binding(PatternKind::Bind(var), f.term(TermKind::NewTag(ty)))]
        })
    }

    /// `[%extension_constructor C]` gives a tag to a primitive, which forgets its type.
    pub(super) fn extension_constructor(&'a self, path: &Path, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f, store) = (self.c, self.f, self.store);
        let tag = match self.names.find(Namespace::Constructor, path) {
            Ok(Entity::Extension(id)) => store.extensions[id].tag,
            Ok(_) => {
                return self.refuse(
                    Code::Misplaced,
                    path.span(),
                    "this is not an exception or an extension constructor",
                );
            }
            Err(_) => return self.hole(),
        };
        let (own, result) = (c.fresh(), store.predefined.extension_constructor);
        let tag = self
            .env
            .discipline
            .value(self, tag, path.span(), own)
            .and(self.decode(own));
        c.equal(ty, c.constant(result))
            .then(tag)
            .map(move |(tag, own)| {
                let forget = f.identify_tag(self.lower(result));
                f.apply(f.ty_app(f.var(forget), vec![own]), vec![tag])
            })
    }

    pub(super) fn let_exception(
        &'a self,
        written: &'s Constructor<'s>,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = self.c;
        let home = self.store.new_module(ModulePath::Anonymous, self.c.level());
        let defined = self
            .env
            .definer
            .define_extension(home, c.level(), None, written);
        self.names.define(
            &written.name,
            defined.map_or_else(Entity::Broken, Entity::Extension),
        );
        let tag = defined.map_or(c.compute(Vec::new), |extension| self.new_tag(extension));
        tag.and(self.expr(body, ty))
            .map(move |(tag, body)| self.f.lets(tag, body))
    }
}
