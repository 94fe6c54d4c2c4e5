//! Types in OCaml's syntax. `as` closes cycles, and keeps a type that is huge as a tree as small as its graph.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Class, Ctor, Shape, Type, deep};
use sigla_syntax::Symbol;
use sigla_syntax::ast::Label;

use crate::Abbrev;
use crate::checker::Checker;

/// A tree larger than this, and than a few times its graph, is printed with its shared parts named.
const HUGE: u32 = 5_000;
/// A message shows at most this many parts of a type.
const BRIEF: usize = 48;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Precedence {
    Alias,
    Arrow,
    Tuple,
    Atom,
}

/// What lasts from one type to the next.
#[derive(Default)]
pub(super) struct Names {
    /// In a signature only what is in scope may be named. A message names anything.
    pub in_signature: bool,
    weak: HashMap<Type, usize>,
    /// Types that cannot be named, and the types of the signature that stand for them.
    pub renamed: HashMap<Ctor, Ctor>,
    /// The types that could not be named at all.
    pub unnamed: Vec<Ctor>,
    /// The modules whose signatures have been printed.
    pub printed: HashSet<crate::entities::ModuleId>,
    /// The names of quantified rows, which their object types take as aliases.
    rows: HashMap<Type, String>,
    /// Each text used for a constructor, with the different ones that it was used for.
    pub homonyms: HashMap<String, Vec<Ctor>>,
}

/// Prints types that share their variables.
pub(super) struct TypePrinter<'p, 's> {
    pub cx: &'p Checker<'s>,
    pub names: &'p mut Names,
    pub out: String,
    variables: HashMap<Type, String>,
    taken: HashSet<String>,
    next: usize,
    views: HashMap<Type, (Type, Type)>,
    /// How often each type is reached, up to twice, and whether it is being visited.
    visits: HashMap<Type, (u8, bool)>,
    aliased: HashSet<Type>,
    met_cycle: bool,
    budget: usize,
}

impl<'p, 's> TypePrinter<'p, 's> {
    pub fn new(cx: &'p Checker<'s>, names: &'p mut Names) -> Self {
        let (variables, taken, views, aliased) = Default::default();
        let (out, visits) = (String::with_capacity(256), HashMap::with_capacity(14));
        TypePrinter {
            cx,
            names,
            out,
            variables,
            taken,
            next: 0,
            views,
            visits,
            aliased,
            met_cycle: false,
            budget: usize::MAX,
        }
    }

    pub fn put(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    pub fn name_variable(&mut self, variable: Type, name: String) {
        self.taken.insert(name.clone());
        self.variables.insert(variable, name);
    }

    /// Prints a new name for a quantified variable.
    pub fn quantify(&mut self, variable: Type) -> &mut Self {
        let name = self.fresh_name();
        if self.cx.types.sort(variable) == sigla_abbrev::Sort::TYPE {
            self.variables.insert(variable, name.clone());
        } else {
            self.aliased.insert(variable);
            self.names.rows.insert(variable, name.clone());
        }
        self.put(&name)
    }

    pub fn forget_variable(&mut self, variable: Type) -> Option<String> {
        self.variables.remove(&variable)
    }

    pub fn fresh_name(&mut self) -> String {
        loop {
            let (letter, round) = (char::from(b'a' + (self.next % 26) as u8), self.next / 26);
            let name = if round == 0 { format!("'{letter}") } else { format!("'{letter}{round}") };
            self.next += 1;
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }

    pub fn variable(&mut self, variable: Type) -> &mut Self {
        if self.names.in_signature && self.cx.types.has_vars(variable) {
            let next = self.names.weak.len() + 1;
            let number = *self.names.weak.entry(variable).or_insert(next);
            return self.put(&format!("'_weak{number}"));
        }
        if !self.variables.contains_key(&variable) {
            let name = self.fresh_name();
            self.variables.insert(variable, name);
        }
        self.out.push_str(&self.variables[&variable]);
        self
    }

    /// Whether an abbreviation gives way to its body.
    fn is_hidden(&self, ctor: Ctor) -> bool {
        let (cx, types) = (self.cx, &self.cx.types);
        match (types.class(ctor), cx.options.abbrev) {
            (Class::Primitive, _) => false,
            (_, Abbrev::Expand) => true,
            (Class::Degenerate(_), Abbrev::Repr) => true,
            (_, Abbrev::Repr) if types.is_helper(ctor) => true,
            _ if cx.decl(ctor).is_none() => types.is_anonymous(ctor),
            _ => {
                self.names.in_signature
                    && !self.names.renamed.contains_key(&ctor)
                    && !self.is_in_scope(ctor)
                    && cx.type_path(ctor).is_none()
            }
        }
    }

    fn is_in_scope(&self, ctor: Ctor) -> bool {
        let found = self
            .cx
            .decl(ctor)
            .and_then(|decl| self.cx.scope.borrow().lookup(sigla_resolve::Namespace::Type, decl.name));
        found == Some(crate::entities::Entity::Type(ctor))
    }

    /// What is printed for `ty`, and the type that an alias for it names: the recursive abbreviation that is hidden
    /// there, if any, so that the cycle closes where it was written. Objects with the same row variable are one type.
    fn view(&mut self, ty: Type) -> (Type, Type) {
        let (cx, Shape::Apply(ctor, _)) = (self.cx, self.cx.types.shape(ty)) else { return (ty, ty) };
        if !self.is_hidden(ctor) {
            let tail = cx.methods_if(ctor == cx.predefined.object, ty).map(|found| found.1);
            // Equal objects may be unrolled differently, and only the first is searched for cycles.
            let open = tail.filter(|&tail| tail != cx.types.generic(cx.predefined.rows.empty()));
            return open.map_or((ty, ty), |tail| *self.views.entry(tail).or_insert((ty, tail)));
        }
        self.views.get(&ty).copied().unwrap_or_else(|| {
            let body = cx.types.expand(ty).filter(|_| !cx.is_exhausted());
            let (view, identity) = body.map_or((ty, ty), |body| deep(|| self.view(body)));
            *self
                .views
                .entry(ty)
                .or_insert((view, if identity == view && cx.types.is_recursive(ctor) { ty } else { identity }))
        })
    }

    /// The arguments that are printed. For an object, the types of its methods.
    fn parts(&self, ty: Type) -> smallvec::SmallVec<[Type; 4]> {
        match self.cx.types.shape(ty) {
            Shape::Apply(ctor, _) if ctor == self.cx.predefined.object => {
                self.cx.methods(ty).iter().flat_map(|found| &found.0).map(|m| m.1).collect()
            }
            Shape::Apply(ctor, args) => args[..self.cx.types.written_arity(ctor)].into(),
            _ => Default::default(),
        }
    }

    /// Finds the parts that need an alias. Call it on every type before printing the first.
    pub fn prepare(&mut self, ty: Type) {
        self.budget = self.budget.min(if self.cx.options.mlf { 50 * HUGE as usize } else { usize::MAX });
        let before = self.visits.len();
        let size = self.visit(ty, &mut HashMap::new());
        if std::mem::take(&mut self.met_cycle) {
            let (mut roots, mut open) = (vec![ty], HashMap::new());
            while let Some(root) = roots.pop() {
                self.cut_cycles(root, true, &mut open, &mut roots);
            }
        }
        if size > HUGE
            && size as usize > 8 * (self.visits.len() - before)
            && self.names.in_signature
            && !self.cx.options.mlf
        {
            self.aliased.extend(self.visits.iter().filter(|(_, visit)| visit.0 > 1).map(|found| *found.0));
        }
    }

    /// Adds an alias to each cycle that still has none. The search stops at an alias, and starts afresh from there.
    fn cut_cycles(&mut self, ty: Type, is_root: bool, open: &mut HashMap<Type, bool>, roots: &mut Vec<Type>) {
        let (view, identity) = self.view(ty);
        match open.get(&identity) {
            Some(true) => _ = self.aliased.insert(identity),
            Some(false) => {}
            None if !is_root && self.aliased.contains(&identity) => roots.push(ty),
            None => {
                open.insert(identity, true);
                deep(|| self.parts(view).into_iter().for_each(|part| self.cut_cycles(part, false, open, roots)));
                open.insert(identity, false);
            }
        }
    }

    fn visit(&mut self, ty: Type, sizes: &mut HashMap<Type, u32>) -> u32 {
        let (ty, identity) = self.view(ty);
        let (parts, is_open) = (self.parts(ty), self.cx.types.sort(identity) != sigla_abbrev::Sort::TYPE);
        if parts.is_empty() && !is_open {
            return 1;
        }

        let visit = self.visits.entry(identity).or_insert((0, false));
        visit.0 = visit.0.saturating_add(1);
        self.met_cycle |= visit.1;
        // A cycle is best closed at a hidden recursive abbreviation, whose identity is not what is printed.
        if visit.1 && identity != ty || visit.0 > 1 && is_open {
            self.aliased.insert(identity);
            return 1;
        }
        // A second visit finds the open objects that are shared below; a third finds nothing new.
        if visit.0 > 2 {
            return sizes.get(&identity).copied().unwrap_or(1);
        }
        visit.1 = true;
        let size = deep(|| parts.into_iter().fold(1u32, |size, part| size.saturating_add(self.visit(part, sizes))));
        self.visits.entry(identity).and_modify(|visit| visit.1 = false);
        if size > 16 {
            sizes.insert(identity, size);
        }
        size
    }

    pub fn ty(&mut self, ty: Type, room: Precedence) -> &mut Self {
        let Some(rest) = self.budget.checked_sub(1) else { return self.put("...") };
        self.budget = rest;
        let (ty, identity) = self.view(ty);
        let Shape::Apply(ctor, args) = self.cx.types.shape(ty) else { return self.variable(ty) };

        if let Some(name) = self.variables.get(&identity) {
            self.out.push_str(name);
            return self;
        }
        if !self.aliased.contains(&identity) {
            deep(|| self.application(ctor, args, ty, room));
            return self;
        }
        let (name, bracketed) =
            (self.names.rows.remove(&identity).unwrap_or_else(|| self.fresh_name()), room > Precedence::Alias);
        self.variables.insert(identity, name.clone());
        self.put(if bracketed { "(" } else { "" });
        deep(|| self.application(ctor, args, ty, Precedence::Arrow));
        self.put(" as ").put(&name).put(if bracketed { ")" } else { "" })
    }

    pub fn list(&mut self, types: &[Type], separator: &str, room: Precedence) -> &mut Self {
        for (index, &ty) in types.iter().enumerate() {
            let spent = self.budget == 0;
            self.put(if index == 0 { "" } else { separator }).ty(ty, room);
            if spent {
                break;
            }
        }
        self
    }

    fn application(&mut self, ctor: Ctor, args: &[Type], ty: Type, room: Precedence) {
        let cx = self.cx;
        let bracket = |own: Precedence, text| if room > own { text } else { "" };
        if cx.options.mlf && cx.predefined.poly.is_variable(&cx.types, ctor) {
            self.variable(ty);
        } else if cx.options.mlf && cx.predefined.poly.quantifier(&cx.types, ty).is_some() {
            self.quantified(ty, room);
        } else if let Some(label) = cx.arrow_label(ctor) {
            self.put(bracket(Precedence::Arrow, "("));
            let param = match label {
                Label::None => args[0],
                Label::Named(name) => (self.put(&cx.text(name)).put(":"), args[0]).1,
                Label::Optional(name) => {
                    (
                        self.put("?").put(&cx.text(name)).put(":"),
                        cx.types.args(cx.types.expand_head(args[0])).first().copied().unwrap_or(args[0]),
                    )
                        .1
                }
            };
            self.ty(param, Precedence::Tuple)
                .put(" -> ")
                .ty(args[1], Precedence::Arrow)
                .put(bracket(Precedence::Arrow, ")"));
        } else if cx.is_tuple(ctor) {
            self.put(bracket(Precedence::Tuple, "("))
                .list(args, " * ", Precedence::Atom)
                .put(bracket(Precedence::Tuple, ")"));
        } else if let Some((methods, tail)) = cx.methods_if(ctor == cx.predefined.object, ty) {
            self.object(methods, tail);
        } else if let Some(names) = sigla_solver::synonyms(&cx.types, ty) {
            self.put("{").list(names, " = ", Precedence::Arrow).put("}");
        } else {
            match args[..cx.types.written_arity(ctor)] {
                [] => {}
                [only] => _ = self.ty(only, Precedence::Atom).put(" "),
                ref several => _ = self.put("(").list(several, ", ", Precedence::Alias).put(") "),
            }
            self.constructor(ctor);
        }
    }

    fn object(&mut self, methods: Vec<(u32, Type)>, tail: Type) {
        let cx = self.cx;
        let mut methods: Vec<_> =
            methods.into_iter().map(|(label, ty)| (cx.text(Symbol::from_index(label)), ty)).collect();
        methods.sort();
        let most = if self.names.in_signature { usize::MAX } else { 6 };
        self.put("<");
        for (index, (label, ty)) in methods.iter().take(most).enumerate() {
            self.put(if index == 0 { " " } else { "; " }).put(label).put(" : ").ty(*ty, Precedence::Alias);
        }
        if methods.len() > most {
            self.put(&format!("; ({} more)", methods.len() - most));
        }
        if tail != cx.types.generic(cx.predefined.rows.empty()) {
            let weak = self.names.in_signature && cx.types.has_vars(tail);
            self.put(if methods.is_empty() { " " } else { "; " }).put(if weak { "_.." } else { ".." });
        }
        self.put(" >");
    }

    pub fn constructor(&mut self, ctor: Ctor) -> &mut Self {
        let cx = self.cx;
        if self.names.in_signature && self.is_in_scope(ctor) {
            return self.put(cx.types.name(ctor));
        }
        let path = cx.type_path(ctor).or_else(|| cx.type_path(*self.names.renamed.get(&ctor)?));
        if self.names.in_signature {
            self.names.unnamed.extend(Some(ctor).filter(|_| path.is_none()));
            return self.put(&path.unwrap_or_else(|| format!("{}/2", cx.types.name(ctor))));
        }
        let text = path.unwrap_or_else(|| cx.types.name(ctor).into());
        let same_text = self.names.homonyms.entry(text.clone()).or_default();
        let position = same_text
            .iter()
            .position(|&other| other == ctor)
            .unwrap_or_else(|| (same_text.push(ctor), same_text.len() - 1).1);
        self.put(&if position == 0 { text } else { format!("{text}/{}", position + 1) })
    }

    /// One type for a message, cut short if it is large.
    pub fn brief(&mut self, ty: Type) -> String {
        self.budget = BRIEF;
        self.visits.clear();
        self.views.clear();
        self.prepare(ty);
        self.ty(ty, Precedence::Alias);
        self.aliased.drain().for_each(|alias| _ = self.variables.remove(&alias));
        std::mem::take(&mut self.out)
    }
}

impl Checker<'_> {
    fn methods_if(&self, is_object: bool, ty: Type) -> Option<(Vec<(u32, Type)>, Type)> {
        is_object.then(|| self.methods(ty))?
    }

    pub fn show(&self, ty: Type) -> String {
        TypePrinter::new(self, &mut Names::default()).brief(ty)
    }

    pub fn show_together<const N: usize>(&self, types: [Type; N]) -> [String; N] {
        let mut names = Names::default();
        let mut printer = TypePrinter::new(self, &mut names);
        types.map(|ty| printer.brief(ty))
    }
}
