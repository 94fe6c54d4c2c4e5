type age = int
type person = string * age

let birthday ((name, years) : person) : person = (name, "older")
