let counter step = object (self)
  val mutable count = 0
  method count = count
  method tick = count <- count + step; self
  initializer Printf.printf "made %d\n" step
end

let a = counter 1
let b = counter 10
let () = Printf.printf "%d " a#tick#tick#count; print_int b#tick#count
