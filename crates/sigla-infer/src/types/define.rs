//! Groups of type definitions.

use std::rc::Rc;

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Declaration, Level, Shape, Type, Variance, components};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Representation, TypeDefinition, TypeParam};

use super::representation::{Draft, DraftConstructor, Parts, Patterns};
use crate::Code;
use crate::checker::Checker;
use crate::entities::*;

/// Where definitions go.
#[derive(Clone, Copy)]
struct Target {
    home: Option<ModuleId>,
    scope: Level,
    role: Role,
    recursive: bool,
}

pub(crate) fn declared_variance(param: &TypeParam) -> Variance {
    param
        .covariant
        .map_or(Variance::Invariant, |covariant| if covariant { Variance::Covariant } else { Variance::Contravariant })
}

impl Checker<'_> {
    /// Defines a group, but leaves its names unbound. A definition with an error has no constructor.
    pub fn define_types(
        &self,
        group: &[TypeDefinition],
        recursive: bool,
        home: Option<ModuleId>,
        scope: Level,
        role: Role,
    ) -> Vec<Option<Ctor>> {
        let target = Target { home, scope, role, recursive };
        let definitions: Vec<&TypeDefinition> = group.iter().collect();
        self.check_distinct("type", definitions.iter().map(|definition| definition.path.last()));
        self.scoped(|| {
            let errors = self.error_count();
            let ctors: Vec<Ctor> =
                definitions.iter().map(|definition| self.declare(definition, None, target)).collect();
            let drafts: Vec<Draft> = definitions.iter().map(|definition| self.draft(&Parts::of(definition))).collect();
            if drafts.iter().all(|draft| !draft.solved) {
                return self.complete(&definitions, &ctors, drafts, target);
            }
            // Constraints need the siblings that they mention, so start again, in order of dependency.
            self.diagnostics.borrow_mut().truncate(errors);
            let mut defined = vec![None; ctors.len()];
            for component in components(&self.mentions(&definitions, &ctors, &drafts)) {
                let members: Vec<_> = component.iter().map(|&member| definitions[member]).collect();
                component
                    .into_iter()
                    .zip(self.define_constrained(&members, target))
                    .for_each(|(member, ctor)| defined[member] = ctor);
            }
            defined
        })
    }

    /// The siblings that each definition names. Solving may drop a mention, so this looks at the written types too.
    fn mentions(&self, definitions: &[&TypeDefinition], ctors: &[Ctor], drafts: &[Draft]) -> Vec<Vec<usize>> {
        let index: HashMap<Ctor, usize> = ctors.iter().copied().zip(0..).collect();
        let each = definitions.iter().zip(drafts).map(|(definition, draft)| {
            let (mut found, errors, mut translator) = (Vec::new(), self.error_count(), super::Translator::new(self));
            let written: Vec<Type> = definition.constraints.iter().flatten().map(|side| translator.ty(side)).collect();
            self.diagnostics.borrow_mut().truncate(errors);
            let mut pending: Vec<Type> = draft.types().chain(written).collect();
            let mut knots = hashbrown::HashSet::new();
            while let Some(ty) = pending.pop() {
                self.types.walk(ty, |part| {
                    if let Shape::Apply(ctor, _) = self.types.shape(part) {
                        found.extend(index.get(&ctor));
                        pending.extend(
                            self.types.body(ctor).filter(|_| self.types.is_anonymous(ctor) && knots.insert(ctor)),
                        );
                    }
                    true
                });
            }
            found
        });
        each.collect()
    }

    /// Each definition inherits the patterns of those that it uses, so a cycle of them is translated until they settle.
    fn define_constrained(&self, definitions: &[&TypeDefinition], target: Target) -> Vec<Option<Ctor>> {
        let mut patterns: Vec<Option<Patterns>> = vec![None; definitions.len()];
        let mut earlier: Vec<Ctor> = Vec::new();
        let size = |found: &Option<Patterns>| {
            found
                .as_ref()
                .map(|p| (p.sorts.clone(), p.types.iter().map(|&t| self.types.tree_size(t)).collect::<Vec<_>>()))
        };
        for _ in 0..definitions.len().min(64) + 4 {
            let ctors: Vec<Ctor> =
                definitions.iter().zip(&patterns).map(|(d, found)| self.declare(d, found.as_ref(), target)).collect();
            for (&ctor, found) in ctors.iter().zip(&patterns) {
                let Some(found) = found else { continue };
                let renamed = found.types.iter().map(|&ty| self.rename(ty, &earlier, &ctors)).collect();
                _ = self.types.constrain(ctor, renamed, found.sorts.clone());
            }
            let errors = self.error_count();
            let drafts: Vec<Draft> = definitions.iter().map(|definition| self.draft(&Parts::of(definition))).collect();
            if drafts.iter().any(|draft| draft.failed)
                || drafts.iter().map(|d| size(&d.patterns)).eq(patterns.iter().map(size))
            {
                let defined = self.complete(definitions, &ctors, drafts, target);
                for (definition, ctor) in definitions.iter().zip(&defined).filter(|_| target.recursive) {
                    self.scope.borrow_mut().bind(
                        Namespace::Type,
                        definition.path.last().kind,
                        ctor.map_or(Entity::Broken, Entity::Type),
                    );
                }
                return defined;
            }
            self.diagnostics.borrow_mut().truncate(errors);
            (patterns, earlier) = (drafts.into_iter().map(|draft| draft.patterns).collect(), ctors);
        }
        self.error(
            Code::Definition,
            definitions[0].span,
            "the constraints of this definition grow with each turn of its recursion",
        );
        vec![None; definitions.len()]
    }

    fn rename(&self, ty: Type, old: &[Ctor], new: &[Ctor]) -> Type {
        self.types.rewrite(ty, &mut |part| {
            let Shape::Apply(ctor, args) = self.types.shape(part) else { return None };
            let position = old.iter().position(|&other| other == ctor)?;
            let args: Vec<Type> = args.iter().map(|&arg| sigla_abbrev::deep(|| self.rename(arg, old, new))).collect();
            self.types.apply(new[position], &args).ok()
        })
    }

    fn declare(&self, definition: &TypeDefinition, patterns: Option<&Patterns>, target: Target) -> Ctor {
        let name = definition.path.last().kind;
        let declaration = Declaration::new(&self.text(name), definition.params.len()).scope(target.scope);
        let hidden = patterns.iter().flat_map(|patterns| patterns.sorts.iter().copied());
        let ctor =
            self.types.declare(declaration.variances(definition.params.iter().map(declared_variance)).helper(hidden));
        if target.recursive {
            self.scope.borrow_mut().bind(Namespace::Type, name, Entity::Type(ctor));
        }
        ctor
    }

    /// The constructor applied to its patterns, over its hidden parameters.
    pub fn general_shape(&self, ctor: Ctor) -> Type {
        let generic = self.types.generic(ctor);
        let Some((patterns, _)) = self.types.patterns(ctor) else { return generic };
        let hidden = &self.types.args(generic)[patterns.len()..];
        let written = patterns.iter().map(|&pattern| self.types.substitute(pattern, hidden));
        self.apply(ctor, &written.chain(hidden.iter().copied()).collect::<Vec<_>>())
    }

    fn complete(
        &self,
        definitions: &[&TypeDefinition],
        ctors: &[Ctor],
        drafts: Vec<Draft>,
        target: Target,
    ) -> Vec<Option<Ctor>> {
        if drafts.iter().any(|draft| draft.failed) {
            return vec![None; ctors.len()];
        }
        let mut group = Vec::new();
        for ((definition, &ctor), draft) in definitions.iter().zip(ctors).zip(drafts) {
            let attribute = ["unboxed", "immediate", "immediate64"]
                .into_iter()
                .find(|name| definition.attributes.iter().any(|a| a.kind == self.arena.intern(name)));
            let decl = TypeDecl {
                home: target.home,
                place: Some((self.file(), definition.span)),
                params: Rc::from(definition.params),
                manifest: draft.manifest,
                private: definition.private,
                attribute,
                role: target.role,
                ..TypeDecl::new(definition.path.last().kind, self.general_shape(ctor))
            };
            let repr = match definition.representation {
                Representation::Variant(written)
                    if let Some(indexed) = written.iter().find(|each| each.result.is_some()) =>
                {
                    if !self.is_library() {
                        self.unsupported(indexed.name.span, "GADTs");
                    }
                    Repr::Unsupported(
                        self.reasons.add("GADTs are not supported".into()),
                        written.iter().map(|each| each.name.kind).collect(),
                    )
                }
                Representation::Variant(written) => {
                    self.check_distinct("constructor", written.iter().map(|constructor| constructor.name));
                    Repr::Variant(
                        draft
                            .constructors
                            .into_iter()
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
        let sound = self.install_checked(group, definitions[0].span);
        ctors.iter().map(|&ctor| sound.then_some(ctor)).collect()
    }

    /// Declares a constructor's inline record, if it has one, as one more member of `group`.
    pub(super) fn with_inline_record(
        &self,
        owner: Ctor,
        decl: &TypeDecl,
        (constructor, fields): DraftConstructor,
        group: &mut Vec<(Ctor, TypeDecl)>,
    ) -> Constructor {
        let Some(fields) = fields else { return constructor };
        let inline = self.declare_copy(owner, &self.text(constructor.name), self.types.scope(owner));
        let shape = self.apply(inline, self.types.args(decl.shape));
        let record = TypeDecl {
            home: decl.home,
            place: decl.place,
            private: decl.private,
            role: Role::Inline,
            ..TypeDecl::new(constructor.name, shape)
        };
        group.push((inline, record.with_repr(Repr::Record(fields))));
        Constructor { payload: Some(shape), inline: Some(inline), ..constructor }
    }

    /// A new primitive constructor with the parameters of `model`, and its variances.
    pub fn declare_copy(&self, model: Ctor, name: &str, scope: Level) -> Ctor {
        let (types, written) = (&self.types, self.types.written_arity(model));
        let declaration = Declaration::new(name, written).helper(types.param_sorts(model).skip(written)).scope(scope);
        types.declare(declaration.variances(types.usages(model).map(|usage| usage.variance())))
    }
}
