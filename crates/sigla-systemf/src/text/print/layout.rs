//! Breaking long lines, after Oppen, *Prettyprinting*.
//!
//! The text is first written on one line, with marks for its groups and for the spaces that may
//! become line breaks. A group that fits keeps its spaces; one that does not is indented from the
//! line that it starts on.

const WIDTH: usize = 100;
/// Deeper nesting is not indented further, so that the text stays linear.
const MOST_INDENT: usize = 48;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    /// The start of a group, whose later lines are indented by so much.
    Open(usize),
    Close,
    Break(Break),
}

/// When a space becomes a line break.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Break {
    /// If its group does not fit.
    WithGroup,
    /// If the part of its group that follows does not fit.
    IfNeeded,
    Always,
}

/// Marks, each at an offset into the text.
pub(super) type Marks = Vec<(usize, Mark)>;

/// For the start of a group or a break, how wide the text is from there up to the next break outside
/// what it governs. That is without limit if it holds a break that is always taken.
fn widths(text: &str, marks: &Marks) -> Vec<usize> {
    let mut widths = vec![0; marks.len()];
    // The groups that are open, each with its last break.
    let mut open: Vec<usize> = Vec::new();
    let mut ended: Vec<usize> = Vec::new();
    let mut last_forced = None;
    let end = (text.len(), Mark::Break(Break::WithGroup));
    for (index, &(offset, mark)) in marks.iter().chain([&end]).enumerate() {
        if !matches!(mark, Mark::Open(_)) {
            ended.extend(open.pop_if(|&mut last| matches!(marks[last].1, Mark::Break(_))));
        }
        match mark {
            Mark::Open(_) => open.push(index),
            Mark::Close => ended.extend(open.pop()),
            Mark::Break(kind) => {
                for start in ended.drain(..) {
                    let is_forced = last_forced > Some(start);
                    widths[start] = if is_forced {
                        usize::MAX
                    } else {
                        offset - marks[start].0
                    };
                }
                if kind == Break::Always {
                    last_forced = Some(index);
                }
                open.push(index);
            }
        }
    }
    widths
}

struct Group {
    indent: usize,
    fits: bool,
}

/// Appends the text to `out`, which must end a line.
pub(super) fn lay_out(text: &str, marks: &Marks, out: &mut String) {
    let mut groups = vec![Group {
        indent: 0,
        fits: false,
    }];
    let mut line_start = out.len();
    let mut line_indent = 0;
    let mut written = 0;
    for (&(offset, mark), width) in marks.iter().zip(widths(text, marks)) {
        out.push_str(&text[written..offset]);
        written = offset;
        let fits = width <= WIDTH.saturating_sub(out.len() - line_start);
        let (Mark::Break(kind), Some(group)) = (mark, groups.last()) else {
            match mark {
                Mark::Open(step) => groups.push(Group {
                    indent: MOST_INDENT.min(line_indent + step),
                    fits,
                }),
                _ => _ = groups.pop(),
            }
            continue;
        };
        let is_taken = match kind {
            Break::WithGroup => !group.fits,
            Break::IfNeeded => !group.fits && !fits,
            Break::Always => true,
        };
        if is_taken {
            out.push('\n');
            line_start = out.len();
            line_indent = group.indent;
            out.extend(std::iter::repeat_n(' ', line_indent));
            written += 1;
        }
    }
    out.push_str(&text[written..]);
}
