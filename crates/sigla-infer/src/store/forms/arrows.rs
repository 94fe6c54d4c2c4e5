//! Function types and tuples.

use sigla_abbrev::{Ctor, Declaration, Shape, Type, Variance};
use sigla_syntax::Symbol;
use sigla_syntax::ast::Label;

use super::predefined::arrow_declaration;
use crate::store::Store;

/// A cyclic type has no last parameter.
const MOST_PARAMETERS: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Parameter {
    pub label: Label,
    pub ty: Type,
}

/// Some parameters, and the type after them.
#[derive(Clone)]
pub(crate) struct Arrows {
    pub params: Vec<Parameter>,
    pub result: Type,
}

impl Arrows {
    pub fn labels(&self) -> impl Iterator<Item = Label> {
        self.params.iter().map(|param| param.label)
    }

    /// How many of the parameters are not optional.
    pub fn required(&self) -> usize {
        self.labels()
            .filter(|label| !matches!(label, Label::Optional(_)))
            .count()
    }
}

impl Store<'_> {
    pub fn arrows(&self, ty: Type) -> Arrows {
        self.first_arrows(ty, MOST_PARAMETERS)
    }

    pub fn first_arrows(&self, ty: Type, most: usize) -> Arrows {
        let mut arrows = Arrows {
            params: Vec::new(),
            result: ty,
        };
        while arrows.params.len() < most
            && let Shape::Apply(ctor, &[ty, result]) =
                self.types.shape(self.types.expand_head(arrows.result))
            && let Some(label) = self.arrow_label(ctor)
        {
            arrows.params.push(Parameter { label, ty });
            arrows.result = result;
        }
        arrows
    }

    pub fn function_type(&self, params: &[Parameter], result: Type) -> Type {
        let arrow =
            |result, param: &Parameter| self.apply(self.arrow(param.label), &[param.ty, result]);
        params.iter().rfold(result, arrow)
    }

    /// Whether the top of a type is more than a variable.
    pub fn is_known(&self, ty: Type) -> bool {
        matches!(
            self.types.shape(self.types.expand_head(ty)),
            Shape::Apply(..)
        )
    }

    /// `~name` or `?name`. It is empty for no label.
    pub fn label_text(&self, label: Label) -> String {
        match label {
            Label::None => String::new(),
            Label::Named(name) => format!("~{}", self.text(name)),
            Label::Optional(name) => format!("?{}", self.text(name)),
        }
    }

    /// The parameter of an optional arrow is an `option`.
    #[inline]
    pub fn arrow(&self, label: Label) -> Ctor {
        let (mark, name) = match label {
            Label::None => return self.predefined.arrow,
            Label::Named(name) => (0, name),
            Label::Optional(name) => (1, name),
        };
        let declare = || arrow_declaration(&format!("{}{}->", ["~", "?"][mark], self.text(name)));
        self.types.member(
            self.predefined.labelled_arrows,
            &[mark as u32, name.index()],
            declare,
        )
    }

    /// The arrow of a function whose type is known only from its applications.
    #[inline]
    pub fn guessed_arrow(&self, label: Label) -> Ctor {
        if label == Label::None {
            return self.predefined.guessed_arrow;
        }
        let arrow = self.arrow(label);
        let mut known = self.predefined.guessed_labelled_arrows.borrow_mut();
        *known
            .entry(label)
            .or_insert_with(|| self.types.declare_tentative(arrow).unwrap_or(arrow))
    }

    /// The label of `ctor`, if it is an arrow.
    #[inline]
    pub fn arrow_label(&self, ctor: Ctor) -> Option<Label> {
        if ctor == self.predefined.arrow {
            return Some(Label::None);
        }
        match self.types.indices(self.predefined.labelled_arrows, ctor) {
            Some(&[0, name]) => Some(Label::Named(Symbol::from_index(name))),
            Some(&[_, name]) => Some(Label::Optional(Symbol::from_index(name))),
            _ => None,
        }
    }

    pub fn tuple(&self, width: usize) -> Ctor {
        let declare =
            || Declaration::new("*", width).variances(std::iter::repeat(Variance::Covariant));
        let find = || {
            self.types
                .member(self.predefined.tuples, &[width as u32], declare)
        };
        match self.predefined.small_tuples.get(width) {
            Some(cached) => *cached.get_or_init(find),
            None => find(),
        }
    }

    pub fn is_tuple(&self, ctor: Ctor) -> bool {
        self.types.indices(self.predefined.tuples, ctor).is_some()
    }
}
