type a = b and b = a
type 'a irregular = < next : 'a list irregular >
type 'a never = 'a constraint 'a = int constraint 'a = bool
