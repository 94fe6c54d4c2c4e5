type 'a pair = 'a * 'a
type 'a id = 'a
type ('a, 'unit) tagged = 'a list
type 'a stream = < next : 'a * 'a stream >
type 'a first = 'x constraint 'a = 'x * 'y
