module Make : functor (X : sig val high : int val low : int val name : string end) -> sig
  type t
  val width : t
  val show : t -> string
end = functor (X : sig val low : int val high : int end) -> struct
  type t = int
  let show = string_of_int
  let hidden = X.low
  let width = X.high - hidden
end

module Range = Make (struct let name = "range" let low = 3 let high = 10 end)
let () = print_endline (Range.show Range.width)
