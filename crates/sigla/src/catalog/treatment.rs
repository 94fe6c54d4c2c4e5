//! How much can be known of a file of a dune project, or of a library that it uses.

use std::sync::OnceLock;

use sigla_dune::{Kind, PreprocessorKind};
use sigla_resolve::UnitId;

use super::{Catalog, File, Home, Origin};
use crate::expansion::Expansion;
use crate::unknown::{Reason, Why};
use crate::{Diagnostic, FileId, Source};

/// How far a file has got with its preprocessor, if it has one.
pub(crate) enum Preprocessed {
    NotYet,
    Expanded(Box<Expansion>),
    /// Its output is of no use. The error, if any, says why.
    Failed(Option<Box<Diagnostic>>),
}

/// Each field is a reason with the code for what is unknown.
#[derive(Default)]
pub(crate) struct Treatment {
    /// Why its text cannot be used at all.
    pub obstacle: Option<Diagnostic>,
    /// Why its errors are none of the user's. What they break is unknown.
    pub excuse: Option<Diagnostic>,
    /// Why parts of its text are unknown.
    pub own_unknown: Option<Diagnostic>,
    /// Whether a rewriter would see it before the compiler does.
    pub is_unexpanded: bool,
    /// Whether it may see more names than are known.
    pub may_see_more: bool,
}

/// Whether a text has a line such as `#ifdef`, outside its comments and strings.
fn has_directives(text: &[u8]) -> bool {
    let is_directive = |start: usize| {
        let rest = text[start + 1..].trim_ascii_start();
        let words = ["if", "define", "include", "undef", "ext"];
        (start == 0 || text[start - 1] == b'\n')
            && words.iter().any(|word| rest.starts_with(word.as_bytes()))
    };
    if !memchr::memchr_iter(b'#', text).any(is_directive) {
        return false;
    }
    let starts = sigla_syntax::token_spans(text)
        .into_iter()
        .map(|span| span.start() as usize);
    starts
        .filter(|&start| text.get(start) == Some(&b'#'))
        .any(is_directive)
}

impl<State: Default> Catalog<State> {
    pub fn treatment(&self, id: FileId) -> &Treatment {
        self.file(id)
            .treatment
            .get_or_init(|| match self.unit_of(id).home {
                _ if self.dune.is_none() => Treatment::default(),
                Home::Folder(_) => self.of_installed(id),
                Home::Root(component) => Treatment {
                    own_unknown: self.unknown(self.unknown_libraries(component, None)),
                    is_unexpanded: true,
                    ..Treatment::default()
                },
                _ => self.of_member(id).unwrap_or_default(),
            })
    }

    fn unknown(&self, reason: Option<Reason>) -> Option<Diagnostic> {
        reason.map(|reason| self.reasons.diagnostic(reason))
    }

    fn has_directives(&self, id: FileId) -> bool {
        self.own_text(id).is_ok_and(has_directives)
    }

    /// Nothing says which preprocessor and which flags it was compiled with.
    fn of_installed(&self, id: FileId) -> Treatment {
        let reason = self.unknown(self.why_absent(self.file(id).unit));
        let is_useless = self.own_text(id).is_err() || self.has_directives(id);
        Treatment {
            obstacle: if is_useless { reason.clone() } else { None },
            excuse: reason.clone(),
            own_unknown: reason,
            is_unexpanded: true,
            may_see_more: false,
        }
    }

    fn of_member(&self, id: FileId) -> Option<Treatment> {
        let (file, dune) = (self.file(id), self.dune.as_ref()?);
        let member = file.member.as_ref()?;
        let component = &dune.workspace.components[member.component];
        let doubt = component.doubt.as_ref().map(|doubt| dune.reason_for(doubt));
        let mut obstacle = member.obstacle.clone();
        if component.is_opaque || component.kind == Kind::Unknown && self.has_directives(id) {
            obstacle = doubt.clone();
        }
        let mut excuse = member.excuse.clone();
        let mut own_unknown = doubt.clone();
        // The doubt may be about a rewriter too.
        let mut is_unexpanded = doubt.is_some();
        match self.preprocessor_of(id).map(|own| &own.kind) {
            _ if matches!(file.preprocessed, Preprocessed::Expanded(_)) => {}
            None => {}
            Some(PreprocessorKind::Ppx(_)) => {
                own_unknown.get_or_insert(Reason::plain(Why::Ppx));
                is_unexpanded = true;
            }
            Some(_) => {
                let reason = Reason::new(Why::Action, &self.unit_of(id).name.name);
                if obstacle.is_none() && (!file.is_interface || self.has_directives(id)) {
                    obstacle = Some(reason.clone());
                }
                own_unknown = Some(reason.clone());
                excuse = Some(reason);
                is_unexpanded = true;
            }
        }
        Some(Treatment {
            obstacle: self.unknown(obstacle),
            excuse: self.unknown(excuse),
            own_unknown: self.unknown(own_unknown),
            is_unexpanded,
            may_see_more: doubt.is_some(),
        })
    }

    pub fn set_preprocessed(&mut self, id: FileId, preprocessed: Preprocessed) {
        if let Some(file) = self.files.as_mut().get_mut(id.index()) {
            file.preprocessed = preprocessed;
            file.treatment = OnceLock::new();
        }
    }

    /// Gives an installed unit the interface that the compiler has printed for it, if it has.
    pub fn set_printed(&mut self, id: UnitId, text: Option<Vec<u8>>) {
        let name = format!("<ocamlc -i {}>", self.compiled_name(id));
        let interface = text
            .map(|text| self.push_file(File::new(id, true, Origin::text(Source::new(name, text)))));
        let unit = &mut self.units.as_mut()[id.index()];
        unit.is_printed = interface.is_some();
        unit.interface = interface.or(unit.interface);
    }
}

#[test]
fn a_directive_starts_its_line_and_is_in_no_comment() {
    assert!(has_directives(
        b"val a : int\n#if OCAML_VERSION > 4\n#endif"
    ));
    assert!(has_directives(b"# include \"a.mli\""));
    assert!(!has_directives(
        b"(*\n#include <stdio.h>\n*) let a o = o#if_any"
    ));
    assert!(!has_directives(b"# 1 \"a.mll\"\nval a : int"));
}
