module Failing (X : sig end) = struct
  exception Failed of int
  let fail n = raise (Failed n)
end

module Nothing = struct end
module A = Failing (Nothing)
module B = Failing (Nothing)

let which f = try f 7 with A.Failed n -> Printf.printf "A %d\n" n | B.Failed n -> Printf.printf "B %d\n" n
let () = which A.fail; which B.fail
