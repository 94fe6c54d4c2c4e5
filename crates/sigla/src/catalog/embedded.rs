//! The interfaces of the standard library that are built in.

use crate::{Code, Diagnostic};

macro_rules! embedded {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../interfaces/", $name, ".mli")))),*]
    };
}

const MEMBERS: &[(&str, &str)] = embedded!(
    "arg" "array" "atomic" "bool" "buffer" "bytes" "char" "complex" "digest" "either" "filename"
    "float" "format" "fun" "gc" "hashtbl" "int" "int32" "int64" "lazy" "lexing" "list" "map"
    "marshal" "nativeint" "obj" "option" "printexc" "printf" "queue" "random" "result" "scanf" "seq"
    "set" "stack" "string" "sys" "uchar" "unit"
);
const OTHERS: &[(&str, &str)] =
    embedded!("camlinternalFormatBasics" "camlinternalLazy" "sigla_formats" "stdlib");

const ABSENT_MEMBERS: &[&str] = &[
    "ArrayLabels",
    "Bigarray",
    "BytesLabels",
    "Callback",
    "Ephemeron",
    "Genlex",
    "ListLabels",
    "MoreLabels",
    "Oo",
    "Parsing",
    "Pervasives",
    "StdLabels",
    "Stream",
    "StringLabels",
    "Weak",
];
/// Libraries that `ocamlc` finds without being told where.
const ABSENT_OTHERS: &[&str] = &["Dynlink", "Str", "Unix", "UnixLabels"];

/// A unit that every installation of OCaml has.
pub(super) struct Embedded {
    /// `Stdlib`, if that wraps it.
    pub library: Option<String>,
    /// Its file's stem and text, unless it is known only by name.
    pub file: Option<(&'static str, &'static str)>,
}

pub(super) fn find(module: &str) -> Option<Embedded> {
    let is_named = |(stem, _): &&(&str, &str)| {
        stem.eq_ignore_ascii_case(module) && stem.get(1..) == module.get(1..)
    };
    let member = MEMBERS.iter().find(is_named);
    let other = OTHERS.iter().find(is_named);
    let is_member = member.is_some() || ABSENT_MEMBERS.contains(&module);
    let is_known = is_member || other.is_some() || ABSENT_OTHERS.contains(&module);
    is_known.then(|| Embedded {
        library: is_member.then(|| "Stdlib".into()),
        file: member.or(other).copied(),
    })
}

/// Why a unit that is known only by name cannot be used.
pub(super) fn absence(module: &str) -> Diagnostic {
    let message = format!("the module `{module}` has no embedded interface");
    // No installation has the source of this one: a library of the same name replaces it.
    if module == "Bigarray" {
        return Diagnostic::new(
            Code::Unsupported,
            message + ", because GADTs are not supported",
        );
    }
    Diagnostic::new(Code::Unsupported, message)
        .note("name the folder that has its .mli file with -I")
}

#[test]
fn every_alias_of_the_prelude_has_a_unit() {
    let (_, text) = find("Stdlib").and_then(|stdlib| stdlib.file).unwrap();
    let aliases: Vec<_> = text
        .lines()
        .filter_map(|line| line.strip_prefix("module ")?.split_once(" = "))
        .collect();
    assert_eq!(aliases.len(), MEMBERS.len() + ABSENT_MEMBERS.len());
    for (_, target) in aliases {
        assert!(
            find(target).is_some_and(|unit| unit.library.is_some()),
            "{target}"
        );
    }
}
