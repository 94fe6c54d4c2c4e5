//! From OCaml's patterns to those that [`sigla_coverage`] knows.

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, deep};
use sigla_constraint::Ty;
use sigla_coverage::{Family, Pattern, Patterns};
use sigla_syntax::ast::{self, Literal, LiteralKind, PatternKind as P};
use sigla_syntax::{Span, Symbol};

use super::Meaning;
use crate::rules::Rules;
use crate::store::ValueId;

/// What a family stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Data(Ctor),
    Record(Ctor),
    Tuple(usize),
    Lazy,
    Array,
    Extension,
    Char,
    /// The number of a [`LiteralKind`].
    Literal(u8),
    /// A polymorphic variant, by the class of its type.
    Tags(u32),
}

/// What tells the members of a family apart, where no declaration lists them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Member {
    Length(usize),
    Extension(ValueId),
    Constant(Vec<u8>),
    Tag(u32),
}

/// The tags that the values of a variant can have, with whether each has a payload.
pub(crate) struct Possible {
    pub tags: Vec<(u32, bool)>,
    pub is_closed: bool,
}

pub(crate) struct Families<'f, 'a, 's> {
    pub(super) rules: &'a Rules<'a, 's>,
    possible: &'f dyn Fn(Ty<'a>) -> Possible,
    pub patterns: Patterns,
    pub(super) kinds: Vec<Kind>,
    numbers: HashMap<Kind, Family>,
    pub(super) members: Vec<Vec<Member>>,
    positions: HashMap<(Family, Member), usize>,
    /// The place of each alternative that is written.
    pub(super) places: HashMap<Pattern, Span>,
}

impl<'f, 'a, 's> Families<'f, 'a, 's> {
    pub fn new(rules: &'a Rules<'a, 's>, possible: &'f dyn Fn(Ty<'a>) -> Possible) -> Self {
        Families {
            rules,
            possible,
            patterns: Patterns::new(),
            kinds: Vec::new(),
            numbers: HashMap::new(),
            members: Vec::new(),
            positions: HashMap::new(),
            places: HashMap::new(),
        }
    }

    /// The family of a variant, if one of the patterns has a tag of it.
    pub fn of_variant(&self, class: u32) -> Option<Family> {
        self.numbers.get(&Kind::Tags(class)).copied()
    }

    fn family(&mut self, kind: Kind) -> Family {
        if let Some(&known) = self.numbers.get(&kind) {
            return known;
        }
        let decl = |ctor| self.rules.store.decl(ctor).into_iter();
        let arities = match kind {
            Kind::Data(ctor) => decl(ctor)
                .flat_map(|decl| decl.constructors())
                .map(|each| each.arity.min(1))
                .collect(),
            Kind::Record(ctor) => decl(ctor).map(|decl| decl.fields().len()).collect(),
            Kind::Tuple(width) => vec![width],
            Kind::Lazy => vec![1],
            Kind::Char => vec![0; 256],
            _ => Vec::new(),
        };
        let family = if arities.is_empty() {
            self.patterns.open_family([])
        } else {
            self.patterns.family(arities)
        };
        self.register(kind, family)
    }

    fn register(&mut self, kind: Kind, family: Family) -> Family {
        self.kinds.push(kind);
        self.members.push(Vec::new());
        self.numbers.insert(kind, family);
        family
    }

    /// A variant lists all the tags that its type allows, whether or not a pattern has them.
    fn variant_family(&mut self, kind: Kind, ty: Ty<'a>) -> Family {
        if let Some(&known) = self.numbers.get(&kind) {
            return known;
        }
        let Possible { tags, is_closed } = (self.possible)(ty);
        let family = if is_closed {
            self.patterns.family([])
        } else {
            self.patterns.open_family([])
        };
        self.register(kind, family);
        for (label, has_payload) in tags {
            self.member(family, Member::Tag(label), has_payload.into());
        }
        family
    }

    fn form(&mut self, kind: Kind, member: usize, parts: Vec<Pattern>) -> Pattern {
        let family = self.family(kind);
        self.patterns
            .form(family.member(member), parts)
            .unwrap_or(Pattern::ANY)
    }

    fn member(&mut self, family: Family, member: Member, arity: usize) -> usize {
        *self
            .positions
            .entry((family, member))
            .or_insert_with_key(|(_, member)| {
                self.members[family.index()].push(member.clone());
                self.patterns.add_member(family, arity).index()
            })
    }

    fn unlisted(&mut self, kind: Kind, member: Member, parts: Vec<Pattern>) -> Pattern {
        let family = self.family(kind);
        let member = self.member(family, member, parts.len());
        self.form(kind, member, parts)
    }

    /// The values that a case matches, or with `exceptions` the exceptions. There may be none.
    pub fn side(&mut self, pattern: &'s ast::Pattern<'s>, exceptions: bool) -> Option<Pattern> {
        match pattern.kind {
            P::Exception(inner) => exceptions.then(|| self.pattern(inner)),
            P::Open(_, inner) | P::Annotated(inner, _) => deep(|| self.side(inner, exceptions)),
            P::Or(parts) => {
                let sides = parts
                    .iter()
                    .filter_map(|part| Some((deep(|| self.side(part, exceptions))?, part.span)));
                let sides: Vec<_> = sides.collect();
                (!sides.is_empty()).then(|| self.or(sides))
            }
            _ => (!exceptions).then(|| self.pattern(pattern)),
        }
    }

    fn or(&mut self, alternatives: Vec<(Pattern, Span)>) -> Pattern {
        let mut parts = Vec::new();
        for (mut part, span) in alternatives {
            if part == Pattern::ANY {
                part = self.patterns.any();
            }
            self.places.insert(part, span);
            parts.push(part);
        }
        self.patterns.or(parts)
    }

    fn all(&mut self, parts: &'s [ast::Pattern<'s>]) -> Vec<Pattern> {
        parts.iter().map(|part| self.pattern(part)).collect()
    }

    fn pattern(&mut self, pattern: &'s ast::Pattern<'s>) -> Pattern {
        let meaning = || {
            self.rules
                .state
                .matches
                .borrow()
                .meanings
                .get(&pattern.span)
                .copied()
        };
        deep(|| match (pattern.kind, meaning()) {
            (
                P::Alias(inner, _)
                | P::Annotated(inner, _)
                | P::Open(_, inner)
                | P::Existential(_, inner),
                _,
            ) => self.pattern(inner),
            (P::Literal(literal), _) => self.literal(literal),
            (P::Range(&[Literal(_, &[.., first]), Literal(_, &[.., last])]), _) => {
                let each = (first.min(last)..=first.max(last))
                    .map(|byte| self.form(Kind::Char, byte.into(), Vec::new()))
                    .collect();
                self.patterns.or(each)
            }
            (P::Tuple(parts), _) => self.tuple(parts),
            (P::Array(parts), _) => {
                let parts = self.all(parts);
                self.unlisted(Kind::Array, Member::Length(parts.len()), parts)
            }
            (P::Lazy(inner), _) => {
                let inner = self.pattern(inner);
                self.form(Kind::Lazy, 0, vec![inner])
            }
            (P::List(parts), Some(Meaning::Constructor(owner, _))) => self.list(parts, owner),
            (P::List(parts), _) => self.list(parts, self.rules.store.predefined.list),
            (P::Or(parts), _) => {
                let alternatives = parts
                    .iter()
                    .map(|part| (self.pattern(part), part.span))
                    .collect();
                self.or(alternatives)
            }
            (P::Construct(_, payload), Some(Meaning::Constructor(owner, name))) => {
                let payload = payload.map_or(Pattern::ANY, |payload| self.pattern(payload));
                self.constructor(owner, name, payload)
            }
            (P::Construct(_, payload), Some(Meaning::Extension(tag, has_payload))) => {
                let payload = payload.map_or(Pattern::ANY, |payload| self.pattern(payload));
                self.unlisted(
                    Kind::Extension,
                    Member::Extension(tag),
                    vec![payload; has_payload.into()],
                )
            }
            (P::Record(fields), Some(Meaning::Record(owner))) => self.record(owner, fields),
            (P::Variant(_, payload), Some(Meaning::Tags(ty, labels))) => {
                self.tags(ty, labels, payload)
            }
            (P::Type(_), Some(Meaning::Tags(ty, labels))) => self.tags(ty, labels, None),
            _ => Pattern::ANY,
        })
    }

    fn tuple(&mut self, parts: &'s [ast::Pattern<'s>]) -> Pattern {
        let parts = self.all(parts);
        self.form(Kind::Tuple(parts.len()), 0, parts)
    }

    /// A type that only repeats another has that one's family.
    fn original(&self, owner: Ctor) -> Ctor {
        let store = self.rules.store;
        let head = store.types.head(owner);
        if store
            .decl(head)
            .is_some_and(|decl| decl.repr.names().next().is_some())
        {
            head
        } else {
            owner
        }
    }

    fn constructor(&mut self, owner: Ctor, name: Symbol, payload: Pattern) -> Pattern {
        let owner = self.original(owner);
        let Some(member) = self
            .rules
            .store
            .decl(owner)
            .and_then(|decl| decl.position(name))
        else {
            return Pattern::ANY;
        };
        let family = self.family(Kind::Data(owner));
        let arity = self.patterns.arities(family)[member as usize];
        self.form(Kind::Data(owner), member as usize, vec![payload; arity])
    }

    fn list(&mut self, parts: &'s [ast::Pattern<'s>], owner: Ctor) -> Pattern {
        let store = self.rules.store;
        let mut list = self.constructor(owner, store.symbols.intern("[]"), Pattern::ANY);
        for part in self.all(parts).into_iter().rev() {
            let pair = self.form(Kind::Tuple(2), 0, vec![part, list]);
            list = self.constructor(owner, store.symbols.intern("::"), pair);
        }
        list
    }

    fn record(&mut self, owner: Ctor, fields: &'s [(ast::Path<'s>, ast::Pattern<'s>)]) -> Pattern {
        let owner = self.original(owner);
        let Some(decl) = self.rules.store.decl(owner) else {
            return Pattern::ANY;
        };
        let mut parts = vec![Pattern::ANY; decl.fields().len()];
        for (path, pattern) in fields {
            if let Some(position) = decl.position(path.last().kind) {
                parts[position as usize] = self.pattern(pattern);
            }
        }
        self.form(Kind::Record(owner), 0, parts)
    }

    fn tags(
        &mut self,
        ty: Ty<'a>,
        labels: &[u32],
        payload: Option<&'s ast::Pattern<'s>>,
    ) -> Pattern {
        let kind = Kind::Tags(self.rules.row_class(ty));
        let family = self.variant_family(kind, ty);
        let payload = payload.map_or(Pattern::ANY, |payload| self.pattern(payload));
        let tag = |&label: &u32| match self.positions.get(&(family, Member::Tag(label))) {
            Some(&member) => self.form(
                kind,
                member,
                vec![payload; self.patterns.arities(family)[member]],
            ),
            None => self.patterns.never(),
        };
        match labels.iter().map(tag).collect::<Vec<_>>() {
            only if only.len() == 1 => only[0],
            several => self.patterns.or(several),
        }
    }

    fn literal(&mut self, Literal(kind, text): Literal) -> Pattern {
        let value = match kind {
            LiteralKind::Char => {
                return self.form(
                    Kind::Char,
                    text.last().map_or(0, |&byte| byte.into()),
                    Vec::new(),
                );
            }
            LiteralKind::String => text.to_vec(),
            _ => number(&String::from_utf8_lossy(text), kind).into_bytes(),
        };
        self.unlisted(
            Kind::Literal(kind as u8),
            Member::Constant(value),
            Vec::new(),
        )
    }
}

/// One spelling for all those of a number, without its suffix.
fn number(text: &str, kind: LiteralKind) -> String {
    let text = text.replace(['_', '+'], "");
    if kind == LiteralKind::Float {
        return text
            .parse::<f64>()
            .map_or(text, |value| (value + 0.0).to_string());
    }
    let digits = text
        .trim_end_matches(['l', 'L', 'n'])
        .trim_start_matches('-');
    let value = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => i128::from_str_radix(&digits[2..], 16),
        [b'0', b'o' | b'O', ..] => i128::from_str_radix(&digits[2..], 8),
        [b'0', b'b' | b'B', ..] => i128::from_str_radix(&digits[2..], 2),
        _ => digits.parse(),
    };
    let sign = if text.starts_with('-') { -1 } else { 1 };
    value.map_or(text.clone(), |value| (sign * value).to_string())
}
