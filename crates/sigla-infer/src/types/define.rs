//! Groups of type definitions.

use sigla_abbrev::{Ctor, Declaration, Level, Shape, Sort, components};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Ident, Representation, TypeDefinition};

use super::Definer;
use super::representation::{Draft, DraftConstructor, Parts, Patterns};
use super::siblings::Siblings;
use crate::errors::found::Fallible;
use crate::store::{
    Component, Constructor, Entity, Incidental, Layout, Link, ModuleId, Param, Place, Repr, Role,
    TypeDecl,
};

/// Where definitions go.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub home: Option<ModuleId>,
    pub scope: Level,
    pub role: Role,
    /// The type that a `with` replaces. Its constraints hold of the new one too.
    pub refines: Option<Ctor>,
}

impl Target {
    pub fn new(home: Option<ModuleId>, scope: Level, role: Role) -> Self {
        Target {
            home,
            scope,
            role,
            refines: None,
        }
    }
}

impl Definer<'_> {
    /// Defines a group, with its constructors and fields. If one definition fails, all their names
    /// are broken.
    pub fn define_group(&self, group: &[TypeDefinition], target: Target) -> Vec<Component> {
        let ctors = self.define_types(group, target);
        let mut components = Vec::new();
        for (index, definition) in group.iter().enumerate() {
            let entity = ctors.as_ref().map_or_else(
                |&cause| Entity::Broken(cause),
                |ctors| Entity::Type(ctors[index]),
            );
            self.names.define(definition.path.name(), entity);
            components.push(Component {
                joined: index > 0,
                ..Component::new(Namespace::Type, definition.path.last().kind, entity)
            });
            for ((namespace, name), position) in member_names(definition).zip(0..) {
                let Entity::Type(ctor) = entity else {
                    self.names.define(name, entity);
                    components.push(Component::new(namespace, name.kind, entity));
                    continue;
                };
                self.names.define(name, Entity::Member(ctor, position));
            }
        }
        components
    }

    pub fn define_types(&self, group: &[TypeDefinition], target: Target) -> Fallible<Vec<Ctor>> {
        let definitions: Vec<&TypeDefinition> = group.iter().collect();
        let start = self.report.checkpoint();
        let mut ctors: Vec<Ctor> = definitions
            .iter()
            .map(|definition| self.declare(definition, None, target))
            .collect();
        let drafts: Vec<Draft> = definitions
            .iter()
            .map(|definition| self.draft(&Parts::of(definition, target), &Siblings::new()))
            .collect();
        if drafts.iter().all(|draft| !draft.solved) {
            self.complete(&definitions, &ctors, drafts, target)?;
            return Ok(ctors);
        }
        // Constraints need the siblings that they mention, so start again, in order of dependency.
        let mentions = self.mentions(&definitions, &ctors, &drafts);
        self.report.rewind(start);
        for component in components(&mentions) {
            let members: Vec<_> = component
                .iter()
                .map(|&member| definitions[member])
                .collect();
            for (member, ctor) in component
                .into_iter()
                .zip(self.define_constrained(&members, target)?)
            {
                ctors[member] = ctor;
            }
        }
        Ok(ctors)
    }

    pub(super) fn declare(
        &self,
        definition: &TypeDefinition,
        patterns: Option<&Patterns>,
        target: Target,
    ) -> Ctor {
        let name = definition.path.name();
        let declaration = Declaration::new(self.store.text(name.kind), definition.params.len())
            .scope(target.scope);
        let variances = definition
            .params
            .iter()
            .map(|param| Param::from(param).variance);
        let hidden = patterns
            .iter()
            .flat_map(|patterns| patterns.sorts.iter().copied());
        let ctor = self
            .store
            .types
            .declare(declaration.variances(variances).helper(hidden));
        self.names.define(name, Entity::Type(ctor));
        ctor
    }

    pub(super) fn complete(
        &self,
        definitions: &[&TypeDefinition],
        ctors: &[Ctor],
        drafts: Vec<Draft>,
        target: Target,
    ) -> Fallible<()> {
        let store = self.store;
        if let Some(cause) = drafts.iter().find_map(|draft| draft.failure) {
            return Err(cause);
        }
        let mut group = Vec::new();
        let mut knots = Vec::new();
        for ((definition, &ctor), draft) in definitions.iter().zip(ctors).zip(drafts) {
            knots.extend(draft.knots);
            let decl = TypeDecl {
                home: target.home,
                place: Incidental(Some(Place {
                    file: self.report.file,
                    span: definition.span,
                })),
                params: definition.params.iter().map(Param::from).collect(),
                manifest: draft.manifest,
                private: definition.private && draft.row.is_none(),
                link: draft.row.map_or(Link::None, Link::HasRow),
                layout: self.layout(definition, draft.manifest, &draft.fields),
                variables: draft.variables,
                role: target.role,
                ..TypeDecl::new(definition.path.last().kind, store.general_shape(ctor))
            };
            if let Some(row) = draft.row {
                self.describe_row(row, ctor, &decl);
            }
            let repr = match definition.representation {
                Representation::Variant(written) => {
                    for (each, written) in draft.constructors.iter().zip(written) {
                        self.check_result(ctor, each, written)?;
                    }
                    let constructors = draft.constructors.into_iter();
                    Repr::Variant(
                        constructors
                            .map(|each| self.with_inline_record(ctor, &decl, each, &mut group))
                            .collect(),
                    )
                }
                Representation::Record(_) => Repr::Record(draft.fields),
                Representation::Open => Repr::Open,
                _ => Repr::Abstract,
            };
            group.push((ctor, decl.with_repr(repr)));
        }
        self.install(group, knots, definitions[0].span)
    }

    /// Declares the tail of a private row type.
    fn describe_row(&self, row: Ctor, owner: Ctor, decl: &TypeDecl) {
        let types = &self.store.types;
        let mut own = TypeDecl {
            home: decl.home,
            place: decl.place,
            link: Link::Row(owner),
            ..TypeDecl::new(decl.name, types.generic(row))
        };
        if types.patterns(owner).is_none() {
            own.params = decl.params.clone();
        }
        self.store.set_decl(row, own);
    }

    /// Declares a constructor's inline record, if it has one, as one more member of `group`.
    pub(super) fn with_inline_record(
        &self,
        owner: Ctor,
        decl: &TypeDecl,
        DraftConstructor {
            constructor,
            fields,
            own,
        }: DraftConstructor,
        group: &mut Vec<(Ctor, TypeDecl)>,
    ) -> Constructor {
        let (store, Some(fields)) = (self.store, fields) else {
            return constructor;
        };
        let (name, scope) = (store.text(constructor.name), store.types.scope(owner));
        let shape = match own {
            Some(sorts) => store.types.generic(
                store
                    .types
                    .declare(Declaration::sorted(name, sorts, Sort::TYPE).scope(scope)),
            ),
            None => store.apply(
                store.declare_copy(owner, name, scope),
                store.types.args(decl.shape),
            ),
        };
        let Shape::Apply(inline, _) = store.types.shape(shape) else {
            return constructor;
        };
        let record = TypeDecl {
            home: decl.home,
            place: decl.place,
            private: decl.private,
            layout: Layout {
                is_unboxed: decl.layout.is_unboxed,
                ..Layout::default()
            },
            role: Role::Inline,
            ..TypeDecl::new(constructor.name, shape)
        };
        group.push((inline, record.with_repr(Repr::Record(fields))));
        Constructor {
            payload: Some(shape),
            inline: Some(inline),
            ..constructor
        }
    }
}

pub(crate) fn member_names<'d>(
    definition: &TypeDefinition<'d>,
) -> impl Iterator<Item = (Namespace, &'d Ident)> + use<'d> {
    let (constructors, fields): (&[_], &[_]) = match definition.representation {
        Representation::Variant(constructors) => (constructors, &[]),
        Representation::Record(fields) => (&[], fields),
        _ => (&[], &[]),
    };
    let constructors = constructors
        .iter()
        .map(|each| (Namespace::Constructor, &each.name));
    constructors.chain(fields.iter().map(|each| (Namespace::Field, &each.name)))
}
