type t = string
let weight = String.length
let name = "word"
