//! The checker: its state, and the walk over a program's items.

mod forms;
mod scopes;
mod terms;
mod types;

use hashbrown::HashSet;

use self::forms::data::Positions;
use self::forms::objects::Enclosing;
use self::scopes::{Entry, TypeVariable};
use self::terms::bindings::near;
use self::terms::recursion::Recursions;
use self::terms::widening::Widenings;
use self::types::claims::Claims;
use self::types::equations::Assumptions;
use self::types::reduction::Reductions;
use self::types::sorts::Sorts;
use self::types::variance::Variances;
use crate::error::{Outcome, refuse};
use crate::{Con, Error, ErrorKind, Program, Term, Ty, TypeTable, Var};

/// What the checker has worked out about a constructor.
#[derive(Clone, Default)]
struct Facts {
    /// For an abbreviation, more than the height of whatever it expands to.
    height: u32,
    /// For an abbreviation that expands to one of its arguments, the position of that argument.
    projected: Option<usize>,
    /// For an abbreviation whose top only applications and selections of types can tell.
    is_computed: bool,
    /// For an abbreviation that expands to the type of a term, whatever its arguments are.
    is_type: bool,
    /// Whether a parameter has a kind.
    has_kinds: bool,
}

struct Checker<'p> {
    program: &'p Program,
    types: TypeTable,
    type_limit: usize,
    facts: Vec<Facts>,
    positions: Positions,
    reductions: Reductions,
    claims: Claims,
    assumptions: Assumptions,
    /// The constants that stand for the hidden types of packages.
    revealed: HashSet<Con>,
    /// The classes that build an object without any effect.
    pure_classes: HashSet<Term>,
    variances: Variances,
    sorts: Sorts,
    widenings: Widenings,
    recursions: Recursions,
    vars: Vec<Option<Entry>>,
    shadowed: Vec<(Var, Option<Entry>)>,
    ty_vars: Vec<Option<TypeVariable>>,
    /// By serial number. Number 0 is the top level, which never closes.
    open_binders: Vec<bool>,
    /// For each type found well formed, its innermost binder then. It stays well formed while that
    /// one is open.
    well_formed: Vec<Option<u32>>,
    /// The objects and classes that the term is within, innermost last.
    objects: Vec<Enclosing>,
    /// Whether the term being checked is expansive so far.
    expansive: bool,
}

impl Program {
    /// Checks the program, and stops at its first fault.
    pub fn check(&self) -> Result<(), Error> {
        let mut checker = Checker {
            program: self,
            types: self.types.clone(),
            type_limit: 4_000_000 + 16 * self.types.weight(),
            facts: Vec::new(),
            positions: Positions::default(),
            reductions: Reductions::default(),
            claims: Claims::default(),
            assumptions: Assumptions::default(),
            revealed: HashSet::new(),
            pure_classes: HashSet::new(),
            variances: Variances::default(),
            sorts: Sorts::default(),
            widenings: Widenings::default(),
            recursions: Recursions::default(),
            vars: vec![None; self.vars.len()],
            shadowed: Vec::new(),
            ty_vars: vec![None; self.types.var_count as usize],
            open_binders: vec![true],
            well_formed: vec![None; self.types.len()],
            objects: Vec::new(),
            expansive: false,
        };
        checker.types.has_modules = self.has_modules();
        let Err(mut error) = checker.program() else {
            return Ok(());
        };
        if error.offset.is_none()
            && let Some(term) = error.term
        {
            error.offset = self.term_offsets.get(term.0 as usize).copied();
        }
        Err(*error)
    }
}

fn at_offset(offset: Option<usize>) -> impl FnOnce(Box<Error>) -> Box<Error> {
    move |error| Box::new(Error { offset, ..*error })
}

impl Checker<'_> {
    fn program(&mut self) -> Outcome<()> {
        self.declarations()?;
        for (index, &(var, ty)) in self.program.assumptions().iter().enumerate() {
            let offset = self.program.assumption_offsets.get(index).copied();
            self.assume(var, ty).map_err(at_offset(offset))?;
        }
        for binding in self.program.bindings() {
            match self.revelation(binding) {
                Some((con, pattern, term)) => {
                    self.reveal(con, pattern, term).map_err(near(term))?
                }
                None => self.binding(binding)?,
            }
        }
        Ok(())
    }

    fn assume(&mut self, var: Var, ty: Ty) -> Outcome<()> {
        self.well_formed(ty)?;
        if self.vars[var.0 as usize].is_some() {
            let name = self.program.var_name(var);
            return refuse(
                ErrorKind::Scope,
                format!("the value {name} is assumed twice"),
            );
        }
        self.bind(var, ty).is_assumed = true;
        Ok(())
    }

    fn wrong<T>(&self, message: impl Into<String>) -> Outcome<T> {
        refuse(ErrorKind::Type, message)
    }

    /// Refuses a term of type `ty`, where `wanted` is needed.
    fn not_a<T>(&self, ty: Ty, wanted: &str) -> Outcome<T> {
        self.wrong(format!("expected {wanted}, found type {}", self.show(ty)))
    }

    fn show(&self, ty: Ty) -> String {
        crate::text::sketch(self.program, &self.types, ty)
    }

    fn within_limit(&self) -> Outcome<()> {
        let fits = self.types.weight().max(self.claims.count()) <= self.type_limit;
        if fits {
            Ok(())
        } else {
            refuse(
                ErrorKind::Limit,
                "the types of this program grow too large to check",
            )
        }
    }

    fn constant(&mut self, con: Con) -> Ty {
        self.types.con(con, &[])
    }

    /// Runs `check` without counting its effects: it is suspended, or its value does not reach the
    /// result.
    fn shielded<T>(&mut self, check: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let before = self.expansive;
        let result = check(self)?;
        self.expansive = before;
        Ok(result)
    }
}
