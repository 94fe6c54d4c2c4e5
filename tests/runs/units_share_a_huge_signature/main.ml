let () = print_string (Tower.Top.L.R.L.R.L.R.L.R.L.show Left.value)
module Mirrored : Tower.S9 = Tower.Mirror (Tower.Top)
module Leaf = Mirrored.R.R.R.R.R.R.R.R.R
let () = print_endline (Leaf.show Leaf.v)
