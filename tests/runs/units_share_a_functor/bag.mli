module type ITEM = sig type t val weight : t -> int val name : string end

module Make (I : ITEM) : sig
  type t
  val empty : t
  val add : I.t -> t -> t
  val weight : t -> int
end
