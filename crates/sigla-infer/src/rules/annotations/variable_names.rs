//! The named type variables of one item: what each stands for, and which of them the item's
//! signature keeps.

use std::cell::Cell;

use sigla_abbrev::{Level, Shape, Sort, Type};
use sigla_constraint::{Constraints, Ty};
use sigla_syntax::{Span, Symbol};

use super::Quantifier;
use crate::rules::Rules;
use crate::rules::state::keep;
use crate::rules::variables::Local;
use crate::store::{VariableName, VariableNames};

/// They are a binary search tree in the arena, and belong to the item's own `let`.
pub(in crate::rules) struct TypeVariables<'a> {
    level: Level,
    root: Slot<'a>,
    latest: Cell<Option<&'a Given<'a>>>,
}

type Slot<'a> = Cell<Option<&'a Named<'a>>>;

struct Named<'a> {
    name: Symbol,
    ty: Ty<'a>,
    children: [Slot<'a>; 2],
}

/// One name that was given, in a list of them all.
struct Given<'a> {
    name: Symbol,
    to: Bearer<'a>,
    earlier: Option<&'a Given<'a>>,
}

#[derive(Clone, Copy)]
enum Bearer<'a> {
    Unknown(Ty<'a>),
    /// One of the quantifiers in the annotation of the variable at this place.
    Declared(Span, usize),
}

impl<'a> TypeVariables<'a> {
    pub fn new(c: &Constraints<'a>) -> &'a Self {
        keep(
            c,
            TypeVariables {
                level: c.level() + 1,
                root: Cell::new(None),
                latest: Cell::new(None),
            },
        )
    }

    /// Branches on the bits of the name's number, so the tree is never deep.
    fn slot(&self, name: Symbol) -> &Slot<'a> {
        let mut slot = &self.root;
        let mut bits = name.index();
        while let Some(named) = slot.get()
            && named.name != name
        {
            (slot, bits) = (&named.children[bits as usize & 1], bits >> 1);
        }
        slot
    }

    pub fn has(&self, name: Symbol) -> bool {
        self.slot(name).get().is_some()
    }

    /// Whether one of these variables can stand for the type.
    pub fn can_hold(&self, types: &sigla_abbrev::Types, ty: Type) -> bool {
        types.escaping(ty, self.level).is_none()
    }

    pub fn get(&self, c: &Constraints<'a>, name: Symbol) -> Ty<'a> {
        let slot = self.slot(name);
        if let Some(named) = slot.get() {
            return named.ty;
        }
        let ty = c.exists(Sort::TYPE, self.level.min(c.level()));
        self.suggest(c, name, ty);
        slot.set(Some(keep(
            c,
            Named {
                name,
                ty,
                children: Default::default(),
            },
        )));
        ty
    }

    /// Says that an unknown is best printed under this name.
    pub fn suggest(&self, c: &Constraints<'a>, name: Symbol, ty: Ty<'a>) {
        self.give(c, name, Bearer::Unknown(ty));
    }

    /// The same for the quantifiers in the annotation of the variable at `place`.
    pub fn suggest_declared(&self, c: &Constraints<'a>, place: Span, quantifiers: &[Quantifier]) {
        let used = quantifiers
            .iter()
            .filter(|quantifier| quantifier.param.is_some());
        for (index, quantifier) in used.enumerate() {
            if let Some(name) = quantifier.name {
                self.give(c, name, Bearer::Declared(place, index));
            }
        }
    }

    fn give(&self, c: &Constraints<'a>, name: Symbol, to: Bearer<'a>) {
        let earlier = self.latest.get();
        self.latest.set(Some(keep(c, Given { name, to, earlier })));
    }
}

/// The names in an item that has been solved, by the variables that have them.
#[derive(Default)]
pub(crate) struct SolvedNames {
    unknowns: hashbrown::HashMap<Type, Symbol>,
    declared: hashbrown::HashMap<(Span, usize), Symbol>,
}

impl<'a> Rules<'a, '_> {
    /// Where a variable has several names, the first counts.
    pub fn solved_names(&self) -> SolvedNames {
        let mut names = SolvedNames::default();
        let latest = self.context.get().type_variables.latest.get();
        for given in std::iter::successors(latest, |given| given.earlier) {
            match given.to {
                Bearer::Unknown(ty) if self.c.head(ty).is_some() => {}
                Bearer::Unknown(ty) => {
                    let variable = self.store.types.expand_head(self.c.show(ty));
                    names.unknowns.insert(variable, given.name);
                }
                Bearer::Declared(place, index) => {
                    names.declared.insert((place, index), given.name);
                }
            }
        }
        names
    }

    /// The names for the scheme of a variable that the item binds. Those of its weak variables go to
    /// the printer.
    pub fn variable_names(
        &self,
        names: &SolvedNames,
        local: Local<'a>,
        scheme: Type,
    ) -> VariableNames {
        if names.unknowns.is_empty() && names.declared.is_empty() {
            return VariableNames::default();
        }
        let types = &self.store.types;
        types.walk(scheme, |part| {
            if let (Shape::Var(_), Some(&name)) = (types.shape(part), names.unknowns.get(&part)) {
                self.names.printer.name_weak(part, name);
            }
            types.has_vars(part)
        });
        let quantifiers = self.c.solved_quantifiers(local.name);
        let name_of =
            |variable: &Type| match quantifiers.declared.iter().position(|own| own == variable) {
                Some(index) => names.declared.get(&(local.ident.span, index)),
                None => names.unknowns.get(variable),
            };
        let named = quantifiers
            .all
            .iter()
            .enumerate()
            .filter_map(|(index, variable)| {
                Some(VariableName {
                    index,
                    sort: types.sort(*variable),
                    name: *name_of(variable)?,
                })
            });
        named.collect()
    }
}
