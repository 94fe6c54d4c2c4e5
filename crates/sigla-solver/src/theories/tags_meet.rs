//! The mutation rule of [`Tags`]: the loosest bounds that two rows both allow.

use crate::{Bounds, Collision, Label, LabelClash, Mutation, Node, Tag, Tags, View};

struct Side {
    row: Node,
    bounds: Bounds<Node>,
    /// Its tail, unless it has none or that is a constant.
    variable: Option<Node>,
}

pub(crate) fn meet(
    tags: &Tags,
    m: &mut Mutation,
    left: Node,
    right: Node,
) -> Result<(), Collision> {
    if absorb(tags, m, left, right, false)? || absorb(tags, m, right, left, true)? {
        return Ok(());
    }
    let (left, right) = (side(tags, m, left)?, side(tags, m, right)?);
    // What cannot change takes no further payload types.
    let is_rigid =
        left.variable.is_none() || right.variable.is_none() || left.variable == right.variable;
    let mut met = Bounds {
        tags: Vec::new(),
        is_closed: left.bounds.is_closed || right.bounds.is_closed,
        tail: None,
    };
    for tag in &left.bounds.tags {
        match right.bounds.tag(tag.label) {
            Some(other) => met.tags.push(both(m, tag, other, is_rigid)?),
            None if !right.bounds.is_closed => met.tags.push(tag.clone()),
            None if tag.is_present => return Err(m.collision_over(LabelClash::Missing(tag.label))),
            None => {}
        }
    }
    for tag in right
        .bounds
        .tags
        .iter()
        .filter(|tag| left.bounds.tag(tag.label).is_none())
    {
        if !left.bounds.is_closed {
            met.tags.push(tag.clone());
        } else if tag.is_present {
            return Err(m.collision_over(LabelClash::Unexpected(tag.label)));
        }
    }
    met.tags.sort_by_key(|tag| tag.label);
    if met.tags.is_empty() && !(left.bounds.tags.is_empty() && right.bounds.tags.is_empty()) {
        return Err(Collision);
    }
    solve_tails(tags, m, &left, &right, met, is_rigid)
}

fn top(m: &mut Mutation, node: Node) -> Option<(sigla_abbrev::Ctor, Vec<Node>)> {
    match m.view(node) {
        Ok(View::Term(ctor, args)) => Some((ctor, args)),
        _ => None,
    }
}

fn variable(m: &mut Mutation, tail: Option<Node>) -> Option<Node> {
    match m.view(tail?) {
        Ok(View::Variable(variable)) => Some(variable),
        _ => None,
    }
}

fn side(tags: &Tags, m: &mut Mutation, row: Node) -> Result<Side, Collision> {
    let bounds = tags
        .read(&m.types(), row, |part| top(m, part))
        .ok_or(Collision)?;
    Ok(Side {
        row,
        variable: variable(m, bounds.tail),
        bounds,
    })
}

/// Solves an open row by a wider one in which all its tags are present. The rest of that is not read.
fn absorb(
    tags: &Tags,
    m: &mut Mutation,
    narrow: Node,
    wide: Node,
    flip: bool,
) -> Result<bool, Collision> {
    let types = m.types();
    let (own, other) = (
        m.head(narrow).ok_or(Collision)?,
        m.head(wide).ok_or(Collision)?,
    );
    let labels = tags.labels(&types, other).ok_or(Collision)?;
    if tags.is_closed(&types, own) || types.arity(own) > labels.len() {
        return Ok(false);
    }
    let narrow = side(tags, m, narrow)?;
    let wide_tail = m.argument(wide, labels.len());
    if narrow.variable.is_none() || narrow.variable == variable(m, wide_tail) {
        return Ok(false);
    }
    let mut pairs = Vec::new();
    for tag in &narrow.bounds.tags {
        let field = labels
            .binary_search(&tag.label)
            .ok()
            .and_then(|position| m.argument(wide, position));
        let found = field.and_then(|field| top(m, field));
        match found.and_then(|(ctor, payloads)| tags.tag(&types, tag.label, ctor, payloads)) {
            Some(found) if found.is_present && found.is_bare == tag.is_bare => {
                pairs.extend(tag.payloads.iter().copied().zip(found.payloads));
            }
            _ => return Ok(false),
        }
    }
    pairs.extend(narrow.variable.map(|tail| (tail, wide)));
    for (own, other) in pairs {
        if flip {
            m.equate(other, own)?
        } else {
            m.equate(own, other)?
        }
    }
    Ok(true)
}

/// What two rows together say of a tag that both list.
fn both(
    m: &mut Mutation,
    one: &Tag<Node>,
    other: &Tag<Node>,
    is_rigid: bool,
) -> Result<Tag<Node>, Collision> {
    let mut tag = one.clone();
    tag.is_present |= other.is_present;
    tag.is_bare |= other.is_bare;
    if !tag.is_present && !is_rigid {
        for &payload in &other.payloads {
            if !tag.payloads.iter().any(|&known| m.is_same(known, payload)) {
                tag.payloads.push(payload);
            }
        }
        return Ok(tag);
    }
    let is_conjunction = !tag.is_present && one.is_bare == other.is_bare;
    if is_conjunction && one.payloads.len() == other.payloads.len() {
        for (&own, &theirs) in one.payloads.iter().zip(&other.payloads) {
            m.equate(own, theirs)?;
        }
        return Ok(tag);
    }
    if tag.is_bare && !(one.payloads.is_empty() && other.payloads.is_empty()) {
        return Err(Collision);
    }
    if let (Some(&first), Some(&theirs)) = (one.payloads.first(), other.payloads.first()) {
        one.payloads[1..]
            .iter()
            .try_for_each(|&own| m.equate(own, theirs))?;
        other
            .payloads
            .iter()
            .try_for_each(|&theirs| m.equate(first, theirs))?;
    }
    tag.payloads.truncate(1);
    Ok(tag)
}

/// How a row must change.
#[derive(Clone, Copy)]
enum Change {
    Tag(Label),
    Closing,
}

impl Change {
    fn refuse(self, m: &mut Mutation, clash: fn(Label) -> LabelClash) -> Collision {
        match self {
            Change::Tag(label) => m.collision_over(clash(label)),
            Change::Closing => Collision,
        }
    }
}

/// Where a row says less than `met` does. With `is_rigid`, the payloads have been made to agree.
fn difference(own: &Bounds<Node>, met: &Bounds<Node>, is_rigid: bool) -> Option<Change> {
    let is_same = |tag: &Tag<Node>| match own.tag(tag.label) {
        Some(old) if is_rigid || tag.is_present => old.is_present == tag.is_present,
        Some(old) => old.is_bare == tag.is_bare && old.payloads.len() == tag.payloads.len(),
        None => false,
    };
    let changed = met.tags.iter().find(|tag| !is_same(tag));
    let lost = own.tags.iter().find(|tag| met.tag(tag.label).is_none());
    match changed.or(lost) {
        Some(tag) => Some(Change::Tag(tag.label)),
        None if own.is_closed != met.is_closed => Some(Change::Closing),
        None => None,
    }
}

fn solve_tails(
    tags: &Tags,
    m: &mut Mutation,
    left: &Side,
    right: &Side,
    mut met: Bounds<Node>,
    is_rigid: bool,
) -> Result<(), Collision> {
    let left_change = difference(&left.bounds, &met, is_rigid);
    let right_change = difference(&right.bounds, &met, is_rigid);
    let is_shared = left.variable == right.variable;
    match (left_change, right_change) {
        (None, None) => match left.bounds.tail.zip(right.bounds.tail) {
            Some((one, other)) => m.equate(one, other),
            None => Ok(()),
        },
        (Some(change), _) if left.variable.is_none() || is_shared => {
            Err(change.refuse(m, LabelClash::Unexpected))
        }
        (_, Some(change)) if right.variable.is_none() || is_shared => {
            Err(change.refuse(m, LabelClash::Missing))
        }
        (None, Some(_)) => m.equate(left.row, right.variable.ok_or(Collision)?),
        (Some(_), None) => m.equate(left.variable.ok_or(Collision)?, right.row),
        (Some(_), Some(_)) => {
            if !met.is_exact() {
                met.tail = Some(m.variable(tags.sort()));
            }
            let mut outcome = Ok(());
            let row = tags.row(&m.types(), met, |ctor, args| {
                m.apply(ctor, args)
                    .inspect_err(|_| outcome = Err(Collision))
                    .unwrap_or(left.row)
            });
            outcome?;
            m.equate(left.variable.ok_or(Collision)?, row)?;
            m.equate(row, right.variable.ok_or(Collision)?)
        }
    }
}
