//! Format strings.
//!
//! A format is `Format (pieces, text)`. The pieces are a chain, each a constructor of the type
//! `fmt`. Their types are in the unit `Sigla_formats`, which no program can name.

mod grammar;

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, deep};
use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{Literal, LiteralKind};
use sigla_systemf::{Term, TermKind};

use self::grammar::{DEEPEST, Fault, Piece, pieces};
use super::Rules;
use crate::diagnostic::Code;
use crate::store::{Body, Entity, ModulePath, ValueId};

/// The unknowns that all the copies of a piece share, by its address and the index of the parameter.
type Shared<'a> = HashMap<(usize, usize), Ty<'a>>;

impl<'a, 's> Rules<'a, 's> {
    /// A string is a format where the type expected is known to be one.
    pub(super) fn string(&'a self, literal: Literal<'s>, span: Span, ty: Ty<'a>) -> Co<'a, Term> {
        let Literal(_, text) = literal;
        self.inspect(move || match self.c.head(ty) {
            Some(head) if self.is_format(head) => match pieces(text) {
                Ok(pieces) => self.whole_format(head, &pieces, literal, span, ty),
                Err(Fault::Malformed(reason)) => self.refuse(
                    Code::Format,
                    span,
                    format!("this format is malformed: {reason}"),
                ),
                Err(Fault::TooDeep) => self.refuse(
                    Code::Depth,
                    span,
                    format!("formats can nest only {DEEPEST} deep"),
                ),
            },
            None if text.contains(&b'%') => {
                self.report.guess();
                self.literal(literal, ty)
            }
            _ => self.literal(literal, ty),
        })
    }

    fn is_format(&self, head: Ctor) -> bool {
        let store = self.store;
        if store.types.name(head) != "format6" {
            return false;
        }
        match store
            .decl(head)
            .and_then(|decl| decl.home)
            .map(|home| store.modules[home].path)
        {
            Some(ModulePath::Unit(unit)) => {
                store.units.name(unit).name == "CamlinternalFormatBasics"
            }
            _ => false,
        }
    }

    /// The function that builds a piece of this name.
    fn piece_function(&self, name: &str) -> Option<ValueId> {
        let store = self.store;
        let Body::Structure(pieces) =
            store.body(store.unit_module(store.units.find("Sigla_formats")?))
        else {
            return None;
        };
        match store.lookup(pieces, Namespace::Value, store.symbols.intern(name))? {
            Entity::Value(function) if store.value(function).doubt.is_none() => Some(function),
            _ => None,
        }
    }

    /// `head` is the type `format6`.
    fn whole_format(
        &'a self,
        head: Ctor,
        pieces: &[Piece<'s>],
        text: Literal<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f, store) = (self.c, self.f, self.store);
        let only = store
            .decl(head)
            .and_then(|decl| decl.constructors().first());
        let Some((name, &[chain, string])) =
            only.and_then(|only| Some((only.name, store.types.args(only.payload?))))
        else {
            // In a library that keeps the type abstract, the pieces are its own constructors.
            return self.format(pieces, span, ty, &mut Shared::new());
        };
        f.inspects(head);
        let args = self.fresh_args(head);
        let parts = self
            .format(pieces, span, c.template(chain, args), &mut Shared::new())
            .and(self.literal(text, c.template(string, args)));
        parts
            .also(c.equal(ty, c.apply(head, args)))
            .and(self.decode(ty))
            .map(move |((chain, text), ty)| {
                let payload = f.term(TermKind::Tuple(Box::new([chain, text])));
                f.term(TermKind::Construct(ty, f.name(name), Some(payload)))
            })
    }

    fn format(
        &'a self,
        pieces: &[Piece<'s>],
        span: Span,
        ty: Ty<'a>,
        shared: &mut Shared<'a>,
    ) -> Co<'a, Term> {
        let (c, f, store) = (self.c, self.f, self.store);
        let [piece @ Piece { name, text, inner }, rest @ ..] = pieces else {
            return self.hole();
        };
        let found = self
            .piece_function(name)
            .map(|function| (function, store.types.args(store.value(function).scheme)));
        let Some((function, &[payload, _])) = found else {
            return self.unsupported(span, "formats without the standard library");
        };
        // After the text come copies of the inner format, then the rest.
        let types = self.fresh_list(store.types.args(payload).len().max(1));
        let parts = c.all(types.iter().enumerate().map(|(index, &ty)| {
            if index == 0 {
                return self.literal(Literal(LiteralKind::String, text), ty);
            }
            let pieces = if index + 1 == types.len() {
                rest
            } else {
                inner
            };
            deep(|| self.format(pieces, span, ty, shared))
        }));
        let payload = if let [only] = types {
            *only
        } else {
            c.apply(store.tuple(types.len()), types)
        };
        let result = c.fresh();
        let tag = self.env.discipline.value(
            self,
            store.as_tag(function),
            span,
            c.apply(store.predefined.tag, &[payload, result]),
        );
        let linked = self.link_copies(piece, function, result, shared);
        tag.also(linked)
            .and(parts)
            .also(c.equal(ty, result))
            .map(move |(tag, parts)| {
                let payload = match parts[..] {
                    [only] => only,
                    _ => f.term(TermKind::Tuple(parts.into())),
                };
                f.term(TermKind::Inject(tag, Some(payload)))
            })
    }

    /// The copies of a piece within `%(` agree on what it prints or reads: on those variables of its
    /// function that do not say how the chain goes on.
    fn link_copies(
        &'a self,
        piece: &Piece<'s>,
        function: ValueId,
        built: Ty<'a>,
        shared: &mut Shared<'a>,
    ) -> Co<'a, ()> {
        let (c, types) = (self.c, &self.store.types);
        let chains = match piece.name {
            "printer" | "reader" | "skipped_reader" | "format" => 1,
            "substitution" => 2,
            _ => return c.pure(()),
        };
        let scheme = self.store.value(function).scheme;
        let &[payload, result] = types.args(scheme) else {
            return c.pure(());
        };
        let chained: Vec<_> = types
            .args(payload)
            .iter()
            .rev()
            .take(chains)
            .flat_map(|&chain| types.params_in(chain))
            .collect();
        let args = (0..types.params_needed(scheme)).map(|index| {
            if chained.contains(&types.param(index)) {
                c.fresh()
            } else {
                *shared
                    .entry((std::ptr::from_ref(piece).addr(), index))
                    .or_insert_with(|| c.fresh())
            }
        });
        c.equal(built, c.template(result, &Vec::from_iter(args)))
    }
}
