//! Patterns, and the families of the forms that they test for.

/// The patterns of one match. Their numbers, and those of its families, mean nothing in another.
#[derive(Debug)]
pub struct Patterns {
    nodes: Vec<Node>,
    families: Vec<Members>,
}

/// One of some [`Patterns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pattern(u32);

/// The forms that the values at one position can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family(usize);

/// One form of a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    family: Family,
    index: usize,
}

/// A form whose family has no such member, or which has the wrong number of parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Malformed;

#[derive(Debug)]
pub(crate) enum Node {
    Any,
    Never,
    Or(Vec<Pattern>),
    Form(Member, Vec<Pattern>),
}

#[derive(Debug)]
struct Members {
    arities: Vec<usize>,
    is_complete: bool,
}

impl Pattern {
    /// A wildcard.
    pub const ANY: Pattern = Pattern(0);
}

impl Family {
    /// Families are numbered from 0, in the order that they were made.
    pub fn index(self) -> usize {
        self.0
    }

    /// Its member at this position.
    pub fn member(self, index: usize) -> Member {
        Member {
            family: self,
            index,
        }
    }
}

impl Member {
    /// The family that it is one of.
    pub fn family(self) -> Family {
        self.family
    }

    /// Its position there.
    pub fn index(self) -> usize {
        self.index
    }
}

impl std::fmt::Display for Malformed {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("the family has no member at this position with this number of parts")
    }
}

impl std::error::Error for Malformed {}

impl Default for Patterns {
    fn default() -> Self {
        Self::new()
    }
}

impl Patterns {
    /// No family yet, and no pattern but [`Pattern::ANY`].
    pub fn new() -> Self {
        Patterns {
            nodes: vec![Node::Any],
            families: Vec::new(),
        }
    }

    /// A family with no members but these, each given by its number of parts.
    pub fn family(&mut self, arities: impl IntoIterator<Item = usize>) -> Family {
        self.add_family(Members {
            arities: arities.into_iter().collect(),
            is_complete: true,
        })
    }

    /// A family that has further members besides these, so that only a wildcard covers it.
    pub fn open_family(&mut self, arities: impl IntoIterator<Item = usize>) -> Family {
        self.add_family(Members {
            arities: arities.into_iter().collect(),
            is_complete: false,
        })
    }

    fn add_family(&mut self, members: Members) -> Family {
        self.families.push(members);
        Family(self.families.len() - 1)
    }

    /// Lists one more member of a family.
    pub fn add_member(&mut self, family: Family, arity: usize) -> Member {
        let member = family.member(self.arities(family).len());
        if let Some(members) = self.families.get_mut(family.0) {
            members.arities.push(arity);
        }
        member
    }

    /// The number of parts of each member that a family lists.
    pub fn arities(&self, family: Family) -> &[usize] {
        self.families
            .get(family.0)
            .map_or(&[], |members| &members.arities)
    }

    /// Whether a family has no members but those that it lists.
    pub fn is_complete(&self, family: Family) -> bool {
        self.families
            .get(family.0)
            .is_some_and(|members| members.is_complete)
    }

    /// A wildcard with a number of its own, by which it can be reported as an unused alternative.
    pub fn any(&mut self) -> Pattern {
        self.add(Node::Any)
    }

    /// A pattern that matches nothing.
    pub fn never(&mut self) -> Pattern {
        self.add(Node::Never)
    }

    /// A pattern that matches what any of these does. They are tried in order.
    pub fn or(&mut self, mut alternatives: Vec<Pattern>) -> Pattern {
        alternatives.retain(|&alternative| self.has(alternative));
        self.add(Node::Or(alternatives))
    }

    /// A pattern that matches the values of one form whose parts match these.
    pub fn form(&mut self, member: Member, parts: Vec<Pattern>) -> Result<Pattern, Malformed> {
        let arity = self.arities(member.family).get(member.index);
        if arity != Some(&parts.len()) || !parts.iter().all(|&part| self.has(part)) {
            return Err(Malformed);
        }
        Ok(self.add(Node::Form(member, parts)))
    }

    /// A pattern's parts are older than it is, so no pattern contains itself.
    fn has(&self, pattern: Pattern) -> bool {
        (pattern.0 as usize) < self.nodes.len()
    }

    fn add(&mut self, node: Node) -> Pattern {
        self.nodes.push(node);
        Pattern(self.nodes.len() as u32 - 1)
    }

    pub(crate) fn get(&self, pattern: Pattern) -> &Node {
        self.nodes.get(pattern.0 as usize).unwrap_or(&Node::Never)
    }

    /// For the member of a form, which has been checked.
    pub(crate) fn arity(&self, member: Member) -> usize {
        self.families[member.family.0].arities[member.index]
    }

    /// The steps that one analysis may take.
    pub(crate) fn budget(&self) -> usize {
        2_000_000 + 64 * self.nodes.len()
    }
}
