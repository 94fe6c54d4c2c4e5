type 'a pair = 'a * 'a

let twin x : 'a pair = (x, x)
let first, second = twin (twin 0)
