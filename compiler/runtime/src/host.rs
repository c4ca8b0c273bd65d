//! What a running entry asks of the outside: blocks, the log, and a way to end.
//!
//! The host sees memory as a slice that the engine lends it for each call, and in which the heap
//! takes one range. Addresses are indices into that slice.

use std::ops::Range;

use rocsmith_lir::ir::{LogKind, Scalar, Signature};

use crate::heap::Heap;
use crate::{End, HeapError, Limits, Outcome};

const BYTES_PER_FUEL: u64 = 64;
/// What a line of the log costs besides its text.
const LINE_OVERHEAD: usize = 64;

/// Why an entry goes no further.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    End(End),
    Misuse(HeapError),
}

impl From<End> for Stop {
    fn from(end: End) -> Self {
        Self::End(end)
    }
}

impl From<HeapError> for Stop {
    fn from(error: HeapError) -> Self {
        Self::Misuse(error)
    }
}

/// What compiled code can call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HostFunction {
    /// `(size) -> pointer`
    Alloc,
    /// `(pointer)`
    Free,
    /// `(LogKind, pointer, length)`
    Log,
    /// `(pointer, length)`; does not return.
    Crash,
    /// `(Halt)`; does not return.
    Halt,
}

impl HostFunction {
    pub const ALL: [Self; 5] = [Self::Alloc, Self::Free, Self::Log, Self::Crash, Self::Halt];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Alloc => "rocsmith_alloc",
            Self::Free => "rocsmith_free",
            Self::Log => "rocsmith_log",
            Self::Crash => "rocsmith_crash",
            Self::Halt => "rocsmith_halt",
        }
    }

    pub fn signature(self) -> Signature {
        use Scalar::{I64, Ptr};
        let (params, results) = match self {
            Self::Alloc => (vec![I64], vec![Ptr]),
            Self::Free => (vec![Ptr], vec![]),
            Self::Log => (vec![I64, Ptr, I64], vec![]),
            Self::Crash => (vec![Ptr, I64], vec![]),
            Self::Halt => (vec![I64], vec![]),
        };
        Signature { params, results }
    }
}

/// Why compiled code stops itself. It passes this to the host as a number.
#[derive(Clone, Copy)]
pub enum Halt {
    OutOfFuel,
    OutOfStack,
    Unreachable,
}

impl Halt {
    /// How a run ends that halts with `reason`, a [`Halt`] as a number.
    pub fn end(reason: u64) -> End {
        match reason {
            0 => End::OutOfFuel,
            1 => End::OutOfStack,
            _ => End::unreachable(),
        }
    }
}

pub struct Host {
    heap: Heap,
    arena: Range<usize>,
    log: Vec<(LogKind, String)>,
    log_bytes: usize,
    bytes_paid_for: u64,
    limits: Limits,
}

impl Host {
    /// The heap takes `limits.memory` bytes from `heap_start`, which must be aligned for any block.
    pub fn new(heap_start: usize, limits: Limits) -> Self {
        Self {
            heap: Heap::default(),
            arena: heap_start..heap_start + limits.memory,
            log: Vec::new(),
            log_bytes: 0,
            bytes_paid_for: 0,
            limits,
        }
    }

    pub fn alloc(&mut self, memory: &mut [u8], size: u64) -> Result<usize, Stop> {
        let offset = self.heap.alloc(&mut memory[self.arena.clone()], size)?;
        let offset = offset.ok_or(End::OutOfMemory)?;
        self.pay_for(size)?;
        Ok(self.arena.start + offset)
    }

    /// Gives the size of the block.
    pub fn free(&mut self, memory: &mut [u8], address: usize) -> Result<usize, Stop> {
        let offset = address.checked_sub(self.arena.start).ok_or(HeapError::InvalidFree)?;
        Ok(self.heap.free(&mut memory[self.arena.clone()], offset)?)
    }

    /// Checks a range that starts in the heap, and lets any other pass.
    pub fn check_access(&self, address: usize, len: usize) -> Result<(), HeapError> {
        if len == 0 || !self.arena.contains(&address) {
            return Ok(());
        }
        self.heap.check_access(address - self.arena.start, len)
    }

    pub fn log(&mut self, kind: LogKind, text: &[u8]) -> Result<(), Stop> {
        self.pay_for(text.len() as u64)?;
        self.log_bytes += text.len() + LINE_OVERHEAD;
        if self.log_bytes > self.limits.memory {
            return Err(End::OutOfMemory.into());
        }
        self.log.push((kind, String::from_utf8_lossy(text).into_owned()));
        Ok(())
    }

    pub fn crash(message: &[u8]) -> Stop {
        End::Crash(String::from_utf8_lossy(message).into_owned()).into()
    }

    /// `fuel_left` is what the code has left; below zero counts as none.
    pub fn finish(&mut self, memory: &[u8], result: Result<(), Stop>, fuel_left: i64) -> Outcome {
        let (end, heap_error) = match result {
            Ok(()) => (End::Done, self.heap.audit(&memory[self.arena.clone()]).err()),
            Err(Stop::End(end)) => (end, None),
            Err(Stop::Misuse(error)) => (End::Trap(error.to_string()), Some(error)),
        };
        Outcome {
            log: std::mem::take(&mut self.log),
            end,
            heap_error,
            allocations: self.heap.allocations,
            fuel_used: self.limits.fuel.saturating_sub(fuel_left.max(0) as u64),
        }
    }

    fn pay_for(&mut self, bytes: u64) -> Result<(), End> {
        self.bytes_paid_for += bytes;
        let affordable = self.bytes_paid_for / BYTES_PER_FUEL <= self.limits.fuel;
        if affordable { Ok(()) } else { Err(End::OutOfFuel) }
    }
}
