//! The attributes that fix how values are laid out, or passed to a primitive.

use sigla_abbrev::Type;
use sigla_syntax::Span;
use sigla_syntax::ast::{
    Attribute, LiteralKind, Owner, Payload, TypeDefinition, TypeKind, ValueDeclaration,
};

use super::Definer;
use crate::diagnostic::Code;
use crate::store::{Field, Immediacy, Layout, Primitive, Store};

/// The name of an attribute, without the `ocaml.` that the compiler's own may have.
pub(crate) fn builtin_name<'s>(store: &Store<'s>, attribute: &Attribute) -> &'s str {
    let name = store.text(attribute.name.kind);
    name.strip_prefix("ocaml.").unwrap_or(name)
}

/// What is wrong with an `external`, and where.
struct Fault {
    span: Span,
    message: &'static str,
}

fn fault<T>(span: Span, message: &'static str) -> Result<T, Fault> {
    Err(Fault { span, message })
}

impl Definer<'_> {
    /// `fields` are those of the definition, if it is a record.
    pub(super) fn layout(
        &self,
        definition: &TypeDefinition,
        manifest: Option<Type>,
        fields: &[Field],
    ) -> Layout {
        let store = self.store;
        let find = |name: &str| {
            definition
                .attributes
                .iter()
                .find(|attribute| store.text(attribute.kind) == name)
        };
        let is_unboxed = find("unboxed").is_some();
        if let (true, Some(boxed)) = (is_unboxed, find("boxed")) {
            self.report.error(
                Code::Definition,
                boxed.span,
                "a type cannot be both boxed and unboxed",
            );
        }
        let immediacy = match (find("immediate"), find("immediate64")) {
            (Some(_), _) => Immediacy::Always,
            (None, Some(_)) => Immediacy::On64Bits,
            (None, None) => Immediacy::Unknown,
        };
        let is_float =
            |field: &Field| field.quantifiers.is_empty() && self.judge.is_float(field.ty);
        Layout {
            is_unboxed,
            is_flat: !is_unboxed && !fields.is_empty() && fields.iter().all(is_float),
            immediacy,
            implied: manifest.map_or(Immediacy::Unknown, |manifest| {
                self.judge.implied_immediacy(manifest)
            }),
        }
    }

    /// The attributes matter to inference only because a signature must repeat them.
    pub(super) fn primitive(
        &self,
        declaration: &ValueDeclaration,
        scheme: Type,
    ) -> Option<Primitive> {
        self.checked_primitive(declaration, scheme)
            .map_err(|Fault { span, message }| self.report.error(Code::Misplaced, span, message))
            .ok()
    }

    fn checked_primitive(
        &self,
        declaration: &ValueDeclaration,
        scheme: Type,
    ) -> Result<Primitive, Fault> {
        let span = declaration.ty.span;
        let mut passing = self.passing(declaration, scheme)?;
        // Before there were attributes, further strings said the same.
        let (name, rest) = declaration
            .primitive
            .split_first()
            .map_or((&b""[..], &[][..]), |(name, rest)| (*name, rest));
        let says_noalloc = matches!(rest, [b"noalloc", ..]);
        let rest = &rest[usize::from(says_noalloc)..];
        let native = rest.first().copied().filter(|native| !native.is_empty());
        let says_float = matches!(rest, [_, b"float", ..]);
        let own = declaration
            .whole_attributes
            .iter()
            .filter(|attribute| attribute.owner == Owner::Item);
        let has_noalloc = self.only_one(own, &["noalloc"])?.is_some();
        let is_special = passing.iter().any(Option::is_some);
        if passing.len() == 1 && !name.starts_with(b"%") {
            return fault(span, "an external value must be a function");
        } else if says_noalloc && has_noalloc {
            return fault(span, "`\"noalloc\"` cannot go with `[@@noalloc]`");
        } else if says_float && is_special {
            return fault(span, "`\"float\"` cannot go with `unboxed` or `untagged`");
        } else if native.is_none() && is_special {
            return fault(
                span,
                "a primitive with `unboxed` or `untagged` needs two names",
            );
        }
        if says_float {
            passing.fill(Some("unboxed"));
        }
        Ok(Primitive {
            names: std::iter::once(name)
                .chain(native)
                .map(<[u8]>::to_vec)
                .collect(),
            noalloc: has_noalloc || says_noalloc || says_float,
            passing,
        })
    }

    /// The attribute with one of these names. There may be only one, and it takes no payload.
    fn only_one<'t>(
        &self,
        attributes: impl Iterator<Item = &'t Attribute<'t>>,
        names: &[&'static str],
    ) -> Result<Option<&'static str>, Fault> {
        let mut found = None;
        for attribute in attributes {
            let Some(&name) = names
                .iter()
                .find(|&&name| name == builtin_name(self.store, attribute))
            else {
                continue;
            };
            if !matches!(attribute.payload, Payload::Structure([])) {
                return fault(attribute.span, "this attribute takes no payload");
            }
            if found.replace(name).is_some() {
                return fault(
                    attribute.span,
                    "this repeats or contradicts another attribute",
                );
            }
        }
        Ok(found)
    }

    /// For each parameter and for the result, the attribute that fixes how it is passed.
    fn passing(
        &self,
        declaration: &ValueDeclaration,
        scheme: Type,
    ) -> Result<Vec<Option<&'static str>>, Fault> {
        const NAMES: [&str; 2] = ["unboxed", "untagged"];
        let mut parts = Vec::new();
        let (mut written, mut ty) = (declaration.ty, scheme);
        while let (TypeKind::Arrow(_, [first, rest]), &[param, result]) =
            (written.kind, self.store.types.args(ty))
        {
            parts.push((first.span, param));
            (written, ty) = (rest, result);
        }
        parts.push((written.span, ty));
        let all = declaration.whole_attributes;
        let is_misplaced = |attribute: &&Attribute| {
            attribute.owner == Owner::Type
                && NAMES.contains(&builtin_name(self.store, attribute))
                && parts.iter().all(|&(span, _)| span != attribute.owner_span)
        };
        if let Some(attribute) = all.iter().find(is_misplaced) {
            return fault(
                attribute.span,
                "this belongs on a whole parameter, or on the result",
            );
        }
        let pass = |&(span, ty): &(Span, Type)| {
            let own = all.iter().filter(|attribute| match attribute.owner {
                Owner::Type => attribute.owner_span == span,
                owner => owner == Owner::Item,
            });
            let found = self.only_one(own, &NAMES)?;
            let is = |kinds: &[LiteralKind]| {
                let underlying = self.judge.underlying(ty, false).last();
                kinds
                    .iter()
                    .any(|&kind| underlying == Some(self.store.predefined.literal(kind)))
            };
            let boxed = [
                LiteralKind::Float,
                LiteralKind::Int32,
                LiteralKind::Int64,
                LiteralKind::NativeInt,
            ];
            match found {
                Some("untagged") if !is(&[LiteralKind::Int]) => {
                    fault(span, "only `int` can be untagged")
                }
                Some("unboxed") if !is(&boxed) => fault(
                    span,
                    "only `float`, `int32`, `int64` and `nativeint` can be unboxed",
                ),
                _ => Ok(found),
            }
        };
        parts.iter().map(pass).collect()
    }
}
