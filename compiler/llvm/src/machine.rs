//! From a module to an object file. Making a target machine costs as much as compiling a small
//! program, so each thread keeps those that it has made.

use std::cell::OnceCell;
use std::sync::Once;

use inkwell::OptimizationLevel;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{
    CodeModel, FileType, InitializationConfig, RelocMode, Target, TargetMachine,
};
use rocsmith_runtime::EngineError;

use crate::invalid;
use crate::module::Options;

thread_local! {
    /// By whether the code is hosted, and by whether it is optimized.
    static MACHINES: [[OnceCell<Option<TargetMachine>>; 2]; 2] = Default::default();
}

/// Sets the module's target, verifies it, and optimizes it if that is asked for.
pub(crate) fn prepare(module: &Module, options: Options) -> Result<(), EngineError> {
    with_machine(options, |machine| {
        module.set_triple(&machine.get_triple());
        module.set_data_layout(&machine.get_target_data().get_data_layout());
        module.verify().map_err(|error| invalid(error.to_string()))?;
        if options.optimize {
            module
                .run_passes("default<O2>", machine, PassBuilderOptions::create())
                .map_err(invalid)?;
        }
        Ok(())
    })
}

pub(crate) fn object_file(
    module: &Module,
    options: Options,
) -> Result<MemoryBuffer<'static>, EngineError> {
    with_machine(options, |machine| {
        machine.write_to_memory_buffer(module, FileType::Object).map_err(invalid)
    })
}

fn with_machine<T>(
    options: Options,
    act: impl FnOnce(&TargetMachine) -> Result<T, EngineError>,
) -> Result<T, EngineError> {
    MACHINES.with(|machines| {
        let cell = &machines[usize::from(options.hosted)][usize::from(options.optimize)];
        let machine = cell.get_or_init(|| new_machine(options)).as_ref();
        act(machine
            .ok_or(EngineError::Unavailable("LLVM has no target for this machine".into()))?)
    })
}

fn new_machine(options: Options) -> Option<TargetMachine> {
    static INITIALIZE: Once = Once::new();
    INITIALIZE.call_once(|| {
        #[cfg(target_arch = "x86_64")]
        Target::initialize_x86(&InitializationConfig::default());
        #[cfg(target_arch = "aarch64")]
        Target::initialize_aarch64(&InitializationConfig::default());
    });
    // An executable may be taken to another processor; hosted code may use all of this one.
    let (cpu, features) = match options.hosted {
        true => (
            TargetMachine::get_host_cpu_name().to_string(),
            TargetMachine::get_host_cpu_features().to_string(),
        ),
        false => Default::default(),
    };
    let triple = TargetMachine::get_default_triple();
    let level = if options.optimize { OptimizationLevel::Default } else { OptimizationLevel::None };
    // At -O0 LLVM selects instructions the fast way, but for calls only in the small code model.
    let target = Target::from_triple(&triple).ok()?;
    target.create_target_machine(&triple, &cpu, &features, level, RelocMode::PIC, CodeModel::Small)
}
