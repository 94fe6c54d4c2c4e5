let () = Printf.printf "%d|%5d|%-5d|%05d|%+d|%x|100%%\n" 1 2 3 (-4) 5 255
let () = Printf.printf "%s|%6s|%-6s|%c|%b|%.2f|%8.3f\n%!" "a" "b" "c" 'd' true 3.14159 2.5
let () = print_endline (Printf.sprintf "%*d|%.*f" 4 7 1 0.75)
