//! Well-typed OCaml programs of a given shape, whose text grows linearly with their size.

/// The name of a shape, and its program at a size.
pub type Shape = (&'static str, fn(usize) -> String);

/// Every shape.
pub const SHAPES: &[Shape] = &[
    ("application", application),
    ("lambda_terms", lambda_terms),
    ("let_chain", let_chain),
    ("long_list", long_list),
    ("wide_variant", wide_variant),
    ("large_context", large_context),
    ("doubling", doubling),
    ("identity_spine", identity_spine),
    ("abbreviation_towers", abbreviation_towers),
    ("large_abbreviation", large_abbreviation),
    ("alias_chain", alias_chain),
    ("object_ring", object_ring),
    ("signature_tower", signature_tower),
    ("functor_chain", functor_chain),
    ("wide_tags", wide_tags),
    ("wide_gadt", wide_gadt),
];

fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    (0..count).map(line).map(|line| line + "\n").collect()
}

/// Everyday code, 25 lines a unit: a small interpreter with records, variants and abbreviations.
pub fn application(size: usize) -> String {
    let mut random = fastrand::Rng::with_seed(7);
    let units = lines(size, |n| {
        let earlier = random.usize(..=n);
        format!(
            "type key{n} = string * int
type 'v scope{n} = (key{n} * 'v) list
type 'v tree{n} =
  | Name{n} of key{n}
  | Value{n} of 'v
  | Apply{n} of 'v tree{n} * 'v tree{n} list
  | Define{n} of key{n} * 'v tree{n} * 'v tree{n}
type 'v machine{n} = {{ scope{n} : 'v scope{n}; mutable fuel{n} : int }}
let rec search{n} (wanted : key{n}) (scope : 'v scope{n}) =
  match scope with
  | [] -> None
  | (key, value) :: more -> if key = wanted then Some value else search{n} wanted more
let rec reduce{n} combine machine = function
  | Value{n} value -> machine.fuel{n} <- machine.fuel{n} - 1; value
  | Name{n} key ->
    (match search{n} key machine.scope{n} with Some value -> value | None -> failwith (fst key))
  | Apply{n} (head, operands) ->
    let inner tree = reduce{n} combine machine tree in
    gather combine (inner head) (each inner operands)
  | Define{n} (key, tree, rest) ->
    let value = reduce{n} combine machine tree in
    reduce{n} combine {{ machine with scope{n} = (key, value) :: machine.scope{n} }} rest
let start{n} input =
  let count = reduce{earlier} ( * ) {{ scope{earlier} = []; fuel{earlier} = 9 }} (Value{earlier} input) in
  (count, reduce{n} ( ^ ) {{ scope{n} = [ ((\"k\", count), \"v\") ]; fuel{n} = 9 }} (Name{n} (\"k\", 2)))"
        )
    });
    "let rec each step = function [] -> [] | one :: more -> let done_ = step one in done_ :: each step more
let rec gather step sum = function [] -> sum | one :: more -> gather step (step sum one) more\n"
        .to_string()
        + &units
}

/// Only variables, functions, applications, pairs and `let`.
pub fn lambda_terms(size: usize) -> String {
    let mut random = fastrand::Rng::with_seed(11);
    let terms = lines(size, |n| {
        let one = random.usize(..=n);
        let other = random.usize(..=n);
        format!(
            "let t{} = fun v -> let again = fun h -> fun w -> h (h w) in \
             let split = fun w -> (t{one} w, again t{other} same) in after left split (again same v)",
            n + 1
        )
    });
    "let same = fun v -> v\nlet after = fun g -> fun h -> fun v -> g (h v)\n\
     let left = fun pair -> let (l, r) = pair in l\nlet t0 = fun v -> v\n"
        .to_string()
        + &terms
}

/// Nested local definitions, each polymorphic.
pub fn let_chain(size: usize) -> String {
    format!(
        "let chain () =\n let g0 v = v in\n{} g{size} 0\n",
        lines(size, |n| format!(" let g{} v = g{n} (g{n} v) in", n + 1))
    )
}

/// One list of pairs.
pub fn long_list(size: usize) -> String {
    format!(
        "let rows = [\n{}]\n",
        lines(size, |n| format!(" ({n}, \"cell\");"))
    )
}

/// One variant, and a match over all its constructors.
pub fn wide_variant(size: usize) -> String {
    format!(
        "type op =\n{}let number = function\n{}",
        lines(size, |n| format!(" | Op{n}")),
        lines(size, |n| format!(" | Op{n} -> {n}"))
    )
}

/// Generalisations under a parameter with a large type.
pub fn large_context(size: usize) -> String {
    let uses = lines(size, |n| {
        format!(" let g{n} v = (wide, v) in ignore (g{n} {n});")
    });
    format!(
        "let context wide =\n let _ = wide = ({}) in\n{uses} ()\n",
        vec!["1"; size.max(2)].join(", ")
    )
}

/// A type with as many nodes as the size, and exponentially many leaves.
pub fn doubling(size: usize) -> String {
    format!(
        "let doubled =\n let d0 = 0 in\n{} ignore d{size}\n",
        lines(size, |n| format!(" let d{} = (d{n}, d{n}) in", n + 1))
    )
}

/// The identity applied to itself, whose type arguments double at each step.
pub fn identity_spine(size: usize) -> String {
    format!(
        "let same v = v\nlet spine : int = {}1\n",
        "same ".repeat(size)
    )
}

/// Two unrelated towers of doubling abbreviations, unified once.
pub fn abbreviation_towers(size: usize) -> String {
    let floors = lines(size, |n| {
        format!(
            "type 'v p{0} = 'v p{n} * 'v p{n}\ntype 'v q{0} = 'v q{n} * 'v q{n}",
            n + 1
        )
    });
    format!(
        "type 'v p0 = 'v list\ntype 'v q0 = 'v list\n{floors}let cross (v : int p{size}) : int q{size} = v\n"
    )
}

/// A wide abbreviation that is used often and never needs expanding.
pub fn large_abbreviation(size: usize) -> String {
    let uses = lines(size, |n| {
        format!("let g{} (v : 'v wide) = g{n} (g0 v)", n + 1)
    });
    format!(
        "type 'v wide = {}\nlet g0 (v : 'v wide) : 'v wide = v\n{uses}",
        vec!["'v list"; size.max(1)].join(" * ")
    )
}

/// A chain of aliases, each unified with the one below it.
pub fn alias_chain(size: usize) -> String {
    let links = lines(size, |n| {
        format!(
            "type 'v link{0} = 'v link{n}\nlet lower{n} (v : 'v link{0}) : 'v link{n} = v",
            n + 1
        )
    });
    format!("type 'v link0 = 'v list\n{links}")
}

/// Mutually recursive object abbreviations in a ring, each entered once.
pub fn object_ring(size: usize) -> String {
    let keyword = |n| if n == 0 { "type" } else { "and" };
    lines(size, |n| {
        format!(
            "{} 'v ring{n} = < item : 'v; onward : 'v ring{} >",
            keyword(n),
            (n + 1) % size
        )
    }) + &lines(size, |n| format!("let move{n} (v : 'v ring{n}) = v#onward"))
}

/// Named signatures, each with two submodules of the one before.
pub fn signature_tower(size: usize) -> String {
    let floors = lines(size, |n| {
        format!(
            "module type Floor{} = sig module East : Floor{n} module West : Floor{n} end",
            n + 1
        )
    });
    format!("module type Floor0 = sig type room val first : room end\n{floors}")
}

/// One functor, applied again and again to its own last result.
pub fn functor_chain(size: usize) -> String {
    let start = "module type Shown = sig type item val sample : item val show : item -> string end
module Listed (Inner : Shown) : Shown = struct
  type item = Inner.item list
  let sample = [ Inner.sample ]
  let show items = String.concat \";\" (List.map Inner.show items)
end
module Stage0 = struct type item = int let sample = 0 let show = string_of_int end";
    let stages = lines(size, |n| {
        format!(
            "module Stage{0} = Listed (Stage{n})\nlet text{0} = Stage{0}.(show sample)",
            n + 1
        )
    });
    format!("{start}\n{stages}")
}

/// Small files that each use the one before and another, as their names and texts. Every third has
/// an interface.
pub fn project(size: usize) -> Vec<(String, String)> {
    let mut random = fastrand::Rng::with_seed(7);
    let mut files = vec![(
        "m0.ml".into(),
        "type t = { size : int }\nlet make size = { size }\nlet size t = t.size\n".into(),
    )];
    for n in 1..size {
        let before = n - 1;
        let other = random.usize(..n);
        let definition = format!("type t = {{ inner : M{before}.t; more : int list }}\n");
        let make = format!(
            "let make n = {{ inner = M{before}.make n; more = [ M{other}.(size (make n)) ] }}\n"
        );
        let size = format!("let size t = M{before}.size t.inner + List.length t.more\n");
        files.push((format!("m{n}.ml"), definition + &make + &size));
        if n % 3 == 0 {
            files.push((
                format!("m{n}.mli"),
                "type t\nval make : int -> t\nval size : t -> int\n".into(),
            ));
        }
    }
    files
}

/// A dune project, as its files' paths and texts. Each library has a folder and two modules, and
/// names the library before it and another. It also uses one that only those require.
pub fn dune_project(size: usize) -> Vec<(String, String)> {
    let mut random = fastrand::Rng::with_seed(13);
    let mut files = vec![("dune-project".into(), "(lang dune 2.9)\n".into())];
    for n in 0..size {
        let mut libraries = String::new();
        let mut size = "List.length t.items".to_string();
        if n > 0 {
            let [named, reached] = [random.usize(..n), random.usize(..n)];
            libraries = format!("lib{}", n - 1);
            if named != n - 1 {
                libraries += &format!(" lib{named}");
            }
            for other in [n - 1, named, reached] {
                size += &format!(" + Lib{other}.Size.empty");
            }
        }
        let stanza = format!("(library (name lib{n}) (libraries {libraries}))\n");
        let measure =
            format!("open Shape\nlet size t = {size}\nlet empty = size {{ items = [] }}\n");
        files.push((format!("lib{n}/dune"), stanza));
        files.push((
            format!("lib{n}/shape.ml"),
            "type t = { items : int list }\n".into(),
        ));
        files.push((format!("lib{n}/size.ml"), measure));
    }
    files
}

/// Units of 500 lines of [everyday code](application), as their files' names and texts. Each but
/// the first uses two earlier ones, and two in three have an interface.
pub fn application_project(size: usize) -> Vec<(String, String)> {
    let mut random = fastrand::Rng::with_seed(11);
    let code = application(20);
    let mut files = Vec::new();
    for n in 0..size {
        let mut text =
            format!("{code}\ntype total = {{ sum : int }}\nlet total seed =\n  {{ sum = seed");
        if n > 0 {
            for other in [random.usize(..n), random.usize(..n)] {
                text += &format!(" + (Unit{other}.total seed).Unit{other}.sum");
            }
        }
        files.push((format!("unit{n}.ml"), text + " }\n"));
        if n % 3 > 0 {
            let interface = "type total = { sum : int }\nval total : int -> total\n";
            files.push((format!("unit{n}.mli"), interface.into()));
        }
    }
    files
}

/// One match on many tags, and a call of it with each, at a named type.
pub fn wide_tags(size: usize) -> String {
    let cases = lines(size, |n| format!("  | `Key{n} -> {n}"));
    let tags = lines(size, |n| format!("  | `Key{n}"));
    let calls = lines(size, |n| format!("let position{n} = of_key `Key{n}"));
    format!(
        "let position = function\n{cases}type key = [\n{tags}]\nlet of_key : key -> int = position\n{calls}"
    )
}

/// A GADT with many constructors, and a match in which each case has an equation.
pub fn wide_gadt(size: usize) -> String {
    let constructors = lines(size, |n| {
        format!("  | Count{n} : int setting\n  | Label{n} : string setting")
    });
    let cases = lines(size, |n| {
        format!("  | Count{n} -> {n}\n  | Label{n} -> \"\"")
    });
    format!(
        "type _ setting =\n  | Many : 'a setting -> 'a list setting\n{constructors}let rec default : type a. a setting -> a = function\n  | Many each -> [ default each ]\n{cases}"
    )
}
