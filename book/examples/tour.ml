(* Abbreviations keep the names that you wrote. *)
type age = int
type 'a pair = 'a * 'a

let base = 18
let limit : age = base
let swap ((x, y) : 'a pair) : 'a pair = (y, x)

(* Types are principal. *)
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let rec fold f acc = function
  | Leaf -> acc
  | Node (l, x, r) -> fold f (f (fold f acc l) x) r

(* Labels, formats, objects and functors work as in OCaml. *)
let greet ?(greeting = "Hello") name = Printf.sprintf "%s, %s!" greeting name
let area shape = shape#width * shape#height

let distinct tree =
  let module Names = Set.Make (String) in
  Names.cardinal (fold (fun s x -> Names.add x s) Names.empty tree)
