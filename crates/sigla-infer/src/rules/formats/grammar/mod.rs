//! The grammar of format strings, as far as their types depend on it.
//!
//! A conversion is `%`, perhaps `_` to skip the value, flags, a width, a precision after a dot, and
//! a letter. A width or precision of `*` is one more argument where the letter has a use for it.
//! `@` starts a formatting indication, and those of boxes and tags may hold a format of their own.

#[cfg(test)]
mod tests;

use std::ops::Range;

/// One part of a format that takes an argument, or its end.
pub(super) struct Piece<'s> {
    /// That of its constructor.
    pub name: &'static str,
    /// From the end of the piece before up to its own end.
    pub text: &'s [u8],
    /// The format between `%{` and `%}`, or between `%(` and `%)`.
    pub inner: Vec<Piece<'s>>,
}

pub(super) enum Fault {
    Malformed(String),
    TooDeep,
}

/// How deep `%{` and `%(` may nest. Each `%(` doubles what it holds.
pub(super) const DEEPEST: usize = 10;
/// The greatest width or precision: the length of the longest string.
const WIDEST: u64 = (1 << 57) - 9;

/// The pieces of a format. The last one is its end.
pub(super) fn pieces(text: &[u8]) -> Result<Vec<Piece<'_>>, Fault> {
    nested_pieces(text, 0)
}

fn nested_pieces(text: &[u8], depth: usize) -> Result<Vec<Piece<'_>>, Fault> {
    if depth > DEEPEST {
        return Err(Fault::TooDeep);
    }
    let mut reader = Reader {
        text,
        at: 0,
        end: text.len(),
        taken: 0,
        depth,
        pieces: Vec::new(),
    };
    reader.read()?;
    reader.push("finish", Vec::new());
    Ok(reader.pieces)
}

fn malformed<T>(message: impl Into<String>) -> Result<T, Fault> {
    Err(Fault::Malformed(message.into()))
}

#[derive(Clone, Copy, PartialEq)]
enum Size {
    Absent,
    Written,
    /// `*`
    Given,
}

/// What stands between `%` and the letter.
#[derive(Clone, Copy)]
struct Modifiers {
    is_skipped: bool,
    width: Size,
    precision: Size,
}

struct Conversion<'s> {
    name: &'static str,
    /// How many widths and precisions it takes as arguments.
    stars: usize,
    inner: Vec<Piece<'s>>,
}

struct Reader<'s> {
    text: &'s [u8],
    at: usize,
    /// Where the format that is being read ends.
    end: usize,
    /// The end of the last piece.
    taken: usize,
    depth: usize,
    pieces: Vec<Piece<'s>>,
}

impl<'s> Reader<'s> {
    fn rest(&self) -> &'s [u8] {
        &self.text[self.at..self.end]
    }

    fn eat(&mut self, bytes: &[u8]) -> bool {
        let is_found = self.rest().first().is_some_and(|byte| bytes.contains(byte));
        self.at += usize::from(is_found);
        is_found
    }

    fn next(&mut self) -> Result<u8, Fault> {
        let Some(&byte) = self.rest().first() else {
            return malformed("it ends in the middle of a conversion");
        };
        self.at += 1;
        Ok(byte)
    }

    fn push(&mut self, name: &'static str, inner: Vec<Piece<'s>>) {
        let text = &self.text[self.taken..self.at];
        self.taken = self.at;
        self.pieces.push(Piece { name, text, inner });
    }

    fn read(&mut self) -> Result<(), Fault> {
        // Where the format ends after the `<...>` that is being read. One that starts within it has
        // the same `>`.
        let mut outer_end = None;
        loop {
            match *self.rest() {
                [] => match outer_end.take() {
                    Some(end) => self.end = end,
                    None => return Ok(()),
                },
                [b'%', ..] => self.conversion()?,
                [b'@', b'%', b'%', ..] => self.at += 3,
                [b'@', b'[' | b'{', b'<', ref inside @ ..] if outer_end.is_none() => {
                    self.at += 3;
                    outer_end = Some(self.end);
                    if let Some(length) = inside.iter().position(|&byte| byte == b'>') {
                        self.end = self.at + length + 1;
                    }
                }
                [b'@', indication, ..] if indication != b'%' => self.at += 2,
                _ => self.at += 1,
            }
        }
    }

    fn size(&mut self) -> Result<Size, Fault> {
        if self.eat(b"*") {
            return Ok(Size::Given);
        }
        self.number()
    }

    fn number(&mut self) -> Result<Size, Fault> {
        let mut size = Size::Absent;
        let mut value = 0;
        while let [digit @ b'0'..=b'9', ..] = self.rest() {
            value = value * 10 + u64::from(digit - b'0');
            if value > WIDEST {
                return malformed("a width or precision is too large");
            }
            size = Size::Written;
            self.at += 1;
        }
        Ok(size)
    }

    fn modifiers(&mut self) -> Result<Modifiers, Fault> {
        let is_skipped = self.eat(b"_");
        let first_flag = self.at;
        while self.eat(b"0-+# ") {}
        let flags = &self.text[first_flag..self.at];
        let mut width = self.size()?;
        // Alone, the flag `0` is a width of zero.
        if width == Size::Absent && flags.contains(&b'0') && !flags.contains(&b'-') {
            width = Size::Written;
        }
        let mut precision = Size::Absent;
        if self.eat(b".") {
            let size = if self.eat(b"+-") {
                self.number()?
            } else {
                self.size()?
            };
            precision = if size == Size::Given {
                size
            } else {
                Size::Written
            };
        }
        Ok(Modifiers {
            is_skipped,
            width,
            precision,
        })
    }

    fn conversion(&mut self) -> Result<(), Fault> {
        self.at += 1;
        let modifiers = self.modifiers()?;
        let is_skipped = modifiers.is_skipped;
        let Some(Conversion { name, stars, inner }) = self.letter(modifiers)? else {
            return Ok(());
        };
        match name {
            _ if is_skipped && stars > 0 => return malformed("`*` cannot go with `_`"),

            "reader" if is_skipped => self.push("skipped_reader", inner),
            "substitution" if is_skipped => self.push("skipped_substitution", inner),
            _ if is_skipped => {}
            _ => {
                let star = || Piece {
                    name: "int",
                    text: b"",
                    inner: Vec::new(),
                };
                self.pieces.extend(std::iter::repeat_with(star).take(stars));
                self.push(name, inner);
            }
        }
        Ok(())
    }

    /// Reads what follows the modifiers. Some conversions take no argument, and are no piece.
    fn letter(&mut self, modifiers: Modifiers) -> Result<Option<Conversion<'s>>, Fault> {
        let Modifiers {
            is_skipped,
            width,
            precision,
        } = modifiers;
        let letter = self.next()?;
        let is_sized_integer = b"lnL".contains(&letter) && self.eat(b"dixXou");
        let given = |size: Size| usize::from(size == Size::Given);
        // Of a skipped integer, only the width is read.
        let integer = given(width) + if is_skipped { 0 } else { given(precision) };
        // For text, a precision stands in for a missing width.
        let text = given(if width == Size::Absent {
            precision
        } else {
            width
        });
        let mut inner = Vec::new();
        let (name, stars) = match letter {
            b'l' if is_sized_integer => ("int32", integer),
            b'L' if is_sized_integer => ("int64", integer),
            b'n' if is_sized_integer => ("nativeint", integer),
            b'd' | b'i' | b'x' | b'X' | b'o' | b'u' => ("int", integer),
            b'l' | b'L' | b'n' | b'N' => ("int", 0),
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => {
                ("float", given(width) + given(precision))
            }
            b's' | b'S' => ("string", text),
            b'b' | b'B' => ("bool", text),
            b'c' | b'[' | b'{' | b'(' if width == Size::Given => {
                return malformed("`*` is not allowed here");
            }
            b'c' | b'C' => ("char", 0),
            b'a' | b't' if is_skipped => return malformed("`_` is not allowed here"),
            b'a' => ("printer", 0),
            b't' => ("action", 0),
            b'r' => ("reader", 0),
            b'[' => {
                self.character_set()?;
                ("string", 0)
            }
            b'{' | b'(' => {
                let range = self.inner_format(letter)?;
                inner = nested_pieces(&self.text[range], self.depth + 1)?;
                (
                    if letter == b'{' {
                        "format"
                    } else {
                        "substitution"
                    },
                    0,
                )
            }
            b'!' | b'%' | b'@' | b',' => return Ok(None),
            b'-' | b'+' | b'#' | b' ' | b'_' => {
                return malformed(format!(
                    "the flag `{}` must come first, right after the `%`",
                    char::from(letter)
                ));
            }
            _ => return malformed(format!("`%{}` is not a conversion", letter.escape_ascii())),
        };

        Ok(Some(Conversion { name, stars, inner }))
    }

    /// Reads what follows `%[`. Its first character may be `]`, and `%` is written `%%` or `%@`.
    fn character_set(&mut self) -> Result<(), Fault> {
        const LONE: &str = "in a set of characters, `%` is written `%%`";
        self.eat(b"^");
        // The character that could start a range.
        let mut pending = Some(self.next()?);
        loop {
            if self.rest().is_empty() {
                return malformed("`]` is missing");
            }
            pending = match (pending, self.next()?) {
                (_, b']') => return Ok(()),
                (None, b'-') | (Some(b'%'), b'%' | b'@') => None,
                (Some(_), b'-') => match self.next()? {
                    b']' => return Ok(()),
                    b'%' if !self.eat(b"%@") => return malformed(LONE),
                    _ => None,
                },
                (Some(b'%'), _) => return malformed(LONE),
                (_, other) => Some(other),
            };
        }
    }

    /// Skips to the end of the format that `opening` has begun, and returns its place.
    fn inner_format(&mut self, opening: u8) -> Result<Range<usize>, Fault> {
        let closer = |opening: u8| if opening == b'{' { b'}' } else { b')' };
        let start = self.at;
        let mut open = vec![closer(opening)];
        while let Some(&wanted) = open.last() {
            let missing = || format!("`%{}` is missing", char::from(wanted));
            self.at += match *self.rest() {
                [] => return malformed(missing()),
                [b'%', found @ (b'}' | b')'), ..] => {
                    if found != wanted {
                        return malformed(missing());
                    }
                    open.pop();
                    2
                }
                [b'%', opening @ (b'{' | b'('), ..] => {
                    open.push(closer(opening));
                    2
                }
                [b'%', b'_', opening @ (b'{' | b'('), ..] => {
                    open.push(closer(opening));
                    3
                }
                [b'%', b'_', _, ..] => 3,
                [b'%', _, ..] => 2,
                _ => 1,
            };
        }
        Ok(start..self.at - 2)
    }
}
