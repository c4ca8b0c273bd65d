//! The interpreter's memory: static data, then the stack, then the heap, in one row of bytes.
//!
//! A second row, the shadow, says of each byte whether it may be read and written. The bytes
//! between any two objects may not, so an access that strays from its object is caught at once.

use std::ops::Range;

use memmap2::MmapMut;
use rocsmith_lir::ir::{LogKind, Program};
use rocsmith_runtime::{
    End, EngineError, HeapError, Host, Limits, Offsets, Outcome, Stop, reserve,
};

/// Nothing lies below this address, so that null is caught even with an offset.
pub(crate) const DATA_START: usize = 1024;
/// The least room between two slots, or two pieces of data.
pub(crate) const GAP: usize = 8;

const READ: u8 = 1;
const WRITE: u8 = 2;
const FREED: u8 = 4;
/// What a slot holds at first, so that even a wrong program runs the same way each time.
const JUNK: u8 = 0xa5;
/// A scalar is always fetched as a whole word, so memory has one to spare at its end.
const WORD: usize = 8;

/// The shadow of a frame with these slots.
pub(crate) fn frame_shadow(slots: impl Iterator<Item = Range<usize>>, size: usize) -> Vec<u8> {
    let mut shadow = vec![0; size];
    slots.for_each(|slot| shadow[slot].fill(READ | WRITE));
    shadow
}

pub(crate) struct Memory {
    bytes: MmapMut,
    shadow: MmapMut,
    host: Host,
    stack_top: usize,
    stack_end: usize,
}

impl Memory {
    pub(crate) fn new(
        program: &Program,
        data: &Offsets,
        limits: Limits,
    ) -> Result<Self, EngineError> {
        let stack_end = data.end + limits.stack;
        let size = stack_end + limits.memory + WORD;
        let (mut bytes, mut shadow) = (reserve(size)?, reserve(size)?);
        for (piece, &start) in program.data.iter().zip(&data.starts) {
            bytes[start..][..piece.len()].copy_from_slice(piece);
            shadow[start..][..piece.len()].fill(READ);
        }
        let host = Host::new(stack_end, limits);
        Ok(Self { bytes, shadow, host, stack_top: data.end, stack_end })
    }

    pub(crate) fn finish(mut self, result: Result<(), Stop>, fuel_left: i64) -> Outcome {
        self.host.finish(&self.bytes, result, fuel_left)
    }

    /// Gives the address of the new frame.
    pub(crate) fn push_frame(&mut self, shadow: &[u8]) -> Result<u64, End> {
        let frame = self.stack_top..self.stack_top + shadow.len();
        if frame.end > self.stack_end {
            return Err(End::OutOfStack);
        }
        self.stack_top = frame.end;
        self.shadow[frame.clone()].copy_from_slice(shadow);
        self.bytes[frame.clone()].fill(JUNK);
        Ok(frame.start as u64)
    }

    pub(crate) fn pop_frame(&mut self, size: usize) {
        self.stack_top -= size;
        self.shadow[self.stack_top..][..size].fill(0);
    }

    /// `mask` covers the bytes of the scalar.
    #[inline]
    pub(crate) fn load(&self, address: u64, mask: u64) -> Result<u64, HeapError> {
        Ok(self.checked_word(address, mask, READ)? & mask)
    }

    #[inline]
    pub(crate) fn store(&mut self, address: u64, mask: u64, value: u64) -> Result<(), HeapError> {
        let word = self.checked_word(address, mask, WRITE)? & !mask | value;
        self.bytes[address as usize..][..WORD].copy_from_slice(&word.to_le_bytes());
        Ok(())
    }

    pub(crate) fn copy(&mut self, to: u64, from: u64, size: u64) -> Result<(), HeapError> {
        let (from, to) = (self.range(from, size, READ)?, self.range(to, size, WRITE)?);
        self.bytes.copy_within(from, to.start);
        Ok(())
    }

    pub(crate) fn alloc(&mut self, size: u64) -> Result<u64, Stop> {
        let address = self.host.alloc(&mut self.bytes, size)?;
        self.shadow[address..][..size as usize].fill(READ | WRITE);
        Ok(address as u64)
    }

    pub(crate) fn free(&mut self, address: u64) -> Result<(), Stop> {
        let size = self.host.free(&mut self.bytes, address as usize)?;
        self.shadow[address as usize..][..size].fill(FREED);
        Ok(())
    }

    pub(crate) fn log(&mut self, kind: LogKind, text: u64, len: u64) -> Result<(), Stop> {
        let text = self.range(text, len, READ)?;
        self.host.log(kind, &self.bytes[text])
    }

    pub(crate) fn crash(&self, text: u64, len: u64) -> Stop {
        self.range(text, len, READ).map_or_else(Stop::from, |text| Host::crash(&self.bytes[text]))
    }

    #[inline]
    fn checked_word(&self, address: u64, mask: u64, right: u8) -> Result<u64, HeapError> {
        let word = |row: &[u8]| {
            let bytes = row.get(address as usize..).and_then(|rest| rest.first_chunk());
            bytes.map(|bytes| u64::from_le_bytes(*bytes)).ok_or(HeapError::OutOfBounds)
        };
        let in_each_byte = |flag| u64::from_le_bytes([flag; WORD]) & mask;
        let shadow = word(&self.shadow)?;
        if !shadow & in_each_byte(right) == 0 {
            word(&self.bytes)
        } else {
            Err(misuse(shadow as u8))
        }
    }

    fn range(&self, address: u64, len: u64, right: u8) -> Result<Range<usize>, HeapError> {
        if len == 0 {
            return Ok(0..0);
        }
        let range = address as usize..address.saturating_add(len) as usize;
        let shadow = self.shadow.get(range.clone()).ok_or(HeapError::OutOfBounds)?;
        // The bytes of one object all have the same shadow, and this asks so in one `memcmp`.
        let allowed = shadow[0] & right != 0 && shadow[1..] == shadow[..shadow.len() - 1];
        if allowed { Ok(range) } else { Err(misuse(shadow[0])) }
    }
}

#[cold]
fn misuse(shadow: u8) -> HeapError {
    if shadow == FREED { HeapError::UseAfterFree } else { HeapError::OutOfBounds }
}
