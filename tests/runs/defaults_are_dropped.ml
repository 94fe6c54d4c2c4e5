let greet ?(mark = "!") name = name ^ mark
let () = List.iter print_endline (List.map greet ["a"; "b"])
let () = List.iter print_endline (List.map (greet ~mark:"?") ["c"])
let () = "d" |> greet |> print_endline
