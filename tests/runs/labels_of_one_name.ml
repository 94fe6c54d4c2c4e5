let twice ~x ~x:y z = (x * 100) + (y * 10) + z
let () = print_int (twice 3 ~x:1 ~x:2)
let apply (f : first:int -> second:int -> int) = f ~second:1 ~first:5
let () = Printf.printf " %d\n" (apply (fun ~first ~second -> first - second))
