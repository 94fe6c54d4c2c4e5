let say text truth = print_string text; truth
let () = print_endline (string_of_bool (say "a" false && say "b" true))
let () = print_endline (string_of_bool (say "c" true || say "d" true))
let () = print_endline (string_of_bool (say "e" true && say "f" false || say "g" true))
let safe n = n <> 0 && 10 / n > 1
let both = ( && )
let () = Printf.printf "%b %b\n" (safe 0) (both (say "h" false) (say "h" true))
