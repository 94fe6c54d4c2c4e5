//! The text of one declaration: a value, an extension or a type.

use sigla_abbrev::{Ctor, Shape, Type, Variance};
use sigla_constraint::Purpose;
use sigla_syntax::Symbol;
use sigla_syntax::ast::Label;
use smallvec::SmallVec;

use super::quantifiers::simplified;
use super::types::{Precedence, TypePrinter};
use super::variables::Name;
use crate::store::{Constructor, Extension, Field, Immediacy, Repr, Store, TypeDecl, ValueDecl};

const WIDTH: usize = 80;

#[derive(Clone, Copy)]
pub(super) struct Layout<'l> {
    /// `type `, `type nonrec ` or `and `
    pub keyword: &'l str,
    pub indent: &'l str,
}

/// `constraint param = pattern`
struct Clause {
    param: Type,
    pattern: Type,
    /// Whether the parameter is the pattern's name everywhere else.
    is_alias: bool,
}

impl TypePrinter<'_> {
    pub fn value(mut self, name: Symbol, value: &ValueDecl) -> String {
        let store = self.store;
        let ty = simplified(
            store,
            self.printer.solver.resolve(value.scheme, Purpose::Show),
        );
        self.reserve(&value.variables);
        self.prepare(ty);
        self.put(if value.primitive.is_some() {
            "external "
        } else {
            "val "
        })
        .spell(name)
        .put(" : ");
        // What holds for every parameter and the result is said once, at the end.
        let passing = value
            .primitive
            .as_ref()
            .map_or(&[][..], |primitive| &primitive.passing);
        let common = passing
            .first()
            .copied()
            .flatten()
            .filter(|&first| passing.iter().all(|&each| each == Some(first)));
        match &value.primitive {
            Some(primitive) if common.is_none() && passing.iter().any(Option::is_some) => {
                self.passed(ty, &primitive.passing)
            }
            _ => {
                self.ty(ty, Precedence::Alias);
            }
        }
        if let Some(primitive) = &value.primitive {
            self.put(" =");
            for name in &primitive.names {
                self.put(&format!(" \"{}\"", name.escape_ascii()));
            }
            if let Some(attribute) = common {
                self.put(" [@@").put(attribute).put("]");
            }
            self.put(if primitive.noalloc {
                " [@@noalloc]"
            } else {
                ""
            });
        }
        self.out + "\n"
    }

    /// The type of a primitive, with the attribute of each parameter and of the result.
    fn passed(&mut self, mut ty: Type, passing: &[Option<&str>]) {
        let store = self.store;
        for (index, attribute) in passing.iter().enumerate() {
            let (mut part, mut arrow) = (ty, "");
            if let Shape::Apply(ctor, &[param, result]) = store.types.shape(ty)
                && index + 1 < passing.len()
            {
                if let Some(Label::Named(label)) = store.arrow_label(ctor) {
                    self.put(store.text(label)).put(":");
                }
                (part, ty, arrow) = (param, result, " -> ");
            }
            match attribute {
                Some(attribute) => self
                    .put("(")
                    .ty(part, Precedence::Arrow)
                    .put(" [@")
                    .put(attribute)
                    .put("])"),
                None => self.ty(part, Precedence::Tuple),
            };
            self.put(arrow);
        }
    }

    pub fn extension(mut self, extension: &Extension) -> String {
        self.reserve(&self.store.value(extension.tag).variables);
        self.prepare_constructor(&extension.constructor);
        if self.store.types.head(extension.owner) == self.store.predefined.exn && !extension.private
        {
            self.put("exception ");
        } else {
            let sign = if extension.private {
                " += private "
            } else {
                " += "
            };
            let names = &self.store.value(extension.tag).variables;
            let types = &self.store.types;
            let mut params = types.args(extension.result);
            if types.patterns(extension.owner).is_some() {
                let patterns = &params[..types.written_arity(extension.owner)];
                patterns.iter().for_each(|&pattern| self.prepare(pattern));
                self.name_patterns(patterns);
                params = &[];
            }
            for (index, &param) in params.iter().enumerate() {
                if names.iter().all(|each| each.index != index)
                    && matches!(self.store.types.shape(param), Shape::Param(_))
                {
                    self.variables.set(param, Name::Wildcard);
                }
            }
            self.put("type ")
                .ty(extension.result, Precedence::Alias)
                .put(sign);
        }
        self.variant(&extension.constructor);
        self.out + "\n"
    }

    /// A type's definition.
    pub fn definition(mut self, ctor: Ctor, decl: &TypeDecl, layout: Layout) -> String {
        let manifest = decl.manifest;
        let types = &self.store.types;
        let is_private = decl.private || decl.private_row().is_some();
        if decl.private_row().is_some() {
            self.defining = manifest.and_then(|manifest| self.store.open_tail(manifest));
        }
        let written = &types.args(decl.shape)[..types.written_arity(ctor)];
        let patterns = if types.patterns(ctor).is_some() {
            written
        } else {
            &[]
        };
        for &ty in patterns.iter().chain(&manifest) {
            self.prepare(ty);
        }
        let ordinary = decl
            .constructors()
            .iter()
            .filter(|each| each.result.is_none());
        ordinary.for_each(|each| self.prepare_constructor(each));
        decl.fields()
            .iter()
            .for_each(|field| self.prepare(field.ty));

        let is_opaque = manifest.is_none() && matches!(decl.repr, Repr::Abstract | Repr::Open)
            || is_private
            || decl.constructors().iter().any(|each| each.result.is_some());
        self.reserve_params(decl);
        let clauses = self.name_patterns(patterns);
        self.put(layout.keyword)
            .params(decl, written.len(), is_opaque);
        self.put(types.name(ctor));
        let equals = if is_private { " = private " } else { " = " };
        if let Some(manifest) = manifest {
            self.put(if matches!(decl.repr, Repr::Abstract) {
                equals
            } else {
                " = "
            })
            .ty(manifest, Precedence::Alias);
        }
        self.representation(ctor, decl, equals, layout.indent);
        for clause in clauses {
            self.clause(clause);
        }
        self.layout_attributes(decl);
        self.out + "\n"
    }

    fn clause(
        &mut self,
        Clause {
            param,
            pattern,
            is_alias,
        }: Clause,
    ) {
        self.put(" constraint ").variable(param).put(" = ");
        if is_alias {
            self.unaliased(pattern);
        } else {
            self.ty(pattern, Precedence::Alias);
        }
    }

    fn layout_attributes(&mut self, decl: &TypeDecl) {
        self.put(match decl.layout.immediacy {
            Immediacy::Unknown => "",
            Immediacy::On64Bits => " [@@immediate64]",
            Immediacy::Always => " [@@immediate]",
        });
        if decl.layout.is_unboxed {
            self.put(" [@@unboxed]");
        }
    }

    /// Gives the variables of a definition their written names. A parameter that no constraint
    /// changes has the same name as the variable of its pattern.
    pub fn reserve_params(&mut self, decl: &TypeDecl) {
        let (store, types) = (self.store, &self.store.types);
        for (index, param) in decl.params.iter().enumerate() {
            if let Some(name) = param.name {
                self.variables
                    .reserve(types, types.param(index), store.text(name));
            }
        }
        let used = decl
            .manifest
            .map_or(Vec::new(), |manifest| types.params_in(manifest));
        for (index, (param, &general)) in decl.params.iter().zip(types.args(decl.shape)).enumerate()
        {
            if matches!(types.shape(general), Shape::Param(_))
                && self.variables.get(general).is_none()
            {
                let name = match param.name {
                    None if !used.contains(&general) => Name::Wildcard,
                    _ => self.variables.name(types.param(index)),
                };
                self.variables.set(types.param(index), name.clone());
                self.variables.set(general, name);
            }
        }
        self.reserve(&decl.variables);
    }

    /// The `constraint` clauses that a definition needs. A parameter whose pattern is an open
    /// object type becomes the name of that type.
    fn name_patterns(&mut self, patterns: &[Type]) -> Vec<Clause> {
        let types = &self.store.types;
        let mut clauses = Vec::new();
        for (index, &pattern) in patterns.iter().enumerate() {
            let param = types.param(index);
            let name = self.variables.name(param);
            if self.variables.get(pattern) != Some(&name) {
                let is_alias = self.name_open_object(pattern, name);
                clauses.push(Clause {
                    param,
                    pattern,
                    is_alias,
                });
            }
        }
        clauses
    }

    /// The parameters of a definition, under their written names. Only an opaque one shows their
    /// variances.
    fn params(&mut self, decl: &TypeDecl, count: usize, is_opaque: bool) {
        let store = self.store;
        self.put(if count > 1 { "(" } else { "" });
        for index in 0..count {
            self.put(if index > 0 { ", " } else { "" });
            if let (Some(param), true) = (decl.params.get(index), is_opaque) {
                self.put(sign(param.variance))
                    .put(if param.injective { "!" } else { "" });
            }
            self.variable(store.types.param(index));
        }
        self.put(if count > 1 { ")" } else { "" })
            .put(if count > 0 { " " } else { "" });
    }

    /// The constructors or fields: on the line so far if they fit there, and otherwise one to a
    /// line.
    fn representation(&mut self, ctor: Ctor, decl: &TypeDecl, equals: &str, indent: &str) {
        let start = self.out.len();
        let mut ends = SmallVec::<[usize; 8]>::new();
        for constructor in decl.constructors() {
            self.variant(constructor);
            ends.push(self.out.len() - start);
        }
        for field in decl.fields() {
            self.field(ctor, field);
            ends.push(self.out.len() - start);
        }
        let fits = indent.len() + self.out.len() + 3 * ends.len() + 4 <= WIDTH;
        let [first, between, last] = match (&decl.repr, fits) {
            (Repr::Variant(_), _) if ends.is_empty() => ["", "", " |"],
            (Repr::Variant(_), true) => [" ", " | ", ""],
            (Repr::Variant(_), false) => ["\n    ", "\n  | ", ""],
            (Repr::Record(_), true) => [" { ", " ", " }"],
            (Repr::Record(_), false) => [" {\n  ", "\n  ", "\n}"],
            (Repr::Open, _) => ["", "", " .."],
            _ => return,
        };
        let members = self.out.split_off(start);
        let mut from = 0;
        self.put(equals.trim_end());
        for end in ends {
            self.indented(if from == 0 { first } else { between }, indent)
                .put(&members[from..end]);
            from = end;
        }
        self.indented(last, indent);
    }

    /// Text that may start a new line.
    fn indented(&mut self, text: &str, indent: &str) -> &mut Self {
        match text.split_once('\n') {
            Some((before, after)) => self.put(before).put("\n").put(indent).put(after),
            None => self.put(text),
        }
    }

    fn prepare_constructor(&mut self, constructor: &Constructor) {
        let store = self.store;
        match (
            constructor.inline.and_then(|inline| store.decl(inline)),
            constructor.payload,
        ) {
            (Some(record), _) => record
                .fields()
                .iter()
                .for_each(|field| self.prepare(field.ty)),
            (_, Some(tuple)) if constructor.arity > 1 => store
                .types
                .args(tuple)
                .iter()
                .for_each(|&ty| self.prepare(ty)),
            (_, Some(only)) => self.prepare(only),
            (_, None) => {}
        }
    }

    fn variant(&mut self, constructor: &Constructor) {
        self.spell(constructor.name);
        let Some(result) = constructor.result else {
            return self.payload(constructor, " of ");
        };
        let mut own = TypePrinter::new(self.printer, self.names);
        own.prepare_constructor(constructor);
        own.prepare(result);
        own.payload(constructor, " : ");
        own.put(if constructor.arity == 0 {
            " : "
        } else {
            " -> "
        })
        .ty(result, Precedence::Atom);
        self.out.push_str(&own.out);
    }

    fn payload(&mut self, constructor: &Constructor, before: &str) {
        let store = self.store;
        if let Some(inline) = constructor.inline
            && let Some(record) = store.decl(inline)
        {
            self.put(before).put("{");
            for field in record.fields() {
                self.put(" ").field(inline, field);
            }
            self.put(" }");
        } else if let Some(payload) = constructor.payload {
            let parts = if constructor.arity > 1 {
                store.types.args(payload)
            } else {
                &[payload]
            };
            self.put(before).list(parts, " * ", Precedence::Atom);
        }
    }

    fn field(&mut self, owner: Ctor, field: &Field) {
        let store = self.store;
        self.put(if field.mutable { "mutable " } else { "" })
            .put(store.text(field.name))
            .put(" : ");
        let quantifiers = field.quantifiers.iter().zip(store.types.arity(owner)..);
        let mut own: Vec<Type> = quantifiers
            .map(|(&sort, index)| store.types.sorted_param(index, sort))
            .collect();
        own.sort_by_key(|&variable| {
            field
                .variables
                .iter()
                .position(|written| store.types.shape(variable) == Shape::Param(written.index))
        });
        self.reserve(&field.variables);
        for (index, &variable) in own.iter().enumerate() {
            self.quantify(variable)
                .put(if index + 1 == own.len() { ". " } else { " " });
        }
        self.ty(field.ty, Precedence::Alias).put(";");
        for variable in own {
            self.variables.release(variable);
        }
    }

    /// A value's or constructor's name as a declaration spells it.
    fn spell(&mut self, name: Symbol) -> &mut Self {
        let text = self.store.text(name);
        let is_word = text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"_'".contains(&byte));
        let is_infix = matches!(
            text,
            "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr" | "or"
        );
        match text {
            "::" => self.put("(::)"),
            "()" | "[]" => self.put(text),
            _ if is_word && !is_infix => self.put(text),
            _ => self.put("( ").put(text).put(" )"),
        }
    }
}

pub(super) fn sign(variance: Variance) -> &'static str {
    match variance {
        Variance::Covariant => "+",
        Variance::Contravariant => "-",
        _ => "",
    }
}

/// Every type in a declaration.
pub(super) fn parts(store: &Store, decl: &TypeDecl) -> Vec<Type> {
    let inline = decl
        .constructors()
        .iter()
        .filter_map(|constructor| store.decl(constructor.inline?))
        .flat_map(TypeDecl::fields);
    let fields = decl.fields().iter().chain(inline).map(|field| field.ty);
    fields
        .chain(
            decl.constructors()
                .iter()
                .flat_map(|constructor| constructor.payload.into_iter().chain(constructor.result)),
        )
        .chain(decl.manifest)
        .chain(store.types.args(decl.shape).iter().copied())
        .collect()
}
