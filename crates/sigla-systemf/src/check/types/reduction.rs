//! Computing the top of a type: expanding abbreviations, applying functions, selecting components.
//!
//! A type that starts from a variable or an opaque constructor is *stuck*. Its kind is then all that
//! is known of it.

use hashbrown::HashMap;

use crate::check::Checker;
use crate::error::{Outcome, refuse};
use crate::types::Tys;
use crate::{Declaration, ErrorKind, Name, Ty, TyKind, deep};

/// How many reductions may wait for each other.
const MOST_NESTED: u32 = 500_000;

#[derive(Default)]
pub struct Reductions {
    steps: HashMap<Ty, Ty>,
    /// For each computed type, its top; `None` while that is being sought.
    heads: HashMap<Ty, Option<Ty>>,
    kinds: HashMap<Ty, Ty>,
    nesting: u32,
}

impl Checker<'_> {
    #[inline]
    pub fn height(&self, ty: Ty) -> u32 {
        if let TyKind::Con(con) = self.types.kind(ty) {
            self.facts[con.0 as usize].height
        } else {
            0
        }
    }

    /// Whether only reduction tells what is at the top. Unlike expansion, it may never end.
    #[inline]
    pub fn is_computed(&self, ty: Ty) -> bool {
        match self.types.kind(ty) {
            TyKind::Apply | TyKind::Select(_) => true,
            TyKind::Con(con) => self.facts[con.0 as usize].is_computed,
            _ => false,
        }
    }

    /// One step of expansion, made once for each distinct application. A projection goes straight
    /// to its argument, however many steps its definition takes.
    pub fn expand(&mut self, ty: Ty) -> Ty {
        let TyKind::Con(con) = self.types.kind(ty) else {
            return ty;
        };
        if let Some(index) = self.facts[con.0 as usize].projected {
            return self.types.args(ty)[index];
        }
        let Some((params, &Declaration::Alias(body))) = self.program.declaration(con) else {
            return ty;
        };
        *self.reductions.steps.entry(ty).or_insert_with(|| {
            let args = Tys::from_slice(self.types.args(ty));
            self.types.substitute(body, params, &args)
        })
    }

    /// One step towards the top, unless the type is there.
    pub fn step(&mut self, ty: Ty) -> Outcome<Option<Ty>> {
        if self.height(ty) > 0 {
            return Ok(Some(self.expand(ty)));
        }
        let next = match (self.types.kind(ty), self.types.args(ty)) {
            _ if let Some(&known) = self.reductions.steps.get(&ty) => known,
            (TyKind::Select(label), &[structure]) => self.selected(structure, label)?,
            (TyKind::Apply, &[function, argument]) => {
                let function = self.head(function)?;
                match (self.types.kind(function), self.types.args(function)) {
                    (TyKind::Lambda, &[body, kind]) => {
                        // Many paths may lead to one structure, and the body is then made once.
                        let is_path = matches!(self.types.kind(argument), TyKind::Select(_))
                            && !matches!(self.types.kind(kind), TyKind::Sort(_));
                        let argument = if is_path {
                            self.head(argument)?
                        } else {
                            argument
                        };
                        self.types.open(body, &[argument])
                    }
                    _ => self.types.apply(function, &[argument]),
                }
            }
            _ => return Ok(None),
        };
        self.reductions.steps.insert(ty, next);
        self.within_limit()?;
        Ok((next != ty || !self.is_stuck_step(ty)?).then_some(next))
    }

    /// A step that changes nothing is stuck, unless it has applied or selected and come round.
    fn is_stuck_step(&mut self, ty: Ty) -> Outcome<bool> {
        let subject = self.head(self.types.args(ty)[0])?;
        Ok(!matches!(
            self.types.kind(subject),
            TyKind::Lambda | TyKind::Structure(_)
        ))
    }

    fn selected(&mut self, structure: Ty, label: Name) -> Outcome<Ty> {
        let structure = self.head(structure)?;
        let TyKind::Structure(_) = self.types.kind(structure) else {
            return Ok(self.types.select(structure, label));
        };
        match self.types.labelled(structure, label) {
            Some(component) => Ok(component),
            None => self.lacks_component(structure, label),
        }
    }

    fn lacks_component<T>(&self, structure: Ty, label: Name) -> Outcome<T> {
        let wanted = format!(
            "a structure with the component {}",
            self.program.text(label)
        );
        self.not_a(structure, &wanted)
    }

    /// The type with nothing left to expand or reduce at its top.
    #[inline]
    pub fn head(&mut self, ty: Ty) -> Outcome<Ty> {
        let mut head = self.reduced(ty)?;
        while !self.assumptions.meanings.is_empty()
            && let Some(&meaning) = self.assumptions.meanings.get(&head)
        {
            head = self.reduced(meaning)?;
        }
        Ok(head)
    }

    /// The same, without what is only assumed.
    fn reduced(&mut self, mut ty: Ty) -> Outcome<Ty> {
        while !self.is_computed(ty) {
            if self.height(ty) == 0 {
                return Ok(ty);
            }
            ty = self.expand(ty);
            self.within_limit()?;
        }
        self.computed_head(ty)
    }

    fn computed_head(&mut self, ty: Ty) -> Outcome<Ty> {
        match self.reductions.heads.get(&ty) {
            Some(&Some(known)) => return Ok(known),
            Some(None) => {
                return self.wrong(format!("the type {} reduces to itself", self.show(ty)));
            }
            None if self.reductions.nesting == MOST_NESTED => {
                return refuse(ErrorKind::Limit, "a type takes too many steps to reduce");
            }
            None => {}
        }
        self.reductions.heads.insert(ty, None);
        self.reductions.nesting += 1;
        let head = deep(|| match self.step(ty)? {
            Some(next) => self.reduced(next),
            None => Ok(ty),
        });
        self.reductions.nesting -= 1;
        match head {
            Ok(head) => self.reductions.heads.insert(ty, Some(head)),
            Err(_) => self.reductions.heads.remove(&ty),
        };
        head
    }

    /// The kind of a type that is at its top, if it is stuck and has one.
    pub fn stuck_kind(&mut self, ty: Ty) -> Outcome<Option<Ty>> {
        if !self.types.has_modules {
            return Ok(None);
        }
        if let Some(&known) = self.reductions.kinds.get(&ty) {
            return Ok(Some(known));
        }
        let args = Tys::from_slice(self.types.args(ty));
        let kind = match self.types.kind(ty) {
            TyKind::Var(var) => return Ok(self.types.kind_of(var)),
            TyKind::Con(con) => match self.program.declaration(con) {
                Some((params, &Declaration::Opaque(kind))) => {
                    self.types.substitute(kind, params, &args)
                }
                _ => return Ok(None),
            },
            TyKind::Select(label) => {
                let signature = deep(|| self.stuck_kind_head(args[0]))?;
                let signature =
                    signature.filter(|&kind| matches!(self.types.kind(kind), TyKind::Signature(_)));
                match signature.and_then(|signature| self.types.labelled(signature, label)) {
                    Some(kind) => self.types.open(kind, &args),
                    None => return self.lacks_component(args[0], label),
                }
            }
            TyKind::Apply => {
                let operator = deep(|| self.operator(args[0]))?;
                self.types.open(self.types.args(operator)[0], &args[1..])
            }
            _ => return Ok(None),
        };
        self.reductions.kinds.insert(ty, kind);
        Ok(Some(kind))
    }

    /// The same, with the kind at its top too.
    pub fn stuck_kind_head(&mut self, ty: Ty) -> Outcome<Option<Ty>> {
        match self.stuck_kind(ty)? {
            Some(kind) => self.head(kind).map(Some),
            None => Ok(None),
        }
    }

    /// The kind of a stuck function.
    pub fn operator(&mut self, function: Ty) -> Outcome<Ty> {
        match self.stuck_kind_head(function)? {
            Some(kind) if matches!(self.types.kind(kind), TyKind::Operator(_)) => Ok(kind),
            _ => self.not_a(function, "a function on types"),
        }
    }

    /// The kind of the arguments that a function on types accepts.
    pub fn domain(&mut self, function: Ty) -> Outcome<Ty> {
        let mut binder = self.head(function)?;
        if self.types.kind(binder) != TyKind::Lambda {
            binder = self.operator(binder)?;
        }
        Ok(self.types.args(binder)[1])
    }
}
