//! Rows: labels that commute. This is a client of the public [`Theory`] trait and of nothing else
//! in the crate.

use sigla_abbrev::{Ctor, Declaration, Family, Shape, Sort, Type, Types, Variance};

use crate::{Collision, LabelClash, Mutation, Node, Theory, View};

/// A field's label. The client numbers them as it likes.
pub type Label = u32;

/// The theory of rows. A row is a run of labelled fields, then a tail: a variable, the empty row,
/// or a uniform row.
///
/// Each run is one flat term with its labels sorted, so two wide rows unify in one merge.
#[derive(Clone, Copy, Debug)]
pub struct Rows {
    sort: Sort,
    field: Sort,
    runs: Family,
    empty: Ctor,
    uniform: Ctor,
}

/// The fields of a row in order of label, and its tail.
type Flat<T> = (Vec<(Label, T)>, T);

impl Rows {
    /// Rows whose fields have the sort `field`: [`Sort::TYPE`], or a sort of presence flags such as
    /// `present(t)` and `absent`.
    pub fn new(types: &Types, field: Sort) -> Self {
        Self::with_runs(types, field, Types::new_family)
    }

    /// Like [`new`](Rows::new), for labels that come from [`Types::label`]. These rows mean the
    /// same after an [export](sigla_abbrev::Export), however the other table has numbered its
    /// labels.
    pub fn labelled(types: &Types, field: Sort) -> Self {
        Self::with_runs(types, field, Types::new_labelled_family)
    }

    fn with_runs(types: &Types, field: Sort, new_family: fn(&Types) -> Family) -> Self {
        let sort = types.new_sort();
        let empty = types.declare(Declaration::sorted("empty", [], sort));
        let uniform = types.declare(
            Declaration::sorted("uniform", [field], sort).variances([Variance::Covariant]),
        );
        Rows {
            sort,
            field,
            runs: new_family(types),
            empty,
            uniform,
        }
    }

    /// The sort of rows.
    pub fn sort(&self) -> Sort {
        self.sort
    }

    /// The row with no field. It closes a row.
    pub fn empty(&self) -> Ctor {
        self.empty
    }

    /// The row with every label, and its one argument as every field.
    pub fn uniform(&self) -> Ctor {
        self.uniform
    }

    /// The constructor and arguments of the row with these fields before `tail`; `None` if a label
    /// is repeated.
    ///
    /// The fields may be [`Type`]s, [`Node`]s or the types of constraints.
    pub fn extend<T>(
        &self,
        types: &Types,
        mut fields: Vec<(Label, T)>,
        tail: T,
    ) -> Option<(Ctor, Vec<T>)> {
        fields.sort_by_key(|&(label, _)| label);
        let (labels, mut args): (Vec<Label>, Vec<T>) = fields.into_iter().unzip();
        if labels.windows(2).any(|pair| pair[0] == pair[1]) {
            return None;
        }
        args.push(tail);
        let ctor = types.member(self.runs, &labels, || {
            let name: Vec<String> = labels.iter().take(8).map(Label::to_string).collect();
            let sorts = labels.iter().map(|_| self.field).chain([self.sort]);
            let name = format!(
                "row[{}{}]",
                name.join(" "),
                if labels.len() > 8 { " ..." } else { "" }
            );
            Declaration::sorted(&name, sorts, self.sort)
                .variances(std::iter::repeat(Variance::Covariant))
        });
        Some((ctor, args))
    }

    /// The labels of a run of fields, if `ctor` is one. Its arguments are their fields, then the
    /// tail.
    pub fn labels<'t>(&self, types: &'t Types, ctor: Ctor) -> Option<&'t [Label]> {
        types.indices(self.runs, ctor)
    }

    /// All the fields of a finished row in order of label, and its tail.
    pub fn fields(&self, types: &Types, row: Type) -> (Vec<(Label, Type)>, Type) {
        let mut fields = Vec::new();
        let mut tail = types.expand_head(row);
        let mut seen = hashbrown::HashSet::new();
        while let Shape::Apply(ctor, [args @ .., rest]) = types.shape(tail)
            && let Some(labels) = self.labels(types, ctor)
            && seen.insert(tail)
        {
            fields.extend(labels.iter().copied().zip(args.iter().copied()));
            tail = types.expand_head(*rest);
        }
        fields.sort_by_key(|&(label, _)| label);
        (fields, tail)
    }

    /// A repeated label is a collision, and so a row that is its own tail is one too.
    fn flatten(
        &self,
        mutation: &mut Mutation,
        mut row: Node,
    ) -> Result<(Flat<Node>, View), Collision> {
        let types = mutation.types();
        let mut fields = Vec::new();
        let mut runs = hashbrown::HashSet::new();
        loop {
            let view = mutation.view(row)?;
            if let View::Term(ctor, args) = &view
                && let (Some(labels), Some(&tail)) = (self.labels(&types, *ctor), args.last())
            {
                if !runs.insert(tail) {
                    let repeated = labels.first().ok_or(Collision)?;
                    return Err(mutation.collision_over(LabelClash::Repeated(*repeated)));
                }
                fields.extend(labels.iter().copied().zip(args.iter().copied()));
                row = tail;
                continue;
            }
            fields.sort_by_key(|&(label, _)| label);
            let repeated = fields
                .array_windows()
                .find(|[(one, _), (other, _)]| one == other);
            if let Some(&[(label, _), _]) = repeated {
                return Err(mutation.collision_over(LabelClash::Repeated(label)));
            }
            return Ok(((fields, row), view));
        }
    }

    /// Takes the fields that only the other row has out of `tail`, which then continues as `rest`.
    fn absorb(
        &self,
        m: &mut Mutation,
        (tail, view): (Node, &View),
        (fields, rest): Flat<Node>,
        flip: bool,
    ) -> Result<(), Collision> {
        let equate = |m: &mut Mutation, own, other| {
            if flip {
                m.equate(other, own)
            } else {
                m.equate(own, other)
            }
        };
        match view {
            _ if fields.is_empty() => equate(m, tail, rest),
            View::Variable(_) => {
                let (ctor, args) = self.extend(&m.types(), fields, rest).ok_or(Collision)?;
                let row = m.apply(ctor, &args)?;
                equate(m, tail, row)
            }
            View::Term(ctor, each) if *ctor == self.uniform => {
                fields
                    .into_iter()
                    .try_for_each(|(_, field)| equate(m, each[0], field))?;
                equate(m, tail, rest)
            }
            View::Term(..) => {
                let (label, _) = fields[0];
                Err(m.collision_over(match flip {
                    true => LabelClash::Missing(label),
                    false => LabelClash::Unexpected(label),
                }))
            }
        }
    }
}

impl Theory for Rows {
    fn sort(&self) -> Sort {
        self.sort
    }

    fn collides(&self, types: &Types, left: Ctor, right: Ctor) -> bool {
        left != right && self.labels(types, left).is_none() && self.labels(types, right).is_none()
    }

    fn mutate(&self, m: &mut Mutation, left: Node, right: Node) -> Result<(), Collision> {
        let ((left, left_tail), left_view) = self.flatten(m, left)?;
        let ((right, right_tail), right_view) = self.flatten(m, right)?;
        let mut only_left = Vec::new();
        let mut only_right = Vec::new();
        let mut right = right.into_iter().peekable();
        for (label, field) in left {
            only_right.extend(std::iter::from_fn(|| {
                right.next_if(|&(other, _)| other < label)
            }));
            match right.next_if(|&(other, _)| other == label) {
                Some((_, other)) => m.equate(field, other)?,
                None => only_left.push((label, field)),
            }
        }
        only_right.extend(right);
        let difference = match (only_left.first(), only_right.first()) {
            (Some(&(label, _)), _) => Some(LabelClash::Missing(label)),
            (None, Some(&(label, _))) => Some(LabelClash::Unexpected(label)),
            (None, None) => None,
        };
        if let Some(label) = difference
            && left_view == right_view
            && matches!(left_view, View::Variable(_))
        {
            return Err(m.collision_over(label));
        }
        if only_left.is_empty() {
            return self.absorb(m, (left_tail, &left_view), (only_right, right_tail), false);
        }
        if only_right.is_empty() {
            return self.absorb(m, (right_tail, &right_view), (only_left, left_tail), true);
        }
        let rest = m.variable(self.sort);
        self.absorb(m, (left_tail, &left_view), (only_right, rest), false)?;
        self.absorb(m, (right_tail, &right_view), (only_left, rest), true)
    }
}
