module Symbols () : sig type t val fresh : unit -> t val show : t -> string end = struct
  type t = int
  let last = ref 0
  let fresh () = incr last; !last
  let show n = "s" ^ string_of_int n
end

module A = Symbols ()
module B = Symbols ()
let first = A.fresh ()
let second = A.fresh ()
let () = print_endline (String.concat " " [A.show first; A.show second; B.show (B.fresh ())])
