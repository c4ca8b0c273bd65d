//! The host as machine code sees it: C functions to call, and a [`Budget`] to keep.
//!
//! An entry runs as a coroutine on a stack of its own. To end it early, a host function suspends
//! the coroutine, which is then thrown away. Compiled frames own nothing but blocks of the heap,
//! and that goes as a whole.
#![expect(unsafe_code, reason = "this is the edge between Rust and compiled code")]

use std::cell::Cell;

use corosensei::stack::{DefaultStack, Stack};
use corosensei::{Coroutine, CoroutineResult, Yielder};
use memmap2::MmapMut;
use rocsmith_lir::ir::LogKind;

use crate::{
    CallGraph, EngineError, Halt, HeapError, Host, HostFunction, Limits, Outcome, Stop, reserve,
};

/// Room past the stack limit, for the host and for functions that do not check.
const STACK_SLACK: usize = 1 << 20;

/// Where the [`CallGraph`] says so, compiled code takes one from `fuel` and stops if that leaves less
/// than zero, and stops if its stack pointer is below `stack_limit`.
#[derive(Default)]
#[repr(C)]
pub struct Budget {
    pub fuel: i64,
    pub stack_limit: usize,
}

impl HostFunction {
    pub fn address(self) -> usize {
        let pointer = match self {
            Self::Alloc => alloc as *const (),
            Self::Free => free as *const (),
            Self::Log => log as *const (),
            Self::Crash => crash as *const (),
            Self::Halt => halt as *const (),
        };
        pointer as usize
    }
}

struct Running {
    host: Host,
    arena: MmapMut,
    yielder: *const Yielder<(), Stop>,
}

thread_local! {
    static RUNNING: Cell<*mut Running> = const { Cell::new(std::ptr::null_mut()) };
}

/// How large a stack must be if its limit is `usable` bytes from its start.
pub fn stack_size(usable: usize, graph: &CallGraph) -> usize {
    // A frame can be made before the next check, and inlining can merge a few frames.
    (usable + 4 * graph.largest_frame).next_multiple_of(STACK_SLACK) + STACK_SLACK
}

/// Runs each entry afresh.
///
/// # Safety
///
/// Each of `entries` is the address of a C function with no parameters or results, compiled
/// according to `graph` and keeping the budget at `budget`. Nothing confines that code: if it was
/// compiled wrongly it can do anything, so campaigns call this in worker processes.
pub unsafe fn run(
    entries: &[usize],
    budget: *mut Budget,
    graph: &CallGraph,
    limits: Limits,
) -> Result<Vec<Outcome>, EngineError> {
    let limits = limits.clamped();
    let size = stack_size(limits.stack, graph);
    let mut stack =
        DefaultStack::new(size).map_err(|error| EngineError::not_reserved(size, "stack", error))?;
    let stack_limit = stack.base().get() - limits.stack;
    let mut arena = reserve(limits.memory)?;
    let mut outcomes = Vec::new();
    for &entry in entries {
        let mut running = Running { host: Host::new(0, limits), arena, yielder: std::ptr::null() };
        RUNNING.set(&raw mut running);
        let mut coroutine = Coroutine::with_stack(stack, move |yielder, ()| {
            // SAFETY: `running` outlives the coroutine, and the caller vouches for the rest.
            unsafe {
                (*RUNNING.get()).yielder = yielder;
                budget.write(Budget { fuel: limits.fuel as i64, stack_limit });
                std::mem::transmute::<usize, extern "C" fn()>(entry)();
            }
        });
        let result = match coroutine.resume(()) {
            CoroutineResult::Return(()) => Ok(()),
            CoroutineResult::Yield(stop) => Err(stop),
        };
        // SAFETY: no frame on the coroutine's stack has anything to drop; see `with_host`.
        unsafe { coroutine.force_reset() };
        stack = coroutine.into_stack();
        RUNNING.set(std::ptr::null_mut());
        // SAFETY: the caller vouches for `budget`, and the code has stopped.
        let fuel_left = unsafe { (*budget).fuel };
        outcomes.push(running.host.finish(&running.arena, result, fuel_left));
        arena = running.arena;
    }
    Ok(outcomes)
}

/// If `act` fails this never returns, so its callers must own nothing that needs dropping.
fn with_host<T>(act: impl FnOnce(&mut Running) -> Result<T, Stop>) -> T {
    // SAFETY: only code that `run` started calls the host, one call at a time.
    let running = unsafe { &mut *RUNNING.get() };
    act(running).unwrap_or_else(|stop| {
        // SAFETY: we are inside the coroutine that set the yielder.
        unsafe { (*running.yielder).suspend(stop) };
        unreachable!("a stopped entry is never resumed")
    })
}

impl Running {
    fn offset(&self, pointer: *const u8) -> usize {
        (pointer as usize).wrapping_sub(self.arena.as_ptr() as usize)
    }

    fn text<'a>(&self, pointer: *const u8, len: usize) -> Result<&'a [u8], HeapError> {
        if len == 0 {
            return Ok(&[]);
        }
        if pointer.is_null() || len > Limits::MAX_MEMORY {
            return Err(HeapError::OutOfBounds);
        }
        self.host.check_access(self.offset(pointer), len)?;
        // SAFETY: text in the heap was just checked; for slots and data we trust the code.
        Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
    }
}

extern "C" fn alloc(size: u64) -> *mut u8 {
    with_host(|running| {
        let offset = running.host.alloc(&mut running.arena, size)?;
        Ok(running.arena.as_mut_ptr().wrapping_add(offset))
    })
}

extern "C" fn free(pointer: *const u8) {
    with_host(|running| {
        let offset = running.offset(pointer);
        running.host.free(&mut running.arena, offset).map(drop)
    });
}

extern "C" fn log(kind: u64, text: *const u8, len: usize) {
    with_host(|running| {
        let text = running.text(text, len)?;
        running.host.log(LogKind::from_code(kind), text)
    });
}

extern "C" fn crash(text: *const u8, len: usize) {
    with_host(|running| Err(Host::crash(running.text(text, len)?)))
}

extern "C" fn halt(reason: u64) {
    with_host(|_| Err(Halt::end(reason).into()))
}
