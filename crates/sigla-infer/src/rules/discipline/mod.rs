//! The one place where ML and MLF part. Every other rule is shared, and asks the discipline where
//! the two differ.

mod ml;
mod mlf;

use std::rc::Rc;

use sigla_abbrev::{Type, Types};
use sigla_constraint::{Backend, Co, Solver, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Binding, Bindings, Expr, Label, Path};
use sigla_systemf::{self as f, Binder, Term};

pub(super) use self::mlf::ParameterUses;
use super::Rules;
use super::bindings::{Generalised, Left};
use super::patterns::Bound;
use super::suspicion::Part;
use super::variables::Local;
use crate::options::Options;
use crate::store::{Predefined, ValueId};
use crate::types::Grammar;

/// The discipline for one file.
pub(crate) fn discipline(options: &Options) -> Box<dyn Discipline> {
    if options.mlf {
        Box::new(mlf::Mlf::default())
    } else {
        Box::new(ml::Ml)
    }
}

pub(crate) trait Discipline: Grammar {
    fn solver(
        &self,
        types: &Rc<Types>,
        predefined: &Predefined,
        engine: sigla_solver::Options,
        options: &Options,
    ) -> Solver;

    /// What it does not cover of a file with these options, as a plural.
    fn refuses_file(&self, options: &Options) -> Option<&'static str>;

    /// What compares finished types, if first-order unification is not enough for that.
    fn comparer(&self, types: &Rc<Types>, predefined: &Predefined) -> Option<Box<dyn Backend>>;

    /// The value has the scheme that a signature asks for, and the term has just that type.
    fn coercion<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        id: ValueId,
        scheme: Type,
        span: Span,
    ) -> Co<'a, Term>;

    /// What makes a value of a finished structure fit to be copied under a substitution, unless it is.
    fn settle<'a, 's>(&'s self, rules: &'a Rules<'a, 's>, id: ValueId) -> Option<Co<'a, ()>>;

    /// Whether a file can be elaborated only once all of it is solved.
    fn elaborates_late(&self) -> bool;

    /// Whether each use of a variable `(x : t)` gets its own copy of `t`, and so may instantiate
    /// its quantifiers.
    fn copies_annotations(&self) -> bool;

    /// An expression other than a name.
    fn expr<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        e: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term>;

    /// An expression whose type is given by a parameter or an annotation.
    fn argument<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        part: Part,
        e: &'s Expr<'s>,
        wanted: Ty<'a>,
    ) -> Co<'a, Term>;

    fn application<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        function: &'s Expr<'s>,
        args: &'s [(Label, Expr<'s>)],
        ty: Ty<'a>,
    ) -> Co<'a, Term>;

    /// `ty` is an instance of the scheme of a variable of this definition, which `path` names.
    fn local<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        local: Local<'a>,
        path: &Path,
        ty: Ty<'a>,
    ) -> Co<'a, Term>;

    /// `ty` is an instance of the scheme of a module's value.
    fn value<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        id: ValueId,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term>;

    fn left_side<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        binding: &'s Binding<'s>,
        group: &Bindings,
        bound: &mut Bound,
    ) -> Left<'a>;

    /// The right side of a binding whose left side has the plain type `ty`.
    fn right_side<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        binding: &'s Binding<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term>;

    /// A variable that a `let` generalises, as a binder of System F.
    fn binder(&self, rules: &Rules, variable: Type) -> Binder;

    /// Called once the variables of a `let` or a case are generalised, before their uses are
    /// elaborated.
    fn remember(&self, rules: &Rules, binders: &[Binder], generalised: &[Generalised]);

    /// What must be bound after such variables, for their uses to have the right types.
    fn rebindings(
        &self,
        rules: &Rules,
        binders: &[Binder],
        generalised: &[Generalised],
    ) -> Vec<f::Binding>;

    /// The same for a value that is used by its scheme alone: in another unit, or in a copy of
    /// its module.
    fn export(&self, rules: &Rules, id: ValueId) -> Option<f::Binding>;

    /// The code so far has been handed over, and its variables mean nothing any more.
    fn forget_code(&self) {}
}
