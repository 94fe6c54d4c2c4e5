//! The code of functors and of their applications.
//!
//! The items of a structure emit their bindings one after another. A functor gathers those of its
//! body under a function, whose result is the record of the body's values.

use sigla_systemf::{Binding, Var};

use super::Site;
use crate::rules::Rules;
use crate::store::ModuleId;

impl Site<'_, '_> {
    pub(super) fn has_code(&self) -> bool {
        let f = self.env.elaborator;
        f.is_on() && !f.is_muted.get()
    }

    /// Runs `check` for its types alone.
    pub(super) fn without_code<T>(&self, check: impl FnOnce() -> T) -> T {
        let muted = &self.env.elaborator.is_muted;
        let was_muted = muted.replace(true);
        let result = self.without_effects(check);
        muted.set(was_muted);
        result
    }

    fn without_effects<T>(&self, check: impl FnOnce() -> T) -> T {
        match self.enclosing() {
            Some(rules) => rules.c.without_effects(check),
            None => check(),
        }
    }

    /// Emits a binding, which is made once all the types in it are known.
    pub(super) fn emit_later(&self, make: impl Fn(&Rules) -> Option<Binding> + Copy + 'static) {
        if !self.has_code() {
            return;
        }
        match self.enclosing() {
            Some(rules) => {
                let code = rules.c.compute(move || Vec::from_iter(make(rules)));
                rules.defer(code);
            }
            None if self.report.failure().is_some() => {}
            None => {
                let binding = self.env.with_rules(|rules| make(rules));
                self.env.elaborator.output.borrow_mut().extend(binding);
            }
        }
    }

    pub(super) fn emit_call(&self, functor: ModuleId, view: Option<ModuleId>, result: ModuleId) {
        if !self.has_code() {
            return;
        }
        let Some(view) = view else {
            self.prepare_unpacking(result);
            return self
                .emit_later(move |rules| Some(rules.f.generate(functor, result, &rules.weak())));
        };
        let var = self.env.elaborator.hold_result(view, result);
        self.emit_later(move |rules| Some(rules.f.call(var, functor, view, &rules.weak())));
    }

    /// Binds `functor` to a function of `param`. `body` emits its code, and returns its result.
    pub(super) fn emit_function(
        &self,
        functor: ModuleId,
        param: Option<ModuleId>,
        body: impl FnOnce() -> Option<ModuleId>,
    ) {
        let f = self.env.elaborator;
        if !self.has_code() || self.report.failure().is_some() {
            self.without_code(body);
            return;
        }
        let argument = param.map(|param| f.hold(param));
        let body = || {
            f.functors.update(|count| count + 1);
            let result = body();
            f.functors.update(|count| count - 1);
            result
        };
        let param = param.zip(argument);
        let Some(rules) = self.enclosing() else {
            return self.emit_outer_function(functor, param, body);
        };
        let (result, code) = rules.gathering_code(|| self.without_effects(body));
        let var = f.hold(functor);
        if let Some(result) = result {
            let function = move |code: Vec<Vec<Binding>>| {
                vec![f.function(var, param, code.concat(), result, &rules.weak())]
            };
            rules.defer(rules.c.all(code).map(function));
        }
    }

    /// The same where each item is a definition of its own, and so its code is not deferred.
    fn emit_outer_function(
        &self,
        functor: ModuleId,
        param: Option<(ModuleId, Var)>,
        body: impl FnOnce() -> Option<ModuleId>,
    ) {
        let f = self.env.elaborator;
        let start = f.output.borrow().len();
        let outer = f.enter_functor(param.map(|(module, _)| module));
        let result = body();
        let code = f.output.borrow_mut().split_off(start);
        let var = f.hold(functor);
        let binding = match result {
            Some(result) if self.report.failure().is_none() => Some(
                self.env
                    .with_rules(|_| f.function(var, param, code, result, &|_| true)),
            ),
            _ => None,
        };
        f.leave_functor(outer);
        f.output.borrow_mut().extend(binding);
    }
}
