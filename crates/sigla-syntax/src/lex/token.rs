//! Tokens.

use crate::ast::LiteralKind;
use crate::{Span, Symbol};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    /// The name or operator. For a literal it means nothing.
    pub symbol: Symbol,
    pub span: Span,
    /// Whether it is a keyword with an extension, as in `let%lwt`, that a rewriter will expand.
    pub is_extended: bool,
}

macro_rules! kinds {
    ($($name:ident $text:literal)* ; $($kind:expr => $alias:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind {
            $($name,)*
            Lower,
            Upper,
            Label,
            OptionalLabel,
            Literal(LiteralKind),
            /// An operator of this precedence, from 0 for `=` to 4 for `**`.
            Infix(u8),
            Prefix,
            HashOperator,
            DotOperator,
            LetOperator,
            AndOperator,
            /// `[@`, `[@@` or `[@@@`, with the number of its signs.
            Attribute(u8),
            Extension,
            ItemExtension,
            /// `[%extension_constructor`
            LConstructor,
            /// Text that the lexer has already reported.
            Invalid,
            Eof,
        }

        impl Kind {
            /// The tokens with a fixed text, in the order of their symbols.
            pub const FIXED: &[(&str, Kind)] = &[$(($text, Kind::$name),)* $(($alias, $kind),)*];
        }
    };
}

kinds! {
    And "and" As "as" Assert "assert" Begin "begin" Class "class" Constraint "constraint" Do "do"
    Done "done" Downto "downto" Else "else" End "end" Exception "exception" External "external"
    False "false" For "for" Fun "fun" Function "function" Functor "functor" If "if" In "in"
    Include "include" Inherit "inherit" Initializer "initializer" Lazy "lazy" Let "let"
    Match "match" Method "method" Module "module" Mutable "mutable" New "new" Nonrec "nonrec"
    Object "object" Of "of" Open "open" Or "or" Private "private" Rec "rec" Sig "sig"
    Struct "struct" Then "then" To "to" True "true" Try "try" Type "type" Val "val"
    Virtual "virtual" When "when" While "while" With "with"
    Underscore "_" Ampersand "&" AndAnd "&&" Backquote "`" Quote "'" LParen "(" RParen ")" Star "*"
    Comma "," Arrow "->" Dot "." DotDot ".." Colon ":" Cons "::" ColonEqual ":=" ColonGreater ":>"
    Semi ";" SemiSemi ";;" Less "<" LessMinus "<-" Equal "=" LBracket "[" LArray "[|"
    LBracketLess "[<" LBracketGreater "[>" RBracket "]" LBrace "{" LOverride "{<" Bar "|"
    BarBar "||" RArray "|]" Greater ">" RBrace "}" ROverride ">}" Bang "!" Plus "+" PlusDot "+."
    PlusEqual "+=" Minus "-" MinusDot "-." Hash "#" Tilde "~" Question "?" Percent "%";
    Kind::Infix(0) => "!=" Kind::Infix(3) => "mod" Kind::Infix(3) => "land" Kind::Infix(3) => "lor"
    Kind::Infix(3) => "lxor" Kind::Infix(4) => "lsl" Kind::Infix(4) => "lsr" Kind::Infix(4) => "asr"
}

impl Kind {
    /// The token's text in backquotes, or a description.
    pub fn describe(self) -> String {
        match self {
            Kind::Lower => "a name".into(),
            Kind::Upper => "a capitalised name".into(),
            Kind::Eof => "the end of the file".into(),
            Kind::Literal(LiteralKind::String) => "a string".into(),
            _ => Kind::FIXED
                .iter()
                .find(|&&(_, kind)| kind == self)
                .map_or("an operator".into(), |(text, _)| format!("`{text}`")),
        }
    }

    /// Keywords that an extension may follow, as in `let%name`.
    pub fn takes_extension(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Assert
                | Begin
                | Class
                | Exception
                | External
                | For
                | Fun
                | Function
                | If
                | Include
                | Lazy
                | Let
        ) || matches!(
            self,
            Match | Module | New | Object | Open | Try | Type | Val | While | Semi
        )
    }

    pub fn opens_bracket(self) -> bool {
        matches!(
            self,
            Kind::LBracket
                | Kind::LArray
                | Kind::LBracketLess
                | Kind::LBracketGreater
                | Kind::LConstructor
                | Kind::Attribute(_)
        )
    }

    /// Whether it is a name or a keyword, as the parts of an attribute's name are.
    pub fn is_word(self) -> bool {
        let is_keyword =
            |&(text, kind): &(&str, Kind)| kind == self && text.starts_with(char::is_alphabetic);
        match self {
            Kind::Lower | Kind::Upper => true,
            Kind::Infix(_) => false,
            _ => Kind::FIXED.iter().any(is_keyword),
        }
    }
}
