let point = object
  val x = 1
  val mutable y = 2
  method moved dx = {< x = x + dx >}
  method lift = y <- y + 10
  method show = Printf.sprintf "(%d, %d)" x y
end

let other = point#moved 5
let () = other#lift; print_endline (point#show ^ other#show ^ (other#moved 1)#show)
