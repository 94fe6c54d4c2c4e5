//! No source makes Sigla report a fault of its own, and whatever it elaborates survives the text
//! format.
#![no_main]

use sigla::systemf::Program;
use sigla::{Abbrev, Kind, Options, Session};

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    // The length picks the options, so that a finding is a plain source file.
    let mut options = Options::default();
    (options.elaborate, options.graph_limit) = (true, 400_000);
    (options.mlf, options.rectypes) = (source.len() % 4 == 1, source.len() % 4 == 2);
    options.abbrev = [
        Abbrev::Written,
        Abbrev::Leaves,
        Abbrev::Repr,
        Abbrev::All,
        Abbrev::Expand,
    ][source.len() % 5];
    let mut session = Session::new(options);
    session.add_file("input.ml", source);
    let outcome = session.run();
    let fault = outcome
        .diagnostics()
        .iter()
        .find(|diagnostic| diagnostic.code.kind() == Kind::Internal);
    assert!(fault.is_none(), "{fault:?}");
    if let Some(text) = outcome.program().map(Program::to_text) {
        assert_eq!(
            Program::parse(&text).and_then(|again| again.check()),
            Ok(()),
            "{text}"
        );
    }
});
