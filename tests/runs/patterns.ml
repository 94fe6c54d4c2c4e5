type shape = Dot | Square of int | Box of { width : int; height : int }

let describe = function
  | (Dot | Square 0), _ -> "empty"
  | (Square n | Box { width = n; height = 1 }), ('a' .. 'm' as letter) -> Printf.sprintf "%d%c" n letter
  | Box { width; height }, _ when width = height -> "even"
  | _, letter -> Printf.sprintf "other %c" letter

let () =
  List.iter (fun each -> print_endline (describe each))
    [ Square 0, 'a'; Square 2, 'b'; Box { width = 3; height = 1 }, 'c'; Box { width = 2; height = 2 }, 'z'; Square 1, 'z' ]

let () = match [| "x"; "y" |], [1.5] with [| _; y |], [1.5] -> print_endline y | _ -> ()
let () = Printf.printf "%d %d" (compare Dot (Square 1)) (compare (Square 2) (Square 1))
