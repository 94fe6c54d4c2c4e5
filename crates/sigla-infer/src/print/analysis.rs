//! What the table of constructors knows about a definition.

use std::fmt::Write;

use sigla_abbrev::{Class, Ctor, Helper, Sort, Type};

use super::Printer;
use super::types::{Names, TypePrinter};
use crate::store::TypeDecl;

impl Printer<'_> {
    pub fn describe_definition(&self, ctor: Ctor, decl: &TypeDecl) -> String {
        let types = &self.store.types;
        let mut names = Names::default();
        let mut printer = TypePrinter::new(self, &mut names);
        let written = types.written_arity(ctor);
        let generic = types.args(types.generic(ctor));
        printer.reserve_params(decl);
        let constrained = types.patterns(ctor).is_some();
        let class = class_name(types.class(ctor), constrained);
        let mut out = format!(
            "{}\n  class     {class}{}\n",
            printer.brief(types.generic(ctor)),
            if types.is_recursive(ctor) {
                ", recursive"
            } else {
                ""
            }
        );
        if types.class(ctor) == Class::Productive {
            _ = writeln!(
                out,
                "  head      {}\n  rank      {}",
                types.name(types.head(ctor)),
                types.rank(ctor)
            );
        }
        if constrained {
            for (&param, &pattern) in generic.iter().zip(types.args(decl.shape)).take(written) {
                _ = writeln!(
                    out,
                    "  pattern   {} = {}",
                    printer.brief(param),
                    printer.brief(pattern)
                );
            }
        }
        if types.is_helper(ctor)
            && let Some(body) = types.body(ctor)
        {
            let params: Vec<String> = generic[written..]
                .iter()
                .map(|&param| printer.brief(param))
                .collect();
            _ = writeln!(
                out,
                "  helper    ({}) = {}",
                params.join(", "),
                printer.brief(body)
            );
        }
        if let Some(helper) = types.helper_of(ctor) {
            describe_helper(&mut printer, ctor, helper, &mut out);
        }
        describe_paths(
            &mut printer,
            ctor,
            if constrained { written } else { 0 },
            &mut out,
        );
        out
    }
}

fn class_name(class: Class, constrained: bool) -> &'static str {
    match (class, constrained) {
        (Class::Primitive, true) => "primitive, constrained",
        (Class::Primitive, false) => "primitive",
        (Class::Degenerate(_), true) => "deconstructive, projective",
        (Class::Degenerate(_), false) => "constructive, degenerate",
        (_, true) => "deconstructive, mixed",
        (_, false) => "constructive, productive",
    }
}

/// How the body uses each parameter from the `first` on.
fn describe_paths(printer: &mut TypePrinter, ctor: Ctor, first: usize, out: &mut String) {
    let types = &printer.store.types;
    let generic = types.args(types.generic(ctor));
    for (&param, usage) in generic.iter().zip(types.usages(ctor)).skip(first) {
        let path = match types.class(ctor) {
            _ if usage.is_phantom() => "phantom".into(),
            Class::Degenerate(_) => "projected".into(),
            _ => format!("decomposable, {:?}", usage.variance()).to_lowercase(),
        };
        _ = writeln!(out, "  path {:<4} {path}", printer.brief(param));
    }
}

/// The non-recursive helper of a recursive abbreviation, and what its further parameters are tied
/// to.
fn describe_helper(printer: &mut TypePrinter, ctor: Ctor, helper: &Helper, out: &mut String) {
    let types = &printer.store.types;
    let own = types.args(types.generic(ctor));
    let sorts: Vec<_> = types.param_sorts(helper.ctor()).collect();
    let kept = sorts.len() - helper.uses().len();
    let unknowns: Vec<Type> = (own.len()..)
        .zip(&sorts[kept..])
        .map(|(index, &sort)| types.sorted_param(index, sort))
        .collect();
    let applied = printer.store.apply(
        helper.ctor(),
        &[&own[own.len() - kept..], &unknowns].concat(),
    );
    let left = printer.brief(applied);
    let body = printer.brief(types.expand(applied).unwrap_or(applied));
    _ = writeln!(out, "  helper    {left} = {body}");
    for (&unknown, &used) in unknowns.iter().zip(helper.uses()) {
        let unknown = printer.brief(unknown);
        let meaning = if types.sort(used) == Sort::TYPE {
            printer.brief(used)
        } else {
            let object = printer
                .store
                .apply(printer.store.predefined.object, &[used]);
            format!("the row of {}", printer.brief(object))
        };
        _ = writeln!(out, "  tied      {unknown} = {meaning}");
    }
}
