//! Writing a program: names, layout, and top-level items.

mod forms;
mod layout;
mod patterns;
mod terms;
mod types;

use std::fmt::Write;

use hashbrown::HashMap;

use self::layout::{Break, Mark, Marks, lay_out};
use self::types::Sharing;
use crate::program::PREDECLARED;
use crate::text::{FORMAT, Version, is_name_byte};
use crate::{Binder, Con, Declaration, Name, Program, Ty, TyKind, TypeTable, Var, Variance};

/// Deeper nesting of erased code is not indented further, so that the text stays linear.
const MOST_INDENT: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// Writes nothing, and finds the types worth naming.
    Survey,
    Typed,
    /// OCaml's syntax, with no types.
    Erased,
}

struct Printer<'p> {
    pub program: &'p Program,
    pub types: TypeTable,
    pub pass: Pass,
    pub version: Version,
    /// The typed text is laid out one item at a time, from here into `finished`.
    pub out: String,
    marks: Marks,
    finished: String,
    pub indent: usize,
    /// Whether a type other than `list` has a constructor `[]`, which a pattern might mean.
    pub has_own_nil: bool,
    pub sharing: Sharing,
    /// The variables of the patterns that are in scope.
    pub unpacked: Vec<Binder>,
    var_numbers: Vec<u32>,
    con_numbers: Vec<u32>,
}

/// Numbers the things with the same name from 1.
fn number(names: impl Iterator<Item = Name>) -> Vec<u32> {
    let mut counts = HashMap::new();
    names
        .map(|name| {
            *counts
                .entry(name)
                .and_modify(|count| *count += 1)
                .or_insert(1)
        })
        .collect()
}

fn has_own_nil(program: &Program) -> bool {
    let is_nil = |name: Name| program.text(name) == "[]";
    let mut declarations = program
        .cons()
        .skip(PREDECLARED.len())
        .filter_map(|con| program.declaration(con));
    program.types.member_names().any(is_nil)
        || declarations.any(|(_, declaration)| match declaration {
            Declaration::Variant(constructors) => {
                constructors.iter().any(|&(name, _)| is_nil(name))
            }
            _ => false,
        })
}

impl Program {
    /// The text format, which [`Program::parse`] reads. Its length is linear in the graphs of the
    /// types. It is in the earliest version that has all the program's forms.
    pub fn to_text(&self) -> String {
        let mut printer = Printer::new(self, Pass::Survey);
        printer.file();
        printer.pass = Pass::Typed;
        printer.file();
        printer.finished
    }

    /// The bindings in OCaml's syntax, without types, type abstractions or coercions.
    pub fn erased(&self) -> String {
        let mut printer = Printer::new(self, Pass::Erased);
        printer.bindings();
        printer.out
    }
}

impl<'p> Printer<'p> {
    fn new(program: &'p Program, pass: Pass) -> Self {
        let var_numbers = number(program.vars.iter().copied());
        let con_numbers = number(program.cons.iter().map(|con| con.name));
        let types = program.types.clone();
        Printer {
            program,
            types,
            pass,
            version: if program.has_further_forms() {
                Version::Three
            } else if program.has_modules() {
                Version::Two
            } else {
                Version::One
            },
            out: String::new(),
            marks: Marks::new(),
            finished: String::new(),
            indent: 0,
            has_own_nil: has_own_nil(program),
            sharing: Sharing::default(),
            unpacked: Vec::new(),
            var_numbers,
            con_numbers,
        }
    }

    fn file(&mut self) {
        self.put(&format!("{FORMAT} {}", self.version as u32))
            .end_item();
        self.sharing.restart();
        self.close_unpacked(0);
        self.shared_types(0);
        let program = self.program;
        program
            .cons()
            .skip(PREDECLARED.len())
            .for_each(|con| self.declaration(con));
        for &(var, ty) in program.assumptions() {
            self.begin()
                .put("val ")
                .var(var)
                .put(" :")
                .space()
                .ty(ty)
                .end()
                .end_item();
        }
        self.bindings();
    }

    fn bindings(&mut self) {
        for binding in self.program.bindings() {
            if !self.is_erased(binding) {
                self.binding(binding).end_item();
            }
        }
    }

    pub fn end_item(&mut self) {
        if self.pass != Pass::Typed {
            self.put("\n");
            return;
        }
        lay_out(&self.out, &self.marks, &mut self.finished);
        self.finished.push('\n');
        self.out.clear();
        self.marks.clear();
    }

    fn declaration(&mut self, con: Con) {
        let Some((params, declaration)) = self.program.declaration(con) else {
            return;
        };
        let binders: Vec<_> = params.iter().map(|&var| Binder::new(var, None)).collect();
        self.begin()
            .put("type ")
            .con(con)
            .put(" ")
            .open_binders(&binders)
            .put("=");
        match declaration {
            // Without brackets, such a kind would read as a declaration.
            &Declaration::Alias(body) if self.is_like_declaration(body) => {
                self.put(" (").ty(body).put(")")
            }
            Declaration::Alias(body) => self.space().ty(*body),
            Declaration::Opaque(kind) => self.put(" abstract :").space().ty(*kind),
            Declaration::Abstract(variances) => self.put(" abstract").variances(variances),
            Declaration::Open(variances) => self.put(" open").variances(variances),
            Declaration::Variant(_) | Declaration::Record(_) => {
                self.put(" ").data(declaration, Break::Always)
            }
        };
        for position in &self.program.cons[con.0 as usize].injective {
            self.put(&format!(" !{}", position + 1));
        }
        self.close_binders(&binders).end().end_item();
    }

    fn is_like_declaration(&self, ty: Ty) -> bool {
        matches!(self.types.kind(ty), TyKind::Data(_) | TyKind::Sort(_))
    }

    pub fn variances(&mut self, variances: &[Variance]) -> &mut Self {
        for variance in variances {
            self.put(match variance {
                Variance::Bivariant => " 0",
                Variance::Covariant => " +",
                Variance::Contravariant => " -",
                Variance::Invariant => " =",
            });
        }
        self
    }

    /// A variant, with such a break before each constructor, or a record.
    pub fn data(&mut self, declaration: &Declaration, before: Break) -> &mut Self {
        match declaration {
            Declaration::Variant(constructors) => {
                self.begin().put("variant");
                for &(name, payload) in constructors {
                    self.gap(before).put("| ").label(name);
                    if let Some(payload) = payload {
                        self.put(" of ").ty(payload);
                    }
                }
                self.end()
            }
            Declaration::Record(fields) => self.put("record ").braces(fields, |p, field| {
                p.put(if field.mutable { "mutable " } else { "" })
                    .typed_label(field.name, " :", field.ty)
            }),
            _ => self,
        }
    }

    fn mark(&mut self, mark: Mark) -> &mut Self {
        if self.pass == Pass::Typed {
            self.marks.push((self.out.len(), mark));
        }
        self
    }

    /// Starts a group, whose later lines are indented.
    pub fn begin(&mut self) -> &mut Self {
        self.begin_at(2)
    }

    pub fn begin_at(&mut self, indent: usize) -> &mut Self {
        self.mark(Mark::Open(indent))
    }

    /// Starts a group whose later lines are not.
    pub fn begin_level(&mut self) -> &mut Self {
        self.begin_at(0)
    }

    pub fn end(&mut self) -> &mut Self {
        self.mark(Mark::Close)
    }

    pub fn gap(&mut self, kind: Break) -> &mut Self {
        self.mark(Mark::Break(kind)).put(" ")
    }

    /// A space, or a new line if its group does not fit.
    pub fn space(&mut self) -> &mut Self {
        self.gap(Break::WithGroup)
    }

    /// Items that fill their lines, with a sign after each but the last.
    pub fn filled<T>(
        &mut self,
        items: &[T],
        sign: &str,
        print: impl for<'x> Fn(&'x mut Self, &T) -> &'x mut Self,
    ) -> &mut Self {
        self.begin();
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.put(sign).gap(Break::IfNeeded);
            }
            print(self, item);
        }
        self.end()
    }

    /// `{ item; item }`, on one line or else with one for each item.
    pub fn braces<T>(
        &mut self,
        items: &[T],
        print: impl for<'x> Fn(&'x mut Self, &T) -> &'x mut Self,
    ) -> &mut Self {
        if items.is_empty() {
            return self.put("{}");
        }
        self.put("{").members(items, print).put(" }")
    }

    /// The same without the braces.
    pub fn members<T>(
        &mut self,
        items: &[T],
        print: impl for<'x> Fn(&'x mut Self, &T) -> &'x mut Self,
    ) -> &mut Self {
        self.begin();
        for (index, item) in items.iter().enumerate() {
            print(self.put(if index == 0 { "" } else { ";" }).space(), item);
        }
        self.end()
    }

    pub fn put(&mut self, text: &str) -> &mut Self {
        if self.pass != Pass::Survey {
            self.out.push_str(text);
        }
        self
    }

    /// The first text in the typed format, the second in erased code.
    pub fn either(&mut self, typed: &str, erased: &str) -> &mut Self {
        self.put(if self.pass == Pass::Erased {
            erased
        } else {
            typed
        })
    }

    pub fn line(&mut self) -> &mut Self {
        if self.pass != Pass::Erased {
            return self.gap(Break::Always);
        }
        self.put("\n");
        (0..self.indent.min(MOST_INDENT)).fold(self, |printer, _| printer.put("  "))
    }

    pub fn quoted(&mut self, quote: char, bytes: &[u8]) -> &mut Self {
        if self.pass != Pass::Survey {
            self.out.push(quote);
            for &byte in bytes {
                match char::from(byte) {
                    plain @ ' '..='~' if plain != quote && plain != '\\' => self.out.push(plain),
                    _ => _ = write!(self.out, "\\x{byte:02x}"),
                }
            }
            self.out.push(quote);
        }
        self
    }

    fn name(&mut self, text: &str, number: u32) -> &mut Self {
        let plain = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && text.bytes().all(is_name_byte);
        match self.pass {
            Pass::Survey => self,
            Pass::Erased => {
                match text
                    .rsplit_once('.')
                    .filter(|(qualifier, _)| qualifier.starts_with(char::is_uppercase))
                {
                    _ if matches!(
                        text,
                        "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr" | "or"
                    ) =>
                    {
                        self.put("( ").put(text).put(" )")
                    }
                    _ if plain || matches!(text, "()" | "[]") => self.put(text),
                    Some((module, operator)) => self.put(module).put(".( ").put(operator).put(" )"),
                    None => self.put("( ").put(text).put(" )"),
                }
            }
            Pass::Typed => {
                if plain && !self.version.is_keyword(text) {
                    self.put(text)
                } else {
                    self.quoted('`', text.as_bytes())
                };
                if number > 1 {
                    _ = write!(self.out, "/{number}");
                }
                self
            }
        }
    }

    pub fn label(&mut self, name: Name) -> &mut Self {
        self.name(self.program.text(name), 1)
    }

    pub fn var(&mut self, var: Var) -> &mut Self {
        self.name(self.program.var_name(var), self.var_numbers[var.0 as usize])
    }

    pub fn con(&mut self, con: Con) -> &mut Self {
        self.name(self.program.con_name(con), self.con_numbers[con.0 as usize])
    }
}
