let id x = x
let choose x y = if true then x else y
let pick = fun () -> choose id
let auto (f : ('a. 'a -> 'a)) = f f
let ids : ('a. 'a -> 'a) list = [ id ]
let lengths = List.length (id :: ids)
let both = (pick () succ, pick () (auto id))
