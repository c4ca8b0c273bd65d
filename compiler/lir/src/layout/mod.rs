//! Layouts: how values are stored, whatever their types were.
//!
//! A layout ends at every reference, so layouts have no cycles. They do not depend on the width of
//! a pointer either; only their footprint in memory does.

mod of_type;
mod parts;

use rocsmith_faults::{Fault, Faults};
use rustc_hash::FxHashMap;

pub(crate) use of_type::Representations;
pub(crate) use parts::{Class, Parts};

/// Equal layouts have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LayoutId(u32);

impl LayoutId {
    pub(crate) const REFERENCE: Self = Self::scalar(Class::Reference);
    pub(crate) const CODE: Self = Self::scalar(Class::Code);
    pub(crate) const BOOL: Self = Self::scalar(Class::I8);
    pub(crate) const I64: Self = Self::scalar(Class::I64);
    pub(crate) const UNIT: Self = Self(Class::COUNT as u32);
    /// A 128-bit number: its low half and its high half.
    pub(crate) const HALVES: Self = Self(Class::COUNT as u32 + 1);
    /// An erased closure: its code, and a cell of its captures.
    pub(crate) const ERASED: Self = Self(Class::COUNT as u32 + 2);

    pub(crate) const fn scalar(class: Class) -> Self {
        Self(class as u32)
    }

    /// The class of a layout that is one bare scalar.
    pub(crate) fn class(self) -> Option<Class> {
        Class::ALL.get(self.0 as usize).copied()
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A scalar has no variants, a struct has one, and a union has a tag to choose among them.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) parts: Parts,
    /// The tag is the first part of this class, and holds the index of the variant.
    pub(crate) tag: Option<Class>,
    pub(crate) variants: Vec<Vec<Field>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub(crate) layout: LayoutId,
    /// How many parts of each class come before the field's own.
    pub(crate) start: Parts,
}

#[derive(Debug)]
pub(crate) struct Layouts {
    layouts: Vec<Layout>,
    ids: FxHashMap<(Option<Class>, Vec<Vec<LayoutId>>), LayoutId>,
    faults: Faults,
}

impl Layouts {
    pub(crate) fn new(faults: Faults) -> Self {
        let scalar = |class| Layout { parts: Parts::one(class), tag: None, variants: Vec::new() };
        let layouts = Class::ALL.into_iter().map(scalar).collect();
        let mut this = Self { layouts, ids: FxHashMap::default(), faults };
        this.structure(Vec::new());
        this.structure(vec![LayoutId::I64; 2]);
        this.structure(vec![LayoutId::CODE, LayoutId::REFERENCE]);
        this
    }

    pub(crate) fn structure(&mut self, fields: Vec<LayoutId>) -> LayoutId {
        self.union(None, vec![fields])
    }

    /// Variants share their parts, class by class. Without a tag, at most one may have values.
    pub(crate) fn union(&mut self, tag: Option<Class>, variants: Vec<Vec<LayoutId>>) -> LayoutId {
        let key = (tag, variants);
        if let Some(&id) = self.ids.get(&key) {
            return id;
        }
        let mut parts = tag.map_or(Parts::default(), Parts::one);
        let after_tag =
            if self.faults.has(Fault::PayloadOverlapsTag) { Parts::default() } else { parts };
        let mut variants = Vec::with_capacity(key.1.len());
        for layouts in &key.1 {
            let mut start = after_tag;
            let mut fields = Vec::with_capacity(layouts.len());
            for (index, &layout) in layouts.iter().enumerate() {
                let mut field = Field { layout, start };
                if self.faults.has(Fault::WideAfterByte)
                    && layouts[..=index].ends_with(&[LayoutId::BOOL, LayoutId::HALVES])
                {
                    field.start = start + Parts::one(Class::I64);
                }
                parts = parts.overlay(field.start + self[layout].parts);
                fields.push(field);
                if !(self.faults.has(Fault::EighteenthField) && tag.is_none() && index == 17) {
                    start = start + self[layout].parts;
                }
            }
            variants.push(fields);
        }
        let id = LayoutId(self.layouts.len() as u32);
        self.layouts.push(Layout { parts, tag, variants });
        self.ids.insert(key, id);
        id
    }

    pub(crate) fn fields(&self, layout: LayoutId, variant: u32) -> &[Field] {
        &self[layout].variants[variant as usize]
    }

    pub(crate) fn has_references(&self, layout: LayoutId) -> bool {
        self[layout].parts.references() > 0
    }
}

impl std::ops::Index<LayoutId> for Layouts {
    type Output = Layout;

    fn index(&self, id: LayoutId) -> &Layout {
        &self.layouts[id.index()]
    }
}
