(* sigla check --mlf *)
let both f = (f 1, f true)
let auto (f : ('a. 'a -> 'a)) = f f
let wrong = auto succ
let once x = x + "one"
