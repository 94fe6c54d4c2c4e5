(* sigla --mlf *)
module Pair = struct
  let make x y = (x, y)
  let first, second = ((fun (x, _) -> x), fun (_, y) -> y)
end

include struct let compose f g x = f (g x) end

let nested n =
  let module Local = struct let twice f = compose f f let n = n end in
  Local.twice Local.twice succ Local.n

let () = print_int (Pair.first (Pair.make (nested 1) "")); print_string (string_of_bool (false && 1 / 0 = 1))
