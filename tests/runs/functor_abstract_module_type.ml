module Pick (X : sig module type S module Yes : S module No : S end) = struct
  module First = X.Yes
  module Second = X.No
end

module P = Pick (struct
  module type S = sig type t val value : t val show : t -> string end
  module Yes = struct type t = int let value = 1 let show = string_of_int let extra = () end
  module No = struct type t = bool let show = string_of_bool let value = false end
end)

let () = print_endline (P.First.show P.First.value ^ " " ^ P.Second.show P.Second.value)
