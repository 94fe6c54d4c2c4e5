//! Groups whose definitions have equations, and so need the siblings that they mention.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Cycles, Shape, Type};
use sigla_syntax::ast::{Representation, TypeDefinition};

use super::Definer;
use super::define::Target;
use super::representation::{Draft, Parts, Patterns};
use super::siblings::Siblings;
use super::translate::Translator;
use crate::copies::Substitution;
use crate::diagnostic::Code;
use crate::errors::found::Fallible;

impl Definer<'_> {
    /// The siblings that each definition names. Solving may drop a mention, so this looks at the
    /// written types too.
    pub(super) fn mentions(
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
    pub(super) fn define_constrained(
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
}
