//! Groups of type definitions.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Cycles, Declaration, Level, Shape, Sort, Type, components};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Ident, Representation, TypeDefinition};

use super::Definer;
use super::representation::{Draft, DraftConstructor, Parts, Patterns};
use super::siblings::Siblings;
use super::translate::Translator;
use crate::copies::Substitution;
use crate::diagnostic::Code;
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

    /// The siblings that each definition names. Solving may drop a mention, so this looks at the
    /// written types too.
    fn mentions(
        &self,
        definitions: &[&TypeDefinition],
        ctors: &[Ctor],
        drafts: &[Draft],
    ) -> Vec<Vec<usize>> {
        let types = &self.store.types;
        let index: HashMap<Ctor, usize> = ctors.iter().copied().zip(0..).collect();
        let each = definitions.iter().zip(drafts).map(|(definition, draft)| {
            let mut found = Vec::new();
            let mut translator = Translator::new(self);
            let written = definition
                .constraints
                .iter()
                .flatten()
                .map(|side| translator.ty(side));
            let mut pending: Vec<Type> = draft.types().chain(written).collect();
            let mut knots = HashSet::new();
            while let Some(ty) = pending.pop() {
                types.walk(ty, |part| {
                    if let Shape::Apply(ctor, _) = types.shape(part) {
                        found.extend(index.get(&ctor));
                        if types.is_anonymous(ctor) && knots.insert(ctor) {
                            pending.extend(types.body(ctor));
                        }
                    }
                    true
                });
            }
            found
        });
        each.collect()
    }

    /// Each definition inherits the patterns of those that it uses, so a cycle of them is
    /// translated until they settle.
    fn define_constrained(
        &self,
        definitions: &[&TypeDefinition],
        target: Target,
    ) -> Fallible<Vec<Ctor>> {
        let types = &self.store.types;
        let mut patterns: Vec<Option<Patterns>> = vec![None; definitions.len()];
        let mut earlier: Vec<Ctor> = Vec::new();
        for _ in 0..definitions.len().min(64) + 4 {
            let ctors: Vec<Ctor> = definitions
                .iter()
                .zip(&patterns)
                .map(|(d, found)| self.declare(d, found.as_ref(), target))
                .collect();
            self.constrain(&ctors, &patterns, &earlier, target);
            let start = self.report.checkpoint();
            let drafts = self.draft_together(definitions, &ctors, target);
            let mut each = ctors.iter().zip(&drafts);
            let has_settled = each.all(|(&ctor, draft)| self.has_settled(ctor, draft));
            if has_settled || drafts.iter().any(|draft| draft.failure.is_some()) {
                self.complete(definitions, &ctors, drafts, target)?;
                return Ok(ctors);
            }
            self.report.rewind(start);
            let knots: Vec<_> = drafts
                .iter()
                .flat_map(|draft| draft.knots.clone())
                .collect();
            _ = types.define(&knots, Cycles::All);
            patterns = drafts.into_iter().map(|draft| draft.patterns).collect();
            earlier = ctors;
        }
        let message = "the constraints of this definition grow with each turn of its recursion";
        Err(self
            .report
            .error(Code::Definition, definitions[0].span, message))
    }

    /// Whether a draft has the patterns that its constructor was given for this turn.
    fn has_settled(&self, ctor: Ctor, draft: &Draft) -> bool {
        let types = &self.store.types;
        let (Some((given, sorts)), Some(found)) = (types.patterns(ctor), &draft.patterns) else {
            return types.patterns(ctor).is_none() && draft.patterns.is_none();
        };
        // The draft's knots have no bodies yet, so a pattern that may hold one is only measured.
        let is_same = |(&old, &new): (&Type, &Type)| {
            self.judge.equivalent(old, new)
                || !draft.knots.is_empty() && types.tree_size(old) == types.tree_size(new)
        };
        sorts == found.sorts && given.iter().zip(&found.types).all(is_same)
    }

    /// Gives the constructors the patterns that were found for those of the turn before.
    fn constrain(
        &self,
        ctors: &[Ctor],
        patterns: &[Option<Patterns>],
        earlier: &[Ctor],
        target: Target,
    ) {
        let store = self.store;
        let mut renaming = Substitution::new(self.copier, target.scope);
        renaming.oldest = earlier.first().copied();
        renaming
            .ctors
            .extend(earlier.iter().copied().zip(ctors.iter().copied()));
        for (&ctor, found) in ctors.iter().zip(patterns) {
            let Some(found) = found else { continue };
            let renamed = found.types.iter().map(|&ty| renaming.ty(ty)).collect();
            _ = store.types.constrain(ctor, renamed, found.sorts.clone());
        }
    }

    /// Each definition may take in the bodies of the others, so a fault of one could show in all.
    /// Only the first is reported.
    fn draft_together(
        &self,
        definitions: &[&TypeDefinition],
        ctors: &[Ctor],
        target: Target,
    ) -> Vec<Draft> {
        let is_abbreviation = |definition: &TypeDefinition| {
            let is_new =
                definition.private && matches!(definition.representation, Representation::Abstract);
            definition.manifest.is_some() && !is_new
        };
        let all = ctors.iter().copied().zip(definitions.iter().copied());
        let siblings: Siblings = all
            .filter(|(_, definition)| is_abbreviation(definition))
            .collect();
        let mut drafts = Vec::new();
        for definition in definitions {
            let draft = drafts.push_mut(self.draft(&Parts::of(definition, target), &siblings));
            if draft.failure.is_some() {
                break;
            }
        }
        drafts
    }

    fn declare(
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

    fn complete(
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
                let own = TypeDecl {
                    home: decl.home,
                    place: decl.place,
                    link: Link::Row(ctor),
                    ..TypeDecl::new(decl.name, store.types.generic(row))
                };
                let is_plain = store.types.patterns(ctor).is_none();
                store.set_decl(
                    row,
                    TypeDecl {
                        params: if is_plain {
                            decl.params.clone()
                        } else {
                            Default::default()
                        },
                        ..own
                    },
                );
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
