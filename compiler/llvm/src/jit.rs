//! Links an object file into this process with LLVM's ORC, runs it and unloads it.
//!
//! inkwell wraps only the older MCJIT, which makes a new target machine for each module and needs
//! a code model that defeats fast instruction selection. So this file uses LLVM's C API.
#![expect(unsafe_code, reason = "this is the edge of the JIT")]

use std::cell::{OnceCell, RefCell};
use std::ffi::{CStr, CString, c_void};
use std::mem::ManuallyDrop;
use std::ptr::null_mut;

use inkwell::memory_buffer::MemoryBuffer;
use llvm_sys::error::{LLVMDisposeErrorMessage, LLVMErrorRef, LLVMGetErrorMessage};
use llvm_sys::orc2::lljit::*;
use llvm_sys::orc2::*;
use rocsmith_runtime::{CallGraph, EngineError, HostFunction, Limits, Outcome, native};

use crate::module::{BUDGET, ENTRIES};

thread_local! {
    static JIT: OnceCell<Result<Jit, EngineError>> = const { OnceCell::new() };
    /// The causes of the next error, which itself only names the symbols that were not linked.
    static CAUSES: RefCell<String> = const { RefCell::new(String::new()) };
}

/// `object` must be a hosted module that was translated with `graph`, with so many entries.
pub(crate) fn run(
    object: MemoryBuffer,
    entries: usize,
    graph: &CallGraph,
    limits: Limits,
) -> Result<Vec<Outcome>, EngineError> {
    JIT.with(|jit| {
        let jit = jit.get_or_init(Jit::new).as_ref().map_err(Clone::clone)?;
        let _loaded = jit.load(object)?;
        let (table, budget) = (jit.lookup(ENTRIES)?, jit.lookup(BUDGET)?);
        // SAFETY: the module defines the table and the budget, and stays loaded to the end.
        unsafe {
            let entries = std::slice::from_raw_parts(table as *const usize, entries);
            native::run(entries, budget as *mut _, graph, limits)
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
        // SAFETY: the JIT is live, and the reporter needs no context.
        unsafe {
            let session = LLVMOrcLLJITGetExecutionSession(jit.0);
            LLVMOrcExecutionSessionSetErrorReporter(session, note_cause, null_mut());
        }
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

extern "C" fn note_cause(_: *mut c_void, error: LLVMErrorRef) {
    let cause = message(error);
    _ = CAUSES.try_with(|causes| causes.borrow_mut().push_str(&format!("{cause}; ")));
}

fn check(error: LLVMErrorRef) -> Result<(), EngineError> {
    if error.is_null() {
        return Ok(());
    }
    let causes = CAUSES.try_with(RefCell::take).unwrap_or_default();
    let message = format!("LLVM's JIT cannot load the code: {causes}{}", message(error));
    // How `mmap` and `mprotect` refuse.
    let of_system = ["Cannot allocate memory", "Permission denied", "Operation not permitted"];
    Err(match of_system.iter().any(|sign| message.contains(sign)) {
        true => EngineError::Unavailable(message),
        false => EngineError::Invalid(message),
    })
}

fn message(error: LLVMErrorRef) -> String {
    // SAFETY: taking the message consumes the error, and the message is freed once it is copied.
    unsafe {
        let text = LLVMGetErrorMessage(error);
        let message = CStr::from_ptr(text).to_string_lossy().into_owned();
        LLVMDisposeErrorMessage(text);
        message
    }
}

#[cfg(test)]
mod tests {
    use inkwell::context::Context;
    use rocsmith_lir::ir::Program;

    use super::*;
    use crate::machine;
    use crate::module::Options;

    #[test]
    fn code_that_cannot_be_linked_is_the_compilers_fault() {
        crate::load().unwrap();
        let text = format!(
            "declare void @absent()\n@{ENTRIES} = constant ptr @absent\n@{BUDGET} = global i128 0\0"
        );
        let (context, graph) = (Context::create(), CallGraph::of_entries(&Program::default()));
        let text = MemoryBuffer::create_from_memory_range_copy(text.as_bytes(), "wrong");
        let module = context.create_module_from_ir(text).unwrap();
        let options = Options { optimize: false, hosted: true, faults: Default::default() };
        machine::prepare(&module, options).unwrap();
        let object = machine::object_file(&module, options).unwrap();
        let error = run(object, 0, &graph, Limits::FUZZING).unwrap_err();
        assert!(matches!(&error, EngineError::Invalid(why) if why.contains("absent")), "{error}");
        let error = crate::executable::link(
            &machine::object_file(&module, options).unwrap(),
            &tempfile::tempdir().unwrap().path().join("out"),
        );
        assert!(matches!(error, Err(EngineError::Invalid(_))), "{error:?}");
    }
}
