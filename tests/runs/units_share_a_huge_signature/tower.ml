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
module A0 = struct type t = int let v = 1 let show = string_of_int end
module B0 = struct type t = string let v = "b" let show s = s end
module M1 = struct module L = A0 module R = B0 end
module M2 = struct module L = M1 module R = M1 end
module M3 = struct module L = M2 module R = M2 end
module M4 = struct module L = M3 module R = M3 end
module M5 = struct module L = M4 module R = M4 end
module M6 = struct module L = M5 module R = M5 end
module M7 = struct module L = M6 module R = M6 end
module M8 = struct module L = M7 module R = M7 end
module Top = struct module L = M8 module R = M8 end
module Mirror (X : S9) = struct module L = X.R module R = X.L end
