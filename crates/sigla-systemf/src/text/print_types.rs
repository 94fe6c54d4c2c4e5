//! Writing types. A large type that is used twice is named by `let type`, just after its innermost
//! variable.

use hashbrown::HashMap;

use super::printer::{Pass, Printer};
use crate::{Binder, Coercion, Program, Ty, TyKind, TyVar, TypeTable, deep};

/// Types up to this tree size are written out wherever they occur.
const INLINE: u32 = 12;

/// One binding of one type variable. Number 0 is the top level.
type Site = u32;

#[derive(Default)]
pub(super) struct Sharing {
    /// The sites of the terms' binders, in order, and how many this pass has met.
    term_sites: Vec<Site>,
    met: usize,
    sites: HashMap<TyVar, Site>,
    open: Vec<bool>,
    innermost: HashMap<Ty, Site>,
    /// For each quantified type: its variables, and its body over them.
    opened: HashMap<(Ty, Site), (Vec<Binder>, Ty)>,
    uses: HashMap<(Ty, Site), u32>,
    /// The large types of each site, parts first.
    candidates: HashMap<Site, Vec<Ty>>,
    names: HashMap<(Ty, Site), usize>,
    var_names: HashMap<TyVar, usize>,
}

impl Sharing {
    pub fn restart(&mut self) {
        self.met = 0;
        self.open.resize(self.open.len().max(1), true);
    }

    fn new_site(&mut self) -> Site {
        self.open.push(true);
        self.open.len() as Site - 1
    }

    fn site_of(&mut self, types: &TypeTable, ty: Ty) -> Site {
        if types.is_closed(ty) {
            return 0;
        }
        if let Some(&site) = self
            .innermost
            .get(&ty)
            .filter(|&&site| self.open[site as usize])
        {
            return site;
        }
        let site = match types.kind(ty) {
            TyKind::Var(var) => self.sites.get(&var).copied(),
            _ => types
                .args(ty)
                .iter()
                .map(|&arg| deep(|| self.site_of(types, arg)))
                .max(),
        };
        self.innermost.insert(ty, site.unwrap_or(0));
        site.unwrap_or(0)
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Anywhere,
    Parameter,
    Component,
}

impl Printer<'_> {
    pub fn ty(&mut self, ty: Ty) -> &mut Self {
        self.ty_at(ty, Position::Anywhere)
    }

    /// `@[type] `, in the typed format only.
    pub fn stated(&mut self, ty: Ty) -> &mut Self {
        if self.pass == Pass::Erased {
            self
        } else {
            self.put("@[").ty(ty).put("] ")
        }
    }

    fn ty_at(&mut self, ty: Ty, position: Position) -> &mut Self {
        if self.types.size(ty) <= INLINE {
            return if self.pass == Pass::Typed {
                self.spell(ty, position)
            } else {
                self
            };
        }
        let site = self.sharing.site_of(&self.types, ty);
        let key = (ty, site);
        if let Some(name) = self.sharing.names.get(&key) {
            return self.put(&format!("%{name}"));
        }
        if self.pass == Pass::Typed
            || *self
                .sharing
                .uses
                .entry(key)
                .and_modify(|uses| *uses += 1)
                .or_insert(1)
                == 1
        {
            deep(|| self.spell(ty, position));
            if self.pass == Pass::Survey {
                self.sharing.candidates.entry(site).or_default().push(ty);
            }
        }
        self
    }

    fn spell(&mut self, ty: Ty, position: Position) -> &mut Self {
        let kind = self.types.kind(ty);
        let args = self.types.args(ty).to_vec();
        let bracketed = match kind {
            TyKind::Arrow | TyKind::Forall => position >= Position::Parameter,
            TyKind::Tuple => position == Position::Component,
            _ => false,
        };
        self.put(if bracketed { "(" } else { "" });
        match kind {
            TyKind::Var(var) => self.ty_var(var),
            TyKind::Bound(_) => self.put("'"),
            TyKind::Con(con) if args.is_empty() => self.con(con),
            TyKind::Con(con) => self
                .con(con)
                .put("(")
                .each(&args, ", ", |p, &arg| p.ty(arg))
                .put(")"),
            TyKind::Arrow => self
                .ty_at(args[0], Position::Parameter)
                .put(" -> ")
                .ty(args[1]),
            TyKind::Tuple => self.each(&args, " * ", |p, &arg| p.ty_at(arg, Position::Component)),
            TyKind::Forall => {
                let (binders, body) = self.open_forall(ty);
                self.put("forall ").binder_list(&binders).ty(body)
            }
            TyKind::Row(_) => {
                let mut fields: Vec<_> = self
                    .types
                    .labels(ty)
                    .iter()
                    .copied()
                    .zip(args.iter().copied())
                    .collect();
                fields.sort_by_key(|&(label, _)| self.program.text(label));
                self.put("{ ").each(&fields, "; ", |p, &(label, field)| {
                    p.label(label).put(" : ").ty(field)
                });
                self.put(" | ").ty(args[args.len() - 1]).put(" }")
            }
        };
        self.put(if bracketed { ")" } else { "" })
    }

    fn open_forall(&mut self, ty: Ty) -> (Vec<Binder>, Ty) {
        let key = (ty, self.sharing.site_of(&self.types, ty));
        if let Some(known) = self.sharing.opened.get(&key) {
            return known.clone();
        }
        let mut binders = Vec::new();
        let mut vars = Vec::new();
        let mut body = ty;
        while self.types.kind(body) == TyKind::Forall {
            let var = self.types.new_var();
            let site = self.sharing.new_site();
            let bound = self.types.args(body).get(1).copied();
            self.sharing.sites.insert(var, site);
            binders.push(Binder::new(
                var,
                bound.map(|bound| self.types.open(bound, &vars)),
            ));
            vars.push(self.types.var(var));
            body = self.types.args(body)[0];
        }
        self.sharing
            .opened
            .entry(key)
            .or_insert((binders, self.types.open(body, &vars)))
            .clone()
    }

    fn ty_var(&mut self, var: TyVar) -> &mut Self {
        if self.pass != Pass::Typed {
            return self;
        }
        let next = self.sharing.var_names.len();
        let number = *self.sharing.var_names.entry(var).or_insert(next);
        let letter = char::from(b'a' + (number % 26) as u8);
        self.put(&if number < 26 {
            format!("'{letter}")
        } else {
            format!("'{letter}{}", number / 26)
        })
    }

    pub fn shared_types(&mut self, site: Site, before: &str, after: &str) {
        let candidates = if self.pass == Pass::Typed {
            self.sharing.candidates.remove(&site)
        } else {
            None
        };
        for ty in candidates.into_iter().flatten() {
            if self.sharing.uses[&(ty, site)] > 1 {
                self.put(before);
                let name = self.sharing.names.len() + 1;
                self.sharing.names.insert((ty, site), name);
                self.put(&format!("let type %{name} = "))
                    .spell(ty, Position::Anywhere)
                    .put(";")
                    .put(after);
            }
        }
    }

    fn binder_list(&mut self, binders: &[Binder]) -> &mut Self {
        self.put("@[").each(binders, " ", |p, binder| {
            match binder.bound {
                Some(bound) => p.put("(").ty_var(binder.var).put(" >= ").ty(bound).put(")"),
                None => p.ty_var(binder.var),
            };
            p.shared_types(p.sharing.sites[&binder.var], " ", "");
            p
        });
        self.put("] ")
    }

    /// Writes a term's binders, if it has any, and brings them into scope.
    pub fn open_binders(&mut self, binders: &[Binder]) -> &mut Self {
        if binders.is_empty() || self.pass == Pass::Erased {
            return self;
        }
        for binder in binders {
            if self.pass == Pass::Survey {
                let site = self.sharing.new_site();
                self.sharing.term_sites.push(site);
            }
            self.sharing
                .sites
                .insert(binder.var, self.sharing.term_sites[self.sharing.met]);
            self.sharing.met += 1;
        }
        self.set_open(binders, true).binder_list(binders)
    }

    pub fn close_binders(&mut self, binders: &[Binder]) -> &mut Self {
        self.set_open(binders, false)
    }

    fn set_open(&mut self, binders: &[Binder], open: bool) -> &mut Self {
        let sharing = &mut self.sharing;
        binders
            .iter()
            .filter_map(|binder| sharing.sites.get(&binder.var))
            .for_each(|&site| sharing.open[site as usize] = open);
        self
    }

    /// The binders' present sites, to be [reopened](Printer::reopen) for the patterns of later
    /// cases.
    pub fn sites(&self, binders: &[Binder]) -> Vec<Site> {
        binders
            .iter()
            .filter_map(|binder| self.sharing.sites.get(&binder.var).copied())
            .collect()
    }

    pub fn reopen(&mut self, binders: &[Binder], sites: &[Site]) -> &mut Self {
        self.sharing.sites.extend(
            binders
                .iter()
                .map(|binder| binder.var)
                .zip(sites.iter().copied()),
        );
        self.set_open(binders, true)
    }

    pub fn coercions(&mut self, steps: &[Coercion]) -> &mut Self {
        deep(|| {
            self.put("{").each(steps, "; ", |p, step| match step {
                Coercion::Apply(ty, inner) if inner.is_empty() => p.put("@[").ty(*ty).put("]"),
                Coercion::Apply(ty, inner) => p.stated(*ty).coercions(inner),
                Coercion::Hide(var) => p.put("hide ").ty_var(*var),
                Coercion::Under(binder, inner) => p
                    .put("fun ")
                    .open_binders(&[*binder])
                    .coercions(inner)
                    .close_binders(&[*binder]),
            });
        });
        self.put("}")
    }
}

/// The top of a type, for a message.
pub(crate) fn sketch(program: &Program, types: &TypeTable, ty: Ty) -> String {
    fn part(program: &Program, types: &TypeTable, ty: Ty, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return "...".into();
        };
        let args = types.args(ty);
        let mut parts: Vec<String> = args
            .iter()
            .take(4)
            .map(|&arg| part(program, types, arg, depth))
            .collect();
        if args.len() > parts.len() {
            parts.push("...".into());
        }
        match types.kind(ty) {
            TyKind::Var(var) => format!("'t{}", var.0),
            TyKind::Bound(index) => format!("'{index}"),
            TyKind::Con(con) if args.is_empty() => program.con_name(con).into(),
            TyKind::Con(con) => format!("{}({})", program.con_name(con), parts.join(", ")),
            TyKind::Arrow => format!("({})", parts.join(" -> ")),
            TyKind::Tuple => format!("({})", parts.join(" * ")),
            TyKind::Forall => format!("(forall. {})", parts.join(" with bound ")),
            TyKind::Row(_) => {
                let labels = types
                    .labels(ty)
                    .iter()
                    .map(|&label| format!("{} : ", program.text(label)))
                    .chain(["| ".into()]);
                format!(
                    "{{{}}}",
                    labels
                        .zip(parts)
                        .map(|(label, part)| label + &part)
                        .collect::<Vec<_>>()
                        .join("; ")
                )
            }
        }
    }
    part(program, types, ty, 5)
}
