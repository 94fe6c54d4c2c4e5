module type Ordered = sig
  type t
  val compare : t -> t -> int
end

module Sorted (O : Ordered) : sig
  type t = private O.t list
  val make : O.t list -> t
end = struct
  type t = O.t list
  let make = List.sort O.compare
end

module Numbers = Sorted (Int)
module type Counted = Ordered with type t := int
module Both = struct include Numbers let empty = make [] end

let ( let* ) = Option.bind
let add a b = let* a = a in let* b = b in Some (a + b)
let local () = let module M = struct let n = 1 end in let exception Done in M.(n + 1)
