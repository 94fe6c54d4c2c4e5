//! Carrying out a preprocessor's action.

use std::path::{Path, PathBuf};
use std::process::Command;

use sigla_dune::{Action, Argument, relative};

use super::process::{self, Budget, Failure};

/// All that an action runs with.
#[derive(Clone)]
pub(super) struct Stage<'s> {
    pub folder: PathBuf,
    pub variables: Vec<(&'s str, &'s str)>,
    pub input_file: &'s Path,
    /// A copy of it, with a path that a shell takes for one word.
    pub plain_copy: &'s Path,
    pub budget: Budget,
}

pub(super) fn is_plain(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_-+./".contains(c)
}

impl<'s> Stage<'s> {
    /// As under dune, the path is a relative one. It never starts with a `-`.
    fn input_path(&self) -> String {
        Path::new(".")
            .join(relative(self.input_file, &self.folder))
            .display()
            .to_string()
    }

    fn text(&self, argument: &Argument) -> String {
        argument.text(&self.input_path())
    }

    fn read(&self, file: &Argument) -> Result<Vec<u8>, Failure> {
        use sigla_dune::{Disk, RealDisk};
        Ok(RealDisk.read(&self.folder.join(self.text(file)))?)
    }

    fn run(&self, command: &mut Command, input: &[u8]) -> Result<Vec<u8>, Failure> {
        command
            .current_dir(&self.folder)
            .envs(self.variables.iter().copied());
        let [output, _] = process::run(command, input, self.budget)?;
        Ok(output)
    }

    /// What the action prints.
    pub fn perform(&self, action: &'s Action, input: &[u8]) -> Result<Vec<u8>, Failure> {
        match action {
            Action::Run(program, arguments) => {
                let arguments = arguments.iter().map(|argument| self.text(argument));
                self.run(Command::new(program).args(arguments), input)
            }
            Action::Shell(shell, script) => {
                let mut path = self.input_path();
                if !path.chars().all(is_plain) {
                    path = self.plain_copy.display().to_string();
                }
                self.run(Command::new(shell).args(["-c", &script.text(&path)]), input)
            }
            Action::Echo(text) => Ok(self.text(text).into_bytes()),
            Action::Cat(files) => {
                let texts = files.iter().map(|file| self.read(file));
                Ok(texts.collect::<Result<Vec<_>, _>>()?.concat())
            }
            Action::Sequence(actions) => {
                let outputs = actions.iter().map(|inner| self.perform(inner, input));
                Ok(outputs.collect::<Result<Vec<_>, _>>()?.concat())
            }
            Action::Pipe(actions) => {
                let mut stages = actions.iter();
                stages.try_fold(input.to_vec(), |passed, inner| self.perform(inner, &passed))
            }
            Action::InFolder(folder, inner) => {
                let mut stage = self.clone();
                stage.folder.clone_from(folder);
                stage.perform(inner, input)
            }
            Action::WithVariable(name, value, inner) => {
                let mut stage = self.clone();
                stage.variables.push((name, value));
                stage.perform(inner, input)
            }
            Action::WithInput(file, inner) => self.perform(inner, &self.read(file)?),
            _ => Err(Failure::Other("Sigla does not run such an action".into())),
        }
    }
}
