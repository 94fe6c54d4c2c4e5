open Geometry
let route = Route.through [ { Point.x = 3; y = 4 } ]
