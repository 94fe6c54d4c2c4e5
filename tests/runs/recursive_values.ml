let rec odds = 1 :: evens and evens = 2 :: odds
let rec take n = function x :: rest when n > 0 -> print_int x; take (n - 1) rest | _ -> ()
let () = take 5 odds

type ring = { name : string; next : ring }
let rec a = { name = "a"; next = b } and b = { name = "b"; next = a }
let () = print_string a.next.next.next.name

let rec countdown = ref (fun n -> if n > 0 then (print_int n; !countdown (n - 1)))
let () = !countdown 3
