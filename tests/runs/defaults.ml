let range ?(from = 0) ?(step = from + 1) ?last () =
  Printf.printf "%d %d %s\n" from step (match last with Some n -> string_of_int n | None -> "-")

let () = range (); range ~step:5 (); range ~last:9 ~from:2 (); range ?from:None ?last:(Some 1) ()
let forward ?from () = range ?from ()
let () = forward (); forward ~from:7 ()
