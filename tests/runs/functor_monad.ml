module type MONAD = sig
  type 'a t
  val return : 'a -> 'a t
  val bind : 'a t -> ('a -> 'b t) -> 'b t
end

module Traverse (M : MONAD) = struct
  let ( let* ) = M.bind
  let rec map f = function
    | [] -> M.return []
    | x :: rest -> let* y = f x in let* ys = map f rest in M.return (y :: ys)
end

module Maybe = Traverse (struct
  type 'a t = 'a option
  let return x = Some x
  let bind m f = match m with Some x -> f x | None -> None
end)

module Plain = Traverse (struct type 'a t = 'a let return x = x let bind x f = f x end)

let half n = if n mod 2 = 0 then Some (n / 2) else None
let show = function None -> print_string "none" | Some list -> List.iter print_int list
let () = show (Maybe.map half [2; 4; 6]); show (Maybe.map half [2; 3]); List.iter print_int (Plain.map succ [1; 2])
