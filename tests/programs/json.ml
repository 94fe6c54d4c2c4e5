(* sigla check --error-format json *)
let x = 1 + "\"two\""
