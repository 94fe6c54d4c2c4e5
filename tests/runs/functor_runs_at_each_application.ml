module Counter (X : sig val name : string end) = struct
  let () = print_endline ("making " ^ X.name)
  let count = ref 0
  let next () = incr count; !count
end

let () = print_endline "defined"
module Name = struct let name = "one" end
module A = Counter (Name)
module B = Counter (Name)
let () = ignore (A.next ()); ignore (A.next ())
let () = Printf.printf "%d %d\n" (A.next ()) (B.next ())
