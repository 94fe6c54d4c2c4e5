//! The stable codes of errors, and their broad classes.

/// The broad class of an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The text is not in the language.
    Syntax,
    /// A name is unbound, or bound twice.
    Scope,
    /// The program is ill typed.
    Type,
    /// The program may be valid OCaml, but Sigla does not cover it.
    Unsupported,
    /// The input is beyond a stated limit.
    Limit,
    /// A fault of Sigla's.
    Internal,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(
            [
                "syntax",
                "scope",
                "type",
                "unsupported",
                "limit",
                "internal",
            ][*self as usize],
        )
    }
}

macro_rules! codes {
    ($($name:ident $text:literal $kind:ident $doc:literal)*) => {
        /// The stable code of an error.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!($text, ": ", $doc)] $name,)*
        }

        impl Code {
            /// Every code, in order.
            pub const ALL: &[Code] = &[$(Code::$name),*];

            /// As in `E0301`.
            pub fn as_str(self) -> &'static str {
                match self { $(Code::$name => $text,)* }
            }

            /// Its broad class.
            pub fn kind(self) -> Kind {
                match self { $(Code::$name => Kind::$kind,)* }
            }
        }
    };
}

codes! {
    Usage "E0001" Scope "a file that cannot be read, or a bad command line"
    Character "E0101" Syntax "a character that has no place in code"
    Unterminated "E0102" Syntax "a comment or string without its end"
    Literal "E0103" Syntax "a malformed literal"
    Unexpected "E0104" Syntax "a phrase that the grammar does not allow"
    Unbound "E0201" Scope "an unbound name"
    Duplicate "E0202" Scope "a name bound twice"
    Alternatives "E0203" Scope "alternatives that bind different variables"
    TypeVariable "E0204" Scope "an unbound type variable"
    UnitCycle "E0205" Scope "files that depend on each other"
    Mismatch "E0301" Type "two types that differ"
    Cycle "E0302" Type "a type that would contain itself"
    Escape "E0303" Type "a rigid or local type that would leave its scope"
    Arity "E0304" Type "the wrong number of arguments for a constructor"
    Record "E0305" Type "a missing, foreign or immutable field"
    Label "E0306" Type "an argument with a label that the function lacks"
    Recursion "E0307" Type "a `let rec` that could read a value before it exists"
    Definition "E0308" Type "an ill-formed type definition"
    Signature "E0309" Type "a module that does not match its signature"
    Module "E0310" Type "a module used in a way that its type forbids"
    Format "E0311" Type "a malformed format string"
    Misplaced "E0312" Type "a construct where it is not allowed"
    Polymorphism "E0313" Type "a type that is not polymorphic enough"
    Variant "E0314" Type "an ill-formed polymorphic variant, or a tag that its type lacks"
    Ambivalent "E0315" Type "a type that relies on an equation of a GADT outside its case"
    Refutation "E0316" Type "a refutation case that some value reaches"
    Coercion "E0317" Type "a coercion to a type that is no supertype"
    Class "E0318" Type "an ill-formed class"
    Warning "E0319" Type "a warning that an attribute makes an error"
    Unsupported "E0401" Unsupported "a part of OCaml that Sigla does not cover"
    Unknown "E0402" Unsupported "a file that cannot be verified, since something in it is unknown"
    FileSize "E0501" Limit "a file beyond the size limit"
    Depth "E0502" Limit "nesting beyond the depth limit"
    GraphSize "E0503" Limit "types beyond the size limit"
    TargetSyntax "E0601" Syntax "malformed System F text"
    TargetScope "E0602" Scope "an unbound name in System F"
    TargetType "E0603" Type "ill-typed System F"
    Dune "E0701" Syntax "a malformed `dune` file"
    Libraries "E0702" Scope "libraries that depend on each other, or have one name"
    Preprocessor "E0703" Unsupported "a preprocessor that fails, hangs or is not built"
    Internal "E0901" Internal "a fault of Sigla's"
}
