let covariant = List.rev []
let fixed_later = ref []
let () = fixed_later := [ 1 ]
let stays_weak = ref None
let through_match = match [] with l -> (1 :: l, "a" :: l)
