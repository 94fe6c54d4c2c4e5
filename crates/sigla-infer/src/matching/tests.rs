//! Small cases of a module against a signature.

use sigla_syntax::Span;

use super::Purpose;
use crate::pass::with_signature;

/// What a module has, what is asked of it, and a part of the error. That is empty if they match.
#[rustfmt::skip]
const CASES: &[(&str, &str, &str)] = &[
    ("val x : int val y : int", "val y : int", ""),
    ("val x : int", "val y : int", "the value `y` is missing"),
    ("val f : 'a -> 'a", "val f : int -> int", ""),
    ("val f : int -> int", "val f : 'a -> 'a", "`'a -> 'a` is required"),
    ("type t = int val x : int", "type t val x : t", ""),
    ("type t", "type t = int", "is not `int`"),
    ("type 'a t", "type t", "the number of parameters differs"),
    ("type 'a t = 'a list", "type +'a t", ""),
    ("type 'a t = 'a array", "type +'a t", "another variance"),
    ("type 'a t", "type !'a t", "not known to be injective"),
    ("type t = A | B", "type t = B | A", "one has `A` where the other has `B`"),
    ("type t = A", "type t = private A", ""),
    ("type t = private A", "type t = A", "a private type would be revealed"),
    ("type t = { x : int }", "type t = { mutable x : int }", "the field `x` differs"),
    ("type t = [ `A | `B ]", "type t = private [> `A ]", ""),
    ("type t = [ `B ]", "type t = private [> `A ]", "not within the bounds"),
    ("type t = string", "type t [@@immediate]", "not immediate"),
    ("exception E of int", "exception E of string", "the arguments of `E` differ"),
    ("val f : int -> int", "external f : int -> int = \"f\"", "not the same primitive"),
    ("module N : sig val x : int end", "module N : sig val x : string end", "in the value `N.x`"),
    ("module F : functor (X : sig end) -> sig end", "module F : functor (X : sig type t end) -> sig end", ""),
    ("module F : functor (X : sig type t end) -> sig end", "module F : functor (X : sig end) -> sig end", "the type `t` is missing"),
    ("module type S = sig type t end", "module type S", ""),
    ("module type S = sig type t end", "module type S = sig end", "the type `t` is missing"),
    ("class c : object method m : int end", "class c : object end", "cannot be hidden"),
    ("val x : int", "val x : string val y : int", "in 2 ways"),
];

#[test]
fn modules_against_signatures() {
    for &(has, asks, problem) in CASES {
        let text = format!("module Has : sig {has} end  module Asks : sig {asks} end");
        with_signature(&text, |sample| {
            let matching = sample.matcher.comparing(Span::default());
            let outcome = matching.check(
                sample.module("Has"),
                sample.module("Asks"),
                Purpose::Compare,
            );
            let errors = sample.errors();
            assert_eq!(outcome.is_ok(), problem.is_empty(), "{text}: {errors}");
            assert!(errors.contains(problem), "{text}: {errors}");
        });
    }
}
