//! Links an object file into this process with LLVM's ORC, runs it and unloads it.
//!
//! inkwell wraps only the older MCJIT, which makes a new target machine for each module and needs
//! a code model that defeats fast instruction selection. So this file uses LLVM's C API.
#![expect(unsafe_code, reason = "this is the edge of the JIT")]

use std::cell::OnceCell;
use std::ffi::{CStr, CString};
use std::mem::ManuallyDrop;
use std::ptr::null_mut;

use inkwell::memory_buffer::MemoryBuffer;
use llvm_sys::error::{LLVMDisposeErrorMessage, LLVMErrorRef, LLVMGetErrorMessage};
use llvm_sys::orc2::lljit::*;
use llvm_sys::orc2::*;
use rocsmith_runtime::{EngineError, HostFunction, Limits, Outcome, Plan, native};

use crate::module::{BUDGET, ENTRIES};

thread_local! {
    static JIT: OnceCell<Result<Jit, EngineError>> = const { OnceCell::new() };
}

/// `object` must be a hosted module that was translated by `plan`, with so many entries.
pub(crate) fn run(
    object: MemoryBuffer,
    entries: usize,
    plan: &Plan,
    limits: Limits,
) -> Result<Vec<Outcome>, EngineError> {
    JIT.with(|jit| {
        let jit = jit.get_or_init(Jit::new).as_ref().map_err(Clone::clone)?;
        let _loaded = jit.load(object)?;
        let (table, budget) = (jit.lookup(ENTRIES)?, jit.lookup(BUDGET)?);
        // SAFETY: the module defines the table and the budget, and stays loaded to the end.
        unsafe {
            let entries = std::slice::from_raw_parts(table as *const usize, entries);
            native::run(entries, budget as *mut _, plan, limits)
        }
    })
}

/// Knows the host's functions, and holds one program at a time.
struct Jit(LLVMOrcLLJITRef);

struct Loaded(LLVMOrcResourceTrackerRef);

impl Jit {
    fn new() -> Result<Self, EngineError> {
        let mut jit = null_mut();
        // SAFETY: a null builder asks for the defaults.
        check(unsafe { LLVMOrcCreateLLJIT(&mut jit, null_mut()) })?;
        let jit = Self(jit);
        let mut symbols = HostFunction::ALL.map(|function| LLVMOrcCSymbolMapPair {
            // SAFETY: the JIT is live, and copies the name.
            Name: unsafe { LLVMOrcLLJITMangleAndIntern(jit.0, c_name(function.symbol()).as_ptr()) },
            Sym: LLVMJITEvaluatedSymbol {
                Address: function.address() as u64,
                Flags: LLVMJITSymbolFlags {
                    GenericFlags: LLVMJITSymbolGenericFlags::LLVMJITSymbolGenericFlagsExported
                        as u8,
                    TargetFlags: 0,
                },
            },
        });
        // SAFETY: the unit takes over the names, and the library takes over the unit.
        check(unsafe {
            let unit = LLVMOrcAbsoluteSymbols(symbols.as_mut_ptr(), symbols.len());
            LLVMOrcJITDylibDefine(LLVMOrcLLJITGetMainJITDylib(jit.0), unit)
        })?;
        Ok(jit)
    }

    fn load(&self, object: MemoryBuffer) -> Result<Loaded, EngineError> {
        // SAFETY: the JIT is live. It takes over the buffer, which we therefore do not drop.
        unsafe {
            let library = LLVMOrcLLJITGetMainJITDylib(self.0);
            let loaded = Loaded(LLVMOrcJITDylibCreateResourceTracker(library));
            let buffer = ManuallyDrop::new(object).as_mut_ptr();
            check(LLVMOrcLLJITAddObjectFileWithRT(self.0, loaded.0, buffer))?;
            Ok(loaded)
        }
    }

    fn lookup(&self, name: &str) -> Result<usize, EngineError> {
        let mut address = 0;
        // SAFETY: the JIT is live, and only reads the name.
        check(unsafe { LLVMOrcLLJITLookup(self.0, &mut address, c_name(name).as_ptr()) })?;
        Ok(address as usize)
    }
}

impl Drop for Loaded {
    fn drop(&mut self) {
        // SAFETY: the code has stopped running, and this is the tracker's one owner.
        unsafe {
            _ = check(LLVMOrcResourceTrackerRemove(self.0));
            LLVMOrcReleaseResourceTracker(self.0);
        }
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        // SAFETY: this is the JIT's one owner, and nothing is loaded.
        _ = check(unsafe { LLVMOrcDisposeLLJIT(self.0) });
    }
}

fn c_name(name: &str) -> CString {
    CString::new(name).expect("our symbols hold no zero byte")
}

fn check(error: LLVMErrorRef) -> Result<(), EngineError> {
    if error.is_null() {
        return Ok(());
    }
    // SAFETY: taking the message consumes the error, and the message is freed once it is copied.
    let message = unsafe {
        let text = LLVMGetErrorMessage(error);
        let message = CStr::from_ptr(text).to_string_lossy().into_owned();
        LLVMDisposeErrorMessage(text);
        message
    };
    Err(EngineError::Unavailable(format!("LLVM's JIT cannot load the code: {message}")))
}
