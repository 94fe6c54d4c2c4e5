module type S = sig type t val value : t val show : t -> string end

module Twice (F : S -> S) (X : S) = F (F (X))

module Boxed (X : S) = struct
  type t = Box of X.t
  let unused = 0
  let value = Box X.value
  let show (Box x) = "[" ^ X.show x ^ "]"
end

module Four = Twice (Twice (Boxed)) (struct type t = int let value = 4 let show = string_of_int end)
let () = print_endline (Four.show Four.value)
