//! From bytes to tokens.

mod comment;
mod foreign;
mod literal;
mod spans;
mod token;

pub(crate) use literal::{fits, unescape};
pub use spans::token_spans;
pub(crate) use token::{Kind, Token};

use crate::ast::LiteralKind;
use crate::{Error, ErrorKind, Span, Symbol, Symbols};

/// The most recent words that the lexer remembers. It is a power of two.
const RECENT: usize = 1024;

pub(crate) struct Lexer<'l> {
    symbols: &'l Symbols,
    source: &'l [u8],
    at: usize,
    symbol: Symbol,
    previous: Kind,
    recent: Box<[Word]>,
    pub errors: Vec<Error>,
    /// Whether a rewriter will see the text before the compiler does.
    pub is_unexpanded: bool,
}

/// A word of up to 15 bytes that was seen a moment ago.
#[derive(Clone, Copy, Default)]
struct Word {
    bytes: [u64; 2],
    symbol: Symbol,
    /// The token that it always is, if any.
    fixed: Option<Kind>,
}

enum Lexeme {
    Token(Kind),
    /// `[%` or `[%%`, and the token that the whole bracket becomes.
    Extension(Kind),
}

/// For each length, the bits of that many bytes.
const MASKS: [u128; 16] = {
    let (mut masks, mut length) = ([0; 16], 0);
    while length < 16 {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

fn is_name(byte: u8) -> bool {
    let is_letter = (byte | 0x20).wrapping_sub(b'a') < 26;
    is_letter | (byte.wrapping_sub(b'0') < 10) | (byte == b'_') | (byte == b'\'')
}

fn is_blank(byte: u8) -> bool {
    (byte == b' ') | (byte == b'\n') | (byte == b'\t') | (byte == b'\r') | (byte == b'\x0C')
}

fn is_symbol(byte: u8) -> bool {
    matches!(
        byte,
        b'!' | b'$' | b'%' | b'&' | b'*' | b'+' | b'-' | b'.' | b'/' | b':' | b'<'
            ..=b'@' | b'^' | b'|' | b'~'
    )
}

impl<'l> Lexer<'l> {
    pub fn new(symbols: &'l Symbols, source: &'l [u8]) -> Self {
        let mut lexer = Lexer {
            symbols,
            source,
            at: 0,
            symbol: Symbol::default(),
            previous: Kind::Invalid,
            recent: vec![Word::default(); (source.len() / 4).clamp(16, RECENT).next_power_of_two()]
                .into(),
            errors: Vec::new(),
            is_unexpanded: false,
        };
        if source.len() >= u32::MAX as usize {
            lexer.source = &[];
            lexer.fault(ErrorKind::Depth, 0, "the file is larger than 4 GiB");
        }
        if lexer.source.starts_with(b"\xEF\xBB\xBF") {
            lexer.at = 3;
        }
        if lexer.rest().starts_with(b"#!") {
            lexer.take_while(|byte| byte != b'\n');
        }
        lexer
    }

    /// Whether the end of the text has been reached.
    pub fn is_done(&self) -> bool {
        self.previous == Kind::Eof
    }

    /// Adds up to `count` tokens. The list always ends with [`Kind::Eof`], whether or not the text
    /// does there.
    pub fn fill(&mut self, tokens: &mut Vec<Token>, count: usize) {
        if self.is_done() {
            return;
        }
        tokens.pop();
        tokens.reserve(count.min(self.rest().len() / 4) + 1);
        for _ in 0..count {
            let (start, lexeme) = self.next();
            let kind = match lexeme {
                Lexeme::Token(Kind::Percent) if self.previous.takes_extension() => {
                    self.extend_keyword(start, tokens);
                    continue;
                }
                Lexeme::Token(kind) => kind,
                Lexeme::Extension(kind) if self.skip_payload(start) => kind,
                Lexeme::Extension(_) => Kind::Invalid,
            };
            self.previous = kind;
            tokens.push(Token {
                kind,
                symbol: self.symbol,
                span: self.span(start),
                is_extended: false,
            });
            if kind == Kind::Eof {
                return;
            }
        }
        tokens.push(Token {
            kind: Kind::Eof,
            symbol: self.symbol,
            span: self.span(self.at),
            is_extended: false,
        });
    }

    /// Skips the name after the `%` at `start`, which follows the last of the tokens.
    #[cold]
    fn extend_keyword(&mut self, start: usize, tokens: &mut [Token]) {
        self.take_while(|byte| byte == b' ');
        self.take_while(|byte| is_name(byte) || byte == b'.');
        match tokens.last_mut() {
            Some(keyword) if self.is_unexpanded => keyword.is_extended = true,
            _ => {
                let message = "extension nodes are not supported";
                self.fault(ErrorKind::Extension, start, message);
            }
        }
    }

    #[inline]
    fn peek(&self, ahead: usize) -> u8 {
        self.source.get(self.at + ahead).copied().unwrap_or(0)
    }

    fn rest(&self) -> &[u8] {
        self.source.get(self.at..).unwrap_or_default()
    }

    #[inline]
    fn take_while(&mut self, test: impl Fn(u8) -> bool) {
        let mut at = self.at;
        while self.source.get(at).is_some_and(|&byte| test(byte)) {
            at += 1;
        }
        self.at = at;
    }

    /// Goes to the next byte that `stops` accepts. With no branch in `stops`, the compiler tests a
    /// whole chunk at once.
    #[inline(always)]
    fn skip_until(&mut self, stops: impl Fn(u8) -> bool) {
        while let Some(chunk) = self.rest().first_chunk::<16>() {
            let mut marks = [0; 16];
            for (mark, &byte) in marks.iter_mut().zip(chunk) {
                *mark = if stops(byte) { u8::MAX } else { 0 };
            }
            let passed = u128::from_le_bytes(marks).trailing_zeros() as usize / 8;
            self.at += passed;
            if passed < marks.len() {
                return;
            }
        }
        self.take_while(|byte| !stops(byte));
    }

    fn span(&self, start: usize) -> Span {
        Span::new(start as u32, self.at.min(self.source.len()) as u32)
    }

    fn fault(&mut self, kind: ErrorKind, start: usize, message: impl Into<String>) -> Kind {
        self.errors
            .push(Error::new(kind, self.span(start), message));
        Kind::Invalid
    }

    /// Reports the opening of something that runs to the end of the file.
    fn unterminated(&mut self, start: usize, width: usize, what: &str) -> Kind {
        self.at = start + width;
        self.fault(
            ErrorKind::Unterminated,
            start,
            format!("this {what} is never closed"),
        );
        self.at = self.source.len();
        Kind::Invalid
    }

    /// Interns the text since `start`. It is the fixed token of that text if there is one.
    #[inline(always)]
    fn word(&mut self, start: usize, otherwise: Kind) -> Kind {
        let length = self.at - start;
        // Most words are short and were seen a moment ago, so their bytes serve as the key of a
        // small cache.
        let word = match self.source[start..].first_chunk::<16>() {
            Some(&chunk) if (1..16).contains(&length) => {
                let key = u128::from_le_bytes(chunk) & MASKS[length];
                let bytes = [key as u64, (key >> 64) as u64];
                let hash =
                    (bytes[0] ^ bytes[1].rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
                let slot = (hash >> (64 - RECENT.ilog2())) as usize & (self.recent.len() - 1);
                if self.recent[slot].bytes != bytes {
                    self.recent[slot] = self.intern(start, bytes);
                }
                self.recent[slot]
            }
            _ => self.intern(start, [0; 2]),
        };
        self.symbol = word.symbol;
        word.fixed.unwrap_or(otherwise)
    }

    #[inline(never)]
    fn intern(&self, start: usize, bytes: [u64; 2]) -> Word {
        let symbol = self
            .symbols
            .intern(str::from_utf8(&self.source[start..self.at]).unwrap_or_default());
        Word {
            bytes,
            symbol,
            fixed: Kind::FIXED
                .get(symbol.index() as usize)
                .map(|&(_, kind)| kind),
        }
    }

    #[inline]
    fn fixed(&mut self, width: usize) -> Kind {
        self.at += width;
        self.word(self.at - width, Kind::Invalid)
    }

    #[inline]
    fn single(&mut self, kind: Kind) -> Kind {
        self.at += 1;
        kind
    }

    fn operator(&mut self, otherwise: Kind) -> Kind {
        let start = self.at;
        let hashes = matches!(otherwise, Kind::Prefix | Kind::HashOperator);
        self.take_while(|byte| is_symbol(byte) || hashes && byte == b'#');
        self.word(start, otherwise)
    }

    #[inline(always)]
    fn next(&mut self) -> (usize, Lexeme) {
        loop {
            // Most tokens follow one space or none, and skipping that takes no branch.
            self.at += usize::from(self.peek(0) == b' ');
            if self.peek(0) <= b' ' {
                self.skip_until(|byte| !is_blank(byte));
            }
            let start = self.at;
            let kind = match (self.peek(0), self.peek(1)) {
                (b'a'..=b'z' | b'_', _) => self.name(Kind::Lower),
                _ if start >= self.source.len() => Kind::Eof,
                (b'(', b'*') if self.comment() => continue,
                (b'(', b'*') => self.unterminated(start, 2, "comment"),
                (b'#', _) if self.line_directive() => continue,
                (b'[', b'@') => {
                    let signs = self.rest()[1..]
                        .iter()
                        .take(3)
                        .take_while(|&&byte| byte == b'@')
                        .count();
                    self.at += 1 + signs;
                    Kind::Attribute(signs as u8)
                }
                (b'[', b'%') => {
                    self.at += 1;
                    self.take_while(|byte| byte == b'%');
                    if self.at - start == 2 && self.takes_builtin_name(b"extension_constructor") {
                        return (start, Lexeme::Token(Kind::LConstructor));
                    }
                    if self.takes_builtin_name(b"error") {
                        self.fault(
                            ErrorKind::Unexpected,
                            start,
                            "a preprocessor has left an error here",
                        );
                    }
                    let kind = if self.at - start > 2 {
                        Kind::ItemExtension
                    } else {
                        Kind::Extension
                    };
                    return (start, Lexeme::Extension(kind));
                }
                (first, second) => self.token(first, second),
            };
            return (start, Lexeme::Token(kind));
        }
    }

    #[inline(always)]
    fn token(&mut self, first: u8, second: u8) -> Kind {
        match (first, second) {
            (b'A'..=b'Z', _) => self.name(Kind::Upper),
            (b'(', _) => self.single(Kind::LParen),
            (b')', _) => self.single(Kind::RParen),
            (b',', _) => self.single(Kind::Comma),
            (b'0'..=b'9', _) => self.number(),
            (b'"', _) => self.string(),
            (b'\'', _) => self.character(),
            (b'{', _) if self.quoted_opening().is_some() => self.quoted(),
            (b'~' | b'?', b'a'..=b'z' | b'_') => self.label(),
            (b':', b':' | b'=' | b'>')
            | (b';', b';')
            | (b'.', b'.')
            | (b'{', b'<')
            | (b'>', b'}')
            | (b'|', b']') => self.fixed(2),
            (b'[', b'|' | b'<' | b'>') => self.fixed(2),
            (b'.', _) if is_symbol(second) && !matches!(second, b'<' | b'~') => {
                self.operator(Kind::DotOperator)
            }
            (b':' | b';' | b'.' | b'{' | b'}' | b'[' | b']' | b'`', _) => self.fixed(1),
            (b'!' | b'~' | b'?', _) => self.operator(Kind::Prefix),
            (b'#', _) => self.operator(Kind::HashOperator),
            (b'=' | b'<' | b'>' | b'|' | b'&' | b'$', _) => self.operator(Kind::Infix(0)),
            (b'@' | b'^', _) => self.operator(Kind::Infix(1)),
            (b'+' | b'-', _) => self.operator(Kind::Infix(2)),
            (b'*', b'*') => self.operator(Kind::Infix(4)),
            (b'*' | b'/' | b'%', _) => self.operator(Kind::Infix(3)),
            _ => self.foreign(),
        }
    }

    #[inline(always)]
    fn name(&mut self, otherwise: Kind) -> Kind {
        let start = self.at;
        self.skip_until(|byte| !is_name(byte));
        match self.word(start, otherwise) {
            keyword @ (Kind::Let | Kind::And) if b"$&*+-/<=>@^|".contains(&self.peek(0)) => {
                self.binding_operator(start, keyword)
            }
            kind => kind,
        }
    }

    #[cold]
    fn binding_operator(&mut self, start: usize, keyword: Kind) -> Kind {
        self.at += 1;
        self.take_while(|byte| is_symbol(byte) && !matches!(byte, b'.' | b'<' | b'~'));
        self.word(
            start,
            if keyword == Kind::Let {
                Kind::LetOperator
            } else {
                Kind::AndOperator
            },
        )
    }

    /// `~name:` is one token; `~name` is two.
    fn label(&mut self) -> Kind {
        let start = self.at;
        let kind = if self.peek(0) == b'~' {
            Kind::Label
        } else {
            Kind::OptionalLabel
        };
        self.at += 1;
        self.take_while(is_name);
        let is_label = |word: Kind| word == kind || word == Kind::Underscore;
        if self.peek(0) == b':' && is_label(self.word(start + 1, kind)) {
            return self.single(kind);
        }
        self.at = start;
        self.fixed(1)
    }

    /// Skips the name of an extension, if it is this one of the compiler's own.
    #[cold]
    fn takes_builtin_name(&mut self, wanted: &[u8]) -> bool {
        let start = self.at;
        self.take_while(|byte| byte == b' ');
        let first = self.at;
        let length = self
            .rest()
            .iter()
            .take_while(|&&byte| is_name(byte) || byte == b'.')
            .count();
        let name = &self.rest()[..length];
        let is_wanted = name.strip_prefix(b"ocaml.").unwrap_or(name) == wanted;
        self.at = if is_wanted { first + length } else { start };
        is_wanted
    }

    /// Skips to the bracket that closes an extension. False if there is none.
    #[cold]
    fn skip_payload(&mut self, start: usize) -> bool {
        let mut depth = 1usize;
        while depth > 0 {
            let (_, lexeme) = self.next();
            match lexeme {
                Lexeme::Token(Kind::Eof) => {
                    self.unterminated(start, 2, "bracket");
                    return false;
                }
                Lexeme::Token(Kind::RBracket | Kind::RArray) => depth -= 1,
                Lexeme::Token(kind) => depth += usize::from(kind.opens_bracket()),
                Lexeme::Extension(_) => depth += 1,
            }
        }
        true
    }
}

const STRING: Kind = Kind::Literal(LiteralKind::String);
