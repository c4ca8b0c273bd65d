//! How engines get memory, and lay things out in it.

use memmap2::{MmapMut, MmapOptions};
use rocsmith_lir::ir::{Function, MAX_ALIGN, Operand, Program, Scalar};

use crate::EngineError;

/// Zeroed memory that costs nothing until it is touched.
pub fn reserve(bytes: usize) -> Result<MmapMut, EngineError> {
    let memory = MmapOptions::new().len(bytes).no_reserve_swap().map_anon();
    memory.map_err(|error| EngineError::not_reserved(bytes, "memory", error))
}

/// Where each of a row of things starts.
pub struct Offsets {
    pub starts: Vec<usize>,
    /// A multiple of the greatest alignment.
    pub end: usize,
}

impl Offsets {
    /// The slots of a frame, each followed by at least `gap` bytes.
    pub fn of_slots(function: &Function, gap: usize) -> Self {
        Self::new(0, function.slots.iter().map(|slot| (slot.size as usize + gap, slot.align)))
    }

    /// The static data, placed from `start`, each piece followed by at least `gap` bytes.
    pub fn of_data(program: &Program, start: usize, gap: usize) -> Self {
        Self::new(start, program.data.iter().map(|bytes| (bytes.len() + gap, MAX_ALIGN)))
    }

    fn new(mut end: usize, things: impl Iterator<Item = (usize, u32)>) -> Self {
        let place = |(size, align)| {
            let start = end.next_multiple_of(align as usize);
            end = start + size;
            start
        };
        let starts = things.map(place).collect();
        Self { starts, end: end.next_multiple_of(MAX_ALIGN as usize) }
    }
}

/// The offsets and scalars by which to make a copy of this size, if it is too short for a call.
/// The two ranges may overlap, so every piece must be loaded before any is stored.
pub fn copy_pieces(size: Operand) -> Option<impl Iterator<Item = (i32, Scalar)> + Clone> {
    let Operand::Constant(_, size @ ..=64) = size else { return None };
    let (size, mut offset) = (size as i32, 0);
    Some(std::iter::from_fn(move || {
        let widest_first = [(8, Scalar::I64), (4, Scalar::I32), (2, Scalar::I16), (1, Scalar::I8)];
        let (width, scalar) = widest_first.into_iter().find(|piece| offset + piece.0 <= size)?;
        offset += width;
        Some((offset - width, scalar))
    }))
}
