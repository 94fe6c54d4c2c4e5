let rec map f = function [] -> [] | x :: rest -> f x :: map f rest
let compose f g x = f (g x)
let first, second = ((fun x -> x), [])
let classify = function 'a' .. 'z' | 'A' .. 'Z' -> 0 | c when c = ' ' -> 1 | _ -> 2
let attempt f = match f () with v -> Ok v | exception Failure why -> Error why
let force (lazy v) = v
let ends = function [| a; _; b |] as whole -> Some (a, b, whole) | _ -> None
let literals = (1, 2l, 3L, 4n, 5e0, 'c', "s", {x|raw|x}) (* a (* nested *) comment *)

let sum n =
  let total = ref 0 in
  for i = 1 to n do total := !total + i done;
  while !total > 100 do decr total done;
  assert (!total >= 0);
  !total [@inline]
;;
print_int (sum 3)
