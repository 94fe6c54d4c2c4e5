type t = int

val zero : int
val one : int
val minus_one : int
val min_int : int
val max_int : int
val neg : int -> int
val abs : int -> int
val pred : int -> int
val succ : int -> int
val lognot : int -> int
val add : int -> int -> int
val sub : int -> int -> int
val mul : int -> int -> int
val div : int -> int -> int
val rem : int -> int -> int
val logand : int -> int -> int
val logor : int -> int -> int
val logxor : int -> int -> int
val shift_left : int -> int -> int
val shift_right : int -> int -> int
val shift_right_logical : int -> int -> int
val min : t -> t -> t
val max : t -> t -> t
val equal : t -> t -> bool
val compare : t -> t -> int
val of_float : float -> int
val to_float : int -> float
val to_string : int -> string
