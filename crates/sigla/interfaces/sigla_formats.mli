(* The constructors that a format string elaborates to. Each holds its text, any inner format, and the rest. *)

val finish : string -> ('f, 'b, 'c, 'e, 'e, 'f) format6
val int : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (int -> 'a, 'b, 'c, 'd, 'e, 'f) format6
val int32 : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (int32 -> 'a, 'b, 'c, 'd, 'e, 'f) format6
val int64 : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (int64 -> 'a, 'b, 'c, 'd, 'e, 'f) format6
val nativeint : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (nativeint -> 'a, 'b, 'c, 'd, 'e, 'f) format6
val float : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (float -> 'a, 'b, 'c, 'd, 'e, 'f) format6
val string : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (string -> 'a, 'b, 'c, 'd, 'e, 'f) format6
val char : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (char -> 'a, 'b, 'c, 'd, 'e, 'f) format6
val bool : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (bool -> 'a, 'b, 'c, 'd, 'e, 'f) format6
val printer : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (('b -> 'x -> 'c) -> 'x -> 'a, 'b, 'c, 'd, 'e, 'f) format6
val action : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (('b -> 'c) -> 'a, 'b, 'c, 'd, 'e, 'f) format6
val reader : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('x -> 'a, 'b, 'c, ('b -> 'x) -> 'd, 'e, 'f) format6
val skipped_reader : string * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, ('b -> 'x) -> 'd, 'e, 'f) format6
val format : string * (('g, 'h, 'i, 'j, 'k, 'l) format6 as 'inner) * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('inner -> 'a, 'b, 'c, 'd, 'e, 'f) format6
val substitution : string * (('g, 'h, 'i, 'j, 'k, 'l) format6 as 'inner) * ('m, 'b, 'c, 'n, 'd, 'a) format6 * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('inner -> 'm, 'b, 'c, 'n, 'e, 'f) format6
val skipped_substitution : string * ('m, 'b, 'c, 'n, 'd, 'a) format6 * ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('m, 'b, 'c, 'n, 'e, 'f) format6
