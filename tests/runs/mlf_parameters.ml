(* sigla --mlf *)
let id x = x
let both (f : 'a. 'a -> 'a) = (f 1, f "one")
let auto (x : 'a. 'a -> 'a) = x x
let () = let n, s = both (auto id) in print_int n; print_string s
