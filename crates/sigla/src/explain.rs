//! The page of each error code.

use crate::Code;

macro_rules! pages {
    ($($code:literal)*) => { &[$(($code, include_str!(concat!("../errors/", $code, ".md")))),*] };
}

const PAGES: &[(&str, &str)] = pages!(
    "E0001" "E0101" "E0102" "E0103" "E0104" "E0201" "E0202" "E0203" "E0204" "E0205" "E0301" "E0302"
    "E0303" "E0304" "E0305" "E0306" "E0307" "E0308" "E0309" "E0310" "E0311" "E0312" "E0313" "E0401"
    "E0501" "E0502" "E0503" "E0601" "E0602" "E0603" "E0901"
);

/// What an error code means and how to mend it, in Markdown.
pub fn explain(code: Code) -> &'static str {
    PAGES
        .iter()
        .find(|&&(own, _)| own == code.as_str())
        .map_or("", |&(_, page)| page)
}
