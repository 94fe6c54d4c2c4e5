(* sigla --mlf *)
module type USES = sig type t val use : ('a. 'a -> 'a list) -> t val show : t -> string end

module Run (X : USES) : sig val single : string val double : string end = struct
  let single = X.show (X.use (fun x -> [x]))
  let double = X.show (X.use (fun x -> [x; x]))
end

module R = Run (struct
  type t = int list * string list
  let use (f : 'a. 'a -> 'a list) = (f 1, f "s")
  let show (numbers, words) = String.concat "" (List.map string_of_int numbers @ words)
end)

let () = print_endline (R.single ^ " " ^ R.double)
