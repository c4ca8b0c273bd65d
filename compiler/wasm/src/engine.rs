//! Compiles a module with wasmtime and runs its entries against the shared host.

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::ops::Range;

use rocsmith_runtime::{
    End, EngineError, Halt, HeapError, Host, HostFunction, LogKind, Outcome, Stop, reserve,
};
use rustc_hash::FxHashMap;
use wasmtime::{
    Caller, Config, Engine, InstancePre, Linker, Memory, Module, OptLevel, RegallocAlgorithm,
    Store, Strategy, Trap,
};

use crate::module::{PAGE, Translation, entry_name};

/// The stack that wasmtime and the host need besides the program's.
const STACK_SLACK: usize = 2 << 20;

/// Which of wasmtime's compilers makes the machine code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compiler {
    Cranelift,
    Winch,
}

struct State {
    host: Host,
    memory: Option<Memory>,
    stop: Option<Stop>,
}

thread_local! {
    /// The host's functions on an engine, for each compiler and stack size that has been asked for.
    static LINKERS: RefCell<FxHashMap<(Compiler, usize), Linker<State>>> = RefCell::default();
}

pub(crate) fn run(
    bytes: &[u8],
    translation: &Translation,
    compiler: Compiler,
) -> Result<Vec<Outcome>, EngineError> {
    let stack = translation.limits.stack;
    let prepared = LINKERS.with_borrow_mut(|linkers| {
        let linker = match linkers.entry((compiler, stack)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(linker(compiler, stack).map_err(unavailable)?),
        };
        let module = Module::from_binary(linker.engine(), bytes).map_err(refusal)?;
        linker.instantiate_pre(&module).map_err(refusal)
    })?;
    // `grow` panics if the system refuses the stack.
    reserve(stack + STACK_SLACK + 4 * PAGE)?;
    stacker::grow(stack + STACK_SLACK, || {
        let entries = 0..translation.program.entries.len();
        entries.map(|index| run_entry(&prepared, translation, index).map_err(refusal)).collect()
    })
}

pub(crate) fn validate(bytes: &[u8]) -> Result<(), EngineError> {
    Module::validate(&Engine::default(), bytes).map_err(refusal)
}

fn run_entry(
    prepared: &InstancePre<State>,
    translation: &Translation,
    index: usize,
) -> wasmtime::Result<Outcome> {
    let host = Host::new(translation.heap_start, translation.limits);
    let mut store =
        Store::new(prepared.module().engine(), State { host, memory: None, stop: None });
    let instance = prepared.instantiate(&mut store)?;
    let memory = instance.get_memory(&mut store, "memory").expect("the module exports it");
    let fuel = instance.get_global(&mut store, "fuel").expect("the module exports it");
    store.data_mut().memory = Some(memory);

    let entry = instance.get_typed_func::<(), ()>(&mut store, &entry_name(index))?;
    let result = entry.call(&mut store, ()).map_err(|error| match error.downcast_ref() {
        Some(Trap::StackOverflow) => End::OutOfStack.into(),
        Some(Trap::MemoryOutOfBounds) => HeapError::OutOfBounds.into(),
        _ => store.data_mut().stop.take().unwrap_or_else(|| End::Trap(error.to_string()).into()),
    });
    let fuel_left = fuel.get(&mut store).unwrap_i64();
    let (bytes, state) = memory.data_and_store_mut(&mut store);
    Ok(state.host.finish(bytes, result, fuel_left))
}

fn linker(compiler: Compiler, stack: usize) -> wasmtime::Result<Linker<State>> {
    let mut config = Config::new();
    config.cranelift_opt_level(OptLevel::None);
    match compiler {
        Compiler::Cranelift => config.strategy(Strategy::Cranelift).cranelift_debug_verifier(true),
        // Cranelift still compiles the trampolines.
        Compiler::Winch => config
            .strategy(Strategy::Winch)
            .cranelift_regalloc_algorithm(RegallocAlgorithm::SinglePass),
    };
    config.max_wasm_stack(stack).async_stack_size(stack + STACK_SLACK);
    // An instance runs once and is small, so all that serves debugging or reuse is wasted on it.
    config.wasm_backtrace_max_frames(None).generate_address_map(false).memory_init_cow(false);
    config.native_unwind_info(false);
    // Guard pages spare each access a check, but take more than 4 GB of address space.
    if reserve(6 << 30).is_err() {
        config
            .memory_reservation(0)
            .memory_reservation_for_growth(0)
            .memory_guard_size(PAGE as u64);
    }

    let mut linker = Linker::new(&Engine::new(&config)?);
    linker.func_wrap("host", HostFunction::Alloc.symbol(), alloc)?;
    linker.func_wrap("host", HostFunction::Free.symbol(), free)?;
    linker.func_wrap("host", HostFunction::Log.symbol(), log)?;
    linker.func_wrap("host", HostFunction::Crash.symbol(), crash)?;
    linker.func_wrap("host", HostFunction::Halt.symbol(), halt)?;
    Ok(linker)
}

fn alloc(caller: Caller<State>, size: u64) -> wasmtime::Result<u32> {
    with_host(caller, |host, memory| Ok(host.alloc(memory, size)? as u32))
}

fn free(caller: Caller<State>, pointer: u32) -> wasmtime::Result<()> {
    with_host(caller, |host, memory| host.free(memory, pointer as usize).map(drop))
}

fn log(caller: Caller<State>, kind: u64, text: u32, len: u64) -> wasmtime::Result<()> {
    with_host(caller, |host, memory| {
        let text = text_range(host, memory, text, len)?;
        host.log(LogKind::from_code(kind), &memory[text])
    })
}

fn crash(caller: Caller<State>, text: u32, len: u64) -> wasmtime::Result<()> {
    with_host(caller, |host, memory| {
        Err(Host::crash(&memory[text_range(host, memory, text, len)?]))
    })
}

fn halt(caller: Caller<State>, reason: u64) -> wasmtime::Result<()> {
    with_host(caller, |_, _| Err(Halt::end(reason).into()))
}

fn with_host<T>(
    mut caller: Caller<State>,
    act: impl FnOnce(&mut Host, &mut [u8]) -> Result<T, Stop>,
) -> wasmtime::Result<T> {
    let memory = caller.data().memory.expect("it is set before any code runs");
    let (bytes, state) = memory.data_and_store_mut(&mut caller);
    act(&mut state.host, bytes).map_err(|stop| {
        state.stop = Some(stop);
        Trap::Interrupt.into()
    })
}

fn text_range(host: &Host, memory: &[u8], text: u32, len: u64) -> Result<Range<usize>, HeapError> {
    let start = if len == 0 { 0 } else { text as usize };
    let range = start..start.saturating_add(len as usize);
    host.check_access(start, range.len())?;
    if range.end <= memory.len() { Ok(range) } else { Err(HeapError::OutOfBounds) }
}

/// wasmtime's errors have no kinds, so their words must say who is at fault.
fn refusal(error: wasmtime::Error) -> EngineError {
    // Not just "too large", which is also said of a wrong branch depth or alignment.
    const OF_SIZE: [&str; 7] = [
        "Implementation limit exceeded",
        "exceeds the implementation limit",
        "Code for function is too large",
        "count exceeds limit",
        "exceeds the limit",
        "size is out of bounds",
        "too many locals",
    ];
    const OF_MACHINE: [&str; 2] = ["(os error ", "not implemented for CPUs without"];
    let message = format!("{error:#}");
    let says = |signs: &[&str]| signs.iter().any(|sign| message.contains(sign));
    if says(&OF_MACHINE) || error.is::<wasmtime::OutOfMemory>() {
        unavailable(error)
    } else if says(&OF_SIZE) {
        EngineError::too_large("wasmtime", message)
    } else {
        EngineError::Invalid(format!("wasmtime refuses the module: {message}"))
    }
}

fn unavailable(error: wasmtime::Error) -> EngineError {
    EngineError::Unavailable(format!("the system refuses what wasmtime needs: {error:#}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cranelift_verifies_its_code() {
        let linker = linker(Compiler::Cranelift, 1 << 20).unwrap();
        assert_eq!(linker.engine().get_cranelift_debug_verifier(), Some(true));
    }

    #[test]
    fn a_limit_is_the_programs_fault_and_a_wrong_module_is_ours() {
        let limit = wasmtime_environ::WasmError::ImplLimitExceeded;
        assert_eq!(refusal(limit.into()).refusal(), Some("limit"));
        // One function, which is `br 7`.
        let wrong =
            b"\0asm\x01\0\0\0\x01\x04\x01\x60\0\0\x03\x02\x01\0\x0a\x06\x01\x04\0\x0c\x07\x0b";
        let error = validate(wrong).unwrap_err();
        assert!(
            matches!(&error, EngineError::Invalid(why) if why.contains("too large")),
            "{error}"
        );
    }
}
