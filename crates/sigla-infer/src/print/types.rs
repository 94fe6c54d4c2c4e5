//! Types in OCaml's syntax. `as` closes cycles, and keeps a type that is huge as a tree as small as
//! its graph.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Shape, Type, deep};
use sigla_syntax::Symbol;
use sigla_syntax::ast::Label;
use smallvec::SmallVec;

use super::Printer;
use super::sharing::{View, Visit};
use super::variables::{Name, Variables};
use crate::store::{Entity, Methods, Store, VariableName, VariableNames};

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
    /// Whether a message shows weak variables as a signature does.
    pub marks_weak: bool,
    weak: HashMap<Type, usize>,
    /// The weak variables that were written with a name.
    pub written_weak: HashMap<Type, Symbol>,
    /// Each text used for a constructor, with the different ones that it was used for.
    pub homonyms: HashMap<String, Vec<Ctor>>,
}

/// Prints types that share their variables.
pub(super) struct TypePrinter<'p> {
    pub printer: &'p Printer<'p>,
    pub store: &'p Store<'p>,
    pub names: &'p mut Names,
    pub out: String,
    pub variables: Variables,
    /// Some constructors that their own names mean here.
    pub in_scope: SmallVec<[Ctor; 8]>,
    /// For each part of a phantom argument, whether it holds a type that cannot be named.
    pub nameless: HashMap<Type, bool>,
    pub views: HashMap<Type, View>,
    pub visits: HashMap<Type, Visit>,
    pub aliased: HashSet<Type>,
    pub met_cycle: bool,
    pub met_quantifier: bool,
    pub met_phantom: bool,
    /// The tail of the private row type whose definition is being printed.
    pub defining: Option<Type>,
    pub budget: usize,
    /// Whether a part has been left out of some type.
    pub has_cut: bool,
    /// Whether some type of a message has needed `as`.
    pub has_aliased: bool,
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
            met_phantom: false,
            defining: None,
            budget: usize::MAX,
            has_cut: false,
            has_aliased: false,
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
        let marks_weak = self.names.in_signature || self.names.marks_weak;
        if marks_weak && self.store.types.has_vars(variable) {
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

    pub fn ty(&mut self, ty: Type, room: Precedence) -> &mut Self {
        let Some(rest) = self.budget.checked_sub(1) else {
            self.has_cut = true;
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

    /// `'a. t`, as the type of a method. An alias that is made inside is of no use after it.
    pub fn method(&mut self, ty: Type) {
        let (mut variables, body) = self.store.quantifiers(ty);
        self.store.types.walk(body, |part| {
            if self.store.is_phantom(part)
                && self.variables.get(part).is_none()
                && !variables.contains(&part)
            {
                variables.push(part);
            }
            self.met_phantom
        });
        if variables.is_empty() {
            self.ty(ty, Precedence::Alias);
            return;
        }
        let known = self.variables.aliases();
        for (index, &variable) in variables.iter().enumerate() {
            self.quantify(variable)
                .put(if index + 1 == variables.len() {
                    ". "
                } else {
                    " "
                });
        }
        self.ty(body, Precedence::Alias);
        let store = self.store;
        let is_inner = |ty: Type| store.has_part(ty, |part| variables.contains(&part));
        for alias in self.variables.aliases() {
            if !known.contains(&alias) && is_inner(alias) {
                self.variables.release(alias);
            }
        }
        for variable in variables {
            self.variables.release(variable);
        }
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
        if store.predefined.poly.is_variable(&store.types, ctor)
            || store.is_universal(ty)
            || store.is_phantom(ty)
        {
            self.variable(ty);
        } else if store.predefined.universals.is_binder(ctor) {
            self.method(ty);
        } else if ctor == store.predefined.variant {
            self.variant_type(ty);
        } else if ctor == store.predefined.package {
            self.package(ty);
        } else if ctor == store.predefined.class {
            self.put("object ... end");
        } else if store.predefined.poly.quantifier(&store.types, ty).is_some() {
            self.quantified(ty, room);
        } else if let Some(label) = store.arrow_label(ctor) {
            self.put(bracket(Precedence::Arrow, "("));
            self.parameter(label, args[0])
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
        } else if let Some((owner, opening)) = store.opens(ctor) {
            self.opening(owner, opening, args);
        } else {
            self.arguments(ctor, args).constructor(ctor);
        }
    }

    /// The written ones, before their constructor.
    pub fn arguments(&mut self, ctor: Ctor, args: &[Type]) -> &mut Self {
        match args[..self.store.types.written_arity(ctor)] {
            [] => self,
            [only] => self.ty(only, Precedence::Atom).put(" "),
            ref several => self
                .put("(")
                .list(several, ", ", Precedence::Alias)
                .put(") "),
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
                .method(*ty);
        }
        if methods.len() > most {
            self.has_cut = true;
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
        self.has_aliased |= !self.aliased.is_empty();
        for alias in self.aliased.drain() {
            self.variables.forget(alias);
        }
        std::mem::take(&mut self.out)
    }

    /// The left of an arrow, and the arrow. An optional parameter is written without its `option`.
    pub fn parameter(&mut self, label: Label, mut param: Type) -> &mut Self {
        let (store, types) = (self.store, &self.store.types);
        if let Label::Optional(_) = label {
            self.put("?");
            param = types
                .args(types.expand_head(param))
                .first()
                .copied()
                .unwrap_or(param);
        }
        if let Label::Named(name) | Label::Optional(name) = label {
            self.put(store.text(name)).put(":");
        }
        self.ty(param, Precedence::Tuple).put(" -> ")
    }
}
