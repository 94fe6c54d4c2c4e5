(* Unlike OCaml, recursion at closed arguments is regular. Both sides unroll here, and must still meet. *)
type ('p0, 'p1) t0 = < m0 : ('p0,  int) t0; m1 : ('p1 * 'p0) >
type ('p0) t1 = ( int, 'p0) t0
type ('p0, 'p1) t3 = < m0 : ('p0,  int) t3; m1 : ('p0 * 'p1) >
external same : 'a -> 'a -> int = "%equal"
let f (x0 : 'v2) (x1 : < m0 : < m0 : ('v0) t1; m1 : 'v0 >; m1 : ('v2 * ( int *  int)) >) (x2 : ((< m0 :  int; m1 :  int; m2 : 'v2; .. >) list, ('v1, ( int -> 'v2)) t0) t3) = same x0 x1; same x2 x1; (x1 : 'v0)
