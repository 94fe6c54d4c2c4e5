let area shape = shape#width * shape#height
let square n = object method width = n method height = n end
let four = area (square 2)
