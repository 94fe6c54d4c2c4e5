module type TREE = sig
  type 'a t = Leaf | Node of { left : 'a t; mutable item : 'a; right : 'a t }
  type stats = { size : int; depth : int }
  exception Empty
end

module Walk (T : TREE) = struct
  let rec stats = function
    | T.Leaf -> { T.size = 0; depth = 0 }
    | T.Node { left; right; _ } ->
      let l = stats left and r = stats right in
      { T.size = l.size + r.size + 1; depth = 1 + max l.depth r.depth }
  let replace x = function T.Leaf -> raise T.Empty | T.Node node -> let old = node.item in node.item <- x; old
end

module Tree = struct
  type 'a t = Leaf | Node of { left : 'a t; mutable item : 'a; right : 'a t }
  type stats = { size : int; depth : int }
  exception Empty
end

module W = Walk (Tree)
open Tree
let tree = Node { left = Node { left = Leaf; item = "b"; right = Leaf }; item = "a"; right = Leaf }
let () = let { size; depth } = W.stats tree in Printf.printf "%d %d\n" size depth
let () = print_string (W.replace "x" tree); print_string (W.replace "y" tree)
let () = try W.replace () Leaf with Empty -> print_endline " empty"
