let rec nested depth escape =
  let exception Here in
  try if depth = 0 then escape () else nested (depth - 1) (if depth = 2 then fun () -> raise Here else escape)
  with Here -> Printf.printf "caught at %d\n" depth

let () = nested 3 (fun () -> ())

let first (type a) (test : a -> bool) list =
  let exception Stop of a in
  try List.iter (fun x -> if test x then raise (Stop x)) list; None with Stop x -> Some x

let () = match first (fun s -> String.length s > 1) ["a"; "bc"; "def"] with Some s -> print_string s | None -> ()
