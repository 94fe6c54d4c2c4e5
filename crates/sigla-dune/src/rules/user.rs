//! `rule` stanzas: their targets, stated or inferred, and their inputs.

use std::path::PathBuf;

use super::generators::matching;
use super::{Made, Recipe};
use crate::language::syntax::{Form, Sexp};
use crate::language::template::{Part, expand, expand_one, parts};
use crate::language::{Environment, Evaluated, Failure};
use crate::reader::Site;
use crate::tree::Stanza;

/// A rule's folder, with the variables that its own fields define.
struct Rule<'s> {
    site: &'s Site<'s>,
    targets: Vec<String>,
    deps: Vec<String>,
    named_deps: Vec<(&'s str, Vec<String>)>,
}

impl Environment for Rule<'_> {
    fn variable(&self, name: &str, argument: Option<&str>) -> Option<Vec<String>> {
        match name {
            "target" | "targets" => Some(self.targets.clone()),
            "deps" | "^" => Some(self.deps.clone()),
            _ => match self.named_deps.iter().find(|(own, _)| *own == name) {
                Some((_, files)) if argument.is_none() => Some(files.clone()),
                _ => self.site.variable(name, argument),
            },
        }
    }

    fn contents(&self, path: &str) -> Option<Vec<u8>> {
        self.site.contents(path)
    }
}

pub(super) fn rule<'r>(site: &Site, stanza: &'r Stanza) -> Evaluated<Made<'r>> {
    let sexp = &stanza.sexp;
    // `(rule (copy a b))` is short for `(rule (action (copy a b)))`.
    let actions = sexp.field("action").unwrap_or(sexp).arguments();
    let mut rule = Rule {
        site,
        targets: Vec::new(),
        deps: Vec::new(),
        named_deps: Vec::new(),
    };
    let mut written = Vec::from_iter(sexp.values("targets").iter().chain(sexp.values("target")));
    if written.is_empty() {
        actions
            .iter()
            .for_each(|action| infer_targets(action, &mut written));
    }
    for target in written {
        rule.add_target(target)?;
    }
    if rule.targets.is_empty() {
        return Ok(Vec::new());
    }
    sexp.values("deps").iter().for_each(|dep| rule.add_dep(dep));
    let recipe = match rule.copied_file(actions) {
        Some(original) => Recipe::Copy(original),
        None => {
            let mut inputs = Vec::from_iter(rule.deps.iter().map(|dep| site.path(dep)));
            actions
                .iter()
                .for_each(|action| rule.add_inputs(action, &mut inputs));
            Recipe::Made { stanza, inputs }
        }
    };
    let targets = rule.targets.into_iter();
    Ok(targets.map(|name| (name, recipe.clone())).collect())
}

fn infer_targets<'s>(action: &'s Sexp, targets: &mut Vec<&'s Sexp>) {
    let Some((kind, arguments)) = action.call() else {
        return;
    };
    match (kind, arguments) {
        ("no-infer", _) => return,
        ("with-stdout-to" | "with-stderr-to" | "with-outputs-to" | "write-file", [target, ..])
        | ("copy" | "copy#" | "copy-and-add-line-directive", [_, target]) => targets.push(target),
        _ => {}
    }
    arguments
        .iter()
        .for_each(|inner| infer_targets(inner, targets));
}

impl<'s> Rule<'s> {
    /// One that cannot be named matters only if it may be a module's, or a folder of them.
    fn add_target(&mut self, target: &Sexp) -> Evaluated<()> {
        let Some(written) = target.text() else {
            return Ok(());
        };
        match expand(target, self) {
            Ok(names) => {
                let own = names.iter().map(|name| name.trim_start_matches("./"));
                self.targets
                    .extend(own.filter(|name| !name.contains('/')).map(String::from));
            }
            Err(Failure::Undecided) if !written.ends_with(".ml") && !written.ends_with(".mli") => {}
            Err(failure) => return Err(failure),
        }
        Ok(())
    }

    fn add_dep(&mut self, dep: &'s Sexp) {
        match dep.call() {
            Some((name, inner)) if name.starts_with(':') => {
                let first = self.deps.len();
                inner.iter().for_each(|each| self.add_dep(each));
                self.named_deps
                    .push((&name[1..], self.deps[first..].to_vec()));
            }
            Some(("file", [name])) => self.add_dep(name),
            Some(("glob_files" | "glob_files_rec", [glob]))
                if let Ok(glob) = expand_one(glob, self) =>
            {
                let paths = matching(self.site, &glob, false);
                self.deps
                    .extend(paths.iter().map(|path| path.display().to_string()));
            }
            Some(_) => {}
            None => self.deps.extend(expand(dep, self).unwrap_or_default()),
        }
    }

    /// The file that the rule only copies to its one target.
    fn copied_file(&self, actions: &[Sexp]) -> Option<PathBuf> {
        let ([action], [_]) = (actions, &self.targets[..]) else {
            return None;
        };
        let ("copy" | "copy#" | "copy-and-add-line-directive", [original, _]) = action.call()?
        else {
            return None;
        };
        match &expand(original, self).ok()?[..] {
            [only] => Some(self.site.path(only)),
            _ => None,
        }
    }

    /// The files and the programs that an action names.
    fn add_inputs(&self, action: &Sexp, inputs: &mut Vec<PathBuf>) {
        let names = &self.site.reader.names;
        if let Form::Word(word) = &action.form {
            for part in parts(word) {
                match part {
                    Part::Variable(
                        "dep" | "exe" | "read" | "read-lines" | "read-strings",
                        Some(file),
                    ) => inputs.push(self.site.path(file)),
                    Part::Variable("bin", Some(program)) => {
                        inputs.extend(names.program(program).cloned())
                    }
                    _ => {}
                }
            }
        }
        let files = match action.call() {
            Some(("cat", files)) => files,
            Some(("run" | "copy" | "copy#" | "with-stdin-from", arguments)) => {
                arguments.get(..1).unwrap_or_default()
            }
            _ => &[],
        };
        for name in files.iter().flat_map(|file| expand(file, self)).flatten() {
            inputs.extend(names.program(&name).cloned());
            inputs.push(self.site.path(&name));
        }
        action
            .arguments()
            .iter()
            .for_each(|inner| self.add_inputs(inner, inputs));
    }
}
