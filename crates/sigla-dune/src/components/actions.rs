//! A preprocessor's action, made ready to run.
//!
//! Dune runs it on copies in `_build`, which may be stale. Here each file that it names is the source
//! itself, and only what the build makes comes from there.

use std::path::{Path, PathBuf};

use crate::disk::relative;
use crate::language::Environment;
use crate::language::syntax::{Form, Sexp};
use crate::language::template::{Part, parts};
use crate::reader::{Site, action_folder};
use crate::{Action, Argument, Origin};

/// The error says why it cannot be run.
type Prepared<T> = Result<T, String>;

pub(super) fn read(site: &Site, action: &Sexp) -> Prepared<Action> {
    let tree = site.reader.tree;
    let stage = Stage {
        site,
        folder: action_folder(&tree.root, &tree.build).into(),
    };
    stage.action(action)
}

/// Quotes a path for `sh`, if it needs that.
fn for_shell(text: String) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+./:=@,".contains(c);
    if text.chars().all(is_plain) {
        return text;
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

struct Stage<'s> {
    site: &'s Site<'s>,
    /// Where the action runs.
    folder: PathBuf,
}

impl Stage<'_> {
    fn action(&self, action: &Sexp) -> Prepared<Action> {
        let (kind, arguments) = action.call().unwrap_or(("", &[]));
        let all = |inner: &[Sexp]| {
            inner
                .iter()
                .map(|each| self.action(each))
                .collect::<Prepared<Vec<_>>>()
        };
        let inner = |action| self.action(action).map(Box::new);
        Ok(match (kind, arguments) {
            ("run", [program, rest @ ..]) => {
                Action::Run(self.program(program)?, self.arguments(rest)?)
            }
            ("system", [script]) => Action::Shell("sh", self.argument(script, for_shell)?),
            ("bash", [script]) => Action::Shell("bash", self.argument(script, for_shell)?),
            ("cat", files) => Action::Cat(
                files
                    .iter()
                    .map(|file| self.file(file))
                    .collect::<Prepared<_>>()?,
            ),
            ("echo", words) => Action::Sequence(
                self.arguments(words)?
                    .into_iter()
                    .map(Action::Echo)
                    .collect(),
            ),
            ("progn" | "concurrent", actions) => Action::Sequence(all(actions)?),
            ("pipe-stdout" | "pipe-outputs", actions) => Action::Pipe(all(actions)?),
            ("with-stdin-from", [file, action]) => {
                Action::WithInput(self.file(file)?, inner(action)?)
            }
            ("setenv", [name, value, action]) => {
                Action::WithVariable(self.text(name)?, self.text(value)?, inner(action)?)
            }
            ("chdir", [way, action]) => self.elsewhere(way, action)?,
            ("no-infer" | "ignore-stderr", [action])
            | ("with-accepted-exit-codes", [_, action]) => self.action(action)?,
            _ => return Err(format!("Sigla does not run the action `{kind}`")),
        })
    }

    fn elsewhere(&self, way: &Sexp, action: &Sexp) -> Prepared<Action> {
        let written = way.text().unwrap_or_default();
        let source = match written {
            "%{workspace_root}" => self.site.reader.tree.root.clone(),
            "%{project_root}" => self.site.project.root.clone(),
            _ => self.site.path(&self.text(way)?),
        };
        let built = self.site.reader.tree.built(&source);
        let stage = Stage {
            site: self.site,
            folder: action_folder(&source, &built).into(),
        };
        let inner = Box::new(stage.action(action)?);
        Ok(Action::InFolder(stage.folder, inner))
    }

    /// Where a file of the source tree, or one that the build makes there, is to be had.
    fn located(&self, path: &Path) -> PathBuf {
        let reader = self.site.reader;
        match reader.targets.origin(reader.tree, path) {
            Origin::Source(source) if source.exists() => source,
            _ => reader.tree.built(path),
        }
    }

    /// The way to a path from where the action runs.
    fn way_to(&self, path: &Path) -> String {
        if !path.starts_with(&self.site.reader.tree.root) {
            return path.display().to_string();
        }
        Path::new(".")
            .join(relative(path, &self.folder))
            .display()
            .to_string()
    }

    fn named_program(&self, name: &str) -> PathBuf {
        let reader = self.site.reader;
        match reader.names.program(name) {
            Some(own) => reader.tree.built(own),
            None => reader
                .installation
                .program(name)
                .unwrap_or_else(|| name.into()),
        }
    }

    /// The path that a variable stands for, if it stands for one.
    fn path_of(&self, name: &str, argument: Option<&str>) -> Option<PathBuf> {
        match (name, argument) {
            ("dep" | "exe", Some(file)) => Some(self.located(&self.site.path(file))),
            ("bin", Some(program)) => Some(self.named_program(program)),
            ("workspace_root", None) => Some(self.site.reader.tree.root.clone()),
            ("project_root", None) => Some(self.site.project.root.clone()),
            ("lib" | "libexec", Some(both)) => {
                let (library, file) = both.split_once(':')?;
                Some(self.site.reader.packages.find(library)?.folder.join(file))
            }
            _ => None,
        }
    }

    fn program(&self, written: &Sexp) -> Prepared<PathBuf> {
        let text = self.text(written)?;
        Ok(match written.text() {
            _ if !text.contains('/') => self.named_program(&text),
            Some(plain) if !plain.starts_with("%{") => self.located(&self.site.path(&text)),
            _ => self.located(&crate::normalise(&self.folder.join(text))),
        })
    }

    /// A word in a place where dune takes it for a path from the stanza's folder.
    fn file(&self, written: &Sexp) -> Prepared<Argument> {
        match written.text() {
            Some(plain) if !plain.contains("%{") => Ok(Argument {
                parts: vec![self.way_to(&self.located(&self.site.path(plain)))],
            }),
            _ => self.argument(written, |path| path),
        }
    }

    fn text(&self, written: &Sexp) -> Prepared<String> {
        Ok(self.argument(written, |path| path)?.text(""))
    }

    /// A variable that stands alone may give several.
    fn arguments(&self, written: &[Sexp]) -> Prepared<Vec<Argument>> {
        let mut arguments = Vec::new();
        for each in written {
            if let Form::Word(word) = &each.form
                && let [Part::Variable(name @ ("read-lines" | "read-strings"), file)] =
                    parts(word)[..]
                && !word.is_quoted
            {
                let lines = self.values(name, file)?.into_iter();
                arguments.extend(lines.map(|line| Argument { parts: vec![line] }));
            } else {
                arguments.push(self.argument(each, |path| path)?);
            }
        }
        Ok(arguments)
    }

    fn values(&self, name: &str, argument: Option<&str>) -> Prepared<Vec<String>> {
        self.site
            .variable(name, argument)
            .ok_or_else(|| match argument {
                Some(file) if name.starts_with("read") => {
                    format!("it reads `{file}`, which is not built")
                }
                _ => format!("Sigla does not know the variable `{name}`"),
            })
    }

    fn argument(&self, written: &Sexp, protect: fn(String) -> String) -> Prepared<Argument> {
        let Form::Word(word) = &written.form else {
            return Err("it has a list where a word is expected".into());
        };
        let mut done = Vec::new();
        let mut text = String::new();
        for part in parts(word) {
            match part {
                Part::Text(plain) => text += plain,
                Part::Variable("input-file", None) => done.push(std::mem::take(&mut text)),
                Part::Variable(name, argument) => match self.path_of(name, argument) {
                    Some(path) => text += &protect(self.way_to(&path)),
                    None => text += &self.values(name, argument)?.join(" "),
                },
            }
        }
        done.push(text);
        Ok(Argument { parts: done })
    }
}
