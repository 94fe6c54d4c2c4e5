exception Found of int * string
exception Detailed of { code : int; mutable seen : bool }

let attempt f =
  match f () with
  | n when n > 0 -> print_int n
  | _ | (exception Not_found) -> print_string " nothing"
  | exception Found (n, text) when n > 1 -> print_string text
  | exception Detailed record -> record.seen <- true; Printf.printf " %d %b" record.code record.seen

let () = attempt (fun () -> 1); attempt (fun () -> 0); attempt (fun () -> raise Not_found)
let () = attempt (fun () -> raise (Found (2, " two"))); attempt (fun () -> raise (Detailed { code = 3; seen = false }))
let () = try attempt (fun () -> raise (Found (1, ""))) with Found _ -> print_endline " passed on"
