//! The resolver and the store each list the predefined names.

use hashbrown::HashSet;
use sigla_resolve::{Namespace, predefined};

use crate::pass::with_signature;

#[test]
fn the_resolver_has_the_same_predefined_names() {
    with_signature("", |sample| {
        let store = sample.matcher.store;
        for namespace in [Namespace::Type, Namespace::Constructor] {
            let declared: HashSet<&str> = store
                .predefined_names
                .names(namespace)
                .map(|name| store.text(name))
                .collect();
            assert_eq!(declared, predefined(namespace).iter().copied().collect());
        }
    });
}
