let divide ~top ~bottom = top / bottom
let between ~low x ~high = Printf.sprintf "%d<%d<%d" low x high
let () = Printf.printf "%d %d\n" (divide ~bottom:2 ~top:10) (divide ~top:10 ~bottom:2)
let () = print_endline (between ~high:3 ~low:1 2); print_endline (between 5 ~high:6 ~low:4)
let () = print_int (divide 9 3)
