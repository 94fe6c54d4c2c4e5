type age = int
type ages = age list

let base = 18
let limit : age = base
let older (all : ages) = List.filter (fun a -> a > limit) all
