(* sigla check --verify --abbrev repr *)
type t = < next : t; size : int >

let f (x : t) (y : < next : < next : t; .. >; size : int >) = if x = y then x else y
