type 'a stream = < head : 'a; tail : 'a stream >
type named = < name : string >
type pet = < named; legs : int >

let counter = object (self)
  val mutable n = 0
  method get = n
  method bump = n <- n + 1; self#get
  method reset = {< n = 0 >}
end

let second (s : 'a stream) = s#tail#head
let describe (p : pet) = p#name
