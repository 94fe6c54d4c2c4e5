let save (item : Item.t) = Ledger_db.insert item.name item.cents
let scan text = Barcode.digits (Lexing.from_string text)
