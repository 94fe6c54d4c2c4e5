module A = struct type t = A let x = A end
module B = struct type t = B let f B = () end

let () = B.f A.x
