//! What can be put around an expression to give it another type.

/// A type, in which `'a` is the same on both sides of a wrapper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Any,
    Int,
    Float,
    Char,
    String,
    Bool,
    List,
    Array,
    Option,
    Ref,
    Lazy,
    /// `unit -> 'a`
    Thunk,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Wrapper {
    /// How it is written, with `_` for the expression.
    pub pattern: &'static str,
    pub from: Form,
    pub to: Form,
    pub advice: &'static str,
    pub cost: u32,
}

const fn wrapper(
    pattern: &'static str,
    from: Form,
    to: Form,
    cost: u32,
    advice: &'static str,
) -> Wrapper {
    Wrapper {
        pattern,
        from,
        to,
        advice,
        cost,
    }
}

#[rustfmt::skip]
pub(crate) static WRAPPERS: &[Wrapper] = &[
    wrapper("_ ()", Form::Thunk, Form::Any, 20, "call it, with `()`"),
    wrapper("!_", Form::Ref, Form::Any, 25, "read the reference, with `!`"),
    wrapper("[_]", Form::Any, Form::List, 30, "put it in a list"),
    wrapper("Some _", Form::Any, Form::Option, 35, "wrap it in `Some`"),
    wrapper("ref _", Form::Any, Form::Ref, 45, "make a reference, with `ref`"),
    wrapper("lazy _", Form::Any, Form::Lazy, 50, "suspend it, with `lazy`"),
    wrapper("Lazy.force _", Form::Lazy, Form::Any, 50, "force it"),
    wrapper("fun () -> _", Form::Any, Form::Thunk, 60, "make it a function of `()`"),
    wrapper("float_of_int _", Form::Int, Form::Float, 45, "convert it, with `float_of_int`"),
    wrapper("int_of_float _", Form::Float, Form::Int, 70, "round it towards zero, with `int_of_float`"),
    wrapper("string_of_int _", Form::Int, Form::String, 45, "convert it, with `string_of_int`"),
    wrapper("string_of_float _", Form::Float, Form::String, 45, "convert it, with `string_of_float`"),
    wrapper("string_of_bool _", Form::Bool, Form::String, 60, "convert it, with `string_of_bool`"),
    wrapper("String.make 1 _", Form::Char, Form::String, 60, "make a string of it"),
    wrapper("Array.of_list _", Form::List, Form::Array, 65, "convert it, with `Array.of_list`"),
    wrapper("Array.to_list _", Form::Array, Form::List, 65, "convert it, with `Array.to_list`"),
];
