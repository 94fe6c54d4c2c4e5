module Words = Bag.Make (Word)
let packed = Words.add "three" Words.empty

module Scale (X : sig val factor : int end) = struct
  let weigh bag = X.factor * Words.weight bag
end

include Scale (struct let factor = 10 end)
