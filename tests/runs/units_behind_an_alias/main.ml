module Show (X : sig module Inner : sig val answer : int end end) = struct
  let () = print_int X.Inner.answer
end

module Shown = Show (Library)
