//! The page of each error and each warning.

use crate::Code;

macro_rules! pages {
    ($($code:literal)*) => { &[$(($code, include_str!(concat!("../errors/", $code, ".md")))),*] };
}

const PAGES: &[(&str, &str)] = pages!(
    "E0001" "E0101" "E0102" "E0103" "E0104" "E0201" "E0202" "E0203" "E0204" "E0205" "E0301" "E0302"
    "E0303" "E0304" "E0305" "E0306" "E0307" "E0308" "E0309" "E0310" "E0311" "E0312" "E0313" "E0314"
    "E0315" "E0316" "E0317" "E0318" "E0319" "E0401" "E0402" "E0501" "E0502" "E0503" "E0601"
    "E0602" "E0603" "E0701" "E0702" "E0703" "E0901" "W0008" "W0011" "W0012"
);

/// What an error code means and how to mend it, in Markdown.
pub fn explain(code: Code) -> &'static str {
    page(code.as_str()).unwrap_or_default()
}

/// The same for the warning with this [number](crate::Warning::number), if Sigla gives it.
pub fn explain_warning(number: u16) -> Option<&'static str> {
    page(&format!("W{number:04}"))
}

fn page(code: &str) -> Option<&'static str> {
    let (_, page) = PAGES.iter().find(|&&(own, _)| own == code)?;
    Some(page)
}
