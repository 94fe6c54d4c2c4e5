let first, swap = ((fun (x, _) -> x), fun (x, y) -> (y, x))
type mapper = { apply : 'a. 'a list -> 'a list }
let both { apply } = (apply [1; 2], apply ["a"; "b"])
type 'a nested = Flat of 'a | Deeper of ('a * 'a) nested
let rec depth : 'a. 'a nested -> int = function Flat _ -> 0 | Deeper inner -> 1 + depth inner
type 'a tagged = { tag : string; item : 'a }

let () =
  let numbers, words = both { apply = List.rev } in
  List.iter print_int numbers;
  List.iter print_string words;
  let changed = { { tag = "kept"; item = 1 } with item = "new" } in
  Printf.printf " %s %d %s %s" (first (swap (1, "x"))) (depth (Deeper (Deeper (Flat ((1, 2), (3, 4)))))) changed.tag changed.item
