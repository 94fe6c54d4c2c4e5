//! Random System F terms are typable with only their parameters annotated, also when every call
//! goes through `apply`.

use fastrand::Rng;

use crate::support;

#[derive(Clone, PartialEq)]
enum Ty {
    Int,
    Var(usize),
    Binary(&'static str, Box<Ty>, Box<Ty>),
    Forall(usize, Box<Ty>),
}

impl Ty {
    fn substitute(&self, id: usize, by: &Ty) -> Ty {
        match self {
            Ty::Var(own) if *own == id => by.clone(),
            Ty::Binary(name, left, right) => Ty::Binary(
                name,
                left.substitute(id, by).into(),
                right.substitute(id, by).into(),
            ),
            Ty::Forall(own, body) if *own != id => Ty::Forall(*own, body.substitute(id, by).into()),
            _ => self.clone(),
        }
    }

    /// A variable that a type abstraction binds is left for inference to find.
    fn text(&self, bound: &[usize]) -> String {
        match self {
            Ty::Int => "int".into(),
            Ty::Var(id) if bound.contains(id) => format!("'a{id}"),
            Ty::Var(_) => "_".into(),
            Ty::Binary(name, left, right) => {
                format!("({} {name} {})", left.text(bound), right.text(bound))
            }
            Ty::Forall(id, body) => format!("('a{id}. {})", body.text(&[bound, &[*id]].concat())),
        }
    }
}

struct Generator {
    random: Rng,
    count: usize,
}

/// Each call is written `(@ f x)`.
type Term = (String, Ty);

impl Generator {
    fn name(&mut self) -> usize {
        self.count += 1;
        self.count
    }

    fn ty(&mut self, depth: u32, variables: &[usize]) -> Ty {
        match self.random.u8(..if depth == 0 { 3 } else { 8 }) {
            0 | 1 if !variables.is_empty() => {
                Ty::Var(variables[self.random.usize(..variables.len())])
            }
            0..3 => Ty::Int,
            3..5 => Ty::Binary(
                "->",
                self.ty(depth - 1, variables).into(),
                self.ty(depth - 1, variables).into(),
            ),
            _ => {
                let id = self.name();
                Ty::Forall(
                    id,
                    Ty::Binary(
                        "->",
                        Ty::Var(id).into(),
                        self.ty(depth - 1, &[variables, &[id]].concat()).into(),
                    )
                    .into(),
                )
            }
        }
    }

    fn function(&mut self, param: Ty, depth: u32, variables: &[usize], scope: &[Term]) -> Term {
        let name = format!("x{}", self.name());
        let (body, result) = self.term(
            depth - 1,
            variables,
            &[scope, &[(name.clone(), param.clone())]].concat(),
        );
        (
            format!("(fun ({name} : {}) -> {body})", param.text(&[])),
            Ty::Binary("->", param.into(), result.into()),
        )
    }

    fn term(&mut self, depth: u32, variables: &[usize], scope: &[Term]) -> Term {
        let call = |function: Term, argument: &Term| match function.1 {
            Ty::Binary("->", param, result) if *param == argument.1 => {
                (format!("(@ {} {})", function.0, argument.0), *result)
            }
            _ => function,
        };
        match self.random.u8(..if depth == 0 { 1 } else { 9 }) {
            0 => scope[scope.len() - 1 - self.random.usize(..scope.len().min(3))].clone(),
            1 => {
                let param = self.ty(2, variables);
                self.function(param, depth, variables, scope)
            }
            2 | 3 => {
                let id = self.name();
                let param = if self.random.bool() {
                    Ty::Var(id)
                } else {
                    self.ty(1, &[variables, &[id]].concat())
                };
                let (text, ty) = self.function(param, depth, &[variables, &[id]].concat(), scope);
                (text, Ty::Forall(id, ty.into()))
            }
            4 => {
                let argument = self.term(depth - 1, variables, scope);
                call(
                    self.function(argument.1.clone(), depth, variables, scope),
                    &argument,
                )
            }
            5 => {
                let left = self.term(depth - 1, variables, scope);
                let right = self.term(depth - 1, variables, scope);
                (
                    format!("({}, {})", left.0, right.0),
                    Ty::Binary("*", left.1.into(), right.1.into()),
                )
            }
            _ => {
                let mut function = self.term(depth - 1, variables, scope);
                let argument = self.term(depth - 1, variables, scope);
                if let Ty::Forall(id, body) = &function.1 {
                    function.1 = self.renamed(body).substitute(*id, &argument.1);
                }
                call(function, &argument)
            }
        }
    }

    /// With new names for its bound variables, so that substitution captures none.
    fn renamed(&mut self, ty: &Ty) -> Ty {
        match ty {
            Ty::Binary(name, left, right) => {
                Ty::Binary(name, self.renamed(left).into(), self.renamed(right).into())
            }
            Ty::Forall(id, body) => {
                let fresh = self.name();
                Ty::Forall(
                    fresh,
                    self.renamed(&body.substitute(*id, &Ty::Var(fresh))).into(),
                )
            }
            _ => ty.clone(),
        }
    }
}

#[test]
fn system_f_terms_need_only_their_parameter_annotations() {
    for seed in support::seeds(support::case_count(3000)) {
        let (term, _) = Generator {
            random: Rng::with_seed(seed),
            count: 0,
        }
        .term(4, &[], &[("1".into(), Ty::Int)]);
        for call in ["", "apply"] {
            let source = format!(
                "let apply f x = f x\nlet test () = {}",
                term.replace('@', call)
            );
            let mut options = support::options("--mlf");
            options.prelude = "Nothing".into();
            let outcome = support::run(source.as_str(), options);
            assert!(
                outcome.diagnostics().is_empty(),
                "seed {seed}: {:?} in\n{source}",
                outcome.diagnostics()
            );
        }
    }
}
