module Log (X : sig type t val first : t end) = struct
  let entries = ref []
  let add x = entries := x :: !entries
  let () = add X.first
end

module Numbers = Log (struct type t = int let first = 1 end)
module Words = Log (struct type t = string let first = "one" end)
let () = Numbers.add 2; Words.add "two"
let () = List.iter print_int !Numbers.entries; List.iter print_string !Words.entries
