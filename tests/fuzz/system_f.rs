//! Any text parses or is refused. What checks is printed as text that checks too.
#![no_main]

use sigla::systemf::Program;

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let Some(program) = str::from_utf8(source)
        .ok()
        .and_then(|text| Program::parse(text).ok())
    else {
        return;
    };
    let text = program.to_text();
    if program.check().is_ok() {
        assert_eq!(
            Program::parse(&text).and_then(|again| again.check()),
            Ok(()),
            "{text}"
        );
    }
});
