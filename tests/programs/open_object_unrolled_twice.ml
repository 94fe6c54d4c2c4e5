(* Two spellings of one open object: the one that is printed must be the one that was searched for cycles. *)
type ('c0) t0 = 'p1 constraint 'c0 = ('p0 * 'p1)
type t1 = < m0 : t1; m1 : ( int *  bool) >
type ('p0) t2 = (('p0 *  bool)) t0
external same : 'a -> 'a -> int = "%equal"
let f (x0 : ((((( int) t2 *  bool)) t0 * < m1 : < m0 : < m1 : ( int *  bool); .. >; m1 : ( int *  bool) >; .. >)) t0) (x1 : ('v2) t0) (x2 : (((( int) t2) t2 * < m1 : t1; .. >)) t0) = same x0 x1; same x2 x1; (let g1 = fun y1 -> y1 in (g1 x2, g1 1)); x2
