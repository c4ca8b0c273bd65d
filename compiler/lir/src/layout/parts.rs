//! A value is a flat collection of scalars, its parts, sorted into classes.
//!
//! In memory the classes follow one another, references first and then numbers from the widest to
//! the narrowest. So there is hardly any padding, and the references of any value can be counted
//! by a loop that knows only how many there are.

use std::ops::{Add, Index};

use strum::VariantArray;

use crate::ir::{PointerWidth, Scalar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, VariantArray)]
pub(crate) enum Class {
    /// A counted pointer to a list, a string or a cell. It is null where a variant has no use
    /// for it.
    Reference,
    /// The code of an erased closure.
    Code,
    I64,
    F64,
    I32,
    F32,
    I16,
    I8,
}

impl Class {
    pub(crate) const COUNT: usize = Self::VARIANTS.len();
    pub(crate) const ALL: [Self; Self::COUNT] = *Self::VARIANTS.as_array().unwrap();

    pub(crate) fn scalar(self) -> Scalar {
        match self {
            Self::Reference | Self::Code => Scalar::Ptr,
            Self::I64 => Scalar::I64,
            Self::F64 => Scalar::F64,
            Self::I32 => Scalar::I32,
            Self::F32 => Scalar::F32,
            Self::I16 => Scalar::I16,
            Self::I8 => Scalar::I8,
        }
    }

    pub(crate) fn size(self, width: PointerWidth) -> u32 {
        self.scalar().size(width)
    }
}

/// A number for each class: how many parts a value has, or where those of a field start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Parts([u32; Class::COUNT]);

impl Parts {
    pub(crate) fn one(class: Class) -> Self {
        let mut parts = Self::default();
        parts.0[class as usize] = 1;
        parts
    }

    pub(crate) fn total(self) -> u32 {
        self.0.iter().sum()
    }

    pub(crate) fn references(self) -> u32 {
        self[Class::Reference]
    }

    /// Room for either, as the variants of a union need.
    pub(crate) fn overlay(self, other: Self) -> Self {
        Self(std::array::from_fn(|class| self.0[class].max(other.0[class])))
    }

    /// The classes that have parts, with how many.
    pub(crate) fn classes(self) -> impl Iterator<Item = (Class, u32)> {
        Class::ALL.into_iter().zip(self.0).filter(|&(_, count)| count > 0)
    }

    /// Every part in order, as its class and its index in that class.
    pub(crate) fn iter(self) -> impl Iterator<Item = (Class, u32)> {
        self.classes().flat_map(|(class, count)| (0..count).map(move |index| (class, index)))
    }

    /// Where a part comes in [`Self::iter`].
    pub(crate) fn position(self, class: Class, index: u32) -> usize {
        (self.0[..class as usize].iter().sum::<u32>() + index) as usize
    }

    pub(crate) fn in_memory(self, width: PointerWidth) -> Footprint {
        let mut footprint = Footprint { offsets: [0; Class::COUNT], size: 0, align: 1 };
        for (class, count) in self.classes() {
            let size = class.size(width);
            let offset = footprint.size.next_multiple_of(size);
            footprint.offsets[class as usize] = offset as i32;
            footprint.size = offset + count * size;
            footprint.align = footprint.align.max(size);
        }
        footprint.size = footprint.size.next_multiple_of(footprint.align);
        footprint
    }
}

impl Index<Class> for Parts {
    type Output = u32;

    fn index(&self, class: Class) -> &u32 {
        &self.0[class as usize]
    }
}

impl Add for Parts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|class| self.0[class] + other.0[class]))
    }
}

/// A value in memory, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Footprint {
    /// Where each class starts.
    pub(crate) offsets: [i32; Class::COUNT],
    pub(crate) size: u32,
    pub(crate) align: u32,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_are_aligned_at_both_widths() {
        let parts = Parts::one(Class::I8) + Parts::one(Class::I64) + Parts::one(Class::Reference);
        for width in [PointerWidth::Bits32, PointerWidth::Bits64] {
            let Footprint { offsets, size, align } = parts.in_memory(width);
            assert_eq!((offsets[Class::I64 as usize], offsets[Class::I8 as usize]), (8, 16));
            assert_eq!((size, align), (24, 8));
        }
        let pair = Parts::one(Class::Reference) + Parts::one(Class::I16);
        assert_eq!(pair.in_memory(PointerWidth::Bits32).size, 8);
        assert_eq!(pair.in_memory(PointerWidth::Bits64).size, 16);
    }
}
