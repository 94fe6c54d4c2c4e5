//! Numbers and lists in sentences.

/// A list names at most this many things.
const MOST_LISTED: usize = 8;

/// "`a`, `b` and `c`"
pub(crate) fn listed(names: impl IntoIterator<Item = String>) -> String {
    let mut all: Vec<String> = names.into_iter().map(|name| quoted(&name)).collect();
    if all.len() > MOST_LISTED {
        let more = all.split_off(MOST_LISTED - 1).len();
        all.push(format!("{more} more"));
    }
    match all.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => "nothing".into(),
    }
}

/// A tag has a backquote of its own, and gets no more.
fn quoted(name: &str) -> String {
    if name.starts_with('`') {
        name.into()
    } else {
        format!("`{name}`")
    }
}

/// "1 argument", "2 arguments"
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// "first" for 0.
pub(crate) fn ordinal(index: usize) -> String {
    if let Some(word) = ["first", "second", "third", "fourth", "fifth"].get(index) {
        return word.to_string();
    }
    let number = index + 1;
    let ending = match (number % 10, number / 10 % 10) {
        (_, 1) => "th",
        (1, _) => "st",
        (2, _) => "nd",
        (3, _) => "rd",
        _ => "th",
    };
    format!("{number}{ending}")
}

#[test]
fn ordinals_have_their_endings() {
    let all = [0, 5, 10, 20, 21, 22, 111].map(ordinal);
    assert_eq!(
        all,
        ["first", "6th", "11th", "21st", "22nd", "23rd", "112th"]
    );
}
