module M : sig
  val pair : int -> int * int
  module In : sig val name : string end
  exception Stop
end = struct
  exception Stop = Exit
  let pair x = (x, x)
  module In = struct let name = "old" let name = name ^ " new" end
end

module N = struct
  include struct type t = int let show (n : t) = string_of_int n end
  open struct type secret = Secret let reveal Secret = "secret" end
  type t = Wrapped of secret
  let wrapped = Wrapped Secret
  let unwrap (Wrapped secret) = reveal secret
end

let () = Printf.printf "%d %s %s %s\n" (snd (M.pair 2)) M.In.name (N.show 3) (N.unwrap N.wrapped)
let () = try raise Exit with M.Stop -> print_endline "the same exception"
