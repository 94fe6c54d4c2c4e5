(* The parameters: the arguments still to come, the output, a printer's result, the readers still to come, the readers'
   end, and the final result. *)
type ('a, 'b, 'c, 'd, 'e, 'f) format6
