let pair_with x =
  let tag y = (x, y) in
  (tag 1, tag true)

let cache = ref []
let empty = List.rev []
