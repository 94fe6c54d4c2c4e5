//! The types and definitions of generated programs, and their text.

#[derive(Clone, PartialEq)]
pub enum Ty {
    Var(usize),
    /// The parameter of a definition that has a `constraint`.
    Constrained,
    /// `int`, `bool`, `list`, `*`, `->`, or an abstract type.
    Primitive(&'static str, Vec<Ty>),
    Defined(usize, Vec<Ty>),
    /// Methods, and whether it is open.
    Object(Vec<(usize, Ty)>, bool),
}

impl Ty {
    pub fn constant(name: &'static str) -> Ty {
        Ty::Primitive(name, Vec::new())
    }

    pub fn list(element: Ty) -> Ty {
        Ty::Primitive("list", vec![element])
    }

    pub fn pair(first: Ty, second: Ty) -> Ty {
        Ty::Primitive("*", vec![first, second])
    }

    pub fn text(&self, prefix: &str) -> String {
        let all = |args: &[Ty], separator| {
            args.iter()
                .map(|arg| arg.text(prefix))
                .collect::<Vec<_>>()
                .join(separator)
        };
        match self {
            Ty::Var(index) => format!("'{prefix}{index}"),
            Ty::Constrained => "'c0".into(),
            Ty::Primitive(name @ ("*" | "->"), args) => {
                format!("({})", all(args, if *name == "*" { " * " } else { " -> " }))
            }
            Ty::Primitive(name, args) => format!("{} {name}", all(args, "")),
            Ty::Defined(index, args) if args.is_empty() => format!("t{index}"),
            Ty::Defined(index, args) => format!("({}) t{index}", all(args, ", ")),
            Ty::Object(methods, open) => {
                let methods = methods
                    .iter()
                    .map(|(label, ty)| format!("m{label} : {}", ty.text(prefix)))
                    .chain(open.then(|| "..".into()));
                format!("< {} >", methods.collect::<Vec<_>>().join("; "))
            }
        }
    }

    pub fn map(&self, mut each: impl FnMut(&Ty) -> Ty) -> Ty {
        match self {
            Ty::Var(_) | Ty::Constrained => self.clone(),
            Ty::Primitive(name, args) => Ty::Primitive(name, args.iter().map(each).collect()),
            Ty::Defined(index, args) => Ty::Defined(*index, args.iter().map(each).collect()),
            Ty::Object(methods, open) => Ty::Object(
                methods
                    .iter()
                    .map(|(label, ty)| (*label, each(ty)))
                    .collect(),
                *open,
            ),
        }
    }

    pub fn substitute(&self, args: &[Ty]) -> Ty {
        if let Ty::Var(index) = self {
            args[*index].clone()
        } else {
            self.map(|part| part.substitute(args))
        }
    }
}

pub struct Definition {
    /// One for each parameter. Without `constraint`, each is the variable of its own index.
    pub patterns: Vec<Ty>,
    /// An abstract type has none.
    pub body: Option<Ty>,
    pub constrained: bool,
    /// Whether it is in one group with the definition before it.
    pub joined: bool,
}

impl Definition {
    pub fn plain(arity: usize, body: Option<Ty>) -> Self {
        let patterns = (0..arity).map(Ty::Var).collect();
        Definition {
            patterns,
            body,
            constrained: false,
            joined: false,
        }
    }

    pub fn constrained(pattern: Ty, body: Option<Ty>) -> Self {
        Definition {
            patterns: vec![pattern],
            body,
            constrained: true,
            joined: false,
        }
    }

    /// Its parameters, as its own head has them.
    pub fn params(&self) -> Vec<Ty> {
        if self.constrained {
            vec![Ty::Constrained]
        } else {
            self.patterns.clone()
        }
    }

    pub fn text(&self, index: usize) -> String {
        let keyword = if self.joined { "and" } else { "type" };
        let mut text = format!("{keyword} {}", Ty::Defined(index, self.params()).text("p"));
        if let Some(body) = &self.body {
            text += &format!(" = {}", body.text("p"));
        }
        if self.constrained {
            text += &format!(" constraint 'c0 = {}", self.patterns[0].text("p"));
        }
        text + "\n"
    }
}
