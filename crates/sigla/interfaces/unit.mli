type t = unit = ()

val to_string : t -> string
val equal : t -> t -> bool
val compare : t -> t -> int
