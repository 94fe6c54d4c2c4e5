//! `(e :> t)` does not say what it starts from. So `t` is *opened*: made into a type with unknowns,
//! whose instances are subtypes of it. As in OCaml, that goes through two abbreviations at most.

use sigla_abbrev::{Class, Ctor, Shape, Type, Variance, deep};
use sigla_solver::Tag;

use super::Subtyping;
use crate::store::{Link, Methods};

/// Where a part stands.
#[derive(Clone, Copy)]
struct Place<'p> {
    is_positive: bool,
    /// While it is even an abbreviation may be expanded, and then a row must come before the next.
    fuel: u8,
    /// The recursive types that are being opened.
    outer: Option<&'p Loop<'p>>,
}

struct Loop<'p> {
    ty: Type,
    /// What stands for it where it is positive, and where it is negative.
    positive: Type,
    negative: Type,
    outer: Option<&'p Loop<'p>>,
}

impl Place<'_> {
    fn flipped(self) -> Self {
        Place {
            is_positive: !self.is_positive,
            ..self
        }
    }

    fn within_row(self) -> Self {
        Place {
            fuel: self.fuel - self.fuel % 2,
            ..self
        }
    }
}

impl Subtyping<'_> {
    pub fn opened(&mut self, ty: Type) -> Type {
        self.open(
            ty,
            Place {
                is_positive: true,
                fuel: 4,
                outer: None,
            },
        )
    }

    fn open(&mut self, ty: Type, place: Place) -> Type {
        let (store, types) = (self.store, &self.store.types);
        let mut loops = std::iter::successors(place.outer, |each| each.outer);
        if let Some(known) = loops.find(|each| each.ty == ty) {
            return if place.is_positive {
                known.positive
            } else {
                known.negative
            };
        }
        let Shape::Apply(ctor, args) = types.shape(ty) else {
            return ty;
        };
        if store.is_too_large() {
            return ty;
        }
        deep(|| match types.class(ctor) {
            Class::Primitive if ctor == store.predefined.variant => self.open_variant(ty, place),
            Class::Primitive if let Some(methods) = store.methods(ty) => {
                self.open_object(ty, methods, place)
            }
            Class::Primitive if store.predefined.universals.is_binder(ctor) => {
                store.quantify(args[0], self.open(args[1], place))
            }
            _ if types.is_anonymous(ctor) => {
                let knot = Loop {
                    ty,
                    positive: ty,
                    negative: ty,
                    outer: place.outer,
                };
                self.open_body(
                    ty,
                    Place {
                        outer: Some(&knot),
                        ..place
                    },
                )
            }
            Class::Productive | Class::Degenerate(_) if place.fuel > 0 => {
                self.open_abbreviation(ty, ctor, place)
            }
            _ if ctor == store.predefined.package => ty,
            _ if types.patterns(ctor).is_some() => self.open_constrained(ty, ctor, args, place),
            _ => self.open_arguments(ctor, args, place),
        })
    }

    fn open_arguments(&mut self, ctor: Ctor, args: &[Type], place: Place) -> Type {
        let store = self.store;
        let mut opened = Vec::new();
        for (&arg, usage) in args.iter().zip(store.types.usages(ctor)) {
            opened.push(match usage.variance() {
                Variance::Covariant => self.open(arg, place),
                Variance::Contravariant => self.open(arg, place.flipped()),
                Variance::Invariant => arg,
                Variance::Bivariant => self.unknown(store.types.sort(arg)),
            });
        }
        store.apply(ctor, &opened)
    }

    /// The variables of the patterns follow from the written arguments.
    fn open_constrained(&mut self, ty: Type, ctor: Ctor, args: &[Type], place: Place) -> Type {
        let (store, types) = (self.store, &self.store.types);
        let Some((patterns, sorts)) = types.patterns(ctor) else {
            return ty;
        };
        let mut opened = Vec::new();
        for (index, &arg) in args[..patterns.len()].iter().enumerate() {
            opened.push(match self.judge.written_variance(ctor, index) {
                Variance::Covariant => self.open(arg, place),
                Variance::Contravariant => self.open(arg, place.flipped()),
                Variance::Invariant | Variance::Bivariant => arg,
            });
        }
        if args.starts_with(&opened) {
            return ty;
        }
        let hidden: Vec<Type> = sorts.iter().map(|&sort| self.unknown(sort)).collect();
        for (&arg, &pattern) in opened.iter().zip(patterns) {
            self.equate(arg, types.substitute(pattern, &hidden));
        }
        store.apply(ctor, &[opened, hidden].concat())
    }

    /// A type keeps its name if nothing in it opens.
    fn open_body(&mut self, ty: Type, place: Place) -> Type {
        let body = self.store.types.expand_reduced(ty).unwrap_or(ty);
        let opened = self.open(body, place);
        if opened == body { ty } else { opened }
    }

    fn open_abbreviation(&mut self, ty: Type, ctor: Ctor, place: Place) -> Type {
        let (store, types) = (self.store, &self.store.types);
        let place = Place {
            fuel: place.fuel - (place.fuel + 1) % 2,
            ..place
        };
        let (Some(Link::Class(open)), true) =
            (store.decl(ctor).map(|decl| decl.link), place.is_positive)
        else {
            return self.open_body(ty, place);
        };
        // Where a class has the type of self, a subtype has itself.
        let row = self.unknown(store.predefined.rows.sort());
        let this = types.substitute(open, &[types.args(ty), &[row]].concat());
        let Some(methods) = store.methods(this) else {
            return ty;
        };
        let whole = self.unknown(sigla_abbrev::Sort::TYPE);
        let own = Loop {
            ty: this,
            positive: whole,
            negative: ty,
            outer: place.outer,
        };
        let inner = Place {
            outer: Some(&own),
            ..place.within_row()
        };
        let close = |method: Type| types.rewrite(method, &mut |part| (part == this).then_some(ty));
        let known = methods
            .known
            .into_iter()
            .map(|(label, method)| (label, close(self.open(method, inner))))
            .collect();
        self.equate(whole, store.object_type(known, row));
        whole
    }

    fn open_object(&mut self, ty: Type, methods: Methods, place: Place) -> Type {
        let store = self.store;
        if methods.tail != store.empty_row() {
            return ty;
        }
        let open = |(label, method): (u32, Type)| (label, self.open(method, place.within_row()));
        let known = methods.known.into_iter().map(open).collect();
        let tail = if place.is_positive {
            self.unknown(store.predefined.rows.sort())
        } else {
            methods.tail
        };
        store.object_type(known, tail)
    }

    fn open_variant(&mut self, ty: Type, place: Place) -> Type {
        let store = self.store;
        let Some(mut bounds) = store.tags(ty).filter(|bounds| bounds.tail.is_none()) else {
            return ty;
        };
        for Tag {
            is_present,
            is_bare,
            payloads,
            ..
        } in &mut bounds.tags
        {
            *is_present = !place.is_positive || !*is_bare && place.fuel == 0;
            for payload in payloads {
                *payload = self.open(*payload, place.within_row());
            }
        }
        bounds.is_closed = place.is_positive;
        bounds.tail = Some(self.unknown(store.predefined.tags.sort()));
        store.variant_type(bounds)
    }
}
