let rec list item channel = function
  | [] -> ()
  | [x] -> item channel x
  | x :: rest -> item channel x; output_string channel ", "; list item channel rest

let number _ n = print_int n
let () = Printf.printf "[%a] then %t.\n" (list number) [1; 2; 3] (fun _ -> print_string "an action")
let () = print_endline (Printf.sprintf "<%a>" (fun () (a, b) -> a ^ b) ("x", "y"))
