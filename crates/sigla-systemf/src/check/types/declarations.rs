//! Type declarations are well formed, and their abbreviations denote regular trees.

use std::collections::VecDeque;

use hashbrown::HashSet;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::check::{Checker, Facts, at_offset};
use crate::error::{Outcome, refuse};
use crate::{Binder, Con, Declaration, ErrorKind, Ty, TyKind, TyVar, deep};

/// The height of an abbreviation that may expand to one of its arguments. It is expanded before
/// anything else.
const PROJECTION: u32 = u32::MAX;

/// Where the top of an abbreviation's expansion comes from.
#[derive(Clone, Copy)]
enum Head {
    Unknown,
    Searching,
    Fixed,
    /// From an application or a selection.
    Computed,
    Argument(usize),
}

impl Declaration {
    /// Each type in the declaration, and whether it is mutable.
    pub fn parts(&self) -> Vec<(Ty, bool)> {
        match self {
            Declaration::Abstract(_) | Declaration::Open(_) => Vec::new(),
            Declaration::Alias(body) | Declaration::Opaque(body) => vec![(*body, false)],
            Declaration::Variant(constructors) => constructors
                .iter()
                .filter_map(|&(_, payload)| Some((payload?, false)))
                .collect(),
            Declaration::Record(fields) => fields
                .iter()
                .map(|field| (field.ty, field.mutable))
                .collect(),
        }
    }
}

impl<'p> Checker<'p> {
    pub fn params(&self, con: Con) -> &'p [TyVar] {
        self.program
            .declaration(con)
            .map_or(&[], |(params, _)| params)
    }

    pub fn declarations(&mut self) -> Outcome<()> {
        let program = self.program;
        let offset = |con: Con| at_offset(program.cons[con.0 as usize].offset);
        if let Some(con) = program
            .cons()
            .find(|&con| program.declaration(con).is_none())
        {
            return refuse(
                ErrorKind::Scope,
                format!("the type {} is not declared", program.con_name(con)),
            )
            .map_err(offset(con));
        }
        self.facts = vec![Facts::default(); program.cons.len()];
        program
            .cons()
            .try_for_each(|con| self.declaration(con).map_err(offset(con)))?;
        let mut heads = vec![Head::Unknown; program.cons.len()];
        program.cons().try_for_each(|con| {
            self.find_head(con, &mut heads)
                .map(drop)
                .map_err(offset(con))
        })?;
        let uses: Vec<Vec<Ty>> = program.cons().map(|con| self.applications(con)).collect();
        self.check_regular(&uses)
            .map_err(|(con, error)| offset(con)(error))?;
        // Inferring variance makes a type of each constructor, even of those that no program uses.
        let has_sorts = self.types.has_rows || self.types.has_modules;
        self.infer_variance()?;
        self.types.has_rows = has_sorts;
        self.sorts.are_checked = has_sorts;
        if has_sorts {
            self.infer_sorts(&uses)?;
            for con in program.cons() {
                self.check_sorts(con).map_err(offset(con))?;
            }
        }
        Ok(())
    }

    /// Finds what each declaration needs of its parameters: a least fixed point. `uses` has the
    /// applications in each.
    fn infer_sorts(&mut self, uses: &[Vec<Ty>]) -> Outcome<()> {
        let program = self.program;
        let mut pending: VecDeque<Con> = program
            .cons()
            .filter(|&con| !self.params(con).is_empty())
            .collect();
        let mut users = vec![Vec::new(); uses.len()];
        for &con in &pending {
            for &ty in &uses[con.0 as usize] {
                if let TyKind::Con(used) = self.types.kind(ty) {
                    users[used.0 as usize].push(con);
                }
            }
        }
        let mut is_queued = vec![true; uses.len()];
        while let Some(con) = pending.pop_front() {
            is_queued[con.0 as usize] = false;
            let offset = program.cons[con.0 as usize].offset;
            if self.check_sorts(con).map_err(at_offset(offset))? {
                for &user in &users[con.0 as usize] {
                    if !std::mem::replace(&mut is_queued[user.0 as usize], true) {
                        pending.push_back(user);
                    }
                }
            }
        }
        self.sorts.restart();
        Ok(())
    }

    /// Returns whether the declaration needs more of its parameters than was known.
    fn check_sorts(&mut self, con: Con) -> Outcome<bool> {
        let Some((params, declaration)) = self.program.declaration(con) else {
            return Ok(false);
        };
        let binders: Vec<_> = params.iter().map(|&var| Binder::new(var, None)).collect();
        self.under(&binders, |this| {
            for (part, _) in declaration.parts() {
                match declaration {
                    Declaration::Alias(_) => this.any_part(part)?,
                    Declaration::Opaque(_) => this.well_formed_kind(part)?,
                    _ => this.well_formed(part)?,
                }
            }
            Ok(this.sorts.note_params(con, params))
        })
    }

    fn declaration(&mut self, con: Con) -> Outcome<()> {
        let Some((params, declaration)) = self.program.declaration(con) else {
            return Ok(());
        };
        let names: Vec<_> = match declaration {
            Declaration::Abstract(variances) | Declaration::Open(variances)
                if variances.len() != params.len() =>
            {
                return self.wrong("each parameter needs one variance");
            }
            Declaration::Variant(constructors) => {
                constructors.iter().map(|&(name, _)| name).collect()
            }
            Declaration::Record(fields) => fields.iter().map(|field| field.name).collect(),
            _ => Vec::new(),
        };
        for (position, name) in names.into_iter().enumerate() {
            if self
                .positions
                .declared
                .insert((con, name), position)
                .is_some()
            {
                return self.wrong(format!(
                    "{} is declared twice in one type",
                    self.program.text(name)
                ));
            }
        }
        let has_kinds = params
            .iter()
            .any(|&param| self.types.kind_of(param).is_some());
        self.facts[con.0 as usize].has_kinds = has_kinds;
        let binders: Vec<_> = params.iter().map(|&var| Binder::new(var, None)).collect();
        self.under(&binders, |this| {
            declaration
                .parts()
                .into_iter()
                .try_for_each(|(part, _)| this.well_scoped(part))
        })
    }

    fn find_head(&mut self, con: Con, heads: &mut [Head]) -> Outcome<Head> {
        let Some((params, &Declaration::Alias(mut top))) = self.program.declaration(con) else {
            return Ok(Head::Fixed);
        };
        match heads[con.0 as usize] {
            Head::Unknown => heads[con.0 as usize] = Head::Searching,
            Head::Searching => {
                return self.wrong(format!(
                    "the type {} expands to itself",
                    self.program.con_name(con)
                ));
            }
            known => return Ok(known),
        }
        let (head, height) = loop {
            match self.types.kind(top) {
                TyKind::Var(var) => {
                    break (
                        Head::Argument(params.iter().take_while(|&&p| p != var).count()),
                        PROJECTION,
                    );
                }
                TyKind::Con(inner) => match deep(|| self.find_head(inner, heads))? {
                    Head::Argument(index) => top = self.types.args(top)[index],
                    head => break (head, self.facts[inner.0 as usize].height + 1),
                },
                TyKind::Apply | TyKind::Select(_) => break (Head::Computed, 1),
                _ => break (Head::Fixed, 1),
            }
        };
        heads[con.0 as usize] = head;
        let is_type = self.is_surely_type(top);
        let facts = &mut self.facts[con.0 as usize];
        facts.height = height;
        facts.is_type = is_type;
        facts.is_computed = matches!(head, Head::Computed);
        if let Head::Argument(index) = head {
            facts.projected = Some(index);
        }
        Ok(head)
    }

    fn is_surely_type(&self, ty: Ty) -> bool {
        match self.types.kind(ty) {
            TyKind::Con(con) => match self.program.declaration(con) {
                Some((_, Declaration::Alias(_))) => self.facts[con.0 as usize].is_type,
                Some((_, Declaration::Opaque(_))) => false,
                _ => !self.may_be_row(con),
            },
            form => matches!(form, TyKind::Arrow | TyKind::Tuple | TyKind::Forall),
        }
    }

    /// The applications of constructors in a declaration.
    fn applications(&self, con: Con) -> Vec<Ty> {
        let parts = self
            .program
            .declaration(con)
            .map_or(Vec::new(), |(_, declaration)| declaration.parts());
        let (mut pending, mut seen, mut found): (Vec<Ty>, _, _) = (
            parts.iter().map(|&(part, _)| part).collect(),
            HashSet::new(),
            Vec::new(),
        );
        while let Some(ty) = pending.pop() {
            if seen.insert(ty) {
                if let TyKind::Con(_) = self.types.kind(ty) {
                    found.push(ty);
                }
                pending.extend(self.types.args(ty));
            }
        }
        found
    }

    /// On a cycle of abbreviations every argument is a parameter or closed, so expansion meets
    /// finitely many types.
    fn check_regular(&self, uses: &[Vec<Ty>]) -> Result<(), (Con, Box<crate::Error>)> {
        let aliases = self
            .program
            .cons()
            .filter(|con| self.facts[con.0 as usize].height > 0);
        let mentions =
            aliases.flat_map(|con| uses[con.0 as usize].iter().map(move |&ty| (con, ty)));
        let target = |ty: Ty| {
            if let TyKind::Con(con) = self.types.kind(ty) {
                con.0
            } else {
                0
            }
        };
        let mentions: Vec<(Con, Ty)> = mentions
            .filter(|&(_, ty)| self.facts[target(ty) as usize].height > 0)
            .collect();
        let graph =
            DiGraph::<(), ()>::from_edges(mentions.iter().map(|&(con, ty)| (con.0, target(ty))));
        let mut component = vec![0; uses.len()];
        for (index, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            members
                .into_iter()
                .map(NodeIndex::index)
                .for_each(|member| component[member] = index);
        }
        let plain = |&arg: &Ty| {
            matches!(self.types.kind(arg), TyKind::Var(_))
                || self.types.is_closed(arg) && !self.types.has_loose_index(arg)
        };
        for (con, ty) in mentions {
            if component[con.0 as usize] == component[target(ty) as usize]
                && !self.types.args(ty).iter().all(plain)
            {
                let message = format!(
                    "the recursive type {} changes its arguments",
                    self.program.con_name(con)
                );
                return self.wrong(message).map_err(|error| (con, error));
            }
        }
        Ok(())
    }
}
