type t = Outer

module M = struct
  open struct type secret = Secret end
  type box = Box of secret
  type t = Inner
  let outer = Outer
end
