let line : (string -> int -> unit, out_channel, unit) format = "%s = %d\n"
let log format = print_string "log: "; Printf.printf format
let show_x = Printf.printf line "x"
let () = print_endline "nothing yet"; show_x 1; show_x 2; log line "y" 3; log "done\n"
