let range ?(step = 1) ~from last = List.init ((last - from) / step) (fun i -> from + (i * step))
let evens = range ~step:2 10 ~from:0
let partial = range ~from:1
let row = Printf.sprintf "%-10s %5.2f %a"

type a = { id : int }
type b = { id : string }

let number (r : a) = r.id
let text r = r.id
