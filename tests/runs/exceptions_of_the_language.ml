let name f =
  try ignore (f ()); "none" with
  | Division_by_zero -> "division"
  | Match_failure _ -> "match"
  | Assert_failure _ -> "assert"
  | Failure text | Invalid_argument text -> text

let () =
  List.iter (fun f -> print_endline (name f))
    [ (fun () -> 1 / 0); (fun () -> match [] with [x] -> x); (fun () -> assert (1 > 2); 0);
      (fun () -> failwith "failed"); (fun () -> [| 1 |].(1)); (fun () -> let Some x = None in x); (fun () -> 0) ]
