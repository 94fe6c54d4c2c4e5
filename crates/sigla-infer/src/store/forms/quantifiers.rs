//! The quantifiers within types: those of polymorphic methods, and those of MLF.

use sigla_abbrev::{Declaration, Shape, Sort, Type};

use crate::store::Store;

impl Store<'_> {
    fn next_universal(&self) -> u32 {
        let count = &self.on_demand.universal_count;
        count.replace(count.get() + 1)
    }

    /// A new variable for a polymorphic method to quantify.
    pub fn new_universal(&self, sort: Sort) -> Type {
        let number = self.next_universal();
        self.predefined
            .universals
            .variable(&self.types, sort, number)
            .unwrap_or(self.predefined.unit)
    }

    /// A constant for a variable of a method that stands only as a phantom argument. It needs no
    /// quantifier, but is printed with one.
    pub fn new_phantom(&self) -> Type {
        let number = self.next_universal();
        self.types
            .generic(self.types.member(self.predefined.phantoms, &[number], || {
                Declaration::new("'phantom", 0)
            }))
    }

    pub fn is_phantom(&self, ty: Type) -> bool {
        matches!(self.types.shape(ty), Shape::Apply(ctor, []) if self.types.indices(self.predefined.phantoms, ctor).is_some())
    }

    pub fn is_universal(&self, ty: Type) -> bool {
        matches!(self.types.shape(ty), Shape::Apply(ctor, []) if self.predefined.universals.is_variable(&self.types, ctor))
    }

    pub fn quantify(&self, variable: Type, body: Type) -> Type {
        self.predefined
            .universals
            .quantify(&self.types, variable, body)
            .unwrap_or(body)
    }

    fn unknotted(&self, ty: Type) -> Type {
        match self.types.shape(ty) {
            Shape::Apply(ctor, _) if self.types.is_anonymous(ctor) => {
                self.types.expand(ty).unwrap_or(ty)
            }
            _ => ty,
        }
    }

    /// The variables that the type of a method starts with, and the rest of it.
    pub fn quantifiers(&self, mut ty: Type) -> (Vec<Type>, Type) {
        let mut variables = Vec::new();
        while let Some((variable, body)) = self
            .predefined
            .universals
            .parts(&self.types, self.unknotted(ty))
        {
            variables.push(variable);
            ty = body;
        }
        (variables, ty)
    }

    pub fn is_polytype(&self, ty: Type) -> bool {
        self.predefined
            .poly
            .hidden_quantifier(&self.types, ty)
            .is_some()
    }

    /// Whether a scheme has any instance but itself.
    pub fn is_polymorphic(&self, scheme: Type) -> bool {
        self.types.params_needed(scheme) > 0 || self.is_polytype(scheme)
    }

    /// The sort of each parameter of a scheme. One that does not occur is a type.
    pub fn sorts_of_params(&self, scheme: Type) -> impl ExactSizeIterator<Item = Sort> {
        let params = self.types.params_of(scheme).into_iter();
        params.map(|param| param.map_or(Sort::TYPE, |param| self.types.sort(param)))
    }
}
