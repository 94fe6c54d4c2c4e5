//! Checks System F text.

use sigla_systemf::{ErrorKind, Program};

use crate::{Code, Diagnostic, FileId, Source, Span};

pub(crate) fn check(file: FileId, source: &Source, size_limit: usize) -> Result<(), Diagnostic> {
    let bytes = source
        .within(size_limit)
        .map_err(|error| error.label(file, Span::default(), ""))?;
    let at_word = |code: Code, message: String, offset: usize| {
        let length = bytes[offset..]
            .iter()
            .take_while(|byte| !byte.is_ascii_whitespace())
            .count();
        Diagnostic::new(code, message).label(
            file,
            Span::new(offset as u32, (offset + length) as u32),
            "",
        )
    };
    let text = str::from_utf8(bytes).map_err(|error| {
        at_word(
            Code::TargetSyntax,
            "the text is not UTF-8".into(),
            error.valid_up_to(),
        )
    })?;
    Program::parse(text)
        .and_then(|program| program.check())
        .map_err(|error| {
            let code = match error.kind {
                ErrorKind::Syntax => Code::TargetSyntax,
                ErrorKind::Scope => Code::TargetScope,
                ErrorKind::Limit => Code::GraphSize,
                _ => Code::TargetType,
            };
            at_word(code, error.message, error.offset.unwrap_or(0))
        })
}
