let auto (f : ('a. 'a -> 'a)) = f f
