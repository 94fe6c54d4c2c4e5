module type S0 = sig type t val v : t val show : t -> string end
module type S1 = sig module L : S0 module R : S0 end
module type S2 = sig module L : S1 module R : S1 end
module type S3 = sig module L : S2 module R : S2 end
module type S4 = sig module L : S3 module R : S3 end
module type S5 = sig module L : S4 module R : S4 end
module type S6 = sig module L : S5 module R : S5 end
module type S7 = sig module L : S6 module R : S6 end
module type S8 = sig module L : S7 module R : S7 end
module type S9 = sig module L : S8 module R : S8 end
module Top : S9
module Mirror (X : S9) : S9
