module type S
module Default : S
module Start (X : S) : sig val run : unit -> unit end
