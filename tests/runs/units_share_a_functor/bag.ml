module type ITEM = sig type t val weight : t -> int val name : string end

module Make (I : sig type t val weight : t -> int end) = struct
  type t = Empty | Holds of I.t * t
  let empty = Empty
  let add item bag = Holds (item, bag)
  let rec weight = function Empty -> 0 | Holds (item, rest) -> I.weight item + weight rest
end
