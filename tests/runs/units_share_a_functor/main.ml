module Mine = Bag.Make (Word)
module Heavy = Packer.Scale (struct let factor = 100 end)
let bag = Mine.add "to" Packer.packed
let () = Printf.printf "%d %d %d\n" (Mine.weight bag) (Packer.weigh bag) (Heavy.weigh bag)
