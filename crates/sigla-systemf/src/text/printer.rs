//! Writing a program: names, layout, and top-level items.

use std::fmt::Write;

use hashbrown::HashMap;

use super::print_types::Sharing;
use super::{FORMAT, KEYWORDS, VERSION, is_name_byte};
use crate::program::PREDECLARED;
use crate::{Binder, Con, Declaration, Name, Program, TypeTable, Var, Variance};

/// Deeper nesting is not indented further, so that the text stays linear.
const MOST_INDENT: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pass {
    /// Writes nothing, and finds the types worth naming.
    Survey,
    Typed,
    /// OCaml's syntax, with no types.
    Erased,
}

pub(super) struct Printer<'p> {
    pub program: &'p Program,
    pub types: TypeTable,
    pub pass: Pass,
    pub out: String,
    pub indent: usize,
    pub sharing: Sharing,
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

impl Program {
    /// The text format, which [`Program::parse`] reads. Its length is linear in the graphs of the
    /// types.
    pub fn to_text(&self) -> String {
        let mut printer = Printer::new(self, Pass::Survey);
        printer.file();
        printer.pass = Pass::Typed;
        printer.file();
        printer.out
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
            out: String::new(),
            indent: 0,
            sharing: Sharing::default(),
            var_numbers,
            con_numbers,
        }
    }

    fn file(&mut self) {
        self.put(&format!("{FORMAT} {VERSION}\n"));
        self.sharing.restart();
        self.shared_types(0, "", "\n");
        let program = self.program;
        program
            .cons()
            .skip(PREDECLARED.len())
            .for_each(|con| self.declaration(con));
        for &(var, ty) in program.assumptions() {
            self.put("val ").var(var).put(" : ").ty(ty).put("\n");
        }
        self.bindings();
    }

    fn bindings(&mut self) {
        for binding in self.program.bindings() {
            if !self.is_erased(binding) {
                self.binding(binding).put("\n");
            }
        }
    }

    fn declaration(&mut self, con: Con) {
        let Some((params, declaration)) = self.program.declaration(con) else {
            return;
        };
        let binders: Vec<_> = params.iter().map(|&var| Binder::new(var, None)).collect();
        self.put("type ")
            .con(con)
            .put(" ")
            .open_binders(&binders)
            .put("= ");
        match declaration {
            Declaration::Alias(body) => {
                self.ty(*body);
            }
            Declaration::Abstract(variances) | Declaration::Open(variances) => {
                self.put(if matches!(declaration, Declaration::Open(_)) {
                    "open"
                } else {
                    "abstract"
                });
                for variance in variances {
                    self.put(match variance {
                        Variance::Bivariant => " 0",
                        Variance::Covariant => " +",
                        Variance::Contravariant => " -",
                        Variance::Invariant => " =",
                    });
                }
            }
            Declaration::Variant(constructors) => {
                self.put("variant");
                for &(name, payload) in constructors {
                    self.put("\n  | ").label(name);
                    if let Some(payload) = payload {
                        self.put(" of ").ty(payload);
                    }
                }
            }
            Declaration::Record(fields) => {
                self.put("record { ").each(fields, "; ", |p, field| {
                    p.put(if field.mutable { "mutable " } else { "" })
                        .label(field.name)
                        .put(" : ")
                        .ty(field.ty)
                });
                self.put(" }");
            }
        }
        self.close_binders(&binders).put("\n");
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
        self.put("\n");
        (0..self.indent.min(MOST_INDENT)).fold(self, |printer, _| printer.put("  "))
    }

    pub fn each<T>(
        &mut self,
        items: &[T],
        separator: &str,
        print: impl for<'x> Fn(&'x mut Self, &T) -> &'x mut Self,
    ) -> &mut Self {
        for (index, item) in items.iter().enumerate() {
            print(self.put(if index == 0 { "" } else { separator }), item);
        }
        self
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
                if plain && KEYWORDS.binary_search(&text).is_err() {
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
