//! Groups of type definitions.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Declaration, Level, Shape, Type, components};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Ident, Representation, TypeDefinition};

use super::representation::{Draft, DraftConstructor, Parts, Patterns};
use super::{Definer, Translator};
use crate::diagnostic::Code;
use crate::report::Fallible;
use crate::store::{
    Component, Constructor, Entity, Incidental, ModuleId, Param, Place, Repr, Role, TypeDecl,
};

/// Where definitions go.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub home: Option<ModuleId>,
    pub scope: Level,
    pub role: Role,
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
                match self.store.decl(ctor).map(|decl| &decl.repr) {
                    Some(&Repr::Unsupported(cause, _)) => {
                        self.names.define(name, Entity::Broken(cause))
                    }
                    _ => self.names.define(name, Entity::Member(ctor, position)),
                }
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
            .map(|definition| self.draft(&Parts::of(definition)))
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
        let size = |found: &Option<Patterns>| {
            found.as_ref().map(|p| {
                (
                    p.sorts.clone(),
                    p.types
                        .iter()
                        .map(|&t| types.tree_size(t))
                        .collect::<Vec<_>>(),
                )
            })
        };
        for _ in 0..definitions.len().min(64) + 4 {
            let ctors: Vec<Ctor> = definitions
                .iter()
                .zip(&patterns)
                .map(|(d, found)| self.declare(d, found.as_ref(), target))
                .collect();
            for (&ctor, found) in ctors.iter().zip(&patterns) {
                let Some(found) = found else { continue };
                let renamed = found
                    .types
                    .iter()
                    .map(|&ty| self.rename(ty, &earlier, &ctors))
                    .collect();
                _ = types.constrain(ctor, renamed, found.sorts.clone());
            }
            let start = self.report.checkpoint();
            let drafts: Vec<Draft> = definitions
                .iter()
                .map(|definition| self.draft(&Parts::of(definition)))
                .collect();
            let has_settled = drafts
                .iter()
                .map(|draft| size(&draft.patterns))
                .eq(patterns.iter().map(size));
            if has_settled || drafts.iter().any(|draft| draft.failure.is_some()) {
                self.complete(definitions, &ctors, drafts, target)?;
                return Ok(ctors);
            }
            self.report.rewind(start);
            patterns = drafts.into_iter().map(|draft| draft.patterns).collect();
            earlier = ctors;
        }
        let message = "the constraints of this definition grow with each turn of its recursion";
        Err(self
            .report
            .error(Code::Definition, definitions[0].span, message))
    }

    fn rename(&self, ty: Type, old: &[Ctor], new: &[Ctor]) -> Type {
        let types = &self.store.types;
        types.rewrite(ty, &mut |part| {
            let Shape::Apply(ctor, args) = types.shape(part) else {
                return None;
            };
            let position = old.iter().position(|&other| other == ctor)?;
            let args: Vec<Type> = args
                .iter()
                .map(|&arg| sigla_abbrev::deep(|| self.rename(arg, old, new)))
                .collect();
            types.apply(new[position], &args).ok()
        })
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
        for ((definition, &ctor), draft) in definitions.iter().zip(ctors).zip(drafts) {
            let has = |name: &&str| {
                definition
                    .attributes
                    .iter()
                    .any(|attribute| store.text(attribute.kind) == *name)
            };
            let decl = TypeDecl {
                home: target.home,
                place: Incidental(Some(Place {
                    file: self.report.file,
                    span: definition.span,
                })),
                params: definition.params.iter().map(Param::from).collect(),
                manifest: draft.manifest,
                private: definition.private,
                attribute: ["unboxed", "immediate", "immediate64"]
                    .into_iter()
                    .find(has),
                role: target.role,
                ..TypeDecl::new(definition.path.last().kind, store.general_shape(ctor))
            };
            let repr = match definition.representation {
                Representation::Variant(written)
                    if let Some(indexed) = written.iter().find(|each| each.result.is_some()) =>
                {
                    let cause = self.report.unsupported(indexed.name.span, "GADTs");
                    Repr::Unsupported(cause, written.iter().map(|each| each.name.kind).collect())
                }
                Representation::Variant(_) => {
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
        self.install(group, definitions[0].span)
    }

    /// Declares a constructor's inline record, if it has one, as one more member of `group`.
    pub(super) fn with_inline_record(
        &self,
        owner: Ctor,
        decl: &TypeDecl,
        DraftConstructor {
            constructor,
            fields,
        }: DraftConstructor,
        group: &mut Vec<(Ctor, TypeDecl)>,
    ) -> Constructor {
        let (store, Some(fields)) = (self.store, fields) else {
            return constructor;
        };
        let inline = store.declare_copy(
            owner,
            store.text(constructor.name),
            store.types.scope(owner),
        );
        let shape = store.apply(inline, store.types.args(decl.shape));
        let record = TypeDecl {
            home: decl.home,
            place: decl.place,
            private: decl.private,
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

fn member_names<'d>(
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
