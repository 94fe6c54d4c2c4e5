//! Patterns, against the type of what they match.

use smallvec::SmallVec;

use crate::check::Checker;
use crate::error::Outcome;
use crate::types::Tys;
use crate::{Con, Name, Pattern, PatternKind, Ty, TyKind, Var, deep};

pub type Bound = SmallVec<[(Var, Ty); 4]>;

impl Checker<'_> {
    pub fn pattern(&mut self, pattern: Pattern, ty: Ty, bound: &mut Bound) -> Outcome<()> {
        self.case_pattern(pattern, ty, false, bound)
    }

    /// With `handles`, the pattern or its alternatives may be exception patterns.
    pub fn case_pattern(
        &mut self,
        pattern: Pattern,
        ty: Ty,
        handles: bool,
        bound: &mut Bound,
    ) -> Outcome<()> {
        let kind = self.program.pattern(pattern);
        let is_variable = matches!(kind, PatternKind::Bind(_) | PatternKind::Var(..));
        if self.assumptions.is_absurd && !is_variable {
            return Ok(());
        }
        deep(|| self.form_of_pattern(kind, ty, handles, bound))
    }

    #[inline]
    fn form_of_pattern(
        &mut self,
        kind: &PatternKind,
        ty: Ty,
        handles: bool,
        bound: &mut Bound,
    ) -> Outcome<()> {
        use PatternKind::*;
        match kind {
            Any => Ok(()),
            &Bind(var) => {
                bound.push((var, ty));
                Ok(())
            }
            &Var(var, stated) => {
                bound.push((var, stated));
                if self.assumptions.is_absurd {
                    return Ok(());
                }
                self.well_formed(stated)
                    .and_then(|()| self.same(stated, ty))
            }
            &Tag(name, payload) => {
                self.match_tag(ty, name, payload.map(|(ty, _)| ty))?;
                payload.map_or(Ok(()), |(ty, inner)| self.pattern(inner, ty, bound))
            }
            Unpack(vars, inner) => {
                let contents = self.unpack(ty, vars)?;
                self.pattern(*inner, contents, bound)
            }
            Reveal(..) => self.wrong("only a whole top-level binding can reveal a package"),
            &Alias(inner, var, stated) => {
                self.pattern(inner, ty, bound)?;
                bound.push((var, stated));
                if self.assumptions.is_absurd {
                    return Ok(());
                }
                self.well_formed(stated)?;
                self.also_has(inner, ty, stated)
            }
            Literal(literal) => {
                let con = self.literal(literal)?;
                self.args_of(ty, con).map(drop)
            }
            Range(..) => self.args_of(ty, Con::CHAR).map(drop),
            Tuple(parts) => self.tuple_pattern(parts, ty, bound),
            List(parts) => self.each(parts, ty, Con::LIST, bound),
            Array(parts) => self.each(parts, ty, Con::ARRAY, bound),
            Lazy(inner) => self.each(&[*inner], ty, Con::LAZY, bound),
            &Construct(name, argument) => match self.argument_of(ty, name, argument)? {
                Some((argument, payload)) => self.pattern(argument, payload, bound),
                None => Ok(()),
            },
            &Inject(tag, argument) => {
                let (payload, result) = self.tag(tag, argument.is_none())?;
                self.same(result, ty)?;
                argument.map_or(Ok(()), |argument| self.pattern(argument, payload, bound))
            }
            Record(fields) => self.record_pattern(fields, ty, bound),
            Or(alternatives) => self.alternatives(alternatives, ty, handles, bound),
            &Exception(inner) if handles => {
                self.effect();
                let exn = self.constant(Con::EXN);
                self.pattern(inner, exn, bound)
            }
            Exception(_) => {
                self.wrong("an exception pattern belongs at the top of a case of `match`")
            }
            Coerce(inner, steps) => self
                .coerce(ty, steps)
                .and_then(|instance| self.pattern(*inner, instance, bound)),
        }
    }

    fn tuple_pattern(&mut self, parts: &[Pattern], ty: Ty, bound: &mut Bound) -> Outcome<()> {
        let components = self.components(ty, parts.len())?;
        for (&part, component) in parts.iter().zip(components) {
            self.pattern(part, component, bound)?;
        }
        Ok(())
    }

    fn record_pattern(
        &mut self,
        fields: &[(Name, Pattern)],
        ty: Ty,
        bound: &mut Bound,
    ) -> Outcome<()> {
        if fields.is_empty() {
            return self.wrong("a record pattern names at least one field");
        }
        self.distinct(fields.iter().map(|&(name, _)| name))?;
        for &(name, part) in fields {
            let field = self.field(ty, name)?;
            self.pattern(part, field.ty, bound)?;
        }
        Ok(())
    }

    #[inline]
    pub fn linear(&self, bound: &Bound) -> Outcome<()> {
        if bound.len() < 2 {
            return Ok(());
        }
        self.bound_once(bound.iter().map(|&(var, _)| var).collect())
    }

    pub fn bound_once(&self, mut vars: SmallVec<[Var; 8]>) -> Outcome<()> {
        vars.sort_unstable();
        match vars.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => self.wrong(format!(
                "the variable {} is bound twice",
                self.program.var_name(pair[0])
            )),
            None => Ok(()),
        }
    }

    pub fn components(&mut self, ty: Ty, count: usize) -> Outcome<Tys> {
        let head = self.head(ty)?;
        if self.types.kind(head) == TyKind::Tuple && self.types.args(head).len() == count {
            Ok(Tys::from_slice(self.types.args(head)))
        } else {
            self.not_a(ty, &format!("a tuple of {count}"))
        }
    }

    fn each(
        &mut self,
        parts: &[Pattern],
        ty: Ty,
        container: Con,
        bound: &mut Bound,
    ) -> Outcome<()> {
        let element = self.args_of(ty, container)?[0];
        parts
            .iter()
            .try_for_each(|&part| self.pattern(part, element, bound))
    }

    fn alternatives(
        &mut self,
        alternatives: &[Pattern],
        ty: Ty,
        handles: bool,
        bound: &mut Bound,
    ) -> Outcome<()> {
        if alternatives.is_empty() {
            return self.wrong("a pattern has at least one alternative");
        }
        let mut first: Option<Bound> = None;
        for &alternative in alternatives {
            let mut own = Bound::new();
            let moment = self.moment();
            self.case_pattern(alternative, ty, handles, &mut own)?;
            if self.assumptions.is_absurd {
                self.return_to(moment);
                continue;
            }
            self.end_pattern(moment, &own)?;
            own.sort_by_key(|&(var, _)| var);
            let first = first.get_or_insert_with(|| own.clone());
            if !first
                .iter()
                .map(|&(var, _)| var)
                .eq(own.iter().map(|&(var, _)| var))
            {
                return self.wrong("the alternatives of a pattern bind different variables");
            }
            first
                .iter()
                .zip(&own)
                .try_for_each(|(&(_, one), &(_, other))| self.same(one, other))?;
        }
        self.assumptions.is_absurd |= first.is_none();
        bound.extend(first.unwrap_or_default());
        Ok(())
    }
}
