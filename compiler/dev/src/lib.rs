//! Native code from LIR, quickly, through Cranelift.

mod arithmetic;
mod function;

use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CodegenError, Context};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, ModuleError, default_libcall_names};
use rocsmith_faults::Faults;
use rocsmith_lir::ir::{PointerWidth, Program};
use rocsmith_runtime::native::{self, Budget};
use rocsmith_runtime::{CallGraph, EngineError, Limits, Offsets, Outcome, reserve};

/// What a function's code may refer to. The code runs only in this process, so all but the
/// functions are plain addresses.
struct Translation<'a> {
    program: &'a Program,
    graph: &'a CallGraph,
    faults: Faults,
    /// In the graph's order.
    functions: Vec<FuncId>,
    data: Vec<usize>,
    budget: usize,
}

/// Runs each entry afresh. The program must have passed LIR's checker, and have 64-bit pointers.
#[expect(unsafe_code, reason = "this runs compiled code")]
pub fn run(program: &Program, limits: Limits, faults: Faults) -> Result<Vec<Outcome>, EngineError> {
    if program.pointer_width != PointerWidth::Bits64 {
        return Err(EngineError::Invalid("native code needs LIR with 64-bit pointers".into()));
    }
    let offsets = Offsets::of_data(program, 0, 1);
    let mut image = reserve(offsets.end + 1)?;
    for (bytes, &start) in program.data.iter().zip(&offsets.starts) {
        image[start..][..bytes.len()].copy_from_slice(bytes);
    }
    let image = image.make_read_only().map_err(unavailable)?;
    let (graph, mut budget) = (CallGraph::of_entries(program), Budget::default());
    let budget = &raw mut budget;
    let mut translation = Translation {
        program,
        graph: &graph,
        faults,
        functions: Vec::new(),
        data: offsets.starts.iter().map(|start| image.as_ptr() as usize + start).collect(),
        budget: budget as usize,
    };

    let mut module = new_module()?;
    let outcomes = compile(&mut module, &mut translation).map_err(refusal).and_then(|entries| {
        // SAFETY: the entries were just compiled according to this graph, against this budget.
        unsafe { native::run(&entries, budget, &graph, limits) }
    });
    // SAFETY: none of the code is running, and no pointer to it is left.
    unsafe { module.free_memory() };
    outcomes
}

fn new_module() -> Result<JITModule, EngineError> {
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", "none"),
        ("regalloc_algorithm", "single_pass"),
        // It would check again after each of Cranelift's own passes. `define` checks our code once.
        ("enable_verifier", "false"),
        ("enable_multi_ret_implicit_sret", "true"),
        ("unwind_info", "false"),
    ] {
        flags.set(name, value).map_err(invalid)?;
    }
    let isa = cranelift_native::builder().map_err(unavailable)?;
    let isa = isa.finish(settings::Flags::new(flags)).map_err(unavailable)?;
    Ok(JITModule::new(JITBuilder::with_isa(isa, default_libcall_names())))
}

/// Gives the address of each entry.
fn compile(
    module: &mut JITModule,
    translation: &mut Translation,
) -> Result<Vec<usize>, Box<ModuleError>> {
    let (program, graph) = (translation.program, translation.graph);
    for id in &graph.functions {
        let signature = function::signature(module, &program.functions[id.index()].signature);
        translation.functions.push(module.declare_anonymous_function(&signature)?);
    }
    let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
    for (&id, &declared) in graph.functions.iter().zip(&translation.functions) {
        function::translate(translation, module, id, &mut context.func, &mut scratch);
        define(module, declared, &mut context)?;
        module.clear_context(&mut context);
    }
    module.finalize_definitions()?;
    let address =
        |id| module.get_finalized_function(translation.functions[graph.position(id)]) as usize;
    Ok(program.entries.iter().map(|entry| address(entry.1)).collect())
}

fn define(
    module: &mut JITModule,
    id: FuncId,
    context: &mut Context,
) -> Result<(), Box<ModuleError>> {
    cranelift_codegen::verify_function(&context.func, module.isa())
        .map_err(|errors| ModuleError::Compilation(CodegenError::Verifier(errors)))?;
    Ok(module.define_function(id, context)?)
}

fn refusal(error: Box<ModuleError>) -> EngineError {
    use CodegenError::{CodeTooLarge, ImplLimitExceeded};
    match *error {
        ModuleError::Compilation(CodeTooLarge | ImplLimitExceeded) => {
            EngineError::too_large("Cranelift", error)
        }
        // The JIT's only errors of its own are those of mapping and protecting memory.
        ModuleError::Allocation { .. } | ModuleError::Backend(_) => unavailable(error),
        _ => invalid(error),
    }
}

fn invalid(error: impl std::fmt::Debug) -> EngineError {
    EngineError::Invalid(format!("Cranelift refuses the code: {error:?}"))
}

fn unavailable(error: impl std::fmt::Display) -> EngineError {
    EngineError::Unavailable(format!("Cranelift cannot run code on this machine: {error}"))
}

#[test]
fn ill_typed_code_is_a_finding() {
    use cranelift_codegen::cursor::{Cursor, FuncCursor};
    use cranelift_codegen::ir::{InstBuilder, types};

    let mut module = new_module().unwrap();
    let mut context = module.make_context();
    let id = module.declare_anonymous_function(&context.func.signature).unwrap();
    let block = context.func.dfg.make_block();
    let mut code = FuncCursor::new(&mut context.func);
    code.insert_block(block);
    let [narrow, wide] = [types::I32, types::I64].map(|ty| code.ins().iconst(ty, 1));
    code.ins().iadd(narrow, wide);
    code.ins().return_(&[]);
    let error = define(&mut module, id, &mut context).map_err(refusal).unwrap_err();
    assert!(matches!(&error, EngineError::Invalid(why) if why.contains("Verifier")), "{error}");
}
