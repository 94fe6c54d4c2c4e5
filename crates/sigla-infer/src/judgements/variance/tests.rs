//! Small cases of variance and injectivity.

use sigla_abbrev::Variance::{self, Bivariant, Contravariant, Covariant, Invariant};

use crate::pass::{with_any_signature, with_signature};

const DECLARATIONS: &str = "type 'a opaque  type +'a source  type !'a exact";

/// A definition of `t`, the variance of its parameter, and whether that is injective.
#[rustfmt::skip]
const FOUND: &[(&str, Variance, bool)] = &[
    ("'a t = 'a list", Covariant, true),
    ("'a t = 'a -> int", Contravariant, true),
    ("'a t = ('a -> int) -> int", Covariant, true),
    ("'a t = 'a -> 'a", Invariant, true),
    ("'a t = 'a array", Invariant, true),
    ("'a t = int", Bivariant, false),
    ("'a t = A", Bivariant, true),
    ("'a t = { mutable x : 'a }", Invariant, true),
    ("'a t = Nil | Cons of 'a * 'a t", Covariant, true),
    ("'a t = Flip of ('a t -> 'a)", Invariant, true),
    ("'a t = < get : 'a >", Covariant, true),
    ("'a t = [ `Put of 'a -> unit ]", Contravariant, true),
    ("'a t", Invariant, false),
    ("'a t = 'a opaque", Invariant, false),
    ("'a t = 'a source", Covariant, false),
    ("'a t = 'a exact", Invariant, true),
    ("_ t = Int : int t", Invariant, true),
];

/// A definition, and a part of the error for what it claims. That is empty if the claims are true.
#[rustfmt::skip]
const CLAIMED: &[(&str, &str)] = &[
    ("+'a t = 'a list", ""),
    ("+'a t = 'a -> int", "declared covariant, but is contravariant"),
    ("-'a t = 'a source", "declared contravariant, but is covariant"),
    ("+'a t = private 'a list", ""),
    ("+'a t = private 'a array", "declared covariant, but is invariant"),
    ("!'a t = 'a exact", ""),
    ("!'a t = 'a opaque", "declared injective"),
    ("+'a t = 'b constraint 'a = 'b list", ""),
    ("+'a t = 'b array constraint 'a = 'b list", "with a variance"),
    ("'a t = 'b constraint 'a = 'b opaque", "do not determine"),
    ("_ t = C : 'a -> 'a exact t", ""),
    ("_ t = C : 'a -> 'a opaque t", "does not determine"),
];

#[test]
fn variances_that_are_found() {
    for &(definition, variance, is_injective) in FOUND {
        with_signature(&format!("{DECLARATIONS} type {definition}"), |sample| {
            let (judge, ctor) = (sample.matcher.judge, sample.ctor("t"));
            assert_eq!(judge.written_variance(ctor, 0), variance, "{definition}");
            assert_eq!(judge.determines(ctor, 0), is_injective, "{definition}");
        });
    }
}

#[test]
fn variances_that_are_claimed() {
    for &(definition, problem) in CLAIMED {
        let errors = with_any_signature(&format!("{DECLARATIONS} type {definition}"), |sample| {
            sample.errors()
        });
        assert_eq!(
            errors.is_empty(),
            problem.is_empty(),
            "{definition}: {errors}"
        );
        assert!(errors.contains(problem), "{definition}: {errors}");
    }
}
