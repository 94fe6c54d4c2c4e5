//! Changes to a source text that make an error go away.

use sigla_syntax::Span;

/// A change after which the definition is well typed, and nothing after it has a new error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What to do, for people.
    pub message: String,
    /// In order of position. They lie in the file of the error's first label, and do not overlap.
    pub edits: Vec<Edit>,
}

/// Some text in place of some bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Edit {
    /// The bytes that go. An insertion has none.
    pub span: Span,
    /// What comes in their place.
    pub text: String,
}

impl Edit {
    pub(crate) fn replace(span: Span, text: impl Into<String>) -> Self {
        Edit {
            span,
            text: text.into(),
        }
    }

    pub(crate) fn insert(offset: u32, text: impl Into<String>) -> Self {
        Edit::replace(Span::new(offset, offset), text)
    }

    pub(crate) fn delete(start: u32, end: u32) -> Self {
        Edit::replace(Span::new(start, end), "")
    }
}

impl Fix {
    /// The text with the edits made.
    pub fn apply(&self, text: &[u8]) -> Vec<u8> {
        apply(text, &self.edits)
    }
}

/// The edits are in order.
pub(crate) fn apply(text: &[u8], edits: &[Edit]) -> Vec<u8> {
    let mut edited = Vec::with_capacity(text.len() + 32);
    let mut done = 0;
    for edit in edits {
        edited.extend_from_slice(
            text.get(done..edit.span.start() as usize)
                .unwrap_or_default(),
        );
        edited.extend_from_slice(edit.text.as_bytes());
        done = done.max(edit.span.end() as usize);
    }
    edited.extend_from_slice(text.get(done..).unwrap_or_default());
    edited
}

/// Where a byte of the edited text came from. New text came from the start of its edit.
pub(crate) fn original_offset(edits: &[Edit], offset: u32) -> u32 {
    let mut growth = 0;
    for edit in edits {
        let start = i64::from(edit.span.start()) + growth;
        if i64::from(offset) < start {
            break;
        }
        if i64::from(offset) < start + edit.text.len() as i64 {
            return edit.span.start();
        }
        growth += edit.text.len() as i64 - i64::from(edit.span.end() - edit.span.start());
    }
    (i64::from(offset) - growth) as u32
}

#[test]
fn offsets_lead_back_through_edits() {
    let edits = [Edit::insert(2, "(("), Edit::delete(4, 6)];
    assert_eq!(apply(b"abcdefgh", &edits), b"ab((cdgh");
    let back = Vec::from_iter((0..8).map(|offset| original_offset(&edits, offset)));
    assert_eq!(back, [0, 1, 2, 2, 2, 3, 6, 7]);
}
