//! Writing types. A large type that is used twice is named by `let type`, just after its innermost
//! variable.

use hashbrown::HashMap;

use super::layout::Break;
use super::{Pass, Printer};
use crate::{Binder, Coercion, Name, Sort, Ty, TyKind, TyVar, TypeTable, Variance, deep};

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
    opened: HashMap<(Ty, Site), Opened>,
    uses: HashMap<(Ty, Site), u32>,
    /// The large types of each site, parts first.
    candidates: HashMap<Site, Vec<Ty>>,
    names: HashMap<(Ty, Site), usize>,
    var_names: HashMap<TyVar, usize>,
    /// How many variables have been named: those without a kind, and those with one.
    plain_count: usize,
    kinded_count: usize,
}

/// A type that binds variables, with a name for each.
#[derive(Clone)]
struct Opened {
    binders: Vec<Binder>,
    variances: Vec<Variance>,
    /// Its body, or the components of a signature.
    parts: Vec<Ty>,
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

impl Sort {
    pub(in crate::text) fn text(self) -> &'static str {
        match self {
            Sort::Type => "type",
            Sort::Open => "open",
            Sort::Injective => "injective",
            Sort::Row => "{..}",
            Sort::Kind => "module type",
        }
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
        let bracketed = match self.types.kind(ty) {
            TyKind::Arrow | TyKind::Data(_) | TyKind::Given => position >= Position::Parameter,
            TyKind::Tuple => position == Position::Component,
            TyKind::Signature(_) => false,
            form => form.binds(0) && position >= Position::Parameter,
        };
        if bracketed {
            self.put("(").form_of_type(ty).put(")")
        } else {
            self.form_of_type(ty)
        }
    }

    fn form_of_type(&mut self, ty: Ty) -> &mut Self {
        let args = self.types.args(ty).to_vec();
        match self.types.kind(ty) {
            TyKind::Var(var) => self.ty_var(var),
            TyKind::Bound(_) => self.put("'"),
            TyKind::Con(con) if args.is_empty() => self.con(con),
            TyKind::Con(con) => self.con(con).put("(").type_list(&args).put(")"),
            TyKind::Arrow => {
                self.begin_level().ty_at(args[0], Position::Parameter);
                self.put(" ->").space().ty(args[1]).end()
            }
            TyKind::Tuple => self.filled(&args, " *", |p, &arg| p.ty_at(arg, Position::Component)),
            TyKind::Forall | TyKind::ForallOf => self.abstraction(ty, "forall ", ""),
            TyKind::Exists => self.abstraction(ty, "exists ", ""),
            TyKind::Given => {
                self.begin()
                    .put("given (")
                    .ty(args[0])
                    .put(" = ")
                    .ty(args[1]);
                self.put(")").space().ty(args[2]).end()
            }
            TyKind::Variant => self.put("tags(").ty(args[0]).put(")"),
            TyKind::Tags(extent, _) => self.row_of_tags(ty, extent),
            TyKind::Tag { .. } => self.put("'"),
            TyKind::Class => self.put("class(").type_list(&args).put(")"),
            TyKind::Slot {
                mutable,
                is_virtual,
            } => {
                self.put(if mutable { "slot(mutable " } else { "slot(" });
                self.put(if is_virtual { "virtual " } else { "" })
                    .ty(args[0])
                    .put(")")
            }
            TyKind::Lambda => self.abstraction(ty, "fun ", " ->"),
            TyKind::Operator(_) => self.abstraction(ty, "functor ", " ->"),
            TyKind::Row(_) => {
                let fields = self.labelled(ty, &args);
                self.put("{").members(&fields, |p, &(label, field)| {
                    p.typed_label(label, " :", field)
                });
                self.put(" | ").ty(args[args.len() - 1]).put(" }")
            }
            TyKind::Module(_) => self.put("module ").components(ty, &args, " :"),
            TyKind::Structure(_) => self.put("struct ").components(ty, &args, " ="),
            TyKind::Signature(_) => self.signature(ty),
            TyKind::Select(label) => self
                .ty_at(args[0], Position::Component)
                .put("::")
                .label(label),
            TyKind::Apply => self.application(ty),
            TyKind::Sort(sort) => self.put(sort.text()),
            TyKind::Data(_) => match self.types.description(ty) {
                Some(declaration) => self.data(&declaration, Break::WithGroup),
                None => self,
            },
        }
    }

    pub fn type_list(&mut self, types: &[Ty]) -> &mut Self {
        self.filled(types, ",", |p, &ty| p.ty(ty))
    }

    /// The labels of a type with these parts, in alphabetical order.
    pub fn labelled(&self, ty: Ty, parts: &[Ty]) -> Vec<(Name, Ty)> {
        let labels = self.types.labels(ty).iter().copied();
        let mut fields: Vec<_> = labels.zip(parts.iter().copied()).collect();
        fields.sort_by_key(|&(label, _)| self.program.text(label));
        fields
    }

    pub fn typed_label(&mut self, label: Name, sign: &str, ty: Ty) -> &mut Self {
        self.begin().label(label).put(sign).space().ty(ty).end()
    }

    fn components(&mut self, ty: Ty, parts: &[Ty], sign: &str) -> &mut Self {
        let components = self.labelled(ty, parts);
        self.braces(&components, |p, &(label, part)| {
            p.typed_label(label, sign, part)
        })
    }

    fn signature(&mut self, ty: Ty) -> &mut Self {
        let Opened { binders, parts, .. } = self.opened(ty);
        self.put("sig ");
        if parts != self.types.args(ty) {
            self.put("@[").ty_var(binders[0].var);
            self.shared_types(self.sharing.sites[&binders[0].var]);
            self.put("] ");
        }
        self.components(ty, &parts, " :")
    }

    /// Several arguments go in one pair of brackets, unless the function has a name of its own.
    fn application(&mut self, ty: Ty) -> &mut Self {
        let mut function = self.types.args(ty)[0];
        let mut args = vec![self.types.args(ty)[1]];
        while self.types.kind(function) == TyKind::Apply && self.types.size(function) <= INLINE {
            args.push(self.types.args(function)[1]);
            function = self.types.args(function)[0];
        }
        args.reverse();
        self.ty_at(function, Position::Component)
            .put("[")
            .type_list(&args)
            .put("]")
    }

    fn abstraction(&mut self, ty: Ty, keyword: &str, arrow: &str) -> &mut Self {
        let Opened {
            binders,
            variances,
            parts,
        } = self.opened(ty);
        self.begin().put(keyword).binder_list(&binders, &variances);
        self.put(arrow).space().ty(parts[0]).end()
    }

    /// Opens all the binders of one form that a type starts with.
    fn opened(&mut self, ty: Ty) -> Opened {
        let key = (ty, self.sharing.site_of(&self.types, ty));
        if let Some(known) = self.sharing.opened.get(&key) {
            return known.clone();
        }
        let family = |form: TyKind| match form {
            TyKind::ForallOf => TyKind::Forall,
            TyKind::Operator(_) => TyKind::Operator(Variance::Invariant),
            other => other,
        };
        let mut opened = Opened {
            binders: Vec::new(),
            variances: Vec::new(),
            parts: vec![ty],
        };
        let mut vars = Vec::new();
        while family(self.types.kind(opened.parts[0])) == family(self.types.kind(ty)) {
            let outer = opened.parts[0];
            let binder = self.new_binder(outer, &vars);
            vars.push(self.types.var(binder.var));
            opened.binders.push(binder);
            opened.parts = self.types.args(outer).to_vec();
            match self.types.kind(outer) {
                TyKind::Signature(_) => break,
                TyKind::Operator(variance) => opened.variances.push(variance),
                _ => {}
            }
            opened.parts.truncate(1);
        }
        for part in &mut opened.parts {
            *part = self.types.open(*part, &vars);
        }
        self.sharing.opened.insert(key, opened.clone());
        opened
    }

    /// For the variable that `ty` binds, under those that `outer` stand for.
    fn new_binder(&mut self, ty: Ty, outer: &[Ty]) -> Binder {
        let var = self.types.new_var();
        let site = self.sharing.new_site();
        self.sharing.sites.insert(var, site);
        let form = self.types.kind(ty);
        if let TyKind::Signature(_) = form {
            self.types.set_kind(var, ty);
            return Binder::new(var, None);
        }
        let range = self.types.args(ty).get(1).copied();
        let range = range.map(|range| self.types.open(range, outer));
        match (form, range) {
            (TyKind::Forall, _) => return Binder::new(var, range),
            (TyKind::ForallOf, Some(kind)) => self.types.set_kind(var, kind),
            (_, Some(kind)) if self.types.kind(kind) != TyKind::Sort(Sort::Type) => {
                self.types.set_kind(var, kind)
            }
            _ => {}
        }
        Binder::new(var, None)
    }

    /// A variable with a kind gets a capital, as a module would.
    fn ty_var(&mut self, var: TyVar) -> &mut Self {
        if self.pass != Pass::Typed {
            return self;
        }
        let sharing = &mut self.sharing;
        let (first, count) = match self.types.kind_of(var) {
            Some(_) => (b'A', &mut sharing.kinded_count),
            None => (b'a', &mut sharing.plain_count),
        };
        let number = *sharing.var_names.entry(var).or_insert_with(|| {
            *count += 1;
            *count - 1
        });
        let letter = char::from(first + (number % 26) as u8);
        self.put(&if number < 26 {
            format!("'{letter}")
        } else {
            format!("'{letter}{}", number / 26)
        })
    }

    /// Those of the top level are items, and the others stand among binders.
    pub fn shared_types(&mut self, site: Site) {
        if self.pass != Pass::Typed {
            return;
        }
        for ty in self.sharing.candidates.remove(&site).unwrap_or_default() {
            if self.sharing.uses[&(ty, site)] < 2 {
                continue;
            }
            if site != 0 {
                self.space();
            }
            let name = self.sharing.names.len() + 1;
            self.sharing.names.insert((ty, site), name);
            self.begin().put(&format!("let type %{name} =")).space();
            self.spell(ty, Position::Anywhere).put(";").end();
            if site == 0 {
                self.end_item();
            }
        }
    }

    fn binder_list(&mut self, binders: &[Binder], variances: &[Variance]) -> &mut Self {
        self.begin().put("@[");
        for (index, binder) in binders.iter().enumerate() {
            if index > 0 {
                self.gap(Break::IfNeeded);
            }
            match (binder.bound, self.types.kind_of(binder.var)) {
                (Some(bound), _) => self
                    .put("(")
                    .ty_var(binder.var)
                    .put(" >= ")
                    .ty(bound)
                    .put(")"),
                (_, Some(kind)) => self
                    .put("(")
                    .ty_var(binder.var)
                    .put(" : ")
                    .ty(kind)
                    .put(")"),
                _ => self.ty_var(binder.var),
            };
            if let Some(&variance) = variances.get(index)
                && variance != Variance::Invariant
            {
                self.variances(&[variance]);
            }
            self.shared_types(self.sharing.sites[&binder.var]);
        }
        self.put("]").end()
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
        self.set_open(binders, true)
            .binder_list(binders, &[])
            .put(" ")
    }

    pub fn close_binders(&mut self, binders: &[Binder]) -> &mut Self {
        self.set_open(binders, false)
    }

    fn set_open(&mut self, binders: &[Binder], open: bool) -> &mut Self {
        for site in self.sites(binders) {
            self.sharing.open[site as usize] = open;
        }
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
            self.put("{").filled(steps, ";", |p, step| match step {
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
