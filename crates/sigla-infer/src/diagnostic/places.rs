//! Places in a text.

use sigla_constraint::Loc;
use sigla_syntax::Span;

/// A span, as the solver keeps it.
#[inline]
pub(crate) fn loc(span: Span) -> Loc {
    Loc(u64::from(span.start()) << 32 | u64::from(span.end()))
}

pub(crate) fn span_of(loc: Loc) -> Span {
    Span::new((loc.0 >> 32) as u32, loc.0 as u32)
}

pub(crate) fn contains(outer: Span, inner: Span) -> bool {
    outer.start() <= inner.start() && inner.end() <= outer.end()
}

pub(crate) fn length(span: Span) -> u32 {
    span.end() - span.start()
}
