//! Random definitions of every class, a weak variable among them, and a function that states
//! equations over them under local types.

use fastrand::Rng;

use super::syntax::{Definition, Ty};

/// What the terms use. The oracle knows their types.
const PRIMITIVES: &str = "type 'a cell
external same : 'a -> 'a -> int = \"same\"
external any : int -> 'a = \"any\"
external cell : int -> 'a cell = \"cell\"
external get : 'a cell -> 'a = \"get\"
";

pub struct Program {
    pub rectypes: bool,
    pub definitions: Vec<Definition>,
    /// How many of them come before the weak variable.
    before_weak: usize,
    pub annotations: Vec<Ty>,
    conjuncts: Vec<String>,
    result: String,
}

struct Generator {
    random: Rng,
    definitions: Vec<Definition>,
    /// Those of the definitions that are in scope.
    visible: Vec<usize>,
    /// The local abstract types in scope.
    locals: Vec<&'static str>,
    plain: bool,
    rectypes: bool,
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
            0..=2 if !self.locals.is_empty() && self.random.bool() => {
                Ty::constant(self.locals[self.random.usize(..self.locals.len())])
            }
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
            7.. if !self.visible.is_empty() => {
                // Most arguments fit their patterns.
                let index = self.visible[self.random.usize(..self.visible.len())];
                let patterns = self.definitions[index].patterns.clone();
                let values = parts(self, 2);
                let fitting = self.random.u8(..5) > 0;
                Ty::Defined(
                    index,
                    if fitting {
                        patterns
                            .iter()
                            .map(|pattern| match pattern.substitute(&values) {
                                Ty::Object(methods, _) => Ty::Object(methods, open),
                                fitting => fitting,
                            })
                            .collect()
                    } else {
                        values[..patterns.len()].to_vec()
                    },
                )
            }
            _ => Ty::Primitive("*", parts(self, 2)),
        }
    }

    /// A pattern, and the number of its variables.
    fn pattern(&mut self) -> (Ty, usize) {
        let pair = Ty::pair(Ty::Var(0), Ty::Var(1));
        match self.random.u8(..11) {
            0..=2 => (Ty::list(Ty::Var(0)), 1),
            3 | 4 => (Ty::pair(Ty::Var(0), self.ty(1, 1, false)), 1),
            5 => (Ty::list(pair), 2),
            6 => (Ty::Object(Vec::new(), true), 0),
            7 => (Ty::Object(vec![(0, Ty::Var(0))], true), 1),
            // Deep enough to be lazy.
            8 => ((0..20).fold(Ty::Var(0), |inner, _| Ty::list(inner)), 1),
            _ => (pair, 2),
        }
    }

    /// Adds a group of definitions, and makes them visible.
    fn group(&mut self) {
        let first = self.definitions.len();
        let arity = self.random.usize(..3);
        let depth = self.random.u32(..3);
        let group = match self.random.u8(..13) {
            0..=2 if !self.plain => {
                let (pattern, variables) = self.pattern();
                let body = (self.random.u8(..4) > 0).then(|| self.ty(depth, variables, false));
                vec![Definition::constrained(pattern, body)]
            }
            3..=6 => self.recursive_group(arity),
            7 if !self.plain => vec![Definition::plain(0, None)],
            _ => vec![Definition::plain(arity, Some(self.ty(depth, arity, false)))],
        };
        self.definitions.extend(group);
        self.visible.extend(first..self.definitions.len());
    }

    /// Up to three definitions with the same parameters, which may share a constraint.
    fn recursive_group(&mut self, arity: usize) -> Vec<Definition> {
        let first = self.definitions.len();
        let members = first..first + self.random.usize(1..4);
        let shared = (!self.plain && self.random.u8(..5) == 0).then(|| self.pattern());
        let mut group = Vec::new();
        for member in members.clone() {
            let (mut definition, variables) = match &shared {
                Some((pattern, variables)) => {
                    (Definition::constrained(pattern.clone(), None), *variables)
                }
                None => (Definition::plain(arity, None), arity),
            };
            let params = definition.params();
            // Using a constrained type at a parameter could make the recursion irregular.
            let visible = std::mem::take(&mut self.visible);
            let other = self.ty(1, variables, false);
            self.visible = visible;
            // Only a definition with a guard at its top may use itself, or one before it.
            let is_guarded = member + 1 == members.end || self.random.u8(..3) > 0;
            let targets = if is_guarded {
                members.clone()
            } else {
                member + 1..members.end
            };
            let mut uses = [(); 2].map(|()| self.recursive_use(targets.clone(), &params));
            if self.random.bool() {
                uses[1] = other;
            }
            let [first, second] = uses;
            definition.body = Some(match (is_guarded, self.random.u8(..3)) {
                (true, choice) if self.plain || self.rectypes && choice == 0 => {
                    Ty::Primitive("->", vec![second, first])
                }
                (true, _) => Ty::Object(vec![(0, first), (1, second)], false),
                (false, 0) => first,
                (false, 1) => Ty::list(first),
                (false, _) => Ty::pair(first, second),
            });
            definition.joined = member > members.start;
            group.push(definition);
        }
        group
    }

    /// A member of the group at its parameters or at `int`, perhaps under a constrained type.
    fn recursive_use(&mut self, members: std::ops::Range<usize>, params: &[Ty]) -> Ty {
        let mut args = params.to_vec();
        for arg in &mut args {
            if *arg != Ty::Constrained && self.random.u8(..5) == 0 {
                *arg = Ty::constant("int");
            }
        }
        let member = Ty::Defined(self.random.usize(members), args);
        let constrained = self
            .visible
            .iter()
            .filter(|&&index| self.definitions[index].constrained);
        match self.random.choice(Vec::from_iter(constrained)) {
            Some(&index) if self.random.u8(..3) == 0 => {
                let pattern = &self.definitions[index].patterns[0];
                let fitting = match pattern {
                    Ty::Object(..) => member,
                    Ty::Primitive("*", _) if self.random.bool() => member,
                    _ => pattern.substitute(&[member.clone(), member]),
                };
                Ty::Defined(index, vec![fitting])
            }
            _ => member,
        }
    }

    /// A type that is usually equal to `ty`, or more general, but spelt otherwise.
    fn variant(&mut self, ty: &Ty, fuel: u32) -> Ty {
        match (self.random.u8(..24), ty) {
            (0 | 1, _) => Ty::Var(self.random.usize(..4)),
            (2, _) => self.ty(1, 3, true),
            (3..=14, Ty::Defined(index, args))
                if fuel > 0
                    && let Definition {
                        body: Some(body),
                        constrained: false,
                        ..
                    } = &self.definitions[*index] =>
            {
                self.variant(&body.substitute(args), fuel - 1)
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
        match self.random.u32(..if depth == 0 { 1 } else { 14 }) {
            8 | 9 => self.local_type(depth, scope),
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

    /// A scope with a type of its own, in which an outer variable meets a type that may mention it.
    fn local_type(&mut self, depth: u32, scope: &mut Vec<String>) -> String {
        let (visible, locals) = (self.visible.len(), self.locals.len());
        let opening = match self.random.u8(..3) {
            0 => {
                let first = self.definitions.len();
                self.group();
                let group = self.definitions.iter().enumerate().skip(first);
                format!(
                    "let {}in",
                    String::from_iter(group.map(|(index, each)| each.text(index)))
                )
            }
            1 => {
                let name = ["u0", "u1", "u2"][locals];
                self.locals.push(name);
                format!("fun (type {name}) ->")
            }
            _ => {
                let name = ["M0.l0", "M1.l1", "M2.l2"][locals];
                self.locals.push(name);
                format!("let module M{locals} = struct type l{locals} end in")
            }
        };
        let outer = match self.random.u8(..3) {
            0 => scope[self.random.usize(..scope.len())].clone(),
            1 => "(get r)".into(),
            _ => "free".into(),
        };
        let ty = self.ty(2, 0, true).text("v");
        let rest = self.term(depth - 1, scope);
        self.visible.truncate(visible);
        self.locals.truncate(locals);
        format!("({opening} fun (_ : int) -> same {outer} (any 0 : {ty}); {rest})")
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
            visible: Vec::new(),
            locals: Vec::new(),
            plain,
            rectypes: false,
        };
        g.rectypes = plain || g.random.u8(..3) == 0;
        let mut before_weak = 0;
        for _ in 0..g.random.usize(1..6) {
            g.group();
            if g.random.bool() {
                before_weak = g.definitions.len();
            }
        }
        let count = g.definitions.len();
        let first = g.ty(3, 3, true);
        let annotations = vec![g.variant(&first, 4), g.variant(&first, 4), first];
        let mut scope = vec!["x0".to_string(), "x1".into(), "x2".into(), "(get r)".into()];
        let mut conjuncts = vec![
            "same x0 x1".into(),
            "same x2 x1".into(),
            g.term(1, &mut scope),
        ];
        if g.random.u8(..4) == 0 {
            conjuncts.push("same (get r) x2".into());
        }
        let result = g.term(2, &mut scope);
        g.definitions.truncate(count);
        Program {
            rectypes: g.rectypes,
            definitions: g.definitions,
            before_weak,
            annotations,
            conjuncts,
            result,
        }
    }

    pub fn text(&self, reversed: bool) -> String {
        let mut lines: Vec<String> = self
            .definitions
            .iter()
            .enumerate()
            .map(|(index, each)| each.text(index))
            .collect();
        lines.insert(self.before_weak, "let r = cell 0\n".into());
        let text = lines.concat();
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
            "{PRIMITIVES}{text}let f {params}free = {}; {}\nlet later (_ : int) = get r\n",
            conjuncts.join("; "),
            self.result
        )
    }
}
