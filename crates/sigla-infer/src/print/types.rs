//! Types in OCaml's syntax. `as` closes cycles, and keeps a type that is huge as a tree as small as
//! its graph.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Class, Ctor, Shape, Type, deep};
use sigla_syntax::Symbol;
use sigla_syntax::ast::Label;
use smallvec::SmallVec;

use super::Printer;
use super::variables::{Name, Variables};
use crate::options::Abbrev;
use crate::store::{Entity, Methods, Store, VariableName, VariableNames};

/// A tree larger than this, and than a few times its graph, is printed with its shared parts named.
const HUGE: u32 = 5_000;
/// Up to this size, looking at a type as a tree costs less than remembering its parts.
const SMALL: u32 = 64;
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
    /// The weak variables that were written with a name.
    pub written_weak: HashMap<Type, Symbol>,
    /// Each text used for a constructor, with the different ones that it was used for.
    pub homonyms: HashMap<String, Vec<Ctor>>,
}

/// What is printed for a type.
#[derive(Clone, Copy)]
struct View {
    shown: Type,
    /// The type that an alias for it names: the recursive abbreviation that is hidden there, if
    /// any, so that the cycle closes where it was written. Objects with the same row variable are
    /// one type.
    identity: Type,
}

#[derive(Default)]
struct Visit {
    /// How often the type has been reached.
    count: u8,
    is_under_way: bool,
}

/// Prints types that share their variables.
pub(super) struct TypePrinter<'p> {
    printer: &'p Printer<'p>,
    pub store: &'p Store<'p>,
    pub names: &'p mut Names,
    pub out: String,
    pub variables: Variables,
    /// Some constructors that their own names mean here.
    in_scope: SmallVec<[Ctor; 8]>,
    /// For each part of a phantom argument, whether it holds a type that cannot be named.
    nameless: HashMap<Type, bool>,
    views: HashMap<Type, View>,
    visits: HashMap<Type, Visit>,
    aliased: HashSet<Type>,
    met_cycle: bool,
    met_quantifier: bool,
    budget: usize,
}

impl<'p> TypePrinter<'p> {
    pub fn new(printer: &'p Printer<'p>, names: &'p mut Names) -> Self {
        TypePrinter {
            printer,
            store: printer.store,
            names,
            out: String::with_capacity(256),
            variables: Variables::default(),
            in_scope: SmallVec::new(),
            nameless: HashMap::new(),
            views: HashMap::new(),
            visits: HashMap::new(),
            aliased: HashSet::new(),
            met_cycle: false,
            met_quantifier: false,
            budget: usize::MAX,
        }
    }

    pub fn put(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    /// Gives some parameters the names that they were written with.
    pub fn reserve(&mut self, names: &VariableNames) {
        let (store, types) = (self.store, &self.store.types);
        for VariableName { index, sort, name } in names.iter() {
            self.variables
                .reserve(types, types.sorted_param(index, sort), store.text(name));
        }
    }

    /// Prints the name of a quantified variable.
    pub fn quantify(&mut self, variable: Type) -> &mut Self {
        let name = if self.store.types.sort(variable) == sigla_abbrev::Sort::TYPE {
            self.variables.name(variable)
        } else {
            self.aliased.insert(variable);
            self.variables.quantify_row(variable)
        };
        name.write(&mut self.out);
        self
    }

    pub fn variable(&mut self, variable: Type) -> &mut Self {
        if self.names.in_signature && self.store.types.has_vars(variable) {
            if let Some(&name) = self.names.written_weak.get(&variable) {
                let text = self.store.text(name);
                return self.put("'_").put(text);
            }
            let next = self.names.weak.len() + 1;
            let number = *self.names.weak.entry(variable).or_insert(next);
            return self.put(&format!("'_weak{number}"));
        }
        self.variables.name(variable).write(&mut self.out);
        self
    }

    /// Whether an abbreviation gives way to its body.
    fn is_hidden(&mut self, ctor: Ctor) -> bool {
        let (store, types) = (self.store, &self.store.types);
        match (types.class(ctor), self.printer.abbrev) {
            (Class::Primitive, _) => false,
            (_, Abbrev::Expand) => true,
            (Class::Degenerate(_), Abbrev::Repr) => true,
            (_, Abbrev::Repr) if types.is_helper(ctor) => true,
            _ if self.in_scope.contains(&ctor) => false,
            _ if store.decl(ctor).is_none() => types.is_anonymous(ctor),
            _ => self.lacks_name(ctor),
        }
    }

    /// Whether a declared type cannot be named in the signature that is being printed.
    fn lacks_name(&mut self, ctor: Ctor) -> bool {
        self.names.in_signature && !self.is_in_scope(ctor) && self.printer.type_path(ctor).is_none()
    }

    /// Whether an application is printed as its expansion: its abbreviation is hidden, or has a
    /// phantom argument that cannot be named.
    #[inline]
    fn gives_way(&mut self, ctor: Ctor, args: &[Type]) -> bool {
        let types = &self.store.types;
        if types.class(ctor) == Class::Primitive {
            return false;
        }
        let mut written = args
            .iter()
            .zip(types.usages(ctor))
            .take(types.written_arity(ctor));
        self.is_hidden(ctor)
            || written.any(|(&arg, usage)| usage.is_phantom() && self.holds_nameless(arg))
    }

    fn holds_nameless(&mut self, ty: Type) -> bool {
        let store = self.store;
        let Shape::Apply(ctor, args) = store.types.shape(ty) else {
            return false;
        };
        if let Some(&known) = self.nameless.get(&ty) {
            return known;
        }
        let found = store.decl(ctor).is_some() && self.lacks_name(ctor)
            || deep(|| args.iter().any(|&arg| self.holds_nameless(arg)));
        self.nameless.insert(ty, found);
        found
    }

    fn is_in_scope(&mut self, ctor: Ctor) -> bool {
        if self.in_scope.contains(&ctor) {
            return true;
        }
        let Some(decl) = self.store.decl(ctor) else {
            return false;
        };
        let is_in_scope = self
            .printer
            .visible
            .lookup(sigla_resolve::Namespace::Type, decl.name)
            == Some(Entity::Type(ctor));
        if is_in_scope && self.in_scope.len() < self.in_scope.inline_size() {
            self.in_scope.push(ctor);
        }
        is_in_scope
    }

    /// Whether the type is printed part for part, with nothing in it that could need an alias.
    fn is_plain(&mut self, ty: Type) -> bool {
        let store = self.store;
        let Shape::Apply(ctor, args) = store.types.shape(ty) else {
            return true;
        };
        ctor != store.predefined.object
            && !self.gives_way(ctor, args)
            && args.iter().all(|&arg| self.is_plain(arg))
    }

    /// The methods of `ty`, if it is written as an object type.
    fn written_methods(&self, ty: Type) -> Option<Methods> {
        match self.store.types.shape(ty) {
            Shape::Apply(ctor, _) if ctor == self.store.predefined.object => self.store.methods(ty),
            _ => None,
        }
    }

    fn view(&mut self, ty: Type) -> View {
        let store = self.store;
        let plain = View {
            shown: ty,
            identity: ty,
        };
        let Shape::Apply(ctor, args) = store.types.shape(ty) else {
            return plain;
        };
        if !self.gives_way(ctor, args) {
            // Equal objects may be unrolled differently, and only the first is searched for cycles.
            return match self.written_methods(ty) {
                Some(Methods { tail, .. }) if tail != store.empty_row() => {
                    *self.views.entry(tail).or_insert(View {
                        shown: ty,
                        identity: tail,
                    })
                }
                _ => plain,
            };
        }
        if let Some(&known) = self.views.get(&ty) {
            return known;
        }
        let mut view = match store.types.expand_reduced(ty) {
            Some(body) if !store.is_too_large() => deep(|| self.view(body)),
            _ => plain,
        };
        if view.identity == view.shown && store.types.is_recursive(ctor) {
            view.identity = ty;
        }
        *self.views.entry(ty).or_insert(view)
    }

    /// The arguments that are printed. For an object, the types of its methods.
    fn parts(&self, ty: Type) -> SmallVec<[Type; 4]> {
        if let Some(methods) = self.written_methods(ty) {
            return methods
                .known
                .into_iter()
                .map(|(_, method)| method)
                .collect();
        }
        match self.store.types.shape(ty) {
            Shape::Apply(ctor, args) => args[..self.store.types.written_arity(ctor)].into(),
            _ => SmallVec::new(),
        }
    }

    /// Finds the parts that need an alias. Call it on every type before printing the first.
    pub fn prepare(&mut self, ty: Type) {
        if self.store.types.tree_size(ty) <= SMALL && self.is_plain(ty) {
            return;
        }
        let before = self.visits.len();
        let size = self.visit(ty, &mut HashMap::new());
        if std::mem::take(&mut self.met_cycle) {
            let mut roots = vec![ty];
            let mut open = HashMap::new();
            while let Some(root) = roots.pop() {
                self.cut_cycles(root, true, &mut open, &mut roots);
            }
        }
        if self.met_quantifier {
            // An alias cannot be used across quantifiers, so a huge type can only be cut short.
            self.budget = self.budget.min(50 * HUGE as usize);
        } else if size > HUGE
            && size as usize > 8 * (self.visits.len() - before)
            && self.names.in_signature
        {
            let shared = self.visits.iter().filter(|(_, visit)| visit.count > 1);
            self.aliased.extend(shared.map(|(&part, _)| part));
        }
    }

    /// Adds an alias to each cycle that still has none. The search stops at an alias, and starts
    /// afresh from there.
    fn cut_cycles(
        &mut self,
        ty: Type,
        is_root: bool,
        open: &mut HashMap<Type, bool>,
        roots: &mut Vec<Type>,
    ) {
        let View {
            shown: view,
            identity,
        } = self.view(ty);
        match open.get(&identity) {
            Some(true) => {
                self.aliased.insert(identity);
            }
            Some(false) => {}
            None if !is_root && self.aliased.contains(&identity) => roots.push(ty),
            None => {
                open.insert(identity, true);
                deep(|| {
                    self.parts(view)
                        .into_iter()
                        .for_each(|part| self.cut_cycles(part, false, open, roots))
                });
                open.insert(identity, false);
            }
        }
    }

    fn visit(&mut self, ty: Type, sizes: &mut HashMap<Type, u32>) -> u32 {
        let View {
            shown: ty,
            identity,
        } = self.view(ty);
        let parts = self.parts(ty);
        let is_open = self.store.types.sort(identity) != sigla_abbrev::Sort::TYPE;
        if parts.is_empty() && !is_open {
            return 1;
        }

        self.met_quantifier |= self
            .store
            .predefined
            .poly
            .quantifier(&self.store.types, ty)
            .is_some();
        let visit = self.visits.entry(identity).or_default();
        visit.count = visit.count.saturating_add(1);
        self.met_cycle |= visit.is_under_way;
        // A cycle is best closed at a hidden recursive abbreviation, whose identity is not what is
        // printed.
        if visit.is_under_way && identity != ty || visit.count > 1 && is_open {
            self.aliased.insert(identity);
            return 1;
        }
        // A second visit finds the open objects that are shared below; a third finds nothing new.
        if visit.count > 2 {
            return sizes.get(&identity).copied().unwrap_or(1);
        }
        visit.is_under_way = true;
        let size = deep(|| {
            parts.into_iter().fold(1u32, |size, part| {
                size.saturating_add(self.visit(part, sizes))
            })
        });
        self.visits
            .entry(identity)
            .and_modify(|visit| visit.is_under_way = false);
        if size > 16 {
            sizes.insert(identity, size);
        }
        size
    }

    pub fn ty(&mut self, ty: Type, room: Precedence) -> &mut Self {
        let Some(rest) = self.budget.checked_sub(1) else {
            return self.put("...");
        };
        self.budget = rest;
        let View {
            shown: ty,
            identity,
        } = self.view(ty);
        let Shape::Apply(ctor, args) = self.store.types.shape(ty) else {
            return self.variable(ty);
        };

        if let Some(name) = self.variables.get(identity) {
            name.write(&mut self.out);
            return self;
        }
        if self.aliased.is_empty() || !self.aliased.contains(&identity) {
            deep(|| self.application(ctor, args, ty, room));
            return self;
        }
        let name = self.variables.alias(identity);
        let bracketed = room > Precedence::Alias;
        self.variables.set(identity, name.clone());
        self.put(if bracketed { "(" } else { "" });
        deep(|| self.application(ctor, args, ty, Precedence::Arrow));
        name.write(&mut self.put(" as ").out);
        self.put(if bracketed { ")" } else { "" })
    }

    /// Makes `name` stand for `ty`, if that is an open object type with no name yet.
    pub fn name_open_object(&mut self, ty: Type, name: Name) -> bool {
        let View { identity, .. } = self.view(ty);
        let is_open = self.store.types.sort(identity) != sigla_abbrev::Sort::TYPE;
        let is_new = is_open && self.variables.get(identity).is_none();
        if is_new {
            self.variables.set(identity, name);
        }
        is_new
    }

    /// The top of a type, even if it has a name.
    pub fn unaliased(&mut self, ty: Type) {
        let View { shown, .. } = self.view(ty);
        if let Shape::Apply(ctor, args) = self.store.types.shape(shown) {
            self.application(ctor, args, shown, Precedence::Alias);
        }
    }

    pub fn list(&mut self, types: &[Type], separator: &str, room: Precedence) -> &mut Self {
        for (index, &ty) in types.iter().enumerate() {
            let spent = self.budget == 0;
            self.put(if index == 0 { "" } else { separator })
                .ty(ty, room);
            if spent {
                break;
            }
        }
        self
    }

    fn application(&mut self, ctor: Ctor, args: &[Type], ty: Type, room: Precedence) {
        let store = self.store;
        let bracket = |own: Precedence, text| if room > own { text } else { "" };
        if store.predefined.poly.is_variable(&store.types, ctor) {
            self.variable(ty);
        } else if store.predefined.poly.quantifier(&store.types, ty).is_some() {
            self.quantified(ty, room);
        } else if let Some(label) = store.arrow_label(ctor) {
            self.put(bracket(Precedence::Arrow, "("));
            let mut param = args[0];
            if let Label::Optional(_) = label {
                self.put("?");
                param = store
                    .types
                    .args(store.types.expand_head(param))
                    .first()
                    .copied()
                    .unwrap_or(param);
            }
            if let Label::Named(name) | Label::Optional(name) = label {
                self.put(store.text(name)).put(":");
            }
            self.ty(param, Precedence::Tuple)
                .put(" -> ")
                .ty(args[1], Precedence::Arrow)
                .put(bracket(Precedence::Arrow, ")"));
        } else if store.is_tuple(ctor) {
            self.put(bracket(Precedence::Tuple, "("))
                .list(args, " * ", Precedence::Atom)
                .put(bracket(Precedence::Tuple, ")"));
        } else if let Some(methods) = self.written_methods(ty) {
            self.object(methods);
        } else if let Some(names) = sigla_solver::synonyms(&store.types, ty) {
            self.put("{").list(names, " = ", Precedence::Arrow).put("}");
        } else {
            match args[..store.types.written_arity(ctor)] {
                [] => {}
                [only] => {
                    self.ty(only, Precedence::Atom).put(" ");
                }
                ref several => {
                    _ = self
                        .put("(")
                        .list(several, ", ", Precedence::Alias)
                        .put(") ")
                }
            }
            self.constructor(ctor);
        }
    }

    fn object(&mut self, Methods { known, tail }: Methods) {
        let store = self.store;
        let mut methods: Vec<_> = known
            .into_iter()
            .map(|(label, ty)| (store.types.label_text(label), ty))
            .collect();
        methods.sort();
        let most = if self.names.in_signature {
            usize::MAX
        } else {
            6
        };
        self.put("<");
        for (index, (label, ty)) in methods.iter().take(most).enumerate() {
            self.put(if index == 0 { " " } else { "; " })
                .put(label)
                .put(" : ")
                .ty(*ty, Precedence::Alias);
        }
        if methods.len() > most {
            self.put(&format!("; ({} more)", methods.len() - most));
        }
        if tail != store.empty_row() {
            let weak = self.names.in_signature && store.types.has_vars(tail);
            self.put(if methods.is_empty() { " " } else { "; " })
                .put(if weak { "_.." } else { ".." });
        }
        self.put(" >");
    }

    pub fn constructor(&mut self, ctor: Ctor) -> &mut Self {
        let printer = self.printer;
        let name = self.store.types.name(ctor);
        // Another unit's weak variable is a type with no declaration.
        if self.names.in_signature && (self.is_in_scope(ctor) || self.store.decl(ctor).is_none()) {
            return self.put(name);
        }
        let path = printer.type_path(ctor);
        if self.names.in_signature {
            if path.is_none() {
                printer.note_shadowed(Entity::Type(ctor));
            }
            return self.put(&path.unwrap_or_else(|| format!("{name}/2")));
        }
        let text = path.unwrap_or_else(|| name.to_string());
        let same_text = self.names.homonyms.entry(text.clone()).or_default();
        if !same_text.contains(&ctor) {
            same_text.push(ctor);
        }
        match same_text.iter().take_while(|&&other| other != ctor).count() {
            0 => self.put(&text),
            earlier => self.put(&format!("{text}/{}", earlier + 1)),
        }
    }

    /// One type for a message, cut short if it is large.
    pub fn brief(&mut self, ty: Type) -> String {
        self.budget = BRIEF;
        self.visits.clear();
        self.views.clear();
        self.prepare(ty);
        self.ty(ty, Precedence::Alias);
        for alias in self.aliased.drain() {
            self.variables.forget(alias);
        }
        std::mem::take(&mut self.out)
    }
}
