//! A program: type declarations, assumed values, and a sequence of bindings.

use hashbrown::HashMap;

use crate::coercion::dismantle;
use crate::{Binding, Pattern, PatternKind, Term, TermKind, Ty, TyVar, TypeTable};

/// An interned text: a label, a constructor, or the name of a variable or type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(pub(crate) u32);

/// A term variable. Two may have the same name; one may be bound again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(crate) u32);

/// A type constructor. All those of a program may refer to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Con(pub(crate) u32);

macro_rules! predeclared {
    ($($constant:ident $index:literal $name:literal $variances:expr;)*) => {
        impl Con {
            $(#[doc = concat!("The predeclared `", $name, "`.")] pub const $constant: Con = Con($index);)*
        }

        pub(crate) const PREDECLARED: &[(&str, &[Variance])] = &[$(($name, &$variances)),*];
    };
}

predeclared! {
    INT 0 "int" [];
    INT32 1 "int32" [];
    INT64 2 "int64" [];
    NATIVE_INT 3 "nativeint" [];
    FLOAT 4 "float" [];
    CHAR 5 "char" [];
    STRING 6 "string" [];
    UNIT 7 "unit" [];
    BOOL 8 "bool" [];
    EXN 9 "exn" [];
    LIST 10 "list" [Variance::Covariant];
    OPTION 11 "option" [Variance::Covariant];
    ARRAY 12 "array" [Variance::Invariant];
    LAZY 13 "lazy_t" [Variance::Covariant];
    TAG 14 "tag" [Variance::Invariant, Variance::Invariant];
    OBJECT 15 "methods" [Variance::Covariant];
    EMPTY_ROW 16 "empty" [];
}

impl Con {
    pub(crate) fn is_predeclared(self) -> bool {
        (self.0 as usize) < PREDECLARED.len()
    }
}

/// The variance that an abstract or open type is declared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variance {
    /// `0`: no value of the parameter is produced or consumed.
    Bivariant,
    /// `+`
    Covariant,
    /// `-`
    Contravariant,
    /// `=`
    Invariant,
}

/// A field of a record type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Its name.
    pub name: Name,
    /// Whether it can be assigned.
    pub mutable: bool,
    /// Its type, which may be quantified.
    pub ty: Ty,
}

impl Field {
    /// A field with these parts.
    pub fn new(name: Name, mutable: bool, ty: Ty) -> Self {
        Field { name, mutable, ty }
    }
}

/// What a type constructor is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Declaration {
    /// Nothing is known but the variance of each parameter.
    Abstract(Vec<Variance>),
    /// Its constructors are tags, made at run time.
    Open(Vec<Variance>),
    /// An abbreviation. Recursive ones are the recursive types.
    Alias(Ty),
    /// Constructors, each with at most one payload.
    Variant(Vec<(Name, Option<Ty>)>),
    /// Fields.
    Record(Vec<Field>),
    /// Nothing is known but this kind. It stands for the types of an imported functor.
    Opaque(Ty),
}

#[derive(Clone)]
pub(crate) struct ConData {
    pub name: Name,
    pub definition: Option<(Vec<TyVar>, Declaration)>,
    pub offset: Option<usize>,
    /// For an abstract type, the parameters that its applications determine.
    pub injective: Vec<usize>,
}

/// An explicitly typed program. Ids from one program mean nothing in another.
#[derive(Clone)]
pub struct Program {
    pub(crate) types: TypeTable,
    texts: Vec<Box<str>>,
    names: HashMap<Box<str>, Name>,
    pub(crate) vars: Vec<Name>,
    pub(crate) cons: Vec<ConData>,
    terms: Vec<TermKind>,
    patterns: Vec<PatternKind>,
    assumptions: Vec<(Var, Ty)>,
    bindings: Vec<Binding>,
    /// For a parsed program, where each term and each assumption starts.
    pub(crate) term_offsets: Vec<usize>,
    pub(crate) assumption_offsets: Vec<usize>,
}

/// Terms and patterns refer to each other by index, and only coercions nest.
impl Drop for Program {
    fn drop(&mut self) {
        for term in &mut self.terms {
            if let TermKind::Coerce(_, steps) = term {
                dismantle(std::mem::take(steps).into());
            }
        }
        for pattern in &mut self.patterns {
            if let PatternKind::Coerce(_, steps) = pattern {
                dismantle(std::mem::take(steps).into());
            }
        }
    }
}

impl Default for Program {
    fn default() -> Self {
        Self::new()
    }
}

impl Program {
    /// A program with only the predeclared types.
    pub fn new() -> Self {
        let mut program = Program {
            types: TypeTable::default(),
            texts: Vec::new(),
            names: HashMap::new(),
            vars: Vec::new(),
            cons: Vec::new(),
            terms: Vec::new(),
            patterns: Vec::new(),
            assumptions: Vec::new(),
            bindings: Vec::new(),
            term_offsets: Vec::new(),
            assumption_offsets: Vec::new(),
        };
        for &(name, variances) in PREDECLARED {
            let con = program.new_con(name);
            let params: Vec<TyVar> = variances.iter().map(|_| program.types.new_var()).collect();
            let element = params.first().map(|&param| program.types.var(param));
            let constructors = match con {
                Con::UNIT => vec![("()", None)],
                Con::BOOL => vec![("false", None), ("true", None)],
                Con::OPTION => vec![("None", None), ("Some", element)],
                Con::LIST => {
                    let tail = program.types.con(con, element.as_slice());
                    vec![
                        ("[]", None),
                        ("::", element.map(|head| program.types.tuple(&[head, tail]))),
                    ]
                }
                _ => Vec::new(),
            };
            let declaration = match con {
                Con::EXN => Declaration::Open(Vec::new()),
                _ if constructors.is_empty() => Declaration::Abstract(variances.to_vec()),
                _ => Declaration::Variant(
                    constructors
                        .into_iter()
                        .map(|(name, ty)| (program.name(name), ty))
                        .collect(),
                ),
            };
            program.define(con, params, declaration);
        }
        program
    }

    /// The types.
    pub fn types(&self) -> &TypeTable {
        &self.types
    }

    /// The types, to build more.
    pub fn types_mut(&mut self) -> &mut TypeTable {
        &mut self.types
    }

    /// A short text for a type, for people. A large type is cut short.
    pub fn describe(&self, ty: Ty) -> String {
        crate::text::sketch(self, &self.types, ty)
    }

    /// Interns a text.
    pub fn name(&mut self, text: &str) -> Name {
        self.names.get(text).copied().unwrap_or_else(|| {
            self.texts.push(text.into());
            *self
                .names
                .entry(text.into())
                .or_insert(Name(self.texts.len() as u32 - 1))
        })
    }

    /// The text of a name.
    pub fn text(&self, name: Name) -> &str {
        &self.texts[name.0 as usize]
    }

    /// A new term variable.
    pub fn new_var(&mut self, name: Name) -> Var {
        self.vars.push(name);
        Var(self.vars.len() as u32 - 1)
    }

    /// The name of a term variable.
    pub fn var_name(&self, var: Var) -> &str {
        self.text(self.vars[var.0 as usize])
    }

    /// A new type constructor, to be [defined](Program::define) before the program is checked.
    pub fn new_con(&mut self, name: &str) -> Con {
        let name = self.name(name);
        self.cons.push(ConData {
            name,
            definition: None,
            offset: None,
            injective: Vec::new(),
        });
        Con(self.cons.len() as u32 - 1)
    }

    /// The name of a type constructor.
    pub fn con_name(&self, con: Con) -> &str {
        self.text(self.cons[con.0 as usize].name)
    }

    /// Says what a constructor is. Returns false, and changes nothing, if it is already defined.
    pub fn define(&mut self, con: Con, params: Vec<TyVar>, declaration: Declaration) -> bool {
        let definition = &mut self.cons[con.0 as usize].definition;
        definition.is_none() && definition.replace((params, declaration)).is_none()
    }

    /// Says that equal applications of an [abstract](Declaration::Abstract) constructor have equal
    /// arguments at these positions.
    pub fn declare_injective(&mut self, con: Con, positions: Vec<usize>) {
        self.cons[con.0 as usize].injective = positions;
    }

    /// Whether some type is a package or some kind is `injective`. Only then does it matter which
    /// abstract types are [injective](Self::declare_injective).
    pub fn needs_injectivity(&self) -> bool {
        self.types.has_packages
    }

    /// The parameters and declaration of a constructor.
    pub fn declaration(&self, con: Con) -> Option<(&[TyVar], &Declaration)> {
        self.cons[con.0 as usize]
            .definition
            .as_ref()
            .map(|(params, declaration)| (&params[..], declaration))
    }

    /// Every type constructor, the predeclared ones first.
    pub fn cons(&self) -> impl Iterator<Item = Con> + use<> {
        (0..self.cons.len() as u32).map(Con)
    }

    /// Adds a term.
    pub fn add_term(&mut self, kind: TermKind) -> Term {
        self.terms.push(kind);
        Term(self.terms.len() as u32 - 1)
    }

    /// What a term is.
    pub fn term(&self, term: Term) -> &TermKind {
        &self.terms[term.0 as usize]
    }

    /// Makes a term another, wherever it is used. Returns what it was.
    pub fn replace_term(&mut self, term: Term, kind: TermKind) -> TermKind {
        std::mem::replace(&mut self.terms[term.0 as usize], kind)
    }

    /// The term under whatever has no effect at run time.
    pub(crate) fn without_types(&self, mut term: Term) -> Term {
        while let TermKind::TyAbs(_, inner)
        | TermKind::TyApp(inner, _)
        | TermKind::Coerce(inner, _)
        | TermKind::Subsume(inner, _)
        | TermKind::Pack(_, _, inner) = self.term(term)
        {
            term = *inner;
        }
        term
    }

    /// Whether the program has a form that version 1 of the text lacks.
    pub(crate) fn has_modules(&self) -> bool {
        let is_opaque = |con: &ConData| matches!(con.definition, Some((_, Declaration::Opaque(_))));
        self.types.has_modules
            || self.cons.iter().any(is_opaque)
            || self
                .terms
                .iter()
                .any(|term| matches!(term, TermKind::Module(_)))
            || self.has_further_forms()
    }

    /// Whether it has one that version 2 lacks.
    pub(crate) fn has_further_forms(&self) -> bool {
        use TermKind as T;
        let is_further_term = |term: &T| {
            matches!(
                term,
                T::Tag(..) | T::Pack(..) | T::Subsume(..) | T::Class(_) | T::New(_)
            )
        };
        let is_further_pattern = |pattern: &PatternKind| {
            matches!(
                pattern,
                PatternKind::Tag(..) | PatternKind::Unpack(..) | PatternKind::Reveal(..)
            )
        };
        self.types.has_further_forms
            || self.cons.iter().any(|con| !con.injective.is_empty())
            || self.terms.iter().any(is_further_term)
            || self.patterns.iter().any(is_further_pattern)
    }

    /// Adds a pattern.
    pub fn add_pattern(&mut self, kind: PatternKind) -> Pattern {
        self.patterns.push(kind);
        Pattern(self.patterns.len() as u32 - 1)
    }

    /// What a pattern is.
    pub fn pattern(&self, pattern: Pattern) -> &PatternKind {
        &self.patterns[pattern.0 as usize]
    }

    /// Declares a value that comes from outside the program. It is in scope everywhere, and must be
    /// declared only once.
    pub fn assume(&mut self, var: Var, ty: Ty) {
        self.assumptions.push((var, ty));
    }

    /// The values that come from outside.
    pub fn assumptions(&self) -> &[(Var, Ty)] {
        &self.assumptions
    }

    /// Appends a top-level binding.
    pub fn bind(&mut self, binding: Binding) {
        self.bindings.push(binding);
    }

    /// The top-level bindings, in order of evaluation.
    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }
}
