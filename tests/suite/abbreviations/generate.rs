//! Random definitions of every class, and a function that states equations over them.

use fastrand::Rng;

#[derive(Clone, PartialEq)]
pub enum Ty {
    Var(usize),
    /// `int`, `bool`, `list`, `*` or `->`.
    Primitive(&'static str, Vec<Ty>),
    Defined(usize, Vec<Ty>),
    /// Methods, and whether it is open.
    Object(Vec<(usize, Ty)>, bool),
}

pub struct Definition {
    /// One for each parameter. Without `constraint`, each is the variable of its own index.
    pub patterns: Vec<Ty>,
    pub body: Ty,
    pub constrained: bool,
}

pub struct Program {
    pub rectypes: bool,
    pub definitions: Vec<Definition>,
    pub annotations: Vec<Ty>,
    conjuncts: Vec<String>,
    result: String,
}

impl Ty {
    fn text(&self, prefix: &str) -> String {
        let all = |args: &[Ty], separator| {
            args.iter()
                .map(|arg| arg.text(prefix))
                .collect::<Vec<_>>()
                .join(separator)
        };
        match self {
            Ty::Var(index) => format!("'{prefix}{index}"),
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

    fn map(&self, mut each: impl FnMut(&Ty) -> Ty) -> Ty {
        match self {
            Ty::Var(_) => self.clone(),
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

    fn substitute(&self, args: &[Ty]) -> Ty {
        if let Ty::Var(index) = self {
            args[*index].clone()
        } else {
            self.map(|part| part.substitute(args))
        }
    }
}

struct Generator {
    random: Rng,
    definitions: Vec<Definition>,
    plain: bool,
}

impl Generator {
    /// Each item by the toss of a coin.
    fn some_of<T>(&mut self, items: impl Iterator<Item = T>) -> Vec<T> {
        let mut kept = Vec::new();
        for item in items {
            if self.random.bool() {
                kept.push(item);
            }
        }
        kept
    }

    fn ty(&mut self, depth: u32, variables: usize, open: bool) -> Ty {
        let parts = |this: &mut Self, count: usize| {
            (0..count)
                .map(|_| this.ty(depth.saturating_sub(1), variables, open))
                .collect::<Vec<_>>()
        };
        match self.random.u32(..if depth == 0 { 3 } else { 12 }) {
            0 | 1 if variables > 0 => Ty::Var(self.random.usize(..variables)),
            0..=2 => Ty::Primitive(
                if self.random.u8(..4) == 0 {
                    "bool"
                } else {
                    "int"
                },
                Vec::new(),
            ),
            3 => Ty::Primitive("list", parts(self, 1)),
            4 => Ty::Primitive("->", parts(self, 2)),
            5 if !self.plain => {
                let mut labels = self.some_of(0..3);
                self.random.shuffle(&mut labels);
                Ty::Object(
                    parts(self, labels.len())
                        .into_iter()
                        .zip(labels)
                        .map(|(ty, label)| (label, ty))
                        .collect(),
                    open && self.random.bool(),
                )
            }
            7.. if !self.definitions.is_empty() => {
                // Most arguments fit their patterns.
                let index = self.random.usize(..self.definitions.len());
                let patterns = self.definitions[index].patterns.clone();
                let values = parts(self, 2);
                let fitting = self.random.u8(..5) > 0;
                Ty::Defined(
                    index,
                    if fitting {
                        patterns
                            .iter()
                            .map(|pattern| pattern.substitute(&values))
                            .collect()
                    } else {
                        values[..patterns.len()].to_vec()
                    },
                )
            }
            _ => Ty::Primitive("*", parts(self, 2)),
        }
    }

    fn definition(&mut self, rectypes: bool) -> Definition {
        let arity = self.random.usize(..3);
        let own = self.definitions.len();
        let patterns: Vec<Ty> = (0..arity).map(Ty::Var).collect();
        match self.random.u8(..6) {
            0 if !self.plain => {
                let pair = Ty::Primitive("*", vec![Ty::Var(0), Ty::Var(1)]);
                let (pattern, variables) = match self.random.u8(..4) {
                    0 => (Ty::Primitive("list", vec![Ty::Var(0)]), 1),
                    1 => (
                        Ty::Primitive("*", vec![Ty::Var(0), self.ty(1, 1, false)]),
                        1,
                    ),
                    2 => (Ty::Primitive("list", vec![pair]), 2),
                    _ => (pair, 2),
                };
                let depth = self.random.u32(..3);
                Definition {
                    patterns: vec![pattern],
                    body: self.ty(depth, variables, false),
                    constrained: true,
                }
            }
            1 => {
                let args = patterns
                    .iter()
                    .map(|param| {
                        if self.random.u8(..5) == 0 {
                            Ty::Primitive("int", Vec::new())
                        } else {
                            param.clone()
                        }
                    })
                    .collect();
                // A recursive definition inherits no constraint, which could make it irregular.
                let again = Ty::Defined(own, args);
                let other = Generator {
                    random: self.random.fork(),
                    definitions: Vec::new(),
                    plain: self.plain,
                }
                .ty(1, arity, false);
                let body = if rectypes {
                    Ty::Primitive("->", vec![other, again])
                } else {
                    Ty::Object(vec![(0, again), (1, other)], false)
                };
                Definition {
                    patterns,
                    body,
                    constrained: false,
                }
            }
            _ => {
                let depth = self.random.u32(..3);
                Definition {
                    body: self.ty(depth, arity, false),
                    patterns,
                    constrained: false,
                }
            }
        }
    }

    /// A type that is usually equal to `ty`, or more general, but spelt otherwise.
    fn variant(&mut self, ty: &Ty, fuel: u32) -> Ty {
        match (self.random.u8(..24), ty) {
            (0 | 1, _) => Ty::Var(self.random.usize(..4)),
            (2, _) => self.ty(1, 3, true),
            (3..=14, Ty::Defined(index, args))
                if fuel > 0 && !self.definitions[*index].constrained =>
            {
                self.variant(&self.definitions[*index].body.substitute(args), fuel - 1)
            }
            (3..=9, Ty::Object(methods, _)) => {
                Ty::Object(self.some_of(methods.iter().rev().cloned()), true)
            }
            _ => ty.map(|part| self.variant(part, fuel)),
        }
    }

    fn term(&mut self, depth: u32, scope: &mut Vec<String>) -> String {
        let mut under = |this: &mut Self, name: Option<String>| {
            let outer = scope.len();
            scope.extend(name);
            let term = this.term(depth.saturating_sub(1), scope);
            scope.truncate(outer);
            term
        };
        let x = format!("y{depth}");
        let g = format!("g{depth}");
        match self.random.u32(..if depth == 0 { 1 } else { 12 }) {
            1 | 2 => format!("({}, {})", under(self, None), under(self, None)),
            3 => format!("(fun {x} -> {})", under(self, Some(x.clone()))),
            4 | 5 => {
                format!(
                    "(let {g} = fun {x} -> {} in ({g} {}, {g} 1))",
                    under(self, Some(x.clone())),
                    under(self, None)
                )
            }
            6 => format!(
                "({} : {})",
                under(self, None),
                self.ty(1, 4, true).text("v")
            ),
            7 => format!("({})#m{}", under(self, None), self.random.usize(..3)),
            _ => scope[self.random.usize(..scope.len())].clone(),
        }
    }
}

impl Program {
    pub fn new(seed: u64) -> Self {
        Self::generate(seed, false)
    }

    /// With `plain`, there is no object and no constraint.
    pub fn generate(seed: u64, plain: bool) -> Self {
        let mut g = Generator {
            random: Rng::with_seed(seed),
            definitions: Vec::new(),
            plain,
        };
        let rectypes = plain || g.random.u8(..3) == 0;
        for _ in 0..g.random.usize(1..6) {
            let definition = g.definition(rectypes);
            g.definitions.push(definition);
        }
        let first = g.ty(3, 3, true);
        let annotations = vec![g.variant(&first, 4), g.variant(&first, 4), first];
        let mut scope = vec!["x0".to_string(), "x1".into(), "x2".into()];
        let conjuncts = vec![
            "same x0 x1".into(),
            "same x2 x1".into(),
            g.term(1, &mut scope),
        ];
        Program {
            rectypes,
            result: g.term(2, &mut scope),
            definitions: g.definitions,
            annotations,
            conjuncts,
        }
    }

    pub fn text(&self, reversed: bool) -> String {
        let mut text = String::new();
        for (
            index,
            Definition {
                patterns,
                body,
                constrained,
            },
        ) in self.definitions.iter().enumerate()
        {
            let head = Ty::Defined(index, (0..patterns.len()).map(Ty::Var).collect())
                .text(if *constrained { "c" } else { "p" });
            let clause = if *constrained {
                format!(" constraint 'c0 = {}", patterns[0].text("p"))
            } else {
                String::new()
            };
            text += &format!("type {head} = {}{clause}\n", body.text("p"));
        }
        let params: String = self
            .annotations
            .iter()
            .enumerate()
            .map(|(index, ty)| format!("(x{index} : {}) ", ty.text("v")))
            .collect();
        let mut conjuncts = self.conjuncts.clone();
        if reversed {
            conjuncts.reverse();
        }
        format!(
            "{text}external same : 'a -> 'a -> int = \"%equal\"\nlet f {params}= {}; {}\n",
            conjuncts.join("; "),
            self.result
        )
    }
}
