let once = lazy (print_string "forced "; 21)
let never = lazy (print_string "never"; 0)
let () = print_string "start "; print_int (Lazy.force once + Lazy.force once)
let choose = function (true, lazy n) -> n | (false, _) -> -1
let () = Printf.printf " %d %d" (choose (false, never)) (choose (true, once))
let failing = lazy (print_string " tried"; failwith " failed")
let attempt () = try Lazy.force failing with Failure text -> print_string text
let () = attempt (); attempt ()
