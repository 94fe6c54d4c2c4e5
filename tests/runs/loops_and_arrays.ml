let sieve = Array.make 30 true
let () =
  for n = 2 to Array.length sieve - 1 do
    if sieve.(n) then begin
      Printf.printf "%d " n;
      let multiple = ref (2 * n) in
      while !multiple < 30 do sieve.(!multiple) <- false; multiple := !multiple + n done
    end
  done
let () = for n = 3 downto 1 do print_int n done; for _ = 1 to 0 do print_string "never" done
let rec loop n total = if n = 0 then total else loop (n - 1) (total + n)
let () = Printf.printf " %d" (loop 200_000 0)
