//! Equations that need the bodies of abbreviations whose group is still being defined, as in
//!
//! ```text
//! type 'o handle constraint 'o = < .. >
//! type widget = < parent : widget handle >
//! ```
//!
//! The table cannot expand `widget` yet. So in the equations each mention of it gives way to a
//! *stand-in*: a degenerate abbreviation of a new variable, which one more equation ties to the
//! written body. Once they are solved, each stand-in becomes the mention again. A cycle that is left,
//! as the row of `handle` has here, is tied by a *knot*: an anonymous member of the group.

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Shape, Sort, Type, deep};
use sigla_syntax::Span;
use sigla_syntax::ast::TypeDefinition;

use super::solve::Numbering;
use super::translate::{Equation, Translator};
use crate::diagnostic::Code;
use crate::store::Store;

/// A regular recursion meets each abbreviation with few lists of arguments, and any other with no
/// end of them.
const MOST_INSTANCES: usize = 256;

/// The abbreviations of the group that is being defined.
pub(super) type Siblings<'d> = HashMap<Ctor, &'d TypeDefinition<'d>>;

/// A sibling with its written arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    sibling: Ctor,
    args: Vec<Type>,
}

/// The stand-ins in the equations of one definition.
pub(super) struct StandIns<'d> {
    siblings: &'d Siblings<'d>,
    of_sibling: HashMap<Ctor, Ctor>,
    sibling_of: HashMap<Ctor, Ctor>,
    replacements: HashMap<Ctor, Type>,
    /// The variable that each instance stands for.
    meanings: HashMap<Instance, Type>,
    counts: HashMap<Ctor, usize>,
    /// The instances whose bodies are being translated, since the last one with closed arguments.
    path: Vec<Instance>,
    /// The last constructor that solving did not make.
    last_old: Option<Ctor>,
    /// What each cycle of the solution has become. It is `None` until the cycle is met again.
    cycles: HashMap<Type, Option<Type>>,
    pub knots: Vec<(Ctor, Definition)>,
}

impl<'d> StandIns<'d> {
    /// Puts stand-ins into the translator's equations, and adds those that define them.
    pub fn new(t: &mut Translator, siblings: &'d Siblings<'d>) -> Self {
        let mut stand_ins = StandIns::known(siblings, HashMap::new(), None);
        if !siblings.is_empty() {
            stand_ins.open_equations(t, 0);
        }
        if !stand_ins.sibling_of.is_empty() {
            stand_ins.last_old = Some(t.store.types.declare(Declaration::new("", 0)));
        }
        stand_ins
    }

    /// For types whose stand-ins were made elsewhere, and each give way to one fixed type.
    pub fn known(
        siblings: &'d Siblings<'d>,
        replacements: HashMap<Ctor, Type>,
        last_old: Option<Ctor>,
    ) -> Self {
        StandIns {
            siblings,
            replacements,
            of_sibling: HashMap::new(),
            sibling_of: HashMap::new(),
            meanings: HashMap::new(),
            counts: HashMap::new(),
            path: Vec::new(),
            last_old,
            cycles: HashMap::new(),
            knots: Vec::new(),
        }
    }

    fn open_equations(&mut self, t: &mut Translator, first: usize) {
        for Equation { left, right, span } in t.equations.split_off(first) {
            let left = self.open(t, left, span);
            let right = self.open(t, right, span);
            t.equations.push(Equation { left, right, span });
        }
    }

    fn open(&mut self, t: &mut Translator, ty: Type, span: Span) -> Type {
        let store = t.store;
        store.types.rewrite(ty, &mut |part| {
            let Shape::Apply(sibling, args) = store.types.shape(part) else {
                return None;
            };
            self.siblings.get(&sibling)?;
            let mut args: Vec<Type> =
                deep(|| args.iter().map(|&arg| self.open(t, arg, span)).collect());
            let written = args[..store.types.written_arity(sibling)].to_vec();
            args.push(deep(|| {
                self.meaning(
                    t,
                    Instance {
                        sibling,
                        args: written,
                    },
                    span,
                )
            }));
            Some(store.apply(self.stand_in(t, sibling), &args))
        })
    }

    fn stand_in(&mut self, t: &Translator, sibling: Ctor) -> Ctor {
        let types = &t.store.types;
        *self.of_sibling.entry(sibling).or_insert_with(|| {
            let written = types.written_arity(sibling);
            let hidden = types.param_sorts(sibling).skip(written).chain([Sort::TYPE]);
            let declaration = Declaration::new(types.name(sibling), written).helper(hidden);
            let stand_in = types.declare(declaration.scope(types.scope(sibling)));
            let meaning = Definition::Abbreviation(types.param(types.arity(sibling)));
            _ = types.define(&[(stand_in, meaning)], Cycles::All);
            self.sibling_of.insert(stand_in, sibling);
            stand_in
        })
    }

    fn meaning(&mut self, t: &mut Translator, instance: Instance, span: Span) -> Type {
        if let Some(&known) = self.meanings.get(&instance) {
            return known;
        }
        let types = &t.store.types;
        let definition = self.siblings[&instance.sibling];
        let is_closed = instance
            .args
            .iter()
            .all(|&arg| types.params_needed(arg) == 0);
        let is_constrained =
            !definition.constraints.is_empty() || types.patterns(instance.sibling).is_some();
        // A constrained type rebuilds its arguments from new variables at each turn.
        if is_constrained
            && !is_closed
            && let Some(outer) = self
                .path
                .iter()
                .rfind(|outer| outer.sibling == instance.sibling)
        {
            let pairs = outer.args.iter().zip(&instance.args);
            t.equations
                .extend(pairs.map(|(&left, &right)| Equation { left, right, span }));
            return self.meanings[outer];
        }
        let meaning = t.fresh(Sort::TYPE, span);
        self.meanings.insert(instance.clone(), meaning);
        let count = self.counts.entry(instance.sibling).or_default();
        *count += 1;
        if *count > MOST_INSTANCES {
            let message = format!(
                "the abbreviation `{}` recurs with changing arguments",
                types.name(instance.sibling)
            );
            if t.failure.is_none() {
                t.fail(
                    t.definer
                        .report
                        .error(Code::Definition, definition.span, message),
                );
            }
            return meaning;
        }
        let first = t.equations.len();
        let body = t.body_of(definition, &instance.args);
        t.equations.push(Equation {
            left: meaning,
            right: body,
            span,
        });
        let outer = if is_closed {
            std::mem::take(&mut self.path)
        } else {
            Vec::new()
        };
        self.path.push(instance);
        self.open_equations(t, first);
        self.path.pop();
        self.path.extend(outer);
        meaning
    }

    /// A solved type with the siblings back in it.
    pub fn close(&mut self, store: &Store, ty: Type) -> Type {
        let Some(last_old) = self.last_old else {
            return ty;
        };
        store
            .types
            .rewrite(ty, &mut |part| match store.types.shape(part) {
                Shape::Apply(ctor, _) if let Some(&fixed) = self.replacements.get(&ctor) => {
                    Some(fixed)
                }
                Shape::Apply(ctor, [args @ .., _])
                    if let Some(&sibling) = self.sibling_of.get(&ctor) =>
                {
                    let args: Vec<Type> =
                        deep(|| args.iter().map(|&arg| self.close(store, arg)).collect());
                    Some(store.apply(sibling, &args))
                }
                Shape::Apply(ctor, _) if ctor > last_old && store.types.is_anonymous(ctor) => {
                    Some(deep(|| self.close_cycle(store, part)))
                }
                _ => None,
            })
    }

    /// A cycle that passes through a sibling needs no knot. Any other gets one whose arguments are
    /// all variables, so that the group stays regular.
    fn close_cycle(&mut self, store: &Store, cycle: Type) -> Type {
        let types = &store.types;
        match self.cycles.get(&cycle) {
            Some(&Some(known)) => return known,
            Some(None) => {
                let variables = types.params_in(cycle);
                let sorts = variables.iter().map(|&variable| types.sort(variable));
                let declaration = Declaration::sorted("rec", sorts, types.sort(cycle)).anonymous();
                let knot = types.declare(declaration.scope(types.type_scope(cycle)));
                let closed = store.apply(knot, &variables);
                self.cycles.insert(cycle, Some(closed));
                return closed;
            }
            None => self.cycles.insert(cycle, None),
        };
        let body = self.close(store, types.expand(cycle).unwrap_or(cycle));
        let Some(Shape::Apply(knot, _)) = self.cycles[&cycle].map(|closed| types.shape(closed))
        else {
            self.cycles.insert(cycle, Some(body));
            return body;
        };
        let mut numbering = Numbering::starting_at(0);
        numbering.renumber(types, cycle);
        self.knots.push((
            knot,
            Definition::Abbreviation(numbering.renumber(types, body)),
        ));
        self.cycles[&cycle].unwrap_or(body)
    }
}
