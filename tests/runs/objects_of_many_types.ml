let describe thing = thing#name ^ " " ^ string_of_int thing#legs
let cat = object method name = "cat" method legs = 4 method purrs = true end
let bird = object (self) method legs = 2 method name = if self#flies then "bird" else "kiwi" method flies = true end
let noisy = object method name = print_string "(asked) "; "noisy" method legs = 0 end
let () = print_endline (describe cat); print_endline (describe bird); print_endline (describe noisy)
let () = print_endline (describe noisy); print_string (string_of_bool (cat = cat))
