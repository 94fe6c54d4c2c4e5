//! Line directives, such as `# 12 "lexer.mll"`.

use std::path::{Path, PathBuf};

use crate::{Source, Span};

/// Where each line of an output comes from.
pub(crate) struct Directives {
    lines: Vec<Line>,
    /// The other files that are named.
    files: Vec<PathBuf>,
}

struct Line {
    start: u32,
    number: usize,
    file: Option<usize>,
}

/// The two ends of a place, each as a line from 1 and a column from 0.
#[derive(Clone, Copy)]
pub(crate) struct Lines([(usize, usize); 2]);

impl Lines {
    pub fn new(line: usize, first: usize, last: usize) -> Self {
        Lines([(line, first), (line, last)])
    }

    /// A macro may have made a line longer than the user's, and then the place is the whole line.
    pub fn within(self, source: &Source) -> Span {
        let length = source.text().len();
        let [(first, start), (last, end)] = self.0;
        let [first, last] =
            [first, last].map(|line| source.line_range(line).unwrap_or(length..length));
        let start = if start < first.len() {
            first.start + start
        } else {
            first.start
        };
        Span::new(start as u32, last.end.min(last.start + end) as u32)
    }
}

/// The number and the name in a directive.
fn directive(line: &[u8]) -> Option<(usize, Option<&str>)> {
    let rest = str::from_utf8(line.strip_prefix(b"#")?).ok()?.trim_start();
    let (number, rest) = rest.split_at(
        rest.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(rest.len()),
    );
    Some((number.parse().ok()?, rest.split('"').nth(1)))
}

impl Directives {
    /// There are none if the text has none. `other_file` gives the path that a name stands for, unless
    /// that is the file which was preprocessed.
    pub fn of(text: &[u8], other_file: impl Fn(&str) -> Option<PathBuf>) -> Option<Self> {
        let mut found = Directives {
            lines: Vec::new(),
            files: Vec::new(),
        };
        let mut by_name = hashbrown::HashMap::new();
        let (mut start, mut number, mut file) = (0, 1, None);
        let mut has_any = false;
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            found.lines.push(Line {
                start,
                number,
                file,
            });
            start += line.len() as u32;
            number = number.saturating_add(1);
            let Some((next, name)) = directive(line) else {
                continue;
            };
            has_any = true;
            number = next;
            if let Some(name) = name {
                file = *by_name.entry(name).or_insert_with(|| {
                    found.files.push(other_file(name)?);
                    Some(found.files.len() - 1)
                });
            }
        }
        has_any.then_some(found)
    }

    pub(super) fn locate(&self, span: Span) -> (Option<&Path>, Lines) {
        let line = |offset: u32| {
            &self.lines[self
                .lines
                .partition_point(|line| line.start <= offset)
                .max(1)
                - 1]
        };
        let (first, last) = (
            line(span.start()),
            line(span.end().saturating_sub(1).max(span.start())),
        );
        let start = (first.number, (span.start() - first.start) as usize);
        let end = if last.file == first.file && last.number >= first.number {
            (last.number, (span.end() - last.start) as usize)
        } else {
            (first.number, u32::MAX as usize)
        };
        (
            first.file.map(|file| &*self.files[file]),
            Lines([start, end]),
        )
    }
}

#[test]
fn a_place_follows_the_last_directive() {
    let output = "# 1 \"a.ml\"\none\n# 7 \"b.ml\"\ntwo\n# 3 \"a.ml\"\n  three";
    let other = |name: &str| (name == "b.ml").then(|| name.into());
    let directives = Directives::of(output.as_bytes(), other).unwrap();
    let locate = |word: &str| {
        let start = output.find(word).unwrap() as u32;
        directives.locate(Span::new(start, start + word.len() as u32))
    };
    assert_eq!(locate("two").0, Some(Path::new("b.ml")));
    let own = Source::new(String::new(), "one\n#include\n  three".into());
    assert_eq!(locate("three").1.within(&own), Span::new(15, 20));
    assert!(Directives::of(b"let a = o\n#m", other).is_none());
}
