let through points = Point.origin :: points
