let broken = (1 +
let wrong = 1 + "two"
let no_cascade = broken + wrong
let misspelt = List.lenght []
let count l = match l with [] -> 0 | _ :: t -> 1 + count t
let average a b = (a + b) /. 2.0
let total = 1 + List.fold_left ( + ) 0
