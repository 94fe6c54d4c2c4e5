//! The kinds of small change that may cure an error, before any has been made into text or tried.

use sigla_syntax::Span;

use super::wrappers::Wrapper;

/// A change at one place. The ones about arguments belong to the function that is called, and count
/// its arguments from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Remedy {
    /// Other text for the place, which need not be an expression.
    Rename {
        to: String,
        kinship: Kinship,
    },
    /// Another name for the tag, method or module here.
    Member(Span, String),
    Wrap(&'static Wrapper),
    /// `x` for `[x]`, `Some x` or `!x`.
    Unwrap,
    /// `1.` for `1`, `"c"` for `'c'`, an array for a list, and the reverse.
    Respell,
    /// `[a; b]` for `[a, b]`.
    Separate,
    /// The operators and numbers of a whole formula become those of the other kind.
    Arithmetic {
        is_float: bool,
    },
    /// `l @ [x]` for `l :: x`.
    Append,
    /// `f (a + b)` for `f a + b`.
    Regroup,
    /// `r.x <- v` for `r.x = v` or `r.x := v`, and `r := v` for `r <- v`.
    Assign,
    /// An argument, or a part of a tuple, changes places with another.
    Swap(usize, usize),
    /// The last argument becomes the first, or with `false` the first the last.
    Rotate {
        last_first: bool,
    },
    Tuple {
        first: usize,
        count: usize,
    },
    Untuple(usize),
    /// Some arguments become one call. It is a guess if the first is not known to be a function.
    Nest {
        first: usize,
        count: usize,
        is_guess: bool,
    },
    /// `f a b` for `f (a b)`.
    Unnest,
    /// A `match` within a case ends before its last cases, which are the outer one's.
    CloseMatch,
    /// A new statement, element or component starts at this argument.
    Split(usize),
    Drop(usize),
    /// One more argument: `()`, or else a variable.
    Supply {
        position: usize,
        label: Option<String>,
        is_unit: bool,
    },
    /// The label of an argument, with its `~` or `?`. It is empty for none.
    Relabel(usize, String),
    /// `fun ~a x -> f ~a x` for `f`.
    Expand(Vec<Forwarded>),
    /// A function's first two parameters become a pair, or a tuple becomes several.
    Curry,
    SwapParameters,
    /// `h :: t` for a pattern `[h :: t]` of a match, and `C (h :: t)` for `C h :: t`.
    RebracketPatterns,
    /// Another variable of the definition.
    OtherVariable,
    Annotate(String),
    /// For the `let` around the place.
    Rec,
    NoRec,
    /// For the definition of a type that starts here.
    Nonrec,
    /// For this field of the type that is defined here.
    Mutable(String),
    /// For the value that is defined here.
    Parameter,
    /// The item here goes before the one that has this place.
    MoveBefore(Span),
}

/// A parameter that a function hands on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Forwarded {
    /// With its `~` or `?`.
    pub label: Option<String>,
    /// Whether the call has the label too.
    pub keeps_label: bool,
}

/// How a name is related to the one that it would replace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kinship {
    /// The same name in some module.
    Qualified,
    /// Nearly the same letters, as `*.` has for `*`.
    Spelling,
    /// Often taken for it, as `^` is for `+`.
    Confusion,
    /// They share a word, as `print_int` and `print_string` do.
    Word,
}

impl Remedy {
    pub fn rename(to: impl Into<String>, kinship: Kinship) -> Self {
        Remedy::Rename {
            to: to.into(),
            kinship,
        }
    }

    /// Whether it is so small that, if it works, its place is the one to blame.
    pub fn is_telling(&self) -> bool {
        self.cost() <= 20
    }

    /// How unlikely it is to be what the programmer meant. The less that it changes of what the
    /// program says, the lower.
    pub fn cost(&self) -> u32 {
        match self {
            Remedy::Rec | Remedy::NoRec | Remedy::Nonrec | Remedy::Mutable(_) => 0,
            Remedy::Parameter | Remedy::MoveBefore(_) | Remedy::RebracketPatterns => 0,
            Remedy::Rename { kinship, .. } => match kinship {
                Kinship::Qualified => 0,
                Kinship::Spelling => 10,
                Kinship::Confusion => 20,
                Kinship::Word => 55,
            },
            Remedy::Member(..) => 10,
            Remedy::CloseMatch | Remedy::Append => 25,
            Remedy::Respell | Remedy::Separate | Remedy::Assign | Remedy::Annotate(_) => 10,
            Remedy::Nest { is_guess: true, .. } => 38,
            Remedy::Nest { .. } | Remedy::Untuple(_) | Remedy::Tuple { .. } => 20,
            Remedy::Supply { is_unit: true, .. } | Remedy::Relabel(..) | Remedy::Split(_) => 20,
            Remedy::Regroup | Remedy::Unnest | Remedy::Swap(..) | Remedy::Arithmetic { .. } => 30,
            Remedy::Curry | Remedy::SwapParameters | Remedy::Expand(_) => 35,
            Remedy::Unwrap => 21,
            Remedy::Rotate { .. } => 40,
            Remedy::Wrap(wrapper) => wrapper.cost,
            Remedy::Supply { .. } => 42,
            Remedy::Drop(_) => 50,
            Remedy::OtherVariable => 90,
        }
    }
}
