//! Small cases of signatures that must do without the module `H`.

use super::Hidden;
use crate::pass::{Sample, with_signature};
use crate::store::{Entity, ModulePath};

const HIDDEN: &str = "
    module H : sig
      type secret
      type number = int
      type 'a ignoring = unit
      type id = private int
      module type S = sig val x : int end
      module type Abstract
    end";

/// A signature, and what is left of it or else the component that cannot do without `H`.
#[rustfmt::skip]
const CASES: &[(&str, Result<&str, &str>)] = &[
    ("val x : int", Ok("val x : int")),
    ("val x : H.number list", Ok("val x : int list")),
    ("val x : H.secret H.ignoring", Ok("val x : unit")),
    ("val key : H.secret", Err("key")),
    ("type t = H.secret", Ok("type t")),
    ("type t = H.secret val key : t", Ok("type t val key : t")),
    ("type t = H.id", Ok("type t = private int")),
    ("type box = Box of H.secret", Ok("type box")),
    ("type 'a box = Box of 'a * H.secret", Ok("type +!'a box")),
    ("type box = Box of H.number", Ok("type box = Box of int")),
    ("exception E of H.secret", Err("E")),
    ("module N : H.S", Ok("module N : sig val x : int end")),
    ("module N : H.Abstract", Err("N")),
    ("module type T = sig val key : H.secret end", Ok("module type T")),
    ("module F : functor (X : sig type t = H.secret end) -> sig end", Err("t")),
];

fn without_hidden(sample: &Sample) -> Result<String, String> {
    let store = sample.matcher.store;
    let mut hidden = Hidden::default();
    hidden.add(Entity::Module(sample.module("H")));
    let source = sample.module("M");
    let target = store.new_module(ModulePath::Anonymous, store.modules[source].scope);
    if let Some(loss) = sample
        .matcher
        .copier
        .avoid(hidden, source, target, false)
        .loss
    {
        return Err(store.text(loss.component.name).into());
    }
    let text = sample
        .printer
        .signature(store.structure(target).unwrap())
        .text;
    Ok(Vec::from_iter(text.split_whitespace()).join(" "))
}

#[test]
fn signatures_without_a_module() {
    for &(signature, expected) in CASES {
        let found = with_signature(
            &format!("{HIDDEN} module M : sig {signature} end"),
            without_hidden,
        );
        assert_eq!(
            found.as_deref().map_err(String::as_str),
            expected,
            "{signature}"
        );
    }
}
