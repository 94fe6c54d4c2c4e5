//! The types that classes define.
//!
//! While a group of classes is checked, the type of each one's objects is an unknown. Its name means a
//! [stand-in](super::siblings) for that unknown, which annotations reach through a type variable that
//! no program can write.

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Level, Shape, Type};
use sigla_resolve::Namespace;
use sigla_solver::Tag;
use sigla_syntax::ast::{ClassDefinition, Ident, Path, TypeExpr};
use sigla_syntax::{Span, Symbol};

use super::Definer;
use super::define::Target;
use super::siblings::{Siblings, StandIns};
use super::solve::Numbering;
use super::translate::{Equation, Translator};
use super::written::variable_name;
use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::store::{
    ClassShape, Entity, Incidental, Link, Opening, Param, Place, Slot, Store, TypeDecl,
};

/// The type variable for the objects of an unfinished class, for `#c`, or for one of its parameters.
pub(crate) fn unfinished_name(store: &Store, stand_in: Ctor, part: &str) -> Symbol {
    store
        .symbols
        .intern(&format!("_{} {part}", store.types.name(stand_in)))
}

/// One class of a group that has been solved. All the group's types share their parameters.
pub(crate) struct SolvedClass<'s> {
    pub definition: &'s ClassDefinition<'s>,
    pub stand_in: Ctor,
    pub params: Vec<Type>,
    pub body: Type,
    /// The type of its objects, once that is defined.
    pub object: Option<Type>,
}

impl Translator<'_> {
    fn reserved(&mut self, stand_in: Ctor, part: &str, span: Span) -> Type {
        self.variable(Ident::new(
            unfinished_name(self.store, stand_in, part),
            span,
        ))
    }

    /// The arguments of a class are its parameters, until it is finished.
    pub(super) fn unfinished_class(
        &mut self,
        stand_in: Ctor,
        mut args: smallvec::SmallVec<[Type; 4]>,
        span: Span,
    ) -> Type {
        for (index, &right) in args.iter().enumerate() {
            let left = self.reserved(stand_in, &index.to_string(), span);
            self.equations.push(Equation { left, right, span });
        }
        args.push(self.reserved(stand_in, "", span));
        self.store.apply(stand_in, &args)
    }

    /// `#c`
    pub(super) fn open_class(&mut self, path: &Path, args: &[TypeExpr], span: Span) -> Type {
        let (store, types) = (self.store, &self.store.types);
        let closed = self.application(path, args, span);
        let Shape::Apply(ctor, args) = types.shape(closed) else {
            return closed;
        };
        match (store.decl(ctor).map(|decl| decl.link), store.tags(closed)) {
            (Some(Link::Class(open)), _) => {
                let row = self.fresh(store.predefined.rows.sort(), span);
                store
                    .opened(closed, Opening::Class, row)
                    .unwrap_or_else(|| types.substitute(open, &[args, &[row]].concat()))
            }
            (Some(Link::Unfinished), _) => self.reserved(ctor, "#", span),
            // It is an old way to write `[< t ]`.
            (_, Some(mut bounds)) if bounds.tail.is_none() => {
                bounds
                    .tags
                    .iter_mut()
                    .for_each(|tag: &mut Tag<Type>| tag.is_present = false);
                bounds.tail = Some(self.fresh(store.predefined.tags.sort(), span));
                store.variant_type(bounds)
            }
            _ => self.refuse(
                Code::Unbound,
                path.span(),
                format!("unbound class `{}`", self.definer.names.text(path)),
            ),
        }
    }
}

impl Definer<'_> {
    pub fn declare_stand_in(&self, definition: &ClassDefinition, scope: Level) -> Ctor {
        let (store, types) = (self.store, &self.store.types);
        let count = definition.params.len();
        let declaration = Declaration::new(store.text(definition.name.kind), count)
            .helper([sigla_abbrev::Sort::TYPE]);
        let ctor = types.declare(declaration.scope(scope));
        _ = types.define(
            &[(ctor, Definition::Abbreviation(types.param(count)))],
            Cycles::All,
        );
        store.set_decl(
            ctor,
            TypeDecl {
                link: Link::Unfinished,
                ..TypeDecl::new(definition.name.kind, types.generic(ctor))
            },
        );
        self.names
            .define_as(&definition.name, Namespace::Type, Entity::Type(ctor));
        ctor
    }

    /// Defines the types of the objects of a group, and puts them in the place of the stand-ins.
    pub fn define_objects(
        &self,
        classes: &mut [SolvedClass],
        target: Target,
    ) -> Fallible<Vec<Ctor>> {
        let store = self.store;
        let ctors: Vec<Ctor> = classes
            .iter_mut()
            .map(|class| self.declare_object(class, target.scope))
            .collect();
        let replacements = classes
            .iter()
            .filter_map(|class| Some((class.stand_in, class.object?)))
            .collect::<HashMap<_, _>>();
        let siblings = Siblings::new();
        let mut stand_ins = StandIns::known(
            &siblings,
            replacements,
            classes.first().map(|class| class.stand_in),
        );
        self.check_selves(classes)?;
        let mut group = Vec::new();
        for (class, &ctor) in classes.iter_mut().zip(&ctors) {
            let shape = store
                .class_shape(class.body)
                .ok_or_else(|| self.report.already_reported(class.definition.name.span))?;
            let row = self.check_closed(class, &shape)?;
            class.body = stand_ins.close(store, class.body);
            let this = stand_ins.close(store, shape.this);
            group.push((
                ctor,
                self.object_declaration(class, ctor, this, row, target),
            ));
            for param in &mut class.params {
                *param = stand_ins.close(store, *param);
            }
        }
        self.install(group, stand_ins.knots, classes[0].definition.name.span)?;
        Ok(ctors)
    }

    /// Within a group the classes are monomorphic, so one could take the type of another's self.
    fn check_selves(&self, classes: &[SolvedClass]) -> Fallible<()> {
        let store = self.store;
        let mut owners = HashMap::new();
        for (index, class) in classes.iter().enumerate() {
            owners.extend(
                store
                    .class_shape(class.body)
                    .and_then(|shape| store.open_tail(shape.this))
                    .map(|row| (row, index)),
            );
        }
        for (index, class) in classes.iter().enumerate() {
            let mut used = store
                .types
                .params_in(class.body)
                .into_iter()
                .filter_map(|variable| owners.get(&variable));
            if let Some(&owner) = used.find(|&&owner| owner != index) {
                let (name, other) = (classes[owner].definition.name, class.definition.name);
                let message = format!(
                    "the type of self escapes from the class `{}` into `{}`",
                    store.text(name.kind),
                    store.text(other.kind)
                );
                return Err(self.report.error(Code::Class, name.span, message));
            }
        }
        Ok(())
    }

    /// Whether a tag in the type has payloads that nothing can have at once.
    fn has_conflicting_payloads(&self, ty: Type) -> bool {
        let (store, types) = (self.store, &self.store.types);
        let differ = |pair: &[Type]| {
            pair.iter().all(|&each| types.params_needed(each) == 0)
                && !self.judge.equivalent(pair[0], pair[1])
        };
        let conflicts = |tag: &Tag<Type>| tag.payloads.windows(2).any(differ);
        store.has_part(ty, |part| {
            store
                .tags(part)
                .is_some_and(|bounds| bounds.tags.iter().any(conflicts))
        })
    }

    /// The parameters of a class may have become patterns.
    fn declare_object(&self, class: &mut SolvedClass, scope: Level) -> Ctor {
        let (store, types) = (self.store, &self.store.types);
        // A parameter may mention self, which an object has closed.
        let row = store
            .class_shape(class.body)
            .and_then(|shape| store.open_tail(shape.this));
        let close = |&param: &Type| {
            types.rewrite(param, &mut |part| {
                (Some(part) == row).then(|| store.empty_row())
            })
        };
        let params: Vec<Type> = class.params.iter().map(close).collect();
        let mut numbering = Numbering::starting_at(0);
        let patterns: Vec<Type> = params
            .iter()
            .map(|&param| numbering.renumber(types, param))
            .collect();
        let is_plain = patterns
            .iter()
            .enumerate()
            .all(|(index, &pattern)| types.shape(pattern) == Shape::Param(index));
        let hidden = if is_plain {
            Vec::new()
        } else {
            numbering.old.clone()
        };
        let declaration = Declaration::new(store.text(class.definition.name.kind), patterns.len());
        let ctor = types.declare(
            declaration
                .scope(scope)
                .helper(hidden.iter().map(|&variable| types.sort(variable))),
        );
        if !is_plain {
            _ = types.constrain(ctor, patterns, numbering.sorts(types));
        }
        class.object = Some(store.apply(ctor, &[&params[..], &hidden].concat()));
        ctor
    }

    /// The methods may have no variables but those of the parameters, and the row of self. Returns
    /// that row.
    fn check_closed(&self, class: &SolvedClass, shape: &ClassShape) -> Fallible<Type> {
        let (store, types) = (self.store, &self.store.types);
        let name = class.definition.name;
        let refuse = |code, problem: &str| {
            let message = format!("the class `{}` {problem}", store.text(name.kind));
            Err(self.report.error(code, name.span, message))
        };
        if types.has_vars(class.body) {
            let problem = "has a type variable that cannot be generalised";
            return refuse(Code::Polymorphism, problem);
        }
        if class
            .params
            .iter()
            .any(|&param| self.has_conflicting_payloads(param))
        {
            let problem = "has a type parameter in which `&` joins different types";
            return refuse(Code::Class, problem);
        }
        let row = store.open_tail(shape.this);
        let Some(row) = row.filter(|&tail| matches!(types.shape(tail), Shape::Param(_))) else {
            let problem = "closes the type of self, to which subclasses must be able to add";
            return refuse(Code::Class, problem);
        };
        let Some(method) = self.open_method(class, shape, row) else {
            return Ok(row);
        };
        let (label, ty) = (
            types.label_text(method.label),
            self.names.printer.show(method.ty),
        );
        let problem = format!(
            "does not bind a variable in the type of its method `{label}`, which is `{ty}`"
        );
        refuse(Code::TypeVariable, &problem)
    }

    /// A public method with a variable other than those of the parameters and `row`.
    fn open_method(
        &self,
        class: &SolvedClass,
        shape: &ClassShape,
        row: Type,
    ) -> Option<Slot<Type>> {
        let (store, types) = (self.store, &self.store.types);
        let mut bound = vec![row];
        for &param in &class.params {
            bound.extend(types.params_in(param));
        }
        let is_open = |ty| types.params_in(ty).iter().any(|each| !bound.contains(each));
        let public = store.methods(shape.this)?;
        let methods = shape.methods.iter().copied();
        let open =
            methods.filter(|method| public.get(method.label).is_some() && is_open(method.ty));
        // Through self every method has the variables of the others, so one without self is named.
        open.min_by_key(|method| types.params_in(method.ty).contains(&row))
    }

    fn object_declaration(
        &self,
        class: &SolvedClass,
        ctor: Ctor,
        this: Type,
        row: Type,
        target: Target,
    ) -> TypeDecl {
        let (store, types) = (self.store, &self.store.types);
        let object = class.object.map_or(&[][..], |object| types.args(object));
        let first = if types.patterns(ctor).is_some() {
            class.params.len()
        } else {
            0
        };
        let mut numbering = Numbering::starting_at(first);
        for &variable in object[first..].iter().chain([&row]) {
            numbering.renumber(types, variable);
        }
        let open = numbering.renumber(types, this);
        let closed = types.substitute(
            open,
            &[types.args(types.generic(ctor)), &[store.empty_row()]].concat(),
        );
        let names = class.definition.params.iter().zip(&class.params);
        TypeDecl {
            home: target.home,
            place: Incidental(Some(Place {
                file: self.report.file,
                span: class.definition.name.span,
            })),
            params: class.definition.params.iter().map(Param::from).collect(),
            manifest: Some(closed),
            variables: names
                .filter_map(|(written, &param)| {
                    variable_name(store, written.name?.kind, numbering.get(param)?)
                })
                .collect(),
            link: Link::Class(open),
            ..TypeDecl::new(class.definition.name.kind, store.general_shape(ctor))
        }
    }
}
