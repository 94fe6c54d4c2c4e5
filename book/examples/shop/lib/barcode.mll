rule digits = parse ['0'-'9']+ as text { int_of_string text }
