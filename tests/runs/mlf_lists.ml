(* sigla --mlf *)
type church = 'a. ('a -> 'a) -> 'a -> 'a

let zero : church = fun _ x -> x
let next (n : church) : church = fun f x -> f (n f x)
let times (m : church) (n : church) : church = fun f -> m (n f)
let two = next (next zero)
let numerals : church list = [zero; two; times two (next two)]
let show (n : church) = print_int (n succ 0); print_endline (n (fun s -> s ^ "|") " ")
let () = List.iter show numerals
