let pick = fun () -> (fun x y -> if true then x else y) (fun x -> x)
