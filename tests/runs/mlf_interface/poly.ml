type id = 'a. 'a -> 'a
let id x = x
let ids = [id; id]
let both (f : id) = (f 1, f "one")
let choose x _ = x
module Hidden = struct type t = id let it = id let run (f : t) = f end
