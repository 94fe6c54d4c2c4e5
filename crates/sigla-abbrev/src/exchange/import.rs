//! From an export to a table, on demand.

use std::cell::RefMut;
use std::sync::Arc;

use smallvec::SmallVec;

use super::stored::{Defined, Entry, Indices, Node, Signature, Top};
use super::{Exchange, Export, ExportedCtor, ExportedType, Identity, Imported};
use crate::ctor::{Abroad, Body, Expansion};
use crate::{Class, Ctor, Declaration, Error, Family, Sort, Type, Types, Usage, deep};

/// One export, as one table reads it.
struct Importer<'i> {
    types: &'i Types,
    export: &'i Arc<Export>,
    /// The table's number for the export.
    number: usize,
}

impl Types {
    /// The constructor of an export, in this table.
    pub fn import_ctor(&self, export: &Arc<Export>, ctor: ExportedCtor) -> Result<Ctor, Error> {
        Importer::new(self, export)?.ctor(ctor)
    }

    /// The type or scheme of an export, in this table.
    pub fn import_type(&self, export: &Arc<Export>, ty: ExportedType) -> Result<Type, Error> {
        Importer::new(self, export)?.ty(ty)
    }

    #[cold]
    pub(crate) fn import_body(&self, ctor: Ctor) -> Option<Body> {
        let data = self.ctor(ctor);
        let (export, place) = data.abroad.get()?.origin.as_ref()?;
        let Entry::Defined(defined) = export.stored.ctors.get(place.0 as usize)? else {
            return None;
        };
        let stored = defined.abbreviation.as_ref()?;
        let importer = Importer::new(self, export).ok()?;
        let body = Body {
            written: importer.ty(stored.body).ok()?,
            reduced: importer.ty(stored.reduced).ok()?,
        };
        if self
            .params_needed(body.written)
            .max(self.params_needed(body.reduced))
            > self.arity(ctor)
        {
            return None;
        }
        data.expansion.set(Some(Expansion {
            body: Some(body),
            ..data.expansion.get()?
        }));
        Some(body)
    }
}

impl Exchange {
    /// The table's number for an export.
    fn meet(&mut self, export: &Arc<Export>) -> Result<usize, Error> {
        let (known, number) = match self.exports.get(export.name()) {
            Some((known, number)) if Arc::ptr_eq(known, export) || known == export => {
                (Arc::as_ptr(known), *number)
            }
            None if export.stored.common == self.common => {
                let number = self.imported.len();
                self.exports
                    .insert(export.name().into(), (Arc::clone(export), number));
                self.imported.push(Imported::default());
                (Arc::as_ptr(export), number)
            }
            _ => return Err(export.misfit()),
        };
        self.latest = Some((known.addr(), number));
        Ok(number)
    }
}

fn recall<T: Copy>(table: &[Option<T>], index: u32) -> Option<T> {
    table.get(index as usize).copied().flatten()
}

fn remember<T: Copy>(table: &mut Vec<Option<T>>, index: u32, entry: T) {
    if table.len() <= index as usize {
        table.resize(index as usize + 32, None);
    }
    table[index as usize] = Some(entry);
}

impl<'i> Importer<'i> {
    fn new(types: &'i Types, export: &'i Arc<Export>) -> Result<Self, Error> {
        let mut exchange = types.exchange.borrow_mut();
        let number = match exchange.latest {
            Some((address, number)) if address == Arc::as_ptr(export).addr() => number,
            _ => exchange.meet(export)?,
        };
        Ok(Importer {
            types,
            export,
            number,
        })
    }

    fn imported(&self) -> RefMut<'i, Imported> {
        let exchange = self.types.exchange.borrow_mut();
        RefMut::map(exchange, |exchange| &mut exchange.imported[self.number])
    }

    fn entry(&self, ctor: ExportedCtor) -> Result<&'i Entry, Error> {
        self.export
            .stored
            .ctors
            .get(ctor.0 as usize)
            .ok_or_else(|| self.export.misfit())
    }

    fn ty(&self, ty: ExportedType) -> Result<Type, Error> {
        let types = self.types;
        if let Some(known) = recall(&self.imported().types, ty.0) {
            return Ok(known);
        }
        let imported = match self
            .export
            .stored
            .types
            .get(ty.0 as usize)
            .ok_or_else(|| self.export.misfit())?
        {
            Node::Param { index, sort } => types.sorted_param(*index as usize, Sort(*sort)),
            Node::Apply(ctor, exported) => {
                let mut args = SmallVec::<[Type; 4]>::new();
                for &arg in exported {
                    args.push(deep(|| self.ty(arg))?);
                }
                if let Entry::Member {
                    indices: Indices::Labels(labels),
                    ..
                } = self.entry(*ctor)?
                {
                    self.sort_by_label(labels, &mut args);
                }
                types.apply(self.ctor(*ctor)?, &args)?
            }
        };
        remember(&mut self.imported().types, ty.0, imported);
        Ok(imported)
    }

    fn sort_by_label(&self, labels: &[Box<str>], args: &mut [Type]) {
        let mut fields: Vec<_> = labels
            .iter()
            .map(|text| self.types.label(text))
            .zip(args.iter().copied())
            .collect();
        fields.sort_unstable();
        for (arg, (_, field)) in args.iter_mut().zip(fields) {
            *arg = field;
        }
    }

    fn ctor(&self, place: ExportedCtor) -> Result<Ctor, Error> {
        let types = self.types;
        if let Some(known) = recall(&self.imported().ctors, place.0) {
            return Ok(known);
        }
        let ctor = match self.entry(place)? {
            Entry::Common(index) => return Ok(Ctor(*index)),
            Entry::Foreign { export, ctor } => {
                let other = self
                    .export
                    .links
                    .get(*export as usize)
                    .ok_or_else(|| self.export.misfit())?;
                deep(|| types.import_ctor(other, *ctor))?
            }
            Entry::Member {
                family,
                indices,
                signature,
            } => self.member(Family(*family), indices, signature),
            Entry::Defined(defined) => self.defined(place, defined)?,
        };
        remember(&mut self.imported().ctors, place.0, ctor);
        Ok(ctor)
    }

    fn member(&self, family: Family, indices: &Indices, signature: &Signature) -> Ctor {
        match indices {
            Indices::Numbers(numbers) => self
                .types
                .member(family, numbers, || declaration(signature)),
            Indices::Labels(texts) => {
                let mut labels: Vec<u32> =
                    texts.iter().map(|text| self.types.label(text)).collect();
                labels.sort_unstable();
                self.types
                    .member(family, &labels, || declaration(signature))
            }
        }
    }

    fn defined(&self, place: ExportedCtor, defined: &Defined) -> Result<Ctor, Error> {
        let types = self.types;
        let identity = match &defined.identity {
            Some((group, number)) => Identity {
                group: group.as_ref().into(),
                number: *number,
            },
            None => Identity {
                group: self.export.name().into(),
                number: place.0,
            },
        };
        if let Some(&known) = types.exchange.borrow().by_identity.get(&identity) {
            return Ok(known);
        }
        let ctor = types.declare(declaration(&defined.signature));
        types.identify(
            ctor,
            Abroad {
                identity,
                origin: Some((Arc::clone(self.export), place)),
            },
        );
        if let Some(abbreviation) = &defined.abbreviation {
            let (class, head, rank) = match abbreviation.top {
                Top::Argument(index) => (Class::Degenerate(index as usize), ctor, 0),
                Top::Head { ctor, rank } => (Class::Productive, self.ctor(ctor)?, rank),
            };
            let expansion = Expansion {
                body: None,
                class,
                head,
                rank,
                recursive: abbreviation.recursive,
            };
            types.ctor(ctor).expansion.set(Some(expansion));
        }
        if let Some(patterns) = &defined.patterns {
            let imported = patterns
                .types
                .iter()
                .map(|&ty| self.ty(ty))
                .collect::<Result<_, _>>()?;
            types.constrain(
                ctor,
                imported,
                patterns.sorts.iter().map(|&sort| Sort(sort)).collect(),
            )?;
        }
        Ok(ctor)
    }
}

fn declaration(signature: &Signature) -> Declaration {
    let sorts = signature.params.iter().map(|param| Sort(param.sort));
    let mut declaration = Declaration::sorted(&signature.name, sorts, Sort(signature.sort));
    for (crate::ctor::Parameter { usage, .. }, param) in
        declaration.params.iter().zip(&signature.params)
    {
        usage.set(Usage(param.usage));
    }
    declaration.hidden = signature.hidden as usize;
    declaration.anonymous = signature.anonymous;
    declaration
}
