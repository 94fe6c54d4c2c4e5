type t
type raw_data = nativeint

val magic : 'a -> 'b
val repr : 'a -> t
val obj : t -> 'a
val is_int : t -> bool
val is_block : t -> bool
val size : t -> int
val reachable_words : t -> int

val new_block : int -> int -> t
val dup : t -> t
val truncate : t -> int -> unit
val add_offset : t -> Int32.t -> t
val field : t -> int -> t
val double_field : t -> int -> float
val raw_field : t -> int -> raw_data
val set_field : t -> int -> t -> unit
val set_double_field : t -> int -> float -> unit
val set_raw_field : t -> int -> raw_data -> unit

val tag : t -> int
val set_tag : t -> int -> unit
val with_tag : int -> t -> t
val abstract_tag : int
val closure_tag : int
val custom_tag : int
val double_array_tag : int
val double_tag : int
val final_tag : int
val first_non_constant_constructor_tag : int
val forward_tag : int
val infix_tag : int
val int_tag : int
val last_non_constant_constructor_tag : int
val lazy_tag : int
val no_scan_tag : int
val object_tag : int
val out_of_heap_tag : int
val string_tag : int
val unaligned_tag : int

val marshal : t -> bytes
val unmarshal : bytes -> int -> t * int

val extension_constructor : 'a -> extension_constructor
val extension_id : extension_constructor -> int
val extension_name : extension_constructor -> string

module Extension_constructor : sig
  type t = extension_constructor
  val of_val : 'a -> t
  val id : t -> int
  val name : t -> string
end

module Closure : sig
  type info = { arity : int; start_env : int }
  val info : t -> info
end

module Ephemeron : sig
  type obj_t = t
  type t
  val max_ephe_length : int
  val create : int -> t
  val length : t -> int
  val check_key : t -> int -> bool
  val check_data : t -> bool
  val get_key : t -> int -> obj_t option
  val get_data : t -> obj_t option
  val get_key_copy : t -> int -> obj_t option
  val get_data_copy : t -> obj_t option
  val set_key : t -> int -> obj_t -> unit
  val set_data : t -> obj_t -> unit
  val unset_key : t -> int -> unit
  val unset_data : t -> unit
  val blit_key : t -> int -> t -> int -> int -> unit
  val blit_data : t -> t -> unit
end
