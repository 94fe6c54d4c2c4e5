//! First-class modules, in expressions and in patterns.

use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ModuleExpr};
use sigla_systemf::{Binding, Term, TermKind};

use crate::diagnostic::{Code, loc};
use crate::elaborate::Unpacking;
use crate::rules::Rules;
use crate::rules::variables::{Local, LocalKind, LocalType};
use crate::store::{Entity, ModulePath};

const UNKNOWN_SIGNATURE: &str =
    "the signature of this packed module is not known: write `(module ... : S)`";

impl<'a, 's> Rules<'a, 's> {
    /// `(module m)` needs its type to be known. The module then decides what that leaves open.
    pub(in crate::rules) fn pack(
        &'a self,
        module: &'s ModuleExpr<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let rule = move || self.pack_now(module, ty);
        self.c.scoped(|| self.later(rule)).at(loc(span))
    }

    fn pack_now(&'a self, module: &'s ModuleExpr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f, store) = (self.c, self.f, self.store);
        let shown = self.shown_top(ty);
        let Some(package) = store.package(shown) else {
            self.report.guess();
            let message = match c.head(ty) {
                Some(_) => format!(
                    "expected `{}`, found a packed module",
                    self.names.printer.show(shown)
                ),
                None => UNKNOWN_SIGNATURE.into(),
            };
            return self.refusal(Code::Module, message);
        };
        let (packed, code) =
            self.gathering_code(|| self.env.modules.pack(self, module, package.named));
        if let Some(error) = self.take_conflict() {
            return c.propagate(error);
        }
        let Ok((actual, view)) = packed else {
            return self.hole();
        };
        let mut given = Vec::new();
        for (label, stated) in package.constraints {
            if let Some(own) = store.constrained_type(actual, label) {
                given.push(c.equal(c.constant(stated), c.constant(store.types.generic(own))));
            }
        }
        c.all(code)
            .also(c.all(given))
            .and(self.decode(ty))
            .map(move |(code, ty)| f.lets(code.concat(), f.pack(ty, view, &self.weak())))
    }

    /// Makes modules of the variables among `locals` that stand for packed ones, and then builds `rest`.
    pub(in crate::rules) fn with_unpacked<T: 'a>(
        &'a self,
        locals: &'a [u32],
        rest: impl Fn() -> Co<'a, T> + Copy + 'a,
    ) -> Co<'a, (Vec<Binding>, T)> {
        self.later(move || {
            let code: Vec<_> = locals
                .iter()
                .filter_map(|&index| self.unpack_local(self.local(index)))
                .collect();
            self.c.all(code).and(rest())
        })
    }

    /// Makes a module of the variable, if it stands for a packed one. Returns the code for that.
    fn unpack_local(&'a self, local: Local<'a>) -> Option<Co<'a, Binding>> {
        let (c, f) = (self.c, self.f);
        let (LocalKind::Package, LocalType::Plain(ty)) = (local.kind, local.ty) else {
            return None;
        };
        c.advance();
        let home = self
            .store
            .new_module(ModulePath::Local(local.ident.kind), c.level());
        let named = self
            .env
            .modules
            .unpack(self, self.shown_top(ty), local.ident.span, home);
        if let Some(binding) = local.binding {
            let entity = named.map_or_else(Entity::Broken, |_| Entity::Module(home));
            self.names.entities.set(binding, entity);
        }
        let named = named.ok()?;
        if !f.is_on() {
            return None;
        }
        f.prepare_unpacking(home, Unpacking::Local);
        Some(c.compute(move || f.unpack(home, named, f.var(local.var))))
    }

    /// A body whose type System F must be told, since the one that it finds may mention a hidden type.
    pub(super) fn stated_body(&'a self, body: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        self.expr(body, ty)
            .and(self.decode(ty))
            .map(move |(body, ty)| self.f.term(TermKind::Subsume(body, ty)))
    }
}
