//! Small cases of types that a GADT could, or could not, show to be equal.

use sigla_constraint::Refinement;

use super::PatternRefinement;
use crate::pass::with_signature;

/// They are seen from outside, where any of them may be another name for something.
const DECLARATIONS: &str = "
    type opaque
    type 'a loose
    type !'a exact
    type ab = A | B
    type ab' = A | B
    type ba = B | A
    type frozen = { x : int }
    type thawed = { mutable x : int }
    type name = string";

#[rustfmt::skip]
const CASES: &[(&str, &str, bool)] = &[
    ("int", "int", true),
    ("int", "string", false),
    ("name", "string", true),
    ("name", "int", false),
    ("'a", "int", true),
    ("opaque", "int", true),
    ("opaque", "int -> int", true),
    ("int list", "string list", false),
    ("int list", "opaque list", true),
    ("int loose", "string loose", true),
    ("int exact", "string exact", false),
    ("int * int", "int * int * int", false),
    ("ab", "ab'", true),
    ("ab", "ba", false),
    ("frozen", "thawed", false),
    ("x:int -> int", "int -> int", true),
    ("?x:int -> int", "int option -> int", false),
    ("< m : int >", "< m : string >", false),
    ("< m : int >", "< m : int; n : int >", false),
    ("< m : int; .. >", "< m : int; n : int >", true),
    ("[ `A ]", "[ `B ]", false),
    ("[> `A ]", "[ `A | `B ]", true),
    ("[ `A ]", "[ `A of int ]", false),
    ("< m : 'a. 'a -> 'a >", "< m : 'a. 'a -> opaque >", false),
];

#[test]
fn types_that_may_coincide() {
    for &(left, right, may_coincide) in CASES {
        let text = format!("{DECLARATIONS} val left : {left} val right : {right}");
        with_signature(&text, |sample| {
            let refinement = PatternRefinement::unnamed(sample.matcher.judge);
            let (one, other) = (sample.scheme("left"), sample.scheme("right"));
            assert_eq!(
                refinement.may_coincide(one, other),
                may_coincide,
                "{left} and {right}"
            );
            assert_eq!(
                refinement.may_coincide(other, one),
                may_coincide,
                "{right} and {left}"
            );
        });
    }
}
