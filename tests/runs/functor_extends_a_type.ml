module type EVENTS = sig type t = .. val handlers : (t -> bool) list ref end

module Register (E : EVENTS) (X : sig val name : string end) = struct
  type E.t += Event of int
  let handle = function Event n -> Printf.printf "%s got %d\n" X.name n; true | _ -> false
  let () = E.handlers := handle :: !E.handlers
end

module Events = struct type t = .. let handlers : (t -> bool) list ref = ref [] end
module Key = Register (Events) (struct let name = "key" end)
module Mouse = Register (Events) (struct let name = "mouse" end)
let send event = List.iter (fun handle -> ignore (handle event)) !Events.handlers
let () = send (Key.Event 1); send (Mouse.Event 2)
