//! The names that OCaml has before any library.

use crate::Namespace;

/// The names that have [`Origin::Predefined`](crate::Origin::Predefined) unless something hides them.
pub fn predefined(namespace: Namespace) -> &'static [&'static str] {
    match namespace {
        Namespace::Type => &[
            "int",
            "int32",
            "int64",
            "nativeint",
            "float",
            "char",
            "string",
            "bytes",
            "bool",
            "unit",
            "exn",
            "list",
            "option",
            "array",
            "lazy_t",
            "floatarray",
            "extension_constructor",
        ],
        Namespace::Constructor => &[
            "()",
            "[]",
            "::",
            "false",
            "true",
            "None",
            "Some",
            "Out_of_memory",
            "Not_found",
            "End_of_file",
            "Division_by_zero",
            "Stack_overflow",
            "Sys_blocked_io",
            "Match_failure",
            "Assert_failure",
            "Undefined_recursive_module",
            "Invalid_argument",
            "Failure",
            "Sys_error",
        ],
        _ => &[],
    }
}
