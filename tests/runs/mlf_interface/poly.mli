type id = 'a. 'a -> 'a
val ids : id list
val both : id -> int * string
val choose : 'a -> 'a -> 'a
module Hidden : sig type t val it : t val run : t -> id end
