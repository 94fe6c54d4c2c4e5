let basket = [ { Stock.Item.name = "tea"; cents = 350 } ]
let () = print_endline (Stock.Item.total basket)
