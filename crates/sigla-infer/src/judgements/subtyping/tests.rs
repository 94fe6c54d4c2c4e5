//! Small cases of subtyping.

use hashbrown::HashMap;
use sigla_abbrev::Type;

use super::Subtyping;
use crate::pass::{Sample, with_signature};

const DECLARATIONS: &str = "
    type a = [ `A ]
    type ab = [ `A | `B ]
    type +'a source
    type -'a sink
    type 'a cell
    type 'a phantom = Phantom
    type id = private int
    type point = < x : int >
    type coloured = < x : int; colour : string >
    type shape = < next : shape; x : int >
    type disc = < next : disc; x : int; radius : int >";

/// Whether the first type is a subtype of the second, and whether `(e :> second)` finds that alone.
#[rustfmt::skip]
const CASES: &[(&str, &str, bool, bool)] = &[
    ("int", "int", true, true),
    ("int", "string", false, false),
    ("a", "ab", true, true),
    ("ab", "a", false, false),
    ("[ `C of a ]", "[ `C of ab ]", true, true),
    ("[ `C of a ]", "[ `C ]", false, false),
    ("a * a", "ab * a", true, true),
    ("ab -> a", "a -> ab", true, true),
    ("a -> a", "ab -> a", false, false),
    ("a list", "ab list", true, true),
    ("a array", "ab array", false, false),
    ("a source", "ab source", true, true),
    ("ab sink", "a sink", true, true),
    ("a sink", "ab sink", false, false),
    ("a cell", "ab cell", false, false),
    ("int phantom", "string phantom", true, true),
    ("id", "int", true, false),
    ("int", "id", false, false),
    ("coloured", "point", true, true),
    ("point", "coloured", false, false),
    ("< m : coloured >", "< m : point >", true, true),
    ("< m : 'a. 'a -> a >", "< m : 'b. 'b -> ab >", true, true),
    ("< m : 'a. 'a -> 'a >", "< m : int -> int >", false, false),
    ("disc", "shape", true, false),
    ("shape", "disc", false, false),
];

/// Whether some types for the unknowns make the sides of every equation equal.
fn is_solvable(sample: &Sample, equations: &[(Type, Type)]) -> bool {
    let store = sample.matcher.store;
    let (lefts, rights): (Vec<Type>, Vec<Type>) = equations.iter().copied().unzip();
    let [left, right] = [lefts, rights].map(|side| store.apply(store.tuple(side.len()), &side));
    sample.matcher.judge.can_unify(left, right)
}

#[test]
fn subtypes() {
    for &(from, to, is_subtype, is_found_alone) in CASES {
        let text = format!("{DECLARATIONS} val from : {from} val target : {to}");
        with_signature(&text, |sample| {
            let (source, target) = (sample.scheme("from"), sample.scheme("target"));
            let mut both = Subtyping::new(sample.matcher.judge, HashMap::new());
            both.require(source, target);
            assert_eq!(
                is_solvable(sample, &both.equations),
                is_subtype,
                "({from} :> {to})"
            );

            let mut alone = Subtyping::new(sample.matcher.judge, HashMap::new());
            let opened = alone.opened(target);
            alone.equations.push((source, opened));
            assert_eq!(
                is_solvable(sample, &alone.equations),
                is_found_alone,
                "from {from}, (e :> {to})"
            );
        });
    }
}
