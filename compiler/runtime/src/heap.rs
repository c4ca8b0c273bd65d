//! The checked heap: an allocator over a slice of bytes, which keeps its books outside that slice,
//! where compiled code cannot spoil them.
//!
//! As in AddressSanitizer (Serebryany et al., "AddressSanitizer: A Fast Address Sanity Checker"),
//! each block ends in a red zone, and a freed block waits in quarantine before it is used again.
//! Compiled code is not instrumented: both hold a pattern, and a stray write shows as a change in it.

use std::collections::VecDeque;
use std::ops::Range;

use rocsmith_lir::ir::MAX_ALIGN;
use rustc_hash::FxHashMap;

use crate::HeapError;

const GRANULE: usize = MAX_ALIGN as usize;
const RED_ZONE: usize = 8;
const QUARANTINE_BYTES: usize = 2 << 20;
/// What new blocks and red zones hold. Eight of either pattern are no valid address.
const FRESH: u8 = 0xa5;
const POISON: u8 = 0x5d;

/// What starts at one granule: nothing (zero), or a block's size with one of these flags.
type Header = u32;
const LIVE: Header = 1 << 31;
const FREED: Header = 1 << 30;
const SIZE: Header = FREED - 1;

#[derive(Default)]
pub(crate) struct Heap {
    /// One for each granule that has ever been handed out.
    headers: Vec<Header>,
    /// The offsets of freed blocks, oldest first.
    quarantine: VecDeque<usize>,
    quarantined_bytes: usize,
    /// The offsets of blocks that have left quarantine, by their footprint.
    reusable: FxHashMap<usize, Vec<usize>>,
    /// Stretches between live blocks that [`Self::merge_freed`] has made, the largest last.
    gaps: Vec<Range<usize>>,
    freed_since_merging: usize,
    live_blocks: u64,
    live_bytes: u64,
    pub(crate) allocations: u64,
}

impl Heap {
    /// The offset of a new block in `arena`, or `None` if there is no room.
    pub(crate) fn alloc(
        &mut self,
        arena: &mut [u8],
        size: u64,
    ) -> Result<Option<usize>, HeapError> {
        if size > u64::from(SIZE) {
            return Ok(None);
        }
        let footprint = footprint(size as usize);
        let mut offset = self.find_room(arena, footprint);
        // Merging visits the whole heap, so it must win much, or a full heap would crawl.
        if offset.is_none() && self.freed_since_merging > arena.len() / 16 {
            self.shrink_quarantine(arena, 0)?;
            self.merge_freed();
            offset = self.find_room(arena, footprint);
        }
        if let Some(offset) = offset {
            arena[offset..][..footprint].fill(FRESH);
            self.headers[offset / GRANULE] = LIVE | size as Header;
            self.live_blocks += 1;
            self.live_bytes += size;
            self.allocations += 1;
        }
        Ok(offset)
    }

    /// Gives the size of the block.
    pub(crate) fn free(&mut self, arena: &mut [u8], offset: usize) -> Result<usize, HeapError> {
        let header = self.headers.get_mut(offset / GRANULE);
        let header = header.filter(|header| **header != 0 && offset.is_multiple_of(GRANULE));
        let header = header.ok_or(HeapError::InvalidFree)?;
        if *header & FREED != 0 {
            return Err(HeapError::DoubleFree);
        }
        *header ^= LIVE | FREED;
        let size = (*header & SIZE) as usize;
        let block = &mut arena[offset..][..footprint(size)];
        if !holds_only(&block[size..], FRESH) {
            return Err(HeapError::OutOfBounds);
        }
        block.fill(POISON);
        self.live_blocks -= 1;
        self.live_bytes -= size as u64;
        self.quarantined_bytes += block.len();
        self.freed_since_merging += block.len();
        self.quarantine.push_back(offset);
        self.shrink_quarantine(arena, QUARANTINE_BYTES)?;
        Ok(size)
    }

    /// Whether the `len` bytes at `offset` lie within one live block.
    pub(crate) fn check_access(&self, offset: usize, len: usize) -> Result<(), HeapError> {
        let before = self.headers.get(..=offset / GRANULE).ok_or(HeapError::OutOfBounds)?;
        let first = before.iter().rposition(|&header| header != 0).ok_or(HeapError::OutOfBounds)?;
        let end = first * GRANULE + (before[first] & SIZE) as usize;
        match (offset.saturating_add(len) <= end, before[first] & LIVE != 0) {
            (true, true) => Ok(()),
            (true, false) => Err(HeapError::UseAfterFree),
            (false, _) => Err(HeapError::OutOfBounds),
        }
    }

    /// The checks that are due when a program has ended normally.
    pub(crate) fn audit(&self, arena: &[u8]) -> Result<(), HeapError> {
        self.quarantine
            .iter()
            .try_for_each(|&offset| self.check_poison(arena, offset).map(drop))?;
        match self.live_blocks {
            0 => Ok(()),
            blocks => Err(HeapError::Leak { blocks, bytes: self.live_bytes }),
        }
    }

    fn find_room(&mut self, arena: &[u8], footprint: usize) -> Option<usize> {
        if let Some(offset) = self.reusable.get_mut(&footprint).and_then(Vec::pop) {
            return Some(offset);
        }
        let top = self.headers.len() * GRANULE;
        if top + footprint <= arena.len() {
            self.headers.resize((top + footprint) / GRANULE, 0);
            return Some(top);
        }
        while let Some(gap) = self.gaps.last_mut() {
            if gap.len() >= footprint {
                gap.start += footprint;
                return Some(gap.start - footprint);
            }
            self.gaps.pop();
        }
        None
    }

    /// Joins neighbouring freed blocks, so that they can serve other sizes. None is in quarantine.
    fn merge_freed(&mut self) {
        self.reusable.clear();
        self.gaps.clear();
        self.freed_since_merging = 0;
        let mut gap_start = 0;
        for (index, header) in self.headers.iter_mut().enumerate() {
            if *header & LIVE == 0 {
                *header = 0;
                continue;
            }
            let offset = index * GRANULE;
            self.gaps.extend((gap_start < offset).then_some(gap_start..offset));
            gap_start = offset + footprint((*header & SIZE) as usize);
        }
        self.headers.truncate(gap_start / GRANULE);
        self.gaps.sort_unstable_by_key(Range::len);
    }

    /// The newest block stays unless `limit` is zero, however large it is.
    fn shrink_quarantine(&mut self, arena: &[u8], limit: usize) -> Result<(), HeapError> {
        while self.quarantined_bytes > limit && self.quarantine.len() > usize::from(limit > 0) {
            let Some(offset) = self.quarantine.pop_front() else { break };
            let footprint = self.check_poison(arena, offset)?;
            self.quarantined_bytes -= footprint;
            self.reusable.entry(footprint).or_default().push(offset);
        }
        Ok(())
    }

    /// Gives the footprint of the freed block.
    fn check_poison(&self, arena: &[u8], offset: usize) -> Result<usize, HeapError> {
        let footprint = footprint((self.headers[offset / GRANULE] & SIZE) as usize);
        let untouched = holds_only(&arena[offset..][..footprint], POISON);
        if untouched { Ok(footprint) } else { Err(HeapError::UseAfterFree) }
    }
}

/// The bytes that a block takes. Large sizes are rounded to one of four in each doubling, so that
/// a freed block is likely to fit again.
fn footprint(size: usize) -> usize {
    let needed = size + RED_ZONE;
    needed.next_multiple_of((needed.next_power_of_two() / 8).max(GRANULE))
}

fn holds_only(bytes: &[u8], pattern: u8) -> bool {
    // Comparing the bytes with themselves, one along, is a single `memcmp`.
    bytes
        .split_first()
        .is_none_or(|(&first, rest)| first == pattern && *rest == bytes[..rest.len()])
}
