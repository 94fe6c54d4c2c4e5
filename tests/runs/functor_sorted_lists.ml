module type ORDER = sig type t val compare : t -> t -> int end

module Sorted (O : ORDER) = struct
  type t = Nil | Cons of O.t * t
  let rec add x = function
    | Cons (y, rest) when O.compare x y > 0 -> Cons (y, add x rest)
    | list -> Cons (x, list)
  let rec iter f = function Nil -> () | Cons (x, rest) -> f x; iter f rest
  let of_list list = List.fold_left (fun sorted x -> add x sorted) Nil list
end

module Up = Sorted (Int)
module Down = Sorted (struct type t = int let compare a b = compare b a end)

let () = Up.iter print_int (Up.of_list [3; 1; 2]); print_newline ()
let () = Down.iter print_int (Down.of_list [3; 1; 2]); print_newline ()
