type a = int
type b = a
type c = b
type d = c
type e = d

let wrong (x : e) = x ^ ""
