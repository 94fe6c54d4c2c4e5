type t = string

val empty : string
val make : int -> char -> string
val init : int -> (int -> char) -> string
val length : string -> int
val get : string -> int -> char
val unsafe_get : string -> int -> char
val sub : string -> int -> int -> string
val cat : string -> string -> string
val concat : string -> string list -> string
val split_on_char : char -> string -> string list
val copy : string -> string
val trim : string -> string
val escaped : string -> string
val uppercase_ascii : string -> string
val lowercase_ascii : string -> string
val capitalize_ascii : string -> string
val uncapitalize_ascii : string -> string
val uppercase : string -> string
val lowercase : string -> string
val capitalize : string -> string
val uncapitalize : string -> string
val equal : t -> t -> bool
val compare : t -> t -> int

val iter : (char -> unit) -> string -> unit
val iteri : (int -> char -> unit) -> string -> unit
val map : (char -> char) -> string -> string
val mapi : (int -> char -> char) -> string -> string
val fold_left : ('a -> char -> 'a) -> 'a -> string -> 'a
val fold_right : (char -> 'a -> 'a) -> string -> 'a -> 'a
val exists : (char -> bool) -> string -> bool
val for_all : (char -> bool) -> string -> bool
val starts_with : prefix:string -> string -> bool
val ends_with : suffix:string -> string -> bool
val contains : string -> char -> bool
val contains_from : string -> int -> char -> bool
val rcontains_from : string -> int -> char -> bool
val index : string -> char -> int
val rindex : string -> char -> int
val index_opt : string -> char -> int option
val rindex_opt : string -> char -> int option
val index_from : string -> int -> char -> int
val rindex_from : string -> int -> char -> int
val index_from_opt : string -> int -> char -> int option
val rindex_from_opt : string -> int -> char -> int option
val of_seq : char Seq.t -> t
val to_seq : t -> char Seq.t
val to_seqi : t -> (int * char) Seq.t

val get_int8 : string -> int -> int
val get_uint8 : string -> int -> int
val get_int16_be : string -> int -> int
val get_int16_le : string -> int -> int
val get_int16_ne : string -> int -> int
val get_uint16_be : string -> int -> int
val get_uint16_le : string -> int -> int
val get_uint16_ne : string -> int -> int
val get_int32_be : string -> int -> int32
val get_int32_le : string -> int -> int32
val get_int32_ne : string -> int -> int32
val get_int64_be : string -> int -> int64
val get_int64_le : string -> int -> int64
val get_int64_ne : string -> int -> int64

val create : int -> bytes
val set : bytes -> int -> char -> unit
val unsafe_set : bytes -> int -> char -> unit
val fill : bytes -> int -> int -> char -> unit
val unsafe_fill : bytes -> int -> int -> char -> unit
val blit : string -> int -> bytes -> int -> int -> unit
val unsafe_blit : string -> int -> bytes -> int -> int -> unit
val of_bytes : bytes -> string
val to_bytes : string -> bytes
