module Least (O : sig type t val less : t -> t -> bool end) = struct
  let find first rest = List.fold_left (fun best x -> if O.less x best then x else best) first rest
end

let least (type a) (less : a -> a -> bool) first rest =
  let module L = Least (struct type t = a let less = less end) in
  L.find first rest

let scaled factor =
  let module Scale (X : sig val n : int end) = struct let n = factor * X.n end in
  let module S = Scale (Scale (struct let n = 1 end)) in
  S.n

let () = Printf.printf "%d %s %d %d\n" (least ( < ) 3 [1; 2]) (least ( > ) "a" ["c"; "b"]) (scaled 3) (scaled 5)
