type (!'k, !'a) t
type statistics = { num_bindings : int; num_buckets : int; max_bucket_length : int; bucket_histogram : int array }

val create : ?random:bool -> int -> ('k, 'a) t
val rebuild : ?random:bool -> ('k, 'a) t -> ('k, 'a) t
val copy : ('k, 'a) t -> ('k, 'a) t
val clear : ('k, 'a) t -> unit
val reset : ('k, 'a) t -> unit
val length : ('k, 'a) t -> int
val stats : ('k, 'a) t -> statistics
val add : ('k, 'a) t -> 'k -> 'a -> unit
val replace : ('k, 'a) t -> 'k -> 'a -> unit
val remove : ('k, 'a) t -> 'k -> unit
val mem : ('k, 'a) t -> 'k -> bool
val find : ('k, 'a) t -> 'k -> 'a
val find_opt : ('k, 'a) t -> 'k -> 'a option
val find_all : ('k, 'a) t -> 'k -> 'a list
val iter : ('k -> 'a -> unit) -> ('k, 'a) t -> unit
val fold : ('k -> 'a -> 'b -> 'b) -> ('k, 'a) t -> 'b -> 'b
val filter_map_inplace : ('k -> 'a -> 'a option) -> ('k, 'a) t -> unit
val of_seq : ('k * 'a) Seq.t -> ('k, 'a) t
val add_seq : ('k, 'a) t -> ('k * 'a) Seq.t -> unit
val replace_seq : ('k, 'a) t -> ('k * 'a) Seq.t -> unit
val to_seq : ('k, 'a) t -> ('k * 'a) Seq.t
val to_seq_keys : ('k, 'a) t -> 'k Seq.t
val to_seq_values : ('k, 'a) t -> 'a Seq.t

val hash : 'a -> int
val seeded_hash : int -> 'a -> int
val hash_param : int -> int -> 'a -> int
val seeded_hash_param : int -> int -> int -> 'a -> int
val randomize : unit -> unit
val is_randomized : unit -> bool

module type HashedType = sig
  type t
  val equal : t -> t -> bool
  val hash : t -> int
end

module type S = sig
  type key
  type !'a t
  val create : int -> 'a t
  val copy : 'a t -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val add : 'a t -> key -> 'a -> unit
  val replace : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val mem : 'a t -> key -> bool
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : 'a t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
end

module Make (H : HashedType) : S with type key = H.t

module type SeededHashedType = sig
  type t
  val equal : t -> t -> bool
  val hash : int -> t -> int
end

module type SeededS = sig
  include S
  val create : ?random:bool -> int -> 'a t
end

module MakeSeeded (H : SeededHashedType) : SeededS with type key = H.t
