module Wrap (X : Plugin.S) = Plugin.Start (X)
module Started = Wrap (Plugin.Default)
let () = Started.run ()
