//! First-class modules, in expressions and in patterns.

use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ModuleExpr};
use sigla_systemf::{Binding, Term, TermKind};

use super::{LocalKind, LocalType, Rules};
use crate::diagnostic::{Code, loc};
use crate::elaborate::Unpacking;
use crate::store::{Entity, ModulePath};

impl<'a, 's> Rules<'a, 's> {
    /// `(module m)` needs its type to be known. The module then decides what that leaves open.
    pub(super) fn pack(
        &'a self,
        module: &'s ModuleExpr<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, store) = (self.c, self.store);
        let context = self.context.get();
        let rule = move || {
            let shown = self.shown_top(ty);
            let Some(package) = store.package(shown) else {
                self.report.guess();
                return self.refusal(Code::Module, match c.head(ty) {
                    Some(_) => format!("expected `{}`, found a packed module", self.names.printer.show(shown)),
                    None => "the signature of this packed module is not known: write `(module ... : S)`".into(),
                });
            };
            if c.is_probing() {
                self.names.entities.forget_members();
            }
            let start = self.pending.borrow().len();
            let packed = self.env.modules.pack(self, module, package.named);
            let code = self.pending.borrow_mut().split_off(start);
            if let Some(error) = self.failure.take() {
                return c.propagate(error);
            }
            let Ok((actual, view)) = packed else {
                return self.hole();
            };
            let given = package.constraints.iter().filter_map(|&(label, stated)| {
                let own = store.types.generic(store.constrained_type(actual, label)?);
                Some(c.equal(c.constant(stated), c.constant(own)))
            });
            let given = c.all(given.collect::<Vec<_>>());
            c.all(code)
                .also(given)
                .and(self.decode(ty))
                .map(move |(code, ty)| {
                    self.f
                        .lets(code.concat(), self.f.pack(ty, view, &self.weak()))
                })
        };
        c.scoped(|| self.inspect(move || self.within(context, rule)))
            .at(loc(span))
    }

    /// Makes modules of the variables among `locals` that stand for packed ones, and then builds `rest`.
    pub(super) fn with_unpacked<T: 'a>(
        &'a self,
        locals: &'a [u32],
        rest: impl Fn() -> Co<'a, T> + Copy + 'a,
    ) -> Co<'a, (Vec<Binding>, T)> {
        let c = self.c;
        let context = self.context.get();
        self.inspect(move || {
            self.within(context, || {
                if c.is_probing() {
                    self.names.entities.forget_members();
                }
                let mut code = Vec::new();
                for local in locals.iter().map(|&index| self.local(index)) {
                    let (LocalKind::Package, LocalType::Plain(ty)) = (local.kind, local.ty) else {
                        continue;
                    };
                    c.advance();
                    let home = self
                        .store
                        .new_module(ModulePath::Local(local.ident.kind), c.level());
                    let named =
                        self.env
                            .modules
                            .unpack(self, self.shown_top(ty), local.ident.span, home);
                    if let Some(binding) = local.binding {
                        self.names.entities.set(
                            binding,
                            named.map_or_else(Entity::Broken, |_| Entity::Module(home)),
                        );
                    }
                    if let (Ok(named), true) = (named, self.f.is_on()) {
                        self.f.prepare_unpacking(home, Unpacking::Local);
                        code.push(
                            c.compute(move || self.f.unpack(home, named, self.f.var(local.var))),
                        );
                    }
                }
                c.all(code).and(rest())
            })
        })
    }

    /// A body whose type System F must be told, since the one that it finds may mention a hidden type.
    pub(super) fn stated_body(&'a self, body: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        self.expr(body, ty)
            .and(self.decode(ty))
            .map(move |(body, ty)| self.f.term(TermKind::Subsume(body, ty)))
    }
}
