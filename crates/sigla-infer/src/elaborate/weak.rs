//! A weak variable is a type constructor, which is declared once it is known what has become of it.
//!
//! In a functor it may become a type of the parameter. There it is a function of the parameters, and
//! is declared at the end of the body. What is still unknown then is a weak variable of the outside.

use std::cell::RefCell;

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Type};
use sigla_constraint::Purpose;
use sigla_systemf::{Con, Declaration, Ty, TyVar};

use super::Elaborator;
use crate::store::ModuleId;

/// The body of a functor that is outside any expression, or what follows an unpacking in one.
struct Frame {
    param: TyVar,
    cons: HashMap<Type, Con>,
}

#[derive(Default)]
pub(super) struct Weak {
    outermost: RefCell<HashMap<Type, Con>>,
    frames: RefCell<Vec<Frame>>,
}

fn in_order(cons: &HashMap<Type, Con>) -> Vec<(Type, Con)> {
    let mut all = Vec::from_iter(cons.iter().map(|(&variable, &con)| (variable, con)));
    all.sort_by_key(|&(variable, _)| variable);
    all
}

impl Elaborator<'_> {
    fn outermost_weak(&self, variable: Type) -> Con {
        *self
            .weak
            .outermost
            .borrow_mut()
            .entry(variable)
            .or_insert_with(|| self.program().new_con("weak"))
    }

    pub(super) fn weak_type(&self, variable: Type) -> Ty {
        let is_outermost = self.weak.outermost.borrow().contains_key(&variable);
        let mut frames = self.weak.frames.borrow_mut();
        let (false, Some(frame)) = (is_outermost, frames.last_mut()) else {
            return self.con(self.outermost_weak(variable), &[]);
        };
        let con = *frame
            .cons
            .entry(variable)
            .or_insert_with(|| self.program().new_con("weak"));
        let function = self.con(con, &[]);
        let params: Vec<Ty> = frames
            .iter()
            .map(|frame| self.types().var(frame.param))
            .collect();
        self.types().apply(function, &params)
    }

    pub(super) fn enclosing_parameters(&self) -> Vec<Ty> {
        self.weak
            .frames
            .borrow()
            .iter()
            .map(|frame| self.types().var(frame.param))
            .collect()
    }

    /// Returns what [`Self::leave_functor`] needs.
    pub fn enter_functor(&self, param: Option<ModuleId>) -> usize {
        let outer = self.weak.frames.borrow().len();
        if let Some(param) = param {
            self.enter_frame(self.parameter(param));
        }
        outer
    }

    pub(super) fn enter_frame(&self, param: TyVar) {
        self.weak.frames.borrow_mut().push(Frame {
            param,
            cons: HashMap::new(),
        });
    }

    pub fn leave_functor(&self, outer: usize) {
        while self.weak.frames.borrow().len() > outer {
            self.leave_frame();
        }
    }

    fn leave_frame(&self) {
        let params: Vec<TyVar> = self
            .weak
            .frames
            .borrow()
            .iter()
            .map(|frame| frame.param)
            .collect();
        let Some(frame) = self.weak.frames.borrow_mut().pop() else {
            return;
        };
        for (variable, con) in in_order(&frame.cons) {
            let mut ty = self.solution(variable);
            for &param in params.iter().rev() {
                ty = self.types().lambda(param, ty);
            }
            self.declare(con, Vec::new(), Declaration::Alias(ty));
        }
        self.end_definition();
    }

    fn solution(&self, variable: Type) -> Ty {
        self.lower(self.solver.resolve(variable, Purpose::Elaborate), &|id| {
            id != u32::MAX
        })
    }

    /// A weak variable is an abbreviation of what it has become, or else an abstract type.
    pub(super) fn declare_weak(&self) {
        let known = in_order(&self.weak.outermost.borrow());
        for (variable, con) in known {
            if self.solver.resolve(variable, Purpose::Elaborate) != variable {
                self.declare(con, Vec::new(), Declaration::Alias(self.solution(variable)));
            }
        }
        for &con in self.weak.outermost.borrow().values() {
            if !self.is_declared(con) {
                self.declare(con, Vec::new(), Declaration::Abstract(Vec::new()));
            }
        }
    }

    /// Tells later files that the abstract type which they see for a weak variable is that
    /// variable.
    pub(super) fn link_weak(&self, frozen: &[(Type, Ctor)]) {
        for &(variable, ctor) in frozen {
            let key = self.con_key(ctor);
            let con = self.outermost_weak(variable);
            self.linker
                .borrow_mut()
                .cons
                .extend(key.map(|key| (key, con)));
        }
    }
}
