type t = { name : string; cents : int }

let total items = List.fold_left (fun sum item -> sum + item.cents) 0 items
