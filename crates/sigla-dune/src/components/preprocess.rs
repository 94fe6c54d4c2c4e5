//! The `preprocess` field.

use hashbrown::HashMap;

use super::modules::spell_module;
use super::{Builder, actions};
use crate::language::syntax::Sexp;
use crate::language::template::expand;
use crate::language::{Evaluated, Failure, malformed};
use crate::{Kind, Ppx, Preprocessor, PreprocessorKind};

impl Builder<'_, '_> {
    pub(super) fn read_preprocessors(&mut self) -> Evaluated<()> {
        let Some(field) = self.stanza.sexp.field("preprocess") else {
            return Ok(());
        };
        let [specification] = field.arguments() else {
            return malformed(field, "`preprocess` takes one specification");
        };
        if let Some(("per_module", cases)) = specification.call() {
            return self.read_per_module(cases);
        }
        if let Some(kind) = self.preprocessor(specification)? {
            self.preprocess_all(specification, kind);
        }
        Ok(())
    }

    fn add_preprocessor(&mut self, written: &Sexp, kind: PreprocessorKind) -> usize {
        let place = self.stanza.place_of(written);
        self.component
            .preprocessors
            .push(Preprocessor { place, kind });
        self.component.preprocessors.len() - 1
    }

    /// Gives it to each module that has no other.
    pub(super) fn preprocess_all(&mut self, written: &Sexp, kind: PreprocessorKind) {
        let number = self.add_preprocessor(written, kind);
        for module in &mut self.component.modules {
            module.preprocessor.get_or_insert(number);
        }
    }

    fn read_per_module(&mut self, cases: &[Sexp]) -> Evaluated<()> {
        let mut numbers = HashMap::new();
        for case in cases {
            let Some([specification, modules @ ..]) = case.list() else {
                return malformed(
                    case,
                    "a case of `per_module` reads `(preprocessor modules)`",
                );
            };
            let Some(kind) = self.preprocessor(specification)? else {
                continue;
            };
            let number = self.add_preprocessor(specification, kind);
            for module in modules {
                let names = expand(module, &self.site)?.into_iter();
                numbers.extend(names.map(|name| (spell_module(name), number)));
            }
        }
        for module in &mut self.component.modules {
            let number = numbers.get(&module.dotted()).or(numbers.get(&module.name));
            module.preprocessor = number.copied();
        }
        Ok(())
    }

    fn preprocessor(&mut self, specification: &Sexp) -> Evaluated<Option<PreprocessorKind>> {
        // `future_syntax` only brings binding operators to compilers before 4.08.
        let word = specification
            .atom()
            .or(specification.call().map(|(word, _)| word));
        if let Some("no_preprocessing" | "future_syntax") = word {
            return Ok(None);
        }
        Ok(Some(match specification.call() {
            Some(("action", [action])) => {
                PreprocessorKind::Action(actions::read(&self.site, action))
            }
            Some((kind @ ("pps" | "staged_pps"), words)) => {
                PreprocessorKind::Ppx(self.ppx(words, kind == "staged_pps")?)
            }
            _ => {
                return malformed(
                    specification,
                    "this is not `pps`, `staged_pps`, `action` or `per_module`",
                );
            }
        }))
    }

    /// A word is an argument if it starts with `-` or comes after `--`, and otherwise a rewriter.
    fn ppx(&mut self, words: &[Sexp], is_staged: bool) -> Evaluated<Ppx> {
        let mut ppx = Ppx {
            rewriters: Vec::new(),
            arguments: Vec::new(),
            is_staged,
        };
        if self.component.kind == Kind::Library {
            let cookie = format!("library-name=\"{}\"", self.component.name);
            ppx.arguments.extend(["--cookie".into(), cookie]);
        }
        let mut has_only_arguments = false;
        for word in words {
            match word.text() {
                Some("--") if !has_only_arguments => has_only_arguments = true,
                Some(text) if has_only_arguments || text.starts_with('-') => {
                    match expand(word, &self.site) {
                        Err(Failure::Undecided) => {}
                        arguments => ppx.arguments.extend(arguments?),
                    }
                }
                _ => ppx.rewriters.extend(self.find_libraries(word)?),
            }
        }
        Ok(ppx)
    }
}
