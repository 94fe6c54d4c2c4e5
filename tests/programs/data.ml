type 'a nested = Flat of 'a | Deep of ('a * 'a) nested
type 'a cell = { mutable value : 'a; name : string }
type mapper = { map : 'a. 'a list -> 'a list }
type +'a promise
type event = ..
type event += Click of { x : int; y : int }

exception Stop of int

external same : 'a -> 'a = "%identity"

let rec depth : 'a. 'a nested -> int = function Flat _ -> 0 | Deep n -> 1 + depth n
let rename cell name = { cell with name }
let both { map } = (map [ 1 ], map [ true ])
let singleton (type a) (x : a) = [ x ]
let abscissa = function Click { x; _ } -> x | _ -> raise (Stop 0)
