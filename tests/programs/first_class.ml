(* sigla check --mlf --verify *)
type church = ('a. ('a -> 'a) -> 'a -> 'a)

let zero : church = fun _ x -> x
let next (n : church) : church = fun f x -> f (n f x)
let inner_quantifier (make : int -> ('a. 'a -> int)) = make 1 make
let constant () = (fun x (_ : _ -> _) -> x) (fun y -> y)
