module type SHOW = sig type t val show : t -> string end

module Boxed (X : SHOW) = struct
  type t = Box of X.t
  let show (Box x) = X.show x
end

module B = Boxed (struct type t = int let show = string_of_int end)
let () = print_string (B.show (B.Box 1))
