class point = object end
type _ term = Int : int term
let tag = `Tag
