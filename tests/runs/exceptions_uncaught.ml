let () = print_endline "before"
let () = raise Exit
let () = print_endline "after"
