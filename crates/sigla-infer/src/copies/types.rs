//! Copies of type declarations, one recursive group at a time.

use std::sync::Arc;

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Type, Variance};

use super::components::EditFor;
use super::modules::{Edit, Mode, Polarity, Task};
use super::substitution::Substitution;
use crate::store::{
    Component, Constructor, Entity, Field, Layout, Link, ModuleId, Param, Repr, Role, Store,
    TypeDecl, TypeLabel,
};

/// One declaration of a group.
struct Member<'m> {
    label: TypeLabel,
    old: Ctor,
    decl: &'m TypeDecl,
    /// The right side of a `with type`, whose manifest it takes.
    replacement: Option<(Ctor, &'m TypeDecl)>,
}

/// What a declaration says that its type equals.
struct Equation {
    manifest: Option<Type>,
    private: bool,
}

impl Substitution<'_> {
    pub(super) fn type_group<'e>(
        &mut self,
        group: &[Component],
        home: ModuleId,
        task: Task,
        edit_for: EditFor<'_, 'e>,
    ) -> Vec<Component> {
        let store = self.store;
        let mut kept = Vec::new();
        let mut replacements = HashMap::new();
        for component in group {
            if let Some(Edit {
                new: Entity::Type(new),
                destructive,
                ..
            }) = edit_for(component)
                && let Entity::Type(old) = component.entity
            {
                if destructive {
                    self.ctors.insert(old, new);
                    continue;
                }
                replacements.extend(store.decl(new).map(|decl| (old, (new, decl))));
            }
            kept.push(Component {
                joined: !kept.is_empty(),
                ..*component
            });
        }
        self.declarations(members(store, &kept, &replacements, task.mode), home, task);
        for component in &mut kept {
            if let Entity::Type(old) = component.entity {
                component.entity = Entity::Type(self.ctor(old));
            }
        }
        kept
    }

    /// That of an extension, which cannot become abstract.
    pub(super) fn inline_record(
        &mut self,
        old: Ctor,
        label: TypeLabel,
        home: ModuleId,
        task: Task,
    ) {
        let member = self.store.decl(old).map(|decl| Member {
            label,
            old,
            decl,
            replacement: None,
        });
        let task = Task {
            polarity: Polarity::Exact,
            ..task
        };
        self.declarations(Vec::from_iter(member), home, task);
    }

    pub(super) fn constructor(&mut self, old: Constructor) -> Constructor {
        Constructor {
            payload: old.payload.map(|ty| self.needed(ty)),
            inline: old.inline.map(|inline| self.ctor(inline)),
            result: old.result.map(|ty| self.needed(ty)),
            ..old
        }
    }

    fn declarations(&mut self, mut members: Vec<Member>, home: ModuleId, task: Task) {
        members.retain(|member| self.declare(member, home, task.mode));
        let outer = self.knots.replace(Vec::new());
        let group = members
            .iter()
            .map(|member| self.declaration(member, home, task))
            .collect();
        let knots = std::mem::replace(&mut self.knots, outer);
        if self
            .copier
            .install_copies(group, knots.unwrap_or_default())
            .is_err()
        {
            self.findings.refused = members.first().map(|member| member.decl.name);
        }
    }

    /// Gives a member its new constructor. Returns false if another unit has defined that already.
    fn declare(&mut self, member: &Member, home: ModuleId, mode: Mode) -> bool {
        let store = self.store;
        let Member {
            label,
            old,
            replacement,
            ..
        } = *member;
        // A private replacement is a new type, with variances of its own.
        let model = match replacement {
            Some((new, decl)) if decl.private => new,
            _ => old,
        };
        let ahead = self.ahead.types.get(&old).copied();
        let mut is_new = ahead.is_some();
        let declare = || {
            is_new = true;
            store.declare_copy(model, store.types.name(old), self.scope)
        };
        let new = ahead.unwrap_or_else(|| store.shared_type(home, label, declare));
        self.ctors.insert(old, new);
        if let Some((replacement, decl)) = replacement
            && decl.private_row().is_some()
        {
            self.ctors.insert(replacement, new);
        }
        if mode == Mode::Move {
            store.hidden_types.borrow_mut().insert(new, old);
        }
        is_new
    }

    fn declaration(&mut self, member: &Member, home: ModuleId, task: Task) -> (Ctor, TypeDecl) {
        let (store, types) = (self.store, &self.store.types);
        let Member { old, decl, .. } = *member;
        let replacement = member.replacement.map(|(_, decl)| decl);
        let new = self.ctor(old);
        if let Some((patterns, sorts)) = types.patterns(old) {
            let patterns = patterns.iter().map(|&pattern| self.needed(pattern));
            _ = types.constrain(new, patterns.collect(), sorts.to_vec());
        }
        // A value that the copy shares has the old type, so System F must see what that stands for.
        types.body(old);
        let Equation { manifest, private } = self.equation(member, task);
        let mut copy = TypeDecl {
            home: Some(home),
            params: params(decl, replacement),
            shape: match decl.role {
                Role::Inline => self.needed(decl.shape),
                _ => store.general_shape(new),
            },
            manifest,
            private,
            repr: Repr::Abstract,
            positions: decl.positions.clone(),
            variables: replacement.unwrap_or(decl).variables.clone(),
            link: self.link(
                replacement.unwrap_or(decl).link,
                replacement.is_none() && task.mode.keeps_types(),
            ),
            ..*decl
        };
        match self.or_abstract(task.polarity, |this| this.representation(decl)) {
            Some(repr) => copy.repr = repr,
            None => {
                copy.layout = Layout::default();
                copy.private = false;
                copy = copy.with_repr(Repr::Abstract);
            }
        }
        self.findings.has_claims |= !decl.claims_nothing();
        let was_known = decl.is_abbreviation() || !matches!(decl.repr, Repr::Abstract);
        if was_known && !copy.is_abbreviation() && matches!(copy.repr, Repr::Abstract) {
            copy.private = copy.manifest.is_some();
            if copy.manifest.is_none() {
                copy.layout.immediacy = decl.layout.immediacy.max(decl.layout.implied);
            }
            copy.params = self.stated_params(old, decl);
        }
        (new, copy)
    }

    /// With `is_equated`, the copy is an abbreviation of the original.
    fn link(&mut self, link: Link, is_equated: bool) -> Link {
        match link {
            Link::HasRow(_) if is_equated => Link::None,
            Link::HasRow(row) => Link::HasRow(self.ctor(row)),
            Link::Row(owner) => Link::Row(self.ctor(owner)),
            Link::Class(open) => Link::Class(self.needed(open)),

            other => other,
        }
    }

    /// The parameters of a type that has become abstract state the variances that it had.
    fn stated_params(&self, ctor: Ctor, decl: &TypeDecl) -> Arc<[Param]> {
        let state = |(index, &param): (usize, &Param)| Param {
            variance: match self.judge.written_variance(ctor, index) {
                Variance::Bivariant => Variance::Covariant,
                variance => variance,
            },
            injective: self.judge.is_injective(decl, index),
            ..param
        };
        decl.params.iter().enumerate().map(state).collect()
    }

    fn equation(&mut self, member: &Member, task: Task) -> Equation {
        let (store, decl) = (self.store, member.decl);
        let stays_private = decl.private && !matches!(decl.repr, Repr::Abstract);
        if let Some((_, replacement)) = member.replacement {
            return Equation {
                manifest: replacement.manifest.map(|manifest| self.ty(manifest)),
                private: replacement.private || stays_private,
            };
        }
        let is_own = !decl.is_abbreviation() || decl.private_row().is_some();
        if task.mode.keeps_types() && is_own && decl.role != Role::Inline {
            let original = store
                .labelled_type(task.twin, member.label)
                .filter(|&twin| twin != member.old);
            let manifest = match original {
                Some(twin) => {
                    let shape = self.ty(decl.shape);
                    store.apply(twin, store.types.args(shape))
                }
                None => decl.shape,
            };
            return Equation {
                manifest: Some(manifest),
                private: stays_private,
            };
        }
        let Some(manifest) = decl.manifest else {
            return Equation {
                manifest: None,
                private: decl.private,
            };
        };
        if let Some(manifest) = self.or_abstract(task.polarity, |this| this.needed(manifest)) {
            return Equation {
                manifest: Some(manifest),
                private: decl.private,
            };
        }
        // What a hidden private abbreviation stands for is still true of it.
        let manifest = match decl.repr {
            Repr::Abstract => self.through_private(manifest),
            _ => None,
        };
        Equation {
            manifest,
            private: manifest.is_some() || stays_private,
        }
    }

    pub fn representation(&mut self, decl: &TypeDecl) -> Repr {
        match &decl.repr {
            Repr::Variant(constructors) => {
                self.need_inline_records(constructors);
                Repr::Variant(
                    constructors
                        .iter()
                        .map(|&each| self.constructor(each))
                        .collect(),
                )
            }
            Repr::Record(fields) => {
                let copy = |field: &Field| Field {
                    ty: self.needed(field.ty),
                    ..field.clone()
                };
                Repr::Record(fields.iter().map(copy).collect())
            }

            Repr::Abstract | Repr::Open => decl.repr.clone(),
        }
    }
}

/// The declarations that some components come to. `replacements` are by the type that they replace.
fn members<'m>(
    store: &'m Store,
    group: &[Component],
    replacements: &HashMap<Ctor, (Ctor, &'m TypeDecl)>,
    mode: Mode,
) -> Vec<Member<'m>> {
    let member = |label, old| {
        Some(Member {
            label,
            old,
            decl: store.decl(old)?,
            replacement: replacements.get(&old).copied(),
        })
    };
    let mut members = Vec::new();
    for (label, old) in store.labelled_types(group) {
        // A private row type gets its tail from whatever it is made equal to.
        if let TypeLabel::Row(_) = label {
            continue;
        }
        members.extend(member(label, old));
        let model = match replacements.get(&old) {
            Some(&(_, replacement)) => Some(replacement),
            None if mode.keeps_types() => None,
            None => store.decl(old),
        };
        if let TypeLabel::Named(name) = label
            && let Some(row) = model.and_then(TypeDecl::private_row)
        {
            members.extend(member(TypeLabel::Row(name), row));
        }
    }
    members
}

fn params(decl: &TypeDecl, replacement: Option<&TypeDecl>) -> Arc<[Param]> {
    match replacement {
        // The variances stay, under the names that the new manifest is written with.
        Some(new) if !new.private && new.private_row().is_none() => {
            let pairs = decl.params.iter().zip(new.params.iter());
            pairs
                .map(|(&old, new)| Param {
                    name: new.name,
                    ..old
                })
                .collect()
        }
        _ => replacement.unwrap_or(decl).params.clone(),
    }
}
