//! Writing polymorphic variants, packages and classes.

use super::{Pass, Printer};
use crate::{Class, ClassMember, Extent, Name, Term, Ty, TyKind};

impl Extent {
    pub(in crate::text) fn text(self) -> &'static str {
        match self {
            Extent::AtLeast => "atleast",
            Extent::AtMost => "atmost",
            Extent::Exactly => "exactly",
        }
    }
}

impl Printer<'_> {
    pub fn row_of_tags(&mut self, row: Ty, extent: Extent) -> &mut Self {
        let tags = self.labelled(row, self.types.args(row));
        self.put(extent.text())
            .put(" {")
            .members(&tags, Self::listed_tag);
        if let Some(tail) = self.types.tail_of_tags(row) {
            self.put(" | ").ty(tail);
        }
        self.put(" }")
    }

    fn listed_tag(&mut self, &(name, tag): &(Name, Ty)) -> &mut Self {
        let TyKind::Tag {
            is_present,
            is_bare,
        } = self.types.kind(tag)
        else {
            return self.label(name).put(" : '");
        };
        self.put(if is_present { "" } else { "maybe " }).label(name);
        let payloads = self.types.args(tag).to_vec();
        if payloads.is_empty() {
            return self;
        }
        self.put(if is_bare { " : & " } else { " : " })
            .filled(&payloads, " &", |p, &ty| p.ty(ty))
    }

    /// Ends the scope of all but the first variables of patterns.
    pub fn close_unpacked(&mut self, kept: usize) -> &mut Self {
        let binders = self.unpacked.split_off(kept);
        self.close_binders(&binders)
    }

    pub fn class(&mut self, class: &Class) -> &mut Self {
        self.begin()
            .put("class ")
            .stated(class.ty)
            .var(class.this)
            .put(" ")
            .var(class.own);
        for member in &class.members {
            self.line().begin();
            match *member {
                ClassMember::Inherit {
                    class,
                    ref variables,
                    parent,
                } => {
                    self.put("inherit ")
                        .atom(class)
                        .put(" as ")
                        .var(parent)
                        .space();
                    self.braces(variables, |p, &(name, var)| {
                        p.label(name).put(" as ").var(var)
                    })
                }
                ClassMember::Variable {
                    name,
                    var,
                    mutable,
                    ty,
                    value,
                } => {
                    self.put(if mutable { "val mutable " } else { "val " });
                    self.label(name)
                        .put(" as ")
                        .var(var)
                        .rest_of_member(ty, value)
                }
                ClassMember::Method { name, ty, body } => {
                    self.put("method ").label(name).rest_of_member(ty, body)
                }
                ClassMember::Initialiser(body) => self.put("initializer").space().open(body),
            };
            self.end();
        }
        self.put(" end").end()
    }

    fn rest_of_member(&mut self, ty: Ty, term: Option<Term>) -> &mut Self {
        if self.pass != Pass::Erased {
            self.put(" : ").ty(ty);
        }
        match term {
            Some(term) => self.definition(term),
            None => self,
        }
    }
}
