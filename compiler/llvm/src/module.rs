//! A whole module: its globals, its functions' types and the way that they are called.
//!
//! At -O0 LLVM's fast instruction selector gives up on narrow parameters and on several results,
//! and the selector that takes over is many times slower. So unoptimized functions take every
//! integer as 32 bits or more, and leave each result but the first in a global.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::types::{BasicType, BasicTypeEnum, FunctionType};
use inkwell::values::{BasicValue, FunctionValue, GlobalValue, PointerValue};
use inkwell::{AddressSpace, GlobalVisibility};
use rocsmith_faults::Faults;
use rocsmith_lir::ir::{
    DataId, EntryKind, FunctionId, MAX_ALIGN, PointerWidth, Program, Scalar, Signature,
};
use rocsmith_runtime::{CallGraph, EngineError, HostFunction};

use crate::{function, invalid};

/// The symbol of a [`rocsmith_runtime::native::Budget`].
pub(crate) const BUDGET: &str = "rocsmith_budget";
/// The symbol of an array of pointers to the entries. An executable has only `main` in it.
pub(crate) const ENTRIES: &str = "rocsmith_entries";
const RESULTS: &str = "results";

#[derive(Clone, Copy)]
pub(crate) struct Options {
    pub(crate) optimize: bool,
    /// Whether the code is to run in this process, and so takes fuel.
    pub(crate) hosted: bool,
    pub(crate) faults: Faults,
}

pub(crate) struct Translation<'a> {
    pub(crate) context: &'a Context,
    pub(crate) module: Module<'a>,
    pub(crate) program: &'a Program,
    pub(crate) graph: &'a CallGraph,
    pub(crate) options: Options,
    /// In the graph's order.
    functions: Vec<FunctionValue<'a>>,
}

pub(crate) fn translate<'a>(
    context: &'a Context,
    program: &'a Program,
    graph: &'a CallGraph,
    options: Options,
) -> Result<Module<'a>, EngineError> {
    if program.pointer_width != PointerWidth::Bits64 {
        return Err(EngineError::Invalid("native code needs LIR with 64-bit pointers".into()));
    }
    let module = context.create_module("program");
    let mut translation =
        Translation { context, module, program, graph, options, functions: Vec::new() };
    translation.export(BUDGET, &context.i64_type().array_type(2).const_zero());
    for &id in &graph.functions {
        let function = &program.functions[id.index()];
        let name = format!("{}#{}", function.name.replace('\0', ""), id.0);
        let declared = translation.declare(&name, &function.signature, &[]);
        declared.set_linkage(Linkage::Private);
        translation.functions.push(declared);
    }
    let entries = program.entries.iter();
    let entries = entries.filter(|entry| options.hosted || entry.0 == EntryKind::Main);
    let entries: Vec<_> = entries.map(|entry| translation.function_pointer(entry.1)).collect();
    let pointer = context.ptr_type(AddressSpace::default());
    translation.export(ENTRIES, &pointer.const_array(&entries)).set_constant(true);

    let builder = context.create_builder();
    for &id in &graph.functions {
        function::translate(&translation, &builder, id).map_err(invalid)?;
    }
    Ok(translation.module)
}

impl<'a> Translation<'a> {
    pub(crate) fn value_type(&self, scalar: Scalar) -> BasicTypeEnum<'a> {
        match scalar {
            Scalar::I8 => self.context.i8_type().into(),
            Scalar::I16 => self.context.i16_type().into(),
            Scalar::I32 => self.context.i32_type().into(),
            Scalar::I64 => self.context.i64_type().into(),
            Scalar::F32 => self.context.f32_type().into(),
            Scalar::F64 => self.context.f64_type().into(),
            Scalar::Ptr => self.context.ptr_type(AddressSpace::default()).into(),
        }
    }

    /// The scalar as which a parameter is passed.
    pub(crate) fn passed_as(&self, scalar: Scalar) -> Scalar {
        if scalar.bits() < 32 && !self.options.optimize { Scalar::I32 } else { scalar }
    }

    /// How many of so many results are really returned.
    pub(crate) fn returned(&self, results: usize) -> usize {
        if self.options.optimize { results } else { results.min(1) }
    }

    pub(crate) fn function_type(&self, signature: &Signature) -> FunctionType<'a> {
        let param = |&scalar| self.value_type(self.passed_as(scalar)).into();
        let params: Vec<_> = signature.params.iter().map(param).collect();
        match &signature.results[..self.returned(signature.results.len())] {
            [] => self.context.void_type().fn_type(&params, false),
            [one] => self.value_type(*one).fn_type(&params, false),
            several => {
                let fields: Vec<_> = several.iter().map(|&each| self.value_type(each)).collect();
                self.context.struct_type(&fields, false).fn_type(&params, false)
            }
        }
    }

    pub(crate) fn function(&self, id: FunctionId) -> FunctionValue<'a> {
        self.functions[self.graph.position(id)]
    }

    pub(crate) fn function_pointer(&self, id: FunctionId) -> PointerValue<'a> {
        self.function(id).as_global_value().as_pointer_value()
    }

    pub(crate) fn host_function(&self, host: HostFunction) -> FunctionValue<'a> {
        self.module.get_function(host.symbol()).unwrap_or_else(|| {
            let leaves = matches!(host, HostFunction::Crash | HostFunction::Halt);
            let attributes: &[&str] = if leaves { &["noreturn", "cold"] } else { &[] };
            self.declare(host.symbol(), &host.signature(), attributes)
        })
    }

    /// C's `memmove`, whose result we ignore. The fast selector cannot call the intrinsic.
    pub(crate) fn memmove(&self) -> FunctionValue<'a> {
        self.module.get_function("memmove").unwrap_or_else(|| {
            let params = vec![Scalar::Ptr, Scalar::Ptr, Scalar::I64];
            self.declare("memmove", &Signature { params, results: vec![Scalar::Ptr] }, &[])
        })
    }

    pub(crate) fn data(&self, id: DataId) -> PointerValue<'a> {
        self.global(&format!("data{}", id.0), |name| {
            let bytes = &self.program.data[id.index()];
            let global = self.define(name, &self.context.const_string(bytes, bytes.is_empty()));
            global.set_constant(true);
            global
        })
    }

    pub(crate) fn budget(&self) -> PointerValue<'a> {
        self.global(BUDGET, |_| unreachable!("it is defined first"))
    }

    /// Eight bytes for each result that is not really returned.
    pub(crate) fn results(&self) -> PointerValue<'a> {
        self.global(RESULTS, |name| {
            let words = self.context.i64_type().array_type(Signature::MAX_LEN as u32);
            self.define(name, &words.const_zero())
        })
    }

    fn global(&self, name: &str, define: impl FnOnce(&str) -> GlobalValue<'a>) -> PointerValue<'a> {
        self.module.get_global(name).unwrap_or_else(|| define(name)).as_pointer_value()
    }

    fn define(&self, name: &str, value: &dyn BasicValue<'a>) -> GlobalValue<'a> {
        let global = self.module.add_global(value.as_basic_value_enum().get_type(), None, name);
        global.set_initializer(value);
        global.set_linkage(Linkage::Private);
        global.set_alignment(MAX_ALIGN);
        global
    }

    fn export(&self, name: &str, value: &dyn BasicValue<'a>) -> GlobalValue<'a> {
        let global = self.define(name, value);
        global.set_linkage(Linkage::External);
        global.set_visibility(GlobalVisibility::Hidden);
        global
    }

    fn declare(&self, name: &str, signature: &Signature, attributes: &[&str]) -> FunctionValue<'a> {
        let function = self.module.add_function(name, self.function_type(signature), None);
        for attribute in ["nounwind"].iter().chain(attributes) {
            let kind = Attribute::get_named_enum_kind_id(attribute);
            function
                .add_attribute(AttributeLoc::Function, self.context.create_enum_attribute(kind, 0));
        }
        function
    }
}
