//! Whether a module has all that a signature asks for.

use sigla_abbrev::{Ctor, Type, deep};
use sigla_constraint::Policy;
use sigla_resolve::Namespace;

use sigla_syntax::Span;
use sigla_systemf::{Binding, PatternKind};

use super::Site;
use super::copy::Mode;
use super::substitution::Substitution;
use crate::entities::*;
use crate::{Code, Diagnostic};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// The signature's values are bound to coercions of the module's.
    Seal,
    /// The coercions are only checked.
    Argument,
    /// There is no code.
    Compare,
    /// There is no code, and the components must come in the same order.
    Identify,
    /// The values are known to agree.
    Refine,
}

impl Purpose {
    fn without_code(self) -> Purpose {
        if matches!(self, Purpose::Seal | Purpose::Argument) { Purpose::Compare } else { self }
    }
}

/// Why a module does not match. `None` if that follows from an error already reported.
type Outcome = Result<(), Option<Diagnostic>>;

fn mismatch(message: String) -> Outcome {
    Err(Some(Diagnostic::new(Code::Signature, message)))
}

impl<'s> Site<'_, 's> {
    /// Makes `signature` the view of `actual` from outside.
    pub fn seal(&self, actual: ModuleId, signature: ModuleId, span: Span) {
        self.check_inclusion(actual, signature, Purpose::Seal, span);
    }

    pub(super) fn check_inclusion(&self, actual: ModuleId, wanted: ModuleId, purpose: Purpose, span: Span) -> bool {
        let cx = self.cx;
        let Err(problem) = self.matcher(wanted, span).module(actual, wanted, purpose) else { return true };
        if let Some(mut problem) = problem {
            if problem.code == Code::Signature {
                let subject = if purpose == Purpose::Refine {
                    "this refinement does not fit the signature"
                } else {
                    "this module does not match its signature"
                };
                problem.message = format!("{subject}: {}", problem.message);
            }
            problem.labels.splice(..0, cx.diagnostic(Code::Signature, span, "").labels);
            cx.report(problem);
        } else if self.enclosing.is_none_or(|rules| rules.failure.borrow().is_none()) {
            cx.consequence(span);
        }
        false
    }

    fn matcher(&self, wanted: ModuleId, span: Span) -> Matcher<'_, 's> {
        // Matching renames and does not copy, so no module so far counts as inside.
        let outside = self.cx.new_module(ModulePath::Anonymous, 0);
        Matcher { site: self, span, to_actual: Substitution::new(self.cx, outside, self.cx.modules[wanted].scope) }
    }
}

struct Matcher<'m, 's> {
    site: &'m dyn Checks<'s>,
    span: Span,
    /// From the signature's types to the module's.
    to_actual: Substitution<'m, 's>,
}

/// What matching needs of a [`Site`], whatever the lifetime of its rules.
trait Checks<'s> {
    fn matches(&self, actual: ModuleId, wanted: ModuleId, purpose: Purpose, span: Span) -> Outcome;
    fn coerce(
        &self,
        actual: Id<Value>,
        wanted: Id<Value>,
        scheme: Type,
        purpose: Purpose,
        span: Span,
    ) -> Result<(), bool>;
}

impl<'s> Checks<'s> for Site<'_, 's> {
    fn matches(&self, actual: ModuleId, wanted: ModuleId, purpose: Purpose, span: Span) -> Outcome {
        self.matcher(wanted, span).module(actual, wanted, purpose)
    }

    /// `fun @[a] -> actual @[witnesses]` has the type `scheme`. The error says whether it is still to be reported.
    fn coerce(
        &self,
        actual: Id<Value>,
        wanted: Id<Value>,
        scheme: Type,
        purpose: Purpose,
        span: Span,
    ) -> Result<(), bool> {
        let cx = self.cx;
        self.with_rules(|step| {
            let (rules, c, f) = (step.rules, step.rules.c, step.rules.f);
            let instance = c.generalise(Policy::None, |binders| {
                let sorts = cx
                    .params_of(scheme)
                    .into_iter()
                    .map(|param| param.map_or(sigla_abbrev::Sort::TYPE, |param| cx.types.sort(param)));
                let rigid: Vec<_> = sorts.map(|sort| c.apply(binders.rigid("'any", sort), &[])).collect();
                rules.abstraction(binders).and(rules.value(actual, c.template(scheme, &rigid)))
            });
            let var = (purpose == Purpose::Seal).then(|| cx.f_var(cx.values[wanted].name));
            var.inspect(|&var| cx.values[wanted].code.set(ValueCode::Bound(var)));
            let code = instance.map(move |(binders, term)| {
                let stated =
                    rules.cx.lower_scheme(var.map_or(scheme, |_| rules.cx.values[wanted].scheme), &|variable| {
                        c.is_weak(variable)
                    });
                let pattern = PatternKind::Var(var.unwrap_or_else(|| f.temporary("argument'")), stated);
                Vec::<Binding>::from([f.binding(pattern, f.ty_abs(binders, term))])
            });
            step.solve(code, span)
                .map(|solved| {
                    if purpose != purpose.without_code() {
                        step.emit(solved)
                    }
                })
                .map_err(|error| error.is_some())
        })
    }
}

impl Matcher<'_, '_> {
    fn fresh_copy(&mut self, source: ModuleId) -> ModuleId {
        let copy = self.to_actual.cx.new_module(self.to_actual.cx.modules[source].path, self.to_actual.scope);
        self.to_actual.copy(source, copy, Mode::Fresh, None);
        copy
    }

    fn module(&mut self, actual: ModuleId, wanted: ModuleId, purpose: Purpose) -> Outcome {
        let cx = self.to_actual.cx;
        if let Body::Abstract(named) = *cx.body(wanted) {
            let model = cx.new_module(ModulePath::Anonymous, self.to_actual.scope);
            cx.instantiate_module_type(self.to_actual.module_type(named), model);
            if !matches!(cx.body(model), Body::Abstract(_)) {
                return self.site.matches(actual, model, purpose.without_code(), self.span);
            }
            let same = matches!((cx.body(actual), cx.body(model)), (Body::Abstract(one), Body::Abstract(other)) if one == other);
            return if same {
                Ok(())
            } else {
                mismatch(format!("it is not known to have the type `{}`", cx.text(cx.module_types[named].name)))
            };
        }
        self.to_actual.modules.insert(wanted, actual);
        if purpose == Purpose::Seal {
            cx.f.sealed_modules.borrow_mut().insert(wanted, actual);
        }
        deep(|| match (cx.body(actual), cx.body(wanted)) {
            (Body::Broken, _) => Err((cx.explain_missing_unit(actual, self.span), None).1),
            (_, Body::Broken) => Err(None),
            (Body::Structure(has), Body::Structure(asks)) => self.structure(has, asks, purpose),
            (&Body::Functor(takes, _), &Body::Functor(gets, result)) if takes.is_some() == gets.is_some() => {
                let argument = gets.map(|gets| self.fresh_copy(gets));
                let applied = match argument.zip(takes) {
                    Some((argument, takes)) => self
                        .site
                        .matches(argument, takes, purpose.without_code(), self.span)
                        .map(|()| cx.application(actual, argument))?,
                    None => Some(cx.new_module(ModulePath::Anonymous, self.to_actual.scope))
                        .inspect(|&home| cx.instantiate_result(actual, actual, home)),
                };
                self.module(applied.ok_or(None)?, result, purpose.without_code())
            }
            (Body::Functor(..), Body::Functor(..)) => mismatch("only one of the functors is generative".into()),
            (Body::Functor(..), _) => mismatch("it is a functor".into()),
            (_, Body::Functor(..)) => mismatch("it is not a functor".into()),
            _ => mismatch("its type is abstract".into()),
        })
    }

    fn structure(&mut self, has: &Structure, asks: &Structure, purpose: Purpose) -> Outcome {
        let cx = self.to_actual.cx;
        let mut pairs = Vec::new();
        for wanted in asks.visible() {
            // An exception and a constructor of a variant may share a name.
            let same_kind =
                |found: &Entity| wanted.namespace != Namespace::Constructor || !matches!(found, Entity::Member(..));
            match (has.shape.candidates(wanted.namespace, wanted.name).find(same_kind), wanted.entity) {
                (Some(Entity::Broken), _) | (_, Entity::Broken) => return Err(None),
                (_, Entity::Unsupported(_)) if purpose == Purpose::Refine || cx.is_library() => {}
                (Some(Entity::Unsupported(reason)), _) | (_, Entity::Unsupported(reason)) => {
                    return Err(Some(Diagnostic::new(
                        Code::Unsupported,
                        format!("`{}` cannot be matched: {}", cx.text(wanted.name), cx.reasons[reason]),
                    )));
                }
                (Some(found), _) => pairs.push((found, wanted)),
                (None, _) if has.incomplete => return Err(None),
                (None, _) => {
                    return mismatch(format!("the {} `{}` is missing", wanted.namespace, cx.text(wanted.name)));
                }
            }
        }
        let stored = |structure: &Structure| {
            let takes_room = |component: &Component| match component.entity {
                Entity::Value(id) => cx.values[id].primitive.is_none(),
                entity => matches!(entity, Entity::Extension(_) | Entity::Module(_)),
            };
            structure.visible().filter(takes_room).map(|component| component.name).collect::<Vec<_>>()
        };
        if purpose == Purpose::Identify && stored(has) != stored(asks) {
            return mismatch("the components differ, or come in another order".into());
        }
        for (found, wanted) in pairs {
            self.component(found, wanted.entity, purpose).map_err(|problem| {
                problem.map(|problem| Diagnostic {
                    message: format!("in the {} `{}`, {}", wanted.namespace, cx.text(wanted.name), problem.message),
                    ..problem
                })
            })?;
        }
        Ok(())
    }

    fn component(&mut self, found: Entity, wanted: Entity, purpose: Purpose) -> Outcome {
        let cx = self.to_actual.cx;
        match (found, wanted) {
            (Entity::Value(_) | Entity::Extension(_), _) if purpose == Purpose::Refine || cx.is_library() => Ok(()),
            (Entity::Value(actual), Entity::Value(wanted)) => self.value(actual, wanted, purpose),
            (Entity::Type(actual), Entity::Type(wanted)) => self.type_declaration(actual, wanted, purpose),
            (Entity::Extension(actual), Entity::Extension(wanted)) => {
                let (actual, wanted) = (cx.extensions[actual], cx.extensions[wanted]);
                if !cx.equivalent(actual.result, self.to_actual.ty(wanted.result)) || actual.private && !wanted.private
                {
                    return mismatch("it extends another type, or is private".into());
                }
                cx.same_constructor(&actual.constructor, &wanted.constructor, &mut |ty| self.to_actual.ty(ty))
                    .or_else(mismatch)?;
                self.to_actual.ctors.extend(wanted.constructor.inline.zip(actual.constructor.inline));
                self.value(actual.tag, wanted.tag, purpose)
            }
            (Entity::Module(actual) | Entity::Alias(actual), Entity::Module(wanted)) => {
                self.module(actual, wanted, purpose)
            }
            (Entity::Module(actual) | Entity::Alias(actual), Entity::Alias(wanted))
                if self.to_actual.module(wanted) == actual =>
            {
                Ok(())
            }
            (Entity::ModuleType(actual), Entity::ModuleType(wanted)) => {
                let Some(model) = cx.module_types[wanted].model else { return Ok(()) };
                let (wanted, own) =
                    (self.fresh_copy(model), cx.new_module(ModulePath::Anonymous, self.to_actual.scope));
                cx.instantiate_module_type(actual, own);
                [(own, wanted), (wanted, own)]
                    .into_iter()
                    .try_for_each(|(one, other)| self.site.matches(one, other, Purpose::Identify, self.span))
            }
            _ => mismatch("it is not an alias of the same module".into()),
        }
    }

    fn value(&mut self, actual: Id<Value>, wanted: Id<Value>, purpose: Purpose) -> Outcome {
        let cx = self.to_actual.cx;
        let (has, asks) = (&cx.values[actual], &cx.values[wanted]);
        if asks.primitive.is_some() && asks.primitive != has.primitive {
            return mismatch("it is not the same primitive".into());
        }
        let scheme = self.to_actual.ty(cx.solver.resolve(asks.scheme, sigla_constraint::Purpose::Show));
        let closed = !cx.types.has_vars(has.scheme) && !cx.types.has_vars(scheme);
        // Closed schemes need the solver only for their code, and it may be busy with the type that names this functor.
        let outcome = match closed && (purpose == purpose.without_code() || !cx.f.is_on()) {
            true => cx.is_instance(scheme, has.scheme).then_some(()).ok_or(true),
            false => self.site.coerce(actual, wanted, scheme, purpose, self.span),
        };
        outcome.map_err(|unreported| {
            let [has, asks] =
                cx.show_together([cx.solver.resolve(has.scheme, sigla_constraint::Purpose::Show), scheme]);
            unreported
                .then(|| Diagnostic::new(Code::Signature, format!("the type is `{has}`, but `{asks}` is required")))
        })
    }

    fn type_declaration(&mut self, actual: Ctor, wanted: Ctor, purpose: Purpose) -> Outcome {
        let (cx, types) = (self.to_actual.cx, &self.to_actual.cx.types);
        let Some((has, asks)) = cx.decl(actual).zip(cx.decl(wanted)) else { return Err(None) };
        let outcome = if types.written_arity(actual) != types.written_arity(wanted) {
            mismatch("the number of parameters differs".into())
        } else if let Repr::Unsupported(reason, _) = asks.repr {
            if purpose == Purpose::Refine {
                Ok(())
            } else {
                Err(Some(Diagnostic::new(Code::Unsupported, cx.reasons[reason].clone())))
            }
        } else if types.arity(actual) != types.arity(wanted)
            || !types
                .args(has.shape)
                .iter()
                .zip(types.args(asks.shape))
                .all(|(&one, &other)| cx.equivalent(one, self.to_actual.ty(other)))
        {
            mismatch("the constraints on the parameters differ".into())
        } else {
            let coherent = if purpose == Purpose::Refine { cx.check_claims(actual, has) } else { Ok(()) };
            coherent.and_then(|()| self.same_type(actual, has, asks)).or_else(mismatch)
        };
        outcome.map_err(|problem| {
            problem.map(|problem| {
                asks.place.into_iter().fold(problem, |problem, (file, span)| problem.label(file, span, "required here"))
            })
        })
    }

    fn same_type(&mut self, actual: Ctor, has: &TypeDecl, asks: &TypeDecl) -> Result<(), String> {
        let cx = self.to_actual.cx;
        if let Some(manifest) = asks.manifest.map(|manifest| self.to_actual.ty(manifest)) {
            // A private abbreviation is matched by anything that is one in turn.
            let under = |&ty: &Type| match cx.types.shape(cx.types.expand_head(ty)) {
                sigla_abbrev::Shape::Apply(ctor, args) if !asks.is_abbreviation() => {
                    Some(cx.types.substitute(cx.decl(ctor)?.manifest?, args))
                }
                _ => None,
            };
            if !std::iter::successors(Some(has.shape), under).take(64).any(|ty| cx.equivalent(ty, manifest)) {
                let [own, manifest] =
                    cx.show_together([has.manifest.filter(|_| has.is_abbreviation()).unwrap_or(has.shape), manifest]);
                return Err(format!("`{own}` is not `{manifest}`"));
            }
        }
        cx.same_representation(has, asks, &mut |ty| self.to_actual.ty(ty))?;
        for (index, param) in asks.params.iter().enumerate().filter(|_| cx.types.patterns(actual).is_none()) {
            let usage = cx.types.usage(actual, index);
            let opaque = matches!(has.repr, Repr::Abstract)
                && !has.is_abbreviation()
                && has.params.get(index).is_some_and(|own| !own.injective && has.manifest.is_none());
            if !usage.variance().satisfies(crate::types::declared_variance(param))
                || param.injective && !asks.is_abbreviation() && (usage.is_phantom() || opaque)
            {
                return Err(format!("parameter {} has another variance", index + 1));
            }
        }
        let immediate = matches!(asks.attribute, Some("immediate" | "immediate64"));
        if immediate && !cx.is_immediate(actual) { Err("it is not immediate".into()) } else { Ok(()) }
    }
}
