type t = char

val chr : int -> char
val unsafe_chr : int -> char
val code : char -> int
val escaped : char -> string
val lowercase_ascii : char -> char
val uppercase_ascii : char -> char
val lowercase : char -> char
val uppercase : char -> char
val equal : t -> t -> bool
val compare : t -> t -> int
