module Stack (X : sig type t val zero : t val show : t -> string end) = struct
  type t = Bottom | Push of X.t * t
  let empty = Bottom
  let push_zero stack = Push (X.zero, stack)
  let rec show = function Bottom -> "." | Push (x, rest) -> X.show x ^ show rest
end

module S = Stack (struct type t = Zero let zero = Zero let show Zero = "0" end)
let () = print_endline (S.show (S.push_zero (S.push_zero S.empty)))
