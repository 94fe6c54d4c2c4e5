let three ~a ~b ~c = a ^ b ^ c
let say text = print_string text; text
let without_a = three ~c:(say "c")
let () = print_string "|"
let without_b = without_a ~a:"1"
let () = print_endline (without_b ~b:"2"); print_endline (without_a ~b:"y" ~a:"x")
