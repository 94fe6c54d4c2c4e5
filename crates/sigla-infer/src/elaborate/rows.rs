//! The System F types of polymorphic variants, polymorphic methods, GADTs and classes.

use sigla_abbrev::{Class, Ctor, Shape, Sort, Type};
use sigla_systemf::{self as f, Binder, Con, Extent, Ty, TyVar};

use super::Elaborator;
use super::lower::IsWeak;

impl Elaborator<'_> {
    /// A new variable. One that a package hides has its sort as its kind, unless it is a type.
    pub fn hidden_variable(&self, sort: Sort) -> TyVar {
        let mut types = self.types();
        let var = types.new_var();
        if sort != Sort::TYPE {
            let row = types.sort(f::Sort::Row);
            types.set_kind(var, row);
        }
        var
    }

    /// The types that are not lowered argument by argument.
    pub(super) fn lower_binding_form(&self, ty: Type, is_weak: IsWeak) -> Option<Ty> {
        let (store, types) = (self.store, &self.store.types);
        let Shape::Apply(ctor, args) = types.shape(ty) else {
            return None;
        };
        let known = &store.predefined;
        if store.is_phantom(ty) {
            return Some(self.arbitrary(Sort::TYPE));
        }
        if known.universals.is_variable(types, ctor) {
            let var = self.types().new_var();
            return Some(self.types().var(var));
        }
        if known.universals.is_binder(ctor) {
            let var = self.as_variable(self.lower(args[0], is_weak))?;
            let body = self.lower(args[1], is_weak);
            return Some(self.types().forall(&[Binder::new(var, None)], body));
        }
        if ctor == known.exists {
            let (variable, body) = known.universals.parts(types, args[0])?;
            let (shared, body) = (self.lower(variable, is_weak), self.lower(body, is_weak));
            let var = self.hidden_variable(types.sort(variable));
            let mut table = self.types();
            let own = table.var(var);
            let body = table.replace(body, &[(shared, own)]);
            return Some(table.exists(var, body));
        }
        if ctor == known.package {
            return Some(self.package_type(&store.package(ty)?, is_weak));
        }
        // A class is evaluated anew for each object.
        let body = self.lower(store.declared_class(ty)?.body, is_weak);
        let unit = self.con(Con::UNIT, &[]);
        Some(self.types().arrow(unit, body))
    }

    /// An argument. If it is the tail of a variant in a pattern, the bounds of that come with it, since
    /// a coercion needs them and System F does not see the pattern.
    pub(super) fn with_bounds(&self, ctor: Ctor, args: &[Type], index: usize) -> Type {
        let (types, arg) = (&self.store.types, args[index]);
        let sort = self.store.predefined.tags.sort();
        if types.sort(arg) != sort || types.class(ctor) != Class::Primitive {
            return arg;
        }
        let Some((patterns, _)) = types.patterns(ctor) else {
            return arg;
        };
        let tail = types.sorted_param(index - patterns.len(), sort);
        let mut row = None;
        for &pattern in patterns {
            types.walk(pattern, |part| {
                if types.sort(part) == sort && types.args(part).last() == Some(&tail) {
                    row = Some(part);
                }
                row.is_none()
            });
        }
        row.map_or(arg, |row| types.substitute(row, &args[patterns.len()..]))
    }

    /// The applications of constructors that have a form of their own in System F.
    pub(super) fn lower_row_form(&self, ctor: Ctor, args: &[Ty]) -> Option<Ty> {
        let (store, types) = (self.store, &self.store.types);
        let known = &store.predefined;
        if let Some(labels) = known.tags.labels(types, ctor) {
            let tail = args.get(labels.len()).copied();
            let extent = match tail {
                None => Extent::Exactly,
                Some(_) if known.tags.is_closed(types, ctor) => Extent::AtMost,
                Some(_) => Extent::AtLeast,
            };
            let names = labels.iter().map(|&label| self.label(label));
            let tags = names.zip(args.iter().copied()).collect();
            return Some(self.types().tags(extent, tags, tail));
        }
        if let Some(tag) = known.tags.tag(types, 0, ctor, Vec::<Ty>::new()) {
            return Some(self.types().tag(tag.is_present, tag.is_bare, args));
        }
        match *args {
            [row] if ctor == known.variant => Some(self.types().variant(row)),
            [ty] => store
                .as_slot(0, ctor, ty)
                .map(|slot| self.types().slot(slot.mutable, slot.is_virtual, ty)),
            [this, variables, methods] if ctor == known.class => {
                Some(self.types().class(this, variables, methods))
            }
            [left, right, contents] if store.is_equation(ctor) => {
                Some(self.types().given(left, right, contents))
            }
            _ => None,
        }
    }

    pub fn label(&self, label: u32) -> f::Name {
        self.program().name(self.store.types.label_text(label))
    }

    /// The variable for a type that a pattern finds hidden. If inference has made a new constant of
    /// it, the variable stands for that constant from now on.
    pub fn claim(&self, solution: Type) -> TyVar {
        let (store, types) = (self.store, &self.store.types);
        let var = self.hidden_variable(types.sort(solution));
        if let Shape::Apply(ctor, []) = types.shape(solution)
            && types.scope(ctor) > 0
            && store.decl(ctor).is_none()
            && !types.is_anonymous(ctor)
            && !self.lowered.closed.borrow().contains_key(&solution)
        {
            let variable = self.types().var(var);
            self.define_variable(solution, variable);
        }
        var
    }
}
