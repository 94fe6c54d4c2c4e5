(* sigla --mlf *)
let show (f : Poly.id) = let n, s = Poly.both f in print_int (Poly.choose n 0); print_string s
let () = List.iter show (Poly.Hidden.run Poly.Hidden.it :: Poly.ids)
