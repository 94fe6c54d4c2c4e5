type 'a stream = Next of 'a * 'a stream Lazy.t

let rec zip f (Next (x, xs)) (Next (y, ys)) = Next (f x y, lazy (zip f (Lazy.force xs) (Lazy.force ys)))
let rec fibonacci = Next (0, lazy rest)
and rest = Next (1, lazy (zip ( + ) fibonacci rest))
let rec show n (Next (x, lazy xs)) = if n > 0 then (Printf.printf "%d " x; show (n - 1) xs)
let () = show 12 fibonacci

let rec selfish = lazy (Lazy.force selfish + 1)
let () = try print_int (Lazy.force selfish) with Lazy.Undefined -> print_string "undefined"
