(* sigla check --verify --rectypes *)
type ('p0, 'p1) t2 = ('p1 -> ('p0, 'p1) t2)
external same : 'a -> 'a -> int = "%equal"
let f (x0 : ('v2 -> 'v1)) (x1 : ('v2 -> ('v1 -> (('v0 -> 'v1) -> 'v2)))) (x2 : ('v2 -> (('v0, 'v1) t2, ( bool, 'v0) t2) t2)) = same x0 x1; same x2 x1; (fun y1 -> y1); x0
