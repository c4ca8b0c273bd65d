//! The header of a heap block, which is the same at both pointer widths.
//!
//! A block holds `LENGTH` rows, `STRIDE` bytes apart, from the offset `START` on. Each row begins
//! with `REFERENCES` pointers. That is all that `release` needs to know, so one function frees
//! every type. A cell is a block of one row, which keeps its tag where a list keeps its stride.

use crate::ir::Operand;

/// `I64`: how many references there are, or zero in static data. In a dead block that waits to be
/// freed it is a pointer to the next one.
pub(super) const COUNT: i32 = 0;
/// `I64`
pub(super) const LENGTH: i32 = 8;
/// `I64`. It grows when a unique list drops its first elements.
pub(super) const START: i32 = 16;
/// `I64`: the next two as one, which is how helpers are told of them.
pub(super) const SHAPE: i32 = 24;
/// `I32`
pub(super) const STRIDE: i32 = 24;
pub(super) const TAG: i32 = STRIDE;
/// `I32`
pub(super) const REFERENCES: i32 = 28;
/// Where the row of a cell, or the rows of static data, start.
pub(super) const CONTENTS: i32 = 32;
/// `I64`, only in a list on the heap: the size of the block.
pub(super) const SIZE: i32 = 32;
/// Where the rows of a new list start.
pub(super) const ELEMENTS: i32 = 40;

pub(super) fn shape(stride: u32, references: u32) -> Operand {
    Operand::i64(u64::from(references) << 32 | u64::from(stride))
}

/// A block that is never counted or freed. It holds no references.
pub(super) fn static_block(length: u64, stride: u32, contents: &[u8]) -> Vec<u8> {
    let header = [0, length, CONTENTS as u64, stride.into()];
    header.iter().flat_map(|word| word.to_le_bytes()).chain(contents.iter().copied()).collect()
}
