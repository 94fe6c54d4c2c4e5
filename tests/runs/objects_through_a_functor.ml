module Loud (X : sig type t = < say : string; again : 'self > as 'self val start : t end) = struct
  let rec nth n (speaker : X.t) = if n = 0 then speaker#say else nth (n - 1) speaker#again
  let third = nth 3 X.start
end

module L = Loud (struct
  type t = < say : string; again : 'self > as 'self
  let start = object val text = "a" method say = text method again = {< text = text ^ "h" >} end
end)

let () = print_endline L.third
