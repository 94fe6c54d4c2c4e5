let point = object method x = 1 method y = 2 method z = 3 end
let w = point#w
