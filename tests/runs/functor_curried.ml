module type SHOW = sig type t val show : t -> string end

module Pair (A : SHOW) = struct
  let () = print_endline "first argument"
  module With (B : SHOW) = struct
    let () = print_endline "second argument"
    type t = A.t * B.t
    let show (a, b) = "(" ^ A.show a ^ ", " ^ B.show b ^ ")"
  end
end

module Swap (A : SHOW) (B : SHOW) = struct let show (a, b) = B.show b ^ A.show a end
module Number = struct type t = int let show = string_of_int end
module Text = struct type t = string let show s = s end
module Half = Pair (Number)
module Both = Half.With (Text)
module Nested = Half.With (Both)
module Swapped = Swap (Number) (Text)
let () = print_endline (Nested.show (1, (2, "three")) ^ Swapped.show (4, "five"))
