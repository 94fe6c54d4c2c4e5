module type S = sig type t val state : t val show : t -> string end
module Default = struct type t = int let extra = () let show = string_of_int let state = 42 end
module Start (X : S) = struct let run () = print_endline (X.show X.state) end
