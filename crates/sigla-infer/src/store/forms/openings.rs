//! `#c`, `[< t ]` and `[> t ]`. Each is an abbreviation with the parameters of its type and one for a
//! row, so that it keeps that type's name for as long as the row is unknown.

use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Shape, Sort, Type};

use crate::store::Store;
use crate::store::entities::{Link, TypeDecl};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Opening {
    Class,
    AtMost,
    AtLeast,
}

impl Store<'_> {
    /// The abbreviation, if `owner` is the type of a class's objects or an exact variant, as it asks.
    pub fn opening(&self, owner: Ctor, opening: Opening) -> Option<Ctor> {
        if let Some(known) = self.known_opening(owner, opening) {
            return Some(known);
        }
        let (types, decl) = (&self.types, self.decl(owner)?);
        let (sort, body) = match (opening, decl.link) {
            (Opening::Class, Link::Class(open)) => (self.predefined.rows.sort(), open),
            (Opening::Class, _) => return None,
            _ => (self.predefined.tags.sort(), self.bounded(owner, opening)?),
        };
        let declaration = Declaration::sorted(
            types.name(owner),
            types.param_sorts(owner).chain([sort]),
            Sort::TYPE,
        );
        let ctor = types.declare(declaration.scope(types.scope(owner)));
        types
            .define(&[(ctor, Definition::Abbreviation(body))], Cycles::All)
            .ok()?;
        self.set_decl(
            ctor,
            TypeDecl {
                home: decl.home,
                link: Link::Open(owner, opening),
                ..TypeDecl::new(decl.name, types.generic(ctor))
            },
        );
        self.on_demand
            .openings
            .borrow_mut()
            .insert((owner, opening), ctor);
        Some(ctor)
    }

    fn bounded(&self, owner: Ctor, opening: Opening) -> Option<Type> {
        let mut bounds = self.tags(self.types.generic(owner))?;
        if bounds.tail.is_some() || bounds.tags.is_empty() {
            return None;
        }
        bounds.is_closed = opening == Opening::AtMost;
        for tag in &mut bounds.tags {
            tag.is_present = opening == Opening::AtLeast;
        }
        bounds.tail = Some(
            self.types
                .sorted_param(self.types.arity(owner), self.predefined.tags.sort()),
        );
        Some(self.variant_type(bounds))
    }

    /// An application of a type, opened with `row`.
    pub fn opened(&self, closed: Type, opening: Opening, row: Type) -> Option<Type> {
        let Shape::Apply(owner, args) = self.types.shape(closed) else {
            return None;
        };
        self.types
            .apply(self.opening(owner, opening)?, &[args, &[row]].concat())
            .ok()
    }

    /// What `ctor` opens, if it is such an abbreviation.
    pub fn opens(&self, ctor: Ctor) -> Option<(Ctor, Opening)> {
        match self.decl(ctor)?.link {
            Link::Open(owner, opening) => Some((owner, opening)),
            _ => None,
        }
    }

    /// The abbreviation that [`Store::opening`] gives, if it has been declared.
    pub fn known_opening(&self, owner: Ctor, opening: Opening) -> Option<Ctor> {
        self.on_demand
            .openings
            .borrow()
            .get(&(owner, opening))
            .copied()
    }
}
