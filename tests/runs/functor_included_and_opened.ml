module Greet (X : sig val name : string end) = struct
  let hello () = "hello " ^ X.name
  module Loud = struct let hello () = hello () ^ "!" end
  module Same = Loud
end

include Greet (struct let name = "include" end)
let () = print_endline (hello ()); print_endline (Same.hello ())
open Greet (struct let name = "open" end)
let () = print_endline (Loud.hello ())
let () = let open Greet (struct let name = "local" end) in print_endline (hello ())
