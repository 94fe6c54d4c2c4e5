//! Signatures, as `ocamlc -i` prints them. The checker's scope follows the text, so every path means what it should.

use sigla_abbrev::{Ctor, Shape, Type, deep};
use sigla_constraint::Purpose;
use sigla_resolve::Namespace;
use sigla_syntax::{Span, Symbol};

use super::types::{Names, Precedence, TypePrinter};
use crate::Code;
use crate::checker::Checker;
use crate::entities::*;

const WIDTH: usize = 80;

struct Writer<'w, 's> {
    cx: &'w Checker<'s>,
    names: Names,
    out: String,
    depth: usize,
}

impl Checker<'_> {
    pub fn print_unit(&self, unit: ModuleId) -> String {
        let wanted = self.options.signatures || self.has_hidden.get();
        let Some(structure) = self.structure(unit).filter(|_| wanted) else { return String::new() };
        let mut names = Names::default();
        names.in_signature = true;
        let mut writer = Writer { cx: self, names, out: String::new(), depth: 0 };
        writer.structure(structure);
        // A type that is merely shadowed still exists. One whose module has no name is lost.
        let lost =
            writer.names.unnamed.iter().filter_map(|&ctor| Some((ctor, self.decl(ctor)?))).find(|&(ctor, decl)| {
                decl.home.is_some_and(|home| {
                    self.member(home, Namespace::Type, decl.name) != Some(Entity::Type(ctor))
                        || !writer.is_printed(home)
                })
            });
        if let Some((_, decl)) = lost.filter(|_| self.error_count() == 0) {
            let message = format!("the signature needs the type `{}`, which has no name outside", self.text(decl.name));
            let span = decl.place.filter(|place| place.0 == self.file()).map_or(Span::default(), |place| place.1);
            self.report(self.diagnostic(Code::Module, span, message).note("give its module a name, or do not hide it"));
        }
        if self.options.signatures { writer.out } else { String::new() }
    }

    /// A value's or constructor's name as a declaration spells it.
    fn spelling(&self, name: Symbol) -> String {
        let text = self.text(name);
        let word = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_'".contains(&byte));
        match &*text {
            "::" => "(::)".into(),
            "()" | "[]" => text,
            "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr" | "or" => format!("( {text} )"),
            _ if word => text,
            _ => format!("( {text} )"),
        }
    }
}

impl<'s> Writer<'_, 's> {
    fn is_printed(&self, mut module: ModuleId) -> bool {
        loop {
            match self.cx.modules[module].path {
                ModulePath::Dot(outer, _) => module = outer,
                ModulePath::Apply(functor, argument) if deep(|| self.is_printed(functor)) => module = argument,
                ModulePath::Apply(..) => return false,
                ModulePath::Anonymous => return self.names.printed.contains(&module),
                _ => return true,
            }
        }
    }

    fn line(&mut self, text: &str) {
        self.out.extend(std::iter::repeat_n("  ", self.depth.min(32)));
        self.out.push_str(text);
    }

    fn types(&mut self) -> TypePrinter<'_, 's> {
        TypePrinter::new(self.cx, &mut self.names)
    }

    fn refuse(&self, name: Symbol, reason: Id<String>) {
        let cx = self.cx;
        cx.error(
            Code::Unsupported,
            Span::default(),
            format!("the signature would include `{}`: {}", cx.text(name), cx.reasons[reason]),
        );
    }

    fn structure(&mut self, structure: &Structure) {
        let cx = self.cx;
        let visible: Vec<Component> = structure.visible().collect();
        for group in visible.chunk_by(|first, next| next.joined && first.namespace == Namespace::Type) {
            let Component { name, entity, .. } = group[0];
            match entity {
                Entity::Type(_) => self.type_group(group),
                Entity::Value(id) => self.value(name, &cx.values[id]),
                Entity::Extension(id) => self.extension(&cx.extensions[id]),
                Entity::Alias(module) if let Some(path) = cx.module_path(module) => {
                    self.line(&format!("module {} = {path}\n", cx.text(name)))
                }
                Entity::Alias(module) | Entity::Module(module) => {
                    self.line(&format!("module {} : ", cx.text(name)));
                    self.module_type(module);
                    self.out.push('\n');
                }
                Entity::ModuleType(id) => {
                    self.line(&format!("module type {}", cx.text(name)));
                    cx.module_types[id].model.inspect(|&model| (self.out.push_str(" = "), self.module_type(model)).1);
                    self.out.push('\n');
                }
                Entity::Unsupported(reason) => self.refuse(name, reason),
                _ => {}
            }
            if matches!(entity, Entity::Module(_) | Entity::Alias(_) | Entity::ModuleType(_)) {
                cx.bind(group[0]);
            }
        }
    }

    fn module_type(&mut self, module: ModuleId) {
        let cx = self.cx;
        self.names.printed.insert(module);
        if let Some(path) = cx.modules[module].declared.get().and_then(|named| cx.module_type_path(named)) {
            return self.out.push_str(&path);
        }
        cx.scoped(|| match *cx.body(module) {
            Body::Structure(ref structure) if !structure.components.is_empty() => {
                self.out.push_str("sig\n");
                self.depth += 1;
                deep(|| self.structure(structure));
                self.depth -= 1;
                self.line("end");
            }
            Body::Functor(param, result) => {
                self.out.push_str("functor (");
                if let Some((param, ModulePath::Parameter(name))) = param.map(|param| (param, cx.modules[param].path)) {
                    self.out.push_str(&format!("{} : ", cx.text(name)));
                    deep(|| self.module_type(param));
                    cx.bind(Component::new(Namespace::Module, name, Entity::Module(param)));
                }
                self.out.push_str(") -> ");
                deep(|| self.module_type(result));
            }
            Body::Abstract(named) => {
                self.out.push_str(&cx.module_type_path(named).unwrap_or_else(|| cx.text(cx.module_types[named].name)))
            }
            _ => self.out.push_str("sig end"),
        });
    }

    fn value(&mut self, name: Symbol, value: &Value) {
        let cx = self.cx;
        let (mut ty, mut p) = (cx.solver.resolve(value.scheme, Purpose::Show), self.types());
        if cx.options.mlf {
            ty = cx.simplified(ty);
        }
        p.prepare(ty);
        p.put(if value.primitive.is_some() { "external " } else { "val " }).put(&cx.spelling(name)).put(" : ");
        let passing = value.primitive.as_ref().map_or(&[][..], |primitive| &primitive.passing);
        if passing.iter().all(Option::is_none) {
            p.ty(ty, Precedence::Alias);
        }
        for (index, attribute) in passing.iter().enumerate().filter(|_| passing.iter().any(Option::is_some)) {
            let (part, arrow) = match cx.types.shape(ty) {
                Shape::Apply(ctor, &[param, result]) if index + 1 < passing.len() => {
                    if let Some(sigla_syntax::ast::Label::Named(label)) = cx.arrow_label(ctor) {
                        p.put(&cx.text(label)).put(":");
                    }
                    ((param, ty = result).0, " -> ")
                }
                _ => (ty, ""),
            };
            match attribute {
                Some(attribute) => p.put("(").ty(part, Precedence::Arrow).put(" [@").put(attribute).put("])"),
                None => p.ty(part, Precedence::Tuple),
            };
            p.put(arrow);
        }
        if let Some(primitive) = &value.primitive {
            primitive.names.iter().fold(p.put(" ="), |p, name| p.put(&format!(" \"{}\"", name.escape_ascii())));
            p.put(if primitive.noalloc { " [@@noalloc]" } else { "" });
        }
        let text = p.out + "\n";
        self.line(&text);
    }

    fn extension(&mut self, extension: &Extension) {
        let (cx, mut p) = (self.cx, self.types());
        prepare_constructor(cx, &mut p, &extension.constructor);
        if cx.types.head(extension.owner) == cx.predefined.exn && !extension.private {
            p.put("exception ");
        } else {
            p.put("type ").ty(extension.result, Precedence::Alias).put(if extension.private {
                " += private "
            } else {
                " += "
            });
        }
        constructor(cx, &mut p, &extension.constructor);
        let text = p.out + "\n";
        self.line(&text);
    }

    fn type_group(&mut self, group: &[Component]) {
        let cx = self.cx;
        let members: Vec<(Ctor, &TypeDecl)> = group
            .iter()
            .filter_map(|each| if let Entity::Type(ctor) = each.entity { Some((ctor, cx.decl(ctor)?)) } else { None })
            .collect();
        let bind = || {
            members
                .iter()
                .for_each(|&(ctor, decl)| cx.scope.borrow_mut().bind(Namespace::Type, decl.name, Entity::Type(ctor)))
        };
        // A group that hides a name, and needs the hidden type rather than its own, is `nonrec`.
        let hidden: Vec<_> =
            members.iter().filter_map(|member| cx.scope.borrow().lookup(Namespace::Type, member.1.name)).collect();
        let mentions = |wanted: &dyn Fn(Ctor) -> bool| {
            members.iter().flat_map(|member| parts(cx, member.1)).any(|ty| self.mentions(ty, wanted))
        };
        let nonrec = !hidden.is_empty()
            && mentions(&|ctor| hidden.contains(&Entity::Type(ctor)))
            && !mentions(&|ctor| members.iter().any(|member| member.0 == ctor));
        if !nonrec {
            bind();
        }
        for (index, &(ctor, decl)) in members.iter().enumerate() {
            let text = self.definition(
                ctor,
                decl,
                if index > 0 {
                    "and "
                } else if nonrec {
                    "type nonrec "
                } else {
                    "type "
                },
            );
            self.line(&text);
        }
        if nonrec {
            bind();
        }
    }

    /// Whether printing `ty` names such a constructor.
    fn mentions(&self, ty: Type, wanted: &dyn Fn(Ctor) -> bool) -> bool {
        let (types, mut found) = (&self.cx.types, false);
        let (mut pending, mut seen) = (vec![ty], hashbrown::HashSet::new());
        while let Some(ty) = pending.pop() {
            types.walk(ty, |part| {
                if let Shape::Apply(ctor, _) = types.shape(part) {
                    found |= wanted(ctor);
                    pending.extend(
                        types
                            .body(ctor)
                            .filter(|_| seen.insert(ctor) && !wanted(ctor) && self.cx.type_path(ctor).is_none()),
                    );
                }
                !found
            });
        }
        found
    }

    fn definition(&mut self, ctor: Ctor, decl: &TypeDecl, keyword: &str) -> String {
        let (cx, indent) = (self.cx, "  ".repeat(self.depth.min(32)));
        if let Repr::Unsupported(reason, _) = decl.repr
            && cx.error_count() == 0
        {
            self.refuse(decl.name, reason);
        }
        // As OCaml does with the types of an anonymous argument: expand an equation that cannot be stated, or forget it.
        let (unnamed, expanded) =
            (self.names.unnamed.len(), || decl.manifest.map(|manifest| cx.types.expand_head(manifest)));
        for manifest in std::iter::once(decl.manifest).chain(std::iter::once_with(expanded)) {
            let text = self.spell_definition(ctor, decl, manifest, keyword, &indent);
            let homes = self.names.unnamed[unnamed..].iter().filter_map(|&lost| cx.decl(lost)?.home);
            if manifest.is_none() || homes.into_iter().all(|home| self.is_printed(home)) {
                return text;
            }
            self.names.unnamed.truncate(unnamed);
        }
        if let Some(Shape::Apply(hidden, args)) = expanded().map(|manifest| cx.types.shape(manifest))
            && args == cx.types.args(decl.shape)
        {
            self.names.renamed.insert(hidden, ctor);
        }
        self.spell_definition(ctor, decl, None, keyword, &indent)
    }

    fn spell_definition(
        &mut self,
        ctor: Ctor,
        decl: &TypeDecl,
        manifest: Option<Type>,
        keyword: &str,
        indent: &str,
    ) -> String {
        let (cx, mut p) = (self.cx, self.types());
        let written = &cx.types.args(decl.shape)[..cx.types.written_arity(ctor)];
        let constrained = cx.types.patterns(ctor).is_some();
        let mut params: Vec<_> = written
            .iter()
            .enumerate()
            .map(|(index, _)| {
                decl.params.get(index).and_then(|param| param.name).map(|name| variable_name(&cx.text(name.kind)))
            })
            .collect();
        params.iter().enumerate().for_each(|(index, name)| {
            name.iter().for_each(|name| p.name_variable(cx.types.param(index), name.clone()))
        });
        for (index, name) in params.iter_mut().enumerate().filter(|param| param.1.is_none()) {
            let fresh = p.fresh_name();
            p.name_variable(cx.types.param(index), name.insert(fresh).clone());
        }
        written.iter().copied().filter(|_| constrained).chain(manifest).for_each(|ty| p.prepare(ty));
        decl.constructors().iter().for_each(|each| prepare_constructor(cx, &mut p, each));
        decl.fields().iter().for_each(|field| p.prepare(field.ty));

        let opaque = manifest.is_none() && matches!(decl.repr, Repr::Abstract | Repr::Open) || decl.private;
        let marked = params.into_iter().flatten().enumerate().map(|(index, name)| {
            let param = decl.params.get(index).filter(|_| opaque);
            let sign =
                param.and_then(|param| param.covariant).map_or("", |covariant| if covariant { "+" } else { "-" });
            format!("{sign}{}{name}", if param.is_some_and(|param| param.injective) { "!" } else { "" })
        });
        p.put(keyword).put(&match &marked.collect::<Vec<_>>()[..] {
            [] => String::new(),
            [only] => format!("{only} "),
            several => format!("({}) ", several.join(", ")),
        });
        p.put(cx.types.name(ctor));
        let equals = if decl.private { " = private " } else { " = " };
        if let Some(manifest) = manifest {
            p.put(if matches!(decl.repr, Repr::Abstract) { equals } else { " = " }).ty(manifest, Precedence::Alias);
        }
        let head = std::mem::take(&mut p.out);
        let mut take = |print: &dyn Fn(&mut TypePrinter)| (print(&mut p), std::mem::take(&mut p.out)).1;
        let members: Vec<String> = match &decl.repr {
            Repr::Variant(all) => all.iter().map(|each| take(&|p| constructor(cx, p, each))).collect(),
            Repr::Record(all) => all.iter().map(|each| take(&|p| field(cx, p, ctor, each))).collect(),
            _ => Vec::new(),
        };
        let fits =
            indent.len() + head.len() + members.iter().map(|member| member.len() + 3).sum::<usize>() + 4 <= WIDTH;
        p.put(&head).put(&match decl.repr {
            Repr::Variant(_) if members.is_empty() => format!("{equals}|"),
            Repr::Variant(_) if fits => format!("{equals}{}", members.join(" | ")),
            Repr::Variant(_) => {
                format!("{}\n{indent}    {}", equals.trim_end(), members.join(&format!("\n{indent}  | ")))
            }
            Repr::Record(_) if fits => format!("{equals}{{ {} }}", members.join(" ")),
            Repr::Record(_) => format!("{equals}{{\n{indent}  {}\n{indent}}}", members.join(&format!("\n{indent}  "))),
            Repr::Open => format!("{equals}.."),
            _ => String::new(),
        });
        for (index, &pattern) in written.iter().enumerate().filter(|_| constrained) {
            p.put(" constraint ").ty(cx.types.param(index), Precedence::Atom).put(" = ").ty(pattern, Precedence::Alias);
        }
        decl.attribute.inspect(|attribute| _ = p.put(" [@@").put(attribute).put("]"));
        p.out + "\n"
    }
}

/// `'a'b` would start with a character.
fn variable_name(name: &str) -> String {
    format!("'{}{name}", if name.get(1..2) == Some("'") { " " } else { "" })
}

/// Every type in a declaration.
fn parts(cx: &Checker, decl: &TypeDecl) -> Vec<Type> {
    let inline =
        decl.constructors().iter().filter_map(|constructor| cx.decl(constructor.inline?)).flat_map(TypeDecl::fields);
    let fields = decl.fields().iter().chain(inline).map(|field| field.ty);
    fields
        .chain(decl.constructors().iter().filter_map(|constructor| constructor.payload))
        .chain(decl.manifest)
        .chain(cx.types.args(decl.shape).iter().copied())
        .collect()
}

fn prepare_constructor(cx: &Checker, p: &mut TypePrinter, constructor: &Constructor) {
    match constructor.inline.and_then(|inline| cx.decl(inline)) {
        Some(record) => record.fields().iter().for_each(|field| p.prepare(field.ty)),
        None if constructor.arity > 1 => {
            constructor.payload.iter().flat_map(|&tuple| cx.types.args(tuple)).for_each(|&ty| p.prepare(ty))
        }
        None => constructor.payload.into_iter().for_each(|ty| p.prepare(ty)),
    }
}

fn constructor(cx: &Checker, p: &mut TypePrinter, constructor: &Constructor) {
    p.put(&cx.spelling(constructor.name));
    match (constructor.payload, constructor.inline.and_then(|inline| Some((inline, cx.decl(inline)?)))) {
        (_, Some((inline, record))) => {
            p.put(" of {");
            record.fields().iter().for_each(|each| field(cx, p.put(" "), inline, each));
            p.put(" }");
        }
        (Some(tuple), _) if constructor.arity > 1 => {
            _ = p.put(" of ").list(cx.types.args(tuple), " * ", Precedence::Atom)
        }
        (Some(only), _) => _ = p.put(" of ").ty(only, Precedence::Atom),
        (None, _) => {}
    }
}

fn field(cx: &Checker, p: &mut TypePrinter, owner: Ctor, field: &Field) {
    p.put(if field.mutable { "mutable " } else { "" }).put(&cx.text(field.name)).put(" : ");
    let own: Vec<Type> = field
        .quantifiers
        .iter()
        .zip(cx.types.arity(owner)..)
        .map(|(&sort, index)| cx.types.sorted_param(index, sort))
        .collect();
    for (index, &variable) in own.iter().enumerate() {
        p.quantify(variable).put(if index + 1 == own.len() { ". " } else { " " });
    }
    p.ty(field.ty, Precedence::Alias).put(";");
    own.into_iter().for_each(|variable| _ = p.forget_variable(variable));
}
