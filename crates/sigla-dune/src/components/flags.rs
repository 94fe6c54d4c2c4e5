//! A stanza's flags, from its own fields and from the `env` stanzas around it.

use super::Builder;
use crate::language::sets::OrderedSet;
use crate::language::syntax::Sexp;
use crate::language::{Evaluated, Failure};
use crate::reader::{Reader, Site};
use crate::tree::Stanza;
use crate::{Action, Argument, Doubt, Flags, Ppx, PreprocessorKind, Warnings};

/// `ocamlc` gets those of both.
const FIELDS: [&str; 2] = ["flags", "ocamlc_flags"];

/// What `:standard` stands for before language 3.21, as far as it bears on types and warnings.
///
/// Dune's `dev` profile also makes errors of most warnings. That is left out, since it does not make
/// a program wrong: its release builds.
pub(crate) fn dune_warnings(profile: &str) -> Vec<String> {
    let flags: &[&str] = match profile {
        "dev" => &[
            "-w",
            "+1..3+5..28+30..39+43+46..47+49..57+61..62-40",
            "-strict-sequence",
        ],
        _ => &["-w", "-40"],
    };
    flags.iter().map(|flag| flag.to_string()).collect()
}

/// What `:standard` stands for in a folder.
#[derive(Clone, Default)]
pub(super) struct Inherited {
    /// For each of the fields.
    words: [Vec<String>; 2],
    /// Set if it may stand for more.
    doubt: Option<Doubt>,
}

impl Inherited {
    /// That of each folder. A project inherits nothing from the one around it.
    pub fn of_folders(reader: &Reader) -> Vec<Inherited> {
        let tree = reader.tree;
        let mut all: Vec<Inherited> = Vec::new();
        for (index, folder) in tree.folders.iter().enumerate() {
            let site = Site::new(reader, index);
            let mut own = match folder.parent {
                Some(parent) if tree.folders[parent].project == folder.project => {
                    all[parent].clone()
                }
                _ => Inherited::of_project(&site),
            };
            for stanza in folder.stanzas_of("env") {
                own.apply_env(&site, stanza, &stanza.sexp);
            }
            // The part of a file that cannot be read may have an `env`.
            if let Some(doubt @ Doubt::Faulty(_)) = &folder.doubt {
                own.doubt = Some(doubt.clone());
            }
            all.push(own);
        }
        all
    }

    fn of_project(site: &Site) -> Self {
        let mut own = Inherited::default();
        if site.project.version < (3, 21) {
            own.words[0] = dune_warnings(&site.reader.profile);
        }
        if let Some(workspace) = &site.reader.tree.workspace
            && let Some(env) = workspace.sexp.field("env")
        {
            own.apply_env(&Site::new(site.reader, 0), workspace, env);
        }
        own
    }

    fn apply_env(&mut self, site: &Site, stanza: &Stanza, env: &Sexp) {
        let applies = |case: &&Sexp| {
            let profile = case.call().map(|(profile, _)| profile);
            profile == Some("_") || profile == Some(&site.reader.profile)
        };
        let Some(settings) = env.arguments().iter().find(applies) else {
            return;
        };
        if let Err(Failure::Malformed(fault)) = self.apply(site, stanza, settings) {
            site.reader.report_fault(stanza, fault);
            self.doubt = Some(Doubt::Faulty(stanza.file.to_path_buf()));
        }
    }

    /// Takes in the fields of a stanza, or of a case of an `env`.
    fn apply(&mut self, site: &Site, stanza: &Stanza, fields: &Sexp) -> Evaluated<()> {
        for (name, words) in FIELDS.iter().zip(&mut self.words) {
            let Some(field) = fields.field(name) else {
                continue;
            };
            let set = OrderedSet {
                environment: site,
                standard: words,
                spell: |flag| flag,
            };
            let (known, is_whole) = set.evaluate_known(field.arguments())?;
            *words = known;
            if !is_whole {
                self.doubt = Some(Doubt::NeedsBuild(stanza.file.to_path_buf()));
            }
        }
        Ok(())
    }

    pub fn interpreted(&self) -> Flags {
        Interpreted::of(self.words.concat()).flags
    }
}

#[derive(Default)]
struct Interpreted {
    flags: Flags,
    /// The argument of `-pp`.
    command: Option<String>,
    has_ppx: bool,
    has_include: bool,
}

impl Interpreted {
    fn of(words: Vec<String>) -> Self {
        let mut found = Interpreted::default();
        let flags = &mut found.flags;
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            let (flag, attached) = match word.split_once('=') {
                Some((flag, argument)) => (flag, Some(argument.to_string())),
                None => (word.as_str(), None),
            };
            let argument = || attached.or_else(|| words.next());
            match flag {
                "-open" => flags.opens.extend(argument()),
                "-w" => flags.warnings.extend(argument().map(Warnings::Enable)),
                "-warn-error" => flags.warnings.extend(argument().map(Warnings::MakeErrors)),
                "-rectypes" | "-no-rectypes" => flags.rectypes = flag == "-rectypes",
                "-nolabels" | "-labels" => flags.nolabels = flag == "-nolabels",
                "-strict-sequence" | "-no-strict-sequence" => {
                    flags.strict_sequence = flag == "-strict-sequence"
                }
                "-nopervasives" => flags.nopervasives = true,
                "-pp" => found.command = argument(),
                "-ppx" => found.has_ppx = true,
                "-I" => found.has_include = true,
                "-alert" | "-ccopt" | "-cclib" => _ = argument(),
                _ => {}
            }
        }
        found
    }
}

impl Builder<'_, '_> {
    pub(super) fn read_flags(&mut self, inherited: &Inherited) -> Evaluated<()> {
        let sexp = &self.stanza.sexp;
        let mut own = inherited.clone();
        own.apply(&self.site, self.stanza, sexp)?;
        let found = Interpreted::of(own.words.concat());
        self.component.flags = found.flags;
        if self.site.folder.is_vendored {
            self.component
                .flags
                .warnings
                .push(Warnings::Enable("-a".into()));
        }
        if let Some(doubt) = own.doubt {
            self.component.doubt.get_or_insert(doubt);
            self.component.flags.is_incomplete = true;
        }
        if found.has_include {
            self.needs_build();
        }
        let place = sexp.field("flags").unwrap_or(sexp);
        if let Some(command) = found.command {
            let parts = vec![command + " ", String::new()];
            let action = Action::Shell("sh", Argument { parts });
            self.preprocess_all(place, PreprocessorKind::Action(Ok(action)));
        } else if found.has_ppx {
            let ppx = Ppx {
                rewriters: Vec::new(),
                arguments: Vec::new(),
                is_staged: true,
            };
            self.preprocess_all(place, PreprocessorKind::Ppx(ppx));
        }
        Ok(())
    }
}
