module Subtract (X : sig val a : int val b : int module In : sig val c : int val d : int end end) = struct
  let result = (X.a - X.b) * 100 + (X.In.c - X.In.d)
end

module R = Subtract (struct
  module In = struct let d = 1 let extra = 0 let c = 9 end
  let a = 0
  let b = 2
  let a = 7
end)

let () = print_int R.result
