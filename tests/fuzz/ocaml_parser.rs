//! Any bytes parse, as a structure and as a signature, and every error lies within them.
#![no_main]

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let arena = sigla_syntax::Arena::new();
    for parsed in [arena.parse_structure(source), arena.parse_signature(source)] {
        assert!(
            parsed
                .errors
                .iter()
                .all(|error| error.span.end() as usize <= source.len())
        );
    }
});
