//! A whole module: its memory map, its index spaces and its sections.
//!
//! Memory holds static data, then a stack for slots, which grows down, then the heap.

use std::borrow::Cow;

use rocsmith_faults::Faults;
use rocsmith_lir::ir::{FunctionId, PointerWidth, Program, Scalar, Signature};
use rocsmith_runtime::{CallGraph, EngineError, HostFunction, Limits, Offsets};
use wasm_encoder::{
    CodeSection, ConstExpr, DataSection, ElementSection, Elements, EntityType, ExportKind,
    ExportSection, FunctionSection, GlobalSection, GlobalType, ImportSection, MemorySection,
    MemoryType, Module, NameMap, NameSection, RefType, TableSection, TableType, ValType,
};

use crate::calls::{Calls, Convention};
use crate::{function, wasi};

pub(crate) const PAGE: usize = 1 << 16;
/// The memory below this is the WASI runtime's, or else unused.
pub(crate) const DATA_START: usize = 1024;
/// Room past the stack limit, for the slots of functions that do not check.
const STACK_SLACK: usize = 2 * PAGE;

pub(crate) const STACK_POINTER: u32 = 0;
pub(crate) const FUEL: u32 = 1;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Linkage {
    /// Imports the host's functions, takes fuel, and exports each entry.
    Hosted(Convention),
    /// Brings its own host, and imports only from WASI.
    Wasi { main: FunctionId },
}

pub(crate) struct Translation<'a> {
    pub(crate) program: &'a Program,
    pub(crate) graph: &'a CallGraph,
    pub(crate) linkage: Linkage,
    pub(crate) limits: Limits,
    pub(crate) faults: Faults,
    pub(crate) data: Offsets,
    pub(crate) stack_limit: usize,
    /// Also where the stack starts.
    pub(crate) heap_start: usize,
}

pub(crate) fn value_type(scalar: Scalar) -> ValType {
    match scalar {
        Scalar::I8 | Scalar::I16 | Scalar::I32 | Scalar::Ptr => ValType::I32,
        Scalar::I64 => ValType::I64,
        Scalar::F32 => ValType::F32,
        Scalar::F64 => ValType::F64,
    }
}

pub(crate) fn entry_name(index: usize) -> String {
    format!("entry{index}")
}

impl<'a> Translation<'a> {
    pub(crate) fn new(
        program: &'a Program,
        graph: &'a CallGraph,
        linkage: Linkage,
        limits: Limits,
        faults: Faults,
    ) -> Result<Self, EngineError> {
        if program.pointer_width != PointerWidth::Bits32 {
            return Err(EngineError::Invalid("Wasm needs LIR with 32-bit pointers".into()));
        }
        let data = Offsets::of_data(program, DATA_START, 1);
        let stack_limit = data.end + graph.largest_frame + STACK_SLACK;
        let heap_start = (stack_limit + limits.stack).next_multiple_of(PAGE);
        if heap_start + limits.memory > i32::MAX as usize {
            return Err(EngineError::too_large("Wasm", "it needs more than 2 GB of memory"));
        }
        Ok(Self { program, graph, linkage, limits, faults, data, stack_limit, heap_start })
    }

    pub(crate) fn is_hosted(&self) -> bool {
        matches!(self.linkage, Linkage::Hosted(_))
    }

    pub(crate) fn convention(&self) -> Convention {
        if let Linkage::Hosted(convention) = self.linkage { convention } else { Convention::Stack }
    }

    /// Imports come first, then the host's functions if they are not the imports, then the graph's.
    pub(crate) fn host_index(&self, function: HostFunction) -> u32 {
        let imports = if self.is_hosted() { 0 } else { wasi::FIRST_HOST_FUNCTION };
        imports + function as u32
    }

    pub(crate) fn function_index(&self, id: FunctionId) -> u32 {
        self.host_index(HostFunction::Halt) + 1 + self.graph.position(id) as u32
    }

    pub(crate) fn encode(&self, with_names: bool) -> Vec<u8> {
        let mut calls = Calls::default();
        let (mut imports, mut exports) = (ImportSection::new(), ExportSection::new());
        let (mut functions, mut code) = (FunctionSection::new(), CodeSection::new());
        let mut import = |module, name, signature: &Signature| {
            let ty = calls.type_index(signature, Convention::Stack);
            imports.import(module, name, EntityType::Function(ty));
        };
        exports.export("memory", ExportKind::Memory, 0);
        if self.is_hosted() {
            for host in HostFunction::ALL {
                import("host", host.symbol(), &host.signature());
            }
            exports.export("fuel", ExportKind::Global, FUEL);
            for (index, &(_, id)) in self.program.entries.iter().enumerate() {
                exports.export(&entry_name(index), ExportKind::Func, self.function_index(id));
            }
        } else {
            for (name, signature) in wasi::imports() {
                import(wasi::MODULE, name, &signature);
            }
            for (signature, body) in wasi::runtime(self) {
                functions.function(calls.type_index(&signature, Convention::Stack));
                code.function(&body);
            }
            exports.export("_start", ExportKind::Func, wasi::START);
        }
        for &id in &self.graph.functions {
            let signature = &self.program.functions[id.index()].signature;
            functions.function(calls.type_index(signature, self.convention()));
            code.function(&function::encode(self, id, &mut calls));
        }

        let size = calls.pointees.len() as u64 + 1;
        let mut tables = TableSection::new();
        tables.table(TableType {
            element_type: RefType::FUNCREF,
            table64: false,
            minimum: size,
            maximum: Some(size),
            shared: false,
        });
        let mut elements = ElementSection::new();
        if !calls.pointees.is_empty() {
            let pointees = Elements::Functions(Cow::Borrowed(&calls.pointees));
            elements.active(None, &ConstExpr::i32_const(1), pointees);
        }

        let mut module = Module::new();
        module.section(&calls.types).section(&imports).section(&functions).section(&tables);
        module
            .section(&self.memories())
            .section(&self.globals(&calls.value_globals))
            .section(&exports);
        module.section(&elements).section(&code).section(&self.data_section());
        if with_names {
            module.section(&self.names());
        }
        module.finish()
    }

    fn memories(&self) -> MemorySection {
        let heap = if self.is_hosted() { self.limits.memory } else { 0 };
        let minimum = (self.heap_start + heap).div_ceil(PAGE) as u64;
        let mut section = MemorySection::new();
        section.memory(MemoryType {
            minimum,
            maximum: self.is_hosted().then_some(minimum),
            memory64: false,
            shared: false,
            page_size_log2: None,
        });
        section
    }

    fn globals(&self, value_globals: &[ValType]) -> GlobalSection {
        let variable = |val_type| GlobalType { val_type, mutable: true, shared: false };
        let mut section = GlobalSection::new();
        section.global(variable(ValType::I32), &ConstExpr::i32_const(self.heap_start as i32));
        if self.is_hosted() {
            section.global(variable(ValType::I64), &ConstExpr::i64_const(self.limits.fuel as i64));
        }
        for &ty in value_globals {
            let zero = match ty {
                ValType::I32 => ConstExpr::i32_const(0),
                ValType::I64 => ConstExpr::i64_const(0),
                ValType::F32 => ConstExpr::f32_const(0.0.into()),
                _ => ConstExpr::f64_const(0.0.into()),
            };
            section.global(variable(ty), &zero);
        }
        section
    }

    fn data_section(&self) -> DataSection {
        let mut image = vec![0; self.data.end - DATA_START];
        for (bytes, start) in self.program.data.iter().zip(&self.data.starts) {
            image[start - DATA_START..][..bytes.len()].copy_from_slice(bytes);
        }
        let mut section = DataSection::new();
        section.active(0, &ConstExpr::i32_const(DATA_START as i32), image);
        if !self.is_hosted() {
            section.active(0, &ConstExpr::i32_const(wasi::TEXT_START), wasi::text().into_bytes());
        }
        section
    }

    fn names(&self) -> NameSection {
        let (mut functions, mut globals) = (NameMap::new(), NameMap::new());
        for host in HostFunction::ALL {
            functions.append(self.host_index(host), host.symbol());
        }
        for &id in &self.graph.functions {
            let name = format!("{}#{}", self.program.functions[id.index()].name, id.0);
            functions.append(self.function_index(id), &name);
        }
        globals.append(STACK_POINTER, "stack_pointer");
        if self.is_hosted() {
            globals.append(FUEL, "fuel");
        }
        let mut section = NameSection::new();
        section.functions(&functions);
        section.globals(&globals);
        section
    }
}
