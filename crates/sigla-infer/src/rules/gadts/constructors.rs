//! Constructors that state their results, in patterns and in expressions.

use sigla_abbrev::{Sort, Type};
use sigla_constraint::{Co, Ty};
use sigla_syntax::ast::Ident;
use sigla_systemf::{self as f, PatternKind, Term, TermKind};

use super::CaseScope;
use crate::diagnostic::Code;
use crate::judgements::PatternRefinement;
use crate::rules::Rules;
use crate::rules::constructors::{Chosen, Payload};
use crate::rules::state::keep;
use crate::store::{Constructor, Entity};

impl<'a, 's> Rules<'a, 's> {
    /// The constants for `(type a b)` in the pattern of a constructor.
    pub(in crate::rules) fn name_existentials(&self, names: &'s [Ident]) -> &'a [Type] {
        self.c.slice(names.iter().map(|name| {
            let constant = self.c.existential(self.text(name.kind), Sort::TYPE);
            self.names.define(name, Entity::Type(constant));
            self.store.types.generic(constant)
        }))
    }

    /// The pattern for what a constructor that states its result holds, and the arguments of its type.
    pub(in crate::rules) fn refining_payload(
        &'a self,
        chosen: Chosen,
        result: Type,
        payload: Option<Payload<'a, f::Pattern>>,
        ty: Ty<'a>,
        case: Option<CaseScope>,
    ) -> (Ty<'a>, Co<'a, Option<f::Pattern>>) {
        let (c, store, types) = (self.c, self.store, &self.store.types);
        let constructor = chosen.constructor;
        let name = self.text(constructor.name);
        let named = payload.map_or(&[][..], |payload| payload.existentials);
        let variables = store.own_variables(&constructor);
        let stated = types.params_in(result);
        let is_existential = |variable: &Type| !stated.contains(variable);
        if case.is_none() && variables.iter().any(is_existential) {
            let message = format!(
                "`{name}` hides a type, so it can only be matched by a case, a parameter or a local `let` of one pattern"
            );
            return (ty, self.refusal(Code::Escape, message));
        }
        let args = c.slice(variables.iter().enumerate().map(|(index, variable)| {
            let sort = types.sort(*variable);
            if !is_existential(variable) || !named.is_empty() {
                return c.exists(sort, c.level());
            }
            let name = format!("${name}_{}", existential_name(index - stated.len()));
            c.apply(c.existential(&name, sort), &[])
        }));
        let own = c.template(result, args);
        let matched = match case {
            Some(case) => {
                let subject = case.has_subject.then_some(case.outer);
                c.assume(
                    ty,
                    own,
                    keep(c, PatternRefinement::new(self.env.judge, name, subject)),
                )
            }
            None => c.equal(ty, own),
        };
        let matched = self.same_head(chosen, args, ty).then(matched);
        let held = payload
            .zip(constructor.payload)
            .map(|(payload, stated)| c.equal(payload.ty, c.template(stated, args)));
        let inner = c
            .optional(payload.map(|payload| payload.phrase))
            .map(move |inner| if constructor.arity > 0 { inner } else { None });
        let inner = c
            .optional(held)
            .then(inner)
            .also(self.check_names(named, &args[stated.len().min(args.len())..]));
        (
            own,
            self.unpacked_payload(&constructor, args, matched, inner),
        )
    }

    /// In System F the pattern opens a package, once the constructor has `matched`.
    fn unpacked_payload(
        &'a self,
        constructor: &Constructor,
        args: &[Ty<'a>],
        matched: Co<'a, ()>,
        inner: Co<'a, Option<f::Pattern>>,
    ) -> Co<'a, Option<f::Pattern>> {
        let (c, f) = (self.c, self.f);
        let Some(indices) = self
            .store
            .indices(constructor)
            .filter(|indices| !indices.is_plain())
        else {
            return matched.then(inner);
        };
        let claim = |&index: &usize| c.decode(args[index]).map(move |solution| f.claim(solution));
        let hidden = c.all(indices.hidden.iter().map(claim));
        matched.then(hidden).and(inner).map(move |(hidden, inner)| {
            let inner = inner.unwrap_or_else(|| f.pattern(PatternKind::Any));
            Some(f.pattern(PatternKind::Unpack(hidden.into(), inner)))
        })
    }

    /// The constructor belongs to the type that it matches, whatever its equations are. Where its result
    /// has just a variable, that takes no equation either.
    fn same_head(&'a self, chosen: Chosen, variables: &[Ty<'a>], ty: Ty<'a>) -> Co<'a, ()> {
        let mut args = self.fresh_args(chosen.owner).to_vec();
        for (variable, position) in self
            .store
            .indices(&chosen.constructor)
            .into_iter()
            .flat_map(|indices| indices.plain)
        {
            args[position] = variables[variable];
        }
        self.c.equal(ty, self.c.template(chosen.result, &args))
    }

    /// The names in `(type a b)` must be the existentials, one each.
    fn check_names(&'a self, named: &'a [Type], existentials: &'a [Ty<'a>]) -> Co<'a, ()> {
        if named.is_empty() {
            return self.c.pure(());
        }
        self.inspect(move || {
            let mut found: Vec<Type> = existentials.iter().map(|&ty| self.store.types.expand_head(self.c.show(ty))).collect();
            found.sort_unstable();
            let mut wanted = named.to_vec();
            wanted.sort_unstable();
            if found == wanted {
                return self.c.pure(());
            }
            self.refusal(Code::Escape, "the names after `type` must stand for the constructor's existential types, one for each".into())
        })
    }

    /// Wraps the payload of a constructor that states its result in the package that System F needs.
    pub(in crate::rules) fn packed_payload(
        &'a self,
        chosen: Chosen,
        args: &'a [Ty<'a>],
        payload: Co<'a, Option<Term>>,
    ) -> Co<'a, Option<Term>> {
        let (c, store) = (self.c, self.store);
        let Some(indices) = store
            .indices(&chosen.constructor)
            .filter(|indices| !indices.is_plain())
        else {
            return payload;
        };
        let hidden = c.all(indices.hidden.iter().map(|&index| self.decode(args[index])));
        c.all(args.iter().map(|&arg| c.decode(arg)))
            .and(hidden)
            .and(payload)
            .map(move |((args, hidden), payload)| {
                let types = &store.types;
                let (result, stored) = chosen
                    .constructor
                    .result
                    .zip(store.stored_payload(&chosen.constructor))?;
                let package = types.substitute(stored, types.args(types.substitute(result, &args)));
                let contents = payload.unwrap_or_else(|| self.f.unit());
                Some(
                    self.f
                        .term(TermKind::Pack(self.lower(package), hidden.into(), contents)),
                )
            })
    }
}

fn existential_name(index: usize) -> String {
    match u8::try_from(index) {
        Ok(letter @ 0..26) => format!("'{}", char::from(b'a' + letter)),
        _ => format!("'a{index}"),
    }
}
