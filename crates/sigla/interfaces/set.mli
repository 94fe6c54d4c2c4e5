module type OrderedType = sig
  type t
  val compare : t -> t -> int
end

module type S = sig
  type elt
  type t
  val empty : t
  val singleton : elt -> t
  val add : elt -> t -> t
  val remove : elt -> t -> t
  val union : t -> t -> t
  val inter : t -> t -> t
  val diff : t -> t -> t
  val is_empty : t -> bool
  val cardinal : t -> int
  val mem : elt -> t -> bool
  val equal : t -> t -> bool
  val subset : t -> t -> bool
  val disjoint : t -> t -> bool
  val compare : t -> t -> int
  val choose : t -> elt
  val min_elt : t -> elt
  val max_elt : t -> elt
  val choose_opt : t -> elt option
  val min_elt_opt : t -> elt option
  val max_elt_opt : t -> elt option
  val find : elt -> t -> elt
  val find_opt : elt -> t -> elt option
  val find_first : (elt -> bool) -> t -> elt
  val find_last : (elt -> bool) -> t -> elt
  val find_first_opt : (elt -> bool) -> t -> elt option
  val find_last_opt : (elt -> bool) -> t -> elt option
  val iter : (elt -> unit) -> t -> unit
  val map : (elt -> elt) -> t -> t
  val fold : (elt -> 'a -> 'a) -> t -> 'a -> 'a
  val exists : (elt -> bool) -> t -> bool
  val for_all : (elt -> bool) -> t -> bool
  val filter : (elt -> bool) -> t -> t
  val filter_map : (elt -> elt option) -> t -> t
  val partition : (elt -> bool) -> t -> t * t
  val split : elt -> t -> t * bool * t
  val elements : t -> elt list
  val of_list : elt list -> t
  val of_seq : elt Seq.t -> t
  val add_seq : elt Seq.t -> t -> t
  val to_seq : t -> elt Seq.t
  val to_rev_seq : t -> elt Seq.t
  val to_seq_from : elt -> t -> elt Seq.t
end

module Make (Ord : OrderedType) : S with type elt = Ord.t
