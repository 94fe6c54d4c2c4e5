type 'a pair = 'a * 'a
type 'a quad = 'a pair pair

let left (q : int quad) : int pair = fst q
