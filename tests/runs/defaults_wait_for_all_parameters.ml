let add ?(total = print_string "new "; ref 0) a b = total := !total + a + b; !total
let add_one = add 1
let () = print_string "applied "
let () = print_int (add_one 2); print_int (add_one 2); print_newline ()

let pick ?(fallback = print_string "default "; 0) = function Some n -> n | None -> fallback
let waiting = pick ?fallback:None
let () = print_string "applied "; print_int (waiting None); print_int (waiting (Some 4))
