(* Unlike OCaml, recursion at closed arguments is regular. *)
type 'a t = < this : 'a; number : int t >

let number (x : bool t) = x#number#number#this
let scoped = let type point = int * int in fun (p : point) -> fst p
