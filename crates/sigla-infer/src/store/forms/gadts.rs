//! Constructors that state their results.
//!
//! For System F, and for comparing two tags, one is an ordinary constructor that holds a package:
//!
//! ```text
//! Pair : 'b t * 'c t -> ('b * 'c) t        Pair of exists b c. given (a = b * c) (b t * c t)
//! ```

use sigla_abbrev::{Ctor, Declaration, Shape, Sort, Type, Variance};

use crate::store::Store;
use crate::store::entities::Constructor;

/// What a constructor's own variables and its result come to, in terms of the parameters of its type.
pub(crate) struct Indices {
    /// For each variable, a parameter or an existential constant.
    images: Vec<Type>,
    /// The variables that are existential.
    pub hidden: Vec<usize>,
    /// Each of the others, with the position of the parameter that it is.
    pub plain: Vec<(usize, usize)>,
    equations: Vec<(Type, Type)>,
}

impl Indices {
    /// Whether the constructor is an ordinary one, but for its notation.
    pub fn is_plain(&self) -> bool {
        self.hidden.is_empty() && self.equations.is_empty()
    }
}

impl Store<'_> {
    /// The variables of a constructor that states its result, by their indices.
    pub fn own_variables(&self, constructor: &Constructor) -> Vec<Type> {
        let mut variables = Vec::new();
        for ty in constructor.result.into_iter().chain(constructor.payload) {
            for (index, param) in self.types.params_of(ty).into_iter().enumerate() {
                if variables.len() <= index {
                    variables.push(self.types.param(index));
                }
                variables[index] = param.unwrap_or(variables[index]);
            }
        }
        variables
    }

    /// Whether the payload has a variable that the stated result lacks.
    pub fn has_existentials(&self, constructor: &Constructor) -> bool {
        let stated = constructor
            .result
            .map_or(0, |result| self.types.params_in(result).len());
        self.own_variables(constructor).len() > stated
    }

    pub fn indices(&self, constructor: &Constructor) -> Option<Indices> {
        let types = &self.types;
        let Shape::Apply(owner, args) = types.shape(constructor.result?) else {
            return None;
        };
        let params = types.args(types.generic(owner));
        let first = if types.is_helper(owner) {
            types.written_arity(owner)
        } else {
            0
        };
        let variables = self.own_variables(constructor);
        let mut images = vec![None; variables.len()];
        let mut equations = Vec::new();
        let mut plain = Vec::new();
        for (position, (&param, &arg)) in params.iter().zip(args).enumerate().skip(first) {
            match types.shape(arg) {
                Shape::Param(index) if images[index].is_none() => {
                    images[index] = Some(param);
                    plain.push((index, position));
                }
                _ => equations.push((param, arg)),
            }
        }
        let hidden: Vec<usize> = (0..variables.len())
            .filter(|&index| images[index].is_none())
            .collect();
        for (&index, number) in hidden.iter().zip(0..) {
            images[index] = self.predefined.universals.variable(
                types,
                types.sort(variables[index]),
                u32::MAX - number,
            );
        }
        let images: Vec<Type> = images.into_iter().flatten().collect();
        for (_, arg) in &mut equations {
            *arg = types.substitute(*arg, &images);
        }
        Some(Indices {
            images,
            hidden,
            plain,
            equations,
        })
    }

    /// What a value built by the constructor holds, over the parameters of its type.
    pub fn stored_payload(&self, constructor: &Constructor) -> Option<Type> {
        let Some(indices) = self.indices(constructor) else {
            return constructor.payload;
        };
        let payload = constructor
            .payload
            .map(|payload| self.types.substitute(payload, &indices.images));
        if indices.is_plain() {
            return payload;
        }
        let mut ty = payload.unwrap_or(self.predefined.unit);
        for &(left, right) in indices.equations.iter().rev() {
            ty = self.apply(self.equation(self.types.sort(left)), &[left, right, ty]);
        }
        for &index in indices.hidden.iter().rev() {
            ty = self.apply(
                self.predefined.exists,
                &[self.quantify(indices.images[index], ty)],
            );
        }
        Some(ty)
    }

    fn equation(&self, sort: Sort) -> Ctor {
        let number = u32::from(sort == self.predefined.rows.sort())
            + 2 * u32::from(sort == self.predefined.tags.sort());
        let declare = || Declaration::sorted("given", [sort, sort, Sort::TYPE], Sort::TYPE);
        self.types
            .member(self.predefined.equations, &[number], declare)
    }

    pub fn is_equation(&self, ctor: Ctor) -> bool {
        self.types
            .indices(self.predefined.equations, ctor)
            .is_some()
    }

    /// How a constructor that states its result uses the parameters of its type.
    pub fn indexed_parts(&self, constructor: &Constructor) -> Vec<(Type, Variance)> {
        let Some(indices) = self.indices(constructor) else {
            return Vec::new();
        };
        let payload = constructor.payload.map(|payload| {
            (
                self.types.substitute(payload, &indices.images),
                Variance::Covariant,
            )
        });
        let sides = indices
            .equations
            .iter()
            .flat_map(|&(left, right)| [left, right]);
        sides
            .map(|side| (side, Variance::Invariant))
            .chain(payload)
            .collect()
    }

    /// The result and the payload as one type, in which the variables are numbered as they occur.
    pub fn whole_constructor(&self, constructor: &Constructor, result: Type) -> Type {
        let payload = match constructor.inline.and_then(|inline| self.decl(inline)) {
            Some(_) => None,
            None => constructor.payload,
        };
        self.apply(
            self.tuple(2),
            &[result, payload.unwrap_or(self.predefined.unit)],
        )
    }
}
